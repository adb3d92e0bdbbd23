//! Turns a model into a machine file.

mod choice;
mod conversion;
mod curved_magnets;
mod exact;
mod fitted;

pub use conversion::Form;

use super::parse::LARGEST_FILE;
use crate::context::Context;
use crate::error::{Place, Result};
use crate::exchange::section::{Draft, degrees};
use crate::files;
use crate::machine::{Machine, MachineFile};
use choice::Wish;
use conversion::{Conversion, Names};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// The options of [`import_femm`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ImportFemmOptions {
    /// A `.fem` or an `.ans`, of the whole machine or of a sector.
    pub file: PathBuf,
    /// The machine file to write, with its B-H tables beside it. Without it nothing is written.
    pub out: Option<PathBuf>,
    /// Draws the bodies even where the dimensions of slots and magnets fit them.
    pub exact: bool,
    /// Replaces files that exist.
    pub force: bool,
}

/// A FEMM model as a machine.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FemmImport {
    /// Those that were written, the machine file first.
    pub files: Vec<String>,
    /// How the bodies are described.
    pub form: Form,
    /// The number of slots.
    pub slots: usize,
    /// The number of poles.
    pub poles: usize,
    /// The number of phases.
    pub phases: usize,
    /// Where slot 1 lies in the drawing.
    pub stator_offset_deg: f64,
    /// Of the rotor, from slot 1.
    pub position_deg: f64,
    /// As drawn. There are none where the winding is not the drawing's.
    pub phase_currents_a: Vec<f64>,
    /// What had to give way, each with its size.
    pub approximations: Vec<String>,
    /// How much differs from the drawing.
    pub mismatch: Misplaced,
    /// How the model was understood.
    pub notes: Vec<String>,
    /// What may be wrong with the machine.
    pub warnings: Vec<String>,
    /// What the file reads as.
    #[serde(skip)]
    pub machine: Machine,
}

/// How much of a drawing differs in the machine.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Misplaced {
    /// Of the area.
    pub stator_iron_percent: f64,
    /// Of the area.
    pub rotor_iron_percent: f64,
    /// Of the area.
    pub magnets_percent: f64,
    /// The rms difference in remanence, as a vector.
    pub magnetisation_percent: f64,
    /// Of the area.
    pub coils_percent: f64,
    /// The rms difference in the coil sides' ampere-turns.
    pub current_percent: f64,
}

/// Turns a FEMM model into a machine file. To solve a model, [`Machine::read`] is enough.
///
/// ```
/// use fluxgap::exchange::{ImportFemmOptions, import_femm};
///
/// let mut options = ImportFemmOptions::default();
/// options.file = "tests/fixtures/lubin-24s4p.ans".into();
/// let import = import_femm(&options, &fluxgap::Context::default())?;
/// assert_eq!((import.machine.slots(), import.poles, import.position_deg), (24, 4, 4.0));
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If the model is no radial-flux machine, holds something that no machine file can, or would replace a file.
pub fn import_femm(options: &ImportFemmOptions, context: &Context) -> Result<FemmImport> {
    let (source, place) = (&options.file, Place::file(&options.file));
    let text = files::read_text(source, LARGEST_FILE)?;
    context.note_input(source);
    let [machine, stem] = [source, options.out.as_ref().unwrap_or(source)]
        .map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    let wish = if options.exact { Wish::Exact } else { Wish::Parametric };
    let conversion = choice::convert(&text, &place, Names { machine: &machine, stem: &stem }, wish)?;
    let draft = with_operating_point(&conversion, conversion.form);
    let machine = draft.machine(&place)?;

    let [offset, position] = [conversion.slot_angle, conversion.position].map(degrees);
    let origin =
        format!("From a FEMM drawing with slot 1 at {offset} degrees, and the rotor at {position} from there.");
    let written = options.out.as_ref().map(|out| draft.save(&origin, out, options.force, context)).transpose()?;
    let Conversion { form, currents, mismatch, misplaced_current, .. } = conversion;
    Ok(FemmImport {
        files: written.unwrap_or_default(),
        form,
        slots: machine.slots(),
        poles: machine.poles(),
        phases: machine.phases(),
        stator_offset_deg: offset,
        position_deg: position,
        phase_currents_a: currents,
        approximations: draft.approximations,
        mismatch: Misplaced {
            stator_iron_percent: 100.0 * mismatch.stator_iron,
            rotor_iron_percent: 100.0 * mismatch.rotor_iron,
            magnets_percent: 100.0 * mismatch.magnets,
            magnetisation_percent: 100.0 * mismatch.magnetisation,
            coils_percent: 100.0 * mismatch.coils,
            current_percent: 100.0 * misplaced_current,
        },
        notes: draft.remarks,
        warnings: machine.warnings().to_vec(),
        machine,
    })
}

/// A fitted machine stands for a design, and only an exact one for the drawing with its rotor in place.
fn with_operating_point(conversion: &Conversion, form: Form) -> Draft {
    let Conversion { machine, position, currents, .. } = conversion;
    let (mut draft, is_live) = (conversion.draft.clone(), currents.iter().any(|&current| current != 0.0));
    if is_live || form == Form::Exact {
        draft.table("operating_point");
    }
    if form == Form::Exact {
        draft.set("position", degrees(*position));
    }
    if is_live {
        draft.currents(machine, *position, currents);
    }
    draft
}

/// The machine file that the text of a model stands for, with its rotor and its currents as drawn.
pub(crate) fn machine_file(text: &str, path: &Path) -> Result<MachineFile> {
    let (name, place) = (path.file_stem().unwrap_or_default().to_string_lossy(), Place::file(path));
    let conversion = choice::convert(text, &place, Names { machine: &name, stem: &name }, Wish::Faithful)?;
    let draft = with_operating_point(&conversion, Form::Exact);
    let warnings = draft.remarks.iter().chain(&draft.approximations).map(|note| format!("{place}: {note}"));
    let file =
        draft.file(&Place::named(format!("{place}, as a machine file")), path.parent().unwrap_or(Path::new("")))?;
    Ok(file.converted_from(path, warnings.collect()))
}
