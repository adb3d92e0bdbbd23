//! Other programs' files, to and from machines and results.

pub(crate) mod femm;
#[allow(dead_code, unused_imports)]
pub(crate) mod section;
