//! A grammar while it is being read: what every notation does with names, rules and weights.

pub(crate) mod assemble;
pub(crate) mod class;

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Result};
use crate::grammar::{Grammar, GrammarBuilder, Kind, SymbolId};
use crate::notation::source::{Fault, Source, range_in};
use crate::text::{list, quoted};

pub(crate) const PRIMES: [char; 3] = ['\'', '′', '’'];

/// The words for the empty word.
pub(crate) fn is_epsilon(word: &str) -> bool {
    matches!(word, "ε" | "ϵ" | "λ" | "□" | "epsilon" | "Λ" | "ɛ" | "%empty" | "<empty>" | "<epsilon>")
}

/// One letter, perhaps with an index or primes: `S`, `σ`, `S0`, `S_1`, `S₁`, `E'`.
pub(crate) fn is_letter_like(name: &str) -> bool {
    let (stem, index) = name.split_once('_').unwrap_or((name, ""));
    let mut characters = stem.chars();
    characters.next().is_some()
        && characters.all(|it| it.is_numeric() || PRIMES.contains(&it))
        && index.chars().count() <= 3
}

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Lower,
    Upper,
    Capitalized,
}

fn case(name: &str) -> Option<Case> {
    match name.chars().find(|it| it.is_lowercase() || it.is_uppercase())? {
        first if first.is_lowercase() => Some(Case::Lower),
        _ if name.contains(char::is_lowercase) => Some(Case::Capitalized),
        _ => Some(Case::Upper),
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) builder: GrammarBuilder,
    warnings: Vec<Fault>,
    /// Each head, and where its first rule stands.
    heads: Vec<(SymbolId, Range<usize>)>,
    /// Heads and declared tokens, by the spellings that stand for them in a body.
    names: FxHashMap<Box<str>, SymbolId>,
    /// The lengths of those spellings in bytes.
    lengths: BTreeSet<usize>,
    head_cases: [bool; 3],
    has_other_than_capitals: bool,
    pub(crate) has_tokens: bool,
    pub(crate) start: Option<(String, Range<usize>)>,
    weights: FxHashMap<SymbolId, f64>,
}

impl Draft {
    pub(crate) fn warn(&mut self, at: Range<usize>, message: impl Into<String>) {
        self.warnings.push(Fault::new(at, message));
    }

    fn spell(&mut self, spelling: &str, symbol: SymbolId) {
        self.lengths.insert(spelling.len());
        self.names.entry(spelling.into()).or_insert(symbol);
    }

    /// Declares a head. Readers declare all heads before they read any body.
    pub(crate) fn head(&mut self, name: &str, at: Range<usize>) -> SymbolId {
        self.named(name).unwrap_or_else(|| {
            let symbol = self.exact_head(name, at);
            self.spell(name, symbol);
            for prime in PRIMES.iter().filter(|_| name.contains(PRIMES)) {
                self.spell(&name.replace(PRIMES, prime.encode_utf8(&mut [0; 4])), symbol);
            }
            symbol
        })
    }

    /// Declares a head that no bare word stands for.
    pub(crate) fn exact_head(&mut self, name: &str, at: Range<usize>) -> SymbolId {
        self.builder.find(name, &Kind::Nonterminal).unwrap_or_else(|| {
            case(name).into_iter().for_each(|case| self.head_cases[case as usize] = true);
            self.has_other_than_capitals |= !(is_letter_like(name) && name.starts_with(char::is_uppercase));
            self.heads.push((self.builder.nonterminal(name), at));
            self.heads[self.heads.len() - 1].0
        })
    }

    /// Declares a terminal with a name, or adds to its pattern and aliases.
    pub(crate) fn token(
        &mut self,
        name: &str,
        at: Range<usize>,
        pattern: Option<&str>,
        alias: Option<&str>,
    ) -> Result<SymbolId, Fault> {
        if self.named(name).is_some_and(|symbol| *self.builder.kind_mut(symbol) == Kind::Nonterminal) {
            return Err(Fault::new(
                at,
                format!("{} is declared as a token but has rules; drop one or the other", quoted(name)),
            ));
        }
        let symbol = self.builder.symbol(name, Kind::Named { pattern: None, aliases: Vec::new() });
        if let Kind::Named { pattern: known, aliases } = self.builder.kind_mut(symbol) {
            if pattern.is_some() && known.is_some() {
                return Err(Fault::new(
                    at,
                    format!("{} has a pattern already; join the two with |", quoted(name)),
                ));
            }
            *known = known.take().or(pattern.map(str::to_owned));
            aliases.extend(
                alias.filter(|&alias| !aliases.iter().any(|known| known == alias)).map(str::to_owned),
            );
        }
        self.has_tokens = true;
        self.spell(name, symbol);
        Ok(symbol)
    }

