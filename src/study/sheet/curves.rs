//! Torque away from the operating point: at fixed currents, against the current and against its angle.

use super::load::{highest_order, of_slice, resolves_torque};
use super::sampling::Sampler;
use super::signals::Probes;
use super::stack::Stack;
use crate::error::Result;
use crate::field::Solver;
use crate::machine::Skew;
use crate::machine::{Drive, Operation};
use crate::material::Permeability;
use crate::solver::{Model, Tolerance};
use crate::study::repeat::Repeat;
use crate::study::slices::Slices;
use crate::study::waveform::Waveform;
use rayon::prelude::*;
use std::f64::consts::{PI, SQRT_2, TAU};

/// In A/m2 rms. The curves are drawn around it where the operating point has no current.
const USUAL_DENSITY: f64 = 5e6;
/// Up to twice the operating point's current.
const CURRENT_STEPS: u32 = 8;
/// Over the half turn, motoring or generating, that holds the operating point.
const ANGLE_STEP_DEG: usize = 15;

pub(crate) struct Curves {
    /// The rms current around which they are drawn.
    pub current: f64,
    /// With the currents held at the instant of the first phase's peak.
    pub static_torque: Waveform,
    pub against_current: Vec<TorquePoint>,
    pub against_angle: Vec<TorquePoint>,
    pub warnings: Vec<String>,
}

pub(crate) struct TorquePoint {
    pub current: f64,
    pub angle: f64,
    pub torque: f64,
    pub ideal_iron_torque: f64,
}

impl Curves {
    pub fn new(model: &Model, operation: &Operation, skew: Option<Skew>) -> Result<Self> {
        let machine = model.machine();
        let current =
            if operation.current > 0.0 { operation.current } else { USUAL_DENSITY * machine.current_per_density() };
        let sampler = Sampler::new(model);
        let currents = (0..=CURRENT_STEPS).map(|step| 2.0 * current * f64::from(step) / f64::from(CURRENT_STEPS));
        let middle = (operation.current_angle / PI).round() * PI;
        let angles = (-90..=90).step_by(ANGLE_STEP_DEG).map(|degrees| middle + f64::from(degrees).to_radians());

        let points =
            currents.map(|current| (current, operation.current_angle)).chain(angles.map(|angle| (current, angle)));
        let points: Vec<_> =
            points.map(|(current, current_angle)| Operation { current, current_angle, ..operation.clone() }).collect();
        let torques = mean_torques(&sampler, &points, skew)?;
        let ideal =
            with_ideal_iron(model)?.map(|ideal| mean_torques(&Sampler::new(&ideal), &points, skew)).transpose()?;
        let point = |(index, point): (usize, &Operation)| TorquePoint {
            current: point.current,
            angle: point.current_angle,
            torque: torques[index],
            ideal_iron_torque: ideal.as_ref().unwrap_or(&torques)[index],
        };
        let mut against_current: Vec<_> = points.iter().enumerate().map(point).collect();
        let against_angle = against_current.split_off(CURRENT_STEPS as usize + 1);

        let axes = machine.circuit().axes;
        let held = Drive::fixed(axes.iter().map(|axis| SQRT_2 * current * (axis - axes[0]).cos()).collect());
        let plan = sampler.plan(&held, 1, Probes::default());
        let run = sampler.run(&held, plan, |_| Ok(()), |run| resolves_torque(&sampler, run))?;
        let static_torque = Stack::uniform(skew, run).wave(|signals| signals.torque);
        Ok(Self { current, static_torque, against_current, against_angle, warnings: sampler.warnings() })
    }
}

/// For operating points with the same harmonics, each near the one before.
///
/// The mean torque is the work that the currents do in a turn, the mean of -flux linkage x d(current)/d(position).
/// That has far less ripple than the torque itself, so a few positions give it.
fn mean_torques(sampler: &Sampler, points: &[Operation], skew: Option<Skew>) -> Result<Vec<f64>> {
    let (model, machine, order) = (sampler.model, sampler.machine(), highest_order(&points[0]));
    let repeat = Repeat::of(machine, &Operation { current: 1.0, ..points[0].clone() }.drive());
    let of_currents = f64::from(2 * (order - 1)) * (machine.poles / 2) as f64 * repeat.angle / TAU;
    let steps = repeat.steps_for_mean_flux(machine) + of_currents.ceil() as usize;
    let slices = Slices::new(skew, (machine.poles / 2) as f64 * f64::from(order));
    let drives = |point: &Operation| {
        slices.offsets.iter().map(|&offset| of_slice(machine, point, offset).drive()).collect::<Vec<_>>()
    };
    let drives: Vec<Drive> = points.iter().flat_map(drives).collect();

    model.context.expect(steps * drives.len());
    let at_step = |step: usize| {
        let (position, mut solver) = (repeat.angle * step as f64 / steps as f64, Solver::new(model));
        solver.set_tolerance(Tolerance::Rough);
        let work = |drive: &Drive| {
            let solution = solver.solve(&drive.at(machine, position))?;
            sampler.warn(solution.warnings());
            model.context.advance(1);
            let rates = drive.slopes(machine, position);
            Ok(-solution.flux_linkages().iter().zip(rates).map(|(linkage, rate)| linkage * rate).sum::<f64>())
        };
        drives.iter().map(work).collect::<Result<Vec<f64>>>()
    };
    // Collected whole, so that the error is the first step's on any number of threads.
    let works: Vec<_> = (0..steps).into_par_iter().map(at_step).collect();
    let works = works.into_iter().collect::<Result<Vec<_>>>()?;
    let sums: Vec<f64> = (0..drives.len()).map(|drive| works.iter().map(|at| at[drive]).sum()).collect();
    let shares = slices.shares();
    let mean = |(sums, point): (&[f64], &Operation)| {
        let sum: f64 = sums.iter().zip(&shares).map(|(sum, share)| sum * share).sum();
        if point.current == 0.0 { 0.0 } else { sum / steps as f64 }
    };
    Ok(sums.chunks(shares.len()).zip(points).map(mean).collect())
}

/// `None` where all the iron is ideal already, or where there is no current and so no mean torque.
pub(super) fn ideal_iron_torque(model: &Model, operation: &Operation, skew: Option<Skew>) -> Result<Option<f64>> {
    let ideal = if operation.current > 0.0 { with_ideal_iron(model)? } else { None };
    ideal.map(|ideal| Ok(mean_torques(&Sampler::new(&ideal), std::slice::from_ref(operation), skew)?[0])).transpose()
}

fn with_ideal_iron(model: &Model) -> Result<Option<Model>> {
    if model.layout().irons.iter().all(|(_, iron)| matches!(iron, Permeability::Ideal)) {
        return Ok(None);
    }
    model.with_irons(|_, _| Permeability::Ideal).map(Some)
}
