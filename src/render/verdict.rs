//! Whether a grammar is ambiguous: an input, a proof, or what was searched.

use std::io::Write;

use super::{Format, ambiguities, json, json_string, trees};
use crate::error::Result;
use crate::forest::Count;
use crate::grammar::{Grammar, Split, SymbolId};
use crate::language::{Example, Proof, Searched, Verdict};
use crate::lr::Conflicts;
use crate::text::{list, plural, word};

/// Text shows so many kinds of conflict. JSON has all that were kept.
const SHOWN: usize = 8;

/// Writes the answer of [`Parser::ambiguity`](crate::Parser::ambiguity) as text or json. `max_length` is the one that it was given.
pub fn verdict(
    out: &mut impl Write,
    grammar: &Grammar,
    verdict: &Verdict<'_>,
    max_length: Option<usize>,
    format: Format,
) -> Result<()> {
    let analysis = grammar.analyze();
    let idle = [("unreachable", &analysis.unreachable), ("unproductive", &analysis.unproductive)];
    let names = |symbols: &[SymbolId]| grammar.names(symbols.iter().copied());
    match format {
        Format::Text => {
            match verdict {
                Verdict::Ambiguous(example) => write_example(out, example)?,
                Verdict::Unambiguous { proof, needs_spaces } => write_proof(out, *proof, *needs_spaces)?,
                Verdict::Unknown(searched) => write_searched(out, grammar, searched)?,
            }
            let start = grammar.shown(grammar.start());
            let causes =
                [format!("the start {start} never leads to them; see --start"), "they derive nothing".into()];
            for ((_, symbols), cause) in idle.iter().zip(causes).filter(|it| !it.0.1.is_empty()) {
                writeln!(
                    out,
                    "\nThe rules of these were not looked at, since {cause}:\n  {}",
                    list(&names(symbols), 12)
                )?;
            }
        }
        Format::Json => {
            write_keys(out, verdict, max_length)?;
            idle.iter()
                .try_for_each(|(key, symbols)| write!(out, ",\"{key}\":{}", json::strings(names(symbols))))?;
            writeln!(
                out,
                ",\"empty\":{}}}",
                matches!(verdict, Verdict::Unambiguous { proof: Proof::Empty, .. })
            )?;
        }
        _ => return format.unsupported("a verdict on a grammar"),
    }
    Ok(())
}

/// A length in what a grammar's inputs are cut into.
pub fn length(grammar: &Grammar, length: usize) -> String {
    let is_cut_up = grammar.terminals().any(|it| grammar.name(it).chars().nth(1).is_some())
        || grammar.split() == Split::Exact;
    plural(
        length,
        if is_cut_up && matches!(grammar.split(), Split::Chars | Split::Exact) {
            "character"
        } else {
            "token"
        },
    )
}

fn write_example(
    out: &mut impl Write,
    Example { input, forest, is_shortest, least_length }: &Example<'_>,
) -> Result<()> {
    let count = match forest.count()? {
        Count::INFINITE => "infinitely many".into(),
        count => count.to_string(),
    };
    let shorter = match least_length.checked_sub(1).filter(|&it| it > 0) {
        _ if *is_shortest => ", and no shorter input has two".into(),
        Some(most) => {
            format!("\nA shorter input may have two, but none of up to {}.", length(forest.grammar(), most))
        }
        None => "\nA shorter input may have two.".into(),
    };
    let shown =
        if input.text().is_empty() && input.to_string().is_empty() { "''".into() } else { input.to_string() };
    writeln!(out, "ambiguous: {shown} has {count} trees{shorter}\n")?;
    ambiguities(out, &forest.ambiguities()?[..1], Format::Text)?;
    writeln!(out)?;
    trees(out, forest.trees().take(2), Format::Text).map(drop)
}

fn write_proof(out: &mut impl Write, proof: Proof, needs_spaces: bool) -> Result<()> {
    let reason = match proof {
        Proof::Empty => "the language is empty, so no input has a tree at all",
        Proof::Lalr => "no conflict is left in the LALR(1) automaton",
        Proof::MirroredLalr => {
            "the grammar is LALR(1) from the right: with every body reversed, its automaton has no conflict"
        }
        Proof::Exhaustion => "by exhaustion; the language is finite, and each sentence has one tree",
    };
    writeln!(out, "unambiguous: {reason}")?;
    if needs_spaces {
        writeln!(
            out,
            "That holds for inputs with spaces between their tokens. A word that is cut in several ways may have two trees."
        )?;
    }
    Ok(())
}

