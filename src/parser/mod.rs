//! The way in: a compiled grammar, and the memory that a parse works in.

mod arena;
mod cuts;
mod language;
mod online;
mod precedence;

use std::fmt;
use std::sync::OnceLock;

pub use arena::Arena;
pub use language::Search;
pub use online::{Prefix, Recognizer};

use crate::chart::{Compiled, Engine, Keep};
use crate::error::{Error, Rejection, Result};
use crate::explain::{self, Table};
use crate::forest::{Forest, Parse};
use crate::grammar::{Grammar, SymbolId};
use crate::limits::{Limit, Limits, Meter};
use crate::tokens::{Alphabet, Detail};

/// A grammar made ready for parsing. Build it once, and share it between inputs and threads.
pub struct Parser {
    grammar: Grammar,
    alphabet: Alphabet,
    compiled: Compiled,
    limits: Limits,
    engine: Engine,
    settled: Option<Box<precedence::Settled>>,
    /// The grammar as the questions without an input need it, where that differs.
    respelled: OnceLock<Option<Box<(Alphabet, Compiled)>>>,
    /// The head that a rejection suggests as the start. It is kept because rejections can be many.
    better_start: OnceLock<Option<SymbolId>>,
    /// The other readings of the grammar's text, each with its hint. The first rejection makes them.
    others: OnceLock<Vec<(String, Parser)>>,
}

/// The shares of the memory account that an input's tokens and its chart hold.
type Held = [Meter; 2];

impl Parser {
    /// Compiles a grammar, in time about linear in its size.
    pub fn new(grammar: &Grammar) -> Self {
        let alphabet = Alphabet::new(grammar);
        Self {
            grammar: grammar.clone(),
            compiled: Compiled::new(grammar, None, &alphabet),
            alphabet,
            limits: Limits::new(),
            engine: Engine::Chosen,
            settled: None,
            respelled: OnceLock::new(),
            better_start: OnceLock::new(),
            others: OnceLock::new(),
        }
    }

