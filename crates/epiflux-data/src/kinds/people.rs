//! A population with one person in each row.

use crate::error::{counted, quoted};
use crate::ids::{in_natural_order, without_guard};
use crate::table::{Frame, find_column, is_gap, plain_name};
use crate::traits::trait_name;
use crate::{Column, DataError, Ids, TraitColumn};

const ID_NAMES: [&str; 12] = [
    "id",
    "personid",
    "agentid",
    "nodeid",
    "participantid",
    "individualid",
    "userid",
    "uid",
    "pid",
    "person",
    "agent",
    "node",
];

/// What the user has said about a table of people.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PeopleOptions {
    /// The column of ids. Without it, a column named `id`, `person_id`, `node` or the like is taken.
    pub id: Option<Column>,
    /// A name for each column of a file that has no header.
    pub names: Option<Vec<String>>,
}

/// People and their traits: in the order of their ids if they have any, and else in the file's order.
#[derive(Clone, Debug)]
pub struct People {
    /// One for each person, if the table has a column of ids.
    pub ids: Option<Ids>,
    /// The number of people, at least 1.
    pub len: usize,
    /// Every column but the ids.
    pub columns: Vec<TraitColumn>,
    /// What the user should hear on every run.
    pub warnings: Vec<String>,
}

/// Reads a table with one person in each row. `name` is used in messages only.
///
/// # Errors
/// If the columns have no names or two have the same, or an id is missing or repeated.
pub fn read_people(name: &str, bytes: &[u8], options: &PeopleOptions) -> Result<People, DataError> {
    let mut frame = Frame::read(name, bytes, options.names.is_none())?;
    match &options.names {
        Some(names) => frame = named_by_user(frame, bytes, names)?,
        None => check_header(&frame)?,
    }
    frame.check_distinct_names(trait_name)?;
    let id = match &options.id {
        Some(column) => Some(frame.locate(column)?),
        None => frame.named(&ID_NAMES),
    };
    let mut rows: Vec<_> = (0..frame.lines.len()).collect();
    let mut ids = None;
    if let Some(field) = id.map(|column| frame.field(column)) {
        if let Some(row) = field.cells.iter().position(|cell| cell.is_empty() || cell == "NA" || cell == "#N/A") {
            return Err(field.is_not(row, "an id").help("fill the cell in, or remove the row"));
        }
        let id_in = |row| without_guard(field.cell(row));
        rows = field.refuse_repeats(in_natural_order(rows.len(), id_in), |one, other| id_in(one) == id_in(other))?;
        let ids = ids.insert(Ids::new());
        rows.iter().for_each(|&row| _ = ids.push(id_in(row)));
    }
    let mut warnings = frame.warnings.clone();
    let first = usize::from(frame.has_row_numbers());
    let traits = (first..frame.width()).filter(|&column| Some(column) != id);
    let columns = traits.map(|column| TraitColumn::read(&frame.field(column), &rows, &mut warnings)).collect();
    Ok(People { ids, len: rows.len(), columns, warnings })
}

fn named_by_user<'a>(mut frame: Frame<'a>, bytes: &[u8], names: &[String]) -> Result<Frame<'a>, DataError> {
    if names.len() != frame.width() {
        let given = counted(names.len(), "name");
        let columns = counted(frame.width(), "column");
        return Err(frame
            .fault(format!("the table has {columns}, but was given {given}"))
            .help("give one name for each column"));
    }
    let starts_with_names =
        (0..names.len()).all(|column| plain_name(frame.field(column).cell(0)) == plain_name(&names[column]));
    if starts_with_names {
        frame = Frame::read(frame.file, bytes, true)?;
    }
    let is_renamed = names
        .iter()
        .enumerate()
        .any(|(column, name)| find_column(&frame.names, &Column::Name(name.clone())) != Ok(column));
    if let Some(line) = frame.header_line.filter(|_| is_renamed) {
        frame.warnings.push(format!("line {line} was skipped as a header, and the given names were used"));
    }
    frame.names.iter_mut().zip(names).for_each(|(old, new)| old.clone_from(new));
    Ok(frame)
}

/// A first row whose cells come again below it is a person.
fn check_header(frame: &Frame) -> Result<(), DataError> {
    let recurs =
        |column: usize| frame.field(column).cells.iter().any(|cell| cell == frame.names[column] && !is_gap(cell));
    let is_all_words = || (0..frame.width()).all(|column| !frame.field(column).holds_numbers());
    let first_cell = match frame.header_line {
        None => frame.field(0).cell(0),
        Some(_) if is_all_words() && frame.named(&ID_NAMES).is_none() && (0..frame.width()).any(recurs) => {
            &frame.names[0]
        }
        Some(_) => return Ok(()),
    };
    Err(frame
        .fault(format!("the table has no header: its first row, which begins with {}, is a person", quoted(first_cell)))
        .help(format!("add a header, or give names for its {}", counted(frame.width(), "column"))))
}
