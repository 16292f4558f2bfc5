//! Containers and graph algorithms that know nothing of grammars.

mod digraph;
mod groups;
mod interner;
mod lightest;

pub(crate) use digraph::{Components, Digraph};
pub(crate) use groups::Groups;
pub(crate) use interner::Interner;
pub(crate) use lightest::{Hyperedge, Lightest, lightest};

/// The memory that a vector has reserved.
pub(crate) fn bytes<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}
