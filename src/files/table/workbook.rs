//! Excel's and LibreOffice's workbooks.

use super::number::is_doubtful;
use super::row::Row;
use super::split::is_padding;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use calamine::{Data, Reader, Sheets, Xlsx, open_workbook_auto_from_rs};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of `.xls`, and of any workbook with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) struct Worksheet {
    pub name: String,
    /// Those that hold anything.
    pub rows: Vec<Row>,
}

/// Why a workbook cannot be read, in the words of whichever layer found it.
type Reason = Box<dyn std::error::Error>;

/// The cells of one sheet by row, and how many the whole workbook may still have.
struct Cells<'a> {
    rows: BTreeMap<usize, Vec<String>>,
    room: &'a mut usize,
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn read(bytes: &[u8], file: &Place) -> Result<Vec<Worksheet>> {
    // The formats are large, and their parser is not ours: a panic in it is a damaged file.
    let outcome = std::panic::catch_unwind(|| worksheets(bytes, file).map_err(|reason| reason.to_string()));
    outcome.unwrap_or_else(|_| Err("it is damaged".into())).map_err(|reason| {
        let cure = "save it again as .xlsx or .ods without a password, or save the table as CSV";
        Error::input(file.clone(), format!("cannot read the file as a workbook: {reason:.200}"), cure)
    })
}

fn worksheets(bytes: &[u8], file: &Place) -> std::result::Result<Vec<Worksheet>, Reason> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
    }
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut room = limits::WORKBOOK_CELLS;
    let mut found = Vec::new();
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in worksheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut cells = Cells { rows: BTreeMap::new(), room: &mut room };
        if let Sheets::Xlsx(workbook) = &mut workbook {
            cells.stream(workbook, &name)?;
        } else {
            let range = workbook.worksheet_range(&name)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                cells.put(top as usize + row, left as usize + column, text(value))?;
            }
        }
        let name = name.replace(char::is_control, " ");
        let place = Place::named(format!("{file}[{name}]"));
        let row = |(index, cells): (usize, Vec<String>)| {
            let (line, text) = (index + 1, cells.join("\t").replace('\n', " "));
            Row { place: place.clone().at_line(line, &text), cells, line, text, has_open_quote: false }
        };
        let mut rows: Vec<Row> = cells.rows.into_iter().map(row).collect();
        // A worksheet's rows do not end early, as lines of text can.
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let padding: usize = rows.iter().map(|row| width - row.cells.len()).sum();
        room = room.checked_sub(padding).ok_or_else(too_many_cells)?;
        rows.iter_mut().for_each(|row| row.cells.resize(width, String::new()));
        found.push(Worksheet { name, rows });
    }
    Ok(found)
}

/// Unpacks and counts, since the sizes that an archive states may be false.
fn check_unpacked_size(bytes: &[u8]) -> std::result::Result<(), Reason> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut room = limits::WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let size = std::io::copy(&mut archive.by_index(index)?.take(room + 1), &mut std::io::sink())?;
        room = room.checked_sub(size).ok_or(format!("it unpacks to more than {} MB", limits::WORKBOOK_BYTES >> 20))?;
    }
    Ok(())
}

fn too_many_cells() -> Reason {
    format!("its sheets span more than {} cells", limits::WORKBOOK_CELLS).into()
}

impl Cells<'_> {
    /// Cell by cell, since one stray cell in a far corner would make a sheet's whole range huge.
    fn stream(&mut self, workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> std::result::Result<(), Reason> {
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell_with_formula()? {
            let value = match (Data::from(cell.value), cell.formula) {
                // A script wrote the formula, and no spreadsheet has computed it yet. It must not pass as empty.
                (Data::Empty, Some(formula)) => format!("={formula}"),
                (value, _) => text(&value),
            };
            self.put(cell.pos.0 as usize, cell.pos.1 as usize, value)?;
        }
        Ok(())
    }

    fn put(&mut self, row: usize, column: usize, text: String) -> std::result::Result<(), Reason> {
        if text.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        if column >= cells.len() {
            *self.room = self.room.checked_sub(column + 1 - cells.len()).ok_or_else(too_many_cells)?;
            cells.resize(column + 1, String::new());
        }
        cells[column] = text;
        Ok(())
    }
}

fn text(value: &Data) -> String {
    match value {
        // A stored 1.125 is certain, and a fourth decimal says so.
        Data::Float(number) if is_doubtful(&number.to_string()) => format!("{number}0"),
        Data::String(text) => text.trim_matches(is_padding).into(),
        // Spreadsheets turn a typed `1.5` into the first of May. Its serial number must not pass as a value.
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}
