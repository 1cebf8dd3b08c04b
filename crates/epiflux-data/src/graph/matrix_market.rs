//! The Matrix Market exchange format. A matrix that is not square is a two-mode network.

use super::format::Fault;
use super::{Graph, check_declared};
use crate::error::quoted;
use crate::text::numbered_lines;

/// The words of the first line, in lower case.
fn banner(text: &str) -> Vec<String> {
    let first = numbered_lines(text).next().and_then(|(_, line)| line.strip_prefix('%')).unwrap_or("");
    first.trim_start_matches('%').split_whitespace().take(5).map(str::to_lowercase).collect()
}

pub(super) fn recognise(text: &str) -> bool {
    banner(text).first().is_some_and(|word| word == "matrixmarket")
}

pub(super) fn parse(text: &str, graph: &mut Graph) -> Result<(), Fault> {
    let banner = banner(text);
    let (is_sparse, has_values, symmetry) = match banner.iter().map(|word| &**word).collect::<Vec<_>>()[1..] {
        [
            "matrix",
            layout @ ("coordinate" | "array"),
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
        ] => (layout == "coordinate", field != "pattern", symmetry),
        _ => {
            let kind = quoted(&banner[1..].join(" "));
            return Err((
                1,
                format!("{kind} is not a network: that is a `matrix` of `real`, `integer` or `pattern` entries"),
            ));
        }
    };
    let mut lines = numbered_lines(text).filter(|(_, line)| !line.starts_with('%'));
    let (size_line, size) = lines.next().ok_or((1, "the file is cut off before the size of the matrix".to_owned()))?;
    let sizes: Option<Vec<u32>> = size.split_whitespace().map(|word| word.parse().ok()).collect();
    let (rows, columns, stated) = match (sizes.as_deref(), is_sparse) {
        (Some(&[rows, columns, entries]), true) => (rows as usize, columns as usize, entries as usize),
        (Some(&[rows, columns]), false) => (rows as usize, columns as usize, 0),
        _ => {
            let wanted = if is_sparse { "rows, columns and entries" } else { "rows and columns" };
            return Err((size_line, format!("{} should give the numbers of {wanted}", quoted(size))));
        }
    };
    let first_column = if rows == columns { 0 } else { rows };
    check_declared(first_column + columns, text.len()).map_err(|cause| (size_line, cause))?;
    if rows == columns {
        graph.push_numbered("", rows, size_line);
    } else if symmetry == "general" {
        graph.push_numbered("left-", rows, size_line);
        graph.push_numbered("right-", columns, size_line);
        graph.set_modes(rows);
    } else {
        return Err((size_line, format!("a {symmetry} matrix must be square")));
    }

    // An array goes down each column, from the diagonal if it is symmetric, and from below it if skew.
    let top =
        |column: usize| if symmetry == "general" { 0 } else { column + usize::from(symmetry == "skew-symmetric") };
    let mut places = (0..columns).flat_map(|column| (top(column)..rows).map(move |row| [row, column]));
    let expected = if is_sparse { stated } else { (0..columns).map(|column| rows - top(column)).sum() };
    let mut count = 0;
    let mut last_line = size_line;
    for (line, entry) in lines {
        let fault = |cause: &str| (line, format!("the entry {} {cause}", quoted(entry)));
        count += 1;
        last_line = line;
        if count > expected {
            return Err(fault(&format!("is one more than the {expected} that line {size_line} calls for")));
        }
        let mut words = entry.split_whitespace();
        let mut index = |most| words.next()?.parse::<usize>().ok().filter(|index| (1..=most).contains(index));
        let place = if is_sparse {
            index(rows).zip(index(columns)).map(|(row, column)| [row - 1, column - 1])
        } else {
            places.next()
        };
        let [row, column] =
            place.ok_or_else(|| fault(&format!("needs a row from 1 to {rows} and a column from 1 to {columns}")))?;
        // Fortran writes `1.0D+00`.
        let value = words.next().map(|value| value.replace(['d', 'D'], "e"));
        let number = value.as_ref().and_then(|value| value.parse::<f64>().ok());
        if (has_values || !is_sparse) && (number.is_none() || words.next().is_some()) {
            return Err(fault("should end with one number"));
        }
        if is_sparse || number != Some(0.0) {
            let edge = graph.link([row as u32, (first_column + column) as u32], line);
            value.iter().for_each(|value| graph.of_edges.slot("weight").set(edge, value));
        }
    }
    if count < expected {
        return Err((
            last_line,
            format!("the file is cut off: it has {count} of the {expected} entries that line {size_line} calls for"),
        ));
    }
    Ok(())
}
