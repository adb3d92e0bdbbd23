//! Draws the faces of a drawn body over one sector.

use super::draw::Rim;
use crate::exchange::femm::model::{Boundary, Condition, Edge, Problem};
use crate::exchange::section::wrapped;
use crate::layout::{Body, Fill, Part, Piece, Symmetry};
use crate::shape::{Bounds, Curve, Face, Painting, Point, Wedge};
use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

/// A body with the rings that are drawn beside it. Its coils know their slots in the whole circle.
pub(super) struct Faces {
    pub painting: Painting<Paint>,
    pub wedge: Wedge,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Fill(Fill),
    /// The disc that keeps flux out of the middle.
    Barrier,
}

impl Paint {
    fn of(fill: Fill) -> Self {
        // They are one iron, and the circles between them would only cut slivers.
        Self::Fill(if let Fill::Iron(Part::Tips | Part::StatorYoke) = fill { Fill::Iron(Part::Teeth) } else { fill })
    }
}

impl Faces {
    /// `radii` include the rings. Within the body lies `inside`, and around it air.
    pub fn new(body: &Body, sector: Symmetry, [inner, outer]: [f64; 2], inside: Paint, tolerance: f64) -> Self {
        let own = body.pieces();
        let wedge = Wedge { inner, outer, start: seam(body, &own), width: TAU / sector.copies as f64 };
        let count = (body.pitches / sector.copies) as i64;
        let pitches = if wedge.is_whole() { 0..count } else { -2..count + 2 };
        let pieces = pitches.flat_map(|pitch| own.iter().map(move |piece| body.piece_in(piece, pitch)));
        let pieces: Vec<(Bounds, Piece)> =
            pieces.map(|piece| (Bounds::of(piece.face.curves().copied()), piece)).collect();
        let curves: Vec<Curve> = pieces.iter().flat_map(|(_, piece)| piece.face.curves().copied()).collect();
        let paint = |at: Point| {
            let piece = pieces.iter().find(|(bounds, piece)| bounds.holds(at) && piece.face.contains(at));
            let beyond = if at.norm() < body.radii()[0] { inside } else { Paint::Fill(Fill::Air) };
            wedge.contains(at).then(|| piece.map_or(beyond, |(_, piece)| Paint::of(piece.fill)))
        };
        let first = Self { painting: Painting::new(&wedge.frame(&[]), &curves, tolerance, paint), wedge };
        if wedge.is_whole() {
            return first;
        }
        // FEMM ties edges in pairs, so both sides must be cut alike.
        let sides = first.painting.map.edges.iter().filter(|edge| first.side_of(&edge.curve).is_some());
        let mut radii: Vec<f64> = sides.flat_map(|edge| [edge.curve.from.norm(), edge.curve.to.norm()]).collect();
        radii.retain(|radius| (inner + 2.0 * tolerance..outer - 2.0 * tolerance).contains(radius));
        radii.sort_by(f64::total_cmp);
        radii.dedup_by(|next, kept| *next - *kept < 2.0 * tolerance);
        let radii = [&[inner], &radii[..], &[outer]].concat();
        let mut frame = [wedge.arcs(inner), wedge.arcs(outer)].concat();
        for angle in [wedge.start, wedge.start + wedge.width] {
            frame.extend(
                radii
                    .windows(2)
                    .map(|pair| Curve::line(Point::from_polar(pair[0], angle), Point::from_polar(pair[1], angle))),
            );
        }
        let curves: Vec<Curve> = first.painting.inner_curves().collect();
        let paint = |at: Point| first.painting.at(at).copied().filter(|_| wedge.contains(at));
        Self { painting: Painting::new(&frame, &curves, tolerance, paint), wedge }
    }

    fn side_of(&self, curve: &Curve) -> Option<usize> {
        let is_on = |angle: f64| {
            let is_near =
                |point: Point| (point - Point::from_polar(point.norm(), angle)).norm() < self.painting.tolerance;
            curve.is_straight() && is_near(curve.from) && is_near(curve.to)
        };
        [self.wedge.start, self.wedge.start + self.wedge.width]
            .into_iter()
            .position(is_on)
            .filter(|_| !self.wedge.is_whole())
    }

