//! The few solves on which a grid is tried before it serves a study.

use super::settings::Demand;
use crate::layout::Layout;
use crate::machine::{Drive, Excitation, Machine};
use std::f64::consts::TAU;

/// As shares of a cogging period. With their mirror images, they lie evenly through it.
const IDLE_POSITIONS: [f64; 2] = [0.13, 0.37];
/// Under load, too, as such shares...
const LOADED_POSITIONS: [f64; 2] = [0.62, 0.9];
/// ...of which the second lies about this many electrical degrees further on, where other teeth saturate.
const FURTHER_DEG: f64 = 25.0;
/// In a cogging period of more electrical degrees, few teeth differ, and their errors do not even out. It gets more positions.
const LONG_PERIOD_DEG: f64 = 35.0;
const MORE_POSITIONS: [f64; 4] = [0.07, 0.27, 0.45, 0.8];
/// In rms amperes for each metre round the gap: a usual rating, and one that saturates any steel.
pub(super) const USUAL_LOADING: f64 = 30e3;
const HEAVY_LOADING: f64 = 150e3;
/// In rms A/m2 of the wound area.
const LOW_DENSITY: f64 = 3e6;

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub(super) excitation: Excitation,
    pub(super) purpose: Purpose,
    /// Whether the inductance at its currents counts too.
    pub(super) is_for_inductance: bool,
}

/// Which of a trial's figures count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    /// Those of one solve.
    Figures,
    /// The same, for the positions between such trials too.
    Waveform,
    /// The same, and how the torque differs among them.
    Ripple,
}

/// The estimated errors of one solution.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    pub torque: f64,
    /// Of the worst phase.
    pub flux_linkage: f64,
    /// The same, as a share of the largest phase's.
    pub flux_share: f64,
    /// As a share of the inductance, where that was tried.
    pub inductance_share: Option<f64>,
}

impl Errors {
    pub fn max(self, other: Self) -> Self {
        Self {
            torque: self.torque.max(other.torque),
            flux_linkage: self.flux_linkage.max(other.flux_linkage),
            flux_share: self.flux_share.max(other.flux_share),
            inductance_share: self.inductance_share.into_iter().chain(other.inductance_share).reduce(f64::max),
        }
    }
}

impl Trial {
    pub fn at(excitation: Excitation) -> Self {
        Self { excitation, purpose: Purpose::Figures, is_for_inductance: false }
    }

    /// For all positions of a drive.
    pub fn along(machine: &Machine, drive: &Drive) -> Vec<Self> {
        let (period, [first, second]) = (cogging_period(machine), LOADED_POSITIONS);
        let at = |share: f64| Self { purpose: Purpose::Waveform, ..Self::at(drive.at(machine, share * period)) };
        if at(first).is_idle() {
            return IDLE_POSITIONS.map(at).into();
        }
        let period_deg = period.to_degrees() * (machine.poles / 2) as f64;
        // Currents that stand still meet the magnets at every angle.
        let stands_still = drive.slopes(machine, first * period).iter().all(|&slope| slope == 0.0);
        let further = if stands_still { &[90.0, 180.0, 270.0][..] } else { &[FURTHER_DEG] };
        let further = further.iter().map(|degrees| second + (degrees / period_deg).floor());
        let more = MORE_POSITIONS.into_iter().filter(|_| period_deg > LONG_PERIOD_DEG);
        [first].into_iter().chain(further).chain(more).map(at).collect()
    }

    /// The same, and for the inductances at its currents.
    pub fn with_inductance(machine: &Machine, drive: &Drive) -> Vec<Self> {
        let mut trials = Self::along(machine, drive);
        trials[0].is_for_inductance = !trials[0].is_idle();
        trials
    }

    /// The same, and for the torque's ripple.
    pub fn for_data_sheet(machine: &Machine, drive: &Drive) -> Vec<Self> {
        let mut trials = Self::with_inductance(machine, drive);
        for trial in trials.iter_mut().filter(|trial| !trial.is_idle()) {
            trial.purpose = Purpose::Ripple;
        }
        trials
    }

    /// For currents that are not known yet.
    pub fn under_load(machine: &Machine, layout: &Layout) -> Vec<Self> {
        // The torque is promised as a share of the rated one, so the first load is no more than any likely rating.
        let own = machine.operating_point.current.filter(|&current| current > 0.0).unwrap_or(f64::INFINITY);
        let light =
            current_at(USUAL_LOADING, machine, layout).min(LOW_DENSITY * machine.current_per_density()).min(own);
        let light =
            Drive::sinusoidal(light, 20f64.to_radians()).at(machine, LOADED_POSITIONS[0] * cogging_period(machine));
        let heavy = Drive::sinusoidal(current_at(HEAVY_LOADING, machine, layout), 45f64.to_radians());
        [vec![Self::at(light)], Self::along(machine, &heavy)].concat()
    }

    /// For any currents and none, in an order in which each starts from one that is near.
    pub(super) fn general(machine: &Machine, layout: &Layout) -> Vec<Self> {
        let loaded = Self::under_load(machine, layout);
        if !machine.has_magnets() {
            return loaded;
        }
        let currents_alone = Self::at(Excitation { magnets: false, ..loaded[0].excitation.clone() });
        [vec![currents_alone], Self::along(machine, &Drive::sinusoidal(0.0, 0.0)), loaded].concat()
    }

    pub(super) fn demand(&self) -> Demand {
        match self.purpose {
            _ if self.is_idle() => Demand::Cogging,
            Purpose::Ripple => Demand::Ripple,
            Purpose::Waveform => Demand::TorqueUnderLoad,
            Purpose::Figures => Demand::OneSolve,
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.excitation.currents.iter().all(|&current| current == 0.0)
    }
}

fn cogging_period(machine: &Machine) -> f64 {
    TAU / num_integer::lcm(machine.slots(), machine.poles) as f64
}

/// The rms phase current that gives a loading.
pub(super) fn current_at(loading: f64, machine: &Machine, layout: &Layout) -> f64 {
    let conductors = (machine.slots() * layout.winding.layout.len()) as f64 * layout.winding.turns_per_path();
    let circumference = TAU * layout.gaps().map(|[inner, _]| inner).fold(0.0, f64::max);
    loading * circumference / conductors
}
