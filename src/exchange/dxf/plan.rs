//! The faces of the whole circle, and which of them touch.

use crate::shape::{Bounds, Curve, Face, Map, Point};
use std::collections::BTreeMap;

pub(super) struct Plan {
    pub map: Map,
    pub tolerance: f64,
    bounds: Vec<Bounds>,
    /// For each face, the length of its border with each other, or with the outside.
    borders: Vec<BTreeMap<Option<usize>, f64>>,
}

impl Plan {
    pub fn new(curves: &[Curve], tolerance: f64) -> Self {
        let map = Map::new(&[], curves, tolerance);
        let mut borders = vec![BTreeMap::new(); map.faces.len()];
        for edge in map.edges.iter().filter(|edge| edge.left != edge.right) {
            for (face, other) in [(edge.left, edge.right), (edge.right, edge.left)] {
                if let Some(face) = face {
                    *borders[face].entry(other).or_insert(0.0) += edge.curve.length();
                }
            }
        }
        let bounds = map.faces.iter().map(|face| Bounds::of(face.outline.0.iter().copied())).collect();
        Self { map, tolerance, bounds, borders }
    }

    pub fn face(&self, index: usize) -> &Face {
        &self.map.faces[index]
    }

    pub fn curves(&self) -> impl Iterator<Item = Curve> {
        self.map.edges.iter().map(|edge| edge.curve)
    }

    /// `None` outside everything.
    pub fn locate(&self, point: Point) -> Option<usize> {
        (0..self.bounds.len()).find(|&index| self.bounds[index].holds(point) && self.face(index).contains(point))
    }

    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> {
        self.borders[face].keys().flatten().copied()
    }

    /// The length of a face's border with any of `others`.
    pub fn border(&self, face: usize, others: &[Option<usize>]) -> f64 {
        others.iter().filter_map(|other| self.borders[face].get(other)).sum()
    }

    /// Whether it is a ring or a disc around the axis.
    pub fn goes_round(&self, face: usize) -> bool {
        self.face(face).outline.contains(Point::ZERO)
    }

    /// Whether two faces have the same area and radii, as those of two poles do.
    pub fn are_alike(&self, first: usize, second: usize) -> bool {
        let (first, second) = (self.face(first), self.face(second));
        let (own, other) = (first.radii(), second.radii());
        let miss = (own.start() - other.start()).abs() + (own.end() - other.end()).abs();
        (first.area() / second.area() - 1.0).abs() < 0.02 && miss < 10.0 * self.tolerance
    }
}
