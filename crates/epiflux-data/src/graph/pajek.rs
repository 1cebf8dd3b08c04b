//! Pajek's networks (.net) and projects (.paj), whose partitions and vectors become attributes.

use super::entities::unescape;
use super::format::Fault;
use super::{FIRST_GRAPH_ONLY, Graph, TIMES_IGNORED, check_declared};
use crate::error::quoted;
use crate::table::is_number;
use crate::text::numbered_lines;

const LINES_EXAMINED: usize = 100;
const SHAPES: [&str; 9] = ["ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"];
/// The parameters that say how a vertex is drawn.
const DRAWING: [&str; 17] = [
    "s_size", "x_fact", "y_fact", "phi", "r", "q", "ic", "bc", "bw", "lc", "la", "lr", "lphi", "fos", "font", "url",
    "sh",
];
/// What Pajek writes in a partition or a vector where it has no value. The shorter is that of older versions.
const MISSING: [f64; 2] = [9_999_998.0, 999_999_998.0];

type Line<'a> = (usize, &'a str);

fn content_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    numbered_lines(text).filter(|(_, line)| !line.starts_with(['%', '#']) && !line.starts_with("/*"))
}

/// The keyword of a line such as `*Arcs :2 "likes"`, in lower case, and what follows it.
fn heading(line: &str) -> Option<(String, &str)> {
    let line = line.strip_prefix('*')?.trim_start();
    let (keyword, rest) = line.split_at(line.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(line.len()));
    Some((keyword.to_ascii_lowercase(), rest.trim()))
}

pub(super) fn recognise(text: &str) -> bool {
    let mut headings = content_lines(text).take(LINES_EXAMINED).filter_map(|(_, line)| heading(line));
    headings.any(|(keyword, _)| ["vertices", "network", "edges", "arcs"].contains(&&*keyword))
}

/// Words, phrases in quotes without them, and times in brackets with them.
fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = Some(rest.trim_start()).filter(|rest| !rest.is_empty())?;
        let word;
        (word, rest) = match (rest.strip_prefix('"'), rest.starts_with('[').then(|| rest.find(']')).flatten()) {
            (Some(phrase), _) => phrase.split_once('"').unwrap_or((phrase, "")),
            (_, Some(end)) => rest.split_at(end + 1),
            _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        Some(word)
    })
}

pub(super) fn parse(text: &str, graph: &mut Graph) -> Result<(), Fault> {
    let mut lines = content_lines(text).skip_while(|(_, line)| heading(line).is_none()).peekable();
    let mut parser = Parser { graph, first_mode: None };
    // The keyword and name of the object to which the next `*Vertices` belongs.
    let mut object = ("network".to_owned(), "");
    let mut is_later_network = false;
    while let Some((line, written)) = lines.next() {
        let (keyword, rest) = heading(written).expect("each section is read up to the next heading");
        let mut body = std::iter::from_fn(|| lines.next_if(|(_, line)| !line.starts_with('*')));
        let has_vertices = parser.graph.node_count() > 0;
        match (&*keyword, &*object.0) {
            ("network", _) | ("vertices", "network") if has_vertices => is_later_network = true,
            _ if is_later_network => {}
            ("network" | "partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => {
                object = (keyword, rest)
            }
            ("vertices", "network") => {
                parser.declare(rest, line, text.len()).map_err(|cause| (line, cause))?;
                each(&mut body, |line, text| parser.vertex(line, text))?;
            }
            ("vertices", kind @ ("partition" | "vector")) => {
                parser.values(if object.1.is_empty() { kind } else { object.1 }, &mut body)
            }
            ("vertices", _) => {}
            ("arcs" | "edges" | "arcslist" | "edgeslist" | "matrix", _) if !has_vertices => {
                return Err((line, format!("{} comes before any `*Vertices`", quoted(written))));
            }
            ("arcs" | "edges", _) => each(&mut body, |line, text| parser.edge(line, text))?,
            ("arcslist" | "edgeslist", _) => each(&mut body, |line, text| parser.neighbours(line, text))?,
            ("matrix", _) => parser.matrix(line, &mut body)?,
            _ => return Err((line, format!("{} is not a section of a Pajek network", quoted(written)))),
        }
        body.for_each(drop);
    }
    graph.of_edges.weigh_one_by_default();
    if is_later_network {
        graph.warn_once(FIRST_GRAPH_ONLY);
    }
    Ok(())
}

fn each<'a>(
    mut lines: impl Iterator<Item = Line<'a>>,
    mut read: impl FnMut(usize, &str) -> Result<(), String>,
) -> Result<(), Fault> {
    lines.try_for_each(|(line, text)| read(line, text).map_err(|cause| (line, cause)))
}

struct Parser<'g> {
    graph: &'g mut Graph,
    /// In a two-mode network, how many vertices are of the first mode.
    first_mode: Option<usize>,
}

