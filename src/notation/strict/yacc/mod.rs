//! Yacc and Bison files: the rules without their actions, and without precedence.

mod scan;

use std::ops::Range;

use rustc_hash::FxHashMap;
use scan::{Sort, Token, unescape};

use crate::grammar::SymbolId;
use crate::notation::draft::Draft;
use crate::notation::source::Fault;
use crate::text::quoted;

const PRECEDENCE: [&str; 6] = ["%left", "%right", "%nonassoc", "%precedence", "%binary", "%dprec"];
/// The directives that stand inside a rule.
const IN_RULE: [&str; 6] = ["%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr"];

struct Reader<'t, 'd> {
    draft: &'d mut Draft,
    text: &'t str,
    aliases: FxHashMap<String, SymbolId>,
}

pub(crate) fn read(draft: &mut Draft, text: &str) -> Result<(), Fault> {
    let tokens = scan::tokens(text)?;
    let word = |token: &Token| &text[token.1.clone()];
    let divider = tokens.iter().position(|token| token.0 == Sort::Divider);
    // Statements start at a directive, and past the divider also at `name:`.
    let starts_rule = |at: usize| {
        divider.is_none_or(|divider| at > divider)
            && tokens[at].0 == Sort::Name
            && tokens.get(at + 1).is_some_and(|it| it.0 == Sort::Colon)
    };
    let starts_declaration = |at: usize| {
        tokens[at].0 == Sort::Directive
            && (divider.is_some_and(|divider| at < divider) || !IN_RULE.contains(&word(&tokens[at])))
    };
    let starts: Vec<usize> = (0..tokens.len())
        .filter(|&at| starts_rule(at) || starts_declaration(at) || Some(at) == divider)
        .collect();
    let statements = starts
        .iter()
        .zip(starts.iter().copied().skip(1).chain([tokens.len()]))
        .map(|(&from, to)| &tokens[from..to]);

    if let Some(first) = tokens.first().filter(|_| starts.first() != Some(&0)) {
        let line = first.1.start
            ..text[first.1.start..].find('\n').map_or(text.len(), |length| first.1.start + length);
        draft.warn(line, "this is neither a declaration nor a rule, and is skipped");
    }
    if let Some(first) = tokens.iter().find(|token| PRECEDENCE.contains(&word(token))) {
        draft.warn(
            first.1.clone(),
            "precedence declarations are not applied, so every ambiguity that they settle will show",
        );
    }
    let rules = statements.clone().filter(|it| it[0].0 == Sort::Name);
    let heads: Vec<SymbolId> =
        rules.clone().map(|rule| draft.head(word(&rule[0]), rule[0].1.clone())).collect();
    let mut reader = Reader { draft, text, aliases: FxHashMap::default() };
    for statement in statements {
        match statement {
            [(Sort::Directive, _), ..] => reader.declaration(statement)?,
            [(Sort::Divider, _), (_, stray), ..] => {
                return Err(Fault::new(
                    stray.clone(),
                    "a rule starts with a name and a colon; write name: body ;",
                ));
            }
            _ => {}
        }
    }
    rules.zip(heads).try_for_each(|(rule, head)| reader.rule(head, rule))
}

impl Reader<'_, '_> {
    fn declaration(&mut self, statement: &[Token]) -> Result<(), Fault> {
        let directive = &self.text[statement[0].1.clone()];
        let declares_aliases = matches!(directive, "%token" | "%term");
        let mut last = None;
        for (sort, at) in &statement[1..] {
            let word = &self.text[at.clone()];
            match (sort, last) {
                (Sort::Name, _) if directive == "%start" && self.draft.start.is_none() => {
                    self.draft.start = Some((word.into(), at.clone()))
                }
                (Sort::Name, _) if directive == "%start" => {
                    self.draft.warn(at.clone(), "only the first start is used; choose another with --start")
                }
                (Sort::Name, _) if declares_aliases || PRECEDENCE.contains(&directive) => {
                    self.draft.token(word, at.clone(), None, None)?;
                    last = Some((Sort::Name, word));
                }
                (Sort::Character, _) => last = Some((Sort::Character, word)),
                (Sort::String, Some((sort, name))) if declares_aliases && word.len() > 2 => {
                    let symbol = match sort {
                        Sort::Name => self.draft.token(name, at.clone(), None, Some(&unescape(word)))?,
                        _ => self.literal(name, at.clone())?,
                    };
                    self.aliases.insert(unescape(word), symbol);
                    last = None;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn literal(&mut self, literal: &str, at: Range<usize>) -> Result<SymbolId, Fault> {
        match unescape(literal) {
            text if text.is_empty() => {
                Err(Fault::new(at, "this literal is empty; for the empty word write %empty"))
            }
            text => Ok(self
                .aliases
                .get(&text)
                .copied()
                .filter(|_| literal.starts_with('"'))
                .unwrap_or_else(|| self.draft.builder.terminal(&text))),
        }
    }

    fn rule(&mut self, head: SymbolId, rule: &[Token]) -> Result<(), Fault> {
        for alternative in rule[2..].split(|token| token.0 == Sort::Bar) {
            let (mut body, mut tokens, mut ended) = (Vec::new(), alternative.iter(), false);
            while let Some((sort, at)) = tokens.next() {
                let word = &self.text[at.clone()];
                match sort {
                    Sort::Semicolon => ended = true,
                    _ if ended => {
                        return Err(Fault::new(
                            at.clone(),
                            "a rule starts with a name and a colon; write name: body ;",
                        ));
                    }
                    Sort::Name if word == "error" && self.draft.named(word).is_none() => {
                        body.push(self.draft.token(word, at.clone(), None, None)?)
                    }
                    Sort::Name => body.push(self.draft.bare(word, at.clone(), true)),
                    Sort::Character | Sort::String => body.push(self.literal(word, at.clone())?),
                    Sort::Directive if matches!(word, "%empty" | "%merge") => {}
                    Sort::Directive => drop(tokens.next()),
                    // The oldest files write `= { action }`.
                    Sort::Other if word == "=" => {}
                    _ => {
                        return Err(Fault::new(
                            at.clone(),
                            format!(
                                "{} means nothing in a Yacc rule; if it is a terminal, quote it",
                                quoted(word)
                            ),
                        ));
                    }
                }
            }
            let at = alternative.first().unwrap_or(&rule[0]).1.clone();
            self.draft.rule(head, &body, None, at);
        }
        Ok(())
    }
}
