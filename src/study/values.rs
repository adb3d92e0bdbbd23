//! The values that an option runs through: `a,b,c`, `1..3:5` or `2..10000:log:12`.

use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{parse_number, quoted};

pub(super) const GRAMMAR: &str = "write a list such as 1,2,5, or FROM..TO:COUNT such as 1..3:5 or 1..100:log:3";

pub(super) fn parse(text: &str, place: &Place) -> Result<Vec<String>> {
    let refuse = |problem: String| Error::input(place.clone(), problem, GRAMMAR);
    let mut values = Vec::new();
    for item in split(text) {
        // A path may hold two dots as well.
        let range = item.split_once("..").and_then(|(from, rest)| Some((parse_number(from)?, rest)));
        match range {
            Some((from, rest)) => values.extend(spaced(from, rest, limits::DESIGNS - values.len()).map_err(refuse)?),
            None if item.is_empty() => return Err(refuse("a value is empty".into())),
            None if parse_number(item).is_some_and(|number| !number.is_finite()) => {
                return Err(refuse(format!("{} is not a finite number", quoted(item))));
            }
            None if item.split(':').count() > 1 && item.split(':').all(|part| parse_number(part).is_some()) => {
                return Err(refuse(format!("{} is not a range", quoted(item))));
            }
            None if values.len() == limits::DESIGNS => return Err(refuse(too_many())),
            None => values.push(item.into()),
        }
    }
    Ok(values)
}

fn too_many() -> String {
    format!("there are more values than the limit of {} designs", limits::DESIGNS)
}

/// At the commas that lie outside brackets and quotes.
fn split(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut in_quotes) = (0, false);
    let ends = move |c| {
        match c {
            '"' => in_quotes = !in_quotes,
            '[' | '{' if !in_quotes => depth += 1,
            ']' | '}' if !in_quotes => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !in_quotes
    };
    text.split(ends).map(str::trim)
}

fn spaced(from: f64, rest: &str, room: usize) -> std::result::Result<Vec<String>, String> {
    let (to, log, count) = match rest.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [to, count] => (to, false, count),
        [to, scale, count] | [to, count, scale] if scale.eq_ignore_ascii_case("log") => (to, true, count),
        _ => return Err("a range ends in its number of values".into()),
    };
    let to = parse_number(to).filter(|to| (to - from).is_finite()).ok_or("a range lies between two finite numbers")?;
    let least = if from == to { 1.0 } else { 2.0 };
    let count = parse_number(count).filter(|count| count.fract() == 0.0 && *count >= least);
    let count = count.ok_or("a range ends in its number of values, which is 2 or more, not in its step")?;
    if count > room as f64 {
        return Err(too_many());
    }
    if log && from.min(to) <= 0.0 {
        return Err("a logarithmic range lies above zero".into());
    }
    let value = |index: usize| {
        let share = index as f64 / (count - 1.0).max(1.0);
        let exact = if log { from.powf(1.0 - share) * to.powf(share) } else { from + share * (to - from) };
        // Twelve digits, so that 0.1..0.4:4 holds 0.3 and 8..14:4 holds whole numbers.
        let noise = !log && exact.abs() < 1e-12 * (to - from).abs();
        if noise { "0".into() } else { format!("{exact:.11e}").parse().unwrap_or(exact).to_string() }
    };
    Ok((0..count as usize).map(value).collect())
}
