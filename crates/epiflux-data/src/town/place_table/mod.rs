//! A table with one place in each row.

mod degrees;
mod header;

use std::io::Read;

use flate2::bufread::MultiGzDecoder;
use header::Header;

use super::listed::{self, Listed, id_order, type_name};
use super::options::check_places;
use super::plan::bounds;
use super::{PLACE_TYPES, Plan, Projection, TownOptions};
use crate::error::{counted, quoted};
use crate::table::{NumberColumn, Row, Table, is_missing};
use crate::{DataError, decode_text, text};

/// Enough of a file to hold its header.
const PEEKED_BYTES: usize = 1 << 16;
/// Other words for each of `PLACE_TYPES`.
const SYNONYMS: [&[&str]; PLACE_TYPES.len()] = [
    &["home", "house", "residential", "apartments"],
    &["shop", "store", "retail"],
    &["work", "office", "factory"],
    &["school", "university", "kindergarten"],
    &["healthcare", "clinic", "hospital"],
    &["worship", "place_of_worship", "church", "mosque", "synagogue", "temple"],
];
const FORMATS: &str = "a town is an OpenStreetMap file, a graphmlz file, a saved town, or a table with the header \
                       `type,latitude,longitude` or `type,x,y`";

struct Entry {
    line: usize,
    place: Listed,
}

/// Looks only at the start of the file, which may be a huge edge list.
pub(super) fn is_place_table(bytes: &[u8]) -> bool {
    if text::is_workbook(bytes) {
        let has_header = |decoded| Table::of("", &decoded).is_ok_and(|table| Header::find(&table).is_some());
        return text::decode_table("", bytes).is_ok_and(has_header);
    }
    let mut start = Vec::new();
    // A damaged gzip file gives what it can, and reading it in full will report the damage.
    if MultiGzDecoder::new(bytes).take(PEEKED_BYTES as u64).read_to_end(&mut start).is_err() && start.is_empty() {
        start.extend(bytes.iter().take(PEEKED_BYTES));
    }
    let is_cut = start.len() == PEEKED_BYTES;
    // The cut may split a character, of UTF-8 or of UTF-16.
    let Some(text) = (0..4).find_map(|less| decode_text("", &start[..start.len().saturating_sub(less)]).ok()) else {
        return false;
    };
    let whole_lines = text.rfind(['\n', '\r']).filter(|_| is_cut).map_or(&*text, |end| &text[..end]);
    Table::open("", whole_lines).is_ok_and(|table| Header::find(&table).is_some())
}

pub(super) fn read(name: &str, bytes: &[u8], options: &TownOptions) -> Result<Plan, DataError> {
    let decoded = text::decode_table(name, bytes)?;
    if decoded.text.trim_start().starts_with('{') {
        return Err(DataError::new(name, "this is not a town: it is JSON").help(FORMATS));
    }
    let table = Table::of(name, &decoded)?;
    let header = Header::find(&table).ok_or_else(|| not_a_town(&table))?;
    header.check_unique(&table)?;
    if header.in_degrees {
        options.allow_only(name, "a table of places", &["zones", "crop"])?;
    } else {
        options.allow_only(name, "a table of places with x and y", &["zones"])?;
    }
    let (mut entries, mut warnings) = read_rows(&table, &header)?;
    warnings.extend(decoded.other_sheets());
    put_in_order(name, &mut entries, header.id.is_some())?;
    let rows = entries.len();
    let mut projection = None;
    if header.in_degrees {
        degrees::check_range(name, &entries)?;
        if let Some(crop) = options.map.crop {
            degrees::crop(name, &mut entries, crop)?;
        }
        let (origin, warning) = degrees::project(name, &mut entries)?;
        projection = Some(origin);
        warnings.extend(warning);
    } else {
        check_metres(name, &entries)?;
    }

    let mut plan = listed::plan(name, "table of places", entries.into_iter().map(|entry| entry.place).collect())?;
    match projection {
        Some(Projection { lat, lon }) => {
            plan.details.push(("origin".to_owned(), format!("latitude {lat}, longitude {lon}")))
        }
        None => listed::centre(name, &mut plan)?,
    }
    if plan.places.len() < rows {
        plan.details.push(("outside the crop".to_owned(), counted(rows - plan.places.len(), "place")));
    }
    let texts = plan.places.iter().flat_map(|place| [&place.id, &place.name]).chain(&plan.types);
    if let Some(text) = texts.filter(|_| decoded.encoding_is_guessed).find(|text| !text.is_ascii()) {
        let encoding = decoded.encoding;
        let text = quoted(text);
        warnings.push(format!("the encoding was guessed as {encoding}; if {text} is wrong, save the file as UTF-8"));
    }
    Ok(Plan { projection, warnings, ..plan })
}

fn not_a_town(table: &Table) -> DataError {
    let Row { line, text, .. } = table.sample[0];
    let message =
        format!("this is not a town: it begins with {}, and no header names a type and coordinates", quoted(text));
    DataError::at(table.name, line, message).help(FORMATS)
}

