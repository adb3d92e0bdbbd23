//! Tables and plots: how results reach the user.

mod axis;
mod chart;
mod colour;
mod contour;
pub(crate) mod data_sheet;
mod drawing;
mod flux_plot;
mod heat_map;
mod html;
mod number;
mod picture;
mod positions;
mod render;
mod section;
mod sensitivity;
mod steel;
mod study;
mod summary;
pub(crate) mod sweep;
mod table;

pub(crate) use crate::files::{Cell, printable};
pub(crate) use chart::Chart;
pub use drawing::{DrawOptions, Pictures, draw};
pub(crate) use flux_plot::flux_plot;
pub(crate) use heat_map::HeatMap;
pub(crate) use number::significant;
pub(crate) use picture::Picture;
pub(crate) use section::cross_section;
pub use study::Report;
pub(crate) use summary::Summary;
pub(crate) use table::Table;
