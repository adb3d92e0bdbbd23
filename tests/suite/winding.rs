//! Tests of winding.
