//! Eddy currents in magnets and in round wire, where the resistance alone limits them.
//!
//! After a repeat, each period of a body has the field that another had before. So a point's whole waveform is that of
//! its images in one repeat, one after another.

use super::copper;
use super::quadrature::{Sample, samples};
use crate::field::{Field, FieldValue};
use crate::layout::{Body, Fill};
use crate::machine::{Machine, MagnetMaterial, RPM, Wire};
use crate::material::MU0;
use crate::solver::Model;
use crate::study::repeat::Repeat;
use crate::study::waveform::Waveform;
use num_complex::Complex64;
use num_integer::gcd;
use std::f64::consts::TAU;

/// Panels of sample points in the shorter of a slot's and a pole's pitch.
const PANELS: f64 = 4.0;
/// Where the pulsation times the currents' time constant exceeds this, their own field takes a fifth off the loss.
const NOTABLE_LAG: f64 = 0.5;

/// One kind of eddy loss, at 1 rad/s. It grows with the square of the speed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Eddy {
    pub loss: f64,
    /// The sums over the harmonics of their loss times their lag in radians, and times 1 / skin depth^2.
    lag: f64,
    screening: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Eddies {
    pub magnets: Eddy,
    pub wires: Eddy,
}

impl Eddy {
    /// One harmonic. `diffusion` is its pulsation times conductivity times permeability, and `area` is the
    /// square of the length over which the currents close.
    fn new(loss: f64, diffusion: f64, area: f64) -> Self {
        Self { loss, lag: loss * diffusion * area, screening: loss * diffusion / 2.0 }
    }

    fn add(&mut self, share: f64, other: Self) {
        self.loss += share * other.loss;
        self.lag += share * other.lag;
        self.screening += share * other.screening;
    }

    fn warning(self, name: &str, speed: f64) -> Option<String> {
        let depth = (self.screening / self.loss * speed.abs()).sqrt().recip();
        (self.lag * speed.abs() > NOTABLE_LAG * self.loss).then(|| {
            format!(
                "the {name} is too high: at {:.0} rpm the skin depth is about {:.2} mm, and the eddy currents' own \
                 field, which is left out, opposes them",
                speed / RPM,
                depth * 1e3
            )
        })
    }
}

impl Eddies {
    pub fn add(&mut self, share: f64, other: Self) {
        self.magnets.add(share, other.magnets);
        self.wires.add(share, other.wires);
    }

    pub fn warnings(self, speed: f64) -> impl Iterator<Item = String> {
        [self.magnets.warning("magnet loss", speed), self.wires.warning("proximity loss", speed)].into_iter().flatten()
    }
}

/// Where the field must be read for the eddy losses of one repeat. Empty where the machine gives no conductivity or wire.
#[derive(Default)]
pub(crate) struct Conductors {
    pieces: Vec<Conductor>,
    repeat_angle: f64,
}

/// One magnet or one coil side.
struct Conductor {
    kind: Kind,
    points: Vec<Sample>,
    /// For each repeat of the waveform, the turn to the image that has the point's field in the first, and its sign.
    images: Vec<(f64, f64)>,
    /// Of all pieces that meet the same waveform, together.
    length: f64,
}

enum Kind {
    Magnet {
        conductivity: f64,
        permeability: f64,
        segment_length: Option<f64>,
    },
    /// `fill` is the share of the piece that is copper.
    Wire {
        conductivity: f64,
        diameter: f64,
        fill: f64,
    },
}

impl Kind {
    fn of(machine: &Machine, material: Option<&MagnetMaterial>, fill: Fill) -> Option<Self> {
        match fill {
            Fill::Magnet(magnet) => Some(Self::Magnet {
                conductivity: material?.conductivity?,
                permeability: magnet.permeability,
                segment_length: material?.axial_segments.map(|count| machine.length / count as f64),
            }),
            Fill::Coil { .. } => {
                let Wire { diameter, .. } = machine.winding.copper.wire?;
                Some(Self::Wire { conductivity: copper::conductivity(machine), diameter, fill: machine.fill_factor()? })
            }
            _ => None,
        }
    }
}

