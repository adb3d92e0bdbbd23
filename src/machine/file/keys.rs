//! Every key of the machine file. The reader and the JSON Schema both follow this table.

use crate::files::limits;

#[derive(Debug)]
pub(super) struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub need: Need,
    pub about: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Text,
    /// The least and the greatest value.
    Whole(usize, usize),
    Number(f64, f64),
    /// The first is the default, unless the key is required.
    Choice(&'static [&'static str]),
    /// A name, a relative permeability or a table of `MATERIAL` keys.
    Material,
    Layout,
    /// A list of tables of `HARMONIC` keys.
    Harmonics,
    /// A list of currents.
    Currents,
    /// `true` or `false`.
    Flag,
    /// A table of the user's own names, each with a `PARAMETER`.
    Parameters,
    /// A list of tables of `REGION` keys. Their paths count them from 1.
    Regions,
    /// A list of points.
    Outline,
    /// An angle, or one of `DIRECTIONS`.
    Direction,
    Table(&'static [Key]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    Required,
    Optional,
    /// Required in a body without regions, and refused in one with them.
    Polar,
    Default(f64),
    /// At most one of a table's keys with this tag may be given.
    Alternative(&'static str),
}

impl Key {
    pub fn children(&self) -> &'static [Key] {
        match self.kind {
            Table(keys) => keys,
            Material => MATERIAL,
            _ => &[],
        }
    }
}

use Kind::{
    Choice, Direction, Flag, Harmonics, Layout, Material, Number, Outline, Parameters, Regions, Table, Text, Whole,
};
use Need::{Alternative, Default, Optional, Polar, Required};

const fn key(name: &'static str, kind: Kind, need: Need, about: &'static str) -> Key {
    Key { name, kind, need, about }
}

/// Stands for "more than zero".
pub(super) const TINY: f64 = 1e-6;
pub(super) const PERMEABILITY: Kind = Number(1.0, 1e9);
const LENGTH: Kind = Number(TINY, limits::LENGTH_MM);
const LENGTH_OR_ZERO: Kind = Number(0.0, limits::LENGTH_MM);
const ANGLE: Kind = Number(TINY, 360.0);
pub(super) const ANY_ANGLE: Kind = Number(-limits::ANGLE_DEG, limits::ANGLE_DEG);
const SHARE: Kind = Number(TINY, 1.0);
const CELSIUS: Kind = Number(-273.0, 1000.0);

pub(super) static FILE: Key = key("", Table(MACHINE), Required, "A radial-flux permanent-magnet machine");

const MACHINE: &[Key] = &[
    key("name", Text, Optional, "The title of tables and plots; the file's name by default"),
    key("length", LENGTH, Required, "The axial length, in mm"),
    key("poles", Whole(2, limits::POLES), Required, "The number of poles, not of pole pairs"),
    key("surroundings", Choice(&["air", "flux-tight"]), Optional, "Open air around the machine, or no flux leaving it"),
    key("skew", ANY_ANGLE, Optional, "The rotor's twist from end to end, in mechanical degrees"),
    key("skew_steps", Whole(1, limits::SKEW_STEPS), Optional, "The equal steps of the skew; continuous by default"),
    key("parameters", Parameters, Optional, "Named numbers and formulas, for use in other formulas"),
    key("stator", Table(STATOR), Required, "The slotted body"),
    key("inner_rotor", Table(ROTOR), Optional, "A rotor inside the stator"),
    key("outer_rotor", Table(ROTOR), Optional, "A rotor around the stator"),
    key("winding", Table(WINDING), Required, "The coils"),
    key("operating_point", Table(OPERATING_POINT), Optional, "The speed and current that flags override"),
    key("losses", Table(ALLOWANCES), Optional, "Losses that the field does not give"),
];

const IRON: Key = key(
    "material",
    Material,
    Required,
    "A built-in steel, \"ideal\", a relative permeability, or a B-H file relative to this one",
);
const STACKING: Key = key("stacking_factor", SHARE, Default(1.0), "The share of the length that is steel");
const LOSSES: Key = key("iron_loss", Table(IRON_LOSS), Optional, "Loss coefficients that replace the steel's own");
const REGIONS: Key = key("regions", Regions, Optional, "Outlines that are painted over the ring of iron, in order");

const STATOR: &[Key] = &[
    key("slots", Whole(2, limits::SLOTS), Required, "The number of slots"),
    key("inner_radius", LENGTH_OR_ZERO, Required, "The inner radius, in mm"),
    key("outer_radius", LENGTH, Required, "The outer radius, in mm"),
    IRON,
    STACKING,
    LOSSES,
    key("slot", Table(SLOT), Polar, "One slot, from the air gap: opening, taper, wound part"),
    REGIONS,
];

