//! A draft becomes a grammar: names become symbols, and groups become rules.
//!
//! A repetition of x becomes `R → ε | R x`, which has one tree for each row of x's, and so adds no
//! ambiguity.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::names::NameId;
use super::rules::{Draft, Piece, Placed, Times};
use crate::error::{Diagnostic, Result};
use crate::grammar::{Grammar, GrammarBuilder, Kind, SymbolId};
use crate::notation::empty::is_epsilon;
use crate::notation::source::{Fault, Source};
use crate::text::{list, quoted, shorten};

/// A head's weights may be this far from 1, as in NLTK, since people round them.
const ROUNDING: f64 = 0.01 + 1e-9;

struct Lowering<'d> {
    draft: &'d Draft,
    text: &'d str,
    builder: GrammarBuilder,
    warnings: Vec<Fault>,
    /// For each name, the nonterminal, token, literal and class that it has been made.
    symbols: Vec<[Option<SymbolId>; 4]>,
    /// The things of the body so far, in a row, and where each starts.
    body: Vec<SymbolId>,
    things: Vec<usize>,
    /// Equal groups of one head are one symbol, so that a repeated rule is seen to be repeated.
    groups: FxHashMap<(SymbolId, Times, Vec<Vec<SymbolId>>), SymbolId>,
}

impl Draft {
    pub(crate) fn lower(mut self, source: &Source<'_>) -> Result<(Grammar, Vec<Diagnostic>)> {
        let mut lowering = Lowering {
            warnings: std::mem::take(&mut self.warnings),
            draft: &self,
            text: source.text(),
            builder: GrammarBuilder::new(),
            symbols: vec![[None; 4]; self.names.all.len()],
            body: Vec::new(),
            things: Vec::new(),
            groups: FxHashMap::default(),
        };
        let start = lowering.rules().and_then(|()| lowering.start()).map_err(|fault| source.error(fault))?;
        let Lowering { mut builder, warnings, .. } = lowering;
        (builder.skips, builder.split, builder.names_code_points) =
            (self.skips, self.split, self.names_code_points);
        Ok((builder.finish(start, self.start.is_some())?, source.locate(warnings)))
    }
}

