//! Taking off what a grammar was pasted in.

pub(crate) mod latex;