const SLOT: &[Key] = &[
    key("opening_width", LENGTH, Alternative("opening"), "The width of a parallel-sided opening, in mm"),
    key("opening_angle", ANGLE, Alternative("opening"), "The angle of a radial-sided opening, in degrees"),
    key("opening_depth", LENGTH_OR_ZERO, Default(0.0), "The radial depth of the opening, in mm"),
    key("taper_depth", LENGTH_OR_ZERO, Default(0.0), "The radial depth of the edge from opening to wall, in mm"),
    key("depth", LENGTH, Optional, "The radial depth of the wound part, in mm; left out between two rotors"),
    key("tooth_width", LENGTH, Alternative("walls"), "The width of parallel teeth, in mm"),
    key("width", LENGTH, Alternative("walls"), "The width of a slot with parallel walls, in mm"),
    key("angle", ANGLE, Alternative("walls"), "The angle of a slot with radial walls, in degrees"),
];

const ROTOR: &[Key] = &[
    key("inner_radius", LENGTH_OR_ZERO, Required, "The inner radius with the magnets, in mm; 0 for a solid rotor"),
    key("outer_radius", LENGTH, Required, "The outer radius with the magnets, in mm"),
    IRON,
    STACKING,
    LOSSES,
    key("magnets", Table(MAGNETS), Optional, "The magnets, on the side that faces the stator"),
    REGIONS,
];

const MAGNETS: &[Key] = &[
    key("mounting", Choice(&["surface", "inset"]), Polar, "Air between the magnets, or iron up to the gap"),
    key("thickness", LENGTH, Polar, "The radial thickness, in mm"),
    key("arc", SHARE, Alternative("span"), "One pole's first edge to its last, as a share of the pole pitch"),
    key("angle", ANGLE, Alternative("span"), "One pole's first edge to its last, in mechanical degrees"),
    key("recess_arc", SHARE, Optional, "An inset magnet's recess, as a share of the pole pitch"),
    key("segments", Whole(1, limits::SEGMENTS), Default(1.0), "The number of equal pieces in one pole"),
    key("segment_gap", Number(0.0, 180.0), Default(0.0), "The space between pieces, in mechanical degrees"),
    key("magnetisation", Choice(&["parallel", "radial", "halbach"]), Polar, "The direction of the magnetisation"),
    key("grade", Text, Optional, "A built-in grade such as N42SH, which supplies the material keys that are left out"),
    key("remanence", Number(0.0, 5.0), Optional, "The remanence at the reference temperature, in T"),
    key("permeability", Number(0.5, 100.0), Optional, "The relative recoil permeability"),
    key("temperature", CELSIUS, Optional, "The temperature in operation, in degrees Celsius"),
    key("reference_temperature", CELSIUS, Default(20.0), "Where remanence and knee hold, in degrees Celsius"),
    key("remanence_coefficient", Number(-2.0, 2.0), Default(-0.12), "The change of remanence, in per cent per kelvin"),
    key("knee", Number(-5.0, 5.0), Optional, "The B below which the magnet is harmed, at the reference, in T"),
    key("knee_coefficient", Number(-0.1, 0.1), Default(0.0), "The change of the knee, in T per kelvin"),
    key("conductivity", Number(0.0, 100.0), Optional, "The electrical conductivity, in MS/m"),
    key("axial_segments", Whole(1, 10_000), Optional, "The insulated pieces along the shaft, for the eddy loss"),
    key("mass_density", Number(500.0, 25_000.0), Optional, "The magnets' density, in kg/m3"),
];

/// The keys of `MAGNETS` that give their shape, which a drawn rotor does not take.
pub(crate) const MAGNET_SHAPE: [&str; 8] =
    ["mounting", "thickness", "arc", "angle", "recess_arc", "segments", "segment_gap", "magnetisation"];

pub(super) static PARAMETER: Key = key("", Number(-1e12, 1e12), Optional, "A number, or a formula in quotes");

pub(super) const DIRECTIONS: [&str; 2] = ["radial", "inward"];

pub(super) const REGION: &[Key] = &[
    key("fill", Choice(&["air", "iron", "magnet", "coil"]), Required, "What the region is filled with"),
    key("outline", Outline, Required, "Points [x, y] in mm; a third number bends the next edge by so many degrees"),
    key("mirror", Flag, Optional, "Whether the image in the x axis is painted too"),
    key("repeat", Whole(1, limits::SLOTS), Optional, "The copies round the circle, in place of one a slot or pole"),
    key("direction", Direction, Optional, "A magnet's direction in degrees from +x, or \"radial\" or \"inward\""),
    key("remanence", Number(0.0, 5.0), Optional, "A magnet's own remanence at the reference temperature, in T"),
    key("permeability", Number(0.5, 100.0), Optional, "A magnet's own relative recoil permeability"),
    key("layer", Whole(1, 2), Default(1.0), "A coil's row in the winding's layout"),
    key("name", Text, Optional, "Makes iron a part of its own in sensitivity, losses and flux densities"),
    Key { need: Optional, about: "An iron in place of the body's", ..IRON },
    Key { need: Optional, about: "The share of the length that is steel; 1 with a `material` of its own", ..STACKING },
    LOSSES,
];

