//! The whole circle of one body, in the body's own frame, with like faces merged.

use super::drawing::{Area, Direction, Drawing, Fill, Image};
use super::region::{Paint, Way};
use crate::shape::{Bounds, Curve, Painting, Point, Wedge};
use std::f64::consts::TAU;

/// A magnetisation that turns from point to point becomes this many pieces a pole, which is 0.2 % weaker.
pub(super) const PIECES_A_POLE: usize = 16;

pub(super) struct Unfolded<'a> {
    drawing: &'a Drawing,
    ring: Wedge,
    /// The angle of the body's x axis in the drawing.
    frame: f64,
    pitches: usize,
    /// Each face in each image of the sector.
    solids: Vec<Solid<'a>>,
    /// For each fill, the first of the same steel or the same grade of magnet.
    firsts: Vec<usize>,
}

struct Solid<'a> {
    area: &'a Area,
    image: Image,
    /// Takes its points into the body's frame.
    turn: Point,
    bounds: Bounds,
}

impl Solid<'_> {
    fn curves(&self) -> impl Iterator<Item = Curve> {
        self.area.face.curves().map(|curve| curve.times(self.turn))
    }
}

/// What tells one coil side from the one that it touches.
#[derive(Clone, Copy)]
pub(super) struct Conductor {
    /// The feed; or else the fill, counted on from the feeds.
    source: usize,
    /// Of turns or of current.
    density: f64,
}

impl PartialEq for Conductor {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source && (self.density - other.density).abs() <= 0.02 * self.density.abs()
    }
}

impl<'a> Unfolded<'a> {
    pub fn new(drawing: &'a Drawing, [inner, outer]: [f64; 2], frame: f64, pitches: usize) -> Self {
        let mut solids = Vec::new();
        for area in drawing.solids().filter(|area| (inner..=outer).contains(&area.face.inside.norm())) {
            for image in drawing.images() {
                let solid = Solid { area, image, turn: Point::cis(image.angle - frame), bounds: Bounds::EMPTY };
                solids.push(Solid { bounds: Bounds::of(solid.curves()), ..solid });
            }
        }
        let (mut firsts, mut distinct) = (Vec::new(), Vec::<usize>::new());
        for (index, fill) in drawing.fills.iter().enumerate() {
            let first = distinct.iter().copied().find(|&other| is_same_material(fill, &drawing.fills[other]));
            distinct.extend((first.is_none() && matches!(fill, Fill::Iron(_) | Fill::Magnet(_))).then_some(index));
            firsts.push(first.unwrap_or(index));
        }
        Self { drawing, ring: Wedge { inner, outer, start: 0.0, width: TAU }, frame, pitches, solids, firsts }
    }

    fn at(&self, point: Point) -> Option<&Solid<'a>> {
        self.solids.iter().find(|solid| solid.bounds.holds(point) && solid.area.face.contains(point / solid.turn))
    }

    fn fill(&self, solid: &Solid) -> &'a Fill {
        &self.drawing.fills[solid.area.fill]
    }

    /// Everything but the coils, which count as air.
    pub fn painting(&self, tolerance: f64) -> Painting<Paint> {
        let solids = self.solids.iter().filter(|solid| !matches!(self.fill(solid), Fill::Coil(_)));
        let mut curves: Vec<Curve> = solids.flat_map(Solid::curves).collect();
        let varying = self.varying_radii();
        for cut in (0..self.pitches * PIECES_A_POLE).filter(|_| varying.is_some()) {
            let ends =
                varying.unwrap_or_default().map(|radius| Point::from_polar(radius, cut as f64 * self.piece_angle()));
            curves.push(Curve::line(ends[0], ends[1]));
        }
        let paint = |point: Point| {
            let Some(solid) = self.at(point) else { return Paint::Air };
            let first = self.firsts[solid.area.fill];
            match self.fill(solid) {
                Fill::Air | Fill::Coil(_) => Paint::Air,
                Fill::Iron(_) => Paint::Iron(first),
                Fill::Magnet(magnet) => {
                    let way = self.way(&magnet.direction, solid, point);
                    Paint::Magnet(first, if solid.image.sign < 0.0 { way.reversed() } else { way })
                }
            }
        };
        Painting::new(&self.circles(), &curves, tolerance, |point| self.ring.contains(point).then(|| paint(point)))
    }

    /// The body's own, with their ends on the edge of a pitch.
    fn circles(&self) -> Vec<Curve> {
        Wedge { start: TAU / self.pitches as f64 / 2.0, ..self.ring }.frame(&[])
    }

    pub fn coils(&self, tolerance: f64) -> Painting<Conductor> {
        let solids = self.solids.iter().filter(|solid| matches!(self.fill(solid), Fill::Coil(_)));
        let curves: Vec<Curve> = solids.flat_map(Solid::curves).collect();
        let areas = self.drawing.fill_areas();
        Painting::new(&[], &curves, tolerance, |point| {
            let solid = self.at(point)?;
            let (fill, coil) = (solid.area.fill, self.drawing.coil(solid.area.fill)?);
            let density = solid.image.sign * coil.turns.unwrap_or(coil.ampere_turns) / areas[fill];
            Some(Conductor { source: coil.feed.unwrap_or(self.drawing.feeds.len() + fill), density })
        })
    }

    fn piece_angle(&self) -> f64 {
        TAU / (self.pitches * PIECES_A_POLE) as f64
    }

    /// The radii between which a magnetisation turns from point to point, with a little to spare.
    fn varying_radii(&self) -> Option<[f64; 2]> {
        let varies = |solid: &&Solid| matches!(self.fill(solid), Fill::Magnet(magnet) if matches!(magnet.direction, Direction::Varying(_)));
        let reaches = self.solids.iter().filter(varies).map(|solid| solid.area.face.radii().into_inner());
        reaches.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).map(|(inner, outer)| [0.99 * inner, 1.01 * outer])
    }

    fn way(&self, direction: &Direction, solid: &Solid, point: Point) -> Way {
        let turn = solid.image.angle - self.frame;
        match direction {
            Direction::Fixed(angle) => Way::Fixed(angle + turn),
            Direction::Outward | Direction::Unknown => Way::Outward,
            Direction::Inward => Way::Inward,
            Direction::Varying(angle_at) => {
                let (inner, outer) = solid.area.face.radii().into_inner();
                let start = (point.arg() / self.piece_angle()).floor();
                let lean = |share: f64| {
                    let at = Point::from_polar((inner + outer) / 2.0, (start + share) * self.piece_angle() - turn);
                    Point::cis(angle_at(at) - at.arg())
                };
                let is_radial = |sign: f64| [0.1, 0.9].into_iter().all(|share| (lean(share) - sign).norm() < 1e-4);
                match (is_radial(1.0), is_radial(-1.0)) {
                    (true, _) => Way::Outward,
                    (_, true) => Way::Inward,
                    _ => Way::Fixed(lean(0.5).arg() + (start + 0.5) * self.piece_angle()),
                }
            }
        }
    }
}

fn is_same_material(first: &Fill, second: &Fill) -> bool {
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a;
    match (first, second) {
        (Fill::Iron(a), Fill::Iron(b)) => a.law == b.law && a.stacking_factor == b.stacking_factor,
        (Fill::Magnet(a), Fill::Magnet(b)) => {
            is_near(a.remanence, b.remanence) && is_near(a.permeability, b.permeability)
        }
        _ => false,
    }
}