/// The places as they are written, and any warnings.
fn read_rows(table: &Table, header: &Header) -> Result<(Vec<Entry>, Vec<String>), DataError> {
    let names = &table.sample[header.row];
    let mut rows = table.rows_after(header.row + 1)?;
    let mut row = Row::default();
    // One reader for both columns, as they share their decimal mark.
    let mut entries = Vec::new();
    let mut numbers = NumberColumn::default();
    let mut warnings = Vec::new();
    while rows.read(&mut row)? {
        if row.is_total() {
            warnings.push(row.skipped_as_total());
            continue;
        }
        if row.cells == names.cells {
            continue;
        }
        let fault = |message: String| DataError::at(table.name, row.line, message);
        if row.filled_width() > names.cells.len() {
            let cells = row.filled_width();
            let width = names.cells.len();
            return Err(fault(format!("the row {} has {cells} cells, but the header has {width}", quoted(row.text)))
                .help(format!("put quotes round a cell that holds the separator ({})", table.separator.name())));
        }
        let filled = |column: usize| match row.cell(column) {
            cell if cell.is_empty() || is_missing(cell) => {
                Err(fault(format!("the row {} has no {}", quoted(row.text), quoted(names.cell(column))))
                    .help("fill the cell, or remove the row"))
            }
            cell => Ok(cell),
        };
        let mut coordinate = |column: usize| {
            let cell = filled(column)?;
            numbers.read(cell, row.line).ok_or_else(|| {
                fault(format!("{} is {}, which is not a number", quoted(names.cell(column)), quoted(cell)))
                    .help("write coordinates as plain decimal numbers, such as 47.1410 or -9.5215")
            })
        };
        let at = [coordinate(header.coordinates[0])?, coordinate(header.coordinates[1])?];
        let kind = type_name(filled(header.kind)?).map_err(fault)?;
        let known = SYNONYMS.iter().position(|words| words.contains(&&*kind));
        let kind = known.map_or(kind, |known| PLACE_TYPES[known].to_owned());
        let id = header.id.map_or(Ok(""), filled)?.to_owned();
        let name = header.name.map(|column| row.cell(column)).filter(|name| !is_missing(name)).unwrap_or("").to_owned();
        entries.push(Entry { line: row.line, place: Listed { id, name, kind, at } });
        check_places(table.name, entries.len())?;
    }
    if entries.is_empty() {
        return Err(DataError::at(
            table.name,
            names.line,
            format!("the header {} has no rows below it", quoted(names.text)),
        ));
    }
    let settled = numbers.finish(table.name, table.number_style(header.row + 1), &mut warnings)?;
    entries.iter_mut().zip(settled.as_chunks().0).for_each(|(entry, at)| entry.place.at = *at);
    if let Some((line, comment)) = rows.skipped.row_like_comment {
        let comment = quoted(comment);
        warnings
            .push(format!("line {line}, {comment}, was skipped as a comment; if it is a place, quote its first cell"));
    }
    Ok((entries, warnings))
}

/// GIS programs call longitude x and latitude y. Read as metres, they make a town that is smaller than a room.
fn check_metres(name: &str, entries: &[Entry]) -> Result<(), DataError> {
    let [low, high] = bounds(entries.iter().map(|entry| entry.place.at));
    let may_be_degrees = |axis: usize| low[axis] >= -180.0 && high[axis] <= 180.0 && high[axis] - low[axis] < 3.0;
    if low != high && may_be_degrees(0) && may_be_degrees(1) {
        return Err(DataError::new(name, "x and y look like degrees: as metres, all places are within 3 m")
            .help("name the columns longitude and latitude, or give x and y in metres"));
    }
    Ok(())
}

/// Sorts by id or, without ids, by content, and then numbers the places.
fn put_in_order(name: &str, entries: &mut [Entry], has_ids: bool) -> Result<(), DataError> {
    if !has_ids {
        entries.sort_by(|Entry { place: one, .. }, Entry { place: other, .. }| {
            let by_position = one.at[0].total_cmp(&other.at[0]).then(one.at[1].total_cmp(&other.at[1]));
            by_position.then_with(|| (&one.kind, &one.name).cmp(&(&other.kind, &other.name)))
        });
        entries.iter_mut().zip(1..).for_each(|(entry, number): (_, u32)| entry.place.id = number.to_string());
        return Ok(());
    }
    entries.sort_by(|one, other| id_order(&one.place.id).cmp(&id_order(&other.place.id)));
    match entries.windows(2).find(|pair| pair[0].place.id == pair[1].place.id) {
        Some([first, second]) => {
            let message = format!("the id {} is also on line {}", quoted(&first.place.id), first.line);
            Err(DataError::at(name, second.line, message).help("give each place its own id, or remove the column"))
        }
        _ => Ok(()),
    }
}
