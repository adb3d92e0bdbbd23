//! Many designs in one run.
