//! Walks of the backpointers: a tree, a derivation, all trees, the n-th, a random one, the best.

mod best;
mod derivation;
mod graph;
mod grow;
mod guide;
mod index;
mod listing;
mod samples;
mod scores;
mod tree;
mod ways;

pub use best::BestTrees;
pub use derivation::{Derivation, Form};
pub use graph::{Alternative, Graph, Node};
pub use listing::Trees;
pub use samples::Samples;
pub use tree::{Subtree, Tree};

pub(crate) use listing::Bookmark;
pub(crate) use tree::Event;
pub(crate) use ways::Way;
