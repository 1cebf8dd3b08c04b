//! Reads the places and the weighted edges from GraphML.

use crate::DataError;
use crate::error::quoted;
use crate::graph::{Attributes, Format};
use crate::table::Cells;
use crate::town::listed::{Listed, type_name};
use crate::town::options::MAX_ZONES;

pub(super) struct Graph {
    pub nodes: Vec<Listed>,
    /// Indices into `nodes`, and metres.
    pub edges: Vec<([u32; 2], f32)>,
}

pub(super) fn parse(name: &str, text: &str) -> Result<Graph, DataError> {
    let graph = Format::GraphMl.parse(name, text)?;
    if graph.node_count() > MAX_ZONES {
        return Err(DataError::new(name, format!("the graph has more than the limit of {MAX_ZONES} nodes")));
    }
    if let Some(node) = graph.unlisted().next() {
        let message = format!("an edge names the node {}, which is not there", quoted(graph.ids.get(node)));
        return Err(DataError::at(name, graph.node_lines[node], message));
    }
    let of_nodes = |key| Values::of(name, "node", key, &graph.of_nodes, &graph.node_lines);
    let types = of_nodes("place_type")?;
    let x = of_nodes("x")?;
    let y = of_nodes("y")?;
    let weights = Values::of(name, "edge", "weight", &graph.of_edges, &graph.edge_lines)?;
    let place = |(node, id): (usize, &str)| {
        let kind = type_name(types.get(node)?).map_err(|cause| types.fault(node, cause))?;
        let at = [x.metres(node, f64::is_finite)?, y.metres(node, f64::is_finite)?];
        Ok(Listed { id: id.to_owned(), name: String::new(), kind, at })
    };
    let edge = |(edge, &ends): (usize, &[u32; 2])| Ok((ends, weights.metres(edge, |metres| metres >= 0.0)? as f32));
    Ok(Graph {
        nodes: graph.ids.iter().enumerate().map(place).collect::<Result<_, DataError>>()?,
        edges: graph.edges.iter().enumerate().map(edge).collect::<Result<_, DataError>>()?,
    })
}

/// An attribute that every node, or every edge, must have.
struct Values<'a> {
    file: &'a str,
    owner: &'a str,
    key: &'a str,
    cells: Option<Cells>,
    lines: &'a [usize],
}

impl<'a> Values<'a> {
    fn of(
        file: &'a str,
        owner: &'a str,
        key: &'a str,
        attributes: &Attributes,
        lines: &'a [usize],
    ) -> Result<Self, DataError> {
        let twice = |index: usize| DataError::at(file, lines[index], format!("the {owner} has two values for `{key}`"));
        Ok(Self { file, owner, key, cells: attributes.named(key, lines.len()).transpose().map_err(twice)?, lines })
    }

    fn fault(&self, index: usize, message: String) -> DataError {
        DataError::at(self.file, self.lines[index], message)
    }

    fn get(&self, index: usize) -> Result<&str, DataError> {
        let value = self.cells.as_ref().map(|cells| cells.get(index)).filter(|value| !value.is_empty());
        value.ok_or_else(|| self.fault(index, format!("the {} has no `{}`", self.owner, self.key)))
    }

    fn metres(&self, index: usize, is_valid: impl Fn(f64) -> bool) -> Result<f64, DataError> {
        let value = self.get(index)?;
        value.parse().ok().filter(|&number| is_valid(number)).ok_or_else(|| {
            self.fault(index, format!("`{}` is {}, which is not a valid number of metres", self.key, quoted(value)))
        })
    }
}
