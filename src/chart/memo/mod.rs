//! Remembered steps: in a program, almost every column repeats an earlier one but for its positions.
//!
//! A column is a *shape*, which says what waits there by the rank of its start, and a short list of
//! those starts. One *leap* takes the steps that have reached a span (its *seeds*) and the shape of
//! the column where the span starts. It gives all that lies on the span, and the seeds of longer
//! spans. No position comes into that, so each leap runs the recurrence once and is then looked up.

mod leaps;
mod ledger;
mod run;
mod shapes;

pub(super) use ledger::Terms;
pub(super) use run::Memo;
