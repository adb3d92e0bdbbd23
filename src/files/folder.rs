//! A study's files in an output folder. Those of its earlier runs go, and nothing else does.

use super::write::{create_folder, refuse_read_only, unwritable, write_whole};
use crate::error::Result;
use std::path::{Path, PathBuf};

/// A file's name within the folder, and its contents.
pub(crate) type NamedFile = (String, Vec<u8>);

/// The plots that the first release wrote for some machines only. It kept no list, so these are known by their names.
/// Each study comes with a file that shows it to have run in a folder.
const UNLISTED_PLOTS: [(&str, &str, &str); 2] = [
    (
        "analyse",
        "sheet.json",
        "cogging cogging_spectrum current emf_line emf_phase emf_spectrum flux_linkage flux_linkage_spectrum force \
         force_components gap_br gap_br_spectrum gap_bt gap_bt_spectrum inductance inductance_incremental inner_gap_br \
         inner_gap_br_spectrum inner_gap_bt inner_gap_bt_spectrum outer_gap_br outer_gap_br_spectrum outer_gap_bt \
         outer_gap_bt_spectrum pressure static_torque torque torque_against_angle torque_against_current torque_parts \
         torque_spectrum voltage",
    ),
    ("sensitivity", "sensitivity.json", "torque flux_linkage cogging emf ld lq"),
];

/// FNV-1a, since the standard hasher may change between releases.
pub(crate) fn checksum(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// One study's part of a folder. A hidden file lists what the study wrote there, with checksums.
pub(crate) struct Folder<'a> {
    pub path: &'a Path,
    pub study: &'a str,
}

impl Folder<'_> {
    /// Writes `files` in place of the study's earlier ones. `protect` refuses a file that must stay.
    pub fn replace(&self, files: &[NamedFile], protect: impl Fn(&Path) -> Result<()>) -> Result<()> {
        create_folder(self.path)?;
        for (name, _) in files {
            protect(&self.path.join(name))?;
            refuse_read_only(&self.path.join(name))?;
        }
        let mut stale = self.earlier();
        stale.retain(|path| protect(path).is_ok() && files.iter().all(|(name, _)| self.path.join(name) != *path));
        let mut list = String::new();
        for (name, contents) in files {
            write_whole(&self.path.join(name), contents)?;
            list += &format!("{:016x} {name}\n", checksum(contents.iter().copied()));
        }
        for path in stale {
            std::fs::remove_file(&path).map_err(unwritable(&path))?;
        }
        write_whole(&self.list(), list)
    }

    pub fn has_list(&self) -> bool {
        self.list().is_file()
    }

    fn list(&self) -> PathBuf {
        self.path.join(format!(".fluxgap-{}", self.study))
    }

    /// The files that an earlier run wrote. One that was edited since is the user's.
    fn earlier(&self) -> Vec<PathBuf> {
        let Ok(list) = std::fs::read_to_string(self.list()) else { return self.unlisted() };
        let unchanged = |line: &str| {
            let (sum, name) = line.split_once(' ')?;
            let path = self.path.join(Path::new(name).file_name()?);
            let contents = path.is_file().then(|| std::fs::read(&path).ok())??;
            (format!("{:016x}", checksum(contents)) == sum).then_some(path)
        };
        list.lines().filter_map(unchanged).collect()
    }

    fn unlisted(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for (study, marker, plots) in UNLISTED_PLOTS {
            if study == self.study && self.path.join(marker).is_file() {
                for plot in plots.split_whitespace() {
                    paths.extend(["svg", "png", "csv"].map(|kind| self.path.join(format!("{plot}.{kind}"))));
                }
            }
        }
        paths.retain(|path| path.is_file());
        paths
    }
}
