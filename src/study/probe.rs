//! A and B on a circle, along a radial line or at a point.

use super::options::{SolveOptions, SolvedPoint, radians, within};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::field::FieldValue;
use crate::files::limits;
use crate::layout::Layout;
use crate::machine::Machine;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The options of [`field`]. A radius alone gives a circle, an angle alone a radial line, both together a point,
/// and neither the circle in the middle of the inner gap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FieldOptions {
    /// In mm.
    pub radius: Option<f64>,
    /// In degrees, in the stator's frame.
    pub angle: Option<f64>,
    /// The start: degrees on a circle, mm on a line. By default 0 degrees, or the innermost radius.
    pub from: Option<f64>,
    /// The end, included on a line but not on a circle. By default a full turn on, or the outermost radius.
    pub to: Option<f64>,
    /// By default 360 on a circle and 101 on a line.
    pub points: Option<usize>,
    /// What is solved.
    #[serde(flatten)]
    pub solve: SolveOptions,
}

/// The field along a path. Each list has one entry for each point.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FieldSamples {
    /// From the axis.
    pub radius_mm: Vec<f64>,
    /// In the stator's frame.
    pub angle_deg: Vec<f64>,
    /// The vector potential.
    pub a_wb_per_m: Vec<f64>,
    /// Outward.
    pub br_t: Vec<f64>,
    /// Counter-clockwise.
    pub bt_t: Vec<f64>,
    /// The magnitude.
    pub b_t: Vec<f64>,
    /// The part of the machine in which the point lies.
    pub region: Vec<String>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

impl FieldOptions {
    /// The radius in mm and the angle in degrees of each point.
    fn path(&self, layout: &Layout) -> Result<Vec<(f64, f64)>> {
        within("radius", self.radius.unwrap_or(0.0), 0.0..=limits::LENGTH_MM)?;
        within("points", self.points.unwrap_or(1), 1..=limits::STEPS)?;
        for (name, value) in [("angle", self.angle), ("from", self.from), ("to", self.to)] {
            radians(name, value.unwrap_or(0.0))?;
        }
        let refuse = |problem: &str, cure: &str| {
            Err(Error::input(Place::named("option `from`, option `to`, option `points`"), problem, cure))
        };
        let between =
            |from: f64, to: f64, parts: usize| move |i: usize| from + (to - from) * i as f64 / parts.max(1) as f64;
        match (self.radius, self.angle) {
            (Some(_), Some(_)) if self.from.or(self.to).is_some() || self.points.is_some() => refuse(
                "a single point has no range",
                "leave out option `angle` for a circle, or option `radius` for a radial line",
            ),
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

/// The field along a path through any regions.
///
/// ```
/// use fluxgap::study::{FieldOptions, field};
/// use fluxgap::{Context, Machine};
///
/// let in_the_gap = field(&Machine::read("machines/jing-12s8p.toml")?, &FieldOptions::default(), &Context::default())?;
/// let mean = in_the_gap.br_t.iter().sum::<f64>() / 360.0;
/// assert!(in_the_gap.br_t[0] > 0.5 && mean.abs() < 1e-3);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn field(machine: &Machine, options: &FieldOptions, context: &Context) -> Result<FieldSamples> {
    let model = options.solve.model(machine, context)?;
    let path = options.path(model.layout())?;
    let SolvedPoint { solution, operation, warnings, .. } = options.solve.solve(&model)?;
    let field = solution.field()?;
    let values: Vec<FieldValue> =
        path.par_iter().map(|&(radius, angle)| field.at(radius * 1e-3, angle.to_radians())).collect();
    let region = |&(radius, angle): &(f64, f64)| {
        model.layout().name_at(machine, radius * 1e-3, angle.to_radians(), solution.excitation().position).to_owned()
    };
    let of = |part: fn(&FieldValue) -> f64| values.iter().map(|value| part(value) + 0.0).collect();
    Ok(FieldSamples {
        radius_mm: path.iter().map(|&(radius, _)| radius).collect(),
        angle_deg: path.iter().map(|&(_, angle)| angle).collect(),
        a_wb_per_m: of(|value| value.potential),
        br_t: of(|value| value.br),
        bt_t: of(|value| value.bt),
        b_t: of(FieldValue::magnitude),
        region: path.iter().map(region).collect(),
        notes: operation.current_note().into_iter().chain(machine.slice_note()).collect(),
        warnings,
    })
}
