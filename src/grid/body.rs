//! The cells of one pitch of a body, at no particular order. They can be refined, and given nodes.

use super::blocks::{Edge, Partition};
use super::curved::Triangulation;
use super::frame::Frame;
use super::mark::Name;
use super::{Mark, Mesh, Rules, Site, Stencil};
use crate::layout::{Body, Part};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Grid(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Polar(Arc<Frame>, Arc<Partition>),
    Drawn(Arc<Triangulation>),
}

impl Grid {
    /// `None` if it would be unreasonably large.
    pub fn new(body: &Body, site: &Site, rules: &Rules) -> Option<Self> {
        Some(Self(match &body.drawing {
            Some(drawing) => Kind::Drawn(Arc::new(Triangulation::new(body, drawing, site, rules.drawn)?)),
            None => {
                let frame = Frame::new(body, site);
                let partition = Partition::new(body, &frame, site, &rules.at(site))?;
                Kind::Polar(Arc::new(frame), Arc::new(partition))
            }
        }))
    }

    /// With the marked edges divided. `None` if it would be unreasonably large.
    pub fn refined(&self, marks: &BTreeSet<Mark>) -> Option<Self> {
        Some(Self(match &self.0 {
            Kind::Polar(frame, partition) => {
                let is_marked = |edge: Edge| marks.contains(&Mark(Name::Polar(partition.original(edge))));
                Kind::Polar(frame.clone(), Arc::new(partition.refined(is_marked)))
            }
            Kind::Drawn(triangulation) => {
                let sides =
                    marks.iter().filter_map(|mark| if let Name::Curved(side) = mark.0 { Some(side) } else { None });
                Kind::Drawn(Arc::new(triangulation.refined(sides)?))
            }
        }))
    }

    /// Ideal iron in polar layers gets no cells. `None` if there would be unreasonably many nodes.
    pub fn mesh(&self, body: &Body, site: &Site, stencil: &Stencil, ideal: impl Fn(Part) -> bool) -> Option<Mesh> {
        match &self.0 {
            Kind::Polar(frame, partition) => Mesh::new(body, frame, partition, site, stencil, ideal),
            Kind::Drawn(triangulation) => Some(triangulation.mesh(site, stencil)),
        }
    }
}
