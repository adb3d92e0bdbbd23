//! Output that arrives whole or not at all.

use crate::error::{Error, Place, Result};
use std::io::Write;
use std::path::Path;

/// Writes a file through a temporary one beside it, so that a failure leaves the old one intact.
pub(crate) fn write_whole(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let write = || {
        // Renaming over a device or a pipe would replace it.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(path, contents.as_ref());
        }
        let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().prefix(".fluxgap").make_in(folder, |name| std::fs::File::create_new(name))?;
        file.write_all(contents.as_ref())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|source| Error::Output { path: path.into(), source })
}

/// Creates an output folder and its parents.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|source| Error::Output { path: path.into(), source })
}

/// Writes to standard output. Unlike `print!`, a closed pipe is an error and not a panic.
pub(crate) fn print(text: impl AsRef<str>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_ref().as_bytes())
        .and_then(|()| out.flush())
        .map_err(|source| Error::Output { path: "standard output".into(), source })
}

/// Refuses an `output` that is one of the run's `inputs`, under any name.
pub(crate) fn protect(inputs: &[impl AsRef<Path>], output: &Path) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        let problem = "the output would overwrite this file, which is an input";
        return Err(Error::input(Place::file(output), problem, "choose another name for the output"));
    }
    Ok(())
}
