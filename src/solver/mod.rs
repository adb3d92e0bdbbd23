//! Numbering, assembly, factorisation and Newton's method.

mod settings;

pub use settings::{Accuracy, Settings};
