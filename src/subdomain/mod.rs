//! Regions whose field is a series, so that their energy is a quadratic form in their boundary nodes.
//!
//! Energies are per unit length and times mu0, in the plane of t = ln r and theta.

mod coupling;
mod exterior;
mod interior;
mod modes;
mod rectangle;
mod ring;
mod sector;
mod series;
mod spectrum;
mod stiffness;
mod transform;

pub(crate) use coupling::{Coupling, FaceNode, Neighbours, Slot};
pub(crate) use exterior::Circle;
pub(crate) use interior::SectorField;
pub(crate) use modes::{Potential, Wavenumbers};
pub(crate) use ring::{Ring, own_energy};
pub(crate) use sector::Sector;
pub(crate) use spectrum::{RingField, Spectrum, Waves};
