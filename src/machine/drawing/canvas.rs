//! Paints each region with all its copies, in order.

use crate::files::limits;
use crate::machine::fill::{BodyKind, Fill, Part};
use crate::shape::{Bounds, Curve, Outline, Painting, Point, Wedge};
use num_integer::gcd;
use std::f64::consts::TAU;

/// One `[[regions]]` table, in metres and radians.
#[derive(Clone, Debug)]
pub(crate) struct DrawnRegion {
    pub outline: Outline,
    /// Of its first copy.
    pub fill: Fill,
    /// Whether its image in the x axis is painted too.
    pub is_mirrored: bool,
    /// Round the circle.
    pub copies: usize,
}

/// The ring of iron that a body starts as.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Canvas {
    pub body: BodyKind,
    pub inner: f64,
    pub outer: f64,
    /// Its slots or poles.
    pub pitches: usize,
    /// Whether there is an air gap on each side.
    pub has_inner_gap: bool,
    pub has_outer_gap: bool,
    /// What misses by less than this is meant to meet.
    pub tolerance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Paint {
    pub fill: Fill,
    /// The region and the copy of a magnet, which keep it apart from an equal one that it touches.
    piece: Option<(usize, i64)>,
}

/// One copy of a region.
struct Stroke {
    outline: Outline,
    bounds: Bounds,
    region: usize,
    paint: Paint,
}

impl Canvas {
    /// The body's own iron. That of a stator is told apart later, by its depth.
    pub fn iron(&self) -> Part {
        match self.body {
            BodyKind::InnerRotor => Part::InnerRotor,
            BodyKind::Stator => Part::Teeth,
            BodyKind::OuterRotor => Part::OuterRotor,
        }
    }

    pub(super) fn periods(&self, regions: &[DrawnRegion]) -> usize {
        let turning = regions.iter().filter(|region| !self.is_round(region));
        turning.map(|region| region.copies).fold(self.pitches, gcd)
    }

    /// Whether a region is the same however it is turned, as a shaft is.
    fn is_round(&self, region: &DrawnRegion) -> bool {
        let radius = region.outline.0.first().map_or(0.0, |curve| curve.from.norm());
        let is_on_circle = |curve: &Curve| {
            let radii = curve.radii();
            radii.end() - radius < self.tolerance / 2.0 && radius - radii.start() < self.tolerance / 2.0
        };
        matches!(region.fill, Fill::Air | Fill::Iron(_)) && region.outline.0.iter().all(is_on_circle)
    }

    /// The painting within a wedge, and the regions that do not show in it. `None` if it has too many edges.
    pub(super) fn paint(&self, regions: &[DrawnRegion], wedge: Wedge) -> Option<(Painting<Paint>, Vec<usize>)> {
        let frame = wedge.frame(&[]);
        let reach = Bounds::of(frame.iter().copied()).grown(self.tolerance);
        let (mut strokes, mut edges) = (Vec::new(), 0);
        for stroke in regions.iter().enumerate().flat_map(|(index, region)| self.strokes(index, region, reach)) {
            edges += stroke.outline.0.len();
            if edges > limits::PAINTED_EDGES {
                return None;
            }
            strokes.push(stroke);
        }
        let curves = strokes.iter().flat_map(|stroke| stroke.outline.0.iter().copied());
        let curves: Vec<Curve> = curves.filter(|&curve| reach.meets(&Bounds::of([curve]))).collect();

        let mut is_seen = vec![false; regions.len()];
        let paint = |point: Point| {
            wedge.contains(point).then_some(())?;
            let top = strokes.iter().rfind(|stroke| stroke.bounds.holds(point) && stroke.outline.contains(point));
            let Some(top) = top else { return Some(Paint { fill: Fill::Iron(self.iron()), piece: None }) };
            is_seen[top.region] = true;
            Some(top.paint)
        };
        let painting = Painting::new(&frame, &curves, self.tolerance, paint);
        Some((painting, (0..regions.len()).filter(|&region| !is_seen[region]).collect()))
    }

    /// The copies that come within reach. Each covers the one before, so their order is cut at the back.
    fn strokes(&self, index: usize, region: &DrawnRegion, reach: Bounds) -> impl Iterator<Item = Stroke> {
        let count = if self.is_round(region) { 1 } else { region.copies as i64 };
        let own = Bounds::of(region.outline.0.iter().copied());
        let (centre, radius) = ((own.low + own.high) / 2.0, (own.high - own.low).norm() / 2.0);
        let sides: &[bool] = if region.is_mirrored { &[false, true] } else { &[false] };
        let copies =
            (-(count / 2)..count - count / 2).flat_map(|copy| sides.iter().map(move |&is_image| (copy, is_image)));
        copies.filter_map(move |(copy, is_image)| {
            let angle = TAU * copy as f64 / count as f64;
            let turn = Point::cis(angle);
            reach.grown(radius).holds(turn * if is_image { centre.conj() } else { centre }).then_some(())?;
            let pitch = copy.rem_euclid(count) * self.pitches as i64 / count;
            let fill = match region.fill {
                Fill::Coil { row, .. } => Fill::Coil { row, slot: pitch as usize },
                Fill::Magnet(magnet) if is_image => Fill::Magnet(magnet.mirrored().moved(angle, pitch)),
                Fill::Magnet(magnet) => Fill::Magnet(magnet.moved(angle, pitch)),
                plain => plain,
            };
            let outline = if is_image { region.outline.mirrored().times(turn) } else { region.outline.times(turn) };
            let paint = Paint { fill, piece: fill.magnet().map(|_| (index, copy)) };
            Some(Stroke { bounds: Bounds::of(outline.0.iter().copied()), outline, region: index, paint })
        })
    }
}
