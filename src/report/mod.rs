//! Tables, plots and progress: how results reach the user.

mod axis;
mod chart;
mod colour;
mod contour;
pub(crate) mod data_sheet;
mod flux_plot;
mod heat_map;
mod html;
mod number;
mod picture;
mod progress;
mod render;
mod section;
mod summary;
mod table;

pub(crate) use chart::Chart;
pub(crate) use flux_plot::flux_plot;
pub(crate) use heat_map::HeatMap;
pub(crate) use number::significant;
pub(crate) use picture::Picture;
pub(crate) use progress::Progress;
pub(crate) use section::cross_section;
pub(crate) use summary::Summary;
pub(crate) use table::{Cell, Table, csv_line};

/// The text with spaces for control characters, which would act on a terminal and which XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}
