//! One file for each command.

pub(crate) mod ambiguity;
pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod cnf;
pub(crate) mod compare;
pub(crate) mod count;
pub(crate) mod derive;
pub(crate) mod forest;
pub(crate) mod generate;
pub(crate) mod help;
pub(crate) mod parse;
pub(crate) mod probability;
pub(crate) mod pump;
pub(crate) mod table;
pub(crate) mod trees;
