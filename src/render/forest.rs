//! The forest as JSON, and the way to its other formats.

use std::io::Write;

use super::probability::percentage;
use super::{Format, admit, dot, json, json_string, span_text, svg};
use crate::error::Result;
use crate::extract::{Alternative, Graph, Node};
use crate::forest::Forest;

/// The colours that tell a node's alternatives apart. Each reads on white and on black.
pub(super) const COLOURS: [&str; 6] = ["#d9480f", "#1c7ed6", "#2f9e44", "#ae3ec9", "#b08900", "#0c8599"];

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

/// What follows a node's name in a picture: its span, and how likely it is.
pub(super) fn note(node: Node<'_>) -> String {
    let span = span_text(&node.span());
    node.expected().map_or(span.clone(), |expected| format!("{span} {}", percentage(expected)))
}

/// How wide an alternative's lines are, where a sure one's are 3. Without weights it is `None`.
pub(super) fn line_width(alternative: Alternative<'_>) -> Option<f64> {
    alternative.expected().map(|expected| 0.4 + 2.6 * expected.min(1.0))
}

/// The tokens of a graph from left to right.
pub(super) fn tokens<'g>(graph: &'g Graph<'g>) -> Vec<Node<'g>> {
    let mut tokens: Vec<Node<'_>> = graph.nodes().filter(|node| node.is_token()).collect();
    tokens.sort_by_key(|node| (node.span().start, node.span().end));
    tokens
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
