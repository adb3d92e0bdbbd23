//! TOML as people type it, turned into values that remember their lines.

use crate::error::{Error, Place, Result};
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub place: Place,
    pub raw: Raw,
}

#[derive(Clone, Debug)]
pub(super) enum Raw {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
    /// A type that no key takes, by name.
    Other(&'static str),
}

impl Raw {
    pub fn describe(&self) -> String {
        match self {
            Self::Number(number) if number.abs() >= 1e12 || number.abs() < 1e-6 && *number != 0.0 => {
                format!("{number:e}")
            }
            Self::Number(number) => number.to_string(),
            Self::Text(text) => quoted(text),
            Self::Flag(_) => "a boolean".into(),
            Self::List(_) => "a list".into(),
            Self::Table(_) => "a table".into(),
            Self::Other(kind) => format!("a {kind}"),
        }
    }
}

/// A user's word, made short and printable for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}`")
}

pub(super) fn parse_file(text: &str, file: &Place) -> Result<Node> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let lines: Vec<&str> = text.lines().collect();
    let read = |mend: fn(&str) -> String| {
        let mended: String = lines.iter().map(|line| mend(line) + "\n").collect();
        let ends: Vec<usize> = mended.match_indices('\n').map(|(at, _)| at).collect();
        let line_of = |offset: usize| ends.partition_point(|&end| end < offset).min(lines.len().saturating_sub(1));
        let line = |offset: usize| lines.get(line_of(offset)).copied().unwrap_or_default();
        let place = |offset: usize| file.clone().at_line(line_of(offset) + 1, line(offset));
        match DeTable::parse(&mended) {
            Ok(table) => Ok(Node { place: file.clone(), raw: convert(&DeValue::Table(table.into_inner()), &place) }),
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                let problem = format!("this is not valid TOML: {}", error.message());
                Err(Error::input(place(offset), problem, cure(line(offset), error.message())))
            }
        }
    };
    // Typographic quotes may be meant, inside a name, so they are straightened only where that is needed.
    read(forward_slashes).or_else(|_| read(|line| forward_slashes(&straighten(line))))
}

/// The value of a `--set`, where text needs no quotes.
pub(super) fn parse_value(text: &str, place: &Place) -> Node {
    let unquoted = || Raw::Text(text.into());
    let raw = match DeValue::parse(&without_backslashes(text)) {
        Ok(value) if text.starts_with(['"', '\'', '[', '{']) => convert(value.get_ref(), &|_| place.clone()),
        _ => unquoted(),
    };
    Node { place: place.clone(), raw }
}

fn convert(value: &DeValue, place: &dyn Fn(usize) -> Place) -> Raw {
    let node = |offset: usize, value: &DeValue| Node { place: place(offset), raw: convert(value, place) };
    match value {
        DeValue::String(text) => Raw::Text(text.to_string()),
        DeValue::Boolean(flag) => Raw::Flag(*flag),
        DeValue::Integer(whole) => {
            Raw::Number(i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::INFINITY, |n| n as f64))
        }
        DeValue::Float(number) => Raw::Number(number.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Array(items) => Raw::List(items.iter().map(|item| node(item.span().start, item.get_ref())).collect()),
        DeValue::Table(table) => {
            let mut entries: Vec<_> = table.iter().collect();
            entries.sort_by_key(|(key, _)| key.span().start);
            let entries = entries.into_iter();
            Raw::Table(entries.map(|(key, item)| (key.to_string(), node(key.span().start, item.get_ref()))).collect())
        }
        other => Raw::Other(other.type_str()),
    }
}

/// In a path, `\t` and `\n` are a Windows folder's separator and a name's first letter, not escapes.
fn forward_slashes(line: &str) -> String {
    let key = line.split('=').next().unwrap_or_default().trim().to_lowercase();
    if !key.ends_with("material") && !key.ends_with("file") {
        return line.into();
    }
    without_backslashes(line)
}

/// No file's name starts with a quote or a letter's code, so those two escapes stay.
fn without_backslashes(text: &str) -> String {
    let line = text.replace("\\\\", "/");
    let is_escape = |rest: &str| {
        rest.strip_prefix('"').is_some_and(|after| after.contains('"'))
            || rest.starts_with('u') && rest.get(1..5).is_some_and(|code| code.chars().all(|c| c.is_ascii_hexdigit()))
    };
    line.char_indices().map(|(at, c)| if c == '\\' && !is_escape(&line[at + 1..]) { '/' } else { c }).collect()
}

/// Undoes what word processors and web pages do to text.
fn straighten(line: &str) -> String {
    let plain = |c| match c {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => '"',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2212}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\u{200b}' | '\u{feff}' => ' ',
        other => other,
    };
    line.chars().map(plain).collect()
}

fn cure(line: &str, message: &str) -> &'static str {
    let value = line.split('#').next().and_then(|code| code.split_once('=')).map(|(_, value)| value.trim());
    let numeric = |value: &str| value.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
    match value {
        _ if message.contains("duplicate") => "give each key and each [table] once",
        Some("") => "give the key a value, or remove the line",
        Some(value) if numeric(value) && value.contains(',') => "write decimals with a point, as in 28.5",
        Some(value) if numeric(value) => "write a plain number such as 0.5 or 28, with no unit: lengths are in mm",
        Some(value) if value.contains('\\') => "put text with backslashes in single quotes",
        Some(value) if value.starts_with(char::is_alphabetic) => "put text in quotes, as in mounting = \"surface\"",
        _ => "a machine file holds lines of `key = value`, [tables] and # comments; `fluxgap new` writes one",
    }
}
