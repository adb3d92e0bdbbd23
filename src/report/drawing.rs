//! Pictures of a machine and its field.

use super::{Picture, Report, cross_section, flux_plot};
use crate::context::Context;
use crate::error::Result;
use crate::layout::Layout;
use crate::machine::Machine;
use crate::study::SolveOptions;
use crate::study::options::{radians, within};
use serde::{Deserialize, Serialize};

/// The options of [`draw`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// Draws only the cross-section, and solves nothing.
    pub no_field: bool,
    /// How many poles fill the picture. By default all do, unless they would be too small to read.
    pub poles: Option<usize>,
    /// The position, and what is solved there.
    #[serde(flatten)]
    pub solve: SolveOptions,
}

/// The cross-section with its winding, and the field with its flux lines.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Pictures {
    #[serde(skip)]
    pub(crate) pictures: Vec<(&'static str, Picture)>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

/// Draws a machine. The result's [files](Report::files) are `section` and `field`, each as SVG and PNG.
///
/// ```
/// use fluxgap::{Context, DrawOptions, Machine, draw};
///
/// let pictures = draw(&Machine::read("machines/jing-12s8p.toml")?, &DrawOptions::default(), &Context::default())?;
/// assert!(pictures.svg()?.contains("<svg"));
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn draw(machine: &Machine, options: &DrawOptions, context: &Context) -> Result<Pictures> {
    machine.note_inputs(context);
    let (layout, position) = (Layout::new(machine), radians("position", options.solve.position(machine))?);
    let poles = options.poles.map(|count| within("poles", count, 1..=machine.poles)).transpose()?;
    let section = ("section", cross_section(&layout, &machine.name, position, poles));
    if options.no_field {
        options.solve.sources.resolve(machine)?;
        return Ok(Pictures { pictures: vec![section], notes: Vec::new(), warnings: machine.warnings.clone() });
    }
    let model = options.solve.model(machine, context)?;
    let solved = options.solve.solve(&model)?;
    Ok(Pictures {
        pictures: vec![section, ("field", flux_plot(&layout, &machine.name, &solved.solution, poles)?)],
        notes: solved.operation.current_note().into_iter().chain(machine.slice_note()).collect(),
        warnings: solved.warnings,
    })
}

impl Pictures {
    pub(crate) fn last(&self) -> &Picture {
        &self.pictures[self.pictures.len() - 1].1
    }

    /// The field, or the cross-section where that is all.
    pub fn svg(&self) -> Result<String> {
        self.last().svg()
    }
}

impl Report for Pictures {
    const STUDY: &'static str = "draw";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        self.pictures.iter().map(|(name, _)| format!("{name}\n")).collect()
    }

    fn csv(&self) -> String {
        format!("picture\n{}", self.text())
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files = Vec::new();
        for (name, picture) in &self.pictures {
            files.extend(picture.files(name)?);
        }
        Ok(files)
    }
}
