//! What every reader makes: rules with groups, repetitions, classes and places.

mod assemble;
pub(super) mod class;
mod difference;
mod groups;
mod lexical;
mod lower;
mod names;
mod operators;
mod regular;
mod rules;

pub(super) use assemble::Assembler;
pub(super) use names::{NameId, PRIMES, is_letter_like};
pub(super) use operators::Mention;
pub(super) use rules::{Draft, Fit, Piece, Times};
