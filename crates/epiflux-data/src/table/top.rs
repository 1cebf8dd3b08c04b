//! Finds where a table's data begin, below any title and header, from the kinds of value in its columns.

use super::{Row, Rows, Table, band, date, is_gap, is_number, usual_width, whole_number};

const MAX_TITLE_ROWS: usize = 30;

/// What stands above the rows of data.
pub(super) struct Top {
    /// The index of the header in the table's sample.
    pub header: Option<usize>,
    /// The index of the first row of data.
    pub first_row: usize,
    /// One for each column, or none.
    pub names: Vec<String>,
    /// The header could as well be a row of data.
    pub is_doubtful: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    /// A date or a band.
    Key,
    Word,
}

fn kind_of(cell: &str) -> Kind {
    match cell {
        _ if is_number(cell) => Kind::Number,
        _ if is_key(cell) => Kind::Key,
        _ => Kind::Word,
    }
}

pub(super) fn is_key(cell: &str) -> bool {
    band::parse(cell).is_some() || date::parse(cell).is_some() || !band::ranges_behind_date(cell).is_empty()
}

/// The kind of each column, and how many cells a row has.
struct Shape {
    kinds: Vec<Kind>,
    most_cells: usize,
}

impl Shape {
    /// From the lower half of the rows, which is below any title, leaving out notes at the foot.
    fn of(sample: &[Row]) -> Self {
        let mut rows: Vec<_> = sample.iter().filter(|row| row.filled_width() > 1).collect();
        if rows.len() < 2 && usual_width(sample).0 < 2 || rows.is_empty() {
            rows = sample.iter().filter(|row| row.filled_width() == 1).collect();
        }
        let lower = &rows[rows.len() / 2..];
        let kind = |column: usize| {
            let kinds: Vec<_> =
                lower.iter().map(|row| row.cell(column)).filter(|cell| !is_gap(cell)).map(kind_of).collect();
            let count = |wanted| kinds.iter().filter(|&&kind| kind == wanted).count();
            match (count(Kind::Number), count(Kind::Key), count(Kind::Word)) {
                (numbers, keys, words) if numbers + keys < words.max(1) => Kind::Word,
                // The first column may hold `<1`, then 1, 2, 3.
                (_, 0, _) if column > 0 => Kind::Number,
                _ => Kind::Key,
            }
        };
        let width = lower.iter().map(|row| row.filled_width()).max().unwrap_or(1);
        Self {
            kinds: (0..width).map(kind).collect(),
            most_cells: lower.iter().map(|row| row.cells.len()).max().unwrap_or(1),
        }
    }

    /// How many of the row's cells are values of their column's kind, and how many are not.
    fn compare(&self, row: &Row) -> (usize, usize) {
        let cells = row.cells.iter().zip(&self.kinds).filter(|(cell, kind)| **kind != Kind::Word && !is_gap(cell));
        cells.fold((0, 0), |(fitting, others), (cell, kind)| match (kind_of(cell), kind) {
            (Kind::Number, _) | (Kind::Key, Kind::Key) => (fitting + 1, others),
            _ => (fitting, others + 1),
        })
    }

    fn is_all_words(&self) -> bool {
        self.kinds.iter().all(|&kind| kind == Kind::Word)
    }

    fn may_be_header(&self, row: &Row) -> bool {
        let names_columns = match self.compare(row) {
            (0, others) => others > 0 || self.is_all_words(),
            // The labels of a matrix.
            (1, 1..) => row.cells[..row.filled_width()].iter().all(|cell| is_key(cell)),
            _ => false,
        };
        names_columns && self.spans(row) && row.filled_width() + 1 >= self.kinds.len()
    }

    /// Not a phrase alone on its line, nor a note such as `Source:,census`.
    fn spans(&self, row: &Row) -> bool {
        let width = self.kinds.len();
        let filled = row.filled_width();
        filled >= width.min(2) && filled <= self.most_cells.max(width) && !row.cell(0).ends_with(':')
    }
}

