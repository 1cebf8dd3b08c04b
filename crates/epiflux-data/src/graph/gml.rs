//! GML, the Graph Modelling Language. Lists inside a node or an edge, such as `graphics`, are left out.

use std::borrow::Cow;

use super::format::Fault;
use super::gml_tokens::{Item, Tokens};
use super::{FIRST_GRAPH_ONLY, Graph};

/// How many keys, such as `Creator`, may come before the graph.
const MAX_KEYS_BEFORE: usize = 50;

pub(super) fn recognise(text: &str) -> bool {
    find_graph(&mut Tokens::new(text))
}

fn find_graph(tokens: &mut Tokens) -> bool {
    for _ in 0..MAX_KEYS_BEFORE {
        match tokens.item() {
            Ok(Item::List("graph")) => return true,
            Ok(Item::List(_)) if tokens.skip_list().is_ok() => {}
            // Graphviz also has `graph [`, but inside braces.
            Ok(Item::Value(key, value)) if !key.ends_with('{') && !value.ends_with('{') => {}
            _ => break,
        }
    }
    false
}

pub(super) fn parse(text: &str, graph: &mut Graph) -> Result<(), Fault> {
    let tokens = &mut Tokens::new(text);
    find_graph(tokens);
    loop {
        match tokens.item()? {
            Item::List(kind @ ("node" | "edge")) => read_element(kind, tokens, graph)?,
            Item::List(_) => tokens.skip_list()?,
            Item::Value(..) => {}
            Item::ListEnd => break,
            Item::FileEnd => return Err(tokens.cut_off()),
        }
    }
    let end = tokens.line();
    loop {
        match tokens.item()? {
            Item::List("node" | "edge") | Item::ListEnd => {
                return Err((end, "this `]` closes the graph before its end".to_owned()));
            }
            Item::List(key) => {
                if key == "graph" {
                    graph.warn_once(FIRST_GRAPH_ONLY);
                }
                tokens.skip_list()?;
            }
            Item::Value(..) => {}
            Item::FileEnd => return Ok(()),
        }
    }
}

fn read_element(kind: &str, tokens: &mut Tokens, graph: &mut Graph) -> Result<(), Fault> {
    let line = tokens.line();
    let mut values = Vec::<(&str, Cow<str>)>::new();
    loop {
        match tokens.item()? {
            Item::Value(key, value) => values.push((key, value)),
            Item::List("node" | "edge") => return Err((line, format!("the {kind} has no closing `]`"))),
            Item::List(_) => tokens.skip_list()?,
            Item::ListEnd => break,
            Item::FileEnd => return Err(tokens.cut_off()),
        }
    }
    let mut take = |wanted: &str| match values.iter().position(|(key, value)| *key == wanted && !value.is_empty()) {
        Some(index) => Ok(values.remove(index).1),
        None => Err((line, format!("the {kind} has no `{wanted}`"))),
    };
    let (owner, attributes) = if kind == "node" {
        (graph.list(&take("id")?, line).map_err(|cause| (line, cause))?, &mut graph.of_nodes)
    } else {
        let ends = [take("source")?, take("target")?].map(|id| graph.mention(&id, line));
        (graph.link(ends, line), &mut graph.of_edges)
    };
    values.iter().for_each(|(key, value)| attributes.slot(key).set(owner, value));
    Ok(())
}
