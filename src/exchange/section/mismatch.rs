//! How far a drawing and a machine differ, point by point.

use super::drawing::{Area, Coil, Direction, Drawing, Fill, Kind, Law, Magnet, Steel};
use super::rings::{Piece, Ring, Section, radii};
use super::survey::Survey;
use crate::error::{Place, Result};
use crate::layout::{self, Layout};
use crate::material::Permeability;
use crate::shape::Point;
use std::f64::consts::{PI, TAU};

/// Each is the amount that differs, as a share of the larger of the two wholes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mismatch {
    /// By area.
    pub stator_iron: f64,
    pub rotor_iron: f64,
    pub magnets: f64,
    /// The rms difference in remanence, as a vector, where both have a magnet.
    pub magnetisation: f64,
    /// By area, in the slots where the drawing has any.
    pub coils: f64,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    differing: f64,
    drawn: f64,
    described: f64,
}

impl Tally {
    fn add(&mut self, weight: f64, drawn: Point, described: Point) {
        self.differing += weight * (drawn - described).norm_sqr();
        self.drawn += weight * drawn.norm_sqr();
        self.described += weight * described.norm_sqr();
    }

    fn share(self) -> f64 {
        (self.differing / self.drawn.max(self.described).max(f64::MIN_POSITIVE)).min(1.0)
    }
}

impl Mismatch {
    /// `described` is the machine, laid over the drawing.
    pub fn new(survey: &Survey, described: &Drawing) -> Result<Self> {
        /// Radii that differ by less than this share are the same but for rounding.
        const ROUNDING: f64 = 3e-5;
        let sections = [survey.section, &Section::new(described)?];
        let mut levels: Vec<f64> =
            sections.iter().flat_map(|section| &section.rings).map(|ring| ring.radii[1]).collect();
        levels.push(0.0);
        levels.sort_by(f64::total_cmp);
        let [inner, outer] = radii(survey.stator);
        let middle = |side: usize| survey.gap(side).map(|[from, to]| (from + to) / 2.0);
        let stator_radii = middle(0).unwrap_or(0.0).min(inner)..middle(1).unwrap_or(f64::INFINITY).max(outer);

        let slot_at = |angle: f64| {
            ((angle - survey.slot_angle) / TAU * survey.slots as f64).round().rem_euclid(survey.slots as f64) as usize
        };
        let mut is_wound = vec![false; survey.slots];
        survey
            .stator
            .iter()
            .flat_map(|ring| ring.of(Kind::Coil))
            .for_each(|piece| is_wound[slot_at(piece.middle())] = true);

        let [mut stator, mut rotor, mut magnets, mut remanence, mut coils] = [Tally::default(); 5];
        for pair in levels.windows(2).filter(|pair| pair[1] - pair[0] > ROUNDING * pair[1]) {
            let rings = sections.map(|section| section.ring([pair[0], pair[1]]));
            let radius = rings[0].radius();
            let iron = if stator_radii.contains(&radius) { &mut stator } else { &mut rotor };
            for (angle, width) in common_spans(&rings) {
                let (weight, pieces) = (width * rings[0].weight(), rings.each_ref().map(|ring| ring.at(angle)));
                for (tally, kind) in [(&mut *iron, Kind::Iron), (&mut magnets, Kind::Magnet), (&mut coils, Kind::Coil)]
                {
                    let [drawn, described] =
                        pieces.map(|piece| f64::from(piece.is_some_and(|piece| piece.kind == kind)));
                    if kind != Kind::Coil || is_wound[slot_at(angle)] {
                        tally.add(weight, drawn.into(), described.into());
                    }
                }
                let vector = |side: usize, piece: &Piece| {
                    let magnet = sections[side].drawing.magnet(piece.fill)?;
                    Some(magnet.remanence * sections[side].magnetisation(piece, radius, angle))
                };
                if let [Some(drawn), Some(described)] = [0, 1].map(|side| vector(side, pieces[side]?)) {
                    remanence.add(weight, drawn, described);
                }
            }
        }
        Ok(Self {
            stator_iron: stator.share(),
            rotor_iron: rotor.share(),
            magnets: magnets.share(),
            magnetisation: remanence.share().sqrt(),
            coils: coils.share(),
        })
    }

    pub fn named(&self) -> [(&'static str, f64); 5] {
        let Self { stator_iron, rotor_iron, magnets, magnetisation, coils } = *self;
        [
            ("stator iron", stator_iron),
            ("rotor iron", rotor_iron),
            ("magnets", magnets),
            ("magnetisation", magnetisation),
            ("coils", coils),
        ]
    }
}

/// The middle and the width of spans within which neither ring changes. Slivers from rounding are left out.
fn common_spans(rings: &[Ring; 2]) -> Vec<(f64, f64)> {
    const LEAST: usize = 360;
    let ends =
        rings.iter().flat_map(|ring| &ring.pieces).flat_map(|piece| piece.angles).map(|angle| angle.rem_euclid(TAU));
    let has_magnets = rings.iter().any(|ring| ring.has(Kind::Magnet));
    let steps = if has_magnets { LEAST } else { 1 };
    let mut ends: Vec<f64> = ends.chain((0..=steps).map(|step| TAU * step as f64 / steps as f64)).collect();
    ends.sort_by(f64::total_cmp);
    ends.windows(2).map(|pair| ((pair[0] + pair[1]) / 2.0, pair[1] - pair[0])).filter(|span| span.1 > 1e-5).collect()
}

impl Drawing {
    /// A machine, with its slot 1 at `offset`, and its rotor at `position` from there.
    pub fn of(layout: &Layout, offset: f64, position: f64) -> Self {
        let mut drawing = Self::new(Place::default(), layout.symmetry, Vec::new(), Vec::new());
        for body in &layout.bodies {
            let pieces = body.pieces();
            for period in 0..body.pitches / layout.symmetry.copies {
                let turn = offset + period as f64 * body.pitch() + if body.turns_with_rotor { position } else { 0.0 };
                for piece in &pieces {
                    let fill = match piece.fill {
                        layout::Fill::Air => continue,
                        layout::Fill::Coil { .. } => Fill::Coil(Coil::default()),
                        layout::Fill::Magnet(magnet) => {
                            Fill::Magnet(drawn_magnet(magnet.moved(turn, (period * body.span) as i64)))
                        }
                        layout::Fill::Iron(part) => {
                            // Only how it differs from air matters here.
                            let relative =
                                if let Permeability::Linear(relative) = layout.iron(part) { *relative } else { 1e3 };
                            Fill::Iron(Steel { name: String::new(), law: Law::Linear(relative), stacking_factor: 1.0 })
                        }
                    };
                    drawing.areas.push(Area { face: piece.face.times(Point::cis(turn)), fill: drawing.fills.len() });
                    drawing.fills.push(fill);
                }
            }
        }
        drawing
    }
}

fn drawn_magnet(magnet: layout::Magnet) -> Magnet {
    let direction = match (magnet.direction, magnet.remanence < 0.0) {
        (Some(angle), is_reversed) => Direction::Fixed(if is_reversed { angle + PI } else { angle }),
        (None, true) => Direction::Inward,
        (None, false) => Direction::Outward,
    };
    Magnet { name: String::new(), remanence: magnet.remanence.abs(), permeability: magnet.permeability, direction }
}
