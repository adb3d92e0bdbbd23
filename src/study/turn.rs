//! Torque, flux linkage and EMF at even steps of a rotation.

use super::options::{Sources, radians, within};
use super::repeat::Repeat;
use super::rotation;
use super::solve::EstimatedErrors;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{Machine, RPM};
use crate::solver::{Modeller, Settings, Trial};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The options of [`rotate`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RotateOptions {
    /// The first position, in mechanical degrees; by default the machine's own, or 0.
    pub from: Option<f64>,
    /// The end, which is not included. By default it is one electrical period on.
    pub to: Option<f64>,
    /// The number of positions; 72 by default.
    pub steps: usize,
    /// The currents, the magnets and the speed.
    #[serde(flatten)]
    pub sources: Sources,
    /// How finely the machine is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

impl Default for RotateOptions {
    fn default() -> Self {
        Self { from: None, to: None, steps: 72, sources: Sources::default(), settings: Settings::default() }
    }
}

/// The waveforms of a rotation. Each list has one entry for each step.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rotation {
    /// The speed at which the EMF holds.
    pub speed_rpm: f64,
    /// The rotor's angle.
    pub position_deg: Vec<f64>,
    /// On the rotor, counter-clockwise.
    pub torque_nm: Vec<f64>,
    /// On the rotor, as x and y in the stator's frame.
    pub force_n: Vec<[f64; 2]>,
    /// By step, then by phase.
    pub phase_currents_a: Vec<Vec<f64>>,
    /// By step, then by phase.
    pub flux_linkage_wb: Vec<Vec<f64>>,
    /// By step, then by phase.
    pub emf_v: Vec<Vec<f64>>,
    /// At any step, from a few trial solves. Absent at order 1, which has no estimate.
    pub estimated_errors: Option<EstimatedErrors>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

#[derive(Clone)]
struct Row {
    torque: f64,
    force: [f64; 2],
    linkages: Vec<f64>,
    emfs: Vec<f64>,
    warnings: Vec<String>,
}

impl Row {
    /// The row one repeat on.
    fn moved(&self, repeat: &Repeat, slots: usize) -> Self {
        let [x, y] = self.force;
        let force = Complex64::new(x, y) * Complex64::cis(repeat.turn(slots));
        Self {
            force: [force.re + 0.0, force.im + 0.0],
            linkages: repeat.by_phase(&self.linkages, repeat.sign),
            emfs: repeat.by_phase(&self.emfs, repeat.sign),
            ..self.clone()
        }
    }
}

/// The fewest steps that span a whole number of repeats, and how many repeats forward have the same effect.
fn recurrence(machine: &Machine, repeat: &Repeat, positions: &[f64]) -> Option<(usize, usize)> {
    /// In repeats: what rounding may leave over the whole rotation.
    const ROUNDING: f64 = 1e-10;
    (1..positions.len()).find_map(|steps| {
        let repeats = (positions[steps] - positions[0]) / repeat.angle;
        let drift = (repeats - repeats.round()).abs() * (positions.len() / steps) as f64;
        let forward = repeats.round().rem_euclid(repeat.count(machine) as f64) as usize;
        (drift < ROUNDING && repeats.round() != 0.0).then_some((steps, forward))
    })
}

impl RotateOptions {
    fn degrees(&self, machine: &Machine) -> Result<Vec<f64>> {
        let (from, steps) = (
            self.from.unwrap_or_else(|| machine.position_in_degrees()),
            within("steps", self.steps, 1..=limits::STEPS)?,
        );
        radians("from", from)?;
        radians("to", self.to.unwrap_or(0.0))?;
        let to = self.to.unwrap_or(from + 720.0 / machine.poles as f64);
        if to == from && steps > 1 {
            let problem = format!("the rotation starts and ends at {from} degrees");
            return Err(Error::input(Place::option("to"), problem, "give an end that differs from option `from`"));
        }
        Ok((0..steps).map(|step| from + (to - from) * step as f64 / steps as f64).collect())
    }
}

/// Turns the rotor in even steps, on all threads. Steps that symmetry gives from earlier ones are not solved again.
/// [`crate::rotate`] takes any positions, and gives their whole fields.
///
/// ```
/// use fluxgap::study::{RotateOptions, rotate};
/// use fluxgap::{Context, Machine};
///
/// let mut options = RotateOptions::default();
/// (options.to, options.steps) = (Some(12.0), 24);
/// let rotation = rotate(&Machine::read("machines/servo-12s10p.toml")?, &options, &Context::default())?;
/// let mean = rotation.torque_nm.iter().sum::<f64>() / 24.0;
/// assert!((mean - 9.04).abs() < 0.03);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn rotate(machine: &Machine, options: &RotateOptions, context: &Context) -> Result<Rotation> {
    let (drive, operation) = options.sources.resolve(machine)?;
    let position_deg = options.degrees(machine)?;
    let model = Modeller::new(machine, options.settings, context)?.serving(&Trial::along(machine, &drive))?;
    let positions: Vec<f64> = position_deg.iter().map(|position| position.to_radians()).collect();
    let repeat = Repeat::of(machine, &drive);
    let recurrence = recurrence(machine, &repeat, &positions).filter(|_| options.settings.symmetry);
    let (distinct, repeats) = recurrence.unwrap_or((positions.len(), 0));
    context.expect(positions.len() - distinct);
    let mut rows = rotation::rotate(&model, &drive, &positions[..distinct], |_, step| {
        Ok(Row {
            torque: step.solution.torque(),
            force: step.solution.force(),
            linkages: step.solution.flux_linkages(),
            emfs: step.flux_slopes.iter().map(|slope| slope * operation.speed + 0.0).collect(),
            warnings: step.solution.warnings(),
        })
    })?;
    for step in distinct..positions.len() {
        let earlier = rows[step - distinct].clone();
        rows.push((0..repeats).fold(earlier, |row, _| row.moved(&repeat, machine.slots())));
    }
    context.advance(positions.len() - distinct);
    let mut warnings = [machine.warnings().to_vec(), options.sources.operating.warnings()].concat();
    warnings.extend(rows.iter().flat_map(|row| &row.warnings).collect::<BTreeSet<_>>().into_iter().cloned());
    Ok(Rotation {
        speed_rpm: operation.speed / RPM,
        position_deg,
        torque_nm: rows.iter().map(|row| row.torque).collect(),
        force_n: rows.iter().map(|row| row.force).collect(),
        phase_currents_a: positions.iter().map(|&position| drive.at(machine, position).currents).collect(),
        flux_linkage_wb: rows.iter().map(|row| row.linkages.clone()).collect(),
        emf_v: rows.iter().map(|row| row.emfs.clone()).collect(),
        estimated_errors: EstimatedErrors::of(&model),
        notes: operation.notes().into_iter().chain(machine.slice_note()).collect(),
        warnings,
    })
}
