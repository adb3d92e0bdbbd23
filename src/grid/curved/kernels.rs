//! The gradient and the Jacobian of the triangles' energy, for one pitch in each vector lane.
//!
//! A triangle is no tensor product, so each step is one dense table times the cell's values.

use crate::grid::sample::{Linearisation, Sample, respond};
use crate::grid::{Cell, CellJacobian, Stencil};
use crate::lanes::{Arithmetic, Lanes, Number, vectors, vectors_mut};
use crate::material::Permeability;
use pulp::Simd;

/// Sums that are kept in registers at once, to hide the latency of each.
const BLOCK: usize = 6;
/// Room for a triangle of the highest order, in whole blocks.
const MOST_NODES: usize = 30;
const MOST_SAMPLES: usize = 51;

/// A constant matrix, as blocks of rows, each column by column. It is kept in both precisions.
#[derive(Debug)]
struct Table {
    columns: usize,
    double: Vec<[f64; BLOCK]>,
    single: Vec<[f32; BLOCK]>,
}

impl Table {
    fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let of_block = |(first, column): (usize, usize)| {
            std::array::from_fn(|i| if first + i < rows { entry(first + i, column) } else { 0.0 })
        };
        let blocks = (0..rows).step_by(BLOCK).flat_map(|first| (0..columns).map(move |column| (first, column)));
        let double: Vec<[f64; BLOCK]> = blocks.map(of_block).collect();
        Self { columns, single: double.iter().map(|block| block.map(f32::rounded)).collect(), double }
    }

    /// Sets `product` to the table times `values`, and zero up to the end of the last block.
    #[inline(always)]
    fn times<S: Arithmetic>(&self, simd: S, values: &[S::Vector], product: &mut [S::Vector]) {
        let is_single = size_of::<S::Number>() == size_of::<f32>();
        let entries: &[S::Number] =
            if is_single { bytemuck::cast_slice(&self.single) } else { bytemuck::cast_slice(&self.double) };
        let blocks = entries.as_chunks::<BLOCK>().0.chunks_exact(self.columns);
        for (block, product) in blocks.zip(product.as_chunks_mut::<BLOCK>().0) {
            let mut sums = [Lanes::splat(simd, 0.0); BLOCK];
            for (column, &value) in block.iter().zip(values) {
                for (sum, &entry) in sums.iter_mut().zip(column) {
                    *sum = sum.plus(Lanes::stored(simd, entry), Lanes(simd, value));
                }
            }
            for (product, sum) in product.iter_mut().zip(sums) {
                *product = sum.1;
            }
        }
    }
}

/// The triangles of one pitch, laid out for the kernels.
#[derive(Debug)]
pub(crate) struct Triangles {
    nodes: Vec<u32>,
    samples: Vec<Sample>,
    materials: Vec<Permeability>,
    /// From the nodes to the two slopes at each sample, and back.
    slopes: Table,
    spread: Table,
    /// From the samples' tensors to the packed Jacobian.
    jacobian: Table,
}

