//! What the user describes: the machine file, its checks and the winding.

mod circuit;
mod description;
mod drawing;
mod drive;
mod file;
mod fill;
mod operation;
mod skew;
mod star;
mod template;
mod winding;

pub(crate) use circuit::Circuit;
pub(crate) use description::Form;
pub use description::Machine;
pub(crate) use description::{
    Allowances, MagnetMaterial, Magnetisation, Magnets, Mounting, Opening, OperatingPoint, Rotor, Slot, Stator,
    Surroundings, Walls,
};
pub(crate) use drawing::{Drawing, Mirror};
pub use drive::{Drive, Excitation};
pub(crate) use file::{
    MAGNET_SHAPE, MachineFile, Origin, Written, angle_in_radians, are_alternatives, brief, parse_number, quoted,
    schema, unit_of,
};
pub(crate) use fill::{BodyKind, Fill, Magnet, NamedPart, Part};
pub(crate) use operation::{Operation, RPM};
pub(crate) use skew::Skew;
pub(crate) use star::Combination;
pub(crate) use template::Template;
pub(crate) use winding::{Arrangement, CoilSide, Connection, Copper, Winding, Wire, phase_name};
