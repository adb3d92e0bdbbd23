//! Torque away from the operating point: at fixed currents, against the current and against its angle.

use super::load::{resolves_torque, sliced};
use super::sampling::Sampler;
use super::signals::Probes;
use super::skew::Skew;
use super::stack::Stack;
use super::waveform::Waveform;
use crate::error::Result;
use crate::machine::{Drive, Operation};
use crate::material::Permeability;
use crate::solver::Model;
use rayon::prelude::*;
use std::f64::consts::SQRT_2;

/// In A/m2 rms. The curves are drawn around it where the operating point has no current.
const USUAL_DENSITY: f64 = 5e6;
/// Up to twice the operating point's current.
const CURRENT_STEPS: u32 = 8;
/// From -90 to 90 degrees.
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
        let (sampler, ideal) = (Sampler::new(model), with_ideal_iron(model)?);
        let ideal = ideal.as_ref().map(Sampler::new);
        let point = |(current, angle): (f64, f64)| {
            let operation = Operation { current, current_angle: angle, ..operation.clone() };
            let torque = mean_torque(&sampler, &operation, skew)?;
            let ideal_iron_torque = ideal.as_ref().map_or(Ok(torque), |ideal| mean_torque(ideal, &operation, skew))?;
            Ok(TorquePoint { current, angle, torque, ideal_iron_torque })
        };
        let curve = |points: Vec<(f64, f64)>| {
            points.into_par_iter().map(point).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()
        };
        let currents = (0..=CURRENT_STEPS).map(|step| 2.0 * current * f64::from(step) / f64::from(CURRENT_STEPS));
        let angles = (-90..=90).step_by(ANGLE_STEP_DEG).map(|degrees| f64::from(degrees).to_radians());

        let axes = machine.winding.axes(machine.poles / 2);
        let held = Drive::fixed(axes.iter().map(|axis| SQRT_2 * current * (axis - axes[0]).cos()).collect());
        let plan = sampler.plan(&held, 1, Probes::default());
        let run = sampler.run(&held, plan, |_| Ok(()), |run| resolves_torque(&sampler, run))?;
        Ok(Self {
            current,
            static_torque: Stack::uniform(skew, run).wave(|signals| signals.torque),
            against_current: curve(currents.map(|current| (current, operation.current_angle)).collect())?,
            against_angle: curve(angles.map(|angle| (current, angle)).collect())?,
            warnings: sampler.warnings(),
        })
    }
}

/// The first steps suffice for a mean, which only a harmonic of twice the highest they resolve would disturb.
fn mean_torque(sampler: &Sampler, operation: &Operation, skew: Option<Skew>) -> Result<f64> {
    if operation.current == 0.0 {
        return Ok(0.0);
    }
    let stack = sliced(sampler.machine(), operation, skew, |slice, order| {
        sampler.run(&slice.drive(), sampler.plan(&slice.drive(), order, Probes::default()), |_| Ok(()), |_| true)
    })?;
    Ok(stack.wave(|signals| signals.torque).mean())
}

/// `None` where all the iron is ideal already.
pub(super) fn ideal_iron_torque(model: &Model, operation: &Operation, skew: Option<Skew>) -> Result<Option<f64>> {
    with_ideal_iron(model)?.map(|ideal| mean_torque(&Sampler::new(&ideal), operation, skew)).transpose()
}

fn with_ideal_iron(model: &Model) -> Result<Option<Model>> {
    if model.layout().irons.iter().all(|(_, iron)| matches!(iron, Permeability::Ideal)) {
        return Ok(None);
    }
    let mut machine = model.machine().clone();
    let rotors = machine.inner_rotor.iter_mut().chain(&mut machine.outer_rotor).map(|rotor| &mut rotor.iron);
    rotors.chain([&mut machine.stator.iron]).for_each(|iron| iron.steel = Permeability::Ideal);
    Model::new(&machine, model.settings()).map(Some)
}
