//! What the connection makes of the phases' voltages: the line voltage, and the current round a delta.

use crate::machine::Circuit;
use crate::study::waveform::Waveform;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The voltage between the two terminals that stand for all. One phase has none.
pub(crate) fn line_voltage(circuit: &Circuit, phases: &[Waveform]) -> Option<Waveform> {
    Some(Waveform::mixed(phases, &circuit.line_shares()?))
}

/// For each phase of a delta, its share of the voltage round its ring. The current that circulates takes that up.
pub(super) fn ring_voltages(circuit: &Circuit, phases: &[Waveform]) -> Vec<Waveform> {
    let mut voltages = phases.to_vec();
    for ring in &circuit.stars {
        let mut shares = vec![0.0; phases.len()];
        for member in ring {
            shares[member.phase] = f64::from(member.sign) / ring.len() as f64;
        }
        let mean = Waveform::mixed(phases, &shares);
        for member in ring {
            voltages[member.phase] = mean.clone().scaled(f64::from(member.sign));
        }
    }
    voltages
}

/// Currents in the phases, times the inductance matrix, times the same currents: twice their energy.
pub(super) fn inductance_along(matrix: &[f64], currents: &[f64]) -> f64 {
    let linked = |row: &[f64]| row.iter().zip(currents).map(|(inductance, current)| inductance * current).sum::<f64>();
    matrix.chunks(currents.len()).zip(currents).map(|(row, current)| linked(row) * current).sum()
}

/// A phase of a delta, as its circulating current meets it.
pub(super) struct Ring<'a> {
    pub resistance: f64,
    /// Between all phases, for small currents, row by row.
    pub inductances: &'a [f64],
    pub end_turn_inductance: f64,
}

impl Ring<'_> {
    /// The rms current that [`ring_voltages`] drive at a speed in rad/s, over all phases.
    pub fn current(&self, voltages: &[Waveform], speed: f64) -> f64 {
        let mut squares = 0.0;
        for order in 1..voltages[0].harmonics.len() {
            let part =
                |of: fn(Complex64) -> f64| voltages.iter().map(|wave| of(wave.harmonic(order))).collect::<Vec<_>>();
            let parts = [part(|voltage| voltage.re), part(|voltage| voltage.im)];
            let size: f64 = parts.iter().flatten().map(|voltage| voltage * voltage).sum();
            if size > 0.0 {
                let inductance = parts.iter().map(|part| inductance_along(self.inductances, part)).sum::<f64>() / size;
                let pulsation = speed * order as f64 * TAU / voltages[0].period;
                squares +=
                    size / 2.0 / self.resistance.hypot(pulsation * (inductance + self.end_turn_inductance)).powi(2);
            }
        }
        (squares / voltages.len() as f64).sqrt()
    }
}
