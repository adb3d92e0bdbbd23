//! Cuts curves at each other until they meet only at their ends. What misses by less than a tolerance meets.

use super::{Bounds, Curve, Point};
use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

/// Each cut moves an edge a little, which may call for another. Crowded points could pass an edge round for ever,
/// so after this many rounds only true crossings cut...
const ROUNDS_OF_SNAPPING: usize = 5;
/// ...and after this many, nothing does.
const MOST_ROUNDS: usize = 12;

/// A curve between two numbered points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub bend: f64,
}

pub(super) struct Arrangement<'a> {
    frame: &'a [Curve],
    tolerance: f64,
    pub points: Vec<Point>,
    pub links: Vec<Link>,
    /// The points in each square of the tolerance's size.
    squares: HashMap<(i64, i64), Vec<usize>>,
}

impl<'a> Arrangement<'a> {
    /// The `frame` stays exactly where it is, and whatever comes near moves onto it.
    pub fn new(frame: &'a [Curve], curves: &[Curve], tolerance: f64) -> Self {
        let mut this = Self { frame, tolerance, points: Vec::new(), links: Vec::new(), squares: HashMap::new() };
        for curve in frame.iter().chain(curves) {
            this.point(curve.from);
            this.point(curve.to);
        }
        for curve in frame.iter().chain(curves).flat_map(|curve| curve.parts(FRAC_PI_2)) {
            let link = Link { from: this.point(curve.from), to: this.point(curve.to), bend: curve.bend };
            this.links.push(link);
        }
        this.drop_repeats();
        for round in 0..MOST_ROUNDS {
            let mut cuts = this.crossings();
            if round < ROUNDS_OF_SNAPPING {
                this.add_near_points(&mut cuts);
            }
            if !this.cut(cuts) {
                break;
            }
            this.drop_repeats();
        }
        this
    }

    fn curve(&self, link: &Link) -> Curve {
        Curve::new(self.points[link.from], self.points[link.to], link.bend)
    }

    /// The number of the point that stands for a place.
    fn point(&mut self, place: Point) -> usize {
        let feet = self.frame.iter().map(|curve| curve.at(curve.nearest(place)));
        let miss = |point: &Point| (point - place).norm();
        let place =
            feet.filter(|foot| miss(foot) < self.tolerance).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(place);

        let square = |coordinate: f64| (coordinate / self.tolerance).floor().clamp(-1e18, 1e18) as i64;
        let (column, row) = (square(place.re), square(place.im));
        let around = (column - 1..=column + 1).flat_map(|column| (row - 1..=row + 1).map(move |row| (column, row)));
        let known = around.filter_map(|square| self.squares.get(&square)).flatten().copied();
        if let Some(index) = known.filter(|&index| (self.points[index] - place).norm() < self.tolerance).min() {
            return index;
        }
        self.squares.entry((column, row)).or_default().push(self.points.len());
        self.points.push(place);
        self.points.len() - 1
    }

    /// For each link, the points at which others cross it.
    fn crossings(&mut self) -> Vec<Vec<usize>> {
        let curves: Vec<Curve> = self.links.iter().map(|link| self.curve(link)).collect();
        let bounds: Vec<Bounds> = curves.iter().map(|&curve| Bounds::of([curve]).grown(self.tolerance)).collect();
        let mut order: Vec<usize> = (0..curves.len()).collect();
        order.sort_by(|&a, &b| bounds[a].low.re.total_cmp(&bounds[b].low.re));
        let mut cuts = vec![Vec::new(); curves.len()];
        for (rank, &first) in order.iter().enumerate() {
            let later = order[rank + 1..].iter().take_while(|&&second| bounds[second].low.re <= bounds[first].high.re);
            for &second in later.filter(|&&second| bounds[first].meets(&bounds[second])) {
                for place in curves[first].crossings(&curves[second], self.tolerance) {
                    let point = self.point(place);
                    cuts[first].push(point);
                    cuts[second].push(point);
                }
            }
        }
        cuts
    }

    fn add_near_points(&self, cuts: &mut [Vec<usize>]) {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| self.points[a].re.total_cmp(&self.points[b].re));
        for (link, cuts) in self.links.iter().zip(cuts) {
            let curve = self.curve(link);
            let bounds = Bounds::of([curve]).grown(self.tolerance);
            let first = order.partition_point(|&point| self.points[point].re < bounds.low.re);
            let within = order[first..].iter().take_while(|&&point| self.points[point].re <= bounds.high.re);
            let is_near = |place: Point| bounds.holds(place) && curve.distance(place) < self.tolerance;
            cuts.extend(within.filter(|&&point| is_near(self.points[point])));
        }
    }

    /// Whether any link was cut.
    fn cut(&mut self, cuts: Vec<Vec<usize>>) -> bool {
        let before = std::mem::take(&mut self.links);
        for (link, points) in before.iter().zip(cuts) {
            let curve = self.curve(link);
            let inner = points.into_iter().filter(|&point| point != link.from && point != link.to);
            let mut stops: Vec<(f64, usize)> = inner.map(|point| (curve.nearest(self.points[point]), point)).collect();
            stops.retain(|&(share, _)| share > 0.0 && share < 1.0);
            stops.sort_by(|(a, first), (b, second)| a.total_cmp(b).then(first.cmp(second)));
            stops.dedup();
            let (mut reached, mut from) = (0.0, link.from);
            for (share, to) in stops.into_iter().chain([(1.0, link.to)]) {
                self.links.push(Link { from, to, bend: link.bend * (share - reached) });
                (reached, from) = (share, to);
            }
        }
        self.links.len() > before.len()
    }

    /// Of links that run together, the first stays.
    fn drop_repeats(&mut self) {
        let mut middles: HashMap<(usize, usize), Vec<Point>> = HashMap::new();
        for link in std::mem::take(&mut self.links).into_iter().filter(|link| link.from != link.to) {
            let middle = self.curve(&link).at(0.5);
            let known = middles.entry((link.from.min(link.to), link.from.max(link.to))).or_default();
            // Either may have moved by the tolerance.
            if known.iter().all(|other| (other - middle).norm() >= 1.5 * self.tolerance) {
                known.push(middle);
                self.links.push(link);
            }
        }
    }
}
