//! The recurrence of CYK. Every way of filling the chart calls this one function.

use super::Position;
use super::compiled::{Compiled, Edge, Item, StepId, wanting};
use super::sets::{Positions, SetId, SetPool};

/// A prefix that ends in some column and waits there for `edge.right`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) edge: Edge,
    pub(super) starts: SetId,
}

/// All that can go on at one position. Both lists are sorted by what they wait for.
#[derive(Clone, Copy)]
pub(super) struct Waiting<'c> {
    pub(super) waits: &'c [Wait],
    pub(super) sets: &'c SetPool,
    /// The first steps of the rules that may start here.
    pub(super) predicted: &'c [Edge],
}

/// `symbol` derives the span from `split` to the open column. So everything that ends at `split`
/// and continues with `symbol` now ends here too, from all its starts:
///
/// ```text
/// starts[end][prefix symbol] |= starts[split][prefix]
/// ```
#[inline(always)]
pub(super) fn combine(
    compiled: &Compiled,
    at_split: Waiting<'_>,
    symbol: Item,
    split: Position,
    mut add: impl FnMut(StepId, Positions<'_>),
) {
    for wait in wanting(at_split.waits, symbol, |wait| wait.edge) {
        add(wait.edge.step, at_split.sets.get(&wait.starts));
    }
    // The same for the empty prefix, which starts where it ends.
    if compiled.is_corner[symbol.index()] {
        for edge in wanting(at_split.predicted, symbol, |edge| *edge) {
            add(edge.step, Positions::List(&[split]));
        }
    }
}
