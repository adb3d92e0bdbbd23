//! Tests of finite_elements.
