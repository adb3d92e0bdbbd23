//! Every figure of the data sheet: its key, what it needs, and how it follows from the waveforms.

use super::gather::Sheet;
use super::models::{Models, OwnModels};
use super::need::Need::{
    self, Apparent, Cogging, CurrentsForce, IdealIron, Idle, Incremental, Load, Losses, Magnets, Sections,
    ShortCircuit, Split, Surge,
};
use super::terminals::{inductance_along, line_voltage};
use crate::error::{Error, Place, Result};
use crate::layout::Part;
use crate::machine::{Operation, RPM, Skew, quoted};
use crate::solver::Modeller;
use crate::spelling::suggest;
use crate::study::demagnetisation::Demagnetisation;
use crate::study::losses::{friction, windage};
use crate::study::repeat::cogging_order;
use crate::study::waveform::Waveform;
use serde::{Serialize, Serializer};
use std::f64::consts::{SQRT_2, TAU};

/// Values by their JSON keys, in the units that the keys end in.
#[derive(Clone, Debug)]
pub struct Figures {
    /// `None` where a figure has no meaning, such as the power factor without a current.
    pub(crate) values: Vec<(&'static str, Option<f64>)>,
    pub(crate) warnings: Vec<String>,
}

impl Figures {
    /// The figure with this key, unless it has no meaning here or was not asked for.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.values.iter().find(|(own, _)| *own == key)?.1
    }

    /// Each key with its value, in the order of the JSON.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        self.values.iter().copied()
    }
}

