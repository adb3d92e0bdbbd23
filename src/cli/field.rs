//! `fluxgap field`: A and B on a circle, along a radial line or at a point.

use super::options::{Format, angle, count, number};
use super::solve::Point;
use crate::error::Result;
use crate::files::limits;
use crate::study::{self, FieldOptions};

/// A, Br, Bt and |B| on a circle, along a radial line or at a point, in any region.
///
/// --radius alone gives a circle, --angle alone a radial line, both together a point, and neither the
/// circle in the middle of the (inner) gap. Angles are in the stator's frame.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap field machines/servo-12s10p.toml --angle 15 --points 20")]
pub(super) struct Arguments {
    /// The radius of the circle or the point, in mm
    #[arg(long, value_name = "MM", value_parser = number(0.0, limits::LENGTH_MM), allow_hyphen_values = true)]
    radius: Option<f64>,
    /// The angle of the radial line or the point, in degrees
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    angle: Option<f64>,
    /// The start: degrees on a circle, mm on a line [default: 0 degrees, or the innermost radius]
    #[arg(long, value_name = "DEG|MM", value_parser = angle, allow_hyphen_values = true)]
    from: Option<f64>,
    /// The end, included on a line but not on a circle [default: a full turn, or the outermost radius]
    #[arg(long, value_name = "DEG|MM", value_parser = angle, allow_hyphen_values = true)]
    to: Option<f64>,
    /// The number of points [default: 360 on a circle, 101 on a line]
    #[arg(long, alias = "steps", value_name = "N", value_parser = count(1, limits::STEPS))]
    points: Option<usize>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    point: Point,
}

pub(super) fn run(Arguments { radius, angle, from, to, points, format, point }: Arguments) -> Result<()> {
    let options = FieldOptions { radius, angle, from, to, points, solve: point.options() };
    format.present(&study::field(&point.machine.read()?, &options, point.machine.context())?)
}
