//! `fluxgap field`: A and B on a circle, along a radial line or at a point.

use super::options::{Format, angle, count, number, print_json};
use super::solve::Point;
use super::tell;
use crate::error::{Error, Place, Result};
use crate::field::FieldValue;
use crate::files::{self, limits};
use crate::layout::Layout;
use crate::report::Table;
use crate::solver::Model;
use rayon::prelude::*;
use serde_json::{Map, json};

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

impl Arguments {
    /// The radius in mm and the angle in degrees of each point.
    fn path(&self, layout: &Layout) -> Result<Vec<(f64, f64)>> {
        let refuse =
            |problem: &str, cure: &str| Err(Error::input(Place::named("--from, --to, --points"), problem, cure));
        let between =
            |from: f64, to: f64, parts: usize| move |i: usize| from + (to - from) * i as f64 / parts.max(1) as f64;
        match (self.radius, self.angle) {
            (Some(_), Some(_)) if self.from.or(self.to).is_some() || self.points.is_some() => {
                refuse("a single point has no range", "leave out --angle for a circle, or --radius for a radial line")
            }
            (Some(radius), Some(angle)) => Ok(vec![(radius, angle)]),
            (None, Some(angle)) => {
                let from = self.from.unwrap_or(layout.bodies[0].radii()[0] * 1e3);
                let to = self.to.unwrap_or(layout.bodies[layout.bodies.len() - 1].radii()[1] * 1e3);
                if from.min(to) < 0.0 {
                    return refuse("a radius is negative", "give radii in mm, from 0 up");
                }
                let points = self.points.unwrap_or(101);
                Ok((0..points).map(between(from, to, points - 1)).map(|radius| (radius, angle)).collect())
            }
            (radius, None) => {
                let middle = layout.gaps().map(|[inner, outer]| (inner + outer) / 2.0 * 1e3).next();
                let radius = radius.or(middle).expect("a machine has a gap");
                let (from, points) = (self.from.unwrap_or(0.0), self.points.unwrap_or(360));
                Ok((0..points)
                    .map(between(from, self.to.unwrap_or(from + 360.0), points))
                    .map(|angle| (radius, angle))
                    .collect())
            }
        }
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { point, format, .. } = &arguments;
    let model = Model::new(&point.machine.machine()?, point.machine.settings())?;
    let path = arguments.path(model.layout())?;
    let (_, solution, operation) = point.solve(&model)?;
    let note = operation.current_note();
    let field = solution.field()?;
    let values: Vec<FieldValue> =
        path.par_iter().map(|&(radius, angle)| field.at(radius * 1e-3, angle.to_radians())).collect();
    let region = |&(radius, angle): &(f64, f64)| {
        model.layout().name_at(radius * 1e-3, angle.to_radians(), point.position.to_radians())
    };
    let regions: Vec<&str> = path.iter().map(region).collect();
    let of = |part: fn(&FieldValue) -> f64| values.iter().map(|value| part(value) + 0.0).collect::<Vec<f64>>();
    let columns = [
        ("radius_mm", path.iter().map(|at| at.0).collect()),
        ("angle_deg", path.iter().map(|at| at.1).collect()),
        ("a_wb_per_m", of(|value| value.potential)),
        ("br_t", of(|value| value.br)),
        ("bt_t", of(|value| value.bt)),
        ("b_t", of(FieldValue::magnitude)),
    ];
    if format.json {
        let mut object: Map<_, _> =
            columns.into_iter().map(|(name, values)| (name.to_string(), json!(values))).collect();
        object.extend([("region".into(), json!(regions)), ("notes".into(), json!(note.as_slice()))]);
        return print_json(&object.into());
    }
    let mut table = Table::default();
    columns.into_iter().for_each(|(name, values)| table.column(name, values));
    table.column("region", regions);
    note.iter().for_each(tell);
    files::print(if format.csv { table.csv() } else { table.text() })
}
