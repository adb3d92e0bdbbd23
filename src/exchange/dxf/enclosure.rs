//! The machine file that `export dxf` encloses in a drawing, for all that outlines cannot say.
//!
//! It is an `XRECORD`, which CAD programs keep. Each file starts with its name, and its text follows in short pieces.

use super::codes::Record;

/// The name under which `export dxf` keeps its own data.
pub(super) const APPLICATION: &str = "FLUXGAP";
const NAME: i32 = 2;
const TEXT: i32 = 1;
/// Older programs cut a string after 255 letters.
const PIECE: usize = 200;

/// Only letters that every code page and every program leave alone.
pub(super) fn escaped(text: &str) -> String {
    let is_safe = |byte: u8| byte.is_ascii_graphic() && !b"%^\\".contains(&byte);
    text.bytes().map(|byte| if is_safe(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

pub(super) fn unescaped(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for (code, rest) in parts.filter_map(|part| part.split_at_checked(2)) {
        bytes.extend(u8::from_str_radix(code, 16).ok().into_iter().chain(rest.bytes()));
    }
    String::from_utf8_lossy(&bytes).into()
}

/// The groups of the record. The first file is the machine's.
pub(super) fn groups(files: &[(String, String)]) -> Vec<(i32, String)> {
    let mut groups = vec![(TEXT, APPLICATION.to_owned())];
    for (name, text) in files {
        groups.push((NAME, escaped(name)));
        groups
            .extend(escaped(text).as_bytes().chunks(PIECE).map(|piece| (TEXT, String::from_utf8_lossy(piece).into())));
    }
    groups
}

/// The name and the text of each enclosed file.
pub(super) fn files(records: &[Record]) -> Vec<(String, String)> {
    let record = records.iter().find(|record| record.kind == "XRECORD" && record.text(TEXT) == APPLICATION);
    let mut files: Vec<(String, String)> = Vec::new();
    for (code, value) in record.iter().flat_map(|record| &record.groups) {
        match (*code, files.last_mut()) {
            (NAME, _) => files.push((unescaped(value), String::new())),
            (TEXT, Some((_, text))) => *text += value,
            _ => {}
        }
    }
    files.into_iter().map(|(name, text)| (name, unescaped(&text))).collect()
}
