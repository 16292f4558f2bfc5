//! The lexer that a grammar's patterns make.

mod build;
mod dfa;
mod nfa;
mod pattern;
mod rules;
mod run;
mod samples;
mod threads;

pub(crate) use build::LexerFault;
pub(crate) use pattern::fault as pattern_fault;
pub(crate) use rules::{LexerRule, Outcome, Patterns, Switch};
pub(crate) use run::{Lexeme, Lexer, LexerState};
pub(crate) use samples::Sampled;
