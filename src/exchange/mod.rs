//! Other programs' files, to and from machines and results.

pub(crate) mod femm;
