//! A drawing as thin rings around its axis, unfolded to the whole circle.

use super::drawing::{Area, Drawing, Kind};
use super::weighted_median;
use crate::error::Result;
use crate::shape::{Curve, Point, dot};
use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

/// Spans closer than this angle touch. Sectors are drawn with errors of some thousandths of a degree.
pub(crate) const TOUCHING: f64 = 1e-4;

/// The part of a ring that one face covers.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// The first lies between 0 and a full turn.
    pub angles: [f64; 2],
    pub fill: usize,
    pub kind: Kind,
    /// -1 in the copies of an antiperiodic sector in which the sources are reversed.
    pub sign: f64,
    /// How far it lies from the sector that is drawn.
    turn: f64,
}

pub(crate) struct Ring {
    pub radii: [f64; 2],
    /// The nearest radii at which the drawing has a corner or an arc.
    pub band: [f64; 2],
    /// Along the middle circle, by angle. Air has none.
    pub pieces: Vec<Piece>,
}

pub(crate) struct Section<'a> {
    pub drawing: &'a Drawing,
    /// From the inside out.
    pub rings: Vec<Ring>,
    solids: Vec<Solid<'a>>,
}

/// An area that is not air, with the radii that it and each of its curves reach.
struct Solid<'a> {
    area: &'a Area,
    radii: RangeInclusive<f64>,
    curves: Vec<(Curve, RangeInclusive<f64>)>,
}

impl Piece {
    pub fn width(&self) -> f64 {
        self.angles[1] - self.angles[0]
    }

    pub fn middle(&self) -> f64 {
        (self.angles[0] + self.angles[1]) / 2.0
    }

    /// The middles of `count` equal parts.
    pub fn samples(&self, count: usize) -> impl Iterator<Item = f64> {
        (0..count).map(move |index| self.angles[0] + self.width() * (index as f64 + 0.5) / count as f64)
    }

    /// The integral of exp(i `order` angle) over it.
    pub fn harmonic(&self, order: usize) -> Point {
        let order = order as f64;
        Point::from_polar(2.0 * (order * self.width() / 2.0).sin() / order, order * self.middle())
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

    /// The integral of exp(i `order` angle) over the area of one kind.
    pub fn harmonic(&self, kind: Kind, order: usize) -> Point {
        self.of(kind).map(|piece| piece.harmonic(order)).sum::<Point>() * self.weight()
    }

    pub fn at(&self, angle: f64) -> Option<&Piece> {
        let angle = angle.rem_euclid(TAU);
        let before = self.pieces.partition_point(|piece| piece.angles[0] <= angle).checked_sub(1);
        let piece = before.map_or(self.pieces.last(), |index| self.pieces.get(index))?;
        ((angle - piece.angles[0]).rem_euclid(TAU) < piece.width() + 1e-12).then_some(piece)
    }

    pub fn kind_at(&self, angle: f64) -> Kind {
        self.at(angle).or_else(|| self.at(angle - TOUCHING)).map_or(Kind::Air, |piece| piece.kind)
    }

    /// The spans between the pieces of one kind.
    pub fn breaks_in(&self, kind: Kind) -> Vec<[f64; 2]> {
        let starts = self.of(kind).skip(1).map(|piece| piece.angles[0]);
        let starts = starts.chain(self.of(kind).take(1).map(|piece| piece.angles[0] + TAU));
        let breaks = self.of(kind).zip(starts).map(|(piece, start)| [piece.angles[1], start]);
        breaks.filter(|[from, to]| to - from > TOUCHING).collect()
    }
}

/// The innermost and outermost radius of some rings.
pub(crate) fn radii(rings: &[Ring]) -> [f64; 2] {
    [rings[0].radii[0], rings[rings.len() - 1].radii[1]]
}

/// The ring that has half of one kind's area on either side.
pub(crate) fn median_ring(rings: &[Ring], kind: Kind) -> &Ring {
    let weighted = rings.iter().enumerate().map(|(index, ring)| (index as f64, ring.weight() * ring.angle(kind)));
    &rings[weighted_median(weighted.filter(|ring| ring.1 > 0.0)) as usize]
}

pub(super) fn has(rings: &[Ring], kind: Kind) -> bool {
    rings.iter().any(|ring| ring.has(kind))
}

impl<'a> Solid<'a> {
    fn new(area: &'a Area) -> Self {
        let (least, greatest) = area.face.radii().into_inner();
        let least = if area.face.contains(Point::ZERO) { 0.0 } else { least };
        Self {
            area,
            radii: least..=greatest,
            curves: area.face.curves().map(|curve| (*curve, curve.radii())).collect(),
        }
    }

