//! A machine's data sheet. Only what the wanted figures need is solved.

mod balance;
mod curves;
mod drawn_cuts;
mod estimates;
mod figures;
mod gather;
mod idle;
mod load;
mod losses;
mod magnet_field;
mod models;
mod need;
mod pressure;
mod reading;
mod sampling;
mod sections;
mod signals;
mod snapshot;
mod stack;
mod study;
mod terminals;
mod verify;

pub(crate) use curves::{Curves, TorquePoint};
pub use figures::Figures;
pub(crate) use figures::{figures, keys, named_keys, usual_keys};
pub(crate) use gather::Sheet;
pub(crate) use magnet_field::MagnetField;
pub(crate) use pressure::PressureWave;
pub(crate) use snapshot::Snapshot;
pub(crate) use stack::is_lopsided;
pub(crate) use study::Plotted;
pub use study::{AnalyseOptions, DataSheet, Duty, PartFigures, Twist, analyse};
pub(crate) use terminals::line_voltage;
pub(crate) use verify::Verification;
