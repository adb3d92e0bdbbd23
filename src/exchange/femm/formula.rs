//! The arithmetic part of Lua, in which FEMM's users write directions of magnetisation.

use num_complex::Complex64;
use std::f64::consts::PI;

/// FEMM's own readers take no longer lines. The bound also limits the parser's recursion.
const LONGEST: usize = 1023;
const DEEPEST: usize = 64;

/// An expression in `x`, `y`, `R` and `theta` that gives degrees.
#[derive(Clone, Debug)]
pub(super) struct Formula(pub String);

impl Formula {
    /// The direction in radians at a point in the file's units, if the expression is understood and finite there.
    pub fn at(&self, point: Complex64) -> Option<f64> {
        let mut parser = Parser { rest: &self.0, point, depth: 0 };
        let degrees = (self.0.len() <= LONGEST).then(|| parser.sum())??;
        (parser.rest.trim().is_empty() && degrees.is_finite()).then(|| degrees.to_radians())
    }
}

struct Parser<'a> {
    rest: &'a str,
    point: Complex64,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = self.product()?;
        loop {
            if self.take('+') {
                value += self.product()?;
            } else if self.take('-') {
                value -= self.product()?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self) -> Option<f64> {
        let mut value = self.power()?;
        loop {
            if self.take('*') {
                value *= self.power()?;
            } else if self.take('/') {
                value /= self.power()?;
            } else {
                return Some(value);
            }
        }
    }

    fn power(&mut self) -> Option<f64> {
        self.depth += 1;
        let value = if self.depth > DEEPEST {
            return None;
        } else if self.take('-') {
            -self.power()?
        } else {
            let base = self.atom()?;
            if self.take('^') { base.powf(self.power()?) } else { base }
        };
        self.depth -= 1;
        Some(value)
    }

    /// A name or a number.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let ends_word = |&(i, c): &(usize, char)| {
            let exponent_sign = is_number && matches!(c, '+' | '-') && text[..i].ends_with(['e', 'E']);
            !(c.is_ascii_alphanumeric() || c == '.' || exponent_sign)
        };
        let (word, rest) = text.split_at(text.char_indices().find(ends_word).map_or(text.len(), |(i, _)| i));
        self.rest = rest;
        word
    }

    fn atom(&mut self) -> Option<f64> {
        let word = self.word();
        if !self.take('(') {
            return match word {
                "x" | "r" => Some(self.point.re),
                "y" | "z" => Some(self.point.im),
                "R" => Some(self.point.norm()),
                "theta" => Some(self.point.arg().to_degrees()),
                "pi" | "Pi" | "PI" => Some(PI),
                number => number.parse().ok(),
            };
        }
        let first = self.sum()?;
        let second = if self.take(',') { Some(self.sum()?) } else { None };
        self.take(')').then_some(())?;
        Some(match (word, second) {
            ("", None) => first,
            ("sin", None) => first.sin(),
            ("cos", None) => first.cos(),
            ("tan", None) => first.tan(),
            ("asin", None) => first.asin(),
            ("acos", None) => first.acos(),
            ("atan", None) => first.atan(),
            ("abs", None) => first.abs(),
            ("sqrt", None) => first.sqrt(),
            ("floor", None) => first.floor(),
            ("ceil", None) => first.ceil(),
            ("deg", None) => first.to_degrees(),
            ("rad", None) => first.to_radians(),
            ("atan2", Some(second)) => first.atan2(second),
            ("mod", Some(second)) => first % second,
            ("min", Some(second)) => first.min(second),
            ("max", Some(second)) => first.max(second),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn degrees(text: &str) -> Option<f64> {
        Formula(text.into()).at(Complex64::new(0.0, 2.0)).map(|angle| angle.to_degrees().round())
    }

    #[test]
    fn follows_the_precedence_of_lua() {
        assert_eq!(degrees("theta + 180"), Some(270.0));
        assert_eq!(degrees("(1 - 4) * theta / R"), Some(-135.0));
        assert_eq!(degrees("-2^2 + 1e+1 - atan2(y, x) * 180 / pi"), Some(-84.0));
    }

    #[test]
    fn gives_nothing_for_what_it_does_not_understand() {
        for text in ["", "angle", "theta +", "1 / x", "f(1)", "(1", "1 2", &"(".repeat(900)] {
            assert_eq!(degrees(text), None, "{text}");
        }
    }
}
