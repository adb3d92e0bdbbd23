//! The partial Cholesky factorisation of one pitch in each vector lane, and its substitutions.
//!
//! The factor's diagonal is stored inverted.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::plan::{Front, Plan, Share, TILE};
use crate::lanes::{Arithmetic, Lanes, vectors, vectors_mut};

impl Plan {
    /// Factorises a share of the assembled matrix in place. What is left for the interface ends up in the remainder.
    #[inline(always)]
    pub fn factorise<S: Arithmetic>(&self, simd: S, share: Share, storage: &mut [S::Number]) {
        let storage = vectors_mut::<S>(storage);
        for front in self.fronts_of(share) {
            let end = front.start + front.length();
            let (done, later) = storage.split_at_mut(end);
            let (triangle, tiles) = done[front.start..].split_at_mut(front.triangle());
            let tiles = tiles.as_chunks_mut::<TILE>().0;
            factorise_pivots(simd, front.pivots.len(), triangle);
            // Two tiles at once hide the latency of each sum.
            for tiles in tiles.chunks_mut(2 * front.pivots.len()) {
                match tiles.split_at_mut(front.pivots.len()) {
                    (tile, []) => solve_tiles(simd, triangle, [tile]),
                    (first, second) => solve_tiles(simd, triangle, [first, second]),
                }
            }
            update(simd, front, tiles, later, end);
        }
    }

    #[inline(always)]
    pub fn forward<S: Arithmetic>(&self, simd: S, storage: &[S::Number], x: &mut [S::Number]) {
        let (storage, x) = (vectors::<S>(storage), vectors_mut::<S>(x));
        for front in &self.fronts {
            let (triangle, tiles) = parts::<S>(front, storage);
            for (i, &pivot) in front.pivots.iter().enumerate() {
                let row = &triangle[i * (i + 1) / 2..][..=i];
                let mut sum = Lanes(simd, x[pivot as usize]);
                for (&entry, &other) in row[..i].iter().zip(&front.pivots) {
                    sum = sum.minus(Lanes(simd, entry), Lanes(simd, x[other as usize]));
                }
                x[pivot as usize] = (sum * Lanes(simd, row[i])).1;
            }
            for (tile, nodes) in tiles.chunks_exact(front.pivots.len()).zip(front.rest.as_chunks::<TILE>().0) {
                let mut sums = gather(simd, nodes, x);
                for (column, &pivot) in tile.iter().zip(&front.pivots) {
                    let value = Lanes(simd, x[pivot as usize]);
                    for i in 0..TILE {
                        sums[i] = sums[i].minus(Lanes(simd, column[i]), value);
                    }
                }
                for i in 0..TILE {
                    x[nodes[i] as usize] = sums[i].1;
                }
            }
        }
    }

    #[inline(always)]
    pub fn backward<S: Arithmetic>(&self, simd: S, storage: &[S::Number], x: &mut [S::Number]) {
        let (storage, x) = (vectors::<S>(storage), vectors_mut::<S>(x));
        for front in self.fronts.iter().rev() {
            let (triangle, tiles) = parts::<S>(front, storage);
            for (tile, nodes) in tiles.chunks_exact(front.pivots.len()).zip(front.rest.as_chunks::<TILE>().0) {
                let values = gather(simd, nodes, x);
                for (column, &pivot) in tile.iter().zip(&front.pivots) {
                    let mut sum = Lanes(simd, column[0]) * values[0];
                    for i in 1..TILE {
                        sum = sum.plus(Lanes(simd, column[i]), values[i]);
                    }
                    x[pivot as usize] = (Lanes(simd, x[pivot as usize]) - sum).1;
                }
            }
            for (i, &pivot) in front.pivots.iter().enumerate().rev() {
                let row = &triangle[i * (i + 1) / 2..][..=i];
                let value = Lanes(simd, x[pivot as usize]) * Lanes(simd, row[i]);
                x[pivot as usize] = value.1;
                for (&entry, &other) in row[..i].iter().zip(&front.pivots) {
                    x[other as usize] = Lanes(simd, x[other as usize]).minus(Lanes(simd, entry), value).1;
                }
            }
        }
    }
}

