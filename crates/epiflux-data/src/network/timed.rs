//! Recorded contacts, each with its time.

use super::columns::{Columns, WeightSource, locate};
use super::header::Head;
use super::{NetworkOptions, Reading, edge_list, names, warnings};
use crate::error::quoted;
use crate::table::{Cells, DateOptions, Field, Table, plain_name, refuse_other_formats};
use crate::{Column, DataError, Ids, TraitColumn, text};

/// What the user has said about a file of contacts. Whatever is left out is worked out from its content.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimedOptions {
    /// The column with the time of each contact.
    pub time: Option<Column>,
    /// The column with one of the two people.
    pub from: Option<Column>,
    /// The column with the other.
    pub to: Option<Column>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// How dates are written.
    pub dates: DateOptions,
    /// The function in which the user gives these options, for help texts. Without it, they speak of `edge_list`.
    pub function: Option<String>,
}

/// Contacts over time. They do not depend on the order of the file's rows.
#[derive(Clone, Debug)]
pub struct TimedContacts {
    /// The people, as [`read_network`](crate::read_network) gives them for the same file.
    pub ids: Ids,
    /// The time and two indices into `ids`, the lower first. Sorted, distinct and never empty.
    pub contacts: Vec<(f64, u32, u32)>,
    /// The smallest step between two times, or 1 if there is only one time.
    pub resolution: f64,
    /// Whether the file has dates or clock times, which are given as seconds (since 1970, for dates).
    pub in_seconds: bool,
    /// What the file says about each person: SocioPatterns' role or class is `class`.
    pub traits: Vec<TraitColumn>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
}

/// Reads a table with one contact and its time in each row. `name` is used in messages only.
///
/// # Errors
/// If the columns cannot be told apart, or a time or an id is missing or bad.
pub fn read_timed_contacts(name: &str, bytes: &[u8], options: &TimedOptions) -> Result<TimedContacts, DataError> {
    let function = format!("`{}('FILE'", options.function.as_deref().unwrap_or("edge_list"));
    let reword = |text: String| text.replace("`edge_list('FILE'", &function);
    match read(name, bytes, options) {
        Ok(contacts) => Ok(TimedContacts { warnings: contacts.warnings.into_iter().map(reword).collect(), ..contacts }),
        Err(error) => Err(DataError { help: error.help.map(reword), ..error }),
    }
}

fn read(name: &str, bytes: &[u8], options: &TimedOptions) -> Result<TimedContacts, DataError> {
    let decoded = text::decode_table(name, bytes)?;
    refuse_other_formats(name, &decoded.text)?;
    let table = Table::of(name, &decoded)?;
    let mut reading = Reading { warnings: Vec::from_iter(decoded.other_sheets()), ..Reading::default() };
    let head = Head::find(&table, options.header);
    edge_list::check_head(&table, &head, &mut reading)?;
    let (time, columns) = choose_columns(&table, &head, options, &mut reading.warnings)?;

    let mut cells = Cells::default();
    let mut lines = Vec::new();
    let found = edge_list::read_pairs(&table, &head, columns, options.header, &mut reading, |row| {
        cells.push(row.cell(time));
        lines.push(row.line);
    })?;
    let mut warnings = reading.warnings;
    warnings.extend(warnings::guessed_encoding(&found.ids, &decoded));
    if lines.is_empty() {
        return Err(DataError::new(name, "no row holds a contact between two people"));
    }
    let label = head.names.get(time).filter(|name| !name.is_empty()).cloned().unwrap_or(format!("column {}", time + 1));
    let field =
        Field { file: name, name: &label, cells: &cells, lines: &lines, style: table.number_style(head.first_row) };
    let in_seconds = !field.holds_numbers();
    let times =
        if in_seconds { field.seconds(&options.dates, &mut warnings)? } else { field.filled_numbers(&mut warnings)? };

    // Adding 0 turns -0 into 0.
    let contact = |(time, [one, other]): (f64, [u32; 2])| (time + 0.0, one.min(other), one.max(other));
    let mut contacts: Vec<_> = times.into_iter().zip(found.pairs).map(contact).collect();
    contacts.sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then((one.1, one.2).cmp(&(other.1, other.2))));
    contacts.dedup();
    let steps = contacts.windows(2).map(|pair| pair[1].0 - pair[0].0).filter(|&step| step > 0.0);
    let resolution = steps.min_by(f64::total_cmp).unwrap_or(1.0);
    // From 2000 to 2050, in steps of less than an hour.
    if !in_seconds
        && resolution < 1.0 / 24.0
        && contacts.iter().all(|contact| (36_526.0..54_789.0).contains(&contact.0))
    {
        warnings.push(format!("{} looks like Excel's number for a date; the times were left as days", field.cite(0)));
    }
    Ok(TimedContacts { ids: found.ids, contacts, resolution, in_seconds, traits: found.traits, warnings })
}

fn choose_columns(
    table: &Table,
    head: &Head,
    options: &TimedOptions,
    warnings: &mut Vec<String>,
) -> Result<(usize, Columns), DataError> {
    let picked = options.time.as_ref().map(|column| locate(table, head, "time", column)).transpose()?;
    let mut network =
        NetworkOptions { from: options.from.clone(), to: options.to.clone(), weight: None, header: options.header };
    // Once the time is known to come first or third, the people can only be the other two of the three.
    if let (Some(time @ (0 | 2)), None, None, None) =
        (picked, &network.from, &network.to, names::find_ends(&head.names))
    {
        let first = if time == 0 { 2 } else { 1 };
        network.from = Some(Column::Number(first));
        network.to = Some(Column::Number(first + 1));
    }
    let mut reading = Reading::default();
    let columns = Columns::choose(table, head, &network, &mut reading)?;
    let is_free = |column: &usize| !columns.ends.contains(column) && *column < head.width;
    let named: Vec<_> =
        (0..head.names.len()).filter(|column| is_free(column) && names::is_time(&head.names[*column])).collect();
    let placed = match columns.weight {
        _ if columns.konect.is_some() => Some(3),
        WeightSource::Records if named.is_empty() => (0..3).find(is_free),
        _ => None,
    };
    let top = &table.sample[head.title_rows];
    let fault = |message: String| {
        DataError::at(table.name, top.line, message)
            .help("give the columns, as in `edge_list('FILE', time = 1, from = 2, to = 3)`")
    };
    let time = match (picked.or(placed.filter(is_free)), &named[..]) {
        (Some(time), _) if !is_free(&time) => return Err(fault(format!("{} is given two roles", head.describe(time)))),
        (Some(time), _) | (None, &[time]) => time,
        _ => return Err(fault(format!("cannot tell which column of {} is the time", quoted(top.text)))),
    };
    let is_length = |name: &String| {
        names::is_weight(name) || ["duration", "end", "stop"].iter().any(|word| plain_name(name).starts_with(word))
    };
    if let Some(column) = head.names.iter().position(is_length).filter(|&column| column != time) {
        warnings.push(format!("{} was not used: each row is one moment of contact", head.describe(column)));
    }
    Ok((time, Columns { weight: WeightSource::None, ..columns }))
}