    /// The angles between which a circle runs within it.
    fn spans(&self, radius: f64, halves: &[Curve; 2]) -> Vec<[f64; 2]> {
        let (mut entries, mut exits) = (Vec::new(), Vec::new());
        for (curve, _) in self.curves.iter().filter(|(_, radii)| radii.contains(&radius)) {
            for point in halves.iter().flat_map(|half| curve.crossings(half, 1e-11 * radius)) {
                // The face lies to the left, which is counter-clockwise of a curve that runs outward.
                let runs_outward = dot(curve.tangent(curve.nearest(point)), point) > 0.0;
                if runs_outward { entries.push(point.arg()) } else { exits.push(point.arg()) }
            }
        }
        if entries.is_empty() || exits.is_empty() {
            return Vec::from_iter(self.area.face.contains(halves[0].from).then_some([0.0, TAU]));
        }
        exits.sort_by(f64::total_cmp);
        exits.push(exits[0] + TAU);
        let exit_after = |entry: f64| exits[exits.partition_point(|&exit| exit < entry - 1e-12).min(exits.len() - 1)];
        entries.into_iter().map(|entry| [entry, exit_after(entry)]).filter(|[from, to]| to > from).collect()
    }
}

impl<'a> Section<'a> {
    pub fn new(drawing: &'a Drawing) -> Result<Self> {
        const MOST_PIECES: usize = 5_000_000;
        let mut section = Self { drawing, rings: Vec::new(), solids: drawing.solids().map(Solid::new).collect() };
        let mut pieces = 0;
        for band in section.levels().windows(2) {
            let (band, thickness) = ([band[0], band[1]], band[1] - band[0]);
            let count =
                if thickness < 5e-4 * band[1] { 1.0 } else { (300.0 * thickness / band[1]).ceil().clamp(6.0, 48.0) };
            for index in 0..count as usize {
                let radii = [index, index + 1].map(|end| band[0] + thickness * end as f64 / count);
                let ring = Ring { band, ..section.ring(radii) };
                pieces += ring.pieces.len();
                if pieces > MOST_PIECES {
                    let problem = format!("the drawing is too intricate: its rings have over {MOST_PIECES} pieces");
                    return Err(drawing.refuse(problem, "leave out small details, such as single wires"));
                }
                section.rings.push(ring);
            }
        }
        Ok(section)
    }

    /// The radii between which circles cross the same curves, but for the errors of drawing.
    fn levels(&self) -> Vec<f64> {
        const MOST: usize = 1500;
        let curves = self.solids.iter().flat_map(|solid| &solid.curves);
        let radii = curves.flat_map(|(curve, radii)| [curve.from.norm(), *radii.start(), *radii.end()]);
        let mut levels: Vec<f64> = radii.filter(|radius| radius.is_finite()).chain([0.0]).collect();
        levels.sort_by(f64::total_cmp);
        let (mut tolerance, speck) = (2e-5, 1e-6 * levels[levels.len() - 1]);
        loop {
            levels.dedup_by(|next, kept| *next - *kept <= tolerance * *next + speck);
            if levels.len() <= MOST {
                return levels;
            }
            tolerance *= 2.0;
        }
    }

    pub fn ring(&self, radii: [f64; 2]) -> Ring {
        /// No drawing has a corner at so odd an angle.
        const START: f64 = 0.123_456_789;
        let radius = (radii[0] + radii[1]) / 2.0;
        let halves = [START, START + PI].map(|start| Curve::around(radius, start, start + PI));
        let mut pieces = Vec::new();
        for solid in self.solids.iter().filter(|solid| solid.radii.contains(&radius)) {
            let (fill, kind) = (solid.area.fill, self.drawing.kind(solid.area.fill));
            for [from, to] in solid.spans(radius, &halves) {
                for image in self.drawing.images() {
                    let start = (from + image.angle).rem_euclid(TAU);
                    pieces.push(Piece {
                        angles: [start, start + to - from],
                        fill,
                        kind,
                        sign: image.sign,
                        turn: image.angle,
                    });
                }
            }
        }
        pieces.sort_by(|a, b| a.angles[0].total_cmp(&b.angles[0]));
        Ring { radii, band: radii, pieces }
    }

    /// The unit vector of a piece's magnetisation at a point, as radial + i tangential.
    pub fn magnetisation(&self, piece: &Piece, radius: f64, angle: f64) -> Point {
        let drawn = angle - piece.turn;
        let Some(magnet) = self.drawing.magnet(piece.fill) else { return Point::ZERO };
        Point::from_polar(piece.sign, magnet.direction.at(Point::from_polar(radius, drawn)) - drawn)
    }
}
