//! One cell of either kind: its nodes, its samples and the shapes of its nodes.

use super::Stencil;
use super::quadrilateral::Quadrilateral;
use super::sample::Point;
use super::triangle::Triangle;
use crate::layout::Fill;
use nalgebra::{Matrix2, Vector2};
use rayon::iter::Either;

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub fill: Fill,
    /// In a polar cell, row by row from the inside, each counter-clockwise. In a triangle, as in its `Basis`.
    pub nodes: Vec<u32>,
    pub(super) geometry: Geometry,
}

#[derive(Clone, Debug)]
pub(super) enum Geometry {
    Polar(Quadrilateral),
    Curved(Triangle),
}

impl Cell {
    /// At the cell's own coordinates.
    pub fn point(&self, at: [f64; 2]) -> Point {
        let mapped = match &self.geometry {
            Geometry::Polar(quadrilateral) => return quadrilateral.point(at),
            Geometry::Curved(triangle) => triangle.at(at),
        };
        let (radius, angle) = (mapped.place.norm_sqr().sqrt(), mapped.place.arg());
        // The slopes of the place, in the outward and the counter-clockwise direction.
        let outward = if radius > 0.0 { mapped.place.conj() / radius } else { 1.0.into() };
        let (by_u, by_v, area) = (mapped.by_u * outward, mapped.by_v * outward, mapped.area());
        let inverse = if area > 0.0 { 1.0 / area } else { 0.0 };
        Point { radius, angle, area, metric: Matrix2::new(-by_v.re, by_u.re, by_v.im, -by_u.im) * inverse }
    }

    /// The coordinates of each sample, and its point with the sample's whole area.
    pub fn samples<'a>(&'a self, stencil: &'a Stencil) -> impl Iterator<Item = ([f64; 2], Point)> {
        let row = |&(outward, row_weight): &(f64, f64)| {
            stencil.samples.iter().map(move |&(across, weight)| ([across, outward], weight * row_weight))
        };
        let rule = match self.geometry {
            Geometry::Polar(_) => Either::Left(stencil.samples.iter().flat_map(row)),
            Geometry::Curved(_) => Either::Right(stencil.basis.samples.iter().copied()),
        };
        rule.map(|(at, weight)| {
            let point = self.point(at);
            (at, Point { area: point.area * weight, ..point })
        })
    }

    /// The coordinates of a point in a polar cell that holds it.
    pub fn locate(&self, radius: f64, angle: f64) -> Option<[f64; 2]> {
        if let Geometry::Polar(quadrilateral) = &self.geometry { quadrilateral.locate(radius, angle) } else { None }
    }

    /// Each node with the value of its shape at a point, and that shape's slopes in the cell's coordinates.
    pub fn shapes<'a>(&'a self, stencil: &'a Stencil, at: [f64; 2]) -> impl Iterator<Item = (u32, f64, Vector2<f64>)> {
        if let Geometry::Curved(_) = self.geometry {
            let shapes = stencil.basis.shapes(at);
            let of_node = move |(index, &node): (usize, &u32)| (node, shapes[index].value, shapes[index].slopes);
            return Either::Left(self.nodes.iter().enumerate().map(of_node));
        }
        let ([(across, across_slopes), (outward, outward_slopes)], side) =
            (at.map(|x| stencil.shapes(x)), stencil.order + 1);
        Either::Right(self.nodes.chunks(side).enumerate().flat_map(move |(i, row)| {
            row.iter().enumerate().map(move |(j, &node)| {
                (
                    node,
                    outward[i] * across[j],
                    Vector2::new(outward[i] * across_slopes[j], outward_slopes[i] * across[j]),
                )
            })
        }))
    }

    /// The coordinates of each node.
    pub fn places<'a>(&self, stencil: &'a Stencil) -> impl Iterator<Item = [f64; 2]> + use<'a> {
        let row = |&outward: &f64| stencil.nodes.iter().map(move |&across| [across, outward]);
        match self.geometry {
            Geometry::Polar(_) => Either::Left(stencil.nodes.iter().flat_map(row)),
            Geometry::Curved(_) => Either::Right(stencil.basis.places.iter().copied()),
        }
    }

    /// How a polynomial on the sides goes on inside: for each inner node, the nodes that it follows, with their weights.
    pub fn blend(&self, stencil: &Stencil) -> Vec<(usize, Vec<(usize, f64)>)> {
        if let Geometry::Curved(_) = self.geometry {
            return stencil.basis.blend();
        }
        let (last, node) = (stencil.order, |row: usize, column: usize| row * (stencil.order + 1) + column);
        let ends = |index: usize| [(0, (1.0 - stencil.nodes[index]) / 2.0), (last, (1.0 + stencil.nodes[index]) / 2.0)];
        // Coons's patch: linear between each two opposite sides, less what the corners give twice.
        let patch = |(row, column): (usize, usize)| {
            let mut terms = Vec::new();
            terms.extend(ends(column).map(|(side, across)| (node(row, side), across)));
            for (arc, outward) in ends(row) {
                terms.push((node(arc, column), outward));
                terms.extend(ends(column).map(|(side, across)| (node(arc, side), -outward * across)));
            }
            (node(row, column), terms)
        };
        (1..last).flat_map(|row| (1..last).map(move |column| (row, column))).map(patch).collect()
    }

    /// For each node, its row in the Jacobian that the kernels give.
    pub fn jacobian_rows(&self, stencil: &Stencil) -> Vec<usize> {
        let (nodes, side) = (0..self.nodes.len(), stencil.order + 1);
        match self.geometry {
            Geometry::Polar(_) => nodes.map(|node| node % side * side + node / side).collect(),
            Geometry::Curved(_) => nodes.collect(),
        }
    }
}
