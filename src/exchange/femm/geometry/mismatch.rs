//! How far a drawing and a machine differ, point by point.

use super::{Kind, Ring, Survey, radii, recoil_line};
use crate::error::Result;
use crate::layout::{Body, Fill, Layout};
use crate::material::Permeability;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Each is the amount that differs, as a share of the larger of the two wholes.
pub(in crate::exchange::femm) struct Mismatch {
    /// By area.
    pub stator_iron: f64,
    pub rotor_iron: f64,
    pub magnets: f64,
    /// The rms difference in remanence, as a vector, where both have a magnet.
    pub magnetisation: f64,
}

/// The differing amount, the drawing's whole and the machine's.
#[derive(Clone, Copy, Default)]
struct Tally([f64; 3]);

impl Tally {
    fn add(&mut self, weight: f64, drawn: bool, described: bool) {
        for (sum, counts) in self.0.iter_mut().zip([drawn != described, drawn, described]) {
            *sum += if counts { weight } else { 0.0 };
        }
    }

    fn share(self) -> f64 {
        (self.0[0] / self.0[1].max(self.0[2]).max(f64::MIN_POSITIVE)).min(1.0)
    }
}

impl Mismatch {
    pub fn named(&self) -> [(&'static str, f64); 4] {
        let Self { stator_iron, rotor_iron, magnets, magnetisation } = *self;
        [
            ("stator iron", stator_iron),
            ("rotor iron", rotor_iron),
            ("magnets", magnets),
            ("magnetisation", magnetisation),
        ]
    }

    /// With the machine's slot 1 at `offset` in the drawing, and its rotor at `position` from there.
    pub fn new(survey: &Survey, layout: &Layout, offset: f64, position: f64) -> Result<Self> {
        // A prime, so that the samples do not fall alike in every slot.
        const SAMPLES: usize = 1499;
        let rings = &survey.section.rings;
        let drawn_bodies: Vec<[f64; 2]> =
            survey.rotors.into_iter().flatten().chain([survey.stator]).map(radii).collect();
        let layers = layout.bodies.iter().flat_map(|body| &body.layers).flat_map(|layer| layer.radii);
        let mut levels: Vec<f64> = rings.iter().map(|ring| ring.radii[1]).chain(layers).chain([0.0]).collect();
        levels.sort_by(f64::total_cmp);
        let ([mut stator, mut rotor, mut magnets], mut squares) = ([Tally::default(); 3], Tally::default());
        for (level, pair) in levels.windows(2).enumerate().filter(|(_, pair)| pair[1] - pair[0] > 1e-6 * pair[1]) {
            let radius = (pair[0] + pair[1]) / 2.0;
            let weight = radius * (pair[1] - pair[0]);
            let holds = |[inner, outer]: [f64; 2]| inner <= radius && radius < outer;
            let body = layout.bodies.iter().find(|body| holds(body.radii()));
            let ring = rings.get(rings.partition_point(|ring| ring.radii[1] <= radius));
            let ring: Option<&Ring> = ring.filter(|_| drawn_bodies.iter().copied().any(holds));
            let circle = body.map(|body| Circle::new(body, radius, offset, position));
            let in_stator = body.map_or(holds(radii(survey.stator)), |body| !body.turns_with_rotor);
            for sample in (0..SAMPLES).filter(|_| ring.is_some() || body.is_some()) {
                let angle = TAU * (sample as f64 + (0.618 * level as f64 + 0.3).fract()) / SAMPLES as f64;
                let piece = ring.and_then(|ring| ring.at(angle));
                let kind = piece.map_or(Kind::Air, |piece| piece.kind);
                let (fill, remanence) = circle.as_ref().map_or((Fill::Air, Complex64::ZERO), |circle| circle.at(angle));
                let is_air = |part| matches!(layout.iron(part), Permeability::Linear(relative) if *relative <= 1.3);
                let iron = if in_stator { &mut stator } else { &mut rotor };
                iron.add(weight, kind == Kind::Iron, fill.part().is_some_and(|part| !is_air(part)));
                magnets.add(weight, kind == Kind::Magnet, matches!(fill, Fill::Magnet(_)));
                if let (Some(piece), Kind::Magnet, Fill::Magnet(_)) = (piece, kind, fill) {
                    let strength = survey.section.material(piece.label).map_or(0.0, |m| recoil_line(m).0);
                    let drawn = strength * survey.section.magnetisation(piece, radius, angle)?;
                    for (sum, value) in squares.0.iter_mut().zip([drawn - remanence, drawn, remanence]) {
                        *sum += weight * value.norm_sqr();
                    }
                }
            }
        }
        let [stator_iron, rotor_iron, magnets] = [stator, rotor, magnets].map(Tally::share);
        Ok(Self { stator_iron, rotor_iron, magnets, magnetisation: squares.share().sqrt() })
    }
}

/// One pitch of a body along a circle.
struct Circle {
    /// The angle of the body's frame in the drawing.
    turn: f64,
    pitch: f64,
    /// Where each region starts.
    regions: Vec<(f64, Fill)>,
}

impl Circle {
    fn new(body: &Body, radius: f64, offset: f64, position: f64) -> Self {
        let layer = &body.layers[body.layers.partition_point(|layer| layer.radii[1] <= radius)];
        let regions = layer.regions.iter().map(|region| (region.wall.at(layer.radii, radius).0, region.fill)).collect();
        Self { turn: offset + if body.turns_with_rotor { position } else { 0.0 }, pitch: body.pitch(), regions }
    }

    /// The fill, and its remanence as radial + i tangential.
    fn at(&self, angle: f64) -> (Fill, Complex64) {
        let pitches = ((angle - self.turn - self.regions[0].0) / self.pitch).floor();
        let within = angle - self.turn - pitches * self.pitch;
        let fill = self.regions[self.regions.partition_point(|region| region.0 <= within).max(1) - 1].1;
        let Fill::Magnet(magnet) = fill else { return (fill, Complex64::ZERO) };
        let [radial, tangential] = magnet.remanence_at(within);
        (fill, Complex64::new(radial, tangential) * if pitches % 2.0 == 0.0 { 1.0 } else { -1.0 })
    }
}
