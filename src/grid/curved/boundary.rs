//! Divides the edges of a domain into the segments that the triangles must follow.
//!
//! Across a thin layer the points stand opposite each other. The layer then takes long right-angled triangles, which
//! lose no accuracy, and its thinness costs nothing.

use super::domain::Domain;
use super::sizing::Sizing;
use crate::shape::{Bounds, Curve, Point};

/// Of one segment, in radians.
const MOST_BEND: f64 = 0.6;
/// A point faces an edge if it is nearer than this share of the size there.
const THIN: f64 = 0.3;
/// A stretch may be this much longer than its sizes allow before it gets another point.
const SLACK: f64 = 0.3;

#[derive(Clone, Debug)]
pub(super) struct Boundary {
    /// For each edge of the domain: the shares of its length at which it is divided, rising from 0 to 1.
    stops: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub curve: Curve,
    /// Among the boundary's points.
    pub from: usize,
    pub to: usize,
    /// The domain's edge, and where on it this starts and ends.
    pub edge: usize,
    pub start: f64,
    pub end: f64,
}

/// A place on an edge of the domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    edge: usize,
    share: f64,
}

impl Segment {
    /// At a share of this segment.
    pub fn stop(&self, share: f64) -> Stop {
        Stop { edge: self.edge, share: self.start + share * (self.end - self.start) }
    }
}

impl Boundary {
    /// `None` if that takes more than `most_points`.
    pub fn new(domain: &Domain, sizing: &Sizing, most_points: usize) -> Option<Self> {
        let edges = &domain.painting.map.edges;
        let mut boundary = Self { stops: vec![vec![0.0, 1.0]; edges.len()] };
        let mut placed: Vec<Point> = edges.iter().flat_map(|edge| [edge.curve.from, edge.curve.to]).collect();
        // The rim follows what lies behind it, and a short edge follows a long one.
        let mut order: Vec<usize> = (0..edges.len()).collect();
        let rank = |edge: usize| (domain.rims[edge].is_some(), -edges[edge].curve.length());
        order.sort_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(a.cmp(&b)));
        for edge in order.into_iter().filter(|&edge| domain.twins[edge].is_none_or(|twin| twin > edge)) {
            let curve = edges[edge].curve;
            let anchors = anchors(curve, &placed, sizing, domain.painting.tolerance);
            let mut shares = Vec::new();
            for ends in anchors.windows(2) {
                let between = spread(curve.part(ends[0], ends[1]), sizing, most_points)?;
                shares.push(ends[0]);
                shares.extend(between.into_iter().map(|share| ends[0] + share * (ends[1] - ends[0])));
            }
            for &share in &shares[1..] {
                boundary.add(domain, Stop { edge, share });
                placed.push(curve.at(share));
            }
            (placed.len() <= most_points).then_some(())?;
        }
        Some(boundary)
    }

    /// Divides an edge, and its twin. Whether the stop is new.
    pub fn add(&mut self, domain: &Domain, Stop { edge, share }: Stop) -> bool {
        let stops = &self.stops[edge];
        let index = stops.partition_point(|&stop| stop < share).clamp(1, stops.len() - 1);
        let room = (share - stops[index - 1]).min(stops[index] - share) * domain.curve(edge).length();
        if room.is_nan() || room < domain.painting.tolerance / 4.0 {
            return false;
        }
        self.stops[edge].insert(index, share);
        if let Some(twin) = domain.twins[edge] {
            let is_outward = |edge: usize| domain.curve(edge).from.norm() < domain.curve(edge).to.norm();
            self.stops[twin] = match is_outward(edge) == is_outward(twin) {
                true => self.stops[edge].clone(),
                false => self.stops[edge].iter().rev().map(|share| 1.0 - share).collect(),
            };
        }
        true
    }

    /// The points, and the segments between them.
    pub fn segments(&self, domain: &Domain) -> (Vec<Point>, Vec<Segment>) {
        let map = &domain.painting.map;
        let (mut points, mut segments) = (Vec::new(), Vec::new());
        let mut numbers = vec![None; map.points.len()];
        for (index, (edge, stops)) in map.edges.iter().zip(&self.stops).enumerate() {
            let mut add = |point: Point| {
                points.push(point);
                points.len() - 1
            };
            let [mut from, last] =
                [edge.from, edge.to].map(|end| *numbers[end].get_or_insert_with(|| add(map.points[end])));
            for ends in stops.windows(2) {
                let (start, end) = (ends[0], ends[1]);
                let to = if end == 1.0 { last } else { points.len() };
                points.extend((end != 1.0).then(|| edge.curve.at(end)));
                let curve = Curve::new(points[from], points[to], edge.curve.bend * (end - start));
                segments.push(Segment { curve, from, to, edge: index, start, end });
                from = to;
            }
        }
        (points, segments)
    }
}

/// The ends of a curve, and the feet of the points that face it across a thin layer.
fn anchors(curve: Curve, points: &[Point], sizing: &Sizing, tolerance: f64) -> Vec<f64> {
    let (length, reach) = (curve.length(), Bounds::of([curve]).grown(THIN * curve.length()));
    let foot = |&point: &Point| {
        let share = curve.nearest(point);
        let distance = (curve.at(share) - point).norm();
        (share > 0.0 && share < 1.0 && distance < THIN * sizing.at(point)).then_some((distance, share))
    };
    let mut feet: Vec<(f64, f64)> = points.iter().filter(|&&point| reach.holds(point)).filter_map(foot).collect();
    feet.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut anchors = vec![0.0, 1.0];
    for (distance, share) in feet {
        // Beside an anchor, a point sees no obtuse angle.
        if anchors.iter().all(|anchor| (anchor - share).abs() * length > distance.max(tolerance)) {
            anchors.push(share);
        }
    }
    anchors.sort_by(f64::total_cmp);
    anchors
}

/// The shares at which to divide a curve, so that each part is the same multiple of its size.
fn spread(curve: Curve, sizing: &Sizing, most_points: usize) -> Option<Vec<f64>> {
    /// Of the size, in which the curve is walked.
    const STEP: f64 = 0.2;
    let (length, longest) = (curve.length(), MOST_BEND / curve.curvature().abs());
    let size = |share: f64| sizing.at(curve.at(share)).min(longest);
    let (mut share, mut count) = (0.0, 0.0);
    let mut walk = vec![(count, share)];
    while share < 1.0 {
        let step = (STEP * size(share) / length).min(1.0 - share);
        count += step * length / size(share + step / 2.0);
        share = if share + step > 1.0 - 1e-12 { 1.0 } else { share + step };
        walk.push((count, share));
        (count < most_points as f64).then_some(())?;
    }
    let parts = (count - SLACK).ceil().max(1.0);
    let stop = |part: usize| {
        let wanted = count * part as f64 / parts;
        let next = walk.partition_point(|&(count, _)| count < wanted);
        let ((below, from), (above, to)) = (walk[next - 1], walk[next]);
        from + (to - from) * (wanted - below) / (above - below)
    };
    Some((1..parts as usize).map(stop).collect())
}
