//! What people type and paste.

pub(crate) mod directives;
pub(crate) mod ebnf;
pub(crate) mod plain;
pub(crate) mod prose;
pub(crate) mod quotes;
pub(crate) mod rules;
pub(crate) mod scan;
pub(crate) mod sheet;
pub(crate) mod spaced;
pub(crate) mod style;
pub(crate) mod textbook;
pub(crate) mod tidy;
