//! What there is to say of a network file.

use epiflux_data::NetworkFile;
use serde_json::{Map, Value, json};

use super::Inspection;
use crate::text::{self, grouped, printable};

impl Inspection {
    /// Of a network that was read from the file `name`.
    pub fn of_network(name: &str, network: &NetworkFile) -> Self {
        let warnings: Vec<String> = network.reading.warnings.iter().map(|warning| printable(warning)).collect();
        let degrees = Degrees::of(network);
        Self { text: in_words(name, network, &degrees), json: as_json(name, network, &degrees, &warnings), warnings }
    }
}

struct Spread {
    mean: f64,
    min: f64,
    max: f64,
}

impl Spread {
    fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len() as f64;
        Self {
            mean: values.clone().reduce(|sum, value| sum + value).map_or(0.0, |sum| sum / count),
            min: values.clone().reduce(f64::min).unwrap_or(0.0),
            max: values.reduce(f64::max).unwrap_or(0.0),
        }
    }

    fn in_words(&self) -> String {
        let decimals = if (0.0..1.0).contains(&self.mean) { 4 } else { 2 };
        // A sum of weights such as 0.143 + 0.143 should read as 0.286.
        let rounded = |value: f64| format!("{value:.12e}").parse().unwrap_or(value);
        format!("mean {:.decimals$}, min {}, max {}", self.mean, rounded(self.min), rounded(self.max))
    }
}

struct Degrees {
    spread: Spread,
    /// The number of nodes with no link.
    isolated: usize,
}

impl Degrees {
    fn of(network: &NetworkFile) -> Self {
        let mut degrees = vec![0_u32; network.ids.len()];
        for &node in network.links.iter().flatten() {
            degrees[node as usize] += 1;
        }
        Self {
            spread: Spread::of(degrees.iter().map(|&degree| degree.into())),
            isolated: degrees.iter().filter(|&&degree| degree == 0).count(),
        }
    }
}

fn weights(network: &NetworkFile) -> Option<Spread> {
    network.weights.as_ref().map(|weights| Spread::of(weights.iter().copied()))
}

fn traits(network: &NetworkFile) -> Vec<&str> {
    network.traits.iter().map(|column| &*column.name).collect()
}

fn in_words(name: &str, network: &NetworkFile, degrees: &Degrees) -> String {
    let reading = &network.reading;
    let row = |label: &str, value: String| [label.to_owned(), value];
    let count = |label, number: usize| row(label, grouped(number as u64));
    let content = [
        count("nodes", network.ids.len()),
        count("links", network.links.len()),
        count("nodes with no link", degrees.isolated),
        row("degree", degrees.spread.in_words()),
        row("weight", weights(network).map_or("none".to_owned(), |weight| weight.in_words())),
        row("traits", if network.traits.is_empty() { "none".to_owned() } else { traits(network).join(", ") }),
    ];
    let mut layout = vec![row("layout", reading.layout.clone()), count("rows of data", reading.rows)];
    layout.extend(reading.details.iter().map(|(label, value)| row(label, value.clone())));
    let dropped = [count("loops", reading.loops), count("repeated pairs", reading.repeats)];
    format!(
        "{name} is an undirected network\n{}\nHow it was read\n{}\nRows dropped or merged\n{}",
        text::table(&content),
        text::table(&layout),
        text::table(&dropped)
    )
}

fn as_json(name: &str, network: &NetworkFile, degrees: &Degrees, warnings: &[String]) -> Value {
    let reading = &network.reading;
    let details: Map<String, Value> =
        reading.details.iter().map(|(label, value)| (label.clone(), printable(value).into())).collect();
    json!({
        "kind": "network",
        "file": name,
        "nodes": network.ids.len(),
        "edges": network.links.len(),
        "isolated_nodes": degrees.isolated,
        "degree": { "mean": degrees.spread.mean, "min": degrees.spread.min as u32, "max": degrees.spread.max as u32 },
        "weight": weights(network).map(|Spread { mean, min, max }| json!({ "mean": mean, "min": min, "max": max })),
        "traits": traits(network),
        "rows": reading.rows,
        "loops": reading.loops,
        "repeats": reading.repeats,
        "layout": printable(&reading.layout),
        "details": details,
        "warnings": warnings,
    })
}
