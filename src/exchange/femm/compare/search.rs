//! Finds the reading, the rotor position and the start angle at which a plot fits the machine.

use super::differences::rms;
use super::plot::Plot;
use super::quantity::Quantity;
use super::reading::Reading;
use super::request::Request;
use crate::error::Result;
use crate::exchange::section::wrapped;
use crate::field::{Solution, Solver};
use std::f64::consts::TAU;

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

pub(super) struct Search<'a, 'm> {
    pub plot: &'a Plot,
    pub request: &'a Request<'m>,
    pub solver: Solver<'m>,
    pub readings: Vec<Reading>,
}

impl Search<'_, '_> {
    /// The assumed reading, and the one to use: the least free that fits nearly as well as any.
    pub fn best(&mut self) -> Result<(Reading, Reading)> {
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
