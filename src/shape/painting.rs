//! A map whose faces each hold something, with no edge between two that hold the same.

use super::arrangement::Link;
use super::{Curve, Face, Map, Point};

#[derive(Clone, Debug)]
pub(crate) struct Painting<T> {
    pub map: Map,
    /// For each face; `None` where there is nothing, as in the hole of a ring.
    pub paints: Vec<Option<T>>,
    pub tolerance: f64,
}

/// A link with the paint on its left and on its right.
struct Border<T> {
    link: Link,
    left: Option<T>,
    right: Option<T>,
}

impl<T: Clone + PartialEq> Painting<T> {
    /// `paint` is asked once for each face between the curves, at a point well within it.
    /// The ends of the frame's curves stay corners.
    pub fn new(frame: &[Curve], curves: &[Curve], tolerance: f64, mut paint: impl FnMut(Point) -> Option<T>) -> Self {
        let map = Map::new(frame, curves, tolerance);
        let paints: Vec<Option<T>> = map.faces.iter().map(|face| paint(face.inside)).collect();
        let of = |face: Option<usize>| paints[face?].clone();
        let borders = map.edges.iter().map(|edge| Border {
            link: Link { from: edge.from, to: edge.to, bend: edge.curve.bend },
            left: of(edge.left),
            right: of(edge.right),
        });
        let borders = borders.filter(|border| border.left != border.right).collect();
        let is_corner = |point: Point| {
            frame.iter().any(|curve| (curve.from - point).norm().min((curve.to - point).norm()) < tolerance / 2.0)
        };
        let borders = join(borders, &map.points, tolerance, is_corner);

        // Every point between two paints has two borders at least, so none is pruned.
        let map = Map::of_links(map.points, borders.iter().map(|border| border.link).collect());
        let mut paints = vec![None; map.faces.len()];
        for (edge, border) in map.edges.iter().zip(borders) {
            for (face, paint) in [(edge.left, border.left), (edge.right, border.right)] {
                if let Some(face) = face {
                    paints[face] = paint;
                }
            }
        }
        Self { map, paints, tolerance }
    }
}

impl<T> Painting<T> {
    /// Each face that holds something.
    pub fn faces(&self) -> impl Iterator<Item = (&Face, &T)> + Clone {
        self.map.faces.iter().zip(&self.paints).filter_map(|(face, paint)| Some((face, paint.as_ref()?)))
    }

    /// The paint at a point.
    pub fn at(&self, point: Point) -> Option<&T> {
        self.faces().find(|(face, _)| face.contains(point)).map(|(_, paint)| paint)
    }

    /// The paint on one side of an edge.
    pub fn paint(&self, face: Option<usize>) -> Option<&T> {
        self.paints[face?].as_ref()
    }

    /// The curves between two paints.
    pub fn inner_curves(&self) -> impl Iterator<Item = Curve> + Clone {
        let edges = self.map.edges.iter();
        edges.filter(|edge| self.paint(edge.left).is_some() && self.paint(edge.right).is_some()).map(|edge| edge.curve)
    }
}

impl<T> Border<T> {
    fn reversed(self) -> Self {
        let Link { from, to, bend } = self.link;
        Self { link: Link { from: to, to: from, bend: -bend }, left: self.right, right: self.left }
    }
}

/// Makes one border of two that continue each other, where what cut them is no longer seen.
fn join<T>(
    borders: Vec<Border<T>>,
    points: &[Point],
    tolerance: f64,
    is_corner: impl Fn(Point) -> bool,
) -> Vec<Border<T>> {
    let mut meeting = vec![Vec::new(); points.len()];
    for (index, border) in borders.iter().enumerate() {
        meeting[border.link.from].push(index);
        meeting[border.link.to].push(index);
    }
    let curve = |border: &Border<T>| Curve::new(points[border.link.from], points[border.link.to], border.link.bend);
    let mut borders: Vec<Option<Border<T>>> = borders.into_iter().map(Some).collect();
    for point in 0..points.len() {
        let [first, second] = meeting[point][..] else { continue };
        let (Some(arriving), Some(leaving)) = (borders[first].take(), borders[second].take()) else { continue };
        let mut arriving = if arriving.link.to == point { arriving } else { arriving.reversed() };
        let leaving = if leaving.link.from == point { leaving } else { leaving.reversed() };
        // Far within the tolerance, so that a long chain of joins drifts nowhere.
        match curve(&arriving).joined(&curve(&leaving), tolerance / 20.0).filter(|_| !is_corner(points[point])) {
            Some(whole) => {
                arriving.link = Link { to: leaving.link.to, bend: whole.bend, ..arriving.link };
                for index in meeting[leaving.link.to].iter_mut().filter(|index| **index == second) {
                    *index = first;
                }
            }
            None => borders[second] = Some(leaving),
        }
        borders[first] = Some(arriving);
    }
    borders.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::Outline;
    use std::f64::consts::PI;

    fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Outline {
        let corners = [(left, bottom), (right, bottom), (right, top), (left, top)];
        Outline::through(&corners.map(|(x, y)| (Point::new(x, y), 0.0)))
    }

    fn circle(x: f64, radius: f64) -> Outline {
        Outline::through(&[(Point::from(x + radius), PI), (Point::from(x - radius), PI)])
    }

    fn areas(outlines: &[Outline]) -> Vec<(usize, f64)> {
        let curves: Vec<Curve> = outlines.iter().flat_map(|outline| outline.0.clone()).collect();
        let painting =
            Painting::new(&[], &curves, 1e-3, |at| outlines.iter().rposition(|outline| outline.contains(at)));
        let mut areas: Vec<_> = painting.faces().map(|(face, &paint)| (paint, face.area())).collect();
        areas.sort_by(|a, b| a.partial_cmp(b).unwrap());
        areas
    }

    fn assert_areas(outlines: &[Outline], expected: &[(usize, f64)]) {
        let found = areas(outlines);
        let agrees = |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 3e-3;
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(agrees), "{found:?}");
    }

    #[test]
    fn later_outlines_cover_earlier_ones() {
        let outlines = [rectangle(-3.0, -2.0, 3.0, 2.0), circle(3.0, 1.0), circle(0.0, 1.0), circle(0.0, 1.0)];
        assert_areas(&outlines, &[(0, 24.0 - 1.5 * PI), (1, PI), (3, PI)]);
    }

    #[test]
    fn a_circle_that_nearly_touches_its_square_parts_the_corners() {
        let corner = (0, 1.0 - PI / 4.0);
        for radius in [1.0 - 3e-4, 1.0, 1.0 + 3e-4] {
            let outlines = [rectangle(-1.0, -1.0, 1.0, 1.0), circle(0.0, radius).times(Point::cis(0.3))];
            assert_areas(&outlines, &[corner, corner, corner, corner, (1, PI)]);
        }
    }

    #[test]
    fn a_bow_tie_crosses_itself_and_a_keyhole_does_not() {
        let through = |corners: &[(f64, f64)]| {
            Outline::through(&corners.iter().map(|&(x, y)| (Point::new(x, y), 0.0)).collect::<Vec<_>>())
        };
        let crossing = Map::self_crossing(&through(&[(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (0.0, 2.0)]), 1e-3);
        assert!((crossing.unwrap() - Point::new(1.0, 1.0)).norm() < 1e-9);
        let keyhole = [(0.0, 0.0), (9.0, 0.0), (0.0, 9.0), (0.0, 0.0), (1.0, 1.0), (1.0, 3.0), (3.0, 1.0), (1.0, 1.0)];
        assert_eq!(Map::self_crossing(&through(&keyhole), 1e-3), None);
    }
}
