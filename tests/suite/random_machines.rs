//! Tests of random_machines.
