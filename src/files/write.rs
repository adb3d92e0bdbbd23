//! Output that arrives whole or not at all.

use crate::error::{Error, Result};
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
