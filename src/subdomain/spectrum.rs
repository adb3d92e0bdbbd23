//! The Fourier series of A on a face, and the field in a ring between two such faces.

use super::modes::Mode;
use super::transform::fourier;
use super::{Potential, Wavenumbers};
use crate::grid::{Stencil, Trace};
use crate::layout::Symmetry;
use faer::linalg::matmul::dot::inner_prod;
use faer::{ColRef, Conj, RowRef};
use num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The most entries of a transform that are held at once. A longer one is made afresh, piece by piece.
const LARGEST_TABLE: usize = 500_000;

/// Turns the nodes of a face into the harmonics that the symmetry allows.
pub(crate) struct Spectrum {
    pub orders: Wavenumbers,
    face: Trace,
    modelled: usize,
    span: f64,
    table: Option<Vec<Complex64>>,
    /// Over the modelled pitches.
    fft: Arc<dyn Fft<f64>>,
}

impl std::fmt::Debug for Spectrum {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.orders.fmt(formatter)
    }
}

/// A = mean + the sum of 2 Re(wave x exp(i x order x theta)).
#[derive(Clone, Debug, Default)]
pub(crate) struct Waves {
    pub mean: f64,
    pub waves: Vec<Complex64>,
}

impl Spectrum {
    /// For a face of `pitches` pitches in the circle, up to the order `highest`.
    pub fn new(stencil: &Stencil, face: &Trace, pitches: usize, symmetry: Symmetry, highest: f64) -> Self {
        let step = symmetry.copies as f64;
        let first = if symmetry.antiperiodic { step / 2.0 } else { step };
        let orders = Wavenumbers { first, step, count: ((highest - first) / step) as usize + 1 };
        let table =
            (orders.count * face.nodes.len() <= LARGEST_TABLE).then(|| fourier(stencil, &face.edges, 0.0, orders));
        let modelled = pitches / symmetry.copies;
        let fft = FftPlannerScalar::new().plan_fft_inverse(modelled);
        Self { orders, face: face.clone(), modelled, span: TAU / step, table, fft }
    }

    /// The series of the face whose nodes have `value(pitch)(node)`, once it has turned by `turn`.
    pub fn waves<F: Fn(u32) -> f64>(&self, stencil: &Stencil, turn: f64, value: impl Fn(usize) -> F) -> Waves {
        let Self { orders, ref face, modelled, span, .. } = *self;
        let nodes = face.nodes.len();
        let values: Vec<f64> = (0..modelled).flat_map(|pitch| face.nodes.iter().copied().map(value(pitch))).collect();

        // Harmonics `modelled` apart see the pitches with the same phases, so those sums are shared.
        let pitches = Wavenumbers { first: 0.0, step: span / modelled as f64, count: modelled };
        let phases: Vec<Complex64> = pitches.phases(orders.first).collect();
        let of_node =
            |node: usize| phases.iter().zip(values[node..].iter().step_by(nodes)).map(|(phase, value)| phase * value);
        let mut by_node: Vec<Complex64> = (0..nodes).flat_map(of_node).collect();
        self.fft.process(&mut by_node);
        let summed: Vec<Complex64> =
            (0..modelled).flat_map(|class| by_node[class..].iter().step_by(modelled).copied()).collect();
        let mut classes = summed.chunks_exact(nodes).cycle().zip(orders.phases(turn));
        let mut waves = Vec::with_capacity(orders.count);
        self.for_each_piece(stencil, |table| {
            waves.extend(table.chunks_exact(nodes).zip(&mut classes).map(|(row, (sums, phase))| {
                (inner_prod(RowRef::from_slice(row), Conj::No, ColRef::from_slice(sums), Conj::No) * phase).conj()
                    / span
            }));
        });
        let periodic = orders.first == orders.step;
        Waves { mean: if periodic { self.integral(stencil, &values) / span } else { 0.0 }, waves }
    }

    /// The transpose of `waves`: hands `emit` each pitch and node, with the derivative of Re(sum of `weights` x waves) to it.
    pub fn loads(&self, stencil: &Stencil, turn: f64, weights: &[Complex64], mut emit: impl FnMut(usize, u32, f64)) {
        let Self { orders, ref face, modelled, span, .. } = *self;
        let nodes = face.nodes.len();
        let mut by_node = vec![Complex64::ZERO; nodes * modelled];
        let mut harmonics = weights.iter().zip(orders.phases(turn)).zip((0..modelled).cycle());
        self.for_each_piece(stencil, |table| {
            for (row, ((weight, phase), class)) in table.chunks_exact(nodes).zip(&mut harmonics) {
                let factor = weight.conj() * phase / span;
                by_node[class..].iter_mut().step_by(modelled).zip(row).for_each(|(sum, entry)| *sum += factor * entry);
            }
        });
        self.fft.process(&mut by_node);
        let pitches = Wavenumbers { first: 0.0, step: span / modelled as f64, count: modelled };
        for (&node, sums) in face.nodes.iter().zip(by_node.chunks_exact(modelled)) {
            for (pitch, (sum, phase)) in sums.iter().zip(pitches.phases(orders.first)).enumerate() {
                emit(pitch, node, (sum * phase).re);
            }
        }
    }

