//! What people type and paste, read in stages. Where a stage has to guess, it asks [`doubts`].
//!
//! 1. [`tidy`] takes off what the grammar was pasted in.
//! 2. [`rules`] finds the rules with their heads, and [`prose`] deals with the other lines.
//! 3. [`marks`], [`precedence`], [`weights`], [`bars`] and [`empty`] each take one kind of thing out of the bodies.
//! 4. [`style`] tells how the bodies are cut into symbols, and [`plain`] or [`ebnf`] cuts them.
//!
//! A [`listing`] that a program saved, and [`iso`] EBNF with additions, take the place of 2 to 4.

mod arrows;
mod bars;
mod brackets;
mod context;
mod directives;
mod doubts;
mod ebnf;
mod empty;
mod heads;
mod iso;
mod listing;
mod lists;
mod marks;
mod numbers;
mod operators;
mod plain;
mod precedence;
mod prose;
pub(super) mod quotes;
mod rules;
mod scan;
mod sheet;
mod spaced;
mod stages;
mod style;
#[cfg(test)]
mod tests;
mod textbook;
pub(super) mod tidy;
mod weights;

pub(super) use doubts::{Doubt, Raised};
pub(super) use stages::read;
