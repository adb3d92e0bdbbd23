//! Studies made of many solves.

pub(crate) mod demagnetisation;
pub(crate) mod losses;
pub(crate) mod map;
mod repeat;
pub(crate) mod rotation;
pub(crate) mod sensitivity;
pub(crate) mod sheet;
pub(crate) mod sweep;
