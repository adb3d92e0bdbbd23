//! A sweep's rows on disk. Each shard appends to a CSV file of its own, from which any later run resumes or merges.

use crate::error::{Error, Place, Result};
use crate::files::{self, unwritable};
use crate::study::sweep::{Row, Shard, Sweep};
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const LONGEST_LINE: u64 = 1 << 24;
const RESTART: &str = "choose another folder for --out, or discard these rows with --restart";

pub(super) struct Journal<'a> {
    sweep: &'a Sweep<'a>,
    /// This run's file comes first.
    paths: Vec<PathBuf>,
    /// Locked for as long as the run lasts.
    own: File,
    /// The design, file and offset of each row that earlier runs left, by design.
    found: Vec<(u32, u32, u64)>,
    /// About the files of other sweeps in the folder.
    pub warnings: Vec<String>,
}

impl<'a> Journal<'a> {
    /// The file that a shard writes.
    pub fn path(folder: &Path, shard: Shard) -> PathBuf {
        folder.join(match shard {
            Shard::WHOLE => "sweep.csv".into(),
            Shard { number, of } => format!("sweep-{number}-of-{of}.csv"),
        })
    }

    /// Opens the shard's file and finds its rows in all files of the same `fingerprint`, unless told to `restart`.
    pub fn open(sweep: &'a Sweep, folder: &Path, shard: Shard, fingerprint: u64, restart: bool) -> Result<Self> {
        files::create_folder(folder)?;
        let path = Self::path(folder, shard);
        let own = File::options().append(true).create(true).open(&path).map_err(unwritable(&path))?;
        // Where the file system has no locks, the run goes on without one.
        if let Err(TryLockError::WouldBlock) = own.try_lock() {
            let cure = "wait for it, or give each run its own --shard";
            return Err(Error::input(Place::file(&path), "another run is writing this file", cure));
        }
        let id = format!("{fingerprint:016x}\n");
        let is_ours =
            |path: &Path| files::read_old_output(&path.with_extension("id"), 64).is_ok_and(|found| found == id);
        if restart {
            own.set_len(0).map_err(unwritable(&path))?;
        }
        if !is_ours(&path) {
            if own.metadata().map_err(unwritable(&path))?.len() > 0 {
                let problem = "this file is not from this sweep: the machine, the designs or the flags differ";
                return Err(Error::input(Place::file(&path), problem, RESTART));
            }
            files::write_whole(&path.with_extension("id"), &id)?;
        }

        let mut journal = Self { sweep, paths: vec![path.clone()], own, found: Vec::new(), warnings: Vec::new() };
        let end = journal.scan(shard)?;
        // A row that was cut short is solved again.
        journal.own.set_len(end).map_err(unwritable(&path))?;
        if end == 0 {
            journal.write(&sweep.csv_header())?;
        }
        let entries = folder.read_dir().map_err(unwritable(folder))?.flatten().map(|entry| entry.path());
        let mut others: Vec<_> = entries.filter(|other| !restart && *other != path && is_journal(other)).collect();
        others.sort();
        for other in others {
            if is_ours(&other) {
                journal.paths.push(other);
                journal.scan(shard)?;
            } else if shard == Shard::WHOLE {
                let name = other.display();
                journal
                    .warnings
                    .push(format!("{name} is left out: it is from another sweep, or its .id file is missing"));
            }
        }
        journal.found.sort_unstable();
        journal.found.dedup_by_key(|&mut (design, ..)| design);
        Ok(journal)
    }

    /// Notes the shard's rows in the last of `paths`, and returns where its last whole line ends.
    fn scan(&mut self, shard: Shard) -> Result<u64> {
        let file = self.paths.len() - 1;
        let path = &self.paths[file];
        let mut reader = BufReader::new(File::open(path).map_err(unreadable(path))?);
        let mut expected = shard.designs(self.sweep.designs.count);
        let (mut offset, mut number) = (0, 0);
        while let Some((line, bytes)) = next_line(&mut reader).map_err(unreadable(path))? {
            number += 1;
            let changed =
                || Error::input(Place::file(path).at_line(number, &line), "this line has been changed", RESTART);
            if number > 1 {
                let row = self.sweep.parse_row(&line).filter(|row| file > 0 || Some(row.design) == expected.next());
                let design = row.ok_or_else(changed)?.design;
                self.found.extend(shard.holds(design).then_some((design as u32, file as u32, offset)));
            } else if line.trim_end() != self.sweep.csv_header().trim_end() {
                return Err(changed());
            }
            offset += bytes;
        }
        Ok(offset)
    }

    /// How many of the shard's rows earlier runs left.
    pub fn resumed(&self) -> usize {
        self.found.len()
    }

    fn place_of(&self, design: usize) -> Option<(usize, u64)> {
        let index = self.found.binary_search_by_key(&design, |&(design, ..)| design as usize).ok()?;
        Some((self.found[index].1 as usize, self.found[index].2))
    }

    pub fn has(&self, design: usize) -> bool {
        self.place_of(design).is_some()
    }

    /// The row that an earlier run left for a design.
    pub fn read(&self, design: usize) -> Result<Option<Row>> {
        let Some((file, offset)) = self.place_of(design) else { return Ok(None) };
        let mut rows = self.rows_from(&self.paths[file], offset)?;
        rows.next().transpose().map(|row| row.filter(|row| row.design == design))
    }

    /// Everything in this run's file.
    pub fn rows(&self) -> Result<impl Iterator<Item = Result<Row>>> {
        self.rows_from(&self.paths[0], 0)
    }

    fn rows_from(&self, path: &Path, offset: u64) -> Result<impl Iterator<Item = Result<Row>>> {
        let mut file = File::open(path).map_err(unreadable(path))?;
        file.seek(SeekFrom::Start(offset)).map_err(unreadable(path))?;
        let mut reader = BufReader::new(file);
        let lines = std::iter::from_fn(move || next_line(&mut reader).transpose()).skip(usize::from(offset == 0));
        Ok(lines.map(move |line| {
            let row = self.sweep.parse_row(&line.map_err(unreadable(path))?.0);
            row.ok_or_else(|| Error::input(Place::file(path), "the file changed during the run", RESTART))
        }))
    }

    /// Adds the shard's next row, unless this run's file has it already.
    pub fn append(&self, row: &Row) -> Result<()> {
        if matches!(self.place_of(row.design), Some((0, _))) { Ok(()) } else { self.write(&self.sweep.csv_row(row)) }
    }

    fn write(&self, line: &str) -> Result<()> {
        let before = self.own.metadata().map_err(unwritable(&self.paths[0]))?.len();
        // On a full disk, half a row is taken back. Should that fail too, the next run drops it.
        let written = (&self.own).write_all(line.as_bytes()).inspect_err(|_| drop(self.own.set_len(before)));
        written.map_err(unwritable(&self.paths[0]))
    }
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
