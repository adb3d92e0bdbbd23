//! Where the entries of a pitch's cells and sectors go in its factor's storage.

use super::plan::Plan;
use crate::grid::{Cell, Role, Stencil, packed};
use crate::lanes::{Arithmetic, Lanes};
use crate::subdomain::Sector;

/// Beside a tied edge, about this many entries add to each place.
const TERMS: usize = 4;

/// From one cell's Jacobian into the storage.
#[derive(Debug, Default)]
pub(super) struct Transfers {
    /// Entries that go whole to a place, and that place.
    plain: Vec<[u32; 2]>,
    sums: Vec<Sum>,
}

/// Summed in a register, since one addition to memory would wait for the last.
#[derive(Debug)]
struct Sum {
    target: u32,
    sources: [u16; TERMS],
    weights: [f64; TERMS],
}

impl Transfers {
    pub fn new(plan: &Plan, roles: &[Role], cell: &Cell, stencil: &Stencil) -> Self {
        let jacobian_rows = cell.jacobian_rows(stencil);
        let mut transfers = Self::default();
        place(plan, roles, &cell.nodes, |target, rows, columns| {
            let (target, source) = (target as u32, |i: usize, j: usize| packed(jacobian_rows[i], jacobian_rows[j]));
            if let (&[(i, 1.0)], &[(j, 1.0)]) = (rows, columns) {
                return transfers.plain.push([source(i, j) as u32, target]);
            }
            let mut term = 0;
            for &(i, first) in rows {
                for &(j, second) in columns {
                    if term == 0 {
                        transfers.sums.push(Sum { target, sources: [0; TERMS], weights: [0.0; TERMS] });
                    }
                    let sum = transfers.sums.last_mut().expect("one has been pushed");
                    (sum.sources[term], sum.weights[term]) = (source(i, j) as u16, first * second);
                    term = (term + 1) % TERMS;
                }
            }
        });
        transfers.sums.shrink_to_fit();
        transfers
    }

    #[inline(always)]
    pub fn add<S: Arithmetic>(&self, simd: S, matrix: &[S::Vector], storage: &mut [S::Vector]) {
        for &[source, target] in &self.plain {
            storage[target as usize] = simd.add(storage[target as usize], matrix[source as usize]);
        }
        for Sum { target, sources, weights } in &self.sums {
            let mut sum = Lanes(simd, matrix[usize::from(sources[0])]) * weights[0];
            for term in 1..TERMS {
                sum = sum.plus_times(weights[term], Lanes(simd, matrix[usize::from(sources[term])]));
            }
            storage[*target as usize] = simd.add(storage[*target as usize], sum.1);
        }
    }
}

/// The storage with the sectors' entries alone, which never change.
pub(super) fn of_sectors(plan: &Plan, roles: &[Role], sectors: &[Sector]) -> Vec<f64> {
    let mut storage = vec![0.0; plan.length()];
    for sector in sectors {
        place(plan, roles, &sector.nodes, |target, rows, columns| {
            for &(i, first) in rows {
                columns.iter().for_each(|&(j, second)| storage[target] += first * second * sector.matrix[(i, j)]);
            }
        });
    }
    storage
}

/// The untied nodes that an element's nodes depend on, each once.
pub(super) fn untied(roles: &[Role], nodes: &[u32]) -> Vec<u32> {
    let mut sources: Vec<u32> =
        nodes.iter().flat_map(|&node| Role::sources(roles, node)).map(|(node, _)| node).collect();
    sources.sort_unstable();
    sources.dedup();
    sources
}

/// A row or a column of an element's matrix, and its weight.
type Share = (usize, f64);

/// Calls `emit(place, rows, columns)` for each place of the storage, with the part of an element's matrix that adds to it.
fn place(plan: &Plan, roles: &[Role], nodes: &[u32], mut emit: impl FnMut(usize, &[Share], &[Share])) {
    let mut sources = untied(roles, nodes);
    plan.sort(&mut sources);
    let mut users = vec![Vec::new(); sources.len()];
    for (i, &node) in nodes.iter().enumerate() {
        for (source, weight) in Role::sources(roles, node).filter(|(_, weight)| weight.abs() > 1e-14) {
            users[sources.iter().position(|&other| other == source).expect("it is a source")].push((i, weight));
        }
    }
    plan.places(&sources, |row, column, target| emit(target, &users[row], &users[column]));
}