impl Serialize for Figures {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

type Figure = (&'static str, &'static [Need], fn(&Sheet) -> Option<f64>);

#[rustfmt::skip]
const FIGURES: &[Figure] = &[
    ("speed_rpm", &[], |s| Some(s.operation.speed / RPM)),
    ("frequency_hz", &[], |s| Some(s.operation.speed.abs() * (s.machine.poles / 2) as f64 / TAU)),
    ("current_rms_a", &[], |s| Some(s.operation.current)),
    ("current_angle_deg", &[], |s| Some(s.operation.current_angle.to_degrees())),
    ("current_density_rms_a_per_mm2", &[], |s| Some(s.operation.current / s.machine.current_per_density() / 1e6)),
    ("winding_factor", &[], |s| Some(s.machine.winding_factor())),

    ("gap_br_fundamental_peak_t", &[Idle], |s| Some(s.idle.as_ref()?.gap_fundamental)),
    ("cogging_period_deg", &[], |s| Some(360.0 / cogging_order(&s.machine) as f64)),
    ("cogging_peak_to_peak_nm", &[Cogging], |s| Some(s.cogging.as_ref()?.peak_to_peak())),
    ("flux_linkage_peak_wb", &[Idle], |s| peak(&s.idle.as_ref()?.linkages)),
    ("flux_linkage_fundamental_peak_wb", &[Idle], |s| fundamental(&s.idle.as_ref()?.linkages)),
    ("emf_phase_peak_v", &[Idle], |s| Some(peak(s.slopes()?)? * s.operation.speed.abs())),
    ("emf_phase_fundamental_rms_v", &[Idle], |s| Some(rms(s.slopes()?)? * s.operation.speed.abs())),
    ("emf_phase_thd_percent", &[Idle], |s| distortion(s.slopes()?)),
    ("emf_line_peak_v", &[Idle], |s| Some(peak(&s.line(s.slopes()?)?)? * s.operation.speed.abs())),
    ("emf_line_fundamental_rms_v", &[Idle], |s| Some(rms(&s.line(s.slopes()?)?)? * s.operation.speed.abs())),
    ("emf_line_thd_percent", &[Idle], |s| distortion(&s.line(s.slopes()?)?)),
    ("emf_constant_phase_peak_v_s_per_rad", &[Idle], |s| fundamental(s.slopes()?)),
    ("emf_constant_line_rms_v_per_krpm", &[Idle], |s| Some(rms(&s.line(s.slopes()?)?)? * 1000.0 * RPM)),
    ("torque_constant_nm_per_rms_a", &[Idle], |s| Some(rms(s.slopes()?)? * s.machine.winding.phases as f64)),

    ("torque_mean_nm", &[Load], |s| s.torque()),
    ("torque_ripple_peak_to_peak_nm", &[Load], |s| Some(s.load.as_ref()?.torque.peak_to_peak())),
    ("torque_ripple_percent", &[Load], |s| s.relative_ripple()),
    ("torque_magnet_mean_nm", &[Load, Split], |s| Some(s.load.as_ref()?.split.as_ref()?.magnet.mean())),
    ("torque_reluctance_mean_nm", &[Load, Split], |s| Some(s.load.as_ref()?.split.as_ref()?.reluctance.mean())),
    ("torque_cogging_mean_nm", &[Load, Split], |s| Some(s.load.as_ref()?.split.as_ref()?.cogging.mean())),
    ("torque_ideal_iron_mean_nm", &[Load, IdealIron], |s| s.torque_with_ideal_iron()),
    ("power_electromagnetic_w", &[Load], |s| Some(s.torque()? * s.operation.speed)),

    ("ld_h", &[Load, Apparent], |s| Some(s.load.as_ref()?.apparent.as_ref()?.dq[0])),
    ("lq_h", &[Load, Apparent], |s| Some(s.load.as_ref()?.apparent.as_ref()?.dq[1])),
    ("ld_incremental_h", &[Load, Incremental], |s| Some(s.load.as_ref()?.incremental.as_ref()?.dq[0])),
    ("lq_incremental_h", &[Load, Incremental], |s| Some(s.load.as_ref()?.incremental.as_ref()?.dq[1])),
    ("self_inductance_mean_h", &[Load, Apparent], |s| s.inductance_to(0)),
    ("mutual_inductance_mean_h", &[Load, Apparent], |s| s.inductance_to(1)),

    ("voltage_phase_peak_v", &[Load], |s| peak(&s.load.as_ref()?.voltages)),
    ("voltage_phase_fundamental_rms_v", &[Load], |s| rms(&s.load.as_ref()?.voltages)),
    ("voltage_line_peak_v", &[Load], |s| peak(&s.line(&s.load.as_ref()?.voltages)?)),
    ("voltage_line_fundamental_rms_v", &[Load], |s| rms(&s.line(&s.load.as_ref()?.voltages)?)),
    ("power_factor", &[Load], |s| Some(s.load.as_ref()?.power_factor())),

    ("force_magnets_peak_n", &[Idle], |s| Some(s.idle.as_ref()?.force.peak())),
    ("force_currents_peak_n", &[CurrentsForce], |s| Some(s.currents_force.as_ref()?.peak())),
    ("force_peak_n", &[Load], |s| Some(s.load.as_ref()?.force.peak())),

    ("b_teeth_peak_t", &[Load, Sections], |s| s.flux_density(Part::Teeth)),
    ("b_tips_peak_t", &[Load, Sections], |s| s.flux_density(Part::Tips)),
    ("b_stator_yoke_peak_t", &[Load, Sections], |s| s.flux_density(Part::StatorYoke)),
    ("b_inner_rotor_peak_t", &[Load, Sections], |s| s.flux_density(Part::InnerRotor)),
    ("b_outer_rotor_peak_t", &[Load, Sections], |s| s.flux_density(Part::OuterRotor)),
    ("magnet_lowest_b_t", &[Load, Magnets], |s| Some(s.weakest_magnet()?.lowest)),
    ("magnet_knee_t", &[Load, Magnets], |s| s.weakest_magnet()?.knee),
    ("magnet_below_knee_percent", &[Load, Magnets], |s| Some(100.0 * s.weakest_magnet()?.share_below_knee?)),

    ("phase_resistance_ohm", &[], |s| Some(s.coils.ohms)),
    ("copper_loss_w", &[], |s| Some(s.copper_loss())),
    ("iron_loss_w", &[Load, Losses], |s| s.iron_loss(|_, terms| Some(terms.total()))),
    ("iron_loss_hysteresis_w", &[Load, Losses], |s| s.iron_loss(|_, terms| Some(terms.hysteresis))),
    ("iron_loss_eddy_w", &[Load, Losses], |s| s.iron_loss(|_, terms| Some(terms.eddy))),
    ("iron_loss_excess_w", &[Load, Losses], |s| s.iron_loss(|_, terms| Some(terms.excess))),
    ("iron_loss_teeth_w", &[Load, Losses], |s| s.iron_loss_in(Part::Teeth)),
    ("iron_loss_tips_w", &[Load, Losses], |s| s.iron_loss_in(Part::Tips)),
    ("iron_loss_stator_yoke_w", &[Load, Losses], |s| s.iron_loss_in(Part::StatorYoke)),
    ("iron_loss_inner_rotor_w", &[Load, Losses], |s| s.iron_loss_in(Part::InnerRotor)),
    ("iron_loss_outer_rotor_w", &[Load, Losses], |s| s.iron_loss_in(Part::OuterRotor)),
    ("efficiency_percent", &[Load, Losses], |s| Some(100.0 * s.efficiency()?)),

    // Stored sweeps know the figures above by their places, so new ones follow.
    ("magnet_loss_w", &[Load, Losses], |s| s.magnet_loss()),
    ("proximity_loss_w", &[Load, Losses], |s| s.proximity_loss()),
    ("circulating_loss_w", &[Load, Losses], |s| s.circulating_loss()),
    ("friction_loss_w", &[], |s| friction(&s.machine, s.operation.speed)),
    ("windage_loss_w", &[], |s| windage(&s.machine, s.operation.speed)),
    ("loss_total_w", &[Load, Losses], |s| Some(s.losses().total())),
    ("power_shaft_w", &[Load, Losses], |s| Some(s.power()?.shaft)),
    ("power_electrical_w", &[Load], |s| Some(s.power()?.electrical)),

    ("kv_rpm_per_v", &[Idle], |s| s.speed_constant()),
    ("current_line_rms_a", &[], |s| Some(s.circuit.line_current_ratio() * s.operation.current)),
    ("current_circulating_rms_a", &[Load, Incremental], |s| s.load.as_ref()?.circulating_current),
    ("resistance_line_ohm", &[], |s| Some(s.coils.ohms * s.phases_in_line()?)),
    ("inductance_line_h", &[Load, Incremental], |s| s.line_inductance()),
    ("end_turn_inductance_h", &[], |s| Some(s.coils.end_turn_inductance)),
    ("dc_voltage_needed_v", &[Load], |s| s.dc_voltage()),
    ("fill_factor", &[], |s| Some(s.coils.fill_factor)),
    ("current_density_copper_rms_a_per_mm2", &[], |s| Some(s.operation.current / s.machine.current_per_density() / s.coils.fill_factor / 1e6)),

    ("mass_kg", &[], |s| Some(s.masses.total())),
    ("mass_stator_iron_kg", &[], |s| Some(s.masses.stator_iron)),
    ("mass_rotor_iron_kg", &[], |s| Some(s.masses.rotor_iron)),
    ("mass_magnets_kg", &[], |s| Some(s.masses.magnets)),
    ("mass_copper_kg", &[], |s| Some(s.masses.copper)),
    ("rotor_inertia_kg_m2", &[], |s| Some(s.masses.inertia)),
    ("torque_per_mass_nm_per_kg", &[Load], |s| Some(s.torque()?.abs() / s.masses.total())),

    ("short_circuit_current_rms_a", &[ShortCircuit], |s| Some(s.short_circuit.as_ref()?.current.norm() / SQRT_2)),
    ("short_circuit_torque_nm", &[ShortCircuit], |s| Some(s.short_circuit.as_ref()?.torque)),
    ("short_circuit_current_peak_a", &[Surge], |s| Some(s.surge.as_ref()?.current.norm())),
    ("short_circuit_torque_peak_nm", &[Surge], |s| Some(s.surge.as_ref()?.torque)),
    ("short_circuit_magnet_lowest_b_t", &[Surge], |s| Some(weakest(&s.surge.as_ref()?.magnets)?.lowest)),
    ("short_circuit_magnet_below_knee_percent", &[Surge], |s| Some(100.0 * weakest(&s.surge.as_ref()?.magnets)?.share_below_knee?)),
];

/// The keys of all figures, in the order of the JSON.
pub(crate) fn keys() -> impl Iterator<Item = &'static str> {
    FIGURES.iter().map(|&(key, ..)| key)
}

