//! The notations that have a manual.

pub(crate) mod iso;
pub(crate) mod jflap;
pub(crate) mod yacc;
