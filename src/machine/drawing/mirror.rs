//! Whether a drawing is its own image in the x axis.

use crate::machine::fill::Fill;
use crate::shape::{Bounds, Curve, Painting, Point, Wedge};

/// What the mirror does to the two layers of a slot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mirror {
    KeepsLayers,
    SwapsLayers,
}

pub(super) fn holds_for_edges(edges: &[Curve], wedge: Wedge, tolerance: f64) -> bool {
    let bounds: Vec<Bounds> = edges.iter().map(|&edge| Bounds::of([edge]).grown(tolerance)).collect();
    let is_on_edge = |point: Point| {
        edges.iter().zip(&bounds).any(|(edge, bounds)| bounds.holds(point) && edge.distance(point) < tolerance)
    };
    // A little beyond the wedge, so that an edge along its side counts.
    let reach = wedge.width / 2.0 * 1.01;
    let points = edges.iter().flat_map(|edge| [0.0, 0.23, 0.5, 0.77, 1.0].map(|share| edge.at(share)));
    points.filter(|point| point.arg().abs() < reach).all(|point| is_on_edge(point.conj()))
}

impl Mirror {
    /// For a period whose edges are mirrored, in a body of so many slots or poles.
    pub(super) fn of(period: &Painting<Fill>, pitches: usize) -> Option<Self> {
        let faces = period.faces().filter(|(face, _)| face.clearance > period.tolerance);
        let holds = |mirror: &Self| {
            faces.clone().all(|(face, &fill)| {
                let image = period.at(face.inside.conj());
                image.is_some_and(|&image| mirror.relates(fill, image, face.inside.arg(), pitches))
            })
        };
        [Self::KeepsLayers, Self::SwapsLayers].into_iter().find(holds)
    }

    /// Whether the fill at an angle and that at the opposite angle are images of each other.
    fn relates(self, fill: Fill, image: Fill, angle: f64, slots: usize) -> bool {
        /// In tesla: typed directions are rounded too.
        const SAME_REMANENCE: f64 = 1e-6;
        match (fill, image) {
            (Fill::Coil { row, slot }, Fill::Coil { row: image_row, slot: image_slot }) => {
                (slot + image_slot) % slots == 0 && (row == image_row) == (self == Self::KeepsLayers)
            }
            (Fill::Magnet(magnet), Fill::Magnet(image)) => {
                let [radial, tangential] = magnet.remanence_at(angle);
                let [image_radial, image_tangential] = image.remanence_at(-angle);
                (radial - image_radial).hypot(tangential + image_tangential) < SAME_REMANENCE
                    && magnet.permeability == image.permeability
                    && magnet.direction.is_some() == image.direction.is_some()
            }
            _ => fill == image,
        }
    }
}