/// Those that are computed unless others are named: all but the short circuit's peak.
pub(crate) fn usual_keys() -> impl Iterator<Item = &'static str> {
    FIGURES.iter().filter(|(_, needs, _)| !needs.contains(&Surge)).map(|&(key, ..)| key)
}

/// The data sheet's keys that `names` mean, each once.
pub(crate) fn named_keys(names: &[String]) -> Result<Vec<&'static str>> {
    let mut outputs = Vec::new();
    for name in names.iter().map(|name| name.trim().to_lowercase()) {
        let Some(key) = keys().find(|&key| key == name) else {
            let all = keys().collect::<Vec<_>>().join(", ");
            let cure = suggest(&name, keys(), &format!("take any of {all}"));
            return Err(Error::input(Place::option("outputs"), format!("unknown output {}", quoted(&name)), cure));
        };
        if !outputs.contains(&key) {
            outputs.push(key);
        }
    }
    Ok(outputs)
}

/// The figures with the `wanted` [`keys`], in that order. A figure does not depend on which others are wanted.
pub(crate) fn figures(models: Models, operation: &Operation, skew: Option<Skew>, wanted: &[&str]) -> Result<Figures> {
    Ok(Sheet::new(models, operation, skew, &needs(wanted))?.figures(wanted))
}

