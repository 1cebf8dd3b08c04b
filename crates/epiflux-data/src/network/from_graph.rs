//! Makes a network of a graph with attributes: chooses its ids, its weights and its traits.

use std::collections::BTreeSet;

use super::links::{Pairs, Repeats};
use super::{NetworkFile, NetworkOptions, Reading, names, spell_options, warnings};
use crate::error::{counted, listed, quoted};
use crate::graph::{Attribute, Format, Graph};
use crate::ids::in_natural_order;
use crate::table::{Cells, Field, NumberStyle, find_column, is_gap, is_number, plain_name};
use crate::traits::trait_name;
use crate::{Column, DataError, Ids, TraitColumn};

pub(super) fn read(
    name: &str,
    text: &str,
    format: Format,
    options: &NetworkOptions,
    mut reading: Reading,
) -> Result<NetworkFile, DataError> {
    let given = [("from", options.from.is_some()), ("to", options.to.is_some()), ("header", options.header.is_some())];
    if let Some((key, _)) = given.into_iter().find(|(_, is_given)| *is_given) {
        return Err(
            DataError::new(name, format!("`{key}` has no meaning for a {} file", format.name())).help("leave it out")
        );
    }
    reading.layout = format.name().to_owned();
    let graph = format.parse(name, text)?;
    // GML and Pajek only number their nodes, and so does igraph in GraphML.
    let is_from_igraph = || graph.ids.iter().enumerate().all(|(index, id)| id == format!("n{index}"));
    let labels: &[&str] = match format {
        Format::Gml | Format::Pajek => &["label", "name"],
        Format::GraphMl if is_from_igraph() => &["name"],
        _ => &[],
    };
    convert(name, graph, labels, options.weight.as_ref(), reading)
}

/// The first of the attributes `labels` that tells all nodes apart gives the ids.
pub(super) fn convert(
    name: &str,
    mut graph: Graph,
    labels: &[&str],
    weight: Option<&Column>,
    mut reading: Reading,
) -> Result<NetworkFile, DataError> {
    let nodes = graph.node_count();
    reading.warnings.append(&mut graph.warnings);
    if let Some(node) = graph.unlisted().next() {
        let count = counted(graph.unlisted().count(), "node");
        let id = quoted(graph.ids.get(node));
        let line = graph.node_lines[node];
        reading.warnings.push(format!("added {count} that only links mention, the first being {id} on line {line}"));
    }
    let labelled = labels.iter().find_map(|label| {
        let cells = graph.of_nodes.named(label, nodes)?.ok()?;
        Some((label, in_order(&cells).filter(|_| cells.iter().all(|cell| !cell.is_empty()))?, cells))
    });
    let (order, cells) = match &labelled {
        Some((label, order, cells)) => {
            reading.note("ids", format!("each node's `{label}`"));
            (order.clone(), cells)
        }
        None => (in_order(&graph.ids).ok_or_else(|| DataError::new(name, "two nodes have the same name"))?, &graph.ids),
    };
    let mut ids = Ids::new();
    let mut index_of = vec![0; nodes];
    order.iter().for_each(|&node| index_of[node] = ids.push(cells.get(node)));
    reading.warnings.extend(warnings::lookalike_ids(&ids));
    let traits = traits(name, &graph, cells, &order, &mut reading);

    let is_link = |&edge: &usize| graph.edges[edge][0] != graph.edges[edge][1];
    let links = || (0..graph.edges.len()).filter(is_link);
    let weights =
        weights(name, &graph, weight, &mut reading)?.map(|weights| links().map(|edge| weights[edge]).collect());
    let pairs: Vec<_> = links().map(|edge| graph.edges[edge].map(|node| index_of[node as usize])).collect();
    reading.rows = graph.edges.len();
    reading.loops = graph.edges.len() - pairs.len();
    if let Some(edge) = (0..graph.edges.len()).find(|edge| !is_link(edge)) {
        reading.warnings.push(warnings::dropped_loops(reading.loops, graph.edge_lines[edge]));
    }
    Pairs { ids, pairs, weights, traits }.merge(name, Repeats::MayMirror, reading)
}

/// The indices of the ids in natural order, if no two are the same.
fn in_order(ids: &Cells) -> Option<Vec<usize>> {
    let order = in_natural_order(ids.iter().len(), |index| ids.get(index));
    order.windows(2).all(|pair| ids.get(pair[0]) != ids.get(pair[1])).then_some(order)
}

