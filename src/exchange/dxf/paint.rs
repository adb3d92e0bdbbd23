//! The drawing's areas, each with what it holds. The user's word outranks a layer's name, and that a shape.

use super::assign::Assignment;
use super::enclosure::unescaped;
use super::layers::{Matter, coil_side};
use super::like::{self, Like};
use super::named::Layer;
use super::plan::Plan;
use super::stroke::Stroke;
use crate::error::Place;
use crate::exchange::section::{Area, Coil, Direction, Drawing, Fill, Law, Magnet, Role, Steel};
use crate::layout::Symmetry;
use crate::machine::phase_name;
use crate::shape::{Curve, Painting, Point};
use std::f64::consts::TAU;

pub(super) const USUAL_STEEL: &str = "M270-35A";
/// In a magnet's name, it says that the drawing gives its grade.
pub(super) const OWN_GRADE: &str = "as drawn";

#[derive(Clone, Copy)]
pub(super) struct Paint<'a> {
    pub matter: Matter,
    /// Keeps magnets and coil sides apart from those that they touch.
    area: [usize; 3],
    layer: &'a str,
    stroke: Option<&'a Stroke>,
}

impl Paint<'_> {
    fn tag(&self, key: &str) -> Option<&str> {
        self.stroke?.tag(key)
    }
}

impl PartialEq for Paint<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_same_part = self.matter == Matter::Iron && self.tag("part") == other.tag("part");
        self.matter == other.matter && (is_same_part || self.area == other.area)
    }
}

pub(super) struct Evidence<'a> {
    pub plan: &'a Plan,
    pub points: Vec<Option<Matter>>,
    pub layers: Vec<Layer<'a>>,
    /// `None` where the layers say everything.
    pub shapes: Option<Assignment>,
    /// Into how many poles a ring magnet is cut.
    pub ring_poles: Option<usize>,
}

impl<'a> Evidence<'a> {
    /// Whether some layer shows all areas of a matter, so that no shape is taken for it.
    pub fn is_named(&self, matter: Matter) -> bool {
        self.layers.iter().any(|layer| layer.matter == matter)
    }

    fn paint(&self, point: Point) -> Option<Paint<'a>> {
        let face = self.plan.locate(point)?;
        let plain = |matter, area| Paint { matter, area, layer: "", stroke: None };
        // An outline of air around the whole machine is no hole in it.
        let layers = self
            .layers
            .iter()
            .enumerate()
            .filter(|(_, layer)| layer.matter != Matter::Air || layer.is_stated || !self.plan.goes_round(face));
        let named = |(index, layer): (usize, &Layer<'a>)| {
            let hit = layer.at(point)?;
            Some(Paint {
                matter: layer.matter,
                area: [index + 2, hit.index, hit.copy],
                layer: layer.name,
                stroke: hit.stroke,
            })
        };
        let shaped = |shapes: &Assignment| {
            let inserted = shapes.inserted.iter().position(|outline| outline.contains(point));
            let paint = inserted
                .map_or(plain(shapes.matters[face], [0, face, 0]), |index| plain(Matter::Magnet, [1, index, 0]));
            Some(paint)
                .filter(|paint| matches!(paint.matter, Matter::Iron | Matter::Air) || !self.is_named(paint.matter))
        };
        let stated = self.points[face].map(|matter| plain(matter, [0, face, 0]));
        let mut paint = stated.or_else(|| layers.filter_map(named).next()).or_else(|| shaped(self.shapes.as_ref()?))?;
        if let Some(poles) = self.ring_poles.filter(|_| paint.matter == Matter::Magnet && self.plan.goes_round(face)) {
            paint.area[2] = ((point.arg() / TAU * poles as f64).round()).rem_euclid(poles as f64) as usize;
        }
        Some(paint).filter(|paint| paint.matter != Matter::Air)
    }

    pub fn has_ring_magnet(&self) -> bool {
        self.magnet_rings().next().is_some()
    }

    fn magnet_rings(&self) -> impl Iterator<Item = usize> {
        let is_magnet =
            |&face: &usize| self.paint(self.plan.face(face).inside).is_some_and(|paint| paint.matter == Matter::Magnet);
        (0..self.plan.map.faces.len()).filter(|&face| self.plan.goes_round(face)).filter(is_magnet)
    }

    pub fn painting(&self) -> Painting<Paint<'a>> {
        let mut curves: Vec<Curve> = self.plan.curves().collect();
        if let Some(shapes) = self.shapes.as_ref().filter(|_| !self.is_named(Matter::Magnet)) {
            curves.extend(shapes.inserted.iter().flat_map(|outline| outline.0.clone()));
        }
        for (ring, poles) in self.magnet_rings().filter_map(|ring| Some((ring, self.ring_poles?))) {
            let (inner, outer) = self.plan.face(ring).radii().into_inner();
            let way = |cut: usize| Point::cis((cut as f64 + 0.5) * TAU / poles as f64);
            curves.extend((0..poles).map(|cut| Curve::line(way(cut) * inner, way(cut) * outer)));
        }
        Painting::new(&[], &curves, self.plan.tolerance, |point| self.paint(point))
    }
}

