//! From what the user names to the iron that it stands for.

use super::{BhCurve, Iron, Permeability};
use crate::error::{Error, Place, Result};
use crate::files;
use std::path::Path;
use std::sync::Arc;

/// A material as the user names it, with whatever they say about how to read its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    /// `ideal`, a relative permeability, a built-in steel or a path.
    pub name_or_file: String,
    /// What each column holds, such as `b,h`.
    pub columns: Option<String>,
    pub h_unit: Option<String>,
    pub b_unit: Option<String>,
    /// One of the materials in a FEMM file.
    pub name: Option<String>,
}

/// A material, with a stacking factor of 1.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub iron: Iron,
    /// How the file was read, or where a built-in steel comes from.
    pub notes: Vec<String>,
    /// Likely slips, which did not stop the file from being read.
    pub warnings: Vec<String>,
}

/// Finds a material. A relative path starts from `folder`.
pub(crate) fn load(source: &Source, folder: &Path) -> Result<Loaded> {
    let path = folder.join(source.name_or_file.replace('\\', "/"));
    let mut points = vec![(0.0, 0.0)];
    for (index, line) in files::read_text(&path, 64 << 20)?.lines().enumerate() {
        let Some((Ok(h), Ok(b))) = line.split_once(',').map(|(h, b)| (h.parse(), b.parse())) else { continue };
        let last = points[points.len() - 1];
        if h > last.0 && b > last.1 {
            points.push((h, b));
        } else if (h, b) != (0.0, 0.0) {
            return Err(Error::input(
                Place::file(&path).at_line(index + 1, line),
                "B or H does not rise",
                "mend the row",
            ));
        }
    }
    if points.len() < 3 {
        return Err(Error::input(Place::file(&path), "no B-H table was found", "give rows of H in A/m and B in T"));
    }
    let steel = Permeability::Curve(Arc::new(BhCurve::new(points)));
    let iron = Iron { name: source.name_or_file.clone(), steel, stacking_factor: 1.0, losses: None };
    Ok(Loaded { iron, notes: Vec::new(), warnings: Vec::new() })
}
