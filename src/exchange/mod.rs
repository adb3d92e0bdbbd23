//! Other programs' files, to and from machines and results.

pub(crate) mod femm;
pub(crate) mod flux_maps;
#[allow(dead_code, unused_imports)]
pub(crate) mod section;