/// The same, on models that are made for them.
pub(super) fn figures_by(
    modeller: &Modeller,
    operation: &Operation,
    skew: Option<Skew>,
    wanted: &[&str],
) -> Result<Figures> {
    figures(OwnModels::new(modeller, operation, &needs(wanted))?.models(), operation, skew, wanted)
}

fn chosen(wanted: &[&str]) -> impl Iterator<Item = &'static Figure> {
    wanted.iter().filter_map(|wanted| FIGURES.iter().find(|(key, ..)| key == wanted))
}

pub(super) fn needs(wanted: &[&str]) -> Vec<Need> {
    chosen(wanted).flat_map(|&(_, needs, _)| needs).copied().collect()
}

impl Sheet {
    pub fn figures(&self, wanted: &[&str]) -> Figures {
        // Adding zero turns -0 into 0.
        let value = |&(key, _, value): &Figure| (key, value(self).filter(|x| x.is_finite()).map(|x| x + 0.0));
        Figures { values: chosen(wanted).map(value).collect(), warnings: self.warnings.clone() }
    }

    fn slopes(&self) -> Option<&[Waveform]> {
        Some(&self.idle.as_ref()?.slopes)
    }

    fn line(&self, phases: &[Waveform]) -> Option<[Waveform; 1]> {
        Some([line_voltage(&self.circuit, phases)?])
    }

    /// In rpm for each volt of the fundamental's peak between the terminals.
    fn speed_constant(&self) -> Option<f64> {
        let phases = self.slopes()?;
        Some(1.0 / RPM / self.line(phases).map_or(fundamental(phases), |line| fundamental(&line))?)
    }

    /// The impedance between two terminals, in that of a phase without mutual coupling.
    fn phases_in_line(&self) -> Option<f64> {
        Some(self.circuit.line_shares()?.iter().map(|share| share * share).sum())
    }

    fn line_inductance(&self) -> Option<f64> {
        let matrix = &self.load.as_ref()?.incremental.as_ref()?.matrix;
        Some(
            inductance_along(matrix, &self.circuit.line_shares()?)
                + self.phases_in_line()? * self.coils.end_turn_inductance,
        )
    }

    fn dc_voltage(&self) -> Option<f64> {
        let peak = fundamental(&self.load.as_ref()?.voltages)?;
        self.circuit.imbalance.is_none().then(|| peak * self.circuit.dc_per_phase_volt())
    }

    fn weakest_magnet(&self) -> Option<&Demagnetisation> {
        weakest(&self.load.as_ref()?.magnets)
    }

    /// None where the mean is lost in the ripple, as with a pure d current.
    fn relative_ripple(&self) -> Option<f64> {
        let share = self.load.as_ref()?.torque.peak_to_peak() / self.torque()?.abs();
        (share < 100.0).then_some(100.0 * share)
    }

    fn inductance_to(&self, phase: usize) -> Option<f64> {
        Some(self.load.as_ref()?.apparent.as_ref()?.first_row.get(phase)?.mean())
    }

    pub(super) fn flux_density(&self, part: Part) -> Option<f64> {
        Some(self.load.as_ref()?.flux_densities[part.index()]).filter(|&density| density > 0.0)
    }
}

/// Of two rotors, the one that fares worse.
fn weakest(rotors: &[Demagnetisation]) -> Option<&Demagnetisation> {
    rotors.iter().max_by(|a, b| a.compare(b))
}

/// The phases of an unbalanced winding differ: this is the highest.
fn peak(phases: &[Waveform]) -> Option<f64> {
    phases.iter().map(Waveform::peak).reduce(f64::max)
}

/// The mean of the phases' amplitudes.
fn fundamental(phases: &[Waveform]) -> Option<f64> {
    let sum = phases.iter().map(|phase| phase.harmonic(1).norm()).reduce(|sum, amplitude| sum + amplitude)?;
    Some(sum / phases.len() as f64)
}

fn rms(phases: &[Waveform]) -> Option<f64> {
    Some(fundamental(phases)? / SQRT_2)
}

/// Of the worst phase. None where the fundamental is lost in the rest.
fn distortion(phases: &[Waveform]) -> Option<f64> {
    phases.iter().map(|phase| 100.0 * phase.distortion()).reduce(f64::max).filter(|&percent| percent < 1e5)
}
