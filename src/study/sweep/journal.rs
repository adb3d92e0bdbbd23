//! A sweep's rows on disk. Each shard appends to a CSV file of its own, from which any later run resumes or merges.

use super::designs::Shard;
use super::fingerprint;
use super::plan::Plan;
use super::row::Row;
use crate::error::{Error, Place, Result};
use crate::files::{self, unwritable};
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const LONGEST_LINE: u64 = 1 << 24;
const RESTART: &str = "choose another folder for option `out`, or discard these rows with option `restart`";

pub(crate) struct Journal {
    plan: Arc<Plan>,
    /// This run's file comes first.
    stores: Vec<Store>,
    own: File,
    /// The rows that earlier runs left, by design.
    found: Vec<Found>,
    /// About the files in the folder.
    pub warnings: Vec<String>,
}

/// One shard's file.
struct Store {
    path: PathBuf,
    /// The outputs in its header.
    outputs: Vec<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    design: u32,
    store: u32,
    offset: u64,
}

/// The file that a shard writes.
pub(super) fn path(folder: &Path, shard: Shard) -> PathBuf {
    folder.join(match shard {
        Shard::WHOLE => "sweep.csv".into(),
        Shard { number, of } => format!("sweep-{number}-of-{of}.csv"),
    })
}

/// Keeps other runs from a shard's file while the handle lives. On Windows a lock on that file would bar its readers.
pub(super) fn lock(path: &Path) -> Result<File> {
    let name = path.with_file_name(format!(".{}.lock", path.file_stem().unwrap_or_default().to_string_lossy()));
    let lock = open_to_write(&name)?;
    // Where the file system has no locks, the run goes on without one.
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        let cure = "wait for it, or give each run its own option `shard`";
        return Err(Error::input(Place::file(path), "another run is writing this file", cure));
    }
    Ok(lock)
}

/// Not to append, since Windows neither locks nor shortens a file through such a handle.
fn open_to_write(path: &Path) -> Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(unwritable(path))
}

impl Journal {
    /// Opens the shard's file, which the caller has locked, and finds the rows in it.
    pub(super) fn open(plan: &Arc<Plan>, path: &Path, id: &str, shard: Shard) -> Result<Self> {
        let own = open_to_write(path)?;
        let mut journal = Self { plan: plan.clone(), stores: Vec::new(), own, found: Vec::new(), warnings: Vec::new() };
        let is_empty = journal.own.metadata().map_err(unwritable(path))?.len() == 0;
        if !is_empty && !journal.is_ours(path, id) {
            let problem =
                "this file is not from this sweep: the machine, its B-H files, the designs or the options differ";
            return Err(Error::input(Place::file(path), problem, RESTART));
        }
        let end = journal.scan(path, shard)?;
        if stored_id(path).as_deref() != Some(id) {
            files::write_whole(&path.with_extension("id"), format!("{id}\n"))?;
        }
        // A row that was cut short is solved again.
        journal.own.set_len(end).map_err(unwritable(path))?;
        if end == 0 {
            journal.write(&plan.csv_header())?;
        } else if journal.stores[0].outputs != plan.outputs {
            return journal.migrate(id, shard);
        }
        Ok(journal)
    }

    /// Rewrites this run's file with this release's columns.
    fn migrate(self, id: &str, shard: Shard) -> Result<Self> {
        let Self { plan, stores, own, warnings, .. } = self;
        drop(own);
        let store = &stores[0];
        files::write_in_parts(&store.path, |out| {
            let mut put = |line: String| out.write_all(line.as_bytes()).map_err(unwritable(&store.path));
            put(plan.csv_header())?;
            store.rows_from(&plan, 0)?.try_for_each(|row| put(plan.csv_row(&row?)))
        })?;
        Ok(Self { warnings, ..Self::open(&plan, &store.path, id, shard)? })
    }

    /// Finds the shard's rows in the other files of the folder that are from this sweep.
    pub(super) fn add_others(&mut self, folder: &Path, id: &str, shard: Shard) -> Result<()> {
        let entries = folder.read_dir().map_err(unwritable(folder))?.flatten().map(|entry| entry.path());
        let mut others: Vec<_> = entries.filter(|other| *other != self.stores[0].path && is_journal(other)).collect();
        others.sort();
        for other in others {
            if self.is_ours(&other, id) {
                self.scan(&other, shard)?;
            } else if shard == Shard::WHOLE {
                let name = other.display();
                self.warnings.push(format!("{name} is left out: it is from another sweep, or its .id file is missing"));
            }
        }
        self.found.sort_unstable();
        self.found.dedup_by_key(|found| found.design);
        Ok(())
    }

    fn is_ours(&mut self, path: &Path, id: &str) -> bool {
        let Some(stored) = stored_id(path) else { return false };
        if stored == id {
            return true;
        }
        let header = File::open(path).ok().and_then(|file| next_line(&mut BufReader::new(file)).ok()?);
        let outputs = header.and_then(|(line, _)| self.plan.parse_header(&line));
        let is_ours = outputs.and_then(|outputs| fingerprint::first_release(&self.plan, &outputs)) == Some(stored);
        if is_ours && fingerprint::first_release_missed_a_file(&self.plan) {
            let doubt = "does not record all of its B-H files: if one has changed since, use option `restart`";
            self.warnings.push(format!("{} {doubt}", path.display()));
        }
        is_ours
    }

