//! Open air beyond a face with many nodes, as layers of ever wider sectors.
//!
//! Open air joins each node of a face to every other, which would make the cost of a large machine grow as
//! the cube of its size. Short waves die out within a layer, so its far side needs far fewer nodes.

use super::series::Series;
use super::stiffness::stiffness;
use crate::grid::{SectorOutline, Stencil, Trace};
use crate::layout::Fill;
use faer::Mat;

/// A face with no more nodes than this meets the open air directly.
const MOST_NODES: usize = 250;
/// About this many intervals between nodes lie under one sector, and at least 3 over it.
const UNDER_SECTOR: usize = 24;
/// Each cell of a wall is this many times the one before.
const GROWTH: f64 = 2.5;

/// A trace across the whole modelled sector, so that its last node is the image of its first.
pub(crate) struct Circle<T> {
    pub edges: Vec<f64>,
    pub nodes: Vec<T>,
}

impl<T: Copy> Circle<T> {
    pub fn is_crowded(&self) -> bool {
        self.nodes.len() > MOST_NODES
    }

    /// Lays a layer of sectors on the circle, hands `add` their matrices, and returns their far side.
    /// `fresh` makes a node, and `image` gives the same node one modelled sector further on.
    pub fn cover(
        &self,
        stencil: &Stencil,
        mut fresh: impl FnMut() -> T,
        image: impl Fn(T) -> T,
        mut add: impl FnMut(&[T], &Mat<f64>),
    ) -> Self {
        let (order, cells) = (stencil.order, self.edges.len() - 1);
        let count = (cells * order).div_ceil(UNDER_SECTOR);
        let cuts: Vec<usize> = (0..=count).map(|sector| sector * cells / count).collect();
        let pieces = 3usize.div_ceil(order);
        let stretches = || cuts.windows(2).map(|ends| &self.edges[ends[0]..=ends[1]]);
        let divided = |edges: &[f64]| -> Vec<f64> {
            let (start, width) = (edges[0], edges[edges.len() - 1] - edges[0]);
            (0..=pieces).map(|piece| start + width * piece as f64 / pieces as f64).collect()
        };
        let height = stretches().map(|edges| edges[edges.len() - 1] - edges[0]).fold(0.0, f64::max);
        let wall = self.wall(height, pieces);

        let mut walls: Vec<Vec<T>> =
            (0..count).map(|_| (1..(wall.len() - 1) * order).map(|_| fresh()).collect()).collect();
        walls.push(walls[0].iter().copied().map(&image).collect());
        let mut far =
            Self { edges: vec![self.edges[0]], nodes: (0..count * pieces * order).map(|_| fresh()).collect() };
        far.nodes.push(image(far.nodes[0]));

        let mut known: Vec<(Vec<f64>, Mat<f64>)> = Vec::new();
        for (sector, edges) in stretches().enumerate() {
            far.edges.extend(&divided(edges)[1..]);
            let shape: Vec<f64> = edges.iter().map(|edge| edge - edges[0]).collect();
            let alike = |other: &[f64]| {
                other.len() == shape.len() && other.iter().zip(&shape).all(|(a, b)| (a - b).abs() < 1e-10 * height)
            };
            let index = known.iter().position(|(other, _)| alike(other)).unwrap_or_else(|| {
                let sides = [&shape, &divided(&shape), &wall, &wall].map(|edges| Trace::numbered(edges, order));
                let outline = SectorOutline { fill: Fill::Air, sides };
                known.push((shape, stiffness(&outline, stencil, &Series::new(&outline, stencil))));
                known.len() - 1
            });
            let near = &self.nodes[cuts[sector] * order..=cuts[sector + 1] * order];
            let over = &far.nodes[sector * pieces * order..][..=pieces * order];
            let (left, right) = (&walls[sector][..], &walls[sector + 1][..]);
            let ends = |arc: &[T]| [[arc[0]], [arc[arc.len() - 1]]];
            let ([a, b], [c, d]) = (ends(near), ends(over));
            add(&[near, over, &a, left, &c, &b, right, &d].concat(), &known[index].1);
        }
        far
    }

    /// The edges of a wall's cells, which start as short as those of the face.
    fn wall(&self, height: f64, pieces: usize) -> Vec<f64> {
        let shortest = self.edges.windows(2).map(|ends| ends[1] - ends[0]).fold(height, f64::min).max(height / 50.0);
        let rise = 1.0 + (GROWTH - 1.0) * height / shortest;
        let cells = rise.log(GROWTH).ceil() as usize * pieces;
        (0..=cells).map(|cell| height * (rise.powf(cell as f64 / cells as f64) - 1.0) / (rise - 1.0)).collect()
    }
}