    /// Of the table, in order.
    fn for_each_piece(&self, stencil: &Stencil, mut take: impl FnMut(&[Complex64])) {
        if let Some(table) = &self.table {
            return take(table);
        }
        let (orders, rows) = (self.orders, LARGEST_TABLE.div_ceil(self.face.nodes.len()));
        for start in (0..orders.count).step_by(rows) {
            let piece = Wavenumbers { first: orders.at(start), count: rows.min(orders.count - start), ..orders };
            take(&fourier(stencil, &self.face.edges, 0.0, piece));
        }
    }

    fn integral(&self, stencil: &Stencil, values: &[f64]) -> f64 {
        let of_pitch = |row: &[f64]| -> f64 {
            let cells = self.face.edges.windows(2).zip(row.windows(stencil.order + 1).step_by(stencil.order));
            let mean = |values: &[f64]| values.iter().enumerate().map(|(i, v)| v * stencil.modes[(0, i)]).sum::<f64>();
            cells.map(|(ends, values)| (ends[1] - ends[0]) * mean(values)).sum()
        };
        values.chunks_exact(self.face.nodes.len()).map(of_pitch).sum()
    }
}

/// The field in a ring of air. Open air has an inner radius of zero or an infinite outer one.
#[derive(Clone, Debug)]
pub(crate) struct RingField {
    pub radii: [f64; 2],
    pub orders: Wavenumbers,
    pub faces: [Waves; 2],
}

impl RingField {
    /// The air inside (`side` 0) or outside (1) a face of this radius.
    pub fn open(side: usize, radius: f64, orders: Wavenumbers, face: Waves) -> Self {
        let far = Waves { mean: face.mean, waves: vec![Complex64::ZERO; orders.count] };
        if side == 0 {
            Self { radii: [0.0, radius], orders, faces: [far, face] }
        } else {
            Self { radii: [radius, f64::INFINITY], orders, faces: [face, far] }
        }
    }

    /// The mean of A at a radius, and its derivative to ln r.
    pub fn mean(&self, radius: f64) -> [f64; 2] {
        let ([inner, outer], thickness) = (&self.faces, (self.radii[1] / self.radii[0]).ln());
        if thickness.is_infinite() {
            return [inner.mean, 0.0];
        }
        let slope = (outer.mean - inner.mean) / thickness;
        [inner.mean + slope * (radius / self.radii[0]).ln(), slope]
    }

    /// For each order that reaches a radius: the order, A's wave and that wave's derivative to ln r.
    pub fn waves(&self, radius: f64) -> impl Iterator<Item = (f64, Complex64, Complex64)> {
        let modes = self.orders.modes([(radius / self.radii[0]).ln(), (self.radii[1] / radius).ln()]);
        modes.zip(self.faces[0].waves.iter().zip(&self.faces[1].waves)).map(|(mode, (a, b))| {
            (mode.wavenumber, a * mode.values[0] + b * mode.values[1], a * mode.slopes[0] + b * mode.slopes[1])
        })
    }

    pub fn at(&self, radius: f64, angle: f64) -> Potential {
        let [value, outward] = self.mean(radius);
        let mut sum = Potential { value, outward, around: 0.0 };
        for ((order, wave, slope), phase) in self.waves(radius).zip(self.orders.phases(angle)) {
            sum.value += 2.0 * (wave * phase).re;
            sum.outward += 2.0 * (slope * phase).re;
            sum.around -= 2.0 * order * (wave * phase).im;
        }
        sum
    }

    /// For each face, the weights of its waves in the derivative of a force: mu0 times that on all that lies inside, for
    /// each unit of length, along the unit vector `direction`. The ring must hold every order.
    pub fn force_weights(&self, direction: Complex64) -> [Vec<Complex64>; 2] {
        let (radius, half) = ((self.radii[0] * self.radii[1]).sqrt(), (self.radii[1] / self.radii[0]).ln() / 2.0);
        // The force joins the part of each wave that fades outward to the part of the next that grows.
        let parts = |(order, wave, slope): (f64, Complex64, Complex64)| (order * wave - slope, order * wave + slope);
        let (fading, growing): (Vec<Complex64>, Vec<Complex64>) = self.waves(radius).map(parts).unzip();
        let weight = |side: usize, (index, mode): (usize, Mode)| {
            let (value, slope) = (mode.wavenumber * mode.values[side], mode.slopes[side]);
            let above = growing.get(index + 1).map_or(Complex64::ZERO, |next| (direction * next).conj());
            let below = index
                .checked_sub(1)
                .and_then(|index| fading.get(index))
                .map_or(Complex64::ZERO, |last| direction * last.conj());
            TAU / radius * (above * (value - slope) + below * (value + slope))
        };
        [0, 1].map(|side| self.orders.modes([half; 2]).enumerate().map(|mode| weight(side, mode)).collect())
    }

    /// mu0 times the torque on all that lies inside the ring, for each unit of length: the exact
    /// derivative of the ring's energy to a turn of its inner face.
    pub fn torque(&self) -> f64 {
        let modes = self.orders.modes([0.0, (self.radii[1] / self.radii[0]).ln()]);
        let terms = modes.zip(self.faces[0].waves.iter().zip(&self.faces[1].waves));
        -2.0 * TAU * terms.map(|(mode, (a, b))| mode.wavenumber * mode.slopes[1] * (a.conj() * b).im).sum::<f64>()
    }
}
