//! Magnets with a B-H table become straight lines. A solve shows where on their curves they work, and what that costs.

use super::conversion::Conversion;
use crate::error::Result;
use crate::exchange::femm::materials::{Grade, Substance};
use crate::exchange::femm::motor::Motor;
use crate::exchange::section::Fill;
use crate::field::Solver;
use crate::material::MU0;
use crate::shape::{Bounds, Point};
use crate::solver::{Accuracy, Model};
use std::collections::BTreeMap;

/// Errors are shares of the remanence. Above this mean one, the line is fitted anew...
const GOOD_MEAN: f64 = 0.003;
/// ...and with more than these left, the model is refused.
const WORST_MEAN: f64 = 0.01;
const WORST_RMS: f64 = 0.04;
const MOST_FITS: usize = 5;

/// The flux density at a point, with the magnetisation along the real axis.
struct Sample {
    flux_density: Point,
    area: f64,
}

/// All magnets of one material.
struct Working<'a> {
    grade: &'a Grade,
    name: String,
    remanence: f64,
    permeability: f64,
    labels: Vec<usize>,
    samples: Vec<Sample>,
}

impl Working<'_> {
    fn mean(&self, value: impl Fn(Point) -> f64) -> f64 {
        let sum: f64 = self.samples.iter().map(|sample| sample.area * value(sample.flux_density)).sum();
        sum / self.samples.iter().map(|sample| sample.area).sum::<f64>()
    }

    /// mu0 H in FEMM, where the curve holds in every direction.
    fn curve_field(&self, b: Point) -> Point {
        MU0 * (b * self.grade.field_strength(b.norm()) / b.norm().max(1e-12) - self.grade.coercivity.abs())
    }

    /// By how much the line's remanence is too high at a flux density.
    fn error(&self, b: Point) -> Point {
        (self.permeability * self.curve_field(b) - b + self.remanence) / self.remanence
    }

    fn mean_error(&self) -> f64 {
        self.mean(|b| self.error(b).re)
    }

    /// The remanence and the permeability that fit the curve best where it is used.
    fn fitted(&self) -> (f64, f64) {
        let (b, h) = (self.mean(|b| b.re), self.mean(|b| self.curve_field(b).re));
        let covariance = self.mean(|at| ((at - b).conj() * (self.curve_field(at) - h)).re);
        let permeability = (self.mean(|at| (at - b).norm_sqr()) / covariance).clamp(1.0, 100.0);
        let permeability = if permeability.is_nan() { self.permeability } else { permeability };
        ((b - permeability * h).clamp(1e-3, 5.0), permeability)
    }
}

fn curved(substances: &[Substance], fill: usize) -> Option<&Grade> {
    match substances.get(fill)? {
        Substance::Magnet(grade) if !grade.curve.is_empty() => Some(grade),
        _ => None,
    }
}

pub(super) fn has_any(motor: &Motor) -> bool {
    motor.drawing.areas.iter().any(|area| curved(&motor.substances, area.fill).is_some())
}

/// Converts the motor, with the lines of its magnets moved to where they work.
pub(super) fn settle(motor: &mut Motor, convert: impl Fn(&Motor) -> Result<Conversion>) -> Result<Conversion> {
    let (substances, mut fits) = (motor.substances.clone(), 0);
    loop {
        let mut conversion = convert(motor)?;
        let grades = if has_any(motor) { working(motor, &substances, &conversion)? } else { Vec::new() };
        if fits == MOST_FITS || grades.iter().all(|grade| grade.mean_error().abs() <= GOOD_MEAN) {
            for grade in &grades {
                let note = verdict(motor, grade, fits)?;
                conversion.draft.note(&note);
                motor.notes.approximation(note);
            }
            return Ok(conversion);
        }
        for grade in &grades {
            for &label in &grade.labels {
                if let Fill::Magnet(magnet) = &mut motor.drawing.fills[label] {
                    (magnet.remanence, magnet.permeability) = grade.fitted();
                }
            }
        }
        fits += 1;
    }
}

fn verdict(motor: &Motor, grade: &Working, fits: usize) -> Result<String> {
    let (mean, rms) = (grade.mean_error().abs(), grade.mean(|b| grade.error(b).norm_sqr()).sqrt());
    let (name, b, percent) = (&grade.name, grade.mean(|b| b.re), 100.0 * rms);
    if mean > WORST_MEAN || rms > WORST_RMS {
        let problem = format!(
            "the magnet \"{name}\" works around {b:.2} T, where its B-H curve bends: a straight line misses it by \
             {percent:.0} % of the remanence"
        );
        return Err(motor
            .drawing
            .refuse(problem, "only straight lines can be solved: give it its recoil line, as Mu and H_c"));
    }
    let holds = if fits > 0 { " It holds near the drawing's currents only." } else { "" };
    Ok(format!(
        "The curve of \"{name}\" becomes a straight line, which misses it by {percent:.1} % of the remanence around {b:.2} T.{holds}"
    ))
}

fn working<'a>(motor: &Motor, substances: &'a [Substance], conversion: &Conversion) -> Result<Vec<Working<'a>>> {
    const ACROSS: usize = 12;
    let model = Model::new(&conversion.machine, Accuracy::Draft)?;
    let solution = Solver::new(&model).solve(&conversion.excitation())?;
    let field = solution.field()?;
    // A script may make a material for each magnet, so equal curves count as one.
    let mut grades: BTreeMap<String, Working> = BTreeMap::new();
    for area in &motor.drawing.areas {
        let (Some(grade), Some(magnet)) = (curved(substances, area.fill), motor.drawing.magnet(area.fill)) else {
            continue;
        };
        let working =
            grades.entry(format!("{} {:?}", grade.coercivity.abs(), grade.curve)).or_insert_with(|| Working {
                grade,
                name: magnet.name.clone(),
                remanence: magnet.remanence,
                permeability: magnet.permeability,
                labels: Vec::new(),
                samples: Vec::new(),
            });
        let radial = Point::cis(area.face.inside.arg());
        let Bounds { low, high } = Bounds::of(area.face.curves().map(|curve| curve.times(radial.conj())));
        let share = |step: usize| (step as f64 + 0.5) / ACROSS as f64;
        let point = |cell: usize| {
            radial * (low + Point::new((high - low).re * share(cell / ACROSS), (high - low).im * share(cell % ACROSS)))
        };
        let points: Vec<Point> =
            (0..ACROSS * ACROSS).map(point).filter(|&at| area.face.contains(at)).chain([area.face.inside]).collect();
        for at in &points {
            let value = field.at(at.norm(), at.arg() - conversion.slot_angle);
            let flux_density = Point::new(value.br, value.bt) * Point::cis(at.arg() - magnet.direction.at(*at));
            working.samples.push(Sample { flux_density, area: area.face.area() / points.len() as f64 });
        }
        working.labels.push(area.fill);
    }
    Ok(grades.into_values().collect())
}
