//! The flux density on the circle in the middle of an air gap.

use crate::subdomain::RingField;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// Br and Bt at the mean radius of a gap, in the stator's frame.
#[derive(Clone, Debug)]
pub struct GapField {
    /// In metres.
    pub radius: f64,
    harmonics: Vec<(usize, Complex64, Complex64)>,
}

impl GapField {
    pub(super) fn new(ring: &RingField, radius: f64) -> Self {
        let mean = (0, Complex64::ZERO, Complex64::from(-ring.mean(radius)[1] / radius));
        let waves = ring.waves(radius).map(|(order, wave, slope)| {
            (order.round() as usize, Complex64::I * wave * (2.0 * order / radius), slope * (-2.0 / radius))
        });
        Self { radius, harmonics: std::iter::once(mean).chain(waves).collect() }
    }

    /// Br and Bt in tesla, at `count` even steps around the whole circle from the angle zero.
    pub fn sample(&self, count: usize) -> (Vec<f64>, Vec<f64>) {
        let phases: Vec<Complex64> = (0..count).map(|step| Complex64::cis(TAU * step as f64 / count as f64)).collect();
        let at = |step: usize| {
            self.harmonics.iter().fold((0.0, 0.0), |sum, &(order, br, bt)| {
                let phase = phases[order * step % count];
                (sum.0 + (br * phase).re, sum.1 + (bt * phase).re)
            })
        };
        (0..count).map(at).unzip()
    }

    /// (order, Br, Bt) by rising order, each the c of Re(c exp(i order theta)). Orders that symmetry
    /// rules out are absent.
    pub(crate) fn harmonics(&self) -> impl Iterator<Item = (usize, Complex64, Complex64)> {
        self.harmonics.iter().copied()
    }

    /// mu0 times the Maxwell force on all that lies inside, as x + i y, for each unit of length.
    pub(super) fn force(&self) -> Complex64 {
        let neighbours = self.harmonics.windows(2).filter(|pair| pair[1].0 == pair[0].0 + 1);
        let products = neighbours.map(|pair| {
            let [(order, br, bt), (_, next_br, next_bt)] = [pair[0], pair[1]];
            (br + Complex64::I * bt)
                * (next_br.conj() + Complex64::I * next_bt.conj())
                * if order == 0 { 1.0 } else { 0.5 }
        });
        products.sum::<Complex64>() * PI * self.radius
    }
}
