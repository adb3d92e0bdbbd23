//! Bodies, layers and regions. A body's angles are in its own frame.

use crate::machine::{BodyKind, Drawing, Fill};
use crate::shape::Point;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A stator or a rotor: one pitch, repeated around the circle. It is either polar layers or a drawing.
///
/// From one pole to the next, magnets reverse. From one slot to the next, coils move on.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub kind: BodyKind,
    pub turns_with_rotor: bool,
    /// How many times the pitch fits into the circle.
    pub pitches: usize,
    /// The slots or poles in one pitch: more than one where a drawn region is repeated less often.
    pub span: usize,
    /// From the inside out; none in a drawn body.
    pub layers: Vec<Layer>,
    pub drawing: Option<Arc<Drawing>>,
    /// The radii between which it has cells or sectors. A drawn body takes a skin of air from each gap.
    pub meshed_radii: [f64; 2],
    /// The angle of the radial line where one pitch starts. It crosses no wall of a layer.
    pub seam: f64,
}

/// An annulus. Each region reaches from its own wall to the next region's, and the last one to the
/// first wall of the next pitch.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub radii: [f64; 2],
    pub regions: Vec<Region>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    /// The clockwise side.
    pub wall: Wall,
    pub fill: Fill,
}

/// A straight line across a layer, by its angles at the inner and the outer radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wall(pub [f64; 2]);

impl Body {
    pub(super) fn polar(kind: BodyKind, pitches: usize, layers: Vec<Layer>, seam: f64) -> Self {
        let meshed_radii = [layers[0].radii[0], layers[layers.len() - 1].radii[1]];
        Self {
            kind,
            turns_with_rotor: kind != BodyKind::Stator,
            pitches,
            span: 1,
            layers,
            drawing: None,
            meshed_radii,
            seam,
        }
    }

    /// `count` is that of its slots or poles.
    pub(super) fn drawn(kind: BodyKind, count: usize, drawing: &Arc<Drawing>) -> Self {
        Self {
            kind,
            turns_with_rotor: kind != BodyKind::Stator,
            pitches: drawing.periods,
            span: count / drawing.periods,
            layers: Vec::new(),
            drawing: Some(drawing.clone()),
            meshed_radii: [drawing.wedge.inner, drawing.wedge.outer],
            seam: drawing.wedge.start,
        }
    }

    pub fn pitch(&self) -> f64 {
        TAU / self.pitches as f64
    }

    pub fn radii(&self) -> [f64; 2] {
        self.drawing.as_ref().map_or(self.meshed_radii, |drawing| [drawing.wedge.inner, drawing.wedge.outer])
    }

    /// What one pitch holds, with repeats.
    pub fn fills(&self) -> impl Iterator<Item = Fill> {
        let drawn = self.drawing.iter().flat_map(|drawing| drawing.period.faces()).map(|(_, &fill)| fill);
        self.layers.iter().flat_map(|layer| &layer.regions).map(|region| region.fill).chain(drawn)
    }

    /// A fill of the first pitch, as it is in the pitch with this index. A coil's slot is then the machine's.
    pub fn fill_in(&self, fill: Fill, index: i64) -> Fill {
        let steps = index * self.span as i64;
        match fill {
            Fill::Magnet(magnet) => Fill::Magnet(magnet.moved(index as f64 * self.pitch(), steps)),
            Fill::Coil { row, slot } => {
                Fill::Coil { row, slot: (slot as i64 + steps).rem_euclid((self.pitches * self.span) as i64) as usize }
            }
            other => other,
        }
    }

    /// `None` outside the body.
    pub fn fill_at(&self, radius: f64, angle: f64) -> Option<Fill> {
        if let Some(drawing) = &self.drawing {
            // A point on an edge belongs to no face, so it is asked for a hair inside the pitch and beside that.
            const HAIR: f64 = 1e-9;
            let ([inner, outer], pitches) = (self.radii(), (angle - self.seam) / self.pitch());
            (inner * (1.0 - 1e-13)..=outer * (1.0 + 1e-13)).contains(&radius).then_some(())?;
            let radius = (radius * (1.0 + HAIR)).clamp(inner + HAIR * outer, outer * (1.0 - HAIR));
            let angle = self.seam + (pitches - pitches.floor() + HAIR).min(1.0 - HAIR) * self.pitch();
            return drawing
                .period
                .at(Point::from_polar(radius, angle))
                .map(|&fill| self.fill_in(fill, pitches.floor() as i64));
        }
        let holds =
            |layer: &&Layer| layer.radii[0] * (1.0 - 1e-13) <= radius && radius <= layer.radii[1] * (1.0 + 1e-13);
        let (layer, pitch) = (self.layers.iter().find(holds)?, (angle / self.pitch()).round() as i64);
        let mut spans = (pitch - 1..=pitch + 1).flat_map(|index| self.spans(layer, index));
        spans.find(|(walls, _)| angle < walls[1].at(layer.radii, radius).0).map(|(_, fill)| fill)
    }

    /// The two walls and the fill of each region of a layer, in the pitch with this index.
    pub fn spans<'a>(&self, layer: &'a Layer, index: i64) -> impl Iterator<Item = ([Wall; 2], Fill)> + use<'a> {
        let pitch = self.pitch();
        let turn = index as f64 * pitch;
        layer.regions.iter().enumerate().map(move |(i, region)| {
            let next = layer.regions.get(i + 1).map_or(layer.regions[0].wall.turned(pitch), |next| next.wall);
            let fill = match region.fill {
                Fill::Magnet(magnet) => Fill::Magnet(magnet.moved(turn, index)),
                other => other,
            };
            ([region.wall.turned(turn), next.turned(turn)], fill)
        })
    }
}

impl Layer {
    /// Whether one material fills the whole annulus, so that the only wall is no edge.
    pub fn is_ring(&self) -> bool {
        matches!(self.regions[..], [Region { fill: Fill::Iron(_) | Fill::Air, .. }])
    }
}

impl Wall {
    pub fn radial(angle: f64) -> Self {
        Self([angle; 2])
    }

    pub fn is_radial(self) -> bool {
        (self.0[0] - self.0[1]).abs() < 1e-12
    }

    pub fn turned(self, angle: f64) -> Self {
        Self(self.0.map(|end| end + angle))
    }

    /// The signed distance from the axis to the wall's line, in a layer of these radii.
    pub fn offset(self, [inner, outer]: [f64; 2]) -> f64 {
        let (sin, cos) = (self.0[1] - self.0[0]).sin_cos();
        inner * outer * sin / (outer * cos - inner).hypot(outer * sin)
    }

    /// The wall's angle at a radius within a layer of these `radii`, and its derivative to the radius.
    ///
    /// The line must not dip inside the inner radius.
    pub fn at(self, radii: [f64; 2], radius: f64) -> (f64, f64) {
        if self.is_radial() {
            return (self.0[0], 0.0);
        }
        let offset = self.offset(radii);
        let lean = |r: f64| (offset / r).clamp(-1.0, 1.0).asin();
        let along = (radius * radius - offset * offset).max(f64::MIN_POSITIVE).sqrt();
        (self.0[0] + lean(radii[0]) - lean(radius), offset / (radius * along))
    }
}
