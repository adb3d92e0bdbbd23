//! Tests of rotate.
