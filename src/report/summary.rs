//! A list of labelled values.

use super::{printable, significant};

/// Labels on the left and their values aligned beside them.
///
/// ```text
/// let mut summary = Summary::default();
/// summary.value("Torque", 2.7461, "N m").line("Winding", "two layers");
/// files::print(summary.text())?;
/// ```
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// A heading has no value.
    pub(super) lines: Vec<(String, Option<String>)>,
}

impl Summary {
    /// Starts a group, whose lines are indented.
    pub fn heading(&mut self, heading: impl AsRef<str>) -> &mut Self {
        self.lines.push((printable(heading.as_ref()), None));
        self
    }

    pub fn line(&mut self, label: impl AsRef<str>, text: impl AsRef<str>) -> &mut Self {
        self.lines.push((printable(label.as_ref()), Some(printable(text.as_ref()))));
        self
    }

    /// A number to four significant digits, and its unit.
    pub fn value(&mut self, label: impl AsRef<str>, value: f64, unit: &str) -> &mut Self {
        self.line(label, format!("{} {unit}", significant(value, 4)).trim_end())
    }

    pub fn text(&self) -> String {
        let labels = self.lines.iter().filter(|(_, value)| value.is_some());
        let width = labels.map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        let mut indent = "";
        let write = |(label, value): &(String, Option<String>)| match value {
            Some(value) => format!("{indent}{label:<width$}  {value}\n"),
            None => {
                indent = "  ";
                format!("{label}\n")
            }
        };
        self.lines.iter().map(write).collect()
    }
}
