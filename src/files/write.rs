//! Output that arrives whole or not at all.

use crate::error::{Error, Place, Result};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Turns the system's reason into an error about `path`.
pub(crate) fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |source| Error::Output { path: path.into(), source }
}

/// Writes a file through a temporary one beside it, so that a failure leaves the old one intact.
pub(crate) fn write_whole(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    write_in_parts(path, |out| out.write_all(contents.as_ref()).map_err(unwritable(path)))
}

/// Like [`write_whole`], for contents that are too large to hold in memory.
pub(crate) fn write_in_parts(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    refuse_read_only(path)?;
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush().map_err(unwritable(path))
    };
    let old = path.metadata().ok();
    // Renaming over a device or a pipe would replace it.
    if old.as_ref().is_some_and(|found| !found.is_file()) {
        return fill(&File::create(path).map_err(unwritable(path))?);
    }
    // A link stays a link, and a file keeps its permissions.
    let target = behind_links(path).map_err(unwritable(path))?;
    let file = beside(&target).map_err(unwritable(path))?;
    fill(file.as_file())?;
    if let Some(old) = old {
        // Not every file system has permissions.
        let _ = file.as_file().set_permissions(old.permissions());
    }
    file.as_file().sync_all().map_err(unwritable(path))?;
    file.persist(target).map(drop).map_err(|failure| unwritable(path)(failure.error))
}

/// Like [`write_whole`], but refuses to replace a file. For commands that have a `--force`.
pub(crate) fn write_new(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let exists =
        || Error::input(Place::file(path), "the file exists", "choose another name, or replace it with option `force`");
    if path.symlink_metadata().is_ok() {
        return Err(exists());
    }
    let file = beside(path).map_err(unwritable(path))?;
    file.as_file().write_all(contents.as_ref()).map_err(unwritable(path))?;
    file.as_file().sync_all().map_err(unwritable(path))?;
    file.persist_noclobber(path).map(drop).map_err(|failure| match failure.error.kind() {
        io::ErrorKind::AlreadyExists => exists(),
        _ => unwritable(path)(failure.error),
    })
}

/// A rename would replace such a file, since it asks only for the folder's permission.
pub(crate) fn refuse_read_only(path: &Path) -> Result<()> {
    if path.metadata().is_ok_and(|found| found.is_file() && found.permissions().readonly()) {
        return Err(Error::input(
            Place::file(path),
            "the file is read-only",
            "make it writable, or choose another name",
        ));
    }
    Ok(())
}

/// The file that a path stands for, which need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match path.read_link() {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".fluxgap").make_in(folder, |name| File::create_new(name))
}

/// Creates an output folder and its parents.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    if path.is_file() {
        return Err(Error::input(Place::file(path), "this is a file, but a folder is needed", "name a folder"));
    }
    std::fs::create_dir_all(path).map_err(unwritable(path))
}

/// Writes to standard output. Unlike `print!`, a closed pipe is an error and not a panic.
pub(crate) fn print(text: impl AsRef<str>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref().as_bytes()).and_then(|()| out.flush()).map_err(unwritable(Path::new("standard output")))
}
