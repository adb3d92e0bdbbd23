//! The drive's maps.