/// The areas with their materials. `role_at` tells the body from a radius.
pub(super) fn drawing(
    painting: &Painting<Paint>,
    place: &Place,
    like: Option<&Like>,
    role_at: impl Fn(f64) -> Role,
) -> Drawing {
    let (mut areas, mut fills, mut phases) = (Vec::new(), Vec::new(), 0);
    let has_phases =
        painting.faces().all(|(_, paint)| paint.matter != Matter::Coil || coil_side(paint.layer).is_some());
    for (face, paint) in painting.faces() {
        let number = |key: &str| paint.tag(key)?.parse().ok().filter(|value: &f64| value.abs() < 1e6);
        areas.push(Area { face: face.clone(), fill: fills.len() });
        fills.push(match paint.matter {
            Matter::Air => Fill::Air,
            Matter::Iron => Fill::Iron(steel(paint.tag("part"), like, role_at(face.inside.norm()))),
            Matter::Magnet => Fill::Magnet(Magnet {
                name: if number("remanence").is_some() { OWN_GRADE.into() } else { String::new() },
                remanence: number("remanence").unwrap_or(1.2),
                permeability: number("permeability").unwrap_or(1.05),
                direction: match (paint.tag("direction"), number("direction")) {
                    (Some("radial"), _) => Direction::Outward,
                    (Some("inward"), _) => Direction::Inward,
                    // From the first edge, so that it turns with a magnet that is turned or copied.
                    (_, Some(degrees)) => Direction::Fixed(
                        degrees.to_radians() + paint.stroke.map_or(0.0, |stroke| stroke.curves[0].chord().arg()),
                    ),
                    _ => Direction::Unknown,
                },
            }),
            Matter::Coil => Fill::Coil(match coil_side(paint.layer).filter(|_| has_phases) {
                Some((phase, sign)) => {
                    phases = phases.max(phase + 1);
                    Coil { feed: Some(phase), turns: Some(sign), ..Coil::default() }
                }
                None => Coil::default(),
            }),
        });
    }
    let mut drawing = Drawing::new(place.clone(), Symmetry::NONE, areas, fills);
    drawing.feeds = (0..phases).map(|phase| phase_name(phase).to_string()).collect();
    drawing
}

fn steel(part: Option<&str>, like: Option<&Like>, role: Role) -> Steel {
    let iron = like.and_then(|like| {
        let named =
            like.machine.named_parts.iter().find(|named| part.is_some_and(|part| unescaped(part) == named.name));
        named.map(|named| &named.iron).or_else(|| like.table(like.counterpart(role))?.iron.as_ref())
    });
    iron.map_or_else(
        || Steel { name: String::new(), law: Law::Written(format!("\"{USUAL_STEEL}\"")), stacking_factor: 1.0 },
        like::steel,
    )
}
