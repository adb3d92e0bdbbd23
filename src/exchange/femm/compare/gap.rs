//! The field in an air gap of a FEMM solution, from the potential on two circles.
//!
//! Between them the field is an exact series, which is far smoother than the slopes of the triangles.

use crate::error::Result;
use crate::exchange::femm::mesh::{Mesh, Rim, Triangle};
use crate::exchange::femm::motor::Motor;
use crate::exchange::section::{Kind, mm, wrapped};
use crate::material::MU0;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

pub(super) struct Gap {
    pub radii: [f64; 2],
    /// Each order, with the coefficients on the two circles: A is the real part of the sum of c exp(i order angle).
    terms: Vec<(f64, [Complex64; 2])>,
    meshed_torque: Option<f64>,
}

/// A radius, and (angle, potential) at even steps through one sector.
type Circle = (f64, Vec<(f64, f64)>);

impl Gap {
    /// From the air-gap element that lies between the `clear` radii, or else from the mesh there.
    pub fn new(motor: &Motor, mesh: &Mesh, clear: [f64; 2]) -> Result<Self> {
        const MOST_ORDERS: usize = 4000;
        let rings = mesh.air_gaps.iter().map(|rings| rings.each_ref().map(|rim| ring(motor, rim)));
        let is_here =
            |[inner, outer]: &[Circle; 2]| 0.0 < inner.0 && inner.0 < outer.0.min(clear[1]) && outer.0 > clear[0];
        let sliding = rings.into_iter().find(is_here);
        let meshed_torque = sliding.is_none().then(|| virtual_work(motor, mesh, clear));
        let [inner, outer] = match sliding {
            Some(rings) => rings,
            None => {
                let count = (100.0 * clear[1] / (clear[1] - clear[0])).clamp(4096.0, 16384.0) as usize;
                let circle = |share: f64| circle(motor, mesh, clear[0] + share * (clear[1] - clear[0]), count);
                [circle(0.15)?, circle(0.85)?]
            }
        };
        // The sector allows only these orders.
        let copies = motor.drawing.sector.copies as f64;
        let lowest = if motor.drawing.sector.antiperiodic { copies / 2.0 } else { copies };
        let orders = (inner.1.len().min(outer.1.len()) / 2).min(MOST_ORDERS);
        let mut terms: Vec<_> = (0..orders).map(|i| (lowest + i as f64 * copies, [Complex64::ZERO; 2])).collect();
        terms.retain(|term| term.0 * (outer.0 / inner.0).ln() < 20.0);
        for (side, samples) in [&inner.1, &outer.1].into_iter().enumerate() {
            for &(angle, potential) in samples {
                let mut wave = Complex64::from_polar(2.0 * potential / samples.len() as f64, -lowest * angle);
                let step = Complex64::cis(-copies * angle);
                for term in &mut terms {
                    term.1[side] += wave;
                    wave *= step;
                }
            }
        }
        Ok(Self { radii: [inner.0, outer.0], terms, meshed_torque })
    }

    /// Each order, with its coefficients of Br and Bt.
    fn harmonics(&self, radius: f64) -> impl Iterator<Item = (f64, [Complex64; 2])> {
        let [below, above] = [radius / self.radii[0], self.radii[1] / radius].map(f64::ln);
        self.terms.iter().map(move |&(order, [inner, outer])| {
            let scale = order / radius / (order * (below + above)).sinh();
            let radial = Complex64::I * (inner * (order * above).sinh() + outer * (order * below).sinh());
            (order, [scale * radial, scale * (inner * (order * above).cosh() - outer * (order * below).cosh())])
        })
    }

    /// Br and Bt at a radius between the circles.
    pub fn sample(&self, radius: f64, angles: &[f64]) -> [Vec<f64>; 2] {
        let harmonics: Vec<_> = self.harmonics(radius).collect();
        let at = |angle: &f64| {
            let terms = harmonics.iter().map(|(order, field)| (field, Complex64::cis(order * angle)));
            terms.fold((0.0, 0.0), |sum, (field, wave)| (sum.0 + (field[0] * wave).re, sum.1 + (field[1] * wave).re))
        };
        <(Vec<f64>, Vec<f64>)>::from_iter(angles.iter().map(at)).into()
    }

    /// On all that lies inside, for each metre of length.
    pub fn torque(&self) -> f64 {
        let radius = (self.radii[0] + self.radii[1]) / 2.0;
        let stress: f64 = self.harmonics(radius).map(|(_, [br, bt])| (br * bt.conj()).re).sum();
        self.meshed_torque.unwrap_or(PI * radius * radius / MU0 * stress)
    }
}