impl Top {
    /// In a table of nothing but words, only `expects_header` can say what the first row is.
    pub fn find(table: &Table, expects_header: bool) -> Self {
        let sample = &table.sample[..];
        let shape = Shape::of(sample);
        let top = &sample[..sample.len().min(MAX_TITLE_ROWS + 2)];
        let is_data = |row: &Row| shape.spans(row) && matches!(shape.compare(row), (1.., 0));
        let data = top.iter().position(is_data).unwrap_or(top.len());
        let is_title = |row: &Row| !shape.spans(row) && (row.filled_width() > 1 || kind_of(row.cell(0)) == Kind::Word);
        let is_title = |row: &Row| is_title(row) && !row.cells.iter().all(|cell| is_number(cell));
        let titles = top[..data].iter().take_while(|row| is_title(row)).count().min(sample.len() - 1);

        let plain = plain_header(&shape, top, data).filter(|_| expects_header || !shape.is_all_words());
        let numbered = Some(titles).filter(|&index| has_numbers_for_names(&shape, &sample[index..]));
        let header = plain.or(numbered);

        let first_row = header.map_or(titles, |header| header + 1);
        let mut names = match header {
            Some(header) => names_in(&sample[header]),
            None => names_in_comment(table, &shape).unwrap_or_default(),
        };
        // R gives the column of row names no name.
        let body = &sample[first_row..];
        let lacks_first_name = |header: &Row| {
            let has_row_name = |row: &Row| row.filled_width() == header.cells.len() + 1 && !row.cell(0).is_empty();
            !body.is_empty()
                && body.iter().all(|row| {
                    has_row_name(row) && (row.text.starts_with('"') || table.separator == super::Separator::Spaces)
                })
        };
        if header.is_some_and(|header| lacks_first_name(&sample[header])) {
            names.insert(0, String::new());
        }
        let is_doubtful = plain.is_none() && header.is_some_and(|header| !sample[header].cell(0).is_empty());
        Self { header, first_row, names, is_doubtful }
    }
}

/// The fullest row of names above the row `data`.
fn plain_header(shape: &Shape, top: &[Row], data: usize) -> Option<usize> {
    let gaps_above = |index: usize| top[..=index].windows(2).filter(|pair| pair[1].line > pair[0].line + 1).count();
    // Of rows that follow one another the first is taken, so that a faulty row of data is never lost as a header.
    let rank = |&index: &usize| {
        let filled = top[index].cells.iter().filter(|cell| !cell.is_empty()).count();
        (filled, if shape.is_all_words() { 0 } else { gaps_above(index) }, std::cmp::Reverse(index))
    };
    (0..data).filter(|&index| shape.may_be_header(&top[index])).max_by_key(rank)
}

/// As in `age,2019,2020` and in pandas' `,0,1`.
fn has_numbers_for_names(shape: &Shape, rows: &[Row]) -> bool {
    let [row, below @ ..] = rows else { return false };
    let names = || row.cells[1..row.filled_width().max(1)].iter();
    let is_year = |cell: &str| whole_number(cell).is_some_and(|year| (1900..=2100).contains(&year));
    let are_years = names().all(|cell| is_year(cell)) && !below.iter().any(|row| is_year(row.cell(1)));
    let are_positions = names().zip(0..).all(|(cell, position)| whole_number(cell) == Some(position));
    let has_word_over_keys = shape.kinds[0] != Kind::Word && !is_gap(row.cell(0));
    let opens_with_word = kind_of(row.cell(0)) == Kind::Word;
    let is_header = if row.cell(0).is_empty() {
        are_positions || are_years
    } else {
        opens_with_word && (are_years || has_word_over_keys && names().len() > 1)
    };
    is_header && names().len() > 0 && !below.is_empty()
}

fn names_in(row: &Row) -> Vec<String> {
    row.cells[..row.filled_width()].iter().map(|cell| cell.to_string()).collect()
}

/// NumPy writes the header as the last comment.
fn names_in_comment(table: &Table, shape: &Shape) -> Option<Vec<String>> {
    let mut row = Row::default();
    Rows::new(table.name, table.comments.last()?, table.separator).read(&mut row).ok()?;
    (row.filled_width() == shape.kinds.len() && matches!(shape.compare(&row), (0, 1..))).then(|| names_in(&row))
}