impl Parser<'_> {
    fn declare(&mut self, sizes: &str, line: usize, file_bytes: usize) -> Result<(), String> {
        let mut numbers = words(sizes).map_while(|word| word.parse::<usize>().ok());
        let count = numbers.next().ok_or("`*Vertices` must be followed by their number")?;
        check_declared(count, file_bytes)?;
        self.graph.push_numbered("", count, line);
        self.first_mode = numbers.next().filter(|first| (1..count).contains(first));
        self.first_mode.iter().for_each(|&first| self.graph.set_modes(first));
        Ok(())
    }

    fn node(&self, word: Option<&str>) -> Result<u32, String> {
        let word = word.ok_or("the line has only one vertex")?;
        let count = self.graph.node_count();
        let number = word.parse::<u32>().ok().filter(|&number| (1..=count).contains(&(number as usize)));
        number
            .map(|number| number - 1)
            .ok_or_else(|| format!("{} is not the number of a vertex, from 1 to {count}", quoted(word)))
    }

    fn vertex(&mut self, line: usize, text: &str) -> Result<(), String> {
        let mut words = words(text);
        let node = self.node(words.next())?;
        self.graph.node_lines[node as usize] = line;
        words.next().iter().for_each(|label| self.graph.of_nodes.slot("label").set(node, &unescape(label)));
        let rest: Vec<_> = words.skip_while(|word| is_number(word)).filter(|word| !word.starts_with('[')).collect();
        let has_shape = rest.len() % 2 == 1 || rest.first().is_some_and(|word| SHAPES.contains(word));
        for [key, value] in rest[usize::from(has_shape)..].as_chunks().0 {
            if !DRAWING.contains(&&*key.to_ascii_lowercase()) {
                self.graph.of_nodes.slot(key).set(node, &unescape(value));
            }
        }
        Ok(())
    }

    fn edge(&mut self, line: usize, text: &str) -> Result<(), String> {
        let mut words = words(without_relation(text)).peekable();
        let ends = [self.node(words.next())?, self.node(words.next())?];
        let edge = self.graph.link(ends, line);
        let is_parameter = |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '[');
        // `inf` and `nan` are faulty weights, not parameters.
        if let Some(weight) = words.next_if(|word| !is_parameter(word) || word.parse::<f64>().is_ok()) {
            self.graph.of_edges.slot("weight").set(edge, weight);
        }
        if words.any(|word| word.starts_with('[')) {
            self.graph.warn_once(TIMES_IGNORED);
        }
        Ok(())
    }

    fn neighbours(&mut self, line: usize, text: &str) -> Result<(), String> {
        let mut words = words(without_relation(text));
        let from = self.node(words.next())?;
        for word in words {
            // A minus sign marks a negative link.
            let edge = self.graph.link([from, self.node(Some(word.trim_start_matches('-')))?], line);
            if word.starts_with('-') {
                self.graph.of_edges.slot("weight").set(edge, "-1");
            }
        }
        Ok(())
    }

    fn matrix<'a>(&mut self, heading_line: usize, lines: impl Iterator<Item = Line<'a>>) -> Result<(), Fault> {
        let count = self.graph.node_count();
        let (rows, first_column) = self.first_mode.map_or((count, 0), |first| (first, first));
        let columns = count - first_column;
        let mut entries = 0;
        for (line, word) in lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word))) {
            let value: f64 =
                word.replace(',', ".").parse().map_err(|_| (line, format!("{} is not a number", quoted(word))))?;
            if value != 0.0 && entries < rows * columns {
                let edge = self
                    .graph
                    .link([entries / columns, first_column + entries % columns].map(|node| node as u32), line);
                self.graph.of_edges.slot("weight").set(edge, word);
            }
            entries += 1;
        }
        if entries == rows * columns {
            return Ok(());
        }
        Err((heading_line, format!("the matrix has {entries} entries, but should have {rows} rows of {columns}")))
    }

    fn values<'a>(&mut self, name: &str, lines: impl Iterator<Item = Line<'a>>) {
        let values: Vec<_> = lines.flat_map(|(_, text)| words(text)).collect();
        if values.len() != self.graph.node_count() {
            return self.graph.warn_once("a partition or vector of another size than the network was not read");
        }
        let is_missing = |value: &str| value.parse().is_ok_and(|number| MISSING.contains(&number));
        if values.iter().any(|value| is_missing(value)) {
            self.graph.warn_once("9999998 or 999999998 in a partition or vector was read as a missing value");
        }
        let attribute = self.graph.of_nodes.slot(name.trim_end_matches(".clu").trim_end_matches(".vec"));
        values
            .into_iter()
            .zip(0..)
            .filter(|(value, _)| !is_missing(value))
            .for_each(|(value, node)| attribute.set(node, value));
    }
}

/// Where a network has several relations, a line may start with the number of one, as in `2: 5 7`.
fn without_relation(line: &str) -> &str {
    line.split_once(':').filter(|(number, _)| number.trim().parse::<u32>().is_ok()).map_or(line, |(_, rest)| rest)
}
