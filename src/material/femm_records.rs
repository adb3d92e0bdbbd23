//! The property records that FEMM writes into its models and its materials library.

use crate::error::{Error, Place, Result};

/// The cure for a FEMM file that is malformed.
pub(crate) const SAVE_AGAIN: &str = "the file is damaged or incomplete: copy it again, or save it again from FEMM";

/// A `<BeginBlock>` record, in SI units. The table is as the file has it, unchecked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// Relative, along x and y. It means nothing where there are `points`.
    pub permeability: [f64; 2],
    pub coercivity: f64,
    pub current_density: f64,
    pub conductivity: f64,
    /// 0 is solid or stacked along the shaft, 1 and 2 are sheets along x and y, the rest are kinds of wire.
    pub lamination: usize,
    /// The stacking factor.
    pub fill: f64,
    /// (H, B), although the file has B first.
    pub points: Vec<(f64, f64)>,
    /// The number of each point's line.
    pub point_lines: Vec<usize>,
}

/// Whether the text is a FEMM model, solution or materials library.
pub(crate) fn holds_materials(text: &str) -> bool {
    text.lines().any(|line| line.trim().eq_ignore_ascii_case("<BeginBlock>"))
}

/// Every material of a `matlib.dat`, `.fem` or `.ans`, in the file's order. Names may repeat.
pub(crate) fn materials(text: &str, place: &Place) -> Result<Vec<Material>> {
    let mut lines = Lines::new(text, place);
    let mut found = Vec::new();
    while let Some(line) = lines.peek().filter(|line| !line.text.eq_ignore_ascii_case("[Solution]")) {
        if line.text.eq_ignore_ascii_case("<BeginBlock>") {
            found.push(Material::read(&mut lines)?);
        } else {
            lines.next();
        }
    }
    Ok(found)
}

impl Material {
    pub fn read(lines: &mut Lines) -> Result<Self> {
        let record = lines.record("Block")?;
        let point = |line: &Line| line.numbers().map(|[b, h]| (h, b));
        Ok(Self {
            name: record.text("BlockName"),
            permeability: [record.number("Mu_x", 1.0)?, record.number("Mu_y", 1.0)?],
            coercivity: record.number("H_c", 0.0)?,
            current_density: record.number("J_re", 0.0)? * 1e6,
            conductivity: record.number("Sigma", 0.0)? * 1e6,
            lamination: record.number("LamType", 0.0)? as usize,
            fill: record.number("LamFill", 1.0)?,
            points: record.table.iter().map(point).collect::<Result<_>>()?,
            point_lines: record.table.iter().map(|line| line.number).collect(),
        })
    }
}

/// One line that is not blank, trimmed.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub text: &'a str,
    number: usize,
    file: &'a Place,
}

impl<'a> Line<'a> {
    pub fn refuse(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(self.file.clone().at_line(self.number, self.text), problem, cure)
    }

    /// The two sides of `<key> = value` or `[key] = value`, without brackets and quotes.
    pub fn entry(&self, brackets: [char; 2]) -> Option<(&'a str, &'a str)> {
        let (key, rest) = self.text.strip_prefix(brackets[0])?.split_once(brackets[1])?;
        let value = rest.trim_start().trim_start_matches('=').trim_start();
        let quoted = value.strip_prefix('"').map(|inner| inner.strip_suffix('"').unwrap_or(inner));
        Some((key.trim(), quoted.unwrap_or(value)))
    }

    /// A word of this line as a finite number.
    pub fn number(&self, word: &str) -> Result<f64> {
        // No quantity in these files comes near the bound, and below it no product overflows.
        let parsed = word.parse().ok().filter(|value: &f64| value.abs() < 1e30);
        parsed.ok_or_else(|| self.refuse(format!("`{word:.40}` is not a usable number"), SAVE_AGAIN))
    }

    /// The leading columns. Later versions of FEMM append more.
    pub fn numbers<const N: usize>(&self) -> Result<[f64; N]> {
        let mut words = self.text.split_whitespace();
        let mut values = [0.0; N];
        for value in &mut values {
            let short = || self.refuse(format!("this row needs {N} numbers"), SAVE_AGAIN);
            *value = self.number(words.next().ok_or_else(short)?)?;
        }
        Ok(values)
    }
}

