//! Tests of classical.
