//! The automaton for a grammar's `%token` and `%skip` patterns.

use std::fmt::Write;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchKind};
use rustc_hash::FxHashSet;

use super::{Kind, Symbol, SymbolId};
use crate::error::{Diagnostic, Error, Result};
use crate::limits::Limit;

/// The most bytes that the automaton, and the work of building it, may each take.
const SIZE_LIMIT: usize = 16 << 20;

/// What a stretch of raw text is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lexeme {
    Terminal(SymbolId),
    Skipped,
}

#[derive(Debug)]
pub(crate) struct Lexer {
    automaton: dense::DFA<Vec<u32>>,
    /// What each pattern stands for. Literals come first, and of equally long matches the first wins.
    lexemes: Vec<Lexeme>,
}

/// The states and offsets of one text from which no match can be reached. Remembering them keeps
/// the search for the longest match linear.
#[derive(Default)]
pub(crate) struct DeadEnds {
    known: FxHashSet<(StateID, usize)>,
    furthest: usize,
    trail: Vec<(StateID, usize)>,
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
            let literal = |text: &str| (regex_syntax::escape(text), lexeme);
            match &symbol.kind {
                Kind::Nonterminal | Kind::Group { .. } => {}
                Kind::Literal => literals.push(literal(&symbol.name)),
                Kind::Class(ranges) => patterns.push((class_pattern(ranges), lexeme)),
                Kind::Named { pattern: None, aliases } if aliases.is_empty() => {
                    literals.push(literal(&symbol.name))
                }
                Kind::Named { pattern, aliases } => {
                    literals.extend(aliases.iter().map(|alias| literal(alias)));
                    patterns.extend(pattern.clone().map(|pattern| (pattern, lexeme)));
                }
            }
        }
        let skips = skips.iter().map(|pattern| (pattern.clone(), Lexeme::Skipped));
        let (patterns, lexemes): (Vec<_>, Vec<_>) = literals.into_iter().chain(patterns).chain(skips).unzip();
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(SIZE_LIMIT))
            .determinize_size_limit(Some(SIZE_LIMIT));
        let automaton = dense::Builder::new()
            .configure(config)
            .thompson(thompson::Config::new().nfa_size_limit(Some(SIZE_LIMIT)))
            .build_many(&patterns)
            .map_err(build_error)?;
        Ok(Some(Self { automaton, lexemes }))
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

    /// The longest lexeme that starts at byte `from` and is not empty, and where it ends.
    pub(crate) fn longest(
        &self,
        text: &str,
        from: usize,
        dead_ends: &mut DeadEnds,
    ) -> Option<(Lexeme, usize)> {
        let automaton = &self.automaton;
        let input = Input::new(text).range(from..).anchored(Anchored::Yes);
        let mut state = automaton.start_state_forward(&input).ok()?;
        let mut longest = None;
        for at in from..=text.len() {
            state = match text.as_bytes().get(at) {
                Some(&byte) => automaton.next_state(state, byte),
                None => automaton.next_eoi_state(state),
            };
            // The automaton reports a match one byte after its end.
            if automaton.is_match_state(state) && at > from {
                longest = Some((state, at));
                dead_ends.trail.clear();
            } else if automaton.is_dead_state(state)
                || (at <= dead_ends.furthest && dead_ends.known.contains(&(state, at)))
            {
                break;
            } else {
                dead_ends.trail.push((state, at));
            }
        }
        if let Some(&(_, last)) = dead_ends.trail.last() {
            if from > dead_ends.furthest {
                dead_ends.known = FxHashSet::default();
            }
            dead_ends.furthest = dead_ends.furthest.max(last);
            dead_ends.known.extend(dead_ends.trail.drain(..));
        }
        let (state, end) = longest?;
        let first =
            (0..automaton.match_len(state)).map(|index| automaton.match_pattern(state, index)).min()?;
        Some((self.lexemes[first.as_usize()], end))
    }
}

fn class_pattern(ranges: &[(char, char)]) -> String {
    let mut pattern = String::from("[");
    for &(low, high) in ranges {
        let _ = write!(pattern, r"\x{{{:x}}}-\x{{{:x}}}", low as u32, high as u32);
    }
    pattern + "]"
}

fn build_error(error: dense::BuildError) -> Error {
    let cause =
        std::error::Error::source(&error).and_then(|cause| cause.downcast_ref::<thompson::BuildError>());
    if error.is_size_limit_exceeded() || cause.is_some_and(|cause| cause.size_limit().is_some()) {
        let advice = "shorten counted repetitions such as {100}, or move that part into the rules";
        Limit::Size(format!("the patterns need an automaton of more than 16M; {advice}")).into()
    } else {
        Diagnostic::new(format!("the patterns cannot be compiled: {error}")).into()
    }
}
