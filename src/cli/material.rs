//! `fluxgap material`.

use super::options::{Format, number};
use crate::context::Context;
use crate::error::Result;
use crate::report::Report;
use crate::study::{self, MaterialOptions};
use std::path::PathBuf;

/// List the built-in steels, or show a steel and how its file is read
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap material machines/test-steel.csv --at-h 1000,10000 --out plots")]
pub(super) struct Arguments {
    /// A built-in steel, a B-H table, or a FEMM library, model or solution [default: list the built-in steels]
    #[arg(value_name = "NAME-OR-FILE", value_hint = clap::ValueHint::FilePath)]
    material: Option<String>,
    /// What each column holds: h, b, j for the polarisation, or _ to skip it
    #[arg(long, value_name = "H,B", requires = "material", allow_hyphen_values = true)]
    columns: Option<String>,
    /// The file's unit of H: A/m, kA/m, Oe, kOe, A/cm, A/mm or A/in
    #[arg(long, value_name = "UNIT", requires = "material")]
    h_unit: Option<String>,
    /// The file's unit of B or J: T, mT, G or kG
    #[arg(long, value_name = "UNIT", requires = "material")]
    b_unit: Option<String>,
    /// Which material of a FEMM file, or which of several tables
    #[arg(long, requires = "material")]
    name: Option<String>,
    /// Give B at these field strengths, in A/m whatever the file's unit
    #[arg(long, value_name = "H,...", value_delimiter = ',', value_parser = number(-1e9, 1e9))]
    #[arg(requires = "material", allow_hyphen_values = true)]
    at_h: Vec<f64>,
    /// Write plots of the curve and its permeability into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { material, columns, h_unit, b_unit, name, at_h, out, format } = arguments;
    let context = Context::default();
    let Some(material) = material else {
        let steels = study::steels();
        out.map_or(Ok(()), |folder| steels.save(&folder, &context))?;
        return format.present(&steels);
    };
    let steel = study::material(&MaterialOptions { material, columns, h_unit, b_unit, name, at_h }, &context)?;
    out.map_or(Ok(()), |folder| steel.save(&folder, &context))?;
    format.present(&steel)
}