impl Conductors {
    pub fn new(model: &Model, repeat: &Repeat) -> Self {
        let (machine, layout) = (model.machine(), model.layout());
        let mut conductors = Self { pieces: Vec::new(), repeat_angle: repeat.angle };
        if machine.winding.copper.wire.is_none() && !has_conducting_magnets(machine) {
            return conductors;
        }
        for (body, material) in layout.bodies.iter().zip(machine.magnets_by_body()) {
            let orbit = Orbit::new(model, body, repeat);
            for piece in body.pieces() {
                let spacing = TAU * piece.face.inside.norm() / machine.slots().max(machine.poles) as f64 / PANELS;
                for set in 0..orbit.sets {
                    let Some(kind) = Kind::of(machine, material, piece.fill) else { break };
                    conductors.pieces.push(Conductor {
                        kind,
                        points: samples(&piece.face, spacing),
                        images: orbit
                            .images
                            .iter()
                            .map(|(turn, sign)| (turn + set as f64 * body.pitch(), *sign))
                            .collect(),
                        length: machine.length * (body.pitches / orbit.sets) as f64,
                    });
                }
            }
        }
        conductors
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// By piece, image and point.
    pub fn read(&self, field: &Field, position: f64) -> Vec<FieldValue> {
        let mut values = Vec::new();
        for piece in &self.pieces {
            let frame = if matches!(piece.kind, Kind::Magnet { .. }) { position } else { 0.0 };
            for (turn, _) in &piece.images {
                values.extend(piece.points.iter().map(|point| field.at(point.radius, point.angle + turn + frame)));
            }
        }
        values
    }

    /// From what was read at even steps over one repeat.
    pub fn losses(&self, steps: &[impl AsRef<[FieldValue]>]) -> Eddies {
        let (mut eddies, mut start) = (Eddies::default(), 0);
        for piece in &self.pieces {
            let period = self.repeat_angle * piece.images.len() as f64;
            let wave = |point: usize, part: fn(&FieldValue) -> f64| {
                let of_image = |(image, &(_, sign)): (usize, &(f64, f64))| {
                    let index = start + image * piece.points.len() + point;
                    steps.iter().map(move |step| sign * part(&step.as_ref()[index]))
                };
                Waveform::through(period, piece.images.iter().enumerate().flat_map(of_image))
            };
            let waves = |part| (0..piece.points.len()).map(|point| wave(point, part)).collect::<Vec<_>>();
            let (potentials, radial, tangential) = (waves(|at| at.potential), waves(|at| at.br), waves(|at| at.bt));
            for order in 1..potentials.first().map_or(0, |wave| wave.harmonics.len()) {
                let amplitudes = |waves: &[Waveform]| waves.iter().map(|wave| wave.harmonic(order)).collect::<Vec<_>>();
                let square = |waves| piece.square_integral(&amplitudes(waves), Complex64::ZERO);
                let field = square(&radial) + square(&tangential);
                piece.add_harmonic(TAU * order as f64 / period, &amplitudes(&potentials), field, &mut eddies);
            }
            start += piece.images.len() * piece.points.len();
        }
        eddies
    }
}

impl Conductor {
    /// Of the squared distance of each point's amplitude from a `level`.
    fn square_integral(&self, amplitudes: &[Complex64], level: Complex64) -> f64 {
        self.points.iter().zip(amplitudes).map(|(point, value)| point.area * (value - level).norm_sqr()).sum()
    }

    /// `field` is the integral of the squared amplitude of B.
    fn add_harmonic(&self, pulsation: f64, potentials: &[Complex64], field: f64, eddies: &mut Eddies) {
        match self.kind {
            Kind::Wire { conductivity, diameter, fill } => {
                /// The time constant of a round wire in a cross field, over its conductivity, permeability and diameter^2.
                const ROUND_WIRE: f64 = 0.0423;
                let loss = conductivity * fill * (pulsation * diameter).powi(2) / 32.0 * field;
                let diffusion = pulsation * conductivity * MU0;
                eddies.wires.add(self.length, Eddy::new(loss, diffusion, ROUND_WIRE * diameter * diameter));
            }
            Kind::Magnet { conductivity, permeability, segment_length } => {
                // An insulated piece carries no net current.
                let area: f64 = self.points.iter().map(|point| point.area).sum();
                let sum: Complex64 = self.points.iter().zip(potentials).map(|(point, value)| point.area * value).sum();
                let potential = self.square_integral(potentials, sum / area);
                if potential == 0.0 || field == 0.0 {
                    return;
                }
                let wavenumber = (field / potential).sqrt();
                let kept = segment_length.map_or(1.0, |length| end_factor(wavenumber * length / 2.0));
                let loss = conductivity * pulsation * pulsation / 2.0 * potential * kept;
                let diffusion = pulsation * conductivity * permeability * MU0;
                eddies.magnets.add(self.length, Eddy::new(loss, diffusion, kept / (wavenumber * wavenumber)));
            }
        }
    }
}

/// What is left of the 2D loss where the currents must turn round at a segment's ends, for half its length in
/// radians of the field's wave.
fn end_factor(half_length: f64) -> f64 {
    if half_length < 1e-3 { half_length * half_length / 3.0 } else { 1.0 - half_length.tanh() / half_length }
}

pub(crate) fn has_conducting_magnets(machine: &Machine) -> bool {
    machine.magnets_by_body().flatten().any(|material| material.conductivity.is_some())
}

/// How the field passes from period to period of a body.
struct Orbit {
    /// The periods that meet different waveforms.
    sets: usize,
    images: Vec<(f64, f64)>,
}

impl Orbit {
    fn new(model: &Model, body: &Body, repeat: &Repeat) -> Self {
        let symmetry = model.layout().symmetry;
        let (shift, sector) = (repeat.shift(model.machine(), body.kind), body.pitches / symmetry.copies);
        let mut images = vec![(0.0, 1.0)];
        for repeats in 1.. {
            let (period, folded) = symmetry.fold(-repeats * shift, sector);
            let sign = folded * repeat.sign.powi(repeats as i32);
            if (period, sign) == (0, 1.0) {
                break;
            }
            images.push((period as f64 * body.pitch(), sign));
        }
        Self { sets: gcd(shift.unsigned_abs() as usize, sector), images }
    }
}