impl Triangles {
    pub fn new(cells: &[Cell], stencil: &Stencil, material: impl Fn(&Cell) -> Permeability) -> Self {
        let basis = &stencil.basis;
        let shapes: Vec<_> = basis.samples.iter().map(|&(at, _)| basis.shapes(at)).collect();
        let slope = |row: usize, node: usize| shapes[row / 2][node].slopes[row % 2];
        let pairs: Vec<(usize, usize)> = (0..basis.nodes()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let product = |entry: usize, column: usize| {
            let (sample, (i, j)) = (&shapes[column / 3], pairs[entry]);
            let (a, b) = (sample[i].slopes, sample[j].slopes);
            [a.x * b.x, a.x * b.y + a.y * b.x, a.y * b.y][column % 3]
        };
        Self {
            nodes: cells.iter().flat_map(|cell| cell.nodes.iter().copied()).collect(),
            samples: cells.iter().flat_map(|cell| cell.samples(stencil)).map(|(_, point)| Sample::of(&point)).collect(),
            materials: cells.iter().map(material).collect(),
            slopes: Table::new(2 * shapes.len(), basis.nodes(), slope),
            spread: Table::new(basis.nodes(), 2 * shapes.len(), |node, column| slope(column, node)),
            jacobian: Table::new(pairs.len(), 3 * shapes.len(), product),
        }
    }

    pub fn saturates(&self) -> bool {
        self.materials.iter().any(|material| matches!(material, Permeability::Curve(_)))
    }

    /// How many vectors the reluctivity tensors of all samples take.
    pub fn tensor_length(&self) -> usize {
        3 * self.samples.len()
    }

    /// Adds the energy's gradient at the potentials `a` to `out`, and stores each sample's tensor.
    /// Only the first `used` lanes hold pitches.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        linearisation: Linearisation,
        used: usize,
        a: &[f64],
        tensors: &mut [f64],
        out: &mut [f64],
    ) {
        let (a, out, count) = (vectors::<S>(a), vectors_mut::<S>(out), self.jacobian.columns / 3);
        let tensors = vectors_mut::<S>(tensors).as_chunks_mut::<3>().0.chunks_exact_mut(count);
        let cells = self.nodes.chunks_exact(self.slopes.columns).zip(self.samples.chunks_exact(count));
        let zero = simd.splat_f64s(0.0);
        let (mut values, mut field) = ([zero; MOST_NODES], [[zero; 2]; MOST_SAMPLES]);
        let (mut magnitudes, mut strengths, mut slopes) =
            ([zero; MOST_SAMPLES], [zero; MOST_SAMPLES], [zero; MOST_SAMPLES]);
        for (((nodes, samples), tensors), material) in cells.zip(tensors).zip(&self.materials) {
            self.gather(simd, nodes, a, &mut values, &mut field);
            for (q, sample) in samples.iter().enumerate() {
                let (magnitude, [x, y]) = sample.field([Lanes(simd, field[q][0]), Lanes(simd, field[q][1])]);
                (magnitudes[q], strengths[q], slopes[q], field[q]) =
                    (magnitude.1, magnitude.1, magnitude.1, [x.1, y.1]);
            }
            let (own_strengths, own_slopes) = (&mut strengths[..count], &mut slopes[..count]);
            respond::<S>(material, used, bytemuck::cast_slice_mut(own_strengths), bytemuck::cast_slice_mut(own_slopes));
            for (q, (sample, tensor)) in samples.iter().zip(tensors).enumerate() {
                let response = [Lanes(simd, magnitudes[q]), Lanes(simd, strengths[q]), Lanes(simd, slopes[q])];
                let [x, y] =
                    sample.flux(linearisation, response, [Lanes(simd, field[q][0]), Lanes(simd, field[q][1])], tensor);
                field[q] = [x.1, y.1];
            }
            self.scatter(simd, nodes, &field, &mut values, out);
        }
    }

    /// Adds the product of the Jacobian that `tensors` describe and `a` to `out`.
    #[inline(always)]
    pub fn multiply<S: Simd>(&self, simd: S, tensors: &[f64], a: &[f64], out: &mut [f64]) {
        let (a, out, count) = (vectors::<S>(a), vectors_mut::<S>(out), self.jacobian.columns / 3);
        let tensors = vectors::<S>(tensors).as_chunks::<3>().0.chunks_exact(count);
        let zero = simd.splat_f64s(0.0);
        let (mut values, mut field) = ([zero; MOST_NODES], [[zero; 2]; MOST_SAMPLES]);
        for (nodes, tensors) in self.nodes.chunks_exact(self.slopes.columns).zip(tensors) {
            self.gather(simd, nodes, a, &mut values, &mut field);
            for (slopes, &[xx, xy, yy]) in field.iter_mut().zip(tensors) {
                let (x, y) = (Lanes(simd, slopes[0]), Lanes(simd, slopes[1]));
                *slopes = [
                    (Lanes(simd, xx) * x).plus(Lanes(simd, xy), y).1,
                    (Lanes(simd, xy) * x).plus(Lanes(simd, yy), y).1,
                ];
            }
            self.scatter(simd, nodes, &field, &mut values, out);
        }
    }

    /// Sets `field` to the slopes of A at a cell's samples.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        nodes: &[u32],
        a: &[S::f64s],
        values: &mut [S::f64s],
        field: &mut [[S::f64s; 2]],
    ) {
        for (value, &node) in values.iter_mut().zip(nodes) {
            *value = a[node as usize];
        }
        self.slopes.times(simd, values, field.as_flattened_mut());
    }

    /// The transpose of `gather`, added to `out`.
    #[inline(always)]
    fn scatter<S: Simd>(
        &self,
        simd: S,
        nodes: &[u32],
        field: &[[S::f64s; 2]],
        values: &mut [S::f64s],
        out: &mut [S::f64s],
    ) {
        self.spread.times(simd, field.as_flattened(), values);
        for (&node, &value) in nodes.iter().zip(values.iter()) {
            out[node as usize] = (Lanes(simd, out[node as usize]) + Lanes(simd, value)).1;
        }
    }
}

impl<S: Arithmetic> CellJacobian<S> for Triangles {
    #[inline(always)]
    fn cell_length(&self) -> usize {
        self.jacobian.columns
    }

    #[inline(always)]
    fn jacobian(&self, simd: S, tensors: &[S::Number], matrix: &mut [S::Vector]) {
        self.jacobian.times(simd, vectors::<S>(tensors), matrix);
    }
}
