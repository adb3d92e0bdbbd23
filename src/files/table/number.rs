//! Numbers in cells: decimal marks, grouped thousands, and what is ambiguous between the two.

use super::split::Separator;

/// NaN and infinity count, so that their row is refused and not taken for a title.
pub(crate) fn is_number(cell: &str) -> bool {
    any_value(cell).is_some()
}

/// What a spreadsheet or a data frame writes where it has no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const FAULTS: [&str; 9] = ["#N/A", "#NV", "#DIV/0", "#VALUE", "#WERT", "#REF", "#NUM", "#NAME", "#NULL"];
    FAULTS.iter().any(|fault| cell.starts_with(fault)) || ["NA", "N/A", "n/a", "None", "null"].contains(&cell)
}

/// East Asian keyboards type full-width digits and brackets.
pub(crate) fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c }
}

/// The value with either mark as the decimal one: enough to tell rows from titles.
pub(super) fn any_value(cell: &str) -> Option<f64> {
    with_mark(cell, '.').or_else(|| with_mark(cell, ','))
}

/// A number with the decimal `mark`. Its thousands may be grouped by the other mark, a space or an apostrophe.
fn with_mark(cell: &str, mark: char) -> Option<f64> {
    // Each cell is tried many times, and most are plain.
    if let Ok(plain) = cell.parse()
        && (mark == '.' || !cell.contains('.'))
    {
        return Some(plain);
    }
    if cell.len() > 400 || cell.ends_with(',') || !cell.contains(char::is_numeric) {
        return None;
    }
    let cell: String = cell.trim_matches('\'').chars().map(|c| if c == '−' { '-' } else { narrow(c) }).collect();
    let (whole, fraction) = cell.split_once(mark).map_or((&*cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let mut groups = whole.split(['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']);
    let mut plain = groups.next()?.to_string();
    let digits = plain.trim_start_matches(['-', '+']);
    let leads = (1..=3).contains(&digits.len()) && !digits.starts_with('0');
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
    plain.replace(['d', 'D'], "e").parse().ok()
}

/// Whether the cell is one number with a decimal point and another with a decimal comma, as `1.500` is.
pub(super) fn is_doubtful(cell: &str) -> bool {
    with_mark(cell, '.').zip(with_mark(cell, ',')).is_some_and(|(a, b)| a.is_finite() && a != b)
}

/// What may be made of a number such as `1.500`, where no other number shows that its mark is a decimal one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// Nothing would reveal a wrong guess.
    Refuse,
    /// Programs write decimal points, but not between semicolons.
    AssumePoint,
    /// The caller checks the values against physics, so the likelier reading is safe.
    Resolve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    NotANumber,
    /// The cell's value if its mark is a decimal one, and if it groups thousands.
    Ambiguous {
        decimal: f64,
        grouped: f64,
    },
}

impl Fault {
    /// The problem and its cure.
    pub fn explain(self, cell: &str) -> (String, String) {
        match self {
            Self::NotANumber => {
                (format!("`{cell:.40}` in this row is not a finite number"), "mend or remove the row".into())
            }
            Self::Ambiguous { decimal, grouped } => (
                format!("`{cell}` is ambiguous: {decimal}, or {grouped} if its mark groups thousands"),
                format!("save the table without thousands separators: write {grouped}, or else {cell}0"),
            ),
        }
    }
}

/// What a table's numbers show of one mark.
#[derive(Clone, Copy, Debug, Default)]
struct Evidence {
    /// Some cell is a number only if this is the decimal mark.
    is_decimal: bool,
    /// Some cell holds this mark, and is a number either way.
    is_in_doubt: bool,
}

/// The decimal marks of one table.
#[derive(Clone, Debug)]
pub(crate) struct Marks {
    point: Evidence,
    comma: Evidence,
    separator: Option<Separator>,
    doubt: Doubt,
    /// The first doubtful cell.
    example: Option<String>,
}

impl Marks {
    pub(super) fn new(separator: Option<Separator>, doubt: Doubt) -> Self {
        Self { point: Evidence::default(), comma: Evidence::default(), separator, doubt, example: None }
    }

    /// Takes a cell as evidence. All cells must be seen before any is read.
    pub fn see(&mut self, cell: &str) {
        match (with_mark(cell, '.'), with_mark(cell, ',')) {
            (Some(_), None) => self.point.is_decimal = true,
            (None, Some(_)) => self.comma.is_decimal = true,
            (Some(a), Some(b)) if a.is_finite() && a != b => {
                let evidence = if a.abs() < b.abs() { &mut self.point } else { &mut self.comma };
                evidence.is_in_doubt = true;
                self.example.get_or_insert_with(|| cell.into());
            }
            _ => {}
        }
    }

    pub fn value(&self, cell: &str) -> Result<f64, Fault> {
        match (with_mark(cell, '.'), with_mark(cell, ',')) {
            (Some(a), Some(b)) if a.is_finite() && a.abs() < b.abs() => self.settle('.', a, b),
            (Some(a), Some(b)) if a.is_finite() && a.abs() > b.abs() => self.settle(',', b, a),
            (a, b) => a.or(b).filter(|value| value.is_finite()).ok_or(Fault::NotANumber),
        }
    }

    fn settle(&self, mark: char, decimal: f64, grouped: f64) -> Result<f64, Fault> {
        let (own, other) = if mark == '.' { (self.point, self.comma) } else { (self.comma, self.point) };
        let is_likely_decimal = match self.doubt {
            _ if mark == '.' && self.separator == Some(Separator::Comma) => true,
            Doubt::Refuse => false,
            Doubt::AssumePoint => mark == '.' && self.separator != Some(Separator::Semicolon),
            Doubt::Resolve => true,
        };
        match (own.is_decimal, other.is_decimal) {
            (true, false) => Ok(decimal),
            (false, true) if self.doubt == Doubt::Resolve => Ok(grouped),
            (false, false) if is_likely_decimal && !other.is_in_doubt => Ok(decimal),
            _ => Err(Fault::Ambiguous { decimal, grouped }),
        }
    }

    /// What was inferred, if the numbers are not plain.
    pub fn notes(&self) -> Vec<String> {
        let is_plain = |cell: &&String| {
            !cell.contains(',')
                && !self.comma.is_decimal
                && (self.point.is_decimal || self.separator == Some(Separator::Comma))
        };
        let example = self.example.as_ref().filter(|cell| !is_plain(cell));
        let example = example.and_then(|cell| Some(format!("`{cell}` is read as {}", self.value(cell).ok()?)));
        let commas = match (self.comma.is_decimal, self.point.is_decimal) {
            (true, true) => Some("both commas and points are decimal marks".into()),
            (true, false) => Some("decimal commas".into()),
            (false, _) => None,
        };
        commas.into_iter().chain(example).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubtful_number_is_settled_by_the_others_or_refused() {
        use Doubt::{AssumePoint, Refuse, Resolve};
        use Separator::{Comma, Semicolon, Tab};
        for (cells, separator, doubt, first) in [
            (["1.500", "750"], Semicolon, Refuse, None),
            (["1.500", "750"], Semicolon, AssumePoint, None),
            (["1.500", "750"], Tab, Refuse, None),
            (["1.500", "750"], Tab, AssumePoint, Some(1.5)),
            (["1.500", "750"], Comma, Refuse, Some(1.5)),
            (["1.500", "0.75"], Semicolon, Refuse, Some(1.5)),
            (["-1,500", "0,75"], Semicolon, Refuse, Some(-1.5)),
            (["-1.500", "0,75"], Semicolon, Refuse, None),
            (["1.500", "0,75"], Semicolon, Resolve, Some(1500.0)),
            (["1.500", "2,500"], Semicolon, Resolve, None),
            (["3,000", "50"], Comma, AssumePoint, None),
            (["1 500", "1"], Semicolon, Refuse, Some(1500.0)),
            (["1.234.567,5", "1"], Semicolon, Refuse, Some(1_234_567.5)),
            (["1e999", "1"], Comma, Resolve, None),
        ] {
            let mut marks = Marks::new(Some(separator), doubt);
            cells.iter().for_each(|cell| marks.see(cell));
            assert_eq!(marks.value(cells[0]).ok(), first, "{cells:?} {separator:?} {doubt:?}");
        }
    }
}
