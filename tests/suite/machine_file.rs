//! Tests of machine_file.
