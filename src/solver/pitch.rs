//! One pitch of a body, ready to be solved: its cells, its sectors, its loads and its elimination.

use super::assembly::{self, Transfers, untied};
use super::coil::Coil;
use super::loads::magnet_loads;
use super::plan::{Plan, Share};
use crate::grid::{Cell, Cells, FreeEdge, Linearisation, Locator, Mesh, Role, Stencil, Trace, Triangles, with_nodes};
use crate::lanes::{self, Lanes, vectorised, vectors, vectors_mut};
use crate::layout::{Body, Fill, Layout};
use crate::material::Permeability;
use crate::subdomain::Sector;
use faer::Col;
use pulp::{Arch, Simd};
use std::ops::Range;
use std::sync::OnceLock;

/// The `target` node holds `weight` times the `source`, among others.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub source: u32,
    pub target: u32,
    pub weight: f64,
}

/// All cells of a body are of one kind.
#[derive(Debug)]
pub(super) enum Kernels {
    Polar(Cells),
    Curved(Triangles),
}

impl Kernels {
    pub fn saturates(&self) -> bool {
        match self {
            Self::Polar(cells) => cells.saturates(),
            Self::Curved(triangles) => triangles.saturates(),
        }
    }

    pub fn tensor_length(&self) -> usize {
        match self {
            Self::Polar(cells) => cells.tensor_length(),
            Self::Curved(triangles) => triangles.tensor_length(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Pitch {
    pub cells: Vec<Cell>,
    pub sectors: Vec<Sector>,
    pub faces: [Option<Trace>; 2],
    pub(super) edges: Vec<FreeEdge>,
    pub coils: Vec<Coil>,
    /// The magnets' load in the first pitch.
    pub magnets: Vec<(u32, f64)>,
    /// How many of these pitches the model has.
    pub modelled: usize,
    /// The slots or poles in one.
    pub span: usize,
    locator: OnceLock<Locator>,
    pub(super) roles: Vec<Role>,
    pub(super) plan: Plan,
    pub(super) kernels: Kernels,
    pub(super) order: usize,
    /// Where the body starts in a vector, and the number of lanes.
    pub(super) offset: usize,
    pub(super) lanes: usize,
    /// Those that take the pitches side by side. A single pitch takes scalars, and so an eighth of the memory.
    pub(super) instructions: Arch,
    /// From each source of a tied node to that node.
    pub(super) ties: Vec<Tie>,
    /// The sectors' entries in the factor's storage.
    pub(super) constant: Vec<f64>,
    /// From each cell's Jacobian into the factor's storage.
    pub(super) assembly: Vec<Transfers>,
    /// For each cell.
    pub(super) shares: Vec<Share>,
}

impl Pitch {
    pub(super) fn new(mesh: Mesh, body: &Body, layout: &Layout, stencil: &Stencil, modelled: usize) -> Self {
        let Mesh { roles, cells, sectors, faces, edges } = mesh;
        let material = |cell: &Cell| layout.permeability(cell.fill);
        let share =
            |cell| if matches!(material(cell), Permeability::Curve(_)) { Share::Saturating } else { Share::Linear };
        let shares: Vec<Share> = cells.iter().map(share).collect();
        let boundaries: Vec<Vec<u32>> = sectors.iter().map(|outline| untied(&roles, &outline.nodes())).collect();
        let (sectors, (plan, assembly)) = rayon::join(
            || Sector::all(sectors, stencil),
            || {
                let plan = plan(&roles, &cells, &shares, boundaries);
                let assembly = cells.iter().map(|cell| Transfers::new(&plan, &roles, cell, stencil)).collect();
                (plan, assembly)
            },
        );

        let tied = (0..roles.len() as u32).filter(|&node| matches!(roles[node as usize], Role::Tied(_)));
        let ties = tied.flat_map(|target| {
            Role::sources(&roles, target).map(move |(source, weight)| Tie { source, target, weight })
        });
        let magnets = sectors.iter().flat_map(|sector| match sector.outline.fill {
            Fill::Magnet(magnet) => sector.nodes.iter().copied().zip(sector.magnet_load(magnet, stencil)).collect(),
            _ => Vec::new(),
        });
        let instructions = if modelled == 1 { Arch::Scalar } else { Arch::new() };
        Self {
            coils: Coil::all(&cells, &sectors, body.span, stencil),
            magnets: magnets.chain(magnet_loads(&cells, stencil)).collect(),
            kernels: match body.drawing {
                Some(_) => Kernels::Curved(Triangles::new(&cells, stencil, modelled, material)),
                None => Kernels::Polar(Cells::new(&cells, stencil, material)),
            },
            span: body.span,
            locator: OnceLock::new(),
            assembly,
            shares,
            constant: assembly::of_sectors(&plan, &roles, &sectors),
            ties: ties.collect(),
            order: stencil.order,
            lanes: lanes::width::<f64>(instructions),
            instructions,
            cells,
            sectors,
            faces,
            edges,
            modelled,
            roles,
            plan,
            offset: 0,
        }
    }

    /// The sign of the magnets in a modelled pitch.
    pub fn polarity(&self, index: usize) -> f64 {
        if (index * self.span).is_multiple_of(2) { 1.0 } else { -1.0 }
    }

    /// The cell at a point of the first pitch, unless a sector lies there, and the point's coordinates in it.
    pub fn cell_at(&self, radius: f64, angle: f64) -> Option<(&Cell, [f64; 2])> {
        match self.kernels {
            Kernels::Polar(_) => self.cells.iter().find_map(|cell| Some((cell, cell.locate(radius, angle)?))),
            Kernels::Curved(_) => {
                let locator = self.locator.get_or_init(|| Locator::new(&self.cells));
                locator.find(&self.cells, crate::shape::Point::from_polar(radius, angle))
            }
        }
    }

    pub(super) fn batches(&self) -> usize {
        self.modelled.div_ceil(self.lanes)
    }

    /// The part of a vector that holds one pitch in each lane.
    pub(super) fn batch(&self, batch: usize) -> Range<usize> {
        /// Whatever follows a single pitch must start on a cache line too.
        const LINE: usize = 16;
        let length = ((self.roles.len() + 1) * self.lanes).next_multiple_of(if self.lanes == 1 { LINE } else { 1 });
        self.offset + batch * length..self.offset + (batch + 1) * length
    }

    /// Where the next body starts in a vector.
    pub(super) fn next_offset(&self) -> usize {
        self.batch(self.batches()).start
    }

    /// The place in a vector of each node of a pitch.
    pub fn indices(&self, pitch: usize) -> impl Fn(u32) -> usize + Copy + use<> {
        let (first, lanes) = (self.batch(pitch / self.lanes).start + pitch % self.lanes, self.lanes);
        move |node| first + node as usize * lanes
    }

    /// The lanes of a vector of samples: pitches, or the triangles of a single pitch.
    pub(super) fn sample_lanes(&self) -> usize {
        match &self.kernels {
            Kernels::Polar(_) => self.lanes,
            Kernels::Curved(triangles) => self.lanes * triangles.group_size,
        }
    }

    /// Adds the energy's gradient for one batch to `out`, and stores the cells' tensors.
    pub(super) fn evaluate(
        &self,
        linearisation: Linearisation,
        batch: usize,
        a: &[f64],
        tensors: &mut [f64],
        out: &mut [f64],
    ) {
        let (a, out) = (&a[self.batch(batch)], &mut out[self.batch(batch)]);
        let used = self.modelled - batch * self.lanes;
        match &self.kernels {
            Kernels::Polar(cells) => with_nodes!(self.order, |N| {
                vectorised!(with self.instructions, |simd| {
                    cells.evaluate::<_, N>(simd, linearisation, used, a, tensors, out)
                })
            }),
            Kernels::Curved(triangles) => {
                vectorised!(|simd| triangles.evaluate(simd, linearisation, used, a, tensors, out))
            }
        }
        self.multiply_sectors(a, out);
    }

    /// Adds the product of one batch's Jacobian and `a` to `out`.
    pub(super) fn multiply(&self, batch: usize, tensors: &[f64], a: &[f64], out: &mut [f64]) {
        let (a, out) = (&a[self.batch(batch)], &mut out[self.batch(batch)]);
        match &self.kernels {
            Kernels::Polar(cells) => with_nodes!(self.order, |N| {
                vectorised!(with self.instructions, |simd| cells.multiply::<_, N>(simd, tensors, a, out))
            }),
            Kernels::Curved(triangles) => vectorised!(|simd| triangles.multiply(simd, tensors, a, out)),
        }
        self.multiply_sectors(a, out);
    }

    fn multiply_sectors(&self, a: &[f64], out: &mut [f64]) {
        for sector in &self.sectors {
            if self.lanes == 1 {
                let product = &sector.matrix * Col::from_fn(sector.nodes.len(), |row| a[sector.nodes[row] as usize]);
                sector.nodes.iter().zip(product.iter()).for_each(|(&node, value)| out[node as usize] += value);
            } else {
                vectorised!(|simd| multiply_sector(simd, sector, a, out));
            }
        }
    }
}

/// `boundaries` are the untied nodes of each sector.
fn plan(roles: &[Role], cells: &[Cell], shares: &[Share], boundaries: Vec<Vec<u32>>) -> Plan {
    let mut cliques: Vec<Vec<u32>> = cells.iter().map(|cell| untied(roles, &cell.nodes)).collect();
    let mut is_saturating = vec![false; roles.len()];
    for (clique, _) in cliques.iter().zip(shares).filter(|(_, share)| **share == Share::Saturating) {
        clique.iter().for_each(|&node| is_saturating[node as usize] = true);
    }
    cliques.extend(boundaries);
    let private: Vec<bool> = roles.iter().map(|role| *role == Role::Private).collect();
    Plan::new(cliques, &private, is_saturating)
}

#[inline(always)]
fn multiply_sector<S: Simd>(simd: S, sector: &Sector, a: &[f64], out: &mut [f64]) {
    const ROWS: usize = 8;
    let (a, out) = (vectors::<S>(a), vectors_mut::<S>(out));
    // Several rows at once hide the latency of each sum. The matrix is symmetric, so columns serve.
    for (block, nodes) in sector.nodes.chunks(ROWS).enumerate() {
        let count = sector.nodes.len();
        let rows: [&[f64]; ROWS] =
            std::array::from_fn(|i| &sector.matrix.col_as_slice((block * ROWS + i).min(count - 1))[..count]);
        let mut sums = [Lanes::splat(simd, 0.0); ROWS];
        for (j, &node) in sector.nodes.iter().enumerate() {
            let value = Lanes(simd, a[node as usize]);
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum = sum.plus_times(row[j], value);
            }
        }
        for (&node, sum) in nodes.iter().zip(sums) {
            out[node as usize] = (Lanes(simd, out[node as usize]) + sum).1;
        }
    }
}
