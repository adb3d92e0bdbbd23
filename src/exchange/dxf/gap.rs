//! Finds the air gap among a drawing's circles, and the bodies on its two sides.

use super::bands::{Band, bands};
use super::plan::Plan;
use crate::shape::Point;

/// No air gap is wider than this share of its radius.
const WIDEST: f64 = 0.15;

/// A stator or a rotor, before it is known which.
pub(super) struct Side {
    /// Whether it lies around the gap.
    pub is_outer: bool,
    /// The radius at which it meets the gap.
    pub surface: f64,
    /// Its faces.
    pub faces: Vec<usize>,
    /// The faces of the gap; `None` is the space outside everything.
    pub gap: Vec<Option<usize>>,
    /// The band nearest the gap that is more than notches, if any: slots, magnets or barriers.
    pub pattern: Option<Pattern>,
}

#[derive(Clone, Copy)]
pub(super) struct Pattern {
    pub repeats: usize,
    pub depth: f64,
    /// Its depth over its pitch.
    pub slenderness: f64,
}

/// The radii between two bands, and the face that goes round there.
#[derive(Clone, Copy)]
struct Clearing {
    inner: f64,
    outer: f64,
    face: Option<usize>,
}

impl Clearing {
    fn width(&self) -> f64 {
        self.outer - self.inner
    }
}

pub(super) struct Rings<'a> {
    plan: &'a Plan,
    bands: Vec<Band>,
    patterns: Vec<Option<Pattern>>,
    /// The one after each band but the last.
    clearings: Vec<Clearing>,
}

