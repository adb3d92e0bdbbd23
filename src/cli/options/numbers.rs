//! Parsers for numeric flags, which refuse NaN, infinity and absurd sizes.
//! A flag also needs `allow_hyphen_values = true` for a negative value to reach its parser.

use crate::files::limits;

/// A number from `least` to `most`.
pub(crate) fn number(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone + Send + Sync {
    move |text| match text.trim().parse() {
        Ok(value) if (least..=most).contains(&value) => Ok(value),
        Err(_) if text.contains(',') => Err("write one number, with a decimal point".into()),
        _ => Err(format!("give a number from {least} to {most}")),
    }
}

/// A whole number from `least` to `most`; `12.0` is 12.
pub(crate) fn count(least: usize, most: usize) -> impl Fn(&str) -> Result<usize, String> + Clone + Send + Sync {
    move |text| match number(least as f64, most as f64)(text) {
        Ok(value) if value.fract() == 0.0 => Ok(value as usize),
        _ => Err(format!("give a whole number from {least} to {most}")),
    }
}

/// An angle of either sign, which stays in degrees.
pub(crate) fn angle(text: &str) -> Result<f64, String> {
    number(-limits::ANGLE_DEG, limits::ANGLE_DEG)(text)
}

/// A number of poles, which is even.
pub(crate) fn poles(text: &str) -> Result<usize, String> {
    match count(1, limits::POLES)(text)? {
        odd if odd % 2 == 1 => Err(format!("count poles, not pole pairs: did you mean {}?", 2 * odd)),
        even => Ok(even),
    }
}
