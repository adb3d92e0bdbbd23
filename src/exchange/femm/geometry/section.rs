//! A drawing as thin rings around its axis: unfolded to the whole circle, and with its rotor turned.

use super::curve::Curve;
use super::faces;
use super::frame::{axis, sector, slides};
use super::outline::Outline;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::{Direction, Label, Problem};
use crate::layout::Symmetry;
use crate::material::MU0;
use crate::material::femm_records::Material;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Spans closer than this angle touch. Sectors are drawn with errors of some thousandths of a degree.
pub(in crate::exchange::femm) const TOUCHING: f64 = 1e-4;

/// What a region does, whatever it is called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::exchange::femm) enum Kind {
    Air,
    Iron,
    Magnet,
    Coil,
}

/// The part of a ring that one region covers.
#[derive(Clone, Copy)]
pub(in crate::exchange::femm) struct Piece {
    /// The first lies between 0 and a full turn.
    pub angles: [f64; 2],
    pub label: usize,
    pub kind: Kind,
    /// -1 in the copies of an antiperiodic sector in which the sources are reversed.
    pub sign: f64,
    /// How far it lies from where it is drawn.
    turn: f64,
}

pub(in crate::exchange::femm) struct Ring {
    pub radii: [f64; 2],
    /// The nearest radii at which the drawing has a corner or an arc.
    pub band: [f64; 2],
    /// Along the middle circle, by angle. What is not meshed has none.
    pub pieces: Vec<Piece>,
}

pub(in crate::exchange::femm) struct Section<'a> {
    pub problem: &'a Problem,
    pub place: &'a Place,
    pub axis: Complex64,
    pub sector: Symmetry,
    /// From the inside out.
    pub rings: Vec<Ring>,
    /// The mean radius of each air-gap element and its two angles, from the inside out.
    pub slides: Vec<(f64, [f64; 2])>,
}

impl Piece {
    pub fn width(&self) -> f64 {
        self.angles[1] - self.angles[0]
    }

    pub fn middle(&self) -> f64 {
        (self.angles[0] + self.angles[1]) / 2.0
    }

    /// The integral of exp(i `order` angle) over it.
    pub fn harmonic(&self, order: usize) -> Complex64 {
        let order = order as f64;
        Complex64::from_polar(2.0 * (order * self.width() / 2.0).sin() / order, order * self.middle())
    }
}

impl Ring {
    pub fn radius(&self) -> f64 {
        (self.radii[0] + self.radii[1]) / 2.0
    }

    /// The area of one radian.
    pub fn weight(&self) -> f64 {
        self.radius() * (self.radii[1] - self.radii[0])
    }

    pub fn of(&self, kind: Kind) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(move |piece| piece.kind == kind)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.of(kind).next().is_some()
    }

    /// The angle that one kind covers.
    pub fn angle(&self, kind: Kind) -> f64 {
        self.of(kind).map(Piece::width).sum()
    }

    pub fn at(&self, angle: f64) -> Option<&Piece> {
        let angle = angle.rem_euclid(TAU);
        let before = self.pieces.partition_point(|piece| piece.angles[0] <= angle).checked_sub(1);
        let piece = before.map_or(self.pieces.last(), |index| self.pieces.get(index))?;
        ((angle - piece.angles[0]).rem_euclid(TAU) < piece.width() + TOUCHING).then_some(piece)
    }

    pub fn kind_at(&self, angle: f64) -> Kind {
        self.at(angle).map_or(Kind::Air, |piece| piece.kind)
    }

    /// The spans between the pieces of one kind.
    pub fn breaks_in(&self, kind: Kind) -> Vec<[f64; 2]> {
        let starts = self.of(kind).skip(1).map(|piece| piece.angles[0]);
        let starts = starts.chain(self.of(kind).take(1).map(|piece| piece.angles[0] + TAU));
        let breaks = self.of(kind).zip(starts).map(|(piece, start)| [piece.angles[1], start]);
        breaks.filter(|[from, to]| to - from > TOUCHING).collect()
    }
}

