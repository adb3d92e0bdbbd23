//! The rotor turned through many positions.
