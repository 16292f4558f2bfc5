//! The first sweep of the CYK pass: which items derive which spans.
//!
//! The recurrence is `combine` in `recurrence.rs`. `plain.rs` runs it on sets of starts, `memo/`
//! remembers what it did, and `rows.rs` repeats it on scores. `sweep.rs` chooses between them.

mod columns;
mod compile;
mod compiled;
mod cutting;
mod derived;
mod empty;
mod engine;
mod items;
mod kernel;
mod lanes;
mod lookahead;
mod memo;
mod online;
mod open;
mod plain;
mod predict;
mod recurrence;
mod rows;
mod sets;
mod setting;
mod short;
mod slot;
mod spans;
mod store;
mod sweep;
#[cfg(test)]
mod tests;
mod weighing;

pub(crate) use compiled::Compiled;
pub(crate) use derived::Weighing;
pub use engine::Engine;
pub(crate) use items::{Item, Role, Step, StepId};
pub(crate) use lanes::{Lane, Scaled};
pub(crate) use lookahead::Lookahead;
pub(crate) use online::Online;
pub(crate) use plain::{Keep, Outlook};
pub(crate) use rows::Rows;
pub(crate) use slot::Slot;
pub(crate) use store::Chart;
pub(crate) use sweep::Sweep;

/// A place between tokens: 0 before the first, n after the last.
pub(crate) type Position = u32;
