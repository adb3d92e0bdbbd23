//! What a `.fem` file describes, in metres and radians. Properties are referred to by index.

use super::formula::Formula;
use crate::material::femm_records::Material;
use crate::shape::Curve;
use num_complex::Complex64;

/// The length units: FEMM's name in a model, its name in a plot's legend, and the metres in one.
pub(super) const LENGTH_UNITS: [(&str, &str, f64); 6] = [
    ("millimeters", "mm", 1e-3),
    ("meters", "m", 1.0),
    ("centimeters", "cm", 1e-2),
    ("inches", "inches", 0.0254),
    ("mils", "mils", 25.4e-6),
    ("microns", "um", 1e-6),
];

/// The metres in a unit, by either of its names.
pub(crate) fn length_unit(name: &str) -> Result<f64, String> {
    let found = LENGTH_UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(name) || unit.1.eq_ignore_ascii_case(name));
    found.map(|unit| unit.2).ok_or_else(|| format!("FEMM's units are {}", LENGTH_UNITS.map(|unit| unit.1).join(", ")))
}

/// A planar magnetostatic problem.
#[derive(Clone, Debug, Default)]
pub(super) struct Problem {
    pub comment: String,
    /// The metres in the file's unit of length.
    pub unit: f64,
    pub depth: f64,
    /// Whether the file leaves the depth out.
    pub lacks_depth: bool,
    /// The points that have a property.
    pub pins: Vec<(usize, Pin)>,
    pub boundaries: Vec<Boundary>,
    pub materials: Vec<Material>,
    pub circuits: Vec<Circuit>,
    pub points: Vec<Complex64>,
    pub edges: Vec<Edge>,
    pub holes: Vec<Complex64>,
    pub labels: Vec<Label>,
}

/// A point property.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pin {
    Current(f64),
    Potential(f64),
}

#[derive(Clone, Debug)]
pub(super) struct Boundary {
    pub name: String,
    pub condition: Condition,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Condition {
    FixedPotential(f64),
    /// A potential that changes along the edge, or a tangential H: either applies a field from outside.
    AppliedField,
    /// The tangential H is this many times A.
    Mixed(f64),
    /// Ties one pair of edges.
    Periodic {
        reversed: bool,
    },
    /// An unmeshed annulus, with the angles by which its inside and its outside are turned.
    AirGap {
        reversed: bool,
        turns: [f64; 2],
    },
    /// One that acts only on alternating fields.
    Idle,
}

#[derive(Clone, Debug)]
pub(super) struct Circuit {
    pub name: String,
    pub current: f64,
    /// Otherwise its regions share the current, and their turns do not count.
    pub series: bool,
}

/// A line, or an arc that runs counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub ends: [usize; 2],
    /// The angle of an arc; 0 for a line.
    pub angle: f64,
    /// The largest piece in the mesh: an angle for an arc, and a length for a line.
    pub step: f64,
    pub boundary: Option<usize>,
    pub group: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Label {
    pub at: Complex64,
    pub material: Option<usize>,
    pub mesh_size: f64,
    pub circuit: Option<usize>,
    pub turns: f64,
    pub direction: Direction,
    pub group: usize,
    /// Whether it also applies to every area that has no label.
    pub is_default: bool,
}

/// Of a magnetisation, counter-clockwise from x.
#[derive(Clone, Debug)]
pub(super) enum Direction {
    Fixed(f64),
    Formula(Formula),
}

impl Problem {
    pub fn curve(&self, edge: &Edge) -> Curve {
        let [from, to] = edge.ends.map(|end| self.points[end]);
        Curve::new(from, to, edge.angle)
    }

    pub fn condition(&self, edge: &Edge) -> Option<Condition> {
        edge.boundary.map(|index| self.boundaries[index].condition)
    }
}
