//! The recurrence of CYK. Every way of filling the chart calls this one function.

use super::Position;
use super::compiled::Compiled;
use super::items::{Edge, Item, StepId};
use super::sets::{Positions, SetId};

/// A prefix that ends in some column and waits there for `edge.right`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub(super) edge: Edge,
    pub(super) starts: SetId,
}

/// The finished columns, as far as the recurrence reads them.
pub(super) trait Before {
    /// The steps that continue a prefix which ends at a position with `symbol`, each with the prefix's starts.
    fn waiting(&self, at: Position, symbol: Item) -> impl Iterator<Item = (StepId, Positions<'_>)>;

    /// The steps that take `symbol` as the first part of a rule that may start at a position.
    fn starting(&self, at: Position, symbol: Item) -> impl Iterator<Item = StepId>;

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
        for (step, starts) in before.waiting(split, symbol) {
            add(step, starts);
        }
    }
    // The same for the empty prefix, which starts where it ends.
    if compiled.is_corner[symbol.index()] {
        for splits in splits.chunk_by(|&a, &b| before.predict_alike(a, b)) {
            for step in before.starting(splits[0], symbol) {
                add(step, Positions::List(splits));
            }
        }
    }
}