    /// Notes the shard's rows in a file, and returns where its last whole line ends.
    fn scan(&mut self, path: &Path, shard: Shard) -> Result<u64> {
        let store = self.stores.len() as u32;
        let mut reader = BufReader::new(File::open(path).map_err(unreadable(path))?);
        let mut expected = shard.designs(self.plan.designs.count);
        let mut outputs = self.plan.outputs.clone();
        let (mut offset, mut number) = (0, 0);
        while let Some((line, bytes)) = next_line(&mut reader).map_err(unreadable(path))? {
            number += 1;
            let refuse = |problem: &str| Error::input(Place::file(path).at_line(number, &line), problem, RESTART);
            if number == 1 {
                let problem = "this line has been changed, or is from a later release";
                outputs = self.plan.parse_header(&line).ok_or_else(|| refuse(problem))?;
            } else {
                let row = self.plan.parse_row(&line, &outputs);
                let row = row.filter(|row| store > 0 || Some(row.design) == expected.next());
                let design = row.ok_or_else(|| refuse("this line has been changed"))?.design;
                self.found.extend(shard.holds(design).then_some(Found { design: design as u32, store, offset }));
            }
            offset += bytes;
        }
        let newer: Vec<&str> = self.plan.outputs.iter().copied().filter(|key| !outputs.contains(key)).collect();
        if number > 1 && !newer.is_empty() {
            let (name, keys) = (path.display(), newer.join(", "));
            self.warnings.push(format!("{name} is from an earlier release, so its rows are kept without {keys}"));
        }
        self.stores.push(Store { path: path.into(), outputs });
        Ok(offset)
    }

    /// This run's file.
    pub fn path(&self) -> &Path {
        &self.stores[0].path
    }

    /// How many of the shard's rows earlier runs left.
    pub fn resumed(&self) -> usize {
        self.found.len()
    }

    fn place_of(&self, design: usize) -> Option<Found> {
        let index = self.found.binary_search_by_key(&design, |found| found.design as usize).ok()?;
        Some(self.found[index])
    }

    pub fn has(&self, design: usize) -> bool {
        self.place_of(design).is_some()
    }

    /// The row that an earlier run left for a design.
    pub fn read(&self, design: usize) -> Result<Option<Row>> {
        let Some(found) = self.place_of(design) else { return Ok(None) };
        let mut rows = self.stores[found.store as usize].rows_from(&self.plan, found.offset)?;
        rows.next().transpose().map(|row| row.filter(|row| row.design == design))
    }

    /// Everything in this run's file.
    pub fn rows(&self) -> Result<impl Iterator<Item = Result<Row>>> {
        self.stores[0].rows_from(&self.plan, 0)
    }

    /// Adds the shard's next row, unless this run's file has it already.
    pub fn append(&self, row: &Row) -> Result<()> {
        let is_there = self.place_of(row.design).is_some_and(|found| found.store == 0);
        if is_there { Ok(()) } else { self.write(&self.plan.csv_row(row)) }
    }

    fn write(&self, line: &str) -> Result<()> {
        let before = (&self.own).seek(SeekFrom::End(0)).map_err(unwritable(self.path()))?;
        // On a full disk, half a row is taken back. Should that fail too, the next run drops it.
        let written = (&self.own).write_all(line.as_bytes()).inspect_err(|_| drop(self.own.set_len(before)));
        written.map_err(unwritable(self.path()))
    }
}

impl Store {
    fn rows_from(&self, plan: &Plan, offset: u64) -> Result<impl Iterator<Item = Result<Row>>> {
        let path = &self.path;
        let mut file = File::open(path).map_err(unreadable(path))?;
        file.seek(SeekFrom::Start(offset)).map_err(unreadable(path))?;
        let mut reader = BufReader::new(file);
        let lines = std::iter::from_fn(move || next_line(&mut reader).transpose()).skip(usize::from(offset == 0));
        Ok(lines.map(move |line| {
            let row = plan.parse_row(&line.map_err(unreadable(path))?.0, &self.outputs);
            row.ok_or_else(|| Error::input(Place::file(path), "the file changed during the run", RESTART))
        }))
    }
}

pub(super) fn stored_id(path: &Path) -> Option<String> {
    files::read_text(&path.with_extension("id"), 64).ok().map(|id| id.trim().into())
}

fn is_journal(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let shard = name.strip_prefix("sweep-").and_then(|rest| rest.strip_suffix(".csv")?.split_once("-of-"));
    name == "sweep.csv"
        || shard.is_some_and(|(number, of)| number.parse::<usize>().is_ok() && of.parse::<usize>().is_ok())
}

fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |reason| Error::Failed(format!("cannot read {}: {reason}", path.display()))
}

/// The next line that has its end, and its length on disk.
fn next_line(reader: &mut impl BufRead) -> std::io::Result<Option<(String, u64)>> {
    let mut bytes = Vec::new();
    reader.take(LONGEST_LINE).read_until(b'\n', &mut bytes)?;
    Ok(bytes.ends_with(b"\n").then(|| (String::from_utf8_lossy(&bytes).into_owned(), bytes.len() as u64)))
}
