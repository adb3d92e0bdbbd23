//! Losses in the copper, the iron and the magnets, and the efficiency.

mod copper;
mod eddy;
mod iron;
mod power;
mod quadrature;
mod scope;
mod terms;
mod waveform;

pub(crate) use copper::Coils;
pub(crate) use eddy::{Conductors, Eddies, has_conducting_magnets};
pub(crate) use iron::{IronLoss, has_coefficients, positions};
pub(crate) use power::{Losses, Power, friction, mechanical, windage};
pub(crate) use scope::left_out;
pub(crate) use terms::Terms;
