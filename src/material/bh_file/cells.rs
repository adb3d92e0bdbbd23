//! Separators and decimal marks.

/// A space stands for any run of white space. Where two fit equally, the earlier wins.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ' ', ','];

/// The separator that turns the most lines into rows of numbers.
pub(super) fn separator(text: &str) -> char {
    let score = |separator: &char| {
        let rows = text.lines().map(|line| split(without_comment(line), *separator));
        rows.filter(|cells| is_row(cells, *separator)).fold((0, 0), |(pure, all), cells| {
            (pure + usize::from(cells.iter().all(|cell| cell.is_empty() || is_number(cell))), all + 1)
        })
    };
    SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(',')
}

pub(super) fn separator_name(separator: char) -> &'static str {
    match separator {
        '\t' => "tabs",
        ';' => "semicolons",
        '|' => "bars",
        ' ' => "spaces",
        _ => "commas",
    }
}

/// The line up to its comment. A spreadsheet's `#N/A` or `#DIV/0!` is a cell, not a comment.
pub(super) fn without_comment(line: &str) -> &str {
    if ["#N/A", "#DIV", "#VAL", "#REF", "#NUM", "#NAME"].iter().any(|fault| line.contains(fault)) {
        return line;
    }
    let starts_a_word = |at: &usize| line[..*at].chars().next_back().is_none_or(char::is_whitespace);
    let marks = line.match_indices(['#', '!', '%']).chain(line.match_indices("//"));
    &line[..marks.map(|(at, _)| at).filter(starts_a_word).min().unwrap_or(line.len())]
}

/// The cells of a line, without their quotes and padding.
pub(super) fn split(line: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let parts = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c == '\t'))
    });
    let padding = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0');
    // East Asian keyboards type full-width digits.
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    let cells = parts.map(|cell| cell.trim_matches(padding).chars().map(narrow).collect::<String>());
    cells.filter(|cell| separator != ' ' || !cell.is_empty()).collect()
}

/// Whether the cells are data. Spaces also part the words of a title, so there the numbers must come first.
pub(super) fn is_row(cells: &[String], separator: char) -> bool {
    let searched = if separator == ' ' { 2 } else { cells.len() };
    cells.iter().take(searched).filter(|cell| is_number(cell)).count() >= 2
}

/// NaN and infinity count, so that their row is refused and not taken for a title.
pub(super) fn is_number(cell: &str) -> bool {
    ['.', ','].into_iter().any(|mark| number(cell, mark).is_some())
}

/// A number with the decimal `mark`. Its thousands may be grouped by the other mark, a space or an apostrophe.
pub(super) fn number(cell: &str, mark: char) -> Option<f64> {
    // Each cell is tried many times, and most are plain.
    if mark == '.'
        && let Ok(plain) = cell.parse()
    {
        return Some(plain);
    }
    let (whole, fraction) = cell.split_once(mark).map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let mut groups = whole.split(['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']);
    let mut plain = groups.next()?.to_string();
    let leads = (1..=3).contains(&plain.len()) && !plain.starts_with('0');
    for group in groups {
        if !leads || group.len() != 3 || !group.bytes().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        plain += group;
    }
    if let Some(fraction) = fraction {
        plain = format!("{plain}.{fraction}");
    }
    // Fortran writes its exponents with a D.
    plain.replace(['d', 'D'], "e").replace('−', "-").parse().ok()
}

/// The decimal mark that fits most cells, or `None` where both marks occur and either could be it.
pub(super) fn decimal_mark(cells: &[&str]) -> Option<char> {
    let fitting = |mark| cells.iter().filter(|cell| number(cell, mark).is_some()).count();
    let occurs = |mark| cells.iter().any(|cell| cell.contains(mark));
    match fitting('.').cmp(&fitting(',')) {
        std::cmp::Ordering::Greater => Some('.'),
        std::cmp::Ordering::Less => Some(','),
        _ if !occurs(',') => Some('.'),
        _ if !occurs('.') => Some(','),
        _ => (fitting('.') < cells.len()).then_some('.'),
    }
}
