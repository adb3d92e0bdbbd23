//! Numbers for people to read.

/// A number to `digits` significant digits, with an exponent only where it is very large or small.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    match value {
        0.0 => "0".into(),
        _ if !value.is_finite() => unbounded(value).into(),
        _ => Notation::for_size(value.abs(), digits).write(value),
    }
}

/// What stands for a value that is not finite.
pub(super) fn unbounded(value: f64) -> &'static str {
    match value {
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "-",
    }
}

/// How many decimals to write, with or without an exponent.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    Fixed(usize),
    Exponent(usize),
}

impl Notation {
    /// Gives `digits` significant digits to a number of this positive size.
    pub fn for_size(size: f64, digits: usize) -> Self {
        // Rounding comes first, so that 9.9999 counts as 10.
        let rounded = format!("{size:.*e}", digits - 1);
        let exponent: i32 = rounded.split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0);
        match exponent {
            -4..9 => Self::Fixed((digits as i32 - 1 - exponent).max(0) as usize),
            _ => Self::Exponent(digits - 1),
        }
    }

    pub fn write(self, value: f64) -> String {
        let text = match self {
            Self::Fixed(decimals) => format!("{value:.decimals$}"),
            Self::Exponent(decimals) => format!("{value:.decimals$e}"),
        };
        match text.strip_prefix('-') {
            Some(zero) if text.parse() == Ok(0.0) => zero.into(),
            _ => text,
        }
    }

    /// Drops the decimals that are zero in all of `values`.
    pub fn trimmed(self, values: &[f64]) -> Self {
        match self {
            Self::Fixed(decimals @ 1..) if values.iter().all(|&value| self.write(value).ends_with('0')) => {
                Self::Fixed(decimals - 1).trimmed(values)
            }
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::significant;

    #[test]
    fn digits_are_counted_after_rounding() {
        let cases =
            [(9.99996, "10.00"), (-0.012345, "-0.01235"), (12345.6, "12346"), (1.5e-7, "1.500e-7"), (-0.0, "0")];
        for (value, expected) in cases {
            assert_eq!(significant(value * (1.0 + 1e-12), 4), expected);
        }
    }
}
