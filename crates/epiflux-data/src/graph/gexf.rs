//! GEXF 1.0 to 1.3, which Gephi writes. Nested nodes join the graph around them, and drawing data is left out.

use std::borrow::Cow;

use super::format::Fault;
use super::xml::{Owner, Step, Tag, Xml};
use super::{FIRST_GRAPH_ONLY, Graph, TIMES_IGNORED};

pub(super) fn parse(text: &str, graph: &mut Graph) -> Result<(), Fault> {
    let mut xml = Xml::new(text);
    let mut open = Vec::new();
    let mut declares_edges = false;
    let mut declared = String::new();
    let mut declares_weight = false;
    while let Some(step) = xml.next()? {
        let tag = match step {
            Step::Open(tag) => tag,
            Step::Close(name) => {
                if name == "node" || name == "edge" {
                    open.pop();
                }
                continue;
            }
        };
        let attributes = if declares_edges { &mut graph.of_edges } else { &mut graph.of_nodes };
        match tag.name() {
            "graph" if tag.get("mode")?.is_some_and(|mode| mode == "dynamic") => graph.warn_once(TIMES_IGNORED),
            "attributes" => declares_edges = tag.get("class")?.is_some_and(|class| class == "edge"),
            "attribute" => {
                declared = tag.required("id")?.into_owned();
                if let Some(title) = tag.get("title")? {
                    declares_weight |= declares_edges && title.eq_ignore_ascii_case("weight");
                    attributes.slot(&declared).name = title.into_owned();
                }
            }
            "default" => attributes.slot(&declared).default = xml.content()?,
            "node" | "edge" => {
                let owner = graph.open(&tag)?;
                let (key, value) = match owner {
                    Owner::Node(_) => ("label", tag.get("label")?),
                    _ => ("weight", own_weight(&tag, declares_weight)?),
                };
                if let Some(value) = value {
                    graph.set(Some(&owner), key, &value);
                }
                open.push(owner);
            }
            "attvalue" => {
                // Version 1.0 has `id` in place of `for`.
                let key = tag.get("id")?.map_or_else(|| tag.required("for"), Ok)?;
                graph.set(open.last(), &key, &tag.get("value")?.unwrap_or_default());
            }
            _ => {}
        }
    }
    if !declares_weight {
        graph.of_edges.weigh_one_by_default();
    }
    if xml.has_more() {
        graph.warn_once(FIRST_GRAPH_ONLY);
    }
    Ok(())
}

/// Version 1.0 calls it `cardinal`. Where the weights are in an attribute, a 1 here is only the format's default.
fn own_weight<'t>(edge: &'t Tag, has_attribute: bool) -> Result<Option<Cow<'t, str>>, Fault> {
    let weight = edge.get("weight")?.map_or_else(|| edge.get("cardinal"), |weight| Ok(Some(weight)))?;
    Ok(weight.filter(|weight| !has_attribute || weight.parse() != Ok(1.0)))
}
