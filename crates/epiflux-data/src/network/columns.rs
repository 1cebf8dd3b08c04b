//! Decides which columns hold the ends of links and their weights: from the options, the header, or the values.

use super::header::Head;
use super::konect::Konect;
use super::{NetworkOptions, Reading, names, spell_options, unnamed};
use crate::error::quoted;
use crate::table::{Row, Table, is_missing, is_number, plain_name};
use crate::{Column, DataError};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum WeightSource {
    None,
    Column(usize),
    /// The `weight` key of the Python dict that networkx writes in this column.
    Attributes(usize),
    /// Each row is one moment of contact, so a pair weighs as much as it has rows.
    Records,
}

#[derive(Clone, Copy)]
pub(super) struct Columns {
    pub ends: [usize; 2],
    pub weight: WeightSource,
    pub konect: Option<Konect>,
    /// Nothing but their position says that these are the ends.
    pub ends_are_assumed: bool,
}

impl Columns {
    pub fn choose(
        table: &Table,
        head: &Head,
        options: &NetworkOptions,
        reading: &mut Reading,
    ) -> Result<Self, DataError> {
        let locate =
            |key, column: &Option<Column>| column.as_ref().map(|column| locate(table, head, key, column)).transpose();
        let from = locate("from", &options.from)?;
        let to = locate("to", &options.to)?;
        let weight = locate("weight", &options.weight)?;
        let body = &table.sample[head.first_row..];
        let named_ends = names::find_ends(&head.names);
        let konect = Konect::of(table);
        let named_weight = head.names.iter().position(|name| names::is_weight(name));
        let weight = weight.or(named_weight.filter(|&column| from != Some(column) && to != Some(column)));
        let third = konect.filter(|_| weight.is_none() && head.width > 2 && from.is_none());
        if third.is_some_and(|konect| konect.has_signs) {
            reading.warnings.push("column 3 holds signs and was not used, so each row is a link".to_owned());
        }
        let weight = weight.or(third.filter(|konect| !konect.has_signs).map(|_| 2));
        let attributes = (2..head.width).find(|&column| body.iter().all(|row| is_dict(row.cell(column))));

        let is_free = |&column: &usize| {
            let has_other_role =
                |name: &String| names::is_time(name) || (column == 0 && head.width > 2 && names::is_index(name));
            Some(column) != weight && Some(column) != attributes && !head.names.get(column).is_some_and(has_other_role)
        };
        let free: Vec<_> = (0..head.width).filter(is_free).collect();
        let known_ends = named_ends.map(|ends| ends.columns).or(konect.map(|_| [0, 1]));
        let usual_ends = known_ends.or(free[..].try_into().ok());
        let (ends, guessed_weight) = match (from, to, usual_ends) {
            (Some(from), Some(to), _) => ([from, to], None),
            (None, None, Some(ends)) => (ends, None),
            (Some(one), None, Some([first, second])) | (None, Some(one), Some([first, second]))
                if one == first || one == second =>
            {
                ([first, second], None)
            }
            (None, None, None) if free.len() > 2 => {
                let (ends, guess) = unnamed::guess(table, head, &free, weight.is_some(), &mut reading.warnings)?;
                (ends, Some(guess))
            }
            _ => return Err(unknown_ends(table, head)),
        };
        if ends[0] == ends[1] || weight.is_some_and(|column| ends.contains(&column)) {
            let twice = head.describe(weight.filter(|column| ends.contains(column)).unwrap_or(ends[0]));
            return Err(DataError::new(table.name, format!("{twice} is given two roles"))
                .help("give `from`, `to` and `weight` three different columns"));
        }

        let is_timed =
            head.names.iter().enumerate().any(|(column, name)| names::is_time(name) && !ends.contains(&column))
                || (head.names.is_empty() && !ends.contains(&0) && ends.contains(&1) && ends.contains(&2));
        let has_repeats = konect.is_some_and(|konect| konect.has_repeats) && head.width == 2;
        let weight = match (weight, attributes) {
            (Some(column), _) if attributes != Some(column) => WeightSource::Column(column),
            (_, Some(column)) => WeightSource::Attributes(column),
            _ => guessed_weight.unwrap_or(if is_timed || has_repeats {
                WeightSource::Records
            } else {
                WeightSource::None
            }),
        };
        let columns = Self { ends, weight, konect, ends_are_assumed: known_ends.is_none() && from.is_none() };
        if columns.ends_are_assumed && is_timed && !head.names.is_empty() {
            let [from, to] = ends.map(|column| head.describe(column));
            reading.warnings.push(format!(
                "{from} and {to} were taken as the ids of two who met, though they may be counts; if they are ids, use {}",
                spell_options(&[("from", &(ends[0] + 1)), ("to", &(ends[1] + 1))])
            ));
        }
        columns.report(head, body, reading);
        Ok(columns)
    }

