//! Tables, plots and progress: how results reach the user.

mod axis;
mod chart;
mod colour;
mod contour;
mod heat_map;
mod number;
mod picture;
mod progress;
mod render;
mod summary;
mod table;

pub(crate) use chart::Chart;
pub(crate) use heat_map::HeatMap;
pub(crate) use number::significant;
pub(crate) use picture::Picture;
pub(crate) use progress::Progress;
pub(crate) use summary::Summary;
pub(crate) use table::{Cell, Table, csv_line};

/// The text with spaces for control characters, which would act on a terminal and which XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}
