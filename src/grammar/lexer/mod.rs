//! The lexer that a grammar's `%token` and `%skip` patterns make.

mod dfa;
mod nfa;

use std::sync::{Arc, Weak};

use dfa::Automaton;
use nfa::{Nfa, State, StateId};

use super::{Kind, Symbol, SymbolId};
use crate::error::{Diagnostic, Result};
use crate::limits::{Limit, Meter};

/// What a stretch of raw text is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lexeme {
    Terminal(SymbolId),
    Skipped,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    nfa: Arc<Nfa>,
    /// Where each pattern starts. Literals come first, and of equally long matches the first wins.
    entries: Vec<StateId>,
    /// What each pattern stands for.
    lexemes: Vec<Lexeme>,
}

/// What a lexer has worked out on earlier texts. It serves any lexer, and starts anew for another.
#[derive(Debug, Default)]
pub(crate) struct LexerCache {
    owner: Weak<Nfa>,
    automaton: Automaton,
}

impl LexerCache {
    pub(crate) fn bytes(&self) -> usize {
        self.automaton.bytes()
    }
}

enum Pattern<'s> {
    Literal(&'s str),
    Class(&'s [(char, char)]),
    Regular(&'s str),
}

impl Lexer {
    /// The lexer of a grammar, if it has a pattern.
    pub(super) fn new(symbols: &[Symbol], skips: &[String]) -> Result<Option<Self>> {
        let has_pattern = |symbol: &Symbol| matches!(symbol.kind, Kind::Named { pattern: Some(_), .. });
        if skips.is_empty() && !symbols.iter().any(has_pattern) {
            return Ok(None);
        }
        let (mut literals, mut patterns) = (Vec::new(), Vec::new());
        for (index, symbol) in symbols.iter().enumerate() {
            let lexeme = Lexeme::Terminal(SymbolId::new(index));
            match &symbol.kind {
                Kind::Nonterminal | Kind::Group { .. } | Kind::End => {}
                Kind::Literal => literals.push((Pattern::Literal(&symbol.name), lexeme)),
                Kind::Class(ranges) => patterns.push((Pattern::Class(ranges), lexeme)),
                Kind::Named { pattern: None, aliases } if aliases.is_empty() => {
                    literals.push((Pattern::Literal(&symbol.name), lexeme))
                }
                Kind::Named { pattern, aliases } => {
                    literals.extend(aliases.iter().map(|alias| (Pattern::Literal(alias), lexeme)));
                    patterns.extend(pattern.as_deref().map(|pattern| (Pattern::Regular(pattern), lexeme)));
                }
            }
        }
        let skips = skips.iter().map(|pattern| (Pattern::Regular(pattern), Lexeme::Skipped));
        let (mut nfa, mut entries, mut lexemes) = (Nfa::default(), Vec::new(), Vec::new());
        for (pattern, lexeme) in literals.into_iter().chain(patterns).chain(skips) {
            if entries.len() == dfa::MOST_PATTERNS {
                let message = "a lexer may have 260,000 terminals; match words by a pattern, or use --split";
                return Err(Limit::Size(message.into()).into());
            }
            let end = nfa.add(State::Accept(entries.len() as u32))?;
            entries.push(match pattern {
                Pattern::Literal(text) => nfa.literal(text, end)?,
                Pattern::Class(ranges) => nfa.set(ranges.into(), end)?,
                Pattern::Regular(text) => {
                    let unusable = |error| Diagnostic::new(format!("a pattern cannot be used: {error}"));
                    nfa.pattern(&regex_syntax::parse(text).map_err(unusable)?, end)?
                }
            });
            lexemes.push(lexeme);
        }
        Ok(Some(Self { nfa: Arc::new(nfa), entries, lexemes }))
    }

    /// Why `pattern` cannot be used, and at which byte of it.
    pub(crate) fn fault(pattern: &str) -> Option<(usize, String)> {
        match regex_syntax::parse(pattern) {
            Ok(parsed) if parsed.properties().look_set().contains_word_unicode() => {
                Some((0, r"\b is not supported, and not needed: the longest match wins".into()))
            }
            Ok(parsed) if parsed.properties().maximum_len() == Some(0) => {
                Some((0, "the pattern matches no character; a token takes at least one".into()))
            }
            Ok(_) => None,
            Err(regex_syntax::Error::Parse(error)) => {
                Some((error.span().start.offset, error.kind().to_string()))
            }
            Err(regex_syntax::Error::Translate(error)) => {
                Some((error.span().start.offset, error.kind().to_string()))
            }
            Err(error) => Some((0, error.to_string())),
        }
    }

    /// Makes `cache` ready for another text.
    pub(crate) fn start_text(&self, cache: &mut LexerCache) {
        if cache.owner.as_ptr() != Arc::as_ptr(&self.nfa) {
            *cache = LexerCache { owner: Arc::downgrade(&self.nfa), automaton: Automaton::default() };
        }
        cache.automaton.start_text();
    }

    /// The longest lexeme that starts at byte `from` and is not empty, and where it ends.
    #[inline]
    pub(crate) fn longest(
        &self,
        text: &str,
        from: usize,
        cache: &mut LexerCache,
        meter: &mut Meter,
    ) -> Result<Option<(Lexeme, usize)>, Limit> {
        let found = cache.automaton.longest(&self.nfa, &self.entries, text, from, meter)?;
        Ok(found.map(|(pattern, end)| (self.lexemes[pattern as usize], end)))
    }
}