    /// The same parser under other limits than [`Limits::new`].
    #[must_use]
    pub fn with_limits(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), others: OnceLock::new(), ..self }
    }

    /// The same parser with one engine forced on. This is for the tests, and not a part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Parses an input. If it is not a sentence, the error is [`Error::Rejected`].
    ///
    /// This only recognises the input; the forest does the rest when it is asked.
    pub fn parse<'a>(&'a self, input: &str, arena: &'a mut Arena) -> Result<Forest<'a>> {
        let mut held = self.read((input, Detail::Text), arena)?;
        match self.recognize(arena, Keep::Forest, &mut held)? {
            None => Ok(self.forest(arena, held)),
            Some(rejection) => Err(Error::Rejected(Box::new(self.with_hint(rejection, input, &held)))),
        }
    }

    /// Succeeds or fails as [`parse`](Self::parse) does, in less time and memory, since it keeps no forest.
    pub fn check(&self, input: &str, arena: &mut Arena) -> Result<()> {
        let Self { grammar, alphabet, compiled, .. } = self;
        let mut held = self.read((input, Detail::Letters), arena)?;
        let has_one_cut = !arena.tokens.has_choice() && !arena.tokens.is_lone_terminal();
        if has_one_cut
            && arena.sweep.run(compiled, &arena.tokens, (self.engine, Keep::Verdict), &mut held[1])?
        {
            return Ok(());
        }
        arena.tokens.read(grammar, alphabet, (input, Detail::Text), &mut held[0])?;
        let rejection = if has_one_cut {
            Some(self.rejection(arena))
        } else {
            self.recognize(arena, Keep::Verdict, &mut held)?
        };
        rejection.map_or(Ok(()), |it| Err(Error::Rejected(Box::new(self.with_hint(it, input, &held)))))
    }

    /// The text of each token that an input is cut into. Where it has several cuts, the parse decides.
    pub fn tokenize(&self, input: &str) -> Result<Vec<String>> {
        let mut arena = Arena::new();
        let mut held = self.read((input, Detail::Text), &mut arena)?;
        if arena.tokens.has_choice() || arena.tokens.is_lone_terminal() {
            self.recognize(&mut arena, Keep::Verdict, &mut held)?;
        }
        Ok(arena.tokens.texts(0..arena.tokens.len()).map(str::to_owned).collect())
    }

    /// The whole CYK table of an input of up to 5,000 tokens, whether it is a sentence or not.
    pub fn table<'a>(&'a self, input: &str, arena: &'a mut Arena) -> Result<Table<'a>> {
        let mut held = self.read((input, Detail::Text), arena)?;
        let admit = |tokens| match tokens {
            0..=5000 => Ok(()),
            _ => Err(Limit::Size(format!(
                "the input has {tokens} tokens, and a table may have 5000; use a shorter input, or ask for its count, a tree or the forest"
            ))),
        };
        admit(arena.tokens.len())?;
        let rejection =
            self.recognize(arena, Keep::Verdict, &mut held)?.map(|it| self.with_hint(it, input, &held));
        admit(arena.tokens.len())?;
        arena.sweep.run(&self.compiled, &arena.tokens, (self.engine, Keep::Table), &mut held[1])?;
        Table::new(self.forest(arena, held), rejection)
    }

    fn read(&self, input: (&str, Detail), arena: &mut Arena) -> Result<Held> {
        let mut meter = self.limits.meter();
        meter.hold(0)?;
        arena.recycle();
        arena.tokens.read(&self.grammar, &self.alphabet, input, &mut meter)?;
        let for_chart = meter.fork();
        Ok([meter, for_chart])
    }

    /// Adds to a rejection that the input is accepted without precedence, or by another reading of the grammar's text.
    fn with_hint(&self, mut rejection: Rejection, input: &str, held: &Held) -> Rejection {
        if let Some(blame) = self.blame(input, held) {
            return Rejection { hints: vec![blame], ..rejection };
        }
        let parser =
            |(hint, other): (&str, Grammar)| (hint.into(), Self::new(&other).with_limits(&self.limits));
        let accepts = |other: &Self| {
            let (mut arena, mut held) = (Arena::new(), [held[0].fork(), held[1].fork()]);
            arena.tokens.read(&other.grammar, &other.alphabet, (input, Detail::Text), &mut held[0]).is_ok()
                && other
                    .recognize(&mut arena, Keep::Verdict, &mut held)
                    .is_ok_and(|rejection| rejection.is_none())
        };
        let others = self.others.get_or_init(|| self.grammar.other_readings().map(parser).collect());
        rejection.hints.extend(others.iter().find(|other| accepts(&other.1)).map(|other| other.0.clone()));
        rejection
    }

    /// Fills the chart for the tokens as they are, and explains a rejection.
    fn sweep(&self, arena: &mut Arena, keep: Keep, held: &mut Held) -> Result<Option<Rejection>> {
        let accepts = arena.sweep.run(&self.compiled, &arena.tokens, (self.engine, keep), &mut held[1])?;
        Ok((!accepts).then(|| self.rejection(arena)))
    }

    /// Explains why the last sweep failed.
    fn rejection(&self, Arena { tokens, sweep, .. }: &mut Arena) -> Rejection {
        let Self { grammar, alphabet, compiled, .. } = self;
        let better_start = *self.better_start.get_or_init(|| explain::better_start(grammar));
        explain::rejection(grammar, alphabet, compiled, tokens, sweep, better_start)
    }

    fn forest<'a>(&'a self, Arena { tokens, sweep, bump }: &'a Arena, held: Held) -> Forest<'a> {
        Forest::new(
            Parse { grammar: &self.grammar, compiled: &self.compiled, tokens, chart: &sweep.chart, bump },
            held,
        )
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("limits", &self.limits).finish_non_exhaustive()
    }
}
