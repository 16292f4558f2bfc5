//! FIRST and FOLLOW, left recursion, and the LL(1) and LALR(1) conflicts.

use std::io::Write;

use super::verdict::{conflicts_json, write_conflicts};
use super::{json, json_string};
use crate::error::Result;
use crate::grammar::{Grammar, SymbolId};
use crate::language::{Determinism, Lookaheads};
use crate::text::{list, plural, width};

/// Text shows so many kinds of conflict for each sort of parser.
const SHOWN: usize = 3;

/// A set as books write it. `mark` is their `ε` or `$`, so a terminal of that name is quoted.
fn set(grammar: &Grammar, terminals: &[SymbolId], mark: Option<&str>) -> String {
    let shown = |&it: &SymbolId| {
        if matches!(grammar.name(it), "$" | "," | "{" | "}") {
            format!("'{}'", grammar.name(it)).into()
        } else {
            grammar.shown(it)
        }
    };
    let names: Vec<_> = terminals.iter().map(shown).chain(mark.map(Into::into)).collect();
    if names.is_empty() { "∅".into() } else { format!("{{{}}}", names.join(", ")) }
}

pub(super) fn write_text(out: &mut impl Write, grammar: &Grammar, determinism: &Determinism) -> Result<()> {
    let names = grammar.names(determinism.left_recursive.iter().copied());
    writeln!(
        out,
        "{:<19}{}",
        "left recursion:",
        if names.is_empty() { "none".into() } else { list(&names, 40) }
    )?;
    for (key, conflicts) in [("LL(1):", &determinism.ll1), ("LALR(1):", &determinism.lalr1)] {
        let verdict = if conflicts.count == 0 {
            "yes".into()
        } else {
            format!("no, {}", plural(conflicts.count, "conflict"))
        };
        writeln!(out, "{key:<19}{verdict}")?;
        write_conflicts(out, conflicts, SHOWN)?;
    }
    let row = |it: &Lookaheads| {
        [
            grammar.shown(it.symbol).into(),
            set(grammar, &it.first, it.is_nullable.then_some("ε")),
            set(grammar, &it.follow, it.can_end.then_some("$")),
        ]
    };
    let rows: Vec<[String; 3]> = [["", "FIRST", "FOLLOW"].map(Into::into)]
        .into_iter()
        .chain(determinism.lookaheads.iter().map(row))
        .collect();
    let widths = [0, 1]
        .map(|column| rows.iter().map(|row| width(&row[column])).filter(|&it| it <= 40).max().unwrap_or(0));
    writeln!(out)?;
    for row in &rows {
        let [name, first] = [0, 1].map(|column| {
            row[column].clone() + &" ".repeat(widths[column].saturating_sub(width(&row[column])))
        });
        writeln!(out, "{name}  {first}  {}", row[2])?;
    }
    Ok(())
}

pub(super) fn fields(grammar: &Grammar, determinism: &Determinism) -> Vec<(&'static str, String)> {
    let names = |symbols: &[SymbolId]| json::strings(grammar.names(symbols.iter().copied()));
    let by_symbol = |value: &dyn Fn(&Lookaheads) -> String| {
        let pairs = determinism
            .lookaheads
            .iter()
            .map(|it| format!("{}:{}", json_string(grammar.name(it.symbol)), value(it)));
        format!("{{{}}}", pairs.collect::<Vec<_>>().join(","))
    };
    let follow = |it: &Lookaheads| {
        let terminals = it.follow.iter().map(|&terminal| Some(json_string(grammar.name(terminal))));
        json::array(terminals.chain(it.can_end.then_some(None)).map(json::or_null))
    };
    vec![
        ("left_recursive", names(&determinism.left_recursive)),
        ("ll1", (determinism.ll1.count == 0).to_string()),
        ("ll1_conflicts", conflicts_json(&determinism.ll1)),
        ("lalr1", (determinism.lalr1.count == 0).to_string()),
        ("lalr1_conflicts", conflicts_json(&determinism.lalr1)),
        ("first", by_symbol(&|it| names(&it.first))),
        ("follow", by_symbol(&follow)),
    ]
}
