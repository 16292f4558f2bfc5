//! What the textbook's and the spaced notation share: alternatives, weights, quotes and ellipses.

use std::ops::Range;

use crate::grammar::SymbolId;
use crate::notation::draft::{Draft, is_epsilon};
use crate::notation::informal::quotes::{exact_name, unquote};
use crate::notation::informal::scan::{Lexeme, Sort, extent};
use crate::notation::informal::sheet::Sheet;
use crate::notation::informal::style::Style;
use crate::notation::source::Fault;
use crate::text::quoted;

/// Cuts a word that is no head, at some bytes of the text, into the symbols of a body.
pub(crate) type Cut = fn(&mut Draft, &str, Range<usize>, Style, &mut Vec<SymbolId>);

/// The `[…]` that an alternative ends with.
#[inline]
pub(crate) fn last_bracket(text: &str, lexemes: &[Lexeme]) -> Option<Range<usize>> {
    let last =
        lexemes.last().filter(|it| it.sort == Sort::Word && text.as_bytes()[it.end as usize - 1] == b']')?;
    let mut words = lexemes.iter().rev().take(3).take_while(|it| it.sort == Sort::Word);
    words.find_map(|it| Some(it.start as usize + it.text(text).rfind('[')?..last.end as usize))
}

/// The weight in `[0.4]`.
pub(crate) fn weight(text: &str, at: Range<usize>) -> Result<f64, Fault> {
    let content = text[at.start + 1..at.end - 1].trim();
    match content.parse::<f64>() {
        Ok(weight) if weight < 0.0 => {
            Err(Fault::new(at, format!("the weight {content} is negative; a weight is 0 or more")))
        }
        Ok(weight) if weight.is_finite() => Ok(weight.abs()),
        _ => Err(Fault::new(
            at,
            format!(
                "{} is not a weight; write a number such as [0.25], or for a class use ::=",
                quoted(content)
            ),
        )),
    }
}

pub(crate) fn missing_weight(at: Range<usize>) -> Fault {
    Fault::new(at, "this alternative has no weight, though others have; end it with one such as [0.25]")
}

pub(crate) fn unclosed_quote(at: Range<usize>) -> Fault {
    Fault::new(
        at,
        "this quote is not closed on its line; close it, or write a quote that is a terminal as \"'\" or '\"'",
    )
}

pub(crate) fn read(draft: &mut Draft, sheet: &Sheet<'_>, style: Style, cut: Cut) -> Result<(), Fault> {
    let (text, mut body, mut kept) = (sheet.text, Vec::new(), Vec::new());
    for line in &sheet.lines {
        let mut alternatives = sheet.body(line).split(|it| it.sort == Sort::Bar).peekable();
        let mut previous: &[Lexeme] = &[];
        while let Some(lexemes) = alternatives.next() {
            let at = if lexemes.is_empty() { line.arrow.range() } else { extent(lexemes) };
            if let Some(run) = ellipsis(text, previous, lexemes, alternatives.peek().copied()) {
                for character in run {
                    let symbol = draft.bare(character.encode_utf8(&mut [0; 4]), at.clone(), false);
                    draft.rule(line.head, &[symbol], None, at.clone());
                }
                continue;
            }
            previous = lexemes;
            if ["eps", "empty", "lambda", "Epsilon", "EPSILON", "∈", "є", "∅"].contains(&&text[at.clone()])
                && draft.named(&text[at.clone()]).is_none()
            {
                draft.warn(
                    at.clone(),
                    "this is not read as the empty word; for that write ε, or quote this if it is a terminal",
                );
            }
            kept.clear();
            kept.extend_from_slice(lexemes);
            let mut rule_weight = None;
            if style.weighted {
                let bracket = last_bracket(text, lexemes).ok_or_else(|| missing_weight(at.clone()))?;
                kept.retain(|it| (it.start as usize) < bracket.start);
                kept.last_mut().into_iter().for_each(|it| it.end = it.end.min(bracket.start as u32));
                rule_weight = Some(weight(text, bracket)?);
            }
            body.clear();
            symbols(draft, text, &kept, style, cut, &mut body)?;
            draft.rule(line.head, &body, rule_weight, at);
        }
    }
    Ok(())
}

/// The characters that the dots stand for in `0 | 1 | … | 9`.
fn ellipsis(
    text: &str,
    before: &[Lexeme],
    dots: &[Lexeme],
    after: Option<&[Lexeme]>,
) -> Option<impl Iterator<Item = char> + use<>> {
    let character = |lexemes: &[Lexeme]| match lexemes {
        [only] if only.sort == Sort::Quoted => unquote(only.text(text)).parse::<char>().ok(),
        [only] => only.text(text).parse().ok(),
        _ => None,
    };
    matches!(dots, [only] if matches!(only.text(text), "..." | "…" | "⋯" | "..")).then_some(())?;
    let (low, high) = (character(before)?, character(after?)?);
    ['0'..='9', 'a'..='z', 'A'..='Z']
        .iter()
        .any(|kind| low < high && kind.contains(&low) && kind.contains(&high))
        .then(|| (low..high).skip(1))
}

fn symbols(
    draft: &mut Draft,
    text: &str,
    lexemes: &[Lexeme],
    style: Style,
    cut: Cut,
    body: &mut Vec<SymbolId>,
) -> Result<(), Fault> {
    let is_alone = lexemes.len() == 1;
    for row in lexemes.chunk_by(|a, b| a.end == b.start) {
        // A head can be several lexemes with nothing between them, as NLTK's `S^<VP>` is.
        if let Some(head) = (row[0].sort != Sort::Quoted).then(|| draft.named(&text[extent(row)])).flatten() {
            body.push(head);
            continue;
        }
        for lexeme in row {
            let (word, at) = (lexeme.text(text), lexeme.range());
            match (lexeme.sort, draft.named(word).filter(|_| row.len() > 1)) {
                (Sort::Quoted, _) => body.extend(
                    Some(unquote(word)).filter(|it| !it.is_empty()).map(|it| draft.builder.terminal(&it)),
                ),
                (Sort::Stray, _) if style.quotes || text[at.end..].starts_with(char::is_alphanumeric) => {
                    return Err(unclosed_quote(at));
                }
                (_, Some(head)) => body.push(head),
                // Among other symbols, λ is the λ of the λ-calculus.
                _ if is_epsilon(word) && (is_alone || !matches!(word, "λ" | "Λ")) => {}
                (Sort::Angle, _) if !is_bracketed_head(draft, word) => {
                    body.push(draft.nonterminal(&exact_name(word).unwrap_or(word.into()), at))
                }
                _ => cut(draft, text, at, style, body),
            }
        }
    }
    Ok(())
}

/// In `S → <S> | ε` the angle brackets are terminals.
fn is_bracketed_head(draft: &Draft, angled: &str) -> bool {
    let mut inner = angled.chars();
    let _ = (inner.next(), inner.next_back());
    crate::notation::draft::is_letter_like(inner.as_str()) && draft.named(inner.as_str()).is_some()
}
