//! The gradient and the Jacobian of the triangles' energy.
//!
//! A triangle is no tensor product, so each step is one dense table times the cell's values. As in a polar grid, each
//! vector lane holds one pitch. Where only one pitch is modelled, as in many a rotor, each lane holds another cell.

use super::table::Table;
use crate::grid::cell::Cell;
use crate::grid::sample::{Linearisation, Sample, respond};
use crate::grid::shapes::CellJacobian;
use crate::grid::stencil::Stencil;
use crate::lanes::{self, Arithmetic, Buffer, Lanes, vectors, vectors_mut};
use crate::layout::Fill;
use crate::material::Permeability;
use pulp::{Arch, Simd};

/// Room for a triangle of the highest order, in whole blocks of a table.
const MOST_NODES: usize = 30;
const MOST_SAMPLES: usize = 51;

/// The triangles of one pitch, in groups that each fill the lanes.
#[derive(Debug)]
pub(crate) struct Triangles {
    /// How many cells make a group: 1, or one for each lane.
    pub group_size: usize,
    /// Group after group. Some places of the last group of each fill are empty.
    pub members: Vec<Option<usize>>,
    /// For each group and node, that of each member.
    nodes: Vec<u32>,
    /// For each group, sample and entry, that of each member.
    samples: Buffer,
    materials: Vec<Permeability>,
    /// From the nodes to the two slopes at each sample, and back.
    slopes: Table,
    spread: Table,
    /// From the samples' tensors to the packed Jacobian.
    jacobian: Table,
}

/// The slopes of A, or the energy's derivatives to them, at each sample of a group.
type Field<S> = [[<S as Simd>::f64s; 2]; MOST_SAMPLES];

impl Triangles {
    pub fn new(cells: &[Cell], stencil: &Stencil, modelled: usize, material: impl Fn(&Cell) -> Permeability) -> Self {
        let basis = &stencil.basis;
        let group_size = if modelled == 1 { lanes::width::<f64>(Arch::new()) } else { 1 };
        let members = grouped(cells, group_size);
        let (mut nodes, mut samples, mut materials) = (Vec::new(), Vec::new(), Vec::new());
        for group in members.chunks(group_size) {
            let first = &cells[group[0].expect("a group has a cell")];
            let of_member = |member: &Option<usize>| match *member {
                Some(cell) => cells[cell].samples(stencil).map(|(_, point)| Sample::of(&point)).collect(),
                None => vec![Sample::NONE; basis.samples.len()],
            };
            let own: Vec<Vec<Sample>> = group.iter().map(of_member).collect();
            for (sample, entry) in (0..basis.samples.len()).flat_map(|sample| (0..4).map(move |entry| (sample, entry)))
            {
                samples.extend(own.iter().map(|own| own[sample].entries()[entry]));
            }
            for node in 0..basis.nodes() {
                nodes.extend(group.iter().map(|member| member.map_or(first, |cell| &cells[cell]).nodes[node]));
            }
            materials.push(material(first));
        }
        let mut aligned = Buffer::zeros(samples.len());
        aligned[..samples.len()].copy_from_slice(&samples);

        let shapes: Vec<_> = basis.samples.iter().map(|&(at, _)| basis.shapes(at)).collect();
        let slope = |row: usize, node: usize| shapes[row / 2][node].slopes[row % 2];
        let pairs: Vec<(usize, usize)> = (0..basis.nodes()).flat_map(|i| (0..=i).map(move |j| (i, j))).collect();
        let product = |entry: usize, column: usize| {
            let (sample, (i, j)) = (&shapes[column / 3], pairs[entry]);
            let (a, b) = (sample[i].slopes, sample[j].slopes);
            [a.x * b.x, a.x * b.y + a.y * b.x, a.y * b.y][column % 3]
        };
        Self {
            group_size,
            members,
            nodes,
            samples: aligned,
            materials,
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
        self.jacobian.columns * self.materials.len()
    }

    /// The entries of one cell's packed Jacobian.
    pub fn jacobian_length(&self) -> usize {
        self.slopes.columns * (self.slopes.columns + 1) / 2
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
        let (count, zero) = (self.jacobian.columns / 3, simd.splat_f64s(0.0));
        let tensors = vectors_mut::<S>(tensors).as_chunks_mut::<3>().0.chunks_exact_mut(count);
        let groups = self.nodes.chunks_exact(self.slopes.columns * self.group_size).zip(&self.materials);
        let (mut values, mut field) = ([zero; MOST_NODES], [[zero; 2]; MOST_SAMPLES]);
        let (mut magnitudes, mut strengths, mut slopes) =
            ([zero; MOST_SAMPLES], [zero; MOST_SAMPLES], [zero; MOST_SAMPLES]);
        for (group, ((nodes, material), tensors)) in groups.zip(tensors).enumerate() {
            self.gather(simd, nodes, a, &mut values, &mut field);
            for q in 0..count {
                let (magnitude, [x, y]) = self.sample(simd, group * count + q).field(lanes_of(simd, field[q]));
                (magnitudes[q], strengths[q], slopes[q], field[q]) =
                    (magnitude.1, magnitude.1, magnitude.1, [x.1, y.1]);
            }
            let (own_strengths, own_slopes) = (&mut strengths[..count], &mut slopes[..count]);
            let used = used.max(self.group_size);
            respond::<S>(material, used, bytemuck::cast_slice_mut(own_strengths), bytemuck::cast_slice_mut(own_slopes));
            for (q, tensor) in tensors.iter_mut().enumerate() {
                let response = [Lanes(simd, magnitudes[q]), Lanes(simd, strengths[q]), Lanes(simd, slopes[q])];
                let [x, y] = self.sample(simd, group * count + q).flux(
                    linearisation,
                    response,
                    lanes_of(simd, field[q]),
                    tensor,
                );
                field[q] = [x.1, y.1];
            }
            self.scatter(simd, nodes, &field, &mut values, out);
        }
    }

    /// Adds the product of the Jacobian that `tensors` describe and `a` to `out`.
    #[inline(always)]
    pub fn multiply<S: Simd>(&self, simd: S, tensors: &[f64], a: &[f64], out: &mut [f64]) {
        let tensors = vectors::<S>(tensors).as_chunks::<3>().0.chunks_exact(self.jacobian.columns / 3);
        let zero = simd.splat_f64s(0.0);
        let (mut values, mut field) = ([zero; MOST_NODES], [[zero; 2]; MOST_SAMPLES]);
        for (nodes, tensors) in self.nodes.chunks_exact(self.slopes.columns * self.group_size).zip(tensors) {
            self.gather(simd, nodes, a, &mut values, &mut field);
            for (slopes, &[xx, xy, yy]) in field.iter_mut().zip(tensors) {
                let [x, y] = lanes_of(simd, *slopes);
                *slopes = [
                    (Lanes(simd, xx) * x).plus(Lanes(simd, xy), y).1,
                    (Lanes(simd, xy) * x).plus(Lanes(simd, yy), y).1,
                ];
            }
            self.scatter(simd, nodes, &field, &mut values, out);
        }
    }

    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, index: usize) -> Sample<Lanes<S>> {
        if self.group_size > 1 {
            return Sample::loaded(simd, &vectors::<S>(&self.samples).as_chunks::<4>().0[index]);
        }
        let [across, lean, outward, area] = self.samples.as_chunks::<4>().0[index];
        let entries = [simd.splat_f64s(across), simd.splat_f64s(lean), simd.splat_f64s(outward), simd.splat_f64s(area)];
        Sample::loaded(simd, &entries)
    }

