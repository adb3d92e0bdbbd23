//! A machine's data sheet.