    /// Whether the two ends are numbered apart, so that the same id in each column is two nodes.
    pub fn is_two_mode(&self) -> bool {
        self.konect.is_some_and(|konect| konect.is_two_mode)
    }

    fn report(&self, head: &Head, body: &[Row], reading: &mut Reading) {
        reading.layout = match self.weight {
            _ if self.is_two_mode() => "KONECT two-mode edge list",
            _ if self.konect.is_some() => "KONECT edge list",
            WeightSource::Records if self.ends == [1, 2] => "SocioPatterns contacts (time, i, j, ...)",
            WeightSource::Records => "timed contacts",
            WeightSource::Attributes(_) => "networkx edge list",
            WeightSource::None | WeightSource::Column(_) => "edge list",
        }
        .to_owned();
        reading
            .note("columns used", format!("from {}, to {}", head.describe(self.ends[0]), head.describe(self.ends[1])));
        let is_weight =
            |column| [WeightSource::Column(column), WeightSource::Attributes(column)].contains(&self.weight);
        let unused: Vec<_> =
            (0..head.width).filter(|&column| !self.ends.contains(&column) && !is_weight(column)).collect();
        if !unused.is_empty() {
            reading.note(
                "columns not used",
                unused.iter().map(|&column| head.describe(column)).collect::<Vec<_>>().join(", "),
            );
        }
        let may_be_weight = |&&column: &&usize| {
            let is_label = |name: &String| {
                names::is_time(name) || names::is_index(name) || matches!(&*plain_name(name), "id" | "label" | "layer")
            };
            head.names.get(column).is_some_and(|name| !is_label(name)) && holds_amounts(body, column)
        };
        if let (WeightSource::None | WeightSource::Records, Some(&column)) =
            (self.weight, unused.iter().find(may_be_weight))
        {
            let option = spell_options(&[("weight", &(column + 1))]);
            reading.warnings.push(format!(
                "{} holds numbers that were not used; if they are weights, use {option}",
                head.describe(column)
            ));
        }
    }
}

/// Whether most of a column's values are numbers, so that a stray word among them is a fault and not a label.
pub(super) fn holds_amounts(rows: &[Row], column: usize) -> bool {
    let cells = || rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
    let amounts = cells().filter(|cell| is_number(cell) || is_missing(cell) || cell.parse::<f64>().is_ok()).count();
    amounts > 0 && 2 * amounts >= cells().count()
}

fn is_dict(cell: &str) -> bool {
    cell == "{}" || cell.starts_with("{'")
}

pub(super) fn locate(table: &Table, head: &Head, key: &str, column: &Column) -> Result<usize, DataError> {
    let line = table.sample[head.title_rows].line;
    let name = match column {
        Column::Number(number) if (1..=head.width).contains(number) => return Ok(number - 1),
        Column::Number(number) => {
            return Err(DataError::at(
                table.name,
                line,
                format!("`{key}` is column {number}, but there is no such column"),
            )
            .help(format!("the columns are numbered from 1 to {}", head.width)));
        }
        Column::Name(name) => name,
    };
    let matching = |same: &dyn Fn(&str) -> bool| {
        (0..head.names.len()).filter(|&column| same(&head.names[column])).collect::<Vec<_>>()
    };
    let mut found = matching(&|other| other == name);
    if found.is_empty() {
        found = matching(&|other| plain_name(other) == plain_name(name));
    }
    let listed = head.names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let (cause, help) = match found[..] {
        [column] => return Ok(column),
        [] if head.names.is_empty() => {
            ("the file has no header", format!("give the column's number, from 1 to {}", head.width))
        }
        [] => ("no column has that name", format!("the columns are {listed}")),
        _ => ("several columns have that name", "give the column's number".to_owned()),
    };
    Err(DataError::at(table.name, line, format!("`{key}` is {}, but {cause}", quoted(name))).help(help))
}

fn unknown_ends(table: &Table, head: &Head) -> DataError {
    let row = &table.sample[head.title_rows];
    DataError::at(
        table.name,
        row.line,
        format!("cannot tell which two columns of {} are the ends of a link", quoted(row.text)),
    )
    .help(format!("give both, as in {}", spell_options(&[("from", &1), ("to", &2)])))
}
