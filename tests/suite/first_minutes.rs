//! Tests of first_minutes.