/// The lines of a FEMM file that are not blank.
pub(crate) struct Lines<'a> {
    rest: &'a str,
    read: usize,
    file: &'a Place,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let (text, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            (self.rest, self.read) = (rest, self.read + 1);
            if !text.trim().is_empty() {
                return Some(Line { text: text.trim(), number: self.read, file: self.file });
            }
        }
        None
    }
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, file: &'a Place) -> Self {
        Self { rest: text, read: 0, file }
    }

    pub fn peek(&self) -> Option<Line<'a>> {
        Self { ..*self }.next()
    }

    /// The next line, which belongs to `what`.
    pub fn within(&mut self, what: &str) -> Result<Line<'a>> {
        self.next().ok_or_else(|| {
            let problem = format!("the file is truncated: it ends in {what}");
            Error::input(self.file.clone().at_line(self.read, ""), problem, SAVE_AGAIN)
        })
    }

    /// How many rows of `what` the `word` on `line` announces, if the rest of the file has room for them.
    pub fn announced(&self, line: Line, word: &str, what: &str) -> Result<usize> {
        const SHORTEST_ROW: usize = "0 0\n".len();
        let count = line.number(word)?;
        if count < 0.0 || count.fract() != 0.0 {
            return Err(line.refuse(format!("`{word:.40}` is not a count of {what}"), SAVE_AGAIN));
        }
        if count > self.rest.len().div_ceil(SHORTEST_ROW) as f64 {
            let left = self.rest.len();
            let problem = format!("{count} {what} cannot fit in the {left} bytes that follow: is the file truncated?");
            return Err(line.refuse(problem, SAVE_AGAIN));
        }
        Ok(count as usize)
    }

    /// Reads from `<Begin{kind}>` to `<End{kind}>`.
    pub fn record(&mut self, kind: &str) -> Result<Record<'a>> {
        let (begin, end) = (format!("<Begin{kind}>"), format!("<End{kind}>"));
        let what = format!("a {begin} record");
        let first = self.within(&what)?;
        if !first.text.eq_ignore_ascii_case(&begin) {
            return Err(first.refuse(format!("expected {begin}"), SAVE_AGAIN));
        }
        let mut record = Record { entries: Vec::new(), table: Vec::new() };
        loop {
            let line = self.within(&what)?;
            if line.text.eq_ignore_ascii_case(&end) {
                return Ok(record);
            }
            let Some((key, value)) = line.entry(['<', '>']).filter(|_| line.text.contains('=')) else {
                return Err(line.refuse(format!("expected `<key> = value` or {end}"), SAVE_AGAIN));
            };
            if key.eq_ignore_ascii_case("BHPoints") {
                let rows = 0..self.announced(line, value, "B-H points")?;
                record.table = rows.map(|_| self.within("a B-H table")).collect::<Result<_>>()?;
            }
            record.entries.push((key, value, line));
        }
    }
}

/// The `<key> = value` lines of one property.
pub(crate) struct Record<'a> {
    entries: Vec<(&'a str, &'a str, Line<'a>)>,
    table: Vec<Line<'a>>,
}

impl Record<'_> {
    fn find(&self, wanted: &str) -> Option<&(&str, &str, Line<'_>)> {
        self.entries.iter().find(|(key, ..)| key.eq_ignore_ascii_case(wanted))
    }

    pub fn text(&self, key: &str) -> String {
        self.find(key).map_or_else(String::new, |(_, value, _)| value.replace(char::is_control, " "))
    }

    /// Older versions of FEMM leave keys out, and those take `default`.
    pub fn number(&self, key: &str, default: f64) -> Result<f64> {
        self.find(key).map_or(Ok(default), |(_, value, line)| line.number(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: &str = "<BeginFolder>\n<FolderName> = \"Steels\"\n<beginblock>\n<BlockName>=\"A \"soft\" one\"\n\
        <J_re> = 2\n<LAMFILL> = 0.98\n<BHPoints> = 2\n\t0\t0\n1.5 1e+003\t\n<EndBlock>\n\n<EndFolder>\n";

    #[test]
    fn reads_a_material_in_si_units_with_h_first() {
        let found = materials(LIBRARY, &Place::default()).unwrap();
        let [steel] = &found[..] else { panic!("{found:?}") };
        assert_eq!((steel.name.as_str(), steel.fill, steel.current_density), ("A \"soft\" one", 0.98, 2e6));
        assert_eq!((&steel.points[..], &steel.point_lines[..]), (&[(0.0, 0.0), (1e3, 1.5)][..], &[8, 9][..]));
    }

    #[test]
    fn refuses_a_cut_record_and_a_count_beyond_the_file() {
        let refusal = |text: &str| materials(text, &Place::named("lib")).unwrap_err().to_string();
        assert!(refusal(LIBRARY.split("<EndBlock>").next().unwrap()).contains("truncated"));
        assert!(refusal(&LIBRARY.replace("Points> = 2", "Points> = 4000000000")).contains("lib:7: 4000000000 B-H"));
    }
}
