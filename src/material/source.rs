//! From what the user names to the iron that it stands for.

use super::built_in::Steel;
use super::{Loaded, Permeability, STEELS, Source, read_bh_file};
use crate::error::{Error, Place, Result};
use crate::files::table::TableFile;
use crate::spelling::suggest;
use std::path::{Path, PathBuf};

/// Room for a large FEMM solution, whose materials may be named.
const LARGEST_FILE: u64 = 256 << 20;

/// Finds a material. A relative path starts from `folder`. A fault in `source` itself has no place.
pub(crate) fn load(source: &Source, folder: &Path) -> Result<Loaded> {
    let name = source.name_or_file.trim();
    if let Some(loaded) = without_file(name)? {
        if [&source.columns, &source.h_unit, &source.b_unit, &source.name].iter().any(|option| option.is_some()) {
            let problem = format!("`{name}` is not a file, so it has no columns, units or names");
            return Err(Error::input(Place::default(), problem, "leave those out"));
        }
        return Ok(loaded);
    }
    let (path, warning) = find_file(name, folder)?;
    let mut loaded = read_bh_file(&TableFile::read(&path, LARGEST_FILE)?, source)?;
    loaded.warnings.extend(warning);
    loaded.file = Some(path);
    Ok(loaded)
}

/// The same, where no file may be read.
pub(crate) fn load_without_file(source: &Source) -> Result<Loaded> {
    let name = source.name_or_file.trim();
    let problem = || format!("`{name:.60}` is neither a built-in steel nor an enclosed table");
    without_file(name)?.ok_or_else(|| Error::input(Place::default(), problem(), "give a machine with option `like`"))
}

fn without_file(name: &str) -> Result<Option<Loaded>> {
    if name.eq_ignore_ascii_case("ideal") {
        return Ok(Some(Loaded::new("ideal", Permeability::Ideal)));
    }
    if let Some(steel) = Steel::named(name) {
        return Ok(Some(steel.load()));
    }
    match name.parse::<f64>() {
        Ok(relative) if (1.0..=1e9).contains(&relative) => Ok(Some(Loaded::new(name, Permeability::Linear(relative)))),
        Ok(_) => {
            let problem = format!("{name} is not a relative permeability");
            Err(Error::input(Place::default(), problem, "give a number from 1 to 1e9, or `ideal`"))
        }
        Err(_) => Ok(None),
    }
}

/// The file, and a warning if it is not quite the one that was named.
fn find_file(name: &str, folder: &Path) -> Result<(PathBuf, Option<String>)> {
    let exact = folder.join(name);
    if !name.is_empty() && exact.exists() {
        return Ok((exact, None));
    }
    let slashed = name.replace('\\', "/");
    if let Some(path) = as_on_windows(&slashed, folder) {
        return Ok((path, None));
    }
    let on_a_drive = slashed.get(1..3) == Some(":/") || slashed.starts_with("//");
    let last = slashed.rsplit('/').next().unwrap_or_default();
    if let Some(path) = as_on_windows(last, folder).filter(|_| on_a_drive) {
        let warning = format!("there is no {name} on this computer, so {} is read in its place", path.display());
        return Ok((path, Some(warning)));
    }
    let names = STEELS.each_ref().map(|steel| steel.name).join(", ");
    Err(if slashed.contains(['/', '.']) {
        let cure =
            format!("check the path, which starts from the machine file's folder; the built-in steels are {names}");
        Error::input(Place::default(), format!("there is no B-H file {}", exact.display()), cure)
    } else {
        let cure = suggest(name, STEELS.iter().map(|steel| steel.name), &format!("give a path or one of {names}"));
        Error::input(Place::default(), format!("`{name}` is neither a built-in steel nor a file"), cure)
    })
}

/// Follows a path without regard to letter case, where that leaves one choice.
fn as_on_windows(path: &str, folder: &Path) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: std::path::Component| {
        if folder.join(part).exists() {
            return Some(folder.join(part));
        }
        let wanted = part.as_os_str().to_string_lossy().to_lowercase();
        let names = Path::new(".").join(&folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let alike: Vec<_> = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).collect();
        (alike.len() == 1).then(|| folder.join(&alike[0]))
    };
    Path::new(path).components().try_fold(folder.to_path_buf(), step).filter(|found| found.is_file())
}