impl Lowering<'_> {
    fn rules(&mut self) -> Result<(), Fault> {
        let draft = self.draft;
        for piece in
            draft.heads.iter().map(|&head| Piece::Nonterminal(head)).chain(draft.declared.iter().copied())
        {
            self.symbol(piece, 0..0);
        }
        let (mut from, mut sums) = (0, FxHashMap::<NameId, f64>::default());
        for rule in &draft.rules {
            let head = self.made(rule.head, 0, || Kind::Nonterminal);
            for &placed in &draft.pieces[from..rule.end as usize] {
                self.piece(head, placed)?;
            }
            from = rule.end as usize;
            match (self.builder.add_rule(head, &self.body, rule.weight), rule.weight) {
                (None, _) => self.repeated(head, rule.weight, rule.at.start as usize..rule.at.end as usize),
                (Some(_), Some(weight)) => *sums.entry(rule.head).or_default() += weight,
                (Some(_), None) => {}
            }
            self.body.clear();
            self.things.clear();
        }
        for (head, (name, at)) in draft.heads.iter().zip(draft.heads()) {
            if let Some(sum) = sums.get(head).filter(|&sum| (sum - 1.0).abs() > ROUNDING) {
                let sum = format!("{sum:.6}");
                let sum = sum.trim_end_matches('0').trim_end_matches('.');
                self.warnings
                    .push(Fault::new(at, format!("the weights of {} sum to {sum}, not 1", quoted(name))));
            }
        }
        Ok(())
    }

    fn repeated(&mut self, head: SymbolId, weight: Option<f64>, at: Range<usize>) {
        let name = quoted(self.builder.name(head));
        let lost = if weight.is_some() { ", with its first weight" } else { "" };
        self.warnings.push(Fault::new(at, format!("this rule for {name} is repeated; it counts once{lost}")));
    }

    #[inline]
    fn piece(&mut self, head: SymbolId, placed: Placed) -> Result<(), Fault> {
        match placed.piece {
            Piece::Row(0) => self.things.push(self.body.len()),
            Piece::Row(things) => self.things.truncate(self.things.len() + 1 - things as usize),
            Piece::Group(1, Times::ONCE) => {}
            Piece::Group(ways, times) => {
                let starts = self.things.split_off(self.things.len() - ways as usize);
                let mut ways: Vec<_> = starts.iter().rev().map(|&from| self.body.split_off(from)).collect();
                ways.reverse();
                self.things.push(self.body.len());
                self.group(head, ways, times, placed.at())?;
            }
            piece => {
                self.things.push(self.body.len());
                let symbol = self.symbol(piece, placed.at());
                self.body.extend(symbol);
            }
        }
        Ok(())
    }

    #[inline]
    fn made(&mut self, name: NameId, sort: usize, kind: impl FnOnce() -> Kind) -> SymbolId {
        *self.symbols[name.index()][sort]
            .get_or_insert_with(|| self.builder.symbol(self.draft.text(name), kind()))
    }

    /// `None` for the empty word.
    #[inline]
    fn symbol(&mut self, piece: Piece, at: Range<usize>) -> Option<SymbolId> {
        let draft = self.draft;
        Some(match piece {
            Piece::Name(name) => match self.symbols[name.index()] {
                [Some(symbol), ..] | [_, Some(symbol), ..] => symbol,
                _ if is_epsilon(draft.text(name)) && !draft.names_are_nonterminals => return None,
                _ if draft.names_are_nonterminals || draft.is_plainly_nonterminal(draft.text(name), true) => {
                    self.without_rules(draft.text(name), at);
                    self.made(name, 0, || Kind::Nonterminal)
                }
                _ => self.made(name, 2, || Kind::Literal),
            },
            Piece::Nonterminal(name) => self.made(name, 0, || Kind::Nonterminal),
            Piece::Token(name) => self.made(name, 1, || {
                draft.names.all[name.index()].token.as_deref().cloned().unwrap_or(Kind::Literal)
            }),
            Piece::Literal(name) => self.made(name, 2, || Kind::Literal),
            Piece::Class(name) => self.made(name, 3, || Kind::Class(draft.classes[&name].clone())),
            Piece::Row(_) | Piece::Group(..) => return None,
        })
    }

    fn without_rules(&mut self, name: &str, at: Range<usize>) {
        let message =
            format!("{} has no rules, so it derives nothing; if it is a terminal, quote it", quoted(name));
        self.warnings.push(Fault::new(at, message));
    }

    /// Adds a group to the body.
    fn group(
        &mut self,
        head: SymbolId,
        mut ways: Vec<Vec<SymbolId>>,
        times: Times,
        at: Range<usize>,
    ) -> Result<(), Fault> {
        if times == Times::OPTIONAL {
            ways.push(Vec::new());
        } else if let ([way], true) = (&ways[..], times.least == times.most) {
            if (times.least as usize).saturating_mul(way.len().max(1)).saturating_add(self.body.len())
                > 100_000
            {
                let advice = "use a repetition in braces";
                return Err(Fault::new(
                    at,
                    format!("this count makes a body of more than 100,000 symbols; {advice}"),
                ));
            }
            self.body.extend(way.repeat(times.least as usize));
            return Ok(());
        }
        let key = (head, if times == Times::OPTIONAL { Times::ONCE } else { times }, ways);
        let group = match self.groups.get(&key) {
            Some(&known) => known,
            None => {
                let group = self.new_group(head, &key.2, key.1, at);
                self.groups.insert(key, group);
                group
            }
        };
        self.body.push(group);
        Ok(())
    }

    fn new_group(
        &mut self,
        owner: SymbolId,
        ways: &[Vec<SymbolId>],
        times: Times,
        at: Range<usize>,
    ) -> SymbolId {
        let source: String = self.text[at.clone()].chars().take(61).collect();
        let name = shorten(&source, 60).split_whitespace().collect::<Vec<_>>().join(" ");
        let group = self.builder.unnamed_symbol(&name, Kind::Group { owner });
        let again = |way: &Vec<SymbolId>| [&[group], &way[..]].concat();
        let bodies: Vec<Vec<SymbolId>> = match times {
            Times::ANY => [Vec::new()].into_iter().chain(ways.iter().map(again)).collect(),
            Times::SOME => ways.iter().cloned().chain(ways.iter().map(again)).collect(),
            _ => ways.to_vec(),
        };
        for body in bodies {
            if self.builder.add_rule(group, &body, None).is_none() {
                self.repeated(group, None, at.clone());
            }
        }
        group
    }

    fn start(&mut self) -> Result<SymbolId, Fault> {
        let draft = self.draft;
        let Some((name, at)) = draft.start.clone() else {
            let at = self.warnings.first().map_or(0..0, |warning| warning.at.clone());
            let missing =
                || Fault::new(at, "there is no rule; write rules such as S -> a S b | ε, one a line");
            return draft
                .heads
                .first()
                .map(|&head| self.made(head, 0, || Kind::Nonterminal))
                .ok_or_else(missing);
        };
        let find = |name: &str| self.builder.find(name, &Kind::Nonterminal);
        match find(&name).or_else(|| find(&format!("<{name}>"))) {
            Some(start) => Ok(start),
            // This is how a grammar of the empty language is written.
            None if draft.heads.is_empty() => {
                self.without_rules(&name, at);
                Ok(self.builder.nonterminal(&name))
            }
            None => {
                let heads = list(&draft.heads().map(|head| head.0).collect::<Vec<_>>(), 12);
                Err(Fault::new(
                    at,
                    format!("the start {} has no rules; choose one of: {heads}", quoted(&name)),
                ))
            }
        }
    }
}
