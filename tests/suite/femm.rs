//! Tests of femm.
