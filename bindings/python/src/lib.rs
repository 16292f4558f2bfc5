//! The native half of the Python package. `python/cyk_forest` wraps it, and `_native.pyi` has its types.

mod forest;
mod parser;
mod tree;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        forest::{Forest, Trees},
        parser::{Parser, Sentences},
        tree::Tree,
    };
}
