//! The headings of a table's columns, from the lines above it.

use super::number::is_number;
use super::row::Row;
use super::split::{Separator, is_padding, record};

/// What the caller knows about headings.
pub(crate) struct Vocabulary {
    /// Whether a heading names a quantity, or has a unit that tells one.
    pub knows: fn(&str) -> bool,
    /// Whether it is a unit and nothing else.
    pub is_unit: fn(&str) -> bool,
    /// The headings in a line where only the words tell where one ends, as in `H in A/m B in T`.
    pub phrases: fn(&str) -> Option<Vec<String>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub headings: Vec<String>,
    /// The lines that hold them.
    pub lines: Vec<usize>,
    /// Whether the vocabulary knows any.
    pub is_known: bool,
}

/// The header among the `title` lines above the `first` row. Names and units may have a line each.
pub(super) fn find(title: &[Row], first: &Row, separator: Option<Separator>, vocabulary: &Vocabulary) -> Header {
    const SEARCHED: usize = 20;
    let known = |headings: &[String]| headings.iter().filter(|heading| (vocabulary.knows)(heading)).count();
    let split = |row: &Row| Some((row.line, split(row, first, separator, vocabulary)?));
    let lines: Vec<_> = title.iter().rev().take(SEARCHED).map(split).collect();
    let at = |index: usize| lines.get(index).and_then(Option::as_ref);
    for index in 0..lines.len() {
        let Some((line, own)) = at(index) else { continue };
        let joined = at(index + 1).and_then(|(upper, above)| Some((*upper, join(above, own, vocabulary)?)));
        let (lines, headings) = joined.map_or((vec![*line], own.clone()), |(upper, both)| (vec![upper, *line], both));
        // Further up, a line must be surer to be no title.
        let is_sure = known(&headings) >= 2 && fits(&headings, first);
        if is_sure || index == 0 && known(&headings) > 0 {
            return Header { headings, lines, is_known: true };
        }
    }
    let unknown = at(0).filter(|(_, headings)| fits(headings, first));
    unknown.map_or_else(Header::default, |(line, headings)| Header {
        headings: headings.clone(),
        lines: vec![*line],
        is_known: false,
    })
}

fn filled(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

fn fits(headings: &[String], first: &Row) -> bool {
    [first.width(), first.cells.len(), filled(&first.cells)].contains(&headings.len())
}

/// Two lines as one header, unless the upper is a title.
fn join(above: &[String], below: &[String], vocabulary: &Vocabulary) -> Option<Vec<String>> {
    let count = |cells: &[String], test: fn(&str) -> bool| cells.iter().filter(|cell| test(cell)).count();
    let has_brackets = |cell: &str| cell.contains(['(', '[']);
    let (known_above, known_below) = (count(above, vocabulary.knows), count(below, vocabulary.knows));
    let belong_together = count(below, vocabulary.is_unit) > 0 && count(above, vocabulary.is_unit) == 0
        || count(above, vocabulary.is_unit) > 0 && known_below > 0
        || known_above >= 2 && (known_below < 2 || count(above, has_brackets) > 0);
    if !belong_together || above.len() != below.len() {
        return None;
    }
    let one = |(above, below): (&String, &String)| {
        let is_plain = !above.is_empty() && !below.is_empty() && !has_brackets(below);
        // Whatever stands under a name and is no name itself is its unit, known or not.
        if is_plain && ((vocabulary.is_unit)(below) || !(vocabulary.knows)(below)) {
            format!("{above} ({below})")
        } else if is_plain && (vocabulary.is_unit)(above) {
            format!("{below} ({above})")
        } else {
            format!("{above} {below}").trim().to_owned()
        }
    };
    Some(above.iter().zip(below).map(one).collect())
}

/// A line as headings. It need not be separated as the rows are, and may be a comment.
fn split(row: &Row, first: &Row, separator: Option<Separator>, vocabulary: &Vocabulary) -> Option<Vec<String>> {
    const LONGEST: usize = 20_000;
    if row.text.len() > LONGEST {
        return None;
    }
    let line = row.text.trim_start_matches(|c| c != '\t' && is_padding(c)).trim_start_matches(['#', '!', '%', '/']);
    let line = line.strip_prefix("-->").map_or(line, str::trim_start);
    let cells = separator.map_or_else(|| row.cells.clone(), |separator| record(line, separator).cells);
    let is_setting = cells.iter().any(|cell| is_number(cell) || cell.ends_with(':'));
    let has_one_of_many = filled(&cells) == 1 && cells.len() > 1 && cells.iter().any(|cell| (vocabulary.is_unit)(cell));
    if separator != Some(Separator::Space) && (filled(&cells) >= 2 || has_one_of_many) && !is_setting {
        return Some(align(cells, first));
    }
    let phrases = (vocabulary.phrases)(line).filter(|phrases| phrases.len() >= 2);
    if is_setting || phrases.as_ref().is_some_and(|phrases| fits(phrases, first)) {
        return phrases.map(|phrases| align(phrases, first));
    }
    let separators = [Separator::Tab, Separator::Semicolon, Separator::Bar, Separator::Comma];
    let separated = separators.map(|separator| record(line, separator).cells);
    let spaced = line.replace('\t', "  ").split("  ").map(|cell| cell.trim().to_owned()).collect();
    let ways = separated.into_iter().chain([spaced, words(line)]);
    let mut ways = ways.map(|way| way.into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>());
    ways.find(|way| way.len() > 1 && fits(way, first)).or(phrases).map(|found| align(found, first))
}

/// The words of a line, each with the brackets that follow it.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let is_open = |word: &str| word.matches(['(', '[']).count() > word.matches([')', ']']).count();
    for token in record(&line.replace("N m", "Nm"), Separator::Space).cells {
        match words.last_mut() {
            Some(last) if is_open(last) || token.starts_with(['(', '[']) && !last.starts_with(['(', '[']) => {
                *last = format!("{last} {token}");
            }
            _ => words.push(token),
        }
    }
    words
}

/// Puts each heading over its column, where tabs indent or pad the header and the rows differently.
fn align(mut headings: Vec<String>, first: &Row) -> Vec<String> {
    while headings.len() > first.cells.len() && headings.last().is_some_and(String::is_empty) {
        headings.pop();
    }
    if filled(&headings) != filled(&first.cells) || headings.len() == first.cells.len() {
        return headings;
    }
    let mut rest = headings.into_iter().filter(|heading| !heading.is_empty());
    let over = |cell: &String| if cell.is_empty() { String::new() } else { rest.next().unwrap_or_default() };
    let mut aligned: Vec<String> = first.cells.iter().map(over).collect();
    aligned.truncate(aligned.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1));
    aligned
}
