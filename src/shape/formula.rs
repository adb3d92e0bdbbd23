//! Arithmetic in text: numbers, names, `+ - * / ^`, brackets and functions.

use num_complex::Complex64;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

/// In bytes.
pub(crate) const LONGEST: usize = 1023;
/// Of brackets, signs and powers within each other.
pub(crate) const DEEPEST: usize = 64;

/// Why a formula has no value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fault {
    /// With the text from the place on where it makes no sense.
    Syntax(String),
    UnknownName(String),
    /// With the number of its arguments.
    UnknownFunction(String, usize),
    TooLong,
    TooDeep,
    NotFinite,
}

/// What the names in a formula mean.
pub(crate) trait Scope<N: Number = f64> {
    fn value(&mut self, name: &str) -> Option<N>;

    fn call(&mut self, name: &str, arguments: &[N]) -> Option<N> {
        call(name, &arguments.iter().map(|argument| argument.real()).collect::<Vec<_>>()).map(N::from)
    }
}

/// What a formula calculates with.
pub(crate) trait Number:
    Copy + From<f64> + AddAssign + SubAssign + MulAssign + DivAssign + Neg<Output = Self>
{
    fn real(self) -> f64;
    fn power(self, exponent: Self) -> Self;
    fn is_finite(self) -> bool;
}

impl Number for f64 {
    fn real(self) -> f64 {
        self
    }

    fn power(self, exponent: Self) -> Self {
        self.powf(exponent)
    }

    fn is_finite(self) -> bool {
        f64::is_finite(self)
    }
}

impl Number for Complex64 {
    fn real(self) -> f64 {
        self.re
    }

    fn power(self, exponent: Self) -> Self {
        let real = self.re.powf(exponent.re);
        if self.im == 0.0 && exponent.im == 0.0 && !real.is_nan() { real.into() } else { self.powc(exponent) }
    }

    fn is_finite(self) -> bool {
        Complex64::is_finite(self)
    }
}

/// The usual functions, with angles in radians.
pub(crate) fn call(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("asin", [x]) => x.asin(),
        ("acos", [x]) => x.acos(),
        ("atan", [x]) => x.atan(),
        ("atan2", [y, x]) => y.atan2(*x),
        ("hypot", [x, y]) => x.hypot(*y),
        ("abs", [x]) => x.abs(),
        ("sqrt", [x]) => x.sqrt(),
        ("exp", [x]) => x.exp(),
        ("log", [x]) => x.ln(),
        ("floor", [x]) => x.floor(),
        ("ceil", [x]) => x.ceil(),
        ("min", [_, ..]) => arguments.iter().copied().fold(f64::INFINITY, f64::min),
        ("max", [_, ..]) => arguments.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        _ => return None,
    })
}

/// A power binds more tightly than a sign, and from the right.
pub(crate) fn evaluate<N: Number>(text: &str, scope: &mut dyn Scope<N>) -> Result<N, Fault> {
    if text.len() > LONGEST {
        return Err(Fault::TooLong);
    }
    let mut parser = Parser { rest: text, scope, depth: 0 };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.lost()) }
}

struct Parser<'a, N> {
    rest: &'a str,
    scope: &'a mut dyn Scope<N>,
    depth: usize,
}

/// Checked at every step, since `min` and `max` would hide a NaN.
fn finite<N: Number>(value: N) -> Result<N, Fault> {
    if value.is_finite() { Ok(value) } else { Err(Fault::NotFinite) }
}

impl<'a, N: Number> Parser<'a, N> {
    fn lost(&self) -> Fault {
        Fault::Syntax(self.rest.trim().into())
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Result<N, Fault> {
        let mut value = self.product()?;
        loop {
            if self.take("+") {
                value += self.product()?;
            } else if self.take("-") {
                value -= self.product()?;
            } else {
                return finite(value);
            }
        }
    }

    fn product(&mut self) -> Result<N, Fault> {
        let mut value = self.power()?;
        loop {
            if self.take("*") {
                value *= self.power()?;
            } else if self.take("/") {
                value /= self.power()?;
            } else {
                return finite(value);
            }
        }
    }

    fn power(&mut self) -> Result<N, Fault> {
        self.depth += 1;
        let value = if self.depth > DEEPEST {
            return Err(Fault::TooDeep);
        } else if self.take("-") {
            -self.power()?
        } else if self.take("+") {
            self.power()?
        } else {
            let base = self.atom()?;
            if self.take("^") || self.take("**") { base.power(self.power()?) } else { base }
        };
        self.depth -= 1;
        finite(value)
    }

    /// A name or a number.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let ends_word = |&(at, c): &(usize, char)| {
            let is_exponent_sign = is_number(text) && matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E']);
            !(c.is_alphanumeric() || c == '.' || c == '_' || is_exponent_sign)
        };
        let (word, rest) = text.split_at(text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at));
        self.rest = rest;
        word
    }

    fn atom(&mut self) -> Result<N, Fault> {
        let lost = self.lost();
        let word = self.word();
        if is_number(word) {
            return word.parse::<f64>().map(N::from).map_err(|_| lost);
        } else if !self.take("(") {
            return match word {
                "" => Err(lost),
                name => self.scope.value(name).ok_or_else(|| Fault::UnknownName(name.into())),
            };
        }
        let mut arguments = vec![self.sum()?];
        while !word.is_empty() && self.take(",") {
            arguments.push(self.sum()?);
        }
        if !self.take(")") {
            return Err(self.lost());
        }
        match word {
            "" => Ok(arguments[0]),
            name => {
                self.scope.call(name, &arguments).ok_or_else(|| Fault::UnknownFunction(name.into(), arguments.len()))
            }
        }
    }
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit() || c == '.')
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    struct Two;

    impl Scope for Two {
        fn value(&mut self, name: &str) -> Option<f64> {
            (name == "two").then_some(2.0)
        }
    }

    #[test]
    fn follows_the_usual_precedence() {
        assert_eq!(evaluate("-two^2 + 1e+1 - (1 - 4) * max(1, two, 0) / 4", &mut Two), Ok(7.5));
        assert_eq!(evaluate("2^3^2", &mut Two), Ok(512.0));
    }

    #[test]
    fn says_why_there_is_no_value() {
        assert_eq!(evaluate("1 + three", &mut Two), Err(Fault::UnknownName("three".into())));
        assert_eq!(evaluate("1,5", &mut Two), Err(Fault::Syntax(",5".into())));
        assert_eq!(evaluate("max(1, sqrt(-1))", &mut Two), Err(Fault::NotFinite));
        assert_eq!(evaluate(&"(".repeat(900), &mut Two), Err(Fault::TooDeep));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn any_text_gives_a_finite_number_or_a_fault(text in "([-+*/^(),. e0-9é]|two|sqrt\\(|min\\(){0,12}") {
            prop_assert!(evaluate(&text, &mut Two).map_or(true, f64::is_finite));
        }
    }
}
