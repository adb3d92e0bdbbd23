//! The studies: a machine, options and a [`Context`](crate::Context) go in, and a result with its warnings comes out.
//!
//! Options have the names and the units of the command line's flags, and a result's fields are its JSON keys.
//! [`Report`](crate::Report) turns a result into text, CSV and files. A study runs on the current rayon thread pool.

pub(crate) mod demagnetisation;
pub(crate) mod losses;
pub(crate) mod map;
pub(crate) mod options;
mod probe;
mod repeat;
pub(crate) mod rotation;
pub(crate) mod sensitivity;
pub(crate) mod sheet;
mod solve;
pub(crate) mod steel;
pub(crate) mod sweep;
mod template;
mod turn;
mod values;

pub use options::{Operating, SolveOptions, Sources};
pub use probe::{FieldOptions, FieldSamples, field};
pub use sensitivity::{ByFigure, EnergyShare, PartDerivative, Sensitivity, SensitivityOptions, Trial, sensitivity};
pub use solve::{Effort, GapSamples, Solved, solve};
pub use steel::{BuiltInSteel, Magnetisation, MaterialOptions, SteelLosses, Steels, TablePoint, material, steels};
pub use sweep::{Batch, Conditions, Row, Sweep, SweepOptions, Swept, sweep};
pub use template::{TemplateOptions, template};
pub use turn::{RotateOptions, Rotation, rotate};
