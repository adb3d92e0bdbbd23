//! What the user describes: the machine file, its checks and the winding.

mod description;
mod drive;
mod winding;

pub use description::Machine;
pub(crate) use description::{
    Magnetisation, Magnets, Mounting, Opening, OperatingPoint, Rotor, Slot, Stator, Surroundings, Walls,
};
pub use drive::{Drive, Excitation};
pub(crate) use winding::{Arrangement, CoilSide, Winding};
