//! Rectangles within a face: where a block magnet lies, or could lie.

use crate::shape::{Curve, Face, Outline, Point, dot};

#[derive(Clone)]
pub(super) struct Slab {
    pub outline: Outline,
    pub centre: Point,
    /// A unit vector along it.
    pub along: Point,
    pub length: f64,
    pub thickness: f64,
}

impl Slab {
    pub fn area(&self) -> f64 {
        self.length * self.thickness
    }

    /// Between the stretches of two sides that face each other.
    fn between(first: &Curve, second: &Curve) -> Option<Self> {
        let along = first.chord() / first.length();
        let local = |point: Point| (point - first.from) * along.conj();
        let (near, far) = (local(second.to), local(second.from));
        let (start, end, thickness) = (near.re.max(0.0), far.re.min(first.length()), near.im.midpoint(far.im));
        let is_parallel = dot(along, second.chord()) < -0.9999 * second.length();
        (is_parallel && thickness > 0.0 && end - start >= 0.99 * thickness).then(|| {
            let at = |x: f64, y: f64| first.from + along * Point::new(x, y);
            let corners = [at(start, 0.0), at(end, 0.0), at(end, thickness), at(start, thickness)];
            let centre = at(start.midpoint(end), thickness / 2.0);
            Self {
                outline: Outline::through(&corners.map(|corner| (corner, 0.0))),
                centre,
                along,
                length: end - start,
                thickness,
            }
        })
    }

    fn samples(&self) -> impl Iterator<Item = Point> {
        let shares = [-0.45, -0.2, 0.0, 0.2, 0.45].into_iter().flat_map(|x| [-0.4, 0.0, 0.4].map(|y| (x, y)));
        shares.map(|(x, y)| self.centre + self.along * Point::new(x * self.length, y * self.thickness))
    }
}

/// The outline's curves, with those that continue each other as one.
fn sides(outline: &Outline, tolerance: f64) -> Vec<Curve> {
    let mut sides: Vec<Curve> = Vec::new();
    let joined = |first: &Curve, second: &Curve| first.joined(second, tolerance).filter(Curve::is_straight);
    for curve in &outline.0 {
        match sides.last_mut().and_then(|last| Some((joined(last, curve)?, last))) {
            Some((whole, last)) => *last = whole,
            None => sides.push(*curve),
        }
    }
    if let [first, _, .., last] = &mut sides[..]
        && let Some(whole) = joined(last, first)
    {
        *first = whole;
        sides.pop();
    }
    sides
}

/// The largest rectangles between parallel sides that lie within the face and clear of each other.
pub(super) fn slabs(face: &Face, tolerance: f64) -> Vec<Slab> {
    const MOST_SIDES: usize = 16;
    let mut lines: Vec<Curve> = sides(&face.outline, tolerance).into_iter().filter(Curve::is_straight).collect();
    lines.sort_by(|a, b| b.length().total_cmp(&a.length()));
    lines.truncate(MOST_SIDES);
    let pairs = (0..lines.len()).flat_map(|first| (first + 1..lines.len()).map(move |second| (first, second)));
    let mut found: Vec<Slab> =
        pairs.filter_map(|(first, second)| Slab::between(&lines[first], &lines[second])).collect();
    found.retain(|slab| slab.samples().all(|point| face.contains(point)));
    found.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let mut kept: Vec<Slab> = Vec::new();
    for slab in found {
        let is_clear = kept.iter().all(|other| !slab.samples().any(|point| other.outline.contains(point)));
        if is_clear && kept.first().is_none_or(|largest| slab.area() > 0.2 * largest.area()) {
            kept.push(slab);
        }
    }
    kept
}
