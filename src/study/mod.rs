//! The studies: a machine, options and a [`Context`](crate::Context) go in, and a result with its warnings comes out.
//!
//! Options have the names and the units of the command line's flags, and a result's fields are its JSON keys.
//! [`Report`](crate::Report) turns a result into text, CSV and files. A study runs on the current rayon thread pool.

pub(crate) mod check;
pub(crate) mod demagnetisation;
pub(crate) mod dq;
mod duty;
pub(crate) mod losses;
pub(crate) mod map;
mod mass;
pub(crate) mod options;
mod probe;
pub(crate) mod repeat;
pub(crate) mod rotation;
pub(crate) mod sensitivity;
pub(crate) mod sheet;
mod slices;
mod solve;
pub(crate) mod steel;
pub(crate) mod sweep;
mod template;
mod turn;
mod values;
pub(crate) mod waveform;
pub(crate) mod winding;

pub use check::{CheckOptions, Checked, Measures, Problem, Sector, check};
pub use duty::{Inverter, Skewing};
pub use map::{CurrentPoint, DriveMap, FluxPoint, MapOptions, MapPoint, MtpaPoint, SpotCheck, map};
pub use options::{Operating, SolveOptions, Sources};
pub use probe::{FieldOptions, FieldSamples, field};
pub use sensitivity::{ByFigure, EnergyShare, PartDerivative, Sensitivity, SensitivityOptions, Trial, sensitivity};
pub use sheet::{AnalyseOptions, DataSheet, Duty, Figures, PartFigures, Twist, analyse};
pub use solve::{Effort, EstimatedErrors, GapSamples, Solved, solve};
pub use steel::{BuiltInSteel, Magnetisation, MaterialOptions, SteelLosses, Steels, TablePoint, material, steels};
pub use sweep::{Batch, Conditions, Row, Sweep, SweepOptions, Swept, sweep};
pub use template::{TemplateOptions, template};
pub use turn::{RotateOptions, Rotation, rotate};
pub use winding::{WindingHarmonic, WindingLayout, WindingOptions, winding};
