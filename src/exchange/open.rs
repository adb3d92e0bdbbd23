//! Opens whatever file stands for a machine.

use super::femm;
use crate::error::Result;
use crate::files;
use crate::machine::{Machine, MachineFile};
use std::path::Path;

/// A machine file, or the one that a FEMM model amounts to.
pub(crate) fn open(path: &Path) -> Result<MachineFile> {
    let is_named = |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if is_named("fem") || is_named("ans") {
        femm::machine_file(&files::read_text(path, femm::LARGEST_FILE)?, path).map(|file| file.read_from(path))
    } else {
        MachineFile::read(path)
    }
}

impl Machine {
    /// Reads and checks a machine file. The B-H files that it names are found relative to it.
    /// A FEMM model, `.fem` or `.ans`, serves too: its warnings say what had to give way.
    ///
    /// ```
    /// let machine = fluxgap::Machine::read("machines/servo-12s10p.toml")?;
    /// assert_eq!((machine.slots(), machine.poles(), machine.phases()), (12, 10, 3));
    /// # Ok::<(), fluxgap::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the line and the cure, where the file cannot be read or its parts do not fit.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &[])
    }

    /// Like [`Machine::read`], with keys overridden as `--set` does, in the file's units.
    ///
    /// ```
    /// let longer = fluxgap::Machine::read_with("machines/servo-12s10p.toml", &["length=80", "stator.slot.depth=14"])?;
    /// assert_eq!(longer.length(), 0.08);
    /// # Ok::<(), fluxgap::Error>(())
    /// ```
    pub fn read_with(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self> {
        open(path.as_ref())?.with(overrides)?.machine()
    }
}