impl<'a> Section<'a> {
    pub fn new(problem: &'a Problem, place: &'a Place) -> Result<Self> {
        const MOST_WORK: usize = 2_000_000_000;
        const MOST_PIECES: usize = 5_000_000;
        let too_large =
            || Error::input(place.clone(), "the drawing is too intricate", "draw one sector of the machine");
        let chords: usize = problem.edges.iter().map(faces::chord_count).sum();
        if chords.saturating_mul(problem.labels.len() + problem.holes.len() + problem.edges.len() / 4) > MOST_WORK {
            return Err(too_large());
        }
        let axis = axis(problem);
        let sector = sector(problem, axis);
        let mut section = Self { problem, place, axis, sector, rings: Vec::new(), slides: slides(problem, axis) };
        let curves: Vec<Curve> = problem.edges.iter().map(|edge| Curve::new(problem, edge, axis)).collect();
        let outline = Outline::new(curves, faces::sides(problem));
        let mut pieces = 0;
        for band in outline.levels().windows(2) {
            let (band, thickness) = ([band[0], band[1]], band[1] - band[0]);
            let count =
                if thickness < 5e-4 * band[1] { 1.0 } else { (300.0 * thickness / band[1]).ceil().clamp(6.0, 48.0) };
            for index in 0..count as usize {
                let radii = [index, index + 1].map(|end| band[0] + thickness * end as f64 / count);
                let ring = section.ring(&outline, radii, band);
                pieces += ring.pieces.len();
                if pieces > MOST_PIECES {
                    return Err(too_large());
                }
                section.rings.push(ring);
            }
        }
        Ok(section)
    }

    fn ring(&self, outline: &Outline, radii: [f64; 2], band: [f64; 2]) -> Ring {
        let radius = (radii[0] + radii[1]) / 2.0;
        let mut pieces = Vec::new();
        for ([from, to], label) in outline.spans(radius) {
            let kind = self.kind(label);
            for copy in 0..self.sector.copies {
                let turn = self.turn_at(radius) + TAU * copy as f64 / self.sector.copies as f64;
                let (start, sign) = ((from + turn).rem_euclid(TAU), self.sector.fold(copy as i64, 1).1);
                pieces.push(Piece { angles: [start, start + to - from], label, kind, sign, turn });
            }
        }
        pieces.sort_by(|a, b| a.angles[0].total_cmp(&b.angles[0]));
        Ring { radii, band, pieces }
    }

    /// The angle by which air-gap elements turn what is drawn at a radius.
    pub fn turn_at(&self, radius: f64) -> f64 {
        let passed = self.slides.iter().filter(|slide| slide.0 < radius);
        self.slides.first().map_or(0.0, |slide| slide.1[0])
            + passed.map(|(_, [inner, outer])| outer - inner).sum::<f64>()
    }

    pub fn kind(&self, label: usize) -> Kind {
        kind(self.problem, &self.problem.labels[label])
    }

    pub fn material(&self, label: usize) -> Option<&'a Material> {
        self.problem.labels[label].material.map(|index| &self.problem.materials[index])
    }

    /// The unit vector of a piece's magnetisation at a point, as radial + i tangential.
    pub fn magnetisation(&self, piece: &Piece, radius: f64, angle: f64) -> Result<Complex64> {
        let drawn = angle - piece.turn;
        let direction = match &self.problem.labels[piece.label].direction {
            Direction::Fixed(direction) => *direction,
            Direction::Formula(formula) => {
                formula.at((self.axis + Complex64::from_polar(radius, drawn)) / self.problem.unit).ok_or_else(|| {
                    let problem = format!("cannot work out the magnetisation \"{:.60}\"", formula.0);
                    self.refuse(problem, "write it as arithmetic on numbers, x, y, R and theta")
                })?
            }
        };
        Ok(Complex64::from_polar(piece.sign, direction - drawn))
    }

    pub fn refuse(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(self.place.clone(), problem, cure)
    }
}

/// A magnet's remanence and recoil permeability. A table is its curve, moved right by the coercivity.
pub(in crate::exchange::femm) fn recoil_line(material: &Material) -> (f64, f64) {
    let (coercivity, points) = (material.coercivity.abs(), &material.points);
    if points.len() < 2 {
        return (MU0 * material.permeability[0] * coercivity, material.permeability[0]);
    }
    let flux_density = |h: f64| {
        let next = points.iter().position(|point| point.0 >= h).unwrap_or(usize::MAX).clamp(1, points.len() - 1);
        let [(h0, b0), (h1, b1)] = [points[next - 1], points[next]];
        b0 + (b1 - b0) * (h - h0) / (h1 - h0).max(1e-9)
    };
    // Magnets in motors work in the top third of their curve.
    let remanence = flux_density(coercivity);
    (remanence, (remanence - flux_density(coercivity * 2.0 / 3.0)) / (MU0 * coercivity / 3.0))
}

fn kind(problem: &Problem, label: &Label) -> Kind {
    let Some(material) = label.material.map(|index| &problem.materials[index]) else {
        return Kind::Air;
    };
    // Some steels carry their coercivity of some hundred A/m.
    if material.coercivity.abs() > 5e3 {
        Kind::Magnet
    } else if material.lamination < 3 && (material.points.len() > 1 || material.permeability[0] > 1.3) {
        Kind::Iron
    } else if label.circuit.is_some() || material.current_density != 0.0 {
        Kind::Coil
    } else {
        Kind::Air
    }
}
