//! A machine's data sheet.

pub(super) mod repeat;
