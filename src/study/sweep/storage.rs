//! A sweep's folder: who may write there, what is resumed from it, and what a restart removes.

use super::designs::Shard;
use super::fingerprint;
use super::journal::{self, Journal};
use super::options::SweepOptions;
use super::plan::Plan;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files::{self, Folder, unwritable};
use crate::study::sheet;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

pub(super) struct Storage {
    pub journal: Journal,
    /// Held for as long as the run lasts.
    _lock: File,
}

impl Storage {
    pub fn open(plan: &Arc<Plan>, folder: &Path, options: &SweepOptions, context: &Context) -> Result<Self> {
        let shard = Shard::of(options);
        let id = fingerprint::current(plan);
        plan.file.note_inputs(context);
        let path = journal::path(folder, shard);
        for extension in ["csv", "id", "json"] {
            context.protect(&path.with_extension(extension))?;
        }
        files::create_folder(folder)?;
        files::refuse_read_only(&path)?;
        let lock = journal::lock(&path)?;
        if options.restart {
            if shard == Shard::WHOLE {
                remove_results(plan, folder, context)?;
            }
            File::create(&path).map_err(unwritable(&path))?;
        }
        let mut journal = Journal::open(plan, &path, &id, shard)?;
        if !options.restart {
            journal.add_others(folder, &id, shard)?;
        }
        let total = plan.designs.count;
        if options.merge
            && let Some(first) = (0..total).find(|&design| !journal.has(design))
        {
            let missing = total - journal.resumed();
            let problem = format!("{missing} of {total} designs are missing, of which the first is {}", first + 1);
            let cure = "run the unfinished shards again, or leave out option `merge` to solve the rest here";
            return Err(Error::input(Place::file(folder), problem, cure));
        }
        Ok(Self { journal, _lock: lock })
    }
}

/// Removes the JSON and the plots of an earlier sweep.
fn remove_results(plan: &Plan, folder: &Path, context: &Context) -> Result<()> {
    let (results, json) = (Folder { path: folder, study: "sweep" }, folder.join("sweep.json"));
    let mut stale = Vec::new();
    if json.is_file() && journal::stored_id(&json).is_some() {
        stale.push(json);
        if !results.has_list() {
            let entries = folder.read_dir().map_err(unwritable(folder))?.flatten();
            stale.extend(entries.map(|entry| entry.path()).filter(|path| is_plot(plan, path)));
        }
    }
    results.replace(&[], |path| context.protect(path))?;
    stale.retain(|path| path.is_file());
    stale.iter().try_for_each(|path| std::fs::remove_file(path).map_err(unwritable(path)))
}

/// The first release kept no list of its plots. It named them after an output, and perhaps a key of the machine.
fn is_plot(plan: &Plan, path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (output, key) = stem.split_once('-').unwrap_or((&stem, "length"));
    let key = key.replace('-', ".");
    path.extension().is_some_and(|kind| kind == "svg" || kind == "png")
        && sheet::keys().any(|known| known == output)
        && plan.file.key(&key, &Place::default()).is_ok_and(|full| full == key)
}