    /// Sets `field` to the slopes of A at a group's samples.
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, nodes: &[u32], a: &[f64], values: &mut [S::f64s], field: &mut Field<S>) {
        if self.group_size > 1 {
            for (value, &node) in bytemuck::cast_slice_mut(values).iter_mut().zip(nodes) {
                *value = a[node as usize];
            }
        } else {
            for (value, &node) in values.iter_mut().zip(nodes) {
                *value = vectors::<S>(a)[node as usize];
            }
        }
        self.slopes.times(simd, values, field.as_flattened_mut());
    }

    /// The transpose of `gather`, added to `out`.
    #[inline(always)]
    fn scatter<S: Simd>(&self, simd: S, nodes: &[u32], field: &Field<S>, values: &mut [S::f64s], out: &mut [f64]) {
        self.spread.times(simd, field.as_flattened(), values);
        if self.group_size > 1 {
            for (&node, value) in nodes.iter().zip(bytemuck::cast_slice::<_, f64>(values)) {
                out[node as usize] += value;
            }
        } else {
            for (&node, &value) in nodes.iter().zip(values.iter()) {
                let sum = &mut vectors_mut::<S>(out)[node as usize];
                *sum = (Lanes(simd, *sum) + Lanes(simd, value)).1;
            }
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

#[inline(always)]
fn lanes_of<S: Simd>(simd: S, [first, second]: [S::f64s; 2]) -> [Lanes<S>; 2] {
    [Lanes(simd, first), Lanes(simd, second)]
}

/// The cells of one group have the same fill. Groups of one keep the cells' order.
fn grouped(cells: &[Cell], size: usize) -> Vec<Option<usize>> {
    let mut members = Vec::new();
    // Each fill, with where its latest group has room.
    let mut open: Vec<(Fill, std::ops::Range<usize>)> = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        let room = open.iter_mut().find(|(fill, _)| *fill == cell.fill).and_then(|(_, room)| room.next());
        let place = room.unwrap_or_else(|| {
            open.retain(|(fill, _)| *fill != cell.fill);
            open.push((cell.fill, members.len() + 1..members.len() + size));
            members.resize(members.len() + size, None);
            members.len() - size
        });
        members[place] = Some(index);
    }
    members
}
