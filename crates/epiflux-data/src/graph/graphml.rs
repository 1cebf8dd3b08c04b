//! GraphML 1.0. Graphs nested in nodes or edges join the graph around them.

use super::format::Fault;
use super::xml::{Owner, Step, Tag, Xml};
use super::{FIRST_GRAPH_ONLY, Graph};

pub(super) fn parse(text: &str, graph: &mut Graph) -> Result<(), Fault> {
    let mut xml = Xml::new(text);
    let mut open = Vec::new();
    let mut has_graph = false;
    while let Some(step) = xml.next()? {
        match step {
            Step::Open(tag) => match tag.name() {
                "key" => declare(&tag, &mut xml, graph)?,
                "graph" if open.is_empty() && has_graph => {
                    graph.warn_once(FIRST_GRAPH_ONLY);
                    xml.content()?;
                }
                "graph" => {
                    has_graph = true;
                    open.push(Owner::Other);
                }
                "node" | "edge" => open.push(graph.open(&tag)?),
                "data" => graph.set(open.last(), &tag.get("key")?.unwrap_or_default(), &xml.content()?),
                "graphml" => {}
                other => {
                    match other {
                        "hyperedge" => graph.warn_once("the file has hyperedges, which were not read"),
                        "locator" => graph.warn_once("the file points to a graph in another file, which was not read"),
                        _ => {}
                    }
                    xml.content()?;
                }
            },
            Step::Close(_) => _ = open.pop(),
        }
    }
    if xml.has_more() {
        graph.warn_once(FIRST_GRAPH_ONLY);
    }
    Ok(())
}

fn declare(key: &Tag, xml: &mut Xml, graph: &mut Graph) -> Result<(), Fault> {
    let mut default = String::new();
    while let Some(Step::Open(child)) = xml.next()? {
        let content = xml.content()?;
        if child.name() == "default" {
            default = content;
        }
    }
    let id = key.required("id")?;
    let domain = key.get("for")?.unwrap_or("all".into());
    for (owner, attributes) in [("node", &mut graph.of_nodes), ("edge", &mut graph.of_edges)] {
        if domain == owner || domain == "all" {
            let attribute = attributes.slot(&id);
            attribute.name = key.get("attr.name")?.unwrap_or(id.clone()).into_owned();
            attribute.default.clone_from(&default);
        }
    }
    Ok(())
}
