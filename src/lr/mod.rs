//! The LALR(1) automaton, its conflicts, and how precedence settles them. It parses nothing.

mod automaton;
mod blame;
mod conflicts;
mod contexts;
mod rules;
mod settle;
mod states;
mod variants;

pub(crate) use automaton::{Action, Automaton};
pub use conflicts::{Conflict, Conflicts};
pub(crate) use rules::{END, Origin, Rules};
