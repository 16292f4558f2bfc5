//! What a compiled grammar works out on first use. `empty.rs` and `weighing.rs` do the work.

use crate::util::{Components, Linear};

/// Facts about the steps that take no token. Most checks and counts need none of them.
#[derive(Debug)]
pub(super) struct EmptySteps {
    /// The sets of items that can derive each other on one span.
    pub(super) components: Components,
    pub(super) is_cycle: Vec<bool>,
    pub(super) has_cycles: bool,
    pub(super) least_tree: Vec<usize>,
    /// For each item, whether it derives the empty word in several ways.
    pub(super) is_ambiguous: Vec<bool>,
}

/// A grammar's weights in one arithmetic.
#[derive(Debug)]
pub(crate) struct Weighing<T> {
    pub(super) steps: Vec<T>,
    /// By item: its value on an empty span.
    pub(super) empties: Vec<T>,
    /// How the items of one span are built from each other, by unit rules and beside empty parts.
    pub(crate) same_span: Linear<T>,
    /// Whether no cycle of the grammar makes a value endless.
    pub(super) is_bounded: bool,
}
