//! The saturated magnetic field of radial-flux permanent-magnet machines.
//!
//! Each command is a function in [`study`] or [`exchange`], with the command's options and results.
//!
//! Below those, a [`Machine`] is read from its file and becomes a [`Model`].
//! A [`Solver`] turns each [`Excitation`],
//! a position with its currents, into a [`Solution`]. These work in SI units, with angles in radians.
//!
//! ```
//! use fluxgap::{Accuracy, Drive, Machine, Model, Solver};
//!
//! let machine = Machine::read("machines/servo-12s10p.toml")?;
//! let model = Model::new(&machine, Accuracy::Standard)?;
//! let drive = Drive::sinusoidal(56.4, 30f64.to_radians());
//! let solution = Solver::new(&model).solve(&drive.at(&machine, 10f64.to_radians()))?;
//! assert!((solution.torque() - 23.33).abs() < 0.07);
//!
//! let in_a_tooth = solution.field()?.at(0.038, 15f64.to_radians());
//! println!("{} T, {:?} Wb", in_a_tooth.magnitude(), solution.flux_linkages());
//! # Ok::<(), fluxgap::Error>(())
//! ```
//!
//! [`rotate`] solves many positions on all threads, and gives the EMF with them:
//!
//! ```
//! use fluxgap::{Accuracy, Machine, Model, Settings, rotate};
//!
//! let machine = Machine::read_with("machines/servo-12s10p.toml", &["stator.material=M400-50A"])?;
//! let mut settings = Settings::from(Accuracy::Draft);
//! settings.density = 1.5;
//! let model = Model::new(&machine, settings)?;
//! let positions: Vec<f64> = (0..12).map(|degrees| f64::from(degrees).to_radians()).collect();
//! let speed = 100.0;
//! let rows = rotate(&model, &machine.drive(), &positions, |_, step| {
//!     Ok((step.solution.torque(), step.flux_slopes[0] * speed))
//! })?;
//! assert!(rows.iter().all(|&(torque, _emf)| torque > 0.0));
//! # Ok::<(), fluxgap::Error>(())
//! ```

#![warn(missing_docs)]
#![forbid(unsafe_code)]
// Some items serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// docs/code.md gives the order in which these depend on each other.
#[cfg(feature = "cli")]
mod cli;
mod context;
mod error;
pub mod exchange;
mod field;
mod files;
mod grid;
mod lanes;
mod layout;
mod machine;
mod material;
mod report;
mod search;
mod shape;
mod solver;
mod spelling;
pub mod study;
mod subdomain;
mod timings;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run as run_command_line, run_with as run_command_line_with};
pub use context::{Context, Progress};
pub use error::{Error, Place, Result};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use exchange::femm::fuzz;
pub use field::{Field, FieldValue, GapField, Solution, Solver};
pub use machine::{Drive, Excitation, Machine};
pub use report::{DrawOptions, MapTable, Pictures, Report, draw};
pub use solver::{Accuracy, Counts, Model, Settings};
pub use study::rotation::{Step, rotate};
pub use timings::Timing;
