//! Why an input is rejected, where it is ambiguous, how to pump it, and its whole table.

mod ambiguity;
mod atlas;
mod cut;
mod pump;
mod rejection;
mod table;

pub use ambiguity::Ambiguity;
pub use cut::Cut;
pub use pump::Pumping;
pub use table::Table;

pub(crate) use atlas::Atlas;
pub(crate) use rejection::{better_start, expected, rejection};
