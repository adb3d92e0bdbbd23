//! The faces that a set of curves divides the plane into.

use super::arrangement::{Arrangement, Link};
use super::{Curve, Face, Outline, Point};

/// Curves that meet only at their ends, and the faces between them.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    /// Some belong to no edge.
    pub points: Vec<Point>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// The ends of curves that lead nowhere, and so bound no face.
    pub loose_ends: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    /// The points at its ends.
    pub from: usize,
    pub to: usize,
    /// The faces on its sides; `None` outside everything.
    pub left: Option<usize>,
    pub right: Option<usize>,
}

/// An edge, walked in one direction with a face on the left.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    edge: usize,
    backward: bool,
}

impl Map {
    /// Points and edges that miss each other by less than `tolerance` meet. The `frame` does not move for that.
    pub fn new(frame: &[Curve], curves: &[Curve], tolerance: f64) -> Self {
        let Arrangement { points, links, .. } = Arrangement::new(frame, curves, tolerance);
        Self::of_links(points, links)
    }

    /// Where an outline crosses itself. Merely touching or retracing itself is no crossing.
    pub fn self_crossing(outline: &Outline, tolerance: f64) -> Option<Point> {
        let map = Self::new(&[], &outline.0, tolerance);
        let largest = map.faces.iter().max_by(|a, b| a.area().total_cmp(&b.area()))?;
        let sense = outline.winding(largest.inside).signum();
        let is_wrong = |face: &&Face| {
            let winding = outline.winding(face.inside);
            face.clearance > tolerance && winding != 0 && (winding.abs() > 1 || winding == -sense)
        };
        let wrong = map.faces.iter().find(is_wrong)?;
        let degree =
            |point: &Point| map.edges.iter().filter(|edge| [edge.curve.from, edge.curve.to].contains(point)).count();
        wrong.curves().map(|curve| curve.from).max_by_key(degree)
    }

    /// The links meet only at their ends. Those that bound a face keep their order.
    pub(super) fn of_links(points: Vec<Point>, mut links: Vec<Link>) -> Self {
        let loose_ends = prune(&mut links, points.len()).into_iter().map(|point| points[point]).collect();
        let edge = |&Link { from, to, bend }: &Link| Edge {
            curve: Curve::new(points[from], points[to], bend),
            from,
            to,
            left: None,
            right: None,
        };
        let mut map = Self { edges: links.iter().map(edge).collect(), points, faces: Vec::new(), loose_ends };
        map.find_faces();
        map
    }

    fn curve(&self, side: Side) -> Curve {
        let curve = self.edges[side.edge].curve;
        if side.backward { curve.reversed() } else { curve }
    }

    fn find_faces(&mut self) {
        let outlined = |sides: Vec<Side>| (Outline(sides.iter().map(|&side| self.curve(side)).collect()), sides);
        let (rims, shores): (Vec<_>, Vec<_>) =
            self.loops().into_iter().map(outlined).partition(|(outline, _)| outline.area() > 0.0);
        let groups = self.groups();
        let group = |sides: &[Side]| groups[self.edges[sides[0].edge].from];
        let areas: Vec<f64> = rims.iter().map(|(outline, _)| outline.area()).collect();

        // A clockwise loop is the shore of an island, in the smallest face that goes round it.
        let (mut holes, mut owners) = (vec![Vec::new(); rims.len()], Vec::new());
        for (shore, sides) in shores {
            let surrounds = |&face: &usize| {
                let (rim, rim_sides) = &rims[face];
                group(rim_sides) != group(&sides) && rim.contains(shore.0[0].from)
            };
            if let Some(face) = (0..rims.len()).filter(surrounds).min_by(|&a, &b| areas[a].total_cmp(&areas[b])) {
                holes[face].push(shore);
                owners.push((face, sides));
            }
        }
        for ((rim, sides), holes) in rims.into_iter().zip(holes) {
            owners.push((self.faces.len(), sides));
            self.faces.push(Face::new(rim, holes));
        }
        for (face, sides) in owners {
            for side in sides {
                let edge = &mut self.edges[side.edge];
                if side.backward { edge.right = Some(face) } else { edge.left = Some(face) }
            }
        }
    }

    /// Each closed walk that keeps one face on its left.
    fn loops(&self) -> Vec<Vec<Side>> {
        let number = |side: Side| 2 * side.edge + usize::from(side.backward);
        let mut leaving = vec![Vec::new(); self.points.len()];
        for (edge, ends) in self.edges.iter().enumerate() {
            leaving[ends.from].push(Side { edge, backward: false });
            leaving[ends.to].push(Side { edge, backward: true });
        }
        let mut next = vec![None; 2 * self.edges.len()];
        for sides in &mut leaving {
            // Some way out, curves that leave along one tangent have parted.
            let reach = sides.iter().map(|&side| self.curve(side).chord().norm()).fold(f64::INFINITY, f64::min) / 2.0;
            let heading = |&side: &Side| {
                let curve = self.curve(side);
                (curve.tangent(0.0) * Point::cis((curve.curvature() * reach / 2.0).asin())).arg()
            };
            sides.sort_by(|a, b| heading(a).total_cmp(&heading(b)));
            for (&clockwise, &side) in sides.iter().zip(sides.iter().cycle().skip(1)) {
                next[number(Side { backward: !side.backward, ..side })] = Some(clockwise);
            }
        }
        let mut loops = Vec::new();
        for first in leaving.into_iter().flatten() {
            let (mut sides, mut side) = (Vec::new(), first);
            while let Some(following) = next[number(side)].take() {
                sides.push(side);
                side = following;
            }
            loops.extend((!sides.is_empty()).then_some(sides));
        }
        loops
    }

    /// For each point, a number that it shares with all that edges join it to.
    pub fn groups(&self) -> Vec<usize> {
        fn root(parents: &mut [usize], mut point: usize) -> usize {
            while parents[point] != point {
                parents[point] = parents[parents[point]];
                point = parents[point];
            }
            point
        }
        let mut parents: Vec<usize> = (0..self.points.len()).collect();
        for edge in &self.edges {
            let joined = root(&mut parents, edge.from);
            parents[joined] = root(&mut parents, edge.to);
        }
        (0..parents.len()).map(|point| root(&mut parents, point)).collect()
    }
}

/// Removes the links that lead nowhere, and returns the points at which they ended.
fn prune(links: &mut Vec<Link>, points: usize) -> Vec<usize> {
    let mut loose_ends = None;
    loop {
        let mut degrees = vec![0; points];
        for link in links.iter() {
            degrees[link.from] += 1;
            degrees[link.to] += 1;
        }
        let ends = loose_ends.get_or_insert_with(|| (0..points).filter(|&point| degrees[point] == 1).collect());
        let before = links.len();
        links.retain(|link| degrees[link.from] > 1 && degrees[link.to] > 1);
        if links.len() == before {
            return std::mem::take(ends);
        }
    }
}