    /// The head or declared token that is spelled so.
    #[inline]
    pub(crate) fn named(&self, spelling: &str) -> Option<SymbolId> {
        self.names.get(spelling).copied()
    }

    /// The heads and declared tokens that `text` starts with, and their lengths; the longest first.
    pub(crate) fn names_starting<'d>(
        &'d self,
        text: &'d str,
    ) -> impl Iterator<Item = (SymbolId, usize)> + 'd {
        self.lengths
            .range(..=text.len())
            .rev()
            .filter_map(|&length| Some((self.named(text.get(..length)?)?, length)))
    }

    pub(crate) fn head_names(&self) -> impl Iterator<Item = (&str, Range<usize>)> + Clone {
        self.heads.iter().map(|(head, at)| (self.builder.name(*head), at.clone()))
    }

    /// A name that stands bare in a body. `quotes` says that the grammar quotes its terminals.
    pub(crate) fn bare(&mut self, name: &str, at: Range<usize>, quotes: bool) -> SymbolId {
        if let Some(symbol) = self.named(name) {
            return symbol;
        }
        let is_capital =
            is_letter_like(name) && name.starts_with(char::is_uppercase) && !self.has_other_than_capitals;
        if is_capital || (quotes && case(name).is_some_and(|case| self.head_cases[case as usize])) {
            self.nonterminal(name, at)
        } else {
            self.builder.terminal(name)
        }
    }

    /// A name that is plainly a nonterminal's, whether it has rules or not.
    pub(crate) fn nonterminal(&mut self, name: &str, at: Range<usize>) -> SymbolId {
        self.builder.find(name, &Kind::Nonterminal).unwrap_or_else(|| {
            self.warn(
                at,
                format!(
                    "{} has no rules, so it derives nothing; if it is a terminal, quote it",
                    quoted(name)
                ),
            );
            self.builder.nonterminal(name)
        })
    }

    pub(crate) fn rule(&mut self, head: SymbolId, body: &[SymbolId], weight: Option<f64>, at: Range<usize>) {
        match (self.builder.add_rule(head, body, weight), weight) {
            (None, _) => self.warn(
                at,
                format!("this rule for {} is repeated; it counts once", quoted(self.builder.name(head))),
            ),
            (Some(_), Some(weight)) => *self.weights.entry(head).or_default() += weight,
            (Some(_), None) => {}
        }
    }

    /// Warns if a guess at the code page has decided how a symbol is spelled.
    pub(crate) fn note_code_page(&mut self, text: &str) {
        let first = self.builder.names().find(|name| !name.is_ascii());
        if let Some((_, name)) = first.and_then(|name| text.match_indices(name).next()) {
            let at = range_in(text, name);
            self.warn(at, format!("the file is not UTF-8, so {} was read as Windows-1252; if that is wrong, save it as UTF-8", quoted(name)));
        }
    }

    pub(crate) fn finish(mut self, source: &Source<'_>) -> Result<(Grammar, Vec<Diagnostic>)> {
        for (head, at) in self.heads.clone() {
            if let Some(sum) = self.weights.get(&head).filter(|&sum| (sum - 1.0).abs() > 1e-6) {
                let (name, sum) = (quoted(self.builder.name(head)), format!("{sum:.6}"));
                self.warn(
                    at,
                    format!(
                        "the weights of {name} sum to {}, not 1",
                        sum.trim_end_matches('0').trim_end_matches('.')
                    ),
                );
            }
        }
        let is_chosen = self.start.is_some();
        let start = self.start_symbol().map_err(|fault| source.error(fault))?;
        Ok((self.builder.finish(start, is_chosen)?, source.locate(self.warnings)))
    }

    fn start_symbol(&mut self) -> Result<SymbolId, Fault> {
        let Some((name, at)) = self.start.take() else {
            let at = self.warnings.first().map_or(0..0, |warning| warning.at.clone());
            let missing =
                || Fault::new(at, "there is no rule; write rules such as S -> a S b | ε, one a line");
            return self.heads.first().map(|head| head.0).ok_or_else(missing);
        };
        let find = |name: &str| self.builder.find(name, &Kind::Nonterminal);
        match find(&name).or_else(|| find(&format!("<{name}>"))) {
            Some(start) => Ok(start),
            // This is how a grammar of the empty language is written.
            None if self.heads.is_empty() => Ok(self.nonterminal(&name, at)),
            None => {
                let heads: Vec<&str> = self.head_names().map(|head| head.0).collect();
                Err(Fault::new(
                    at,
                    format!("the start {} has no rules; choose one of: {}", quoted(&name), list(&heads, 12)),
                ))
            }
        }
    }
}
