//! Holds a machine against a plot, which records neither its radius nor its start nor its direction.

use super::differences::{Comparison, Wave, mean, rms};
use super::plot::{Axis, Plot, Quantity};
use super::{Request, listed};
use crate::error::{Error, Place, Result};
use crate::femm::geometry::wrapped;
use crate::femm::model::LENGTH_UNITS;
use crate::femm::{degrees, mm};
use crate::field::{Solution, Solver};
use std::f64::consts::TAU;

/// The circle that a plot follows.
#[derive(Clone, Copy)]
struct Path {
    radius: f64,
    /// The radians in one unit of the plot's first column.
    pace: f64,
    /// The metres in that unit; `None` where it is an angle.
    unit: Option<f64>,
}

/// One way to read a plot.
#[derive(Clone, Copy)]
struct Reading {
    path: Path,
    quantity: Quantity,
    clockwise: bool,
    position: f64,
    /// Where the plot starts, from slot 1.
    start: f64,
    /// The rms difference, as a share of the plot's rms.
    misfit: f64,
}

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
            "say what it shows with --quantity, or for a table with --columns",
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
    result.warnings = solution.warnings();
    if moved || turned || clockwise && hints.clockwise.is_none() {
        let warning = "the plot is aligned by best fit; --position, --start-angle and --direction fix the alignment";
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

fn in_gap(request: &Request, radius: f64) -> bool {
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
fn readings(plot: &Plot, place: &Place, request: &Request) -> Result<Vec<Reading>> {
    use Quantity::{Magnitude, MagnitudeH, Normal, NormalH, Potential, Radial, RadialH, Tangential, TangentialH};
    let hints = &request.hints;
    let (position, start) =
        (hints.position.unwrap_or(0.0), hints.start_angle.unwrap_or(0.0) - hints.stator_offset.unwrap_or(0.0));
    let paths = paths(plot, request);
    if paths.is_empty() {
        let problem =
            format!("the plot has no legend, and its length of {} fits this machine's gap in no unit", plot.end);
        return Err(Error::input(place.clone(), problem, "give --length-unit, and --radius if it is not the gap's"));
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
        return Err(Error::input(place.clone(), "H can be compared only in the air gap", "plot B, or check --radius"));
    }
    Ok(readings)
}

impl Reading {
    /// A sample's angle in the machine, and its value with our sign.
    fn place(&self, (along, value): (f64, f64)) -> (f64, f64) {
        let way = if self.clockwise { -1.0 } else { 1.0 };
        (self.start + way * along * self.path.pace, self.quantity.sign(self.clockwise) * value)
    }

    /// The reading with its misfit to our `circle` of even samples, from about `count` of the plot's.
    fn judged(self, plot: &Plot, circle: &[f64], count: usize) -> Self {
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

fn better(best: Reading, next: Reading) -> Reading {
    // Of equals the first stays, which is the more usual.
    if next.misfit < best.misfit * (1.0 - 1e-3) - 1e-5 { next } else { best }
}

/// The best of `count` even steps through a `period`, and then of ever finer ones around that.
fn scan(first: f64, period: f64, count: u32, mut judge: impl FnMut(f64) -> Result<Reading>) -> Result<Reading> {
    let mut step = period / f64::from(count);
    let mut best = (first, judge(first)?);
    let mut candidates: Vec<f64> = (1..count).map(|index| first + step * f64::from(index)).collect();
    for _ in 0..9 {
        for at in candidates {
            let next = judge(at)?;
            best = if next.misfit < best.1.misfit * (1.0 - 1e-6) { (at, next) } else { best };
        }
        step /= 2.0;
        candidates = vec![best.0 - step, best.0 + step];
    }
    Ok(best.1)
}

struct Search<'a, 'm> {
    plot: &'a Plot,
    request: &'a Request<'m>,
    solver: Solver<'m>,
    readings: Vec<Reading>,
}

impl Search<'_, '_> {
    /// The assumed reading, and the one to use: the least free that fits nearly as well as any.
    fn best(&mut self) -> Result<(Reading, Reading)> {
        let (machine, hints) = (self.request.model.machine(), &self.request.hints);
        let (first, pair) = (self.readings[0], 2.0 * TAU / machine.poles as f64);
        self.drop_unlike(first.position)?;
        let mut found = vec![self.at(first.position, false)?];
        // With a free start, a turn of one slot or of one phase belt brings every case.
        let belt = (TAU / machine.stator.slots as f64).max(pair / (2 * machine.phases()) as f64);
        for (free_position, free_start) in [(true, false), (false, true), (true, true)] {
            let is_open = (!free_position || hints.position.is_none()) && (!free_start || hints.start_angle.is_none());
            if is_open && found.iter().all(|reading| reading.misfit > 0.02) {
                found.push(match (free_position, free_start) {
                    (false, _) => self.at(first.position, true)?,
                    (_, false) => scan(0.0, pair, 60, |position| self.at(position, false))?,
                    _ => scan(0.0, belt, 12, |position| self.at(position, true))?,
                });
            }
        }
        let least = found.iter().map(|reading| reading.misfit).fold(f64::MAX, f64::min);
        let chosen = found.iter().find(|reading| least < 0.5 && reading.misfit < 1.5 * least + 2e-3);
        // Where nothing fits, nothing is inferred.
        Ok((first, chosen.copied().unwrap_or(Reading { misfit: found[0].misfit, ..self.readings[0] })))
    }

    /// Leaves out quantities of another order of magnitude, which saves searching for them.
    fn drop_unlike(&mut self, position: f64) -> Result<()> {
        let solution = self.solver.solve(&self.request.drive.at(self.request.model.machine(), position))?;
        let size = rms(self.plot.samples.iter().map(|sample| sample.1));
        let mut likely = Vec::new();
        for reading in &self.readings {
            let ratio = rms(self.circle(&solution, reading)?) / size;
            likely.extend((0.05..20.0).contains(&ratio).then_some(*reading));
        }
        if !likely.is_empty() {
            self.readings = likely;
        }
        Ok(())
    }

    /// The best reading at one rotor position.
    fn at(&mut self, position: f64, free_start: bool) -> Result<Reading> {
        let machine = self.request.model.machine();
        let solution = self.solver.solve(&self.request.drive.at(machine, position))?;
        let mut best = self.readings[0];
        for &reading in &self.readings {
            let (circle, reading) = (self.circle(&solution, &reading)?, Reading { position, ..reading });
            let moved =
                |start: f64| Ok(Reading { start: wrapped(start, TAU), ..reading }.judged(self.plot, &circle, 211));
            let steps = 24 * machine.stator.slots.max(machine.poles).min(200) as u32;
            let reading = if free_start { scan(reading.start, TAU, steps, moved)? } else { reading };
            best = better(best, reading.judged(self.plot, &circle, 2000));
        }
        Ok(best)
    }

    /// Our values at even angles around a reading's circle.
    fn circle(&self, solution: &Solution, reading: &Reading) -> Result<Vec<f64>> {
        let (radius, count) = (reading.path.radius, 120 * self.request.model.machine().stator.slots.clamp(12, 100));
        let is_middle = |[inner, outer]: [f64; 2]| (radius - (inner + outer) / 2.0).abs() < 0.05 * (outer - inner);
        let gap = self.request.model.layout().gaps().position(is_middle);
        if let Some(gap) = gap.filter(|_| reading.quantity != Quantity::Potential) {
            let (br, bt) = solution.gap(gap).sample(count);
            return Ok(br.iter().zip(bt).map(|(&br, bt)| reading.quantity.of([0.0, br, bt])).collect());
        }
        let field = solution.field()?;
        let values = (0..count).map(|index| field.at(radius, TAU * index as f64 / count as f64));
        Ok(values.map(|value| reading.quantity.of([value.potential, value.br, value.bt])).collect())
    }
}