#[inline(always)]
fn parts<'a, S: Arithmetic>(front: &Front, storage: &'a [S::Vector]) -> (&'a [S::Vector], &'a [[S::Vector; TILE]]) {
    let (triangle, tiles) = storage[front.start..][..front.length()].split_at(front.triangle());
    (triangle, tiles.as_chunks().0)
}

#[inline(always)]
fn gather<S: Arithmetic>(simd: S, nodes: &[u32; TILE], x: &[S::Vector]) -> [Lanes<S>; TILE] {
    let mut values = [Lanes::splat(simd, 0.0); TILE];
    for i in 0..TILE {
        values[i].1 = x[nodes[i] as usize];
    }
    values
}

#[inline(always)]
fn factorise_pivots<S: Arithmetic>(simd: S, count: usize, triangle: &mut [S::Vector]) {
    for i in 0..count {
        let (above, row) = triangle.split_at_mut(i * (i + 1) / 2);
        let mut diagonal = Lanes(simd, row[i]);
        for j in 0..i {
            let other = &above[j * (j + 1) / 2..][..=j];
            let mut sum = Lanes(simd, row[j]);
            for (&a, &b) in row[..j].iter().zip(other) {
                sum = sum.minus(Lanes(simd, a), Lanes(simd, b));
            }
            let entry = sum * Lanes(simd, other[j]);
            row[j] = entry.1;
            diagonal = diagonal.minus(entry, entry);
        }
        row[i] = (Lanes::splat(simd, 1.0) / diagonal.sqrt()).1;
    }
}

#[inline(always)]
fn solve_tiles<S: Arithmetic, const COUNT: usize>(
    simd: S,
    triangle: &[S::Vector],
    tiles: [&mut [[S::Vector; TILE]]; COUNT],
) {
    for j in 0..tiles[0].len() {
        let row = &triangle[j * (j + 1) / 2..][..=j];
        let mut sums = [tiles[0][j]; COUNT];
        for tile in 1..COUNT {
            sums[tile] = tiles[tile][j];
        }
        for (column, &entry) in row[..j].iter().enumerate() {
            for k in 0..COUNT * TILE {
                let sum = &mut sums[k / TILE][k % TILE];
                *sum = simd.negate_mul_add(tiles[k / TILE][column][k % TILE], entry, *sum);
            }
        }
        for k in 0..COUNT * TILE {
            tiles[k / TILE][j][k % TILE] = simd.mul(sums[k / TILE][k % TILE], row[j]);
        }
    }
}

/// Subtracts the products of the front's rows from `later`, the storage from `offset` on.
#[inline(always)]
fn update<S: Arithmetic>(simd: S, front: &Front, tiles: &[[S::Vector; TILE]], later: &mut [S::Vector], offset: usize) {
    // Without AVX-512 the registers hold the sums of half a tile.
    let height = if S::LANES > 1 && size_of::<S::Vector>() < 64 { TILE / 2 } else { TILE };
    let mut targets = front.targets.iter();
    for (index, rows) in tiles.chunks_exact(front.pivots.len()).enumerate() {
        for (columns, targets) in tiles.chunks_exact(front.pivots.len()).take(index + 1).zip(&mut targets) {
            for part in 0..TILE / height {
                let mut sums = [Lanes::splat(simd, 0.0); TILE * TILE];
                for (a, b) in rows.iter().zip(columns) {
                    for k in 0..height * TILE {
                        sums[k] = sums[k].plus(Lanes(simd, a[part * height + k / TILE]), Lanes(simd, b[k % TILE]));
                    }
                }
                for k in 0..height * TILE {
                    let target = &mut later[targets[part * height * TILE + k] as usize - offset];
                    *target = (Lanes(simd, *target) - sums[k]).1;
                }
            }
        }
    }
}