fn traits(file: &str, graph: &Graph, ids: &Cells, order: &[usize], reading: &mut Reading) -> Vec<TraitColumn> {
    let mut traits: Vec<TraitColumn> = Vec::new();
    for name in BTreeSet::from_iter(graph.of_nodes.used().map(|attribute| &attribute.name)) {
        let mut skip =
            |cause: String| reading.warnings.push(format!("the attribute {} is not a trait, as {cause}", quoted(name)));
        match graph.of_nodes.named(name, order.len()) {
            Some(Err(node)) => skip(format!("the node on line {} has several values for it", graph.node_lines[node])),
            Some(Ok(cells)) if ["label", "name", "id"].contains(&&**name) && cells.iter().eq(ids.iter()) => {}
            Some(Ok(_)) if traits.iter().any(|known| known.name == trait_name(name)) => {
                skip("another has nearly the same name".to_owned())
            }
            Some(Ok(cells)) => {
                let field = Field { file, name, cells: &cells, lines: &graph.node_lines, style: NumberStyle::plain() };
                traits.push(TraitColumn::read(&field, order, &mut reading.warnings));
            }
            None => {}
        }
    }
    traits
}

/// One for each edge. Weights that cannot be used are an error only if the user asked for them.
fn weights(
    file: &str,
    graph: &Graph,
    picked: Option<&Column>,
    reading: &mut Reading,
) -> Result<Option<Vec<f64>>, DataError> {
    let names = Vec::from_iter(BTreeSet::from_iter(graph.of_edges.used().map(|attribute| attribute.name.clone())));
    let chosen = match picked {
        Some(column @ Column::Name(_)) => find_column(&names, column).ok(),
        Some(Column::Number(_)) => None,
        None => [|name: &str| name == "weight", names::is_weight, |name: &str| name == "value"]
            .into_iter()
            .find_map(|fits: fn(&str) -> bool| names.iter().position(|name| fits(name))),
    };
    let mut is_uniform = false;
    let weights =
        match chosen.map(|index| (&names[index], weights_in(file, graph, &names[index], &mut reading.warnings))) {
            // A matrix of 0 and 1 has no weights, and some programs write 1 on every link.
            Some((_, Ok(weights))) if picked.is_none() && weights.iter().all(|&weight| weight == 1.0) => {
                is_uniform = true;
                None
            }
            Some((name, Ok(weights))) => Some((quoted(name), weights)),
            Some((_, Err(error))) if picked.is_some() => return Err(error),
            Some((_, Err(DataError { line, message, .. }))) => {
                reading.warnings.push(format!("no weights were used, because on line {} {message}", line.unwrap_or(1)));
                None
            }
            None if picked.is_some() => {
                let help = if names.is_empty() {
                    "they have none, so leave it out".to_owned()
                } else {
                    format!("name one of {}", listed(&names))
                };
                return Err(DataError::new(file, "`weight` does not name an attribute of the links").help(help));
            }
            None => None,
        };
    let may_be_weight = |attribute: &&Attribute| {
        !matches!(&*plain_name(&attribute.name), "id" | "key" | "networkxkey" | "label" | "edgeid")
            && chosen.is_none_or(|index| is_uniform && attribute.name != names[index])
            && attribute.given().all(is_number)
    };
    if let Some(attribute) = graph.of_edges.used().find(may_be_weight) {
        let name = quoted(&attribute.name);
        let option = spell_options(&[("weight", &"'NAME'")]);
        reading
            .warnings
            .push(format!("the links have numbers such as {name} that were not used; for weights, use {option}"));
    }
    reading.note("weights", weights.as_ref().map_or("none", |(name, _)| name));
    Ok(weights.map(|(_, weights)| weights))
}

fn weights_in(file: &str, graph: &Graph, name: &str, warnings: &mut Vec<String>) -> Result<Vec<f64>, DataError> {
    let lines = &graph.edge_lines;
    let given = graph.of_edges.named(name, lines.len()).expect("the attribute is in use");
    let given = given
        .map_err(|edge| DataError::at(file, lines[edge], format!("a link has several values for {}", quoted(name))))?;
    let cells: Cells = given.iter().map(|cell| if is_gap(cell) { "1" } else { cell }).collect();
    let weights = Field { file, name, cells: &cells, lines, style: NumberStyle::plain() }.amounts(warnings)?;
    if let Some(edge) = given.iter().position(is_gap).filter(|_| weights.iter().any(|&weight| weight != 1.0)) {
        let links = counted(given.iter().filter(|cell| is_gap(cell)).count(), "link");
        warnings.push(format!("gave weight 1 to {links} with no weight, the first on line {}", lines[edge]));
    }
    Ok(weights)
}
