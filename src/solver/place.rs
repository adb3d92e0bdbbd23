//! What decides how fast the error of an edge falls with the order.

use super::plan::Share;
use super::{Model, Pitch};
use crate::grid::FreeEdge;

/// An edge that at least this many finer ones are tied to counts as coarse.
const FINER_EDGES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    AtCorner,
    BesideFinerCells,
    WithinSteel,
    Elsewhere,
    /// No edge, but a back that has been shut.
    Back,
}

/// Of each free edge.
pub(super) fn places(model: &Model, pitch: &Pitch) -> Vec<Place> {
    let (is_within_steel, mut tied) = (within_steel(pitch), vec![0; pitch.roles.len()]);
    pitch.ties.iter().for_each(|tie| tied[tie.source as usize] += 1);
    let place = |edge: &FreeEdge| match edge.nodes[1] as usize {
        _ if edge.is_at_corner => Place::AtCorner,
        inner if tied[inner] + 1 >= FINER_EDGES * model.stencil.order => Place::BesideFinerCells,
        inner if is_within_steel[inner] => Place::WithinSteel,
        _ => Place::Elsewhere,
    };
    pitch.edges.iter().map(place).collect()
}

/// For each node, whether only cells with a B-H curve touch it.
fn within_steel(pitch: &Pitch) -> Vec<bool> {
    let others = pitch.cells.iter().zip(&pitch.shares).filter(|(_, share)| **share == Share::Linear);
    let elements = others.map(|(cell, _)| &cell.nodes).chain(pitch.sectors.iter().map(|sector| &sector.nodes));
    let mut is_within = vec![true; pitch.roles.len()];
    for &node in elements.chain(pitch.faces.iter().flatten().map(|face| &face.nodes)).flatten() {
        is_within[node as usize] = false;
    }
    is_within
}
