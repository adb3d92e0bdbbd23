//! The values of which a promise is a share, where the figure itself may be near zero.

use super::Model;
use super::estimate::Surplus;
use super::trial::{Purpose, Trial, USUAL_LOADING, current_at};
use crate::lanes::Buffer;
use std::f64::consts::TAU;

/// A torque counts as at least this share of what the magnets and the currents could give, and this of what the whole flux
/// linkage could, which may be mere leakage...
const LEAST_TORQUE: f64 = 0.03;
const LEAST_OF_WHOLE_FLUX: f64 = 0.004;
/// ...with those currents held between this share of a usual one and the whole.
const LEAST_CURRENT: f64 = 0.2;
/// A waveform's ripple may be this many times what its trials show...
const BEYOND_TRIALS: f64 = 1.5;
/// ...and its torque counts as at least this share of the largest, taken back to a usual current.
const RATED_SHARE: f64 = 0.6;
/// Cogging counts as at least this share of a usual torque.
const LEAST_COGGING: f64 = 0.003;
/// A force counts as at least this many newtons, or less in proportion where the gap has fewer square metres.
const LEAST_FORCE: f64 = 20.0;
const AREA_OF_LEAST_FORCE: f64 = 0.025;
/// For the ripple's sake a torque counts as no more than this many times its ripple, but as this share of itself at least.
const RIPPLES: f64 = 28.0;
const LEAST_FOR_RIPPLE: f64 = 0.42;

/// What one trial found.
pub(super) struct Finding<'t> {
    pub trial: &'t Trial,
    pub potentials: Buffer,
    pub linkages: Vec<f64>,
    pub surplus: Surplus,
}

pub(super) struct Scales {
    pub torque: f64,
    /// The share of that which its ripple allows.
    pub for_ripple: f64,
    pub flux_linkage: f64,
    pub force: f64,
}

impl Scales {
    /// For each of the findings.
    pub fn of(model: &Model, findings: &[Finding]) -> Vec<Self> {
        let machine = model.machine();
        let usual_currents = current_at(USUAL_LOADING, machine, model.layout()) * (machine.phases() as f64).sqrt();
        let areas = || model.layout().gaps().map(|[inner, outer]| (TAU * inner * machine.length, outer));
        // Linear iron can shunt any flux round a closed slot, but no more than about a tesla crosses a gap.
        let most_torque = USUAL_LOADING * areas().map(|(area, radius)| area * radius).sum::<f64>();
        let usual_torque =
            |linkages: &[f64]| most_torque.min((machine.poles / 2) as f64 * size(linkages) * usual_currents);
        let least_force = LEAST_FORCE * (areas().map(|(area, _)| area).sum::<f64>() / AREA_OF_LEAST_FORCE).min(1.0);

        let idle = || findings.iter().filter(|finding| finding.trial.is_idle());
        let with_magnets = idle().map(|idle| usual_torque(&idle.linkages)).fold(0.0, f64::max);
        let cogging = idle().map(|idle| idle.surplus.torque.whole.abs()).fold(LEAST_COGGING * with_magnets, f64::max);
        let is_on_wave = |finding: &Finding| {
            !finding.trial.is_idle() && matches!(finding.trial.purpose, Purpose::Waveform | Purpose::Ripple)
        };
        let torques =
            || findings.iter().filter(|finding| is_on_wave(finding)).map(|finding| finding.surplus.torque.whole);
        let (lowest, highest) = (torques().fold(f64::INFINITY, f64::min), torques().fold(f64::NEG_INFINITY, f64::max));
        // Between the trials, the torque may come this near to zero.
        let (ripple, largest) = (highest - lowest, highest.max(-lowest));
        let nearest = largest - BEYOND_TRIALS * ripple;

        let scales = |finding: &Finding| {
            let load = size(&finding.trial.excitation.currents) / usual_currents;
            let of_magnets = LEAST_TORQUE * usual_torque(&finding.surplus.of_magnets).max(with_magnets);
            let of_whole_flux = LEAST_OF_WHOLE_FLUX * usual_torque(&finding.linkages);
            let least = of_magnets.max(of_whole_flux) * load.clamp(LEAST_CURRENT, 1.0);
            let torque = match finding {
                _ if finding.trial.is_idle() => cogging,
                _ if is_on_wave(finding) => nearest.max(RATED_SHARE * largest / load.max(1.0)).max(least),
                _ => finding.surplus.torque.whole.abs().max(least),
            };
            let for_ripple = RIPPLES * ripple / torque.max(f64::MIN_POSITIVE);
            let force: Vec<f64> = finding.surplus.force.iter().map(|force| force.whole).collect();
            Self {
                torque,
                for_ripple: if finding.trial.purpose == Purpose::Ripple {
                    for_ripple.clamp(LEAST_FOR_RIPPLE, 1.0)
                } else {
                    1.0
                },
                flux_linkage: finding.linkages.iter().fold(0.0, |peak, linkage| linkage.abs().max(peak)),
                force: size(&force).max(least_force),
            }
        };
        findings.iter().map(scales).collect()
    }
}

fn size(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}