fn write_searched(out: &mut impl Write, grammar: &Grammar, searched: &Searched) -> Result<()> {
    writeln!(
        out,
        "not known: neither an ambiguous input nor a proof was found{}",
        if searched.too_long.is_some() { " within the length" } else { "" }
    )?;
    match searched.least_length.checked_sub(1) {
        Some(most) => writeln!(out, "  No input of up to {} has two trees.", length(grammar, most))?,
        None => writeln!(out, "  No length was searched in full.")?,
    }
    match searched.too_long {
        Some(found) => {
            writeln!(out, "  One of {} has; --max-length {found} shows it.", length(grammar, found))?
        }
        None if searched.tries > 0 => {
            writeln!(
                out,
                "  {} at random sentences through the conflicts found none.",
                plural(searched.tries, "attempt")
            )?;
        }
        None => {}
    }
    if let Some(terminals) = &searched.unwritten {
        let terminals: Vec<_> = terminals.iter().map(|it| word(it)).collect();
        writeln!(
            out,
            "  These tokens have two trees, but no text was found that is read as them: {}",
            terminals.join(" ")
        )?;
    }
    if searched.too_long.is_none() {
        writeln!(
            out,
            "  That proves nothing about other inputs; --search-time and --max-length look further."
        )?;
    }
    match &searched.conflicts {
        Some(conflicts) => {
            writeln!(
                out,
                "\nAn ambiguity would have to pass through the {} of the LALR(1) automaton:",
                plural(conflicts.count, "conflict")
            )?;
            write_conflicts(out, conflicts, SHOWN)
        }
        None => Ok(writeln!(
            out,
            "\nThe LALR(1) automaton needs more time or memory, so its conflicts are not known."
        )?),
    }
}

pub(super) fn write_conflicts(out: &mut impl Write, conflicts: &Conflicts, most: usize) -> Result<()> {
    conflicts.kinds.iter().take(most).try_for_each(|kind| writeln!(out, "  {kind}"))?;
    if conflicts.kinds.len() > most {
        writeln!(out, "  and more; --format json lists up to 100 kinds")?;
    }
    Ok(())
}

pub(super) fn conflicts_json(conflicts: &Conflicts) -> String {
    let kinds = conflicts.kinds.iter().map(|kind| {
        let tokens =
            json::array(kind.tokens.iter().map(|token| json::or_null(token.as_deref().map(json_string))));
        format!("{{\"tokens\":{tokens},\"choices\":{}}}", json::strings(&kind.choices))
    });
    format!("{{\"count\":{},\"kinds\":{}}}", conflicts.count, json::array(kinds))
}

fn write_keys(out: &mut impl Write, verdict: &Verdict<'_>, max_length: Option<usize>) -> Result<()> {
    match verdict {
        Verdict::Ambiguous(example) => {
            let Example { input, forest, is_shortest, .. } = &**example;
            let (mut both, mut places) = (Vec::new(), Vec::new());
            trees(&mut both, forest.trees().take(2), Format::Json)?;
            places.extend(forest.ambiguities()?.iter().map(super::ambiguity::to_json));
            let both = json::array(String::from_utf8_lossy(&both).lines());
            write!(
                out,
                "{{\"ambiguous\":true,\"input\":{},\"text\":{},",
                json::strings(forest.tokens()),
                json_string(input.text())
            )?;
            write!(
                out,
                "\"shortest\":{is_shortest},\"proof\":null,\"trees\":{both},\"places\":{}",
                json::array(places)
            )?;
        }
        Verdict::Unambiguous { proof, needs_spaces } => {
            // The proof holds for any length, and programs expect a number here.
            let most = max_length.unwrap_or(20);
            write!(
                out,
                "{{\"ambiguous\":false,\"max_length\":{most},\"shortest\":null,\"proof\":\"{proof}\",\"needs_spaces\":{needs_spaces}"
            )?;
        }
        Verdict::Unknown(searched) => {
            let (most, conflicts) =
                (searched.least_length.checked_sub(1), searched.conflicts.as_ref().map(conflicts_json));
            write!(
                out,
                "{{\"ambiguous\":false,\"max_length\":{},\"shortest\":null,\"proof\":null,",
                json::or_null(most)
            )?;
            write!(out, "\"tries\":{},\"conflicts\":{}", searched.tries, json::or_null(conflicts))?;
        }
    }
    Ok(())
}
