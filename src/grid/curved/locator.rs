//! Finds the triangle that holds a point, without trying them all.

use crate::grid::cell::{Cell, Geometry};
use crate::shape::{Bounds, Point};

/// Squares of equal size, each with the cells that reach into it.
#[derive(Debug)]
pub(crate) struct Locator {
    bounds: Bounds,
    side: f64,
    columns: usize,
    squares: Vec<Vec<(u32, Bounds)>>,
}

impl Locator {
    pub fn new(cells: &[Cell]) -> Self {
        /// Many, since the cells crowd along the gap.
        const SQUARES_PER_CELL: f64 = 4.0;
        /// Of a cell's size, for points that rounding or a straightened arc leaves outside.
        const MARGIN: f64 = 0.02;
        let boxes = (0..).zip(cells).filter_map(|(index, cell)| {
            let Geometry::Curved(triangle) = &cell.geometry else { return None };
            let bounds = triangle.bounds();
            Some((index, bounds.grown(MARGIN * (bounds.high - bounds.low).norm())))
        });
        let boxes: Vec<(u32, Bounds)> = boxes.collect();
        let bounds = boxes.iter().fold(Bounds::EMPTY, |all, (_, bounds)| all.with(bounds.low).with(bounds.high));
        let size = bounds.high - bounds.low;
        let side = (size.re * size.im / SQUARES_PER_CELL / boxes.len() as f64).sqrt();
        let (columns, rows) = ((size.re / side) as usize + 1, (size.im / side) as usize + 1);
        let mut locator = Self { bounds, side, columns, squares: vec![Vec::new(); columns * rows] };
        for (index, bounds) in boxes {
            let ((left, bottom), (right, top)) = (locator.square(bounds.low), locator.square(bounds.high));
            for (column, row) in (left..=right).flat_map(|column| (bottom..=top).map(move |row| (column, row))) {
                locator.squares[row * columns + column].push((index, bounds));
            }
        }
        locator
    }

    fn square(&self, point: Point) -> (usize, usize) {
        let offset = (point - self.bounds.low) / self.side;
        (offset.re as usize, offset.im as usize)
    }

    /// The cell that holds a point, or comes nearest to that, and the point's coordinates in it.
    pub fn find<'a>(&self, cells: &'a [Cell], point: Point) -> Option<(&'a Cell, [f64; 2])> {
        let (column, row) = self.bounds.holds(point).then(|| self.square(point))?;
        let mut best: Option<(f64, &Cell, [f64; 2])> = None;
        for (index, _) in self.squares[row * self.columns + column].iter().filter(|(_, bounds)| bounds.holds(point)) {
            let cell = &cells[*index as usize];
            let Geometry::Curved(triangle) = &cell.geometry else { continue };
            let (at, depth) = triangle.locate(point);
            if depth >= 0.0 {
                return Some((cell, at));
            } else if best.is_none_or(|(deepest, ..)| depth > deepest) {
                best = Some((depth, cell, at));
            }
        }
        best.map(|(_, cell, at)| (cell, at))
    }
}
