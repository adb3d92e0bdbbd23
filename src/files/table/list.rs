//! A list: named columns of any text, one item a row.

use super::number::{Doubt, Marks, is_missing, is_number};
use super::row::Row;
use super::sheet::Sheet;
use crate::error::{Error, Place, Result};

pub(crate) struct List<'a> {
    pub header: Row,
    /// What was inferred or passed over in finding the header.
    pub notes: Vec<String>,
    sheet: Sheet<'a>,
}

pub(super) fn find<'a>(
    sheets: Vec<Sheet<'a>>,
    is_name: &dyn Fn(&str) -> bool,
    file: &Place,
) -> Result<Option<List<'a>>> {
    let mut headed: Vec<_> = sheets.into_iter().filter_map(|sheet| Some((sheet.header(is_name)?, sheet))).collect();
    headed.sort_by_key(|((names, _), _)| std::cmp::Reverse(*names));
    // A sheet of settings has keys too, but down a column and with values beside them.
    let is_rival = |names: usize, header: &Row| names > 0 && !header.cells.iter().any(|cell| is_number(cell));
    if let [(_, first), ((names, header), second), ..] = &headed[..]
        && is_rival(*names, header)
    {
        let problem = format!("there is a list {} and another {}", first.manner(), second.manner());
        return Err(Error::input(file.clone(), problem, "keep one list in each workbook"));
    }
    let mut headed = headed.into_iter();
    let Some(((_, header), sheet)) = headed.next() else { return Ok(None) };
    header.check_quotes()?;
    let mut notes: Vec<String> = headed.map(|(_, other)| format!("nothing is read {}", other.manner())).collect();
    let above = sheet.rows().take_while(|row| row.line < header.line);
    let titles: Vec<usize> =
        above.filter(|row| !row.is_blank() && !row.text.starts_with('#')).map(|row| row.line).collect();
    if !titles.is_empty() {
        notes.push(format!("the header is line {}; read as titles: {}", header.line, Row::listed(&titles)));
    }
    Ok(Some(List { header, notes, sheet }))
}

impl List<'_> {
    /// The rows under the header that are not empty, comments among them.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.sheet.rows().filter(|row| row.line > self.header.line && !row.is_blank())
    }

    /// Whether a row starts as a comment does. It may be a label such as `# 1` all the same.
    pub fn looks_like_comment(row: &Row) -> bool {
        row.text.trim_start().starts_with('#') && !is_missing(row.cell(0))
    }

    /// Marks that have seen no cell yet.
    pub fn marks(&self) -> Marks {
        Marks::new(self.sheet.separator(), Doubt::Refuse)
    }
}