    /// Adds the points, lines and arcs.
    pub fn outline(&self, problem: &mut Problem, rims: [Rim; 2], nib: &Nib) {
        let (painting, mut points, mut ties) = (&self.painting, HashMap::new(), Vec::<(f64, usize)>::new());
        for edge in &painting.map.edges {
            let mut point =
                |index: usize| *points.entry(index).or_insert_with(|| nib.point(problem, painting.map.points[index]));
            let (curve, ends) = (edge.curve, [point(edge.from), point(edge.to)]);
            let (least, greatest) = curve.radii().into_inner();
            let is_on = |radius: f64| (least - radius).abs().max((greatest - radius).abs()) < painting.tolerance;
            let rim = [self.wedge.inner, self.wedge.outer].into_iter().position(is_on).map(|side| rims[side]);
            let is_iron = |face| matches!(painting.paint(face), Some(Paint::Fill(Fill::Iron(_))));
            if self.side_of(&curve).is_some() {
                let middle = (least + greatest) / 2.0;
                let known =
                    ties.iter().find(|(radius, _)| (radius - middle).abs() < painting.tolerance).map(|tie| tie.1);
                let boundary = known.unwrap_or_else(|| {
                    let name = format!("Sides {}", problem.boundaries.len() + 1);
                    problem
                        .boundaries
                        .push(Boundary { name, condition: Condition::Periodic { reversed: nib.antiperiodic } });
                    ties.push((middle, problem.boundaries.len() - 1));
                    problem.boundaries.len() - 1
                });
                nib.draw(problem, curve, ends, Rim { boundary: Some(boundary), step: TAU }, &[]);
            } else if let Some(rim) = rim {
                nib.draw(problem, curve, ends, rim, &[]);
            } else {
                // The field is singular at a corner of iron. A short piece there makes the mesher refine around it.
                let stub = |end: Point| (nib.corner * (nib.size)(end.norm()) / curve.length()).min(1.0 / 3.0);
                let stubs = [stub(curve.from), 1.0 - stub(curve.to)];
                let cuts = if is_iron(edge.left) != is_iron(edge.right) && stubs[0] < 0.2 { &stubs[..] } else { &[] };
                nib.draw(problem, curve, ends, Rim { boundary: None, step: TAU }, cuts);
            }
        }
    }
}

/// How finely edges are drawn, and where.
pub(super) struct Nib<'a> {
    /// The mesh size at a radius.
    pub size: &'a dyn Fn(f64) -> f64,
    /// The share of that at a corner of iron.
    pub corner: f64,
    /// The largest piece of an arc, as an angle.
    pub step: f64,
    pub turn: f64,
    pub group: usize,
    pub antiperiodic: bool,
}

impl Nib<'_> {
    fn point(&self, problem: &mut Problem, at: Point) -> usize {
        problem.points.push(at * Point::cis(self.turn));
        problem.points.len() - 1
    }

    /// Cuts the curve at some `shares` of its length, and so that no arc is long.
    fn draw(&self, problem: &mut Problem, curve: Curve, [first, last]: [usize; 2], rim: Rim, shares: &[f64]) {
        let count = (curve.bend.abs() / FRAC_PI_2 - 1e-6).ceil().max(1.0);
        let mut shares: Vec<f64> =
            (1..=count as usize).map(|part| part as f64 / count).chain(shares.iter().copied()).collect();
        shares.sort_by(f64::total_cmp);
        let (mut reached, mut from) = (0.0, first);
        for share in shares {
            let part = curve.part(reached, share);
            let to = if share == 1.0 { last } else { self.point(problem, part.to) };
            let size = (self.size)(part.at(0.5).norm());
            let step =
                if part.is_straight() { size } else { (size * part.curvature().abs()).min(self.step).min(rim.step) };
            let ends = if part.bend < 0.0 { [to, from] } else { [from, to] };
            problem.edges.push(Edge { ends, angle: part.bend.abs(), step, boundary: rim.boundary, group: self.group });
            (reached, from) = (share, to);
        }
    }
}

/// The angle of a radial line that crosses no coil or magnet if it can, and keeps clear of corners.
fn seam(body: &Body, pieces: &[Piece]) -> f64 {
    const TRIALS: usize = 240;
    let is_source = |piece: &&Piece| matches!(piece.fill, Fill::Coil { .. } | Fill::Magnet(_));
    let reach = |face: &Face| {
        let angles = face.outline.polygon(0.1).into_iter().map(|corner| (corner / face.inside).arg());
        let (from, to) = angles.fold((0.0, 0.0), |(from, to), angle| (angle.min(from), angle.max(to)));
        (face.inside.arg() + (from + to) / 2.0, (to - from) / 2.0)
    };
    let sources: Vec<(f64, f64)> = pieces.iter().filter(is_source).map(|piece| reach(&piece.face)).collect();
    let corners: Vec<f64> = pieces.iter().flat_map(|piece| piece.face.curves()).map(|curve| curve.from.arg()).collect();
    let merit = |angle: f64| {
        let apart = |other: f64| wrapped(angle - other, body.pitch()).abs();
        let clearance = corners.iter().copied().map(apart).fold(TAU, f64::min);
        if sources.iter().any(|&(middle, half)| apart(middle) < half) { clearance - TAU } else { clearance }
    };
    let trials = (0..TRIALS).map(|trial| body.pitch() * (trial as f64 / TRIALS as f64 - 0.5));
    trials.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0.0)
}
