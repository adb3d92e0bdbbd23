//! The flux density in the iron as a mean over a section: the flux through it, over its width.
//! Unlike the peak at a corner, that does not grow as the grid is refined.

use super::drawn_cuts::drawn_cuts;
use crate::field::Field;
use crate::layout::{Body, Layer, Part, Symmetry, Wall};
use crate::material::Permeability;
use crate::solver::Model;

/// Radial sections in each pitch of a yoke.
const YOKE_SECTIONS: usize = 8;
/// Ends lie this far inside the iron, as a share of the section, so that no neighbour is asked.
const INSET: f64 = 1e-9;

/// A straight cut between two points, each a radius and an angle in its body's frame.
struct Section {
    part: Part,
    turns_with_rotor: bool,
    ends: [[f64; 2]; 2],
    /// Of the steel in it.
    width: f64,
}

/// The sections of the sector that repeats.
pub(super) struct Sections(Vec<Section>);

impl Sections {
    pub fn new(model: &Model) -> Self {
        let copies = Symmetry::of(model.machine()).copies;
        let mut sections = Vec::new();
        for body in &model.layout().bodies {
            let gap = model.layout().gaps().map(|[inner, outer]| outer - inner).fold(f64::INFINITY, f64::min);
            for (part, [from, to]) in cuts(body).into_iter().chain(drawn_cuts(body, gap)) {
                let chord = (to[0] - from[0]).hypot(2.0 * (from[0] * to[0]).sqrt() * ((to[1] - from[1]) / 2.0).sin());
                let inside =
                    |share: f64, turn: f64| [0, 1].map(|i| from[i] + share * (to[i] - from[i]) + i as f64 * turn);
                sections.extend((0..body.pitches / copies).map(|pitch| Section {
                    part,
                    turns_with_rotor: body.turns_with_rotor,
                    ends: [INSET, 1.0 - INSET].map(|share| inside(share, pitch as f64 * body.pitch())),
                    width: chord * part.iron(model.machine()).stacking_factor,
                }));
            }
        }
        Self(sections)
    }

    /// The highest mean flux density of each part, in the order of [`Part`].
    pub fn highest(&self, field: &Field, position: f64) -> Vec<f64> {
        let mut highest = vec![0.0_f64; self.0.iter().map(|section| section.part.index() + 1).max().unwrap_or(0)];
        for section in &self.0 {
            let turn = if section.turns_with_rotor { position } else { 0.0 };
            let [first, second] = section.ends.map(|[radius, angle]| field.at(radius, angle + turn).potential);
            let most = &mut highest[section.part.index()];
            *most = most.max((second - first).abs() / section.width);
        }
        highest
    }
}

/// A warning where iron that cannot saturate carries more than any steel could.
pub(super) fn beyond_steel(model: &Model, highest: &[f64]) -> Option<String> {
    const COBALT_IRON_SATURATION: f64 = 2.4;
    let unsaturable = model.layout().irons.iter().filter(|(_, iron)| !matches!(iron, Permeability::Curve(_)));
    let (part, density) = unsaturable
        .map(|&(part, _)| (part, highest.get(part.index()).copied().unwrap_or(0.0)))
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    (density > COBALT_IRON_SATURATION).then(|| {
        let name = part.name(model.machine()).replace('_', " ");
        format!("B reaches {density:.1} T in the {name}, where real steel would saturate; give a B-H curve to see by how much")
    })
}

/// The cuts in a body's first pitch: through a yoke along radii, across teeth and tips, and through the tips' roots.
fn cuts(body: &Body) -> Vec<(Part, [[f64; 2]; 2])> {
    let mut cuts = Vec::new();
    for layer in &body.layers {
        let [inner, outer] = layer.radii;
        for (walls, part) in irons(body, layer) {
            if layer.is_ring() {
                let angles = (0..YOKE_SECTIONS).map(|step| body.pitch() * step as f64 / YOKE_SECTIONS as f64);
                cuts.extend(angles.map(|angle| (part, [[inner, angle], [outer, angle]])));
            } else if !body.turns_with_rotor {
                let radii = [INSET, 0.25, 0.5, 0.75, 1.0 - INSET].map(|share| inner + share * (outer - inner));
                cuts.extend(radii.map(|r| (part, walls.map(|wall| [r, wall.at(layer.radii, r).0]))));
            }
        }
    }
    cuts.extend(roots(body).into_iter().flatten().map(|ends| (Part::Tips, ends)));
    cuts
}

fn irons<'a>(body: &Body, layer: &'a Layer) -> impl Iterator<Item = ([Wall; 2], Part)> + use<'a> {
    body.spans(layer, 0).filter_map(|(walls, fill)| Some((walls, fill.part()?)))
}

/// The radial cuts that part the two overhangs of a tip from the tooth, if it overhangs.
fn roots(body: &Body) -> Option<[[[f64; 2]; 2]; 2]> {
    let of = |part: Part| {
        let found =
            body.layers.iter().flat_map(|layer| irons(body, layer).map(|(walls, part)| (layer.radii, walls, part)));
        found.filter(|found| found.2 == part).collect::<Vec<_>>()
    };
    let (tips, teeth) = (of(Part::Tips), of(Part::Teeth));
    let radii = [tips.first()?.0[0], tips.last()?.0[1]];
    let (tooth, end) = if teeth.first()?.0[0] > radii[0] { (teeth.first()?, 0) } else { (teeth.last()?, 1) };
    let flanks = tooth.1.map(|wall| wall.0[end]);
    let overhangs = tips.iter().all(|(_, [wall, _], _)| wall.0.iter().all(|&angle| angle <= flanks[0] + INSET));
    overhangs.then(|| [flanks[0] + INSET, flanks[1] - INSET].map(|angle| radii.map(|radius| [radius, angle])))
}
