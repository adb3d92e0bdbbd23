//! From text to cells: separators, quotes and comments.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Bar,
    /// Any run of spaces and tabs.
    Space,
    Comma,
}

impl Separator {
    /// Where two fit equally, the earlier wins.
    pub const ALL: [Self; 5] = [Self::Tab, Self::Semicolon, Self::Bar, Self::Space, Self::Comma];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tab => "tabs",
            Self::Semicolon => "semicolons",
            Self::Bar => "bars",
            Self::Space => "spaces",
            Self::Comma => "commas",
        }
    }

    pub fn is(self, c: char) -> bool {
        match self {
            Self::Tab => c == '\t',
            Self::Semicolon => c == ';',
            Self::Bar => c == '|',
            Self::Space => c == ' ' || c == '\t',
            Self::Comma => c == ',',
        }
    }
}

/// The cells of the first row of a text.
pub(super) struct Record {
    pub cells: Vec<String>,
    /// In bytes, without the last line's end.
    pub length: usize,
    pub has_open_quote: bool,
}

pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}

/// Splits the first row. A quote counts only at the start of a cell, and may then hold separators and line ends.
pub(super) fn record(text: &str, separator: Separator) -> Record {
    let ends_cell = |c: char| c == '\n' || separator.is(c);
    let (mut cells, mut has_open_quote, mut rest) = (Vec::new(), false, text);
    loop {
        rest = rest.trim_start_matches(|c| is_padding(c) && !ends_cell(c));
        let in_quotes = rest.strip_prefix('"').map(|inside| quoted(inside, ends_cell));
        has_open_quote |= matches!(in_quotes, Some(None));
        let (cell, after) = in_quotes.flatten().unwrap_or_else(|| {
            let (cell, after) = rest.split_at(rest.find(ends_cell).unwrap_or(rest.len()));
            (cell.to_owned(), after)
        });
        let cell = cell.trim_matches(is_padding);
        if separator != Separator::Space || !cell.is_empty() {
            cells.push(cell.to_owned());
        }
        match after.strip_prefix(|c| separator.is(c)) {
            Some(next) => rest = next,
            None => return Record { cells, length: text.len() - after.len(), has_open_quote },
        }
    }
}

/// The cell that starts after an opening quote, and what follows it. `None` unless a quote closes it at a cell's end.
fn quoted(text: &str, ends_cell: impl Fn(char) -> bool) -> Option<(String, &str)> {
    let (mut cell, mut rest) = (String::new(), text);
    loop {
        let (part, after) = rest.split_once('"')?;
        cell += part;
        if let Some(further) = after.strip_prefix('"') {
            cell.push('"');
            rest = further;
            continue;
        }
        let after = after.trim_start_matches(|c| is_padding(c) && !ends_cell(c));
        return after.chars().next().is_none_or(ends_cell).then_some((cell, after));
    }
}

/// The line up to its comment. A spreadsheet's `#N/A` is a cell, and so is whatever stands in quotes.
pub(super) fn without_comment(line: &str) -> &str {
    let (mut in_quotes, mut starts_a_word) = (false, true);
    for (at, c) in line.char_indices() {
        let rest = &line[at..];
        let is_fault = c == '#' && rest[1..].starts_with(char::is_uppercase) && is_fault(rest);
        let is_mark = matches!(c, '#' | '!' | '%') || rest.starts_with("//") || rest.starts_with("(*");
        if is_mark && starts_a_word && !in_quotes && !is_fault {
            return &line[..at];
        }
        in_quotes ^= c == '"';
        starts_a_word = is_padding(c);
    }
    line
}

/// Whether the text starts with a word such as `#N/A` or `#DIV/0!`, in any language.
fn is_fault(text: &str) -> bool {
    let word = text.split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
    ["#N/A", "#NV"].contains(&word) || word.ends_with(['!', '?']) && !word.contains(char::is_lowercase)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_count_only_at_the_ends_of_a_cell() {
        for (text, cells, has_open_quote) in [
            ("a, \"b,\"\"c\"\"\" ,d\ne", &["a", "b,\"c\"", "d"][..], false),
            ("3\" rotor,5\n4\" rotor,6", &["3\" rotor", "5"], false),
            ("1,\"two\nlines\"\n2,x", &["1", "two\nlines"], false),
            ("1,\"big\n2,x", &["1", "\"big"], true),
            ("1,\"big\n2,\"small\"", &["1", "\"big"], true),
        ] {
            let found = record(text, Separator::Comma);
            assert_eq!(
                (found.cells, found.has_open_quote),
                (cells.iter().map(|&c| c.into()).collect(), has_open_quote)
            );
        }
    }
}
