//! `fluxgap new`.

use super::options::{count, poles};
use super::tell;
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::machine::Template;
use crate::study::{self, TemplateOptions};
use clap::ValueEnum;
use std::path::{Path, PathBuf};

/// Write a commented machine file that can be solved as it is
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap new motor.toml --template outrunner --slots 24 --poles 28")]
pub(super) struct Arguments {
    /// The file to write, or - for standard output
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The kind of machine
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    template: Template,
    /// The number of slots [default: the template's]
    #[arg(long, value_name = "N", value_parser = count(2, limits::SLOTS))]
    slots: Option<usize>,
    /// The number of poles, not of pole pairs [default: the template's]
    #[arg(long, value_name = "N", value_parser = poles)]
    poles: Option<usize>,
    /// The number of phases
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = count(1, limits::PHASES))]
    phases: usize,
    /// The coil sides in each slot
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = count(1, 2))]
    layers: usize,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { file, template, slots, poles, phases, layers, force } = arguments;
    let template = template.to_possible_value().expect("no template is hidden").get_name().to_owned();
    let options = TemplateOptions { template, slots, poles, phases, layers };
    let (text, (_, combination)) = (study::template(&options)?, options.resolve()?);
    if file == Path::new("-") {
        return files::print(text);
    }
    if file.is_dir() {
        return Err(Error::input(Place::file(&file), "this is a folder", "name the file to write, such as motor.toml"));
    }
    files::create_folder(file.parent().unwrap_or(Path::new("")))?;
    if force {
        files::write_whole(&file, text)?;
    } else {
        files::write_new(&file, text)?;
    }
    tell(format!("wrote {0}: {combination}\nnext: fluxgap analyse {0}", file.display()));
    Ok(())
}
