//! The ways in which a plot can be read: its circle, its quantity and its direction.

use super::plot::{Axis, Plot};
use super::quantity::Quantity;
use super::request::Request;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::LENGTH_UNITS;
use std::f64::consts::TAU;

/// The circle that a plot follows.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub radius: f64,
    /// The radians in one unit of the plot's first column.
    pub pace: f64,
    /// The metres in that unit; `None` where it is an angle.
    pub unit: Option<f64>,
}

/// One way to read a plot.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub path: Path,
    pub quantity: Quantity,
    pub clockwise: bool,
    pub position: f64,
    /// Where the plot starts, from slot 1.
    pub start: f64,
    /// The rms difference, as a share of the plot's rms.
    pub misfit: f64,
}

pub(super) fn in_gap(request: &Request, radius: f64) -> bool {
    request.model.layout().gaps().any(|[inner, outer]| (inner..outer).contains(&radius))
}

/// The circles that the plot may follow.
fn paths(plot: &Plot, request: &Request) -> Vec<Path> {
    let (machine, hints) = (request.model.machine(), &request.hints);
    let middles = request.model.layout().gaps().map(|[inner, outer]| (inner + outer) / 2.0);
    let radii: Vec<f64> = hints.radius.map_or_else(|| middles.collect(), |radius| vec![radius]);
    let known = hints.length_unit.or(if let Axis::Length(unit) = plot.axis { unit } else { None });
    if plot.axis == Axis::Angle || known.is_none() && (plot.end - 360.0).abs() < 1e-6 {
        return radii.iter().map(|&radius| Path { radius, pace: 1_f64.to_radians(), unit: None }).collect();
    }
    let units: Vec<f64> = known.map_or_else(|| LENGTH_UNITS.map(|unit| unit.2).into(), |unit| vec![unit]);
    let lengths = || units.iter().flat_map(|&unit| radii.iter().map(move |&radius| (unit, radius, plot.end * unit)));

    // Most contours span the circle, or whole poles or slots. Their chords fall a little short of that.
    for pitch in [1, machine.poles, machine.stator.slots].map(|count| TAU / count as f64) {
        let whole = lengths().filter_map(|(unit, near, length)| {
            let span = (length / near / pitch).round() * pitch;
            let fits = hints
                .radius
                .map_or(in_gap(request, length / span), |radius| (length / span / radius - 1.0).abs() < 5e-3);
            let path = Path { radius: hints.radius.unwrap_or(length / span), pace: span / plot.end, unit: Some(unit) };
            (fits && span < 1.001 * TAU).then_some(path)
        });
        let whole: Vec<Path> = whole.collect();
        if !whole.is_empty() {
            return whole;
        }
    }
    let arc = |(unit, radius, length): (f64, f64, f64)| {
        // More than the gap's circle is a circle further out.
        let radius = if hints.radius.is_none() && known.is_some() { radius.max(length / TAU) } else { radius };
        let is_likely = known.is_some() || (0.05..1.001 * TAU).contains(&(length / radius));
        is_likely.then_some(Path { radius, pace: unit / radius, unit: Some(unit) })
    };
    lengths().filter_map(arc).collect()
}

/// The readings that the file and the flags leave open, at the assumed position and start.
pub(super) fn readings(plot: &Plot, place: &Place, request: &Request) -> Result<Vec<Reading>> {
    use Quantity::{Magnitude, MagnitudeH, Normal, NormalH, Potential, Radial, RadialH, Tangential, TangentialH};
    let hints = &request.hints;
    let (position, start) =
        (hints.position.unwrap_or(0.0), hints.start_angle.unwrap_or(0.0) - hints.stator_offset.unwrap_or(0.0));
    let paths = paths(plot, request);
    if paths.is_empty() {
        let problem =
            format!("the plot has no legend, and its length of {} fits this machine's gap in no unit", plot.end);
        return Err(Error::input(
            place.clone(),
            problem,
            "give option `length_unit`, and option `radius` if it is not the gap's",
        ));
    }
    let mut readings = Vec::new();
    for path in paths {
        let normals = if path.unit.is_some() { [Normal, NormalH] } else { [Radial, RadialH] };
        let all = [&normals[..], &[Tangential, Magnitude, Potential, TangentialH, MagnitudeH]].concat();
        let quantities = hints.quantity.or(plot.quantity).map_or(all, |quantity| vec![quantity]);
        let directions =
            hints.clockwise.or(path.unit.is_none().then_some(false)).map_or(vec![false, true], |way| vec![way]);
        for quantity in
            quantities.into_iter().filter(|quantity| !quantity.is_field_strength() || in_gap(request, path.radius))
        {
            readings.extend(directions.iter().map(|&clockwise| Reading {
                path,
                quantity,
                clockwise,
                position,
                start,
                misfit: f64::MAX,
            }));
        }
    }
    if readings.is_empty() {
        return Err(Error::input(
            place.clone(),
            "H can be compared only in the air gap",
            "plot B, or check option `radius`",
        ));
    }
    Ok(readings)
}

impl Reading {
    /// A sample's angle in the machine, and its value with our sign.
    pub fn place(&self, (along, value): (f64, f64)) -> (f64, f64) {
        let way = if self.clockwise { -1.0 } else { 1.0 };
        (self.start + way * along * self.path.pace, self.quantity.sign(self.clockwise) * value)
    }

    /// The reading with its misfit to our `circle` of even samples, from about `count` of the plot's.
    pub fn judged(self, plot: &Plot, circle: &[f64], count: usize) -> Self {
        let mut sums = [0.0; 5];
        for (angle, theirs) in
            plot.samples.iter().step_by(plot.samples.len().div_ceil(count)).map(|&sample| self.place(sample))
        {
            let place = (angle / TAU).rem_euclid(1.0) * circle.len() as f64;
            let [before, after] = [0, 1].map(|step| circle[(place as usize + step) % circle.len()]);
            let error = before + (after - before) * place.fract() - theirs;
            sums.iter_mut()
                .zip([1.0, error, error * error, theirs, theirs * theirs])
                .for_each(|(sum, term)| *sum += term);
        }
        let constant = if self.quantity == Quantity::Potential { 1.0 / sums[0] } else { 0.0 };
        let [error, size] = [1, 3].map(|i| (sums[i + 1] - constant * sums[i] * sums[i]).max(0.0));
        Self { misfit: (error / size.max(1e-60)).sqrt(), ..self }
    }
}
