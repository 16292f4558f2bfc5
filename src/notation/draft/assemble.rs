//! What both styles of EBNF share: groups, options and repetitions become rules.
//!
//! A repetition of x becomes `R → ε | R x`, which has one tree for each row of x's, and so adds no
//! ambiguity. Open groups lie on a stack, so they nest to any depth.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::grammar::{Kind, SymbolId};
use crate::notation::draft::Draft;
use crate::notation::source::Fault;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Once,
    Optional,
    Any,
    AtLeastOnce,
}

struct OpenGroup {
    opener: char,
    at: usize,
    /// Where each alternative starts in `Assembler::symbols`.
    alternatives: Vec<usize>,
}

/// The last thing read, to which a postfix operator applies.
#[derive(Clone, Copy)]
struct Operand {
    first_symbol: usize,
    at: usize,
}

pub(crate) struct Assembler<'t, 'd> {
    pub(crate) draft: &'d mut Draft,
    text: &'t str,
    head: SymbolId,
    /// The symbols of the rule's alternative and of all open groups, in a row.
    symbols: Vec<SymbolId>,
    open: Vec<OpenGroup>,
    operand: Option<Operand>,
    /// Equal groups are one symbol, so that a repeated rule is seen to be repeated.
    groups: FxHashMap<(Shape, Vec<Vec<SymbolId>>), SymbolId>,
}

impl<'t, 'd> Assembler<'t, 'd> {
    pub(crate) fn new(draft: &'d mut Draft, text: &'t str, head: SymbolId) -> Self {
        Self {
            draft,
            text,
            head,
            symbols: Vec::new(),
            open: Vec::new(),
            operand: None,
            groups: FxHashMap::default(),
        }
    }

    pub(crate) fn is_in_group(&self) -> bool {
        !self.open.is_empty()
    }

    pub(crate) fn has_operand(&self) -> bool {
        self.operand.is_some()
    }

    /// Adds a symbol, or the empty word.
    pub(crate) fn push(&mut self, symbol: Option<SymbolId>, at: usize) {
        self.operand = Some(Operand { first_symbol: self.symbols.len(), at });
        self.symbols.extend(symbol);
    }

    pub(crate) fn open(&mut self, opener: char, at: usize) {
        self.open.push(OpenGroup { opener, at, alternatives: vec![self.symbols.len()] });
        self.operand = None;
    }

    /// Starts the next alternative of the innermost group.
    pub(crate) fn bar(&mut self) {
        self.open.last_mut().into_iter().for_each(|group| group.alternatives.push(self.symbols.len()));
        self.operand = None;
    }

    pub(crate) fn close(&mut self, closer: char, at: Range<usize>, repeated: Shape) -> Result<(), Fault> {
        let (opener, shape) = match closer {
            ')' => ('(', Shape::Once),
            ']' => ('[', Shape::Optional),
            _ => ('{', repeated),
        };
        let Some(group) = self.open.pop().filter(|group| group.opener == opener) else {
            return Err(Fault::new(
                at,
                format!("this {closer} closes no {opener}; if it is a terminal, quote it"),
            ));
        };
        let first_symbol = group.alternatives[0];
        if shape != Shape::Once || group.alternatives.len() > 1 {
            let alternatives = group.alternatives.iter().rev().map(|&from| self.symbols.split_off(from));
            let mut alternatives: Vec<_> = alternatives.collect();
            alternatives.reverse();
            let symbol = self.shaped(shape, alternatives, group.at..at.end);
            self.symbols.push(symbol);
        }
        self.operand = Some(Operand { first_symbol, at: group.at });
        Ok(())
    }

    /// Applies `?`, `*` or `+` to the last thing read.
    pub(crate) fn postfix(&mut self, shape: Shape, at: Range<usize>) -> Result<(), Fault> {
        let Some(operand) = self.operand else {
            let mark = &self.text[at.clone()];
            return Err(Fault::new(
                at,
                format!(
                    "this {mark} follows nothing; if it is a terminal, quote it or use --notation spaced"
                ),
            ));
        };
        let body = self.symbols.split_off(operand.first_symbol);
        let symbol = self.shaped(shape, vec![body], operand.at..at.end);
        self.symbols.push(symbol);
        Ok(())
    }

    /// Makes the last thing read stand `times` times.
    pub(crate) fn multiply(&mut self, times: usize, at: Range<usize>) -> Result<(), Fault> {
        let body = self.operand.map_or(Vec::new(), |operand| self.symbols.split_off(operand.first_symbol));
        if times.saturating_mul(body.len().max(1)).saturating_add(self.symbols.len()) > 100_000 {
            return Err(Fault::new(
                at,
                "this count makes a body of more than 100,000 symbols; use a repetition in braces",
            ));
        }
        self.symbols.extend(body.repeat(times));
        Ok(())
    }

    fn shaped(&mut self, shape: Shape, alternatives: Vec<Vec<SymbolId>>, at: Range<usize>) -> SymbolId {
        let alternatives = alternatives.into_iter();
        let key = match shape {
            Shape::Optional => (Shape::Once, alternatives.chain([Vec::new()]).collect()),
            _ => (shape, alternatives.collect()),
        };
        if let Some(&known) = self.groups.get(&key) {
            return known;
        }
        let source: String = self.text[at.clone()].chars().take(61).collect();
        let name = crate::text::shorten(&source, 60).split_whitespace().collect::<Vec<_>>().join(" ");
        let group = self.draft.builder.unnamed_symbol(&name, Kind::Group { owner: self.head });
        let again = |body: &Vec<SymbolId>| [&[group], &body[..]].concat();
        let bodies: Vec<Vec<SymbolId>> = match key.0 {
            Shape::Any => [Vec::new()].into_iter().chain(key.1.iter().map(again)).collect(),
            Shape::AtLeastOnce => key.1.iter().cloned().chain(key.1.iter().map(again)).collect(),
            _ => key.1.clone(),
        };
        bodies.iter().for_each(|body| self.draft.rule(group, body, None, at.clone()));
        self.groups.insert(key, group);
        group
    }

    /// Ends one alternative of the rule itself.
    pub(crate) fn finish(&mut self, weight: Option<f64>, at: Range<usize>) -> Result<(), Fault> {
        if let Some(OpenGroup { opener, at, .. }) = self.open.pop() {
            return Err(Fault::new(
                at..at + 1,
                format!("this {opener} is never closed; close it, or quote it if it is a terminal"),
            ));
        }
        self.draft.rule(self.head, &std::mem::take(&mut self.symbols), weight, at);
        self.operand = None;
        Ok(())
    }

    pub(crate) fn set_head(&mut self, head: SymbolId) {
        if std::mem::replace(&mut self.head, head) != head {
            self.groups = FxHashMap::default();
        }
    }
}

pub(crate) fn exception(at: Range<usize>) -> Fault {
    let advice = "list what remains, or use a class such as [^\"]; if - is a terminal, quote it";
    Fault::new(
        at,
        format!("the exception operator A - B is not supported, since it is not context-free; {advice}"),
    )
}
