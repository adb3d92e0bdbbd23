//! Holds a machine against a plot, which records neither its radius nor its start nor its direction.

use super::differences::listed;
use super::differences::{Comparison, Wave, mean};
use super::plot::{Axis, Plot};
use super::quantity::Quantity;
use super::reading::{Reading, in_gap, readings};
use super::request::Request;
use super::search::Search;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::LENGTH_UNITS;
use crate::exchange::section::{degrees, mm};
use crate::field::Solver;
use std::f64::consts::TAU;

pub(super) fn compare(plot: &Plot, place: &Place, request: &Request) -> Result<Comparison> {
    let (machine, hints) = (request.model.machine(), &request.hints);
    let mut search =
        Search { plot, request, solver: Solver::new(request.model), readings: readings(plot, place, request)? };
    let (assumed, reading) = search.best()?;
    if hints.quantity.or(plot.quantity).is_none() && reading.misfit > 0.5 {
        let problem = "the plot has no legend, and resembles nothing in this machine's gap";
        return Err(Error::input(
            place.clone(),
            problem,
            "say what it shows with option `quantity`, or for a table with option `columns`",
        ));
    }
    let Reading { path, quantity, clockwise, position, start, .. } = reading;
    let excitation = request.drive.at(machine, position);
    let solution = search.solver.solve(&excitation)?;

    // On a closed circle the last sample repeats the first.
    let samples = plot.samples.iter().filter(|sample| (sample.0 - plot.samples[0].0) * path.pace < TAU - 1e-6);
    let (mut angles, mut theirs): (Vec<f64>, Vec<f64>) = samples.map(|&sample| reading.place(sample)).unzip();
    if clockwise {
        angles.reverse();
        theirs.reverse();
    }
    let field = solution.field()?;
    let at = |&angle: &f64| field.at(path.radius, angle);
    let ours: Vec<f64> =
        angles.iter().map(at).map(|value| quantity.of([value.potential, value.br, value.bt])).collect();
    if quantity == Quantity::Potential {
        // The potential is fixed only up to a constant.
        let shift = mean(&ours) - mean(&theirs);
        theirs.iter_mut().for_each(|value| *value += shift);
    }

    let mut result = Comparison::new("plot");
    let origin = |given: bool, changed: bool| {
        if given {
            "as given"
        } else if changed {
            "inferred"
        } else {
            "assumed"
        }
    };
    let what = if hints.quantity.is_some() {
        "as given"
    } else if plot.quantity.is_some() {
        "from the legend"
    } else {
        "inferred"
    };
    let unit = LENGTH_UNITS.iter().find(|known| Some(known.2) == path.unit).map_or("angle", |known| known.1);
    let unit_origin = if plot.axis == Axis::Length(None) && hints.length_unit.is_none() { ", inferred" } else { "" };
    let (span, drawn_start) =
        (degrees((plot.end - plot.samples[0].0) * path.pace), degrees(start + hints.stator_offset.unwrap_or(0.0)));
    let (moved, turned) = (start != assumed.start, position != assumed.position);
    let direction = if clockwise { "clockwise" } else { "counter-clockwise" };
    result
        .find("Read", plot.notes.join("; "))
        .find("Plot", format!("{} samples of {}, {what}", plot.samples.len(), quantity.name()))
        .find("First column", format!("{unit}{unit_origin}"))
        .find(
            "Radius",
            format!(
                "{} mm, {}, over {span} degrees",
                mm(path.radius),
                origin(hints.radius.is_some(), path.unit.is_some())
            ),
        )
        .find("Direction", format!("{direction}, {}", origin(hints.clockwise.is_some(), clockwise)))
        .find("Start angle", format!("{drawn_start} degrees, {}", origin(hints.start_angle.is_some(), moved)))
        .find("Rotor position", format!("{} degrees, {}", degrees(position), origin(hints.position.is_some(), turned)))
        .find("Phase currents", format!("{} A, from the flags and the machine file", listed(&excitation.currents)))
        .fact("quantity", quantity.name())
        .fact("radius_mm", mm(path.radius))
        .fact("span_deg", span)
        .fact("clockwise", clockwise)
        .fact("start_angle_deg", drawn_start)
        .fact("position_deg", degrees(position))
        .fact("phase_currents_a", excitation.currents);
    result.warnings = [plot.warnings.clone(), solution.warnings()].concat();
    if moved || turned || clockwise && hints.clockwise.is_none() {
        let warning = "the plot is aligned by best fit; option `position`, option `start_angle` and option `direction` fix the alignment";
        result.warnings.push(warning.into());
    }
    if !in_gap(request, path.radius) {
        result.warnings.push(format!("the contour's radius, {} mm, is not in this machine's air gap", mm(path.radius)));
    }
    if plot.blanks > 0 {
        result
            .warnings
            .push(format!("{} samples of exactly 0 are left out, as lying outside FEMM's mesh", plot.blanks));
    }
    let reverses = !matches!(quantity, Quantity::Magnitude | Quantity::MagnitudeH);
    let wave = Wave::new(quantity.title(), "Angle", angles, [ours, theirs]);
    result.waves.push(wave.with_harmonics(TAU / machine.poles as f64, reverses));
    Ok(result)
}
