//! Turns a sheet of an Excel workbook into tab-separated text, with one line for each row of the sheet.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::Decoded;
use super::limit::{LIMIT, check_ratio, skip_chunk};
use crate::DataError;
use crate::error::quoted;

const SHEET_ROWS: u32 = 1 << 20;
const SHEET_COLUMNS: u32 = 1 << 14;
/// One shared string may fill every cell. Past this, their text must be in proportion to the file.
const SHARED_BYTES_AT_ANY_RATIO: usize = 16 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") && memchr::memmem::find(bytes, b"xl/workbook.xml").is_some()
}

/// The first visible sheet that is not empty.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Decoded<'static>, DataError> {
    check_archive(name, bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(|cause| damaged(name, cause))?;
    let shown = workbook.sheets_metadata().iter();
    let shown = shown.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    let mut sheets = Vec::new();
    for sheet in shown.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut is_filled = false;
        visit_cells(name, &mut workbook, bytes.len(), &sheet, |_, _| {
            is_filled = true;
            Ok(false)
        })?;
        sheets.extend(is_filled.then_some(sheet));
    }
    let Some(sheet) = sheets.first() else { return Err(DataError::new(name, "the workbook is empty")) };
    let text = sheet_text(name, &mut workbook, bytes.len(), sheet)?.into();
    Ok(Decoded { text, encoding: "UTF-8", encoding_is_guessed: false, gzipped: false, sheets })
}

fn damaged(name: &str, cause: impl Display) -> DataError {
    let cause = quoted(&cause.to_string());
    DataError::new(name, format!("the Excel workbook (xlsx) is cut off or damaged ({cause})"))
        .help("save it again, as xlsx or CSV")
}

/// Unpacks every member without keeping it, as the sizes that an archive states may be false.
fn check_archive(name: &str, bytes: &[u8]) -> Result<(), DataError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(name, cause))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(|cause| damaged(name, cause))?;
        while let chunk @ 1.. = skip_chunk(&mut member).map_err(|cause| damaged(name, cause))? {
            unpacked += chunk;
            LIMIT.check_expansion(name, bytes.len(), unpacked)?;
        }
    }
    Ok(())
}

/// Gives the row, column and text of each filled cell to `visit`, for as long as it returns true.
fn visit_cells(
    name: &str,
    workbook: &mut Workbook,
    file_bytes: usize,
    sheet: &str,
    mut visit: impl FnMut([usize; 2], &str) -> Result<bool, DataError>,
) -> Result<(), DataError> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(|cause| damaged(name, cause))?;
    let mut shared_bytes = 0;
    while let Some(cell) = cells.next_cell().map_err(|cause| damaged(name, cause))? {
        if let DataRef::SharedString(text) = cell.get_value() {
            shared_bytes += text.len();
            check_ratio(name, file_bytes, shared_bytes, SHARED_BYTES_AT_ANY_RATIO)
                .map_err(|error| error.help("save it as CSV"))?;
        }
        let (row, column) = cell.get_position();
        let text = cell_text(cell.get_value());
        if row >= SHEET_ROWS || column >= SHEET_COLUMNS {
            return Err(damaged(name, "a cell lies outside the sheet"));
        }
        if !text.is_empty() && !visit([row as usize, column as usize], &text)? {
            break;
        }
    }
    Ok(())
}

fn sheet_text(name: &str, workbook: &mut Workbook, file_bytes: usize, sheet: &str) -> Result<String, DataError> {
    let mut contents = String::new();
    let mut cells = Vec::new();
    visit_cells(name, workbook, file_bytes, sheet, |place, text| {
        cells.push((place, contents.len()..contents.len() + text.len()));
        contents.push_str(text);
        LIMIT.check(name, contents.len()).map(|()| true)
    })?;
    cells.sort_by_key(|(place, _)| *place);
    let columns = || cells.iter().map(|([_, column], _)| *column);
    let left = columns().min().unwrap_or(0);
    let right = columns().max().unwrap_or(0);
    let rows = || cells.chunk_by(|one, other| one.0[0] == other.0[0]);
    LIMIT.check_expansion(name, cells.len(), rows().count() * (right - left))?;

    let mut text = String::new();
    let mut line = 0;
    for row in rows() {
        text.extend(std::iter::repeat_n('\n', row[0].0[0] - line));
        line = row[0].0[0];
        let mut reached = left;
        for ([_, column], content) in row {
            text.extend(std::iter::repeat_n('\t', column - reached));
            text.push_str(&contents[content.clone()]);
            reached = *column;
        }
        text.extend(std::iter::repeat_n('\t', right - reached));
    }
    Ok(text)
}

fn cell_text(value: &DataRef) -> String {
    let words = |text: &str| match text.trim().replace(char::is_control, " ") {
        text if text.contains(['"', ' ', '{']) && !text.starts_with(['#', '%']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text,
    };
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => words(text),
        DataRef::SharedString(text) => words(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => moment_text(moment),
        DataRef::Error(_) => "#N/A".to_owned(),
        DataRef::Empty => String::new(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if !(0.0..=LAST_DAY).contains(&days) {
        return days.to_string();
    }
    if moment.is_duration() || days < 1.0 {
        let seconds = (days * 86_400.0).round() as u64;
        return format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, milli) => {
            format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
    }
}
