//! Tests of losses.
