//! Parsing under a grammar's precedence declarations.

use std::sync::OnceLock;

use super::{Arena, Held, Parser};
use crate::chart::{Compiled, Keep};
use crate::error::Result;
use crate::grammar::{SymbolId, Variants};
use crate::lr::Automaton;
use crate::tokens::Detail;

/// What a parser keeps of the precedence that it applies.
pub(super) struct Settled {
    pub(super) automaton: Automaton,
    /// What the parser runs on, unless precedence has ruled nothing out.
    pub(super) variants: Option<Variants>,
    /// The parser without precedence. The first rejection makes it.
    plain: OnceLock<Parser>,
}

impl Parser {
    /// The same parser, with only the trees that the grammar's precedence declarations allow: those
    /// that its LALR(1) automaton can build once they have settled its conflicts as in Bison. A
    /// conflict that they do not settle keeps all its trees.
    ///
    /// It builds the automaton, under the limits that the parser has by now.
    ///
    /// ```
    /// use cyk_forest::{Arena, Count, Grammar, Parser};
    ///
    /// let grammar: Grammar = "%left +\n%left *\nE -> E+E | E*E | i".parse()?;
    /// let parser = Parser::new(&grammar).with_precedence()?;
    /// assert_eq!(parser.parse("i+i*i+i", &mut Arena::new())?.count()?, Count::from(1));
    /// # Ok::<(), cyk_forest::Error>(())
    /// ```
    pub fn with_precedence(self) -> Result<Self> {
        if !self.grammar.has_precedence() {
            return Ok(self);
        }
        let mut meter = self.limits.meter();
        let automaton = Automaton::settled(&self.grammar, &mut meter)?;
        let variants = automaton.variants(&self.grammar, &meter)?;
        let compiled = match &variants {
            Some(variants) => Compiled::new(&self.grammar, Some(variants), &self.alphabet),
            None => self.compiled,
        };
        let settled = Some(Box::new(Settled { automaton, variants, plain: OnceLock::new() }));
        Ok(Self { compiled, settled, respelled: OnceLock::new(), ..self })
    }

    /// Names the declaration that rejects an input, if it is a sentence without precedence.
    pub(super) fn blame(&self, input: &str, held: &Held) -> Option<String> {
        let settled = self.settled.as_ref().filter(|settled| settled.variants.is_some())?;
        let plain = settled.plain.get_or_init(|| Self::new(&self.grammar));
        let (mut arena, mut held, mut meter) =
            (Arena::new(), [held[0].fork(), held[1].fork()], held[0].fork());
        arena.tokens.read(&plain.grammar, &plain.alphabet, (input, Detail::Text), &mut held[0]).ok()?;
        plain.recognize(&mut arena, Keep::Forest, &mut held).ok()?.is_none().then_some(())?;
        let tree = plain.forest(&arena, held).first_tree().ok()?;
        let leaves: Vec<SymbolId> =
            tree.nodes().filter(|it| it.rule().is_none()).map(|it| it.symbol()).collect();
        settled.automaton.blame(&self.grammar, &leaves, &mut meter).ok()
    }
}
