//! A sweep as text, JSON and plots.

mod listing;
mod plots;
mod results;

pub(crate) use listing::{HEADLINES, Listing, Style};
