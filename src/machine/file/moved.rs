//! A `material` as a machine file in another folder must name it.

use super::MachineFile;
use super::section::Section;
use super::value::Value;
use std::path::{Component, Path, PathBuf};

pub(crate) struct MovedMaterial {
    /// As TOML.
    pub value: String,
    /// The name and the text of a B-H table that lies in no file, and must be put into that folder.
    pub table: Option<(String, String)>,
}

impl MachineFile {
    /// The material of a body or a region that has been read. `None` if that table names none.
    pub(crate) fn material_from(&self, folder: &Path, table: &str) -> Option<MovedMaterial> {
        let material = Section::root(&self.document).table(table).table("material");
        let name = match &self.document.get(&material.path)?.value {
            Value::Number(relative) => return Some(MovedMaterial { value: relative.to_string(), table: None }),
            Value::Text(name) => name,
            _ => material.text("file")?,
        };
        let irons = &self.origin.irons;
        let table = irons.tables.get(name).map(|text| (name.to_owned(), text.clone()));
        let file = irons.file_named(name).map_or_else(|| name.to_owned(), |file| path_from(folder, &file));

        let pair = |key: &str, text: &str| format!("{key} = {}", toml::Value::from(text));
        let options = ["columns", "h_unit", "b_unit", "name"].into_iter();
        let options: Vec<String> = options.filter_map(|key| Some(pair(key, material.text(key)?))).collect();
        let value = if options.is_empty() {
            toml::Value::from(file).to_string()
        } else {
            format!("{{ {}, {} }}", pair("file", &file), options.join(", "))
        };
        Some(MovedMaterial { value, table })
    }
}

/// Relative where the two share a folder below the root, so that they can be moved together.
fn path_from(folder: &Path, file: &Path) -> String {
    let real = |path: &Path| {
        let path = Path::new(".").join(path);
        path.canonicalize().or_else(|_| std::path::absolute(&path)).unwrap_or(path)
    };
    let (folder, file) = (real(folder), real(file));
    let shared: PathBuf =
        folder.iter().zip(&file).take_while(|(ours, its)| ours == its).map(|(part, _)| part).collect();
    let path = match (folder.strip_prefix(&shared), file.strip_prefix(&shared)) {
        (Ok(up), Ok(down)) if shared.parent().is_some() => {
            up.components().map(|_| Component::ParentDir).chain(down.components()).collect()
        }
        _ => file.clone(),
    };
    let text = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
    // A bare word could be taken for a built-in steel.
    if text.contains(['/', '.']) { text } else { format!("./{text}") }
}
