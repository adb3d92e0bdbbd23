//! Any machine as a machine file whose bodies are all drawn, in plain numbers.

use super::section::{Draft, outline_text};
use crate::context::Context;
use crate::error::{Place, Result};
use crate::files;
use crate::layout::{Body, Fill, Layout};
use crate::machine::{MAGNET_SHAPE, Machine, MachineFile, Written};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Of a millimetre or a degree: far below what is taken to meet, even in the smallest machine.
const DECIMALS: i32 = 8;

/// The options of [`export_regions`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ExportRegionsOptions {
    /// The machine file to write. Without it nothing is written, and paths start from the working directory.
    pub out: Option<PathBuf>,
    /// Replaces a file that exists.
    pub force: bool,
}

/// A machine in its drawn form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionsExport {
    /// What was written: the machine file, and then any B-H table that lay in no file.
    pub files: Vec<String>,
    /// In all bodies.
    pub regions: usize,
    /// The machine's.
    pub warnings: Vec<String>,
    /// The text of the machine file.
    #[serde(skip)]
    pub toml: String,
}

impl RegionsExport {
    /// What the command prints.
    pub fn text(&self) -> String {
        if self.files.is_empty() {
            return self.toml.clone();
        }
        format!("Wrote {}, with {} regions\n", self.files.join(" and "), self.regions)
    }
}

/// The same machine with every body drawn, its formulas worked out and its winding's layout written out.
///
/// ```
/// use fluxgap::exchange::{ExportRegionsOptions, export_regions};
///
/// let machine = fluxgap::Machine::read("machines/servo-12s10p.toml")?;
/// let drawn = export_regions(&machine, &ExportRegionsOptions::default(), &fluxgap::Context::default())?;
/// assert!(drawn.toml.contains("[[stator.regions]]"));
/// assert_eq!(fluxgap::Machine::parse(&drawn.toml)?.slots(), 12);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If the file exists with other contents and `force` is not set, is an input, or cannot be written.
pub fn export_regions(machine: &Machine, options: &ExportRegionsOptions, context: &Context) -> Result<RegionsExport> {
    let file = MachineFile::restore(&machine.origin)?;
    let folder = options.out.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    files::create_folder(folder)?;
    let tables = file.written()?;
    let mut writer = Writer { file: &file, tables: &tables, folder, draft: Draft::default(), regions: 0 };

    writer.draft.set_text("name", &machine.name);
    writer.copy("", &["name"]);
    for body in &Layout::new(machine).bodies {
        writer.body(body);
    }
    writer.winding(machine);
    writer.copy("operating_point", &[]);
    writer.copy("losses", &[]);

    let Writer { draft, regions, .. } = writer;
    // Nothing is written that would be refused.
    draft.file(&Place::named("the drawn form"), folder)?.machine()?;
    machine.note_inputs(context);
    let origin = "Drawn by `fluxgap export regions`. Lengths are in millimetres and angles in degrees.";
    let files = options.out.as_ref().map(|out| draft.save(origin, out, options.force, context)).transpose()?;
    let warnings = machine.warnings().to_vec();
    Ok(RegionsExport { files: files.unwrap_or_default(), regions, warnings, toml: draft.commented(origin) })
}

struct Writer<'a> {
    file: &'a MachineFile,
    tables: &'a [Written],
    /// Where the new file will lie.
    folder: &'a Path,
    draft: Draft,
    /// How many have been written.
    regions: usize,
}

impl Writer<'_> {
    fn find(&self, path: &str) -> Option<&Written> {
        self.tables.iter().find(|table| table.path == path)
    }

    /// Writes a table of the old file, if it has that one, without some of its keys.
    fn copy(&mut self, path: &str, except: &[&str]) {
        let Some(Written { keys, .. }) = self.find(path).cloned() else { return };
        let names: Vec<&str> = path.split('.').filter(|name| name.parse::<usize>().is_err()).collect();
        if names.last() == Some(&"regions") {
            self.start_region(names[0]);
        } else if !path.is_empty() {
            self.draft.table(&names.join("."));
        }
        let (lists, plain): (Vec<_>, Vec<_>) = keys.iter().partition(|(_, value)| value.starts_with('['));
        for (key, value) in plain.into_iter().chain(lists).filter(|(key, _)| !except.contains(&key.as_str())) {
            self.draft.set(key, value);
        }
        if let Some(material) = self.file.material_from(self.folder, path) {
            self.draft.set("material", material.value);
            let is_new = |table: &(String, String)| !self.draft.tables.contains(table);
            let table = material.table.filter(is_new);
            self.draft.tables.extend(table);
        }
        self.copy(&format!("{path}.iron_loss"), &[]);
    }

    fn start_region(&mut self, body: &str) {
        self.draft.table(&format!("[{body}.regions]"));
        self.regions += 1;
    }

    fn body(&mut self, body: &Body) {
        let name = body.kind.key();
        self.copy(name, &[]);
        self.copy(&format!("{name}.magnets"), &MAGNET_SHAPE);
        if let Some(drawing) = &body.drawing {
            for number in 1..=drawing.regions.len() {
                self.copy(&format!("{name}.regions.{number}"), &[]);
            }
            return;
        }
        // A polar body's iron is the ring itself, and its magnets are all of the rotor's own material.
        for piece in body.pieces().iter().filter(|piece| piece.fill.part().is_none()) {
            self.start_region(name);
            let draft = &mut self.draft;
            match piece.fill {
                Fill::Coil { row, .. } => draft.set_text("fill", "coil").set("layer", row + 1),
                Fill::Magnet(magnet) => {
                    draft.set_text("fill", "magnet").set("direction", direction_text(magnet.direction))
                }
                Fill::Air | Fill::Iron(_) => draft.set_text("fill", "air"),
            };
            draft.set("outline", outline_text(&piece.face.outline, DECIMALS));
        }
    }

    fn winding(&mut self, machine: &Machine) {
        let is_given = self.find("winding").is_some_and(|table| table.keys.iter().any(|(key, _)| key == "layout"));
        if is_given {
            return self.copy("winding", &["arrangement"]);
        }
        self.copy("winding", &["arrangement", "layers", "span"]);
        // A layout may close with several spans, and the end turns depend on which.
        if let Some(span) = machine.winding.span {
            self.draft.set("span", span);
        }
        self.draft.layout(&machine.winding);
    }
}

fn direction_text(angle: Option<f64>) -> String {
    let scale = 10_f64.powi(DECIMALS);
    angle.map_or("\"radial\"".into(), |angle| ((angle.to_degrees() * scale).round() / scale + 0.0).to_string())
}
