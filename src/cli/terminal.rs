//! What reaches the terminal. The library speaks of options, and here they become flags.

use crate::error::Result;
use crate::files;
use serde::Serialize;
use serde_json::Value;
use std::fmt::Display;
use std::io::Write;

/// Turns each "option `max_speed`" into "--max-speed".
pub(super) fn with_flags(text: &str) -> String {
    const OPENING: &str = "option `";
    let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let mut pieces = text.split(OPENING);
    let mut worded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        worded += &match piece.split_once('`') {
            Some((name, rest)) if is_name(name) => format!("--{}{rest}", name.replace('_', "-")),
            _ => format!("{OPENING}{piece}"),
        };
    }
    worded
}

/// Writes to standard output.
pub(super) fn print(text: impl AsRef<str>) -> Result<()> {
    files::print(with_flags(text.as_ref()))
}

pub(super) fn print_json(result: &impl Serialize) -> Result<()> {
    let mut value = serde_json::to_value(result).expect("the keys of a result are text");
    for key in ["notes", "warnings"] {
        for remark in value.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten() {
            if let Value::String(text) = remark {
                *text = with_flags(text);
            }
        }
    }
    files::print(format!("{value:#}\n"))
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub(super) fn tell(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", with_flags(&line.to_string()));
}

pub(super) fn warn(warning: impl Display) {
    tell(format!("warning: {warning}"));
}
