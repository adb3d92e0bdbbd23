//! Symmetric sparse matrices of the interface, stored as dense square tiles.
//!
//! Neighbouring unknowns have nearly the same neighbours, so tiles waste little. In return the kernels run
//! in registers, and a pattern is small enough to be analysed anew whenever the rotor has moved on.

use crate::lanes::{Arithmetic, Buffer, Lanes, vectorised, vectors, vectors_mut};
use crate::subdomain::Slot;
use pulp::Simd;
use sprs::CsMatI;

/// The unknowns along a tile: a whole number of vectors, whatever their width.
pub(super) const SIDE: usize = 8;

/// Column by column.
pub(super) type Tile<T = f64> = [[T; SIDE]; SIDE];

/// An unknown of the interface and a sign. The sign is zero where the potential is fixed at zero.
pub(super) type Unknown = (u32, f64);

/// For each tile on or below the diagonal, its place among the values.
///
/// The matrix is the sum of what is stored and its transpose.
#[derive(Debug)]
pub(super) struct Pattern(CsMatI<u32, u32>);

/// Makes room for entries one by one.
#[derive(Default)]
pub(super) struct Builder {
    /// The row and the place of each tile.
    columns: Vec<Vec<(u32, u32)>>,
    count: u32,
}

impl Builder {
    /// Where a value goes that adds to the entry of two unknowns and to its transpose.
    #[inline]
    pub fn slot(&mut self, a: Unknown, b: Unknown) -> Slot {
        let weight = (a.1 * b.1) as f32;
        let [row, column] = if weight == 0.0 { [0; 2] } else { [a.0.max(b.0), a.0.min(b.0)] };
        if column as usize / SIDE >= self.columns.len() {
            self.columns.resize(column as usize / SIDE + 1, Vec::new());
        }
        let (side, tiles) = (SIDE as u32, &mut self.columns[column as usize / SIDE]);
        // Entries come in blocks, so the tile is most often the last one made.
        let place = tiles.iter().rfind(|tile| tile.0 == row / side).map(|tile| tile.1).unwrap_or_else(|| {
            tiles.push((row / side, self.count));
            self.count += 1;
            self.count - 1
        });
        Slot { index: (place * side + column % side) * side + row % side, weight }
    }

    pub fn finish(mut self, unknowns: usize) -> Pattern {
        let size = unknowns / SIDE;
        self.columns.resize(size, Vec::new());
        let ends = self.columns.iter().scan(0, |end, tiles| {
            *end += tiles.len() as u32;
            Some(*end)
        });
        let starts = std::iter::once(0).chain(ends).collect();
        let (rows, places) = self.columns.into_iter().flatten().unzip();
        Pattern(CsMatI::new_from_unsorted_csc((size, size), starts, rows, places).expect("each tile is made once"))
    }
}

impl Pattern {
    /// The number of values.
    pub fn length(&self) -> usize {
        self.0.nnz() * SIDE * SIDE
    }

    /// The row and the column of each entry whose place among the values `is_used`.
    pub fn entries(&self, is_used: impl Fn(usize) -> bool) -> impl Iterator<Item = [usize; 2]> {
        let of_tile = |([row, column], place): ([u32; 2], u32)| {
            (0..SIDE * SIDE).map(move |within| {
                let entry = [row as usize * SIDE + within % SIDE, column as usize * SIDE + within / SIDE];
                (place as usize * SIDE * SIDE + within, entry)
            })
        };
        self.tiles().flat_map(of_tile).filter(move |&(place, _)| is_used(place)).map(|(_, entry)| entry)
    }

    /// The row and the column of each tile, and its place.
    pub fn tiles(&self) -> impl Iterator<Item = ([u32; 2], u32)> {
        self.0.iter().map(|(&place, (row, column))| ([row, column], place))
    }

    /// Adds the matrix with these `values` times `x` to `product`.
    pub fn multiply(&self, values: &Buffer, x: &Buffer, product: &mut Buffer) {
        vectorised!(|simd| self.multiply_with(simd, tiles(values), x.as_chunks().0, product.as_chunks_mut().0));
    }

    #[inline(always)]
    fn multiply_with<S: Simd>(&self, simd: S, tiles: &[Tile], x: &[[f64; SIDE]], product: &mut [[f64; SIDE]]) {
        for (column, stored) in self.0.outer_iterator().enumerate() {
            let mut sums = [Lanes::splat(simd, 0.0); SIDE];
            for (&row, &place) in stored.indices().iter().zip(stored.data()) {
                add_product(simd, &tiles[place as usize], 1.0, &x[column], &mut product[row as usize]);
                add_transposed(simd, &tiles[place as usize], &x[row as usize], &mut sums);
            }
            for (total, sum) in product[column].iter_mut().zip(sums) {
                *total += sum.sum();
            }
        }
    }
}

#[inline(always)]
pub(super) fn tiles<T>(values: &[T]) -> &[Tile<T>] {
    values.as_chunks().0.as_chunks().0
}

#[inline(always)]
pub(super) fn tiles_mut<T>(values: &mut [T]) -> &mut [Tile<T>] {
    values.as_chunks_mut().0.as_chunks_mut().0
}

/// Adds `factor` times the tile times `x` to `out`.
#[inline(always)]
pub(super) fn add_product<S: Arithmetic>(
    simd: S,
    tile: &Tile<S::Number>,
    factor: f64,
    x: &[S::Number; SIDE],
    out: &mut [S::Number; SIDE],
) {
    for (part, out) in vectors_mut::<S>(out).iter_mut().enumerate() {
        let mut sum = Lanes(simd, vectors::<S>(&tile[0])[part]) * Lanes::stored(simd, x[0]);
        for m in 1..SIDE {
            sum = sum.plus(Lanes::stored(simd, x[m]), Lanes(simd, vectors::<S>(&tile[m])[part]));
        }
        *out = Lanes(simd, *out).plus_times(factor, sum).1;
    }
}

/// Adds the tile's transpose times `x` to `sums`, whose lanes are still to be added up.
#[inline(always)]
pub(super) fn add_transposed<S: Arithmetic>(
    simd: S,
    tile: &Tile<S::Number>,
    x: &[S::Number; SIDE],
    sums: &mut [Lanes<S>; SIDE],
) {
    for (part, &x) in vectors::<S>(x).iter().enumerate() {
        for m in 0..SIDE {
            sums[m] = sums[m].plus(Lanes(simd, vectors::<S>(&tile[m])[part]), Lanes(simd, x));
        }
    }
}