impl<'a> Rings<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let bands = bands(plan.curves(), 2.0 * plan.tolerance);
        let clearing = |pair: &[Band]| {
            let (inner, outer) = (pair[0].outer, pair[1].inner);
            Clearing { inner, outer, face: plan.locate(Point::from_polar(inner.midpoint(outer), 0.1234)) }
        };
        let pattern = |band: &Band| {
            let repeats = band.repeats(plan.tolerance);
            (repeats > 1).then(|| Pattern {
                repeats,
                depth: band.depth(),
                slenderness: band.slenderness(plan.tolerance),
            })
        };
        Self {
            plan,
            clearings: bands.windows(2).map(clearing).collect(),
            patterns: bands.iter().map(pattern).collect(),
            bands,
        }
    }

    pub fn has_patterns(&self) -> bool {
        self.patterns.iter().any(Option::is_some)
    }

    /// The inner and the outer body, if a gap parts two. `given` is a radius within it.
    pub fn two_sides(&self, given: Option<f64>) -> Option<[Side; 2]> {
        let index = match given {
            Some(radius) => {
                self.clearings.iter().position(|clearing| (clearing.inner..=clearing.outer).contains(&radius))?
            }
            None => self.likeliest_gap()?,
        };
        let (mut first, mut last) = (index, index);
        while first > 0 && self.continues_gap(first - 1, first, index) {
            first -= 1;
        }
        while last + 1 < self.clearings.len() && self.continues_gap(last + 1, last + 1, index) {
            last += 1;
        }
        let gap: Vec<_> = self.clearings[first..=last].iter().map(|clearing| clearing.face).collect();
        Some([
            self.side(false, self.clearings[first].inner, gap.clone()),
            self.side(true, self.clearings[last].outer, gap),
        ])
    }

    /// The thinnest ring between two patterns that is no bridge.
    fn likeliest_gap(&self) -> Option<usize> {
        let has_pattern = |patterns: &[Option<Pattern>]| patterns.iter().any(Option::is_some);
        let is_thin = |&index: &usize| {
            self.clearings[index].width() < WIDEST * self.clearings[index].outer && !self.is_bridge(index)
        };
        let thin = || (0..self.clearings.len()).filter(is_thin);
        let width = |index: &usize| self.clearings[*index].width();
        let between =
            thin().filter(|&index| has_pattern(&self.patterns[..=index]) && has_pattern(&self.patterns[index + 1..]));
        // A ring magnet has no pattern, but it has a ring behind it, and open slots before it.
        let is_before_slots = |&index: &usize| {
            let has_slots = |band: usize| {
                self.patterns[band]
                    .is_some_and(|pattern| pattern.slenderness > 0.3 && pattern.depth > 2.5 * width(&index))
            };
            let (inside, outside) = (index, self.bands.len() - index - 2);
            inside > 0 && outside > 0 && (has_slots(index) || has_slots(index + 1))
        };
        between
            .min_by(|a, b| width(a).total_cmp(&width(b)))
            .or_else(|| thin().filter(is_before_slots).min_by(|a, b| width(a).total_cmp(&width(b))))
    }

    /// Whether its face goes on past holes into a wider ring, or is the disc around the axis.
    fn is_bridge(&self, index: usize) -> bool {
        let own = self.clearings[index];
        let is_disc = own.face.is_some_and(|face| self.plan.face(face).contains(Point::ZERO));
        is_disc || self.clearings.iter().any(|other| other.face == own.face && other.width() > own.width())
    }

    /// Whether a `band` is only a circle drawn within the gap, so that the clearing `next` is air too.
    fn continues_gap(&self, next: usize, band: usize, gap: usize) -> bool {
        let (next, gap) = (self.clearings[next], self.clearings[gap]);
        let is_circle = self.bands[band].depth() < 4.0 * self.plan.tolerance;
        let is_alone = self.clearings.iter().filter(|other| other.face == next.face).count() == 1;
        // Air reaches between surface magnets and into slots. Iron that reaches as deep between spokes has no equal beside it.
        let radii = next.face.map_or(0.0..=0.0, |face| self.plan.face(face).radii());
        let depth = radii.end() - radii.start();
        let is_shallow =
            depth < 0.2 * gap.outer || (next.width() / gap.width() - 1.0).abs() < 0.05 || next.inner > gap.inner;
        is_circle && is_alone && is_shallow && next.width() < 2.05 * gap.width()
    }

    /// The only body. It faces the side that its deepest pattern lies nearer to, unless `is_outer` says.
    pub fn only_side(&self, is_outer: Option<bool>) -> Option<Side> {
        let (innermost, outermost) = (self.bands.first()?.inner, self.bands.last()?.outer);
        let patterned =
            self.bands.iter().zip(&self.patterns).filter(|(_, pattern)| pattern.is_some()).map(|(band, _)| band);
        let length = |band: &&Band| band.curves.iter().map(|curve| curve.length()).sum::<f64>();
        let main = patterned.max_by(|a, b| length(a).total_cmp(&length(b)));
        let is_outer = is_outer
            .or_else(|| main.map(|band| band.inner - innermost < outermost - band.outer - self.plan.tolerance))?;
        let gap = vec![if is_outer { self.plan.locate(Point::ZERO) } else { None }];
        Some(self.side(is_outer, if is_outer { innermost } else { outermost }, gap))
    }

    fn side(&self, is_outer: bool, surface: f64, gap: Vec<Option<usize>>) -> Side {
        let is_here = |radius: f64| (radius > surface) == is_outer;
        let faces = (0..self.plan.map.faces.len())
            .filter(|&face| !gap.contains(&Some(face)) && is_here(self.plan.face(face).inside.norm()));
        let own = self.bands.iter().zip(&self.patterns).filter(|(band, _)| is_here(band.inner.midpoint(band.outer)));
        let mut patterns: Vec<Pattern> = own.filter_map(|(_, pattern)| *pattern).collect();
        if !is_outer {
            patterns.reverse();
        }
        let deepest = patterns.iter().map(|pattern| pattern.depth).fold(0.0, f64::max);
        let pattern = patterns.into_iter().find(|pattern| pattern.depth > 0.2 * deepest);
        Side { is_outer, surface, faces: faces.collect(), gap, pattern }
    }
}

/// Whether the outer of two bodies is the stator: slots are deeper for their pitch than magnets are.
pub(super) fn has_outer_stator([inner, outer]: &[Side; 2]) -> bool {
    let slenderness = |side: &Side| side.pattern.map_or(0.0, |pattern| pattern.slenderness);
    slenderness(outer) > slenderness(inner).min(0.75)
}
