//! The forest as JSON, and the way to its other formats.

use std::io::Write;

use super::{Format, admit, dot, json, json_string, svg};
use crate::error::Result;
use crate::extract::{Graph, Node};
use crate::forest::Forest;

/// Writes the shared packed forest as dot, json, grammar or svg. Under a weighted grammar, all but
/// grammar say how likely each node is.
pub fn forest(out: &mut impl Write, forest: &Forest<'_>, format: Format) -> Result<()> {
    match format {
        Format::Dot => dot::forest(out, &forest.weigh(forest.graph()?)?),
        Format::Json => write_json(out, forest, &forest.weigh(forest.graph()?)?),
        Format::Grammar => Ok(write!(out, "{}", forest.to_grammar()?)?),
        Format::Svg => {
            const MEASURED: usize = 200_000;
            let graph = forest.link_all(true, MEASURED)?;
            let unit = if graph.edge_count() > MEASURED { "edges or more" } else { "edges" };
            admit("the forest", graph.edge_count(), 1_500, unit, "--format html or dot, or for one tree")?;
            svg::forest(out, &forest.weigh(graph)?)
        }
        _ => format.unsupported("a forest"),
    }
}

fn write_json(out: &mut impl Write, forest: &Forest<'_>, graph: &Graph<'_>) -> Result<()> {
    write!(out, "{{\"tokens\":{},\"root\":0,\"nodes\":[", json::strings(forest.tokens()))?;
    for node in graph.nodes() {
        let key = match node.symbol() {
            Some(_) if node.is_token() => "token",
            Some(_) => "symbol",
            None => "part",
        };
        let (index, span) = (node.index(), json::span(&node.span()));
        write!(
            out,
            "{}{{\"id\":{index},\"{key}\":{},\"span\":{span}",
            json::comma(index),
            json_string(node.label())
        )?;
        if let Some(expected) = node.expected() {
            write!(out, ",\"expected\":{}", json::number(expected))?;
        }
        let alternatives = node.alternatives().map(|alternative| {
            let rule = alternative.rule().map(|rule| forest.grammar().rule_text(rule));
            let children = json::array(alternative.children().map(Node::index));
            format!(
                "{{\"rule\":{},\"children\":{children}}}",
                json::or_null(rule.as_deref().map(json_string))
            )
        });
        if !node.is_token() {
            write!(out, ",\"alternatives\":{}", json::array(alternatives))?;
        }
        write!(out, "}}")?;
    }
    Ok(writeln!(out, "]}}")?)
}
