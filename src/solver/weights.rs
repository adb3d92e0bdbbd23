//! What turns the error of the next lower order into that of a grid's own order.
//!
//! The weights are fitted to random machines, so that the true error is under twice the estimate in 99 % of solves.

use super::place::Place;

#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub torque: Weight,
    pub flux: Weight,
    pub gap_field: f64,
    /// The share of an edge's error that dividing it leaves.
    pub left_by_division: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Weight {
    /// At a singular corner the error falls only as a power of the order.
    at_corner: f64,
    /// Saturation sets in along a front, which no polynomial follows well.
    within_steel: f64,
    elsewhere: f64,
    /// Each spot's error is uncertain, so the root of their squares counts in full, and their sum by this much.
    pub coherence: f64,
}

impl Weights {
    pub fn of(order: usize, is_drawn: bool) -> Self {
        let weight =
            |at_corner, within_steel, elsewhere, coherence| Weight { at_corner, within_steel, elsewhere, coherence };
        let (torque, flux, gap_field) = match (is_drawn, order) {
            (false, 2) => (weight(0.33, 0.14, 0.07, 0.15), weight(0.33, 0.2, 0.06, 0.45), 0.11),
            (false, _) => (weight(0.45, 0.45, 0.22, 0.1), weight(0.5, 0.3, 0.15, 0.4), 0.15),
            (true, 2) => (weight(0.9, 0.17, 0.07, 0.5), weight(0.5, 0.3, 0.45, 0.4), 0.25),
            (true, _) => (weight(2.0, 0.2, 0.3, 0.15), weight(1.4, 0.3, 0.7, 0.6), 0.35),
        };
        Self { torque, flux, gap_field, left_by_division: if is_drawn { 0.35 } else { 0.2 } }
    }
}

impl Weight {
    pub fn at(&self, place: Place) -> f64 {
        match place {
            Place::AtCorner => self.at_corner,
            // The finer cells are there for a corner, which is then near for so long an edge.
            Place::BesideFinerCells => 0.7 * self.at_corner,
            Place::WithinSteel => self.within_steel,
            Place::Elsewhere => self.elsewhere,
            // More than the bound, so that a leak stays a small part of the error.
            Place::Back => 2.0,
        }
    }
}
