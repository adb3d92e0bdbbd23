//! Copper and iron losses.
