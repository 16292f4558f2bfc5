//! The first sweep of the CYK pass: which items derive which spans.
//!
//! The recurrence is `combine` in `recurrence.rs`. `plain.rs` runs it on sets of starts, `memo/`
//! remembers what it did, and `sweep.rs` chooses between the two.

mod columns;
mod compiled;
mod cutting;
mod empty;
mod kernel;
mod lookahead;
mod memo;
mod online;
mod open;
mod plain;
mod predict;
mod recurrence;
mod sets;
mod setting;
mod slot;
mod spans;
mod store;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use compiled::{Compiled, Item, Role, Step, StepId};
pub(crate) use lookahead::Lookahead;
pub(crate) use online::Online;
pub(crate) use plain::{Keep, Outlook};
pub(crate) use slot::Slot;
pub(crate) use store::Chart;
pub use sweep::Engine;
pub(crate) use sweep::Sweep;

/// A place between tokens: 0 before the first, n after the last.
pub(crate) type Position = u32;