fn ring(motor: &Motor, rim: &Rim) -> Circle {
    let step = TAU / (rim.potentials.len() * motor.drawing.sector.copies) as f64;
    // A second air-gap element may turn this one as a whole.
    let first = motor.drawing.turn_at(rim.radius) - rim.turn + rim.shift * step;
    (rim.radius, (0..).zip(&rim.potentials).map(|(i, &potential)| (first + f64::from(i) * step, potential)).collect())
}

/// The torque on all inside a meshed gap, by virtual work: the inside turns, and the middle of the gap shears.
///
/// Like FEMM's weighted stress tensor, this is true to the energy of the triangles, and far nearer than a series.
fn virtual_work(motor: &Motor, mesh: &Mesh, [inner, outer]: [f64; 2]) -> f64 {
    let depth = |at: Complex64| ((at - motor.axis).norm() - inner) / (outer - inner);
    let mut turned: Vec<f64> = mesh.nodes.iter().map(|node| (1.5 - 2.0 * depth(node.at)).clamp(0.0, 1.0)).collect();
    // The chords of a coarse arc reach into the gap, and solids must not shear.
    for triangle in mesh.triangles.iter().filter(|triangle| motor.drawing.kind(triangle.label) != Kind::Air) {
        triangle.nodes.iter().for_each(|&node| turned[node] = turned[node].round());
    }
    let torque = |triangle: &Triangle| {
        let corners = triangle.nodes.map(|node| mesh.nodes[node].at - motor.axis);
        let twice_area = ((corners[1] - corners[0]).conj() * (corners[2] - corners[0])).im;
        let gradient = |values: [f64; 3]| -> Complex64 {
            (1..3)
                .map(|i| Complex64::I * (values[i] - values[0]) * (corners[(i + 2) % 3] - corners[(i + 1) % 3]))
                .sum::<Complex64>()
                / twice_area
        };
        let flux_density = -Complex64::I * gradient(triangle.nodes.map(|node| mesh.nodes[node].potential));
        let force =
            -flux_density * flux_density * gradient(triangle.nodes.map(|node| turned[node])).conj() / (2.0 * MU0);
        twice_area.abs() / 2.0 * (corners.iter().sum::<Complex64>().conj() / 3.0 * force).im
    };
    // A triangle without area holds no energy.
    motor.drawing.sector.copies as f64
        * mesh.triangles.iter().map(torque).filter(|torque| torque.is_finite()).sum::<f64>()
}

/// About `count` samples of the whole circle, folded into the sector.
fn circle(motor: &Motor, mesh: &Mesh, radius: f64, count: usize) -> Result<Circle> {
    let mut samples = vec![None; count.div_ceil(motor.drawing.sector.copies)];
    let step = TAU / (samples.len() * motor.drawing.sector.copies) as f64;
    let cross = |a: Complex64, b: Complex64| (a.conj() * b).im;
    for triangle in &mesh.triangles {
        let nodes = triangle.nodes.map(|node| mesh.nodes[node]);
        let [a, b, c] = nodes.map(|node| node.at - motor.axis);
        let reach = (b - a).norm().max((c - a).norm());
        if (a.norm() - radius).abs() > reach {
            continue;
        }
        let spread = [a, b, c].map(|corner| a.arg() + wrapped(corner.arg() - a.arg(), TAU));
        let [first, last] =
            [f64::min, f64::max].map(|pick| (spread.into_iter().fold(spread[0], pick) / step).round() as i64);
        for index in first..=last {
            let point = Complex64::from_polar(radius, index as f64 * step);
            let weights = [(b, c), (c, a), (a, b)].map(|(p, q)| cross(p - point, q - point) / cross(b - a, c - a));
            if weights.iter().all(|weight| (-1e-6..2.0).contains(weight)) {
                let (folded, sign) = motor.drawing.sector.fold(index, samples.len());
                samples[folded] = Some(sign * (0..3).map(|i| weights[i] * nodes[i].potential).sum::<f64>());
            }
        }
    }
    // A sector that is drawn a hair short misses a sample or two.
    let missing = samples.iter().filter(|sample| sample.is_none()).count();
    if missing > 2 {
        let problem = format!("the mesh does not cover the air gap at a radius of {} mm", mm(radius));
        return Err(motor
            .drawing
            .refuse(problem, "give the air gap a block label, or an air-gap element, and solve again"));
    }
    let turn = motor.drawing.turn_at(radius);
    let near = |index: usize| samples[index..].iter().chain(samples[..index].iter().rev()).find_map(|&sample| sample);
    Ok((radius, (0..samples.len()).map(|index| (index as f64 * step + turn, near(index).unwrap_or(0.0))).collect()))
}