const WINDING: &[Key] = &[
    key("phases", Whole(1, limits::PHASES), Required, "The number of phases"),
    key("turns", Number(TINY, 1e6), Required, "The turns of one coil"),
    key("parallel_paths", Whole(1, limits::SLOTS), Default(1.0), "The parallel paths of one phase"),
    key("layers", Whole(1, 2), Optional, "The coil sides in each slot; generates a layout where none is given"),
    key("span", Whole(1, limits::SLOTS), Optional, "The coil span of a generated layout, in slots"),
    key("layout", Layout, Optional, "One row for each layer, with a coil side such as A+ or C- for each slot"),
    key("arrangement", Choice(&["side-by-side", "stacked"]), Optional, "How two layers share a slot"),
    key("connection", Choice(&["star", "delta"]), Optional, "How the phases are joined"),
    key("fill_factor", SHARE, Alternative("copper"), "The share of the wound area that is copper"),
    key("wire_diameter", LENGTH, Alternative("copper"), "The diameter of a strand's bare copper, in mm"),
    key("strands", Whole(1, 100_000), Default(1.0), "The strands in parallel in one turn"),
    key("end_turn_inductance", Number(0.0, 1e6), Optional, "The leakage of one phase's end turns, in mH"),
    key("end_turn_length", LENGTH_OR_ZERO, Optional, "The length of one turn's overhang at one end, in mm"),
    key("temperature", Number(-200.0, 1000.0), Optional, "The copper's temperature, in degrees Celsius"),
    key("resistance", Number(0.0, 1e6), Optional, "The resistance of one phase in operation, in ohms"),
];

const ALLOWANCES: &[Key] = &[
    key("friction", Number(0.0, 1e9), Optional, "A steady torque against the rotation, in N m"),
    key("windage", Number(0.0, 1e9), Optional, "A loss that grows with the cube of the speed, in watts"),
    key(
        "windage_speed",
        Number(TINY, limits::SPEED_RPM),
        Default(1000.0),
        "The speed at which `windage` holds, in rpm",
    ),
    key("build_factor", Number(0.0, 100.0), Default(1.0), "What multiplies the iron loss, for cutting and stacking"),
];

const OPERATING_POINT: &[Key] = &[
    key("speed", Number(-limits::SPEED_RPM, limits::SPEED_RPM), Optional, "The speed, in rpm"),
    key("current", Number(0.0, limits::CURRENT_A), Alternative("current"), "The rms phase current, in A"),
    key(
        "current_density",
        Number(0.0, limits::CURRENT_DENSITY_A_MM2),
        Alternative("current"),
        "The rms current density over the whole wound area, in A/mm2",
    ),
    key("current_angle", ANY_ANGLE, Optional, "From the q axis toward -d, in electrical degrees"),
    key("position", ANY_ANGLE, Optional, "The rotor's angle where no flag gives one, in mechanical degrees"),
    key("phase_currents", Kind::Currents, Optional, "Fixed currents in A, for studies that take such, one a phase"),
    key("harmonics", Harmonics, Optional, "Harmonics of the current, such as [{ order = 5, share = 0.1 }]"),
];

pub(super) const HARMONIC: &[Key] = &[
    key("order", Whole(2, limits::HARMONIC_ORDER), Required, "The multiple of the fundamental frequency"),
    key("share", Number(-10.0, 10.0), Required, "The amplitude, as a share of the fundamental's"),
    key("phase", ANY_ANGLE, Default(0.0), "The harmonic's own phase, in degrees"),
];

pub(super) const MATERIAL: &[Key] = &[
    key("file", Text, Required, "A B-H table, a FEMM library or a FEMM model, relative to this file"),
    key("columns", Text, Optional, "What the columns hold, such as \"b,h\""),
    key("h_unit", Text, Optional, "The unit of H, such as \"kA/m\""),
    key("b_unit", Text, Optional, "The unit of B, such as \"G\""),
    key("name", Text, Optional, "Which material to take from a file that holds several"),
];

const IRON_LOSS: &[Key] = &[
    key("hysteresis", Number(0.0, 1e3), Optional, "The factor of f B^exponent, in W/kg with f in Hz and peak B in T"),
    key("exponent", Number(1.0, 4.0), Optional, "The exponent of B in the hysteresis loss"),
    key("eddy", Number(0.0, 1e3), Optional, "The factor of (f B)^2, in W/kg"),
    key("excess", Number(0.0, 1e3), Optional, "The factor of (f B)^1.5, in W/kg"),
    key("density", Number(500.0, 25_000.0), Optional, "The steel's density, in kg/m3"),
];
