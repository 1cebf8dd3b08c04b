//! Numbers, tables and paragraphs as plain text.

pub use epiflux_core::internal::printable;
pub use epiflux_report::{counted, grouped_whole as grouped};

/// A mean count: with one decimal if it is below 1,000 and that decimal is not 0.
pub fn rounded(number: f64) -> String {
    let tenths = (number * 10.0).round() as u64;
    if tenths >= 10_000 || tenths.is_multiple_of(10) {
        grouped(number.round() as u64)
    } else {
        format!("{}.{}", tenths / 10, tenths % 10)
    }
}

/// Indented lines with their cells in columns, each ending in a newline.
pub fn table<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let width =
        |column| rows.iter().filter_map(|row| row.as_ref().get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Row| {
        // One long path must not push a whole column off the screen.
        let padded = |(cell, width): (&String, &usize)| format!("  {:1$}", printable(cell), (*width).min(40));
        format!("{}\n", row.as_ref().iter().zip(&widths).map(padded).collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// A paragraph in lines of at most `width`, but for a longer word, each ending in a newline.
pub fn wrapped(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// Indented JSON that ends in a newline.
pub fn json(value: &serde_json::Value) -> String {
    format!("{value:#}\n")
}
