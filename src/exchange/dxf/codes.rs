//! A DXF file as records of group codes, from its text or its binary form.

use crate::error::{Error, Place, Result};
use crate::files::decode;
use crate::shape::Point;

const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const SAVE_AGAIN: &str = "save the drawing again as DXF";
/// No coordinate of a machine is larger, in any unit.
const LARGEST: f64 = 1e12;

/// An entity, a table's entry or the start of a section: all from one code 0 to the next.
#[derive(Debug)]
pub(super) struct Record {
    pub kind: String,
    /// Where it starts in the text; 0 in a binary file.
    pub line: usize,
    pub groups: Vec<(i32, String)>,
}

impl Record {
    pub fn all(&self, code: i32) -> impl Iterator<Item = &str> {
        self.groups.iter().filter(move |(own, _)| *own == code).map(|(_, value)| value.as_str())
    }

    pub fn text(&self, code: i32) -> &str {
        self.all(code).next().unwrap_or_default()
    }

    /// [`Record::check_numbers`] has made sure that each is one.
    pub fn numbers(&self, code: i32) -> impl Iterator<Item = f64> {
        self.all(code).filter_map(number)
    }

    pub fn number_or(&self, code: i32, default: f64) -> f64 {
        self.numbers(code).next().unwrap_or(default)
    }

    pub fn has_flag(&self, bit: i64) -> bool {
        self.number_or(70, 0.0) as i64 & bit != 0
    }

    /// The code of y is ten more than that of x.
    pub fn point(&self, code: i32) -> Point {
        Point::new(self.number_or(code, 0.0), self.number_or(code + 10, 0.0))
    }

    pub fn points(&self, code: i32) -> Vec<Point> {
        self.numbers(code).zip(self.numbers(code + 10)).map(|(x, y)| Point::new(x, y)).collect()
    }

    pub fn place(&self, file: &Place) -> Place {
        at_line(file, self.line, &self.kind)
    }

    pub fn check_numbers(&self, file: &Place) -> Result<()> {
        let is_numeric = |code: &i32| matches!(code, 10..=79 | 210..=239);
        match self.groups.iter().find(|(code, value)| is_numeric(code) && number(value).is_none()) {
            Some((code, value)) => {
                let problem =
                    format!("`{value:.40}`, under the code {code} of this {}, is no usable number", self.kind);
                Err(Error::input(self.place(file), problem, SAVE_AGAIN))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn at_line(file: &Place, line: usize, text: &str) -> Place {
    if line == 0 { file.clone() } else { file.clone().at_line(line, text) }
}

/// Some exporters write the decimal comma of their computer's language.
pub(super) fn number(text: &str) -> Option<f64> {
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok().filter(|value: &f64| value.abs() < LARGEST)
}

pub(super) fn records(bytes: &[u8], file: &Place) -> Result<Vec<Record>> {
    if bytes.starts_with(b"AC10") {
        return Err(Error::input(file.clone(), "this is a DWG file, and no DXF", "save the drawing as DXF"));
    }
    let mut records: Vec<Record> = Vec::new();
    let mut add = |code: i32, value: String, line: usize| {
        match records.last_mut() {
            _ if code == 0 => records.push(Record { kind: value.to_uppercase(), line, groups: Vec::new() }),
            Some(record) if code != 999 => record.groups.push((code, value)),
            _ => {}
        }
        records.last().is_some_and(|record| record.kind == "EOF")
    };
    if let Some(mut rest) = bytes.strip_prefix(BINARY) {
        // Up to release 12 a code has one byte, so the first, 0, is followed by a letter.
        let has_wide_codes = rest.get(1) == Some(&0);
        while let Some((code, value)) = binary_group(&mut rest, has_wide_codes) {
            if add(code, value, 0) {
                break;
            }
        }
    } else {
        let text = decode(bytes);
        let mut lines = text.lines().zip(1..).skip_while(|(line, _)| line.trim().is_empty());
        while let Some(((code, line), (value, _))) = lines.next().zip(lines.next()) {
            let Ok(code) = code.trim().parse() else {
                let problem = "this is no DXF drawing, or it is damaged here: a group code should stand in this line";
                return Err(Error::input(file.clone().at_line(line, code), problem, SAVE_AGAIN));
            };
            if add(code, value.trim().into(), line + 1) {
                break;
            }
        }
    }
    match records.last().map(|record| record.kind.as_str()) {
        None => Err(Error::input(file.clone(), "this is no DXF drawing: it holds no section", SAVE_AGAIN)),
        Some("EOF" | "ENDSEC") => Ok(records),
        Some(_) => Err(Error::input(file.clone(), "the file is truncated", SAVE_AGAIN)),
    }
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    let (head, tail) = rest.split_first_chunk()?;
    *rest = tail;
    Some(*head)
}

fn binary_group(rest: &mut &[u8], has_wide_codes: bool) -> Option<(i32, String)> {
    let narrow = if has_wide_codes { u8::MAX } else { take::<1>(rest)?[0] };
    let code = if narrow == u8::MAX { i32::from(i16::from_le_bytes(take(rest)?)) } else { narrow.into() };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => f64::from_le_bytes(take(rest)?).to_string(),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(rest)?).to_string()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).to_string(),
        160..=169 => i64::from_le_bytes(take(rest)?).to_string(),
        290..=299 => take::<1>(rest)?[0].to_string(),
        310..=319 | 1004 => {
            let length = take::<1>(rest)?[0];
            *rest = rest.get(length.into()..)?;
            String::new()
        }
        _ => {
            let (text, tail) = rest.split_at(rest.iter().position(|&byte| byte == 0)?);
            *rest = &tail[1..];
            String::from_utf8_lossy(text).into()
        }
    };
    Some((code, value))
}
