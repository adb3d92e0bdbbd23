//! The radial coordinate in which a layer's cells are polynomials.

use crate::layout::Layer;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    /// ln r, as in the analytical sectors.
    Logarithmic,
    /// The length along a straight line that passes the axis at this distance. A wall that leans far is
    /// smooth in its own length, but not in r; and a solid core has no ln r to start from.
    Straight(f64),
}

impl Scale {
    pub fn of(layer: &Layer) -> Self {
        let leaning = layer.regions.iter().filter(|region| !region.wall.is_radial());
        let offset = leaning.map(|region| region.wall.offset(layer.radii).abs()).reduce(f64::max);
        offset.or((layer.radii[0] == 0.0).then_some(0.0)).map_or(Self::Logarithmic, Self::Straight)
    }

    pub fn coordinate(self, radius: f64) -> f64 {
        match self {
            Self::Logarithmic => radius.ln(),
            Self::Straight(offset) => (radius * radius - offset * offset).max(0.0).sqrt(),
        }
    }

    /// The radius at a share of the way between two radii, and its derivative to that share.
    pub fn between(self, radii: [f64; 2], share: f64) -> (f64, f64) {
        let [from, to] = radii.map(|radius| self.coordinate(radius));
        let at = from + share * (to - from);
        match self {
            Self::Logarithmic => (at.exp(), at.exp() * (to - from)),
            Self::Straight(0.0) => (at, to - from),
            Self::Straight(offset) => (at.hypot(offset), at / at.hypot(offset) * (to - from)),
        }
    }
}
