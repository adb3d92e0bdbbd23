//! A solved field and what follows from it.
