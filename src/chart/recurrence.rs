//! The recurrence of CYK. Every way of filling the chart calls this one function.

use super::Position;
use super::compiled::{Compiled, Edge, Item, StepId, wanting};
use super::sets::{Positions, SetId};

/// A prefix that ends in some column and waits there for `edge.right`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) edge: Edge,
    pub(super) starts: SetId,
}

/// The finished columns, as far as the recurrence reads them. All lists are sorted by what they wait for.
pub(super) trait Before {
    /// The prefixes that end at a position.
    fn waits(&self, at: Position) -> &[Wait];

    fn starts<'s>(&'s self, wait: &'s Wait) -> Positions<'s>;

    /// The first steps of the rules that may start at a position.
    fn predicted(&self, at: Position) -> &[Edge];

    /// Whether those are known to be the same at two positions.
    fn predict_alike(&self, a: Position, b: Position) -> bool;
}

/// `symbol` derives the spans from each of the `splits` to the open column. So everything that ends
/// at a split and continues with `symbol` now ends here too, from all its starts:
///
/// ```text
/// starts[end][prefix symbol] |= starts[split][prefix]
/// ```
#[inline(always)]
pub(super) fn combine(
    compiled: &Compiled,
    before: &impl Before,
    symbol: Item,
    splits: &[Position],
    mut add: impl FnMut(StepId, Positions<'_>),
) {
    for &split in splits {
        for wait in wanting(before.waits(split), symbol, |wait| wait.edge) {
            add(wait.edge.step, before.starts(wait));
        }
    }
    // The same for the empty prefix, which starts where it ends.
    if compiled.is_corner[symbol.index()] {
        for splits in splits.chunk_by(|&a, &b| before.predict_alike(a, b)) {
            for edge in wanting(before.predicted(splits[0]), symbol, |edge| *edge) {
                add(edge.step, Positions::List(splits));
            }
        }
    }
}
