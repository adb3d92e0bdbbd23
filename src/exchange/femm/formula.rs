//! The arithmetic part of FEMM's Lua, in which its users write directions of magnetisation. Its numbers are complex.

use crate::shape::formula::{self, Fault, Scope};
use num_complex::Complex64;
use std::f64::consts::PI;

/// An expression in `x`, `y`, `R` and `theta` that gives degrees.
#[derive(Clone, Debug)]
pub(super) struct Formula(pub String);

impl Formula {
    /// The direction in radians at a point in the file's units.
    pub fn at(&self, point: Complex64) -> Result<f64, Fault> {
        let text = self.0.trim_end().trim_end_matches(';');
        formula::evaluate(text, &mut Lua { point }).map(|degrees| degrees.re.to_radians())
    }
}

struct Lua {
    point: Complex64,
}

impl Scope<Complex64> for Lua {
    fn value(&mut self, name: &str) -> Option<Complex64> {
        Some(match name {
            "x" | "r" => self.point.re.into(),
            "y" | "z" => self.point.im.into(),
            "R" => self.point.norm().into(),
            "theta" => self.point.arg().to_degrees().into(),
            "pi" | "Pi" | "PI" => PI.into(),
            "I" => Complex64::I,
            _ => return None,
        })
    }

    fn call(&mut self, name: &str, arguments: &[Complex64]) -> Option<Complex64> {
        Some(match (name, arguments) {
            ("abs", [z]) => z.norm().into(),
            ("arg", [z]) => upper(z).arg().into(),
            ("re", [z]) => z.re.into(),
            ("im", [z]) => z.im.into(),
            ("conj", [z]) => z.conj(),
            ("Complex", [re, im]) => re + Complex64::I * im,
            ("sin", [z]) => z.sin(),
            ("cos", [z]) => z.cos(),
            ("tan", [z]) => z.tan(),
            ("asin", [z]) => z.asin(),
            ("acos", [z]) => z.acos(),
            ("atan", [z]) => z.atan(),
            ("sinh", [z]) => z.sinh(),
            ("cosh", [z]) => z.cosh(),
            ("tanh", [z]) => z.tanh(),
            ("sqrt", [z]) => upper(z).sqrt(),
            ("exp", [z]) => z.exp(),
            ("log", [z]) => upper(z).ln(),
            ("log10", [z]) => upper(z).log10(),
            ("deg", [z]) => z * 180.0 / PI,
            ("rad", [z]) => z * PI / 180.0,
            ("mod", [a, b]) => (a.re % b.re).into(),
            ("ldexp", [a, b]) => (a.re * b.re.trunc().exp2()).into(),
            ("frexp", [a]) if a.re == 0.0 => Complex64::ZERO,
            ("frexp", [a]) => (a.re / (a.re.abs().log2().floor() + 1.0).exp2()).into(),
            _ => formula::call(name, &arguments.iter().map(|z| z.re).collect::<Vec<_>>())?.into(),
        })
    }
}

/// Turns an imaginary part of -0 into +0, which puts a negative number at +180 degrees.
fn upper(z: &Complex64) -> Complex64 {
    Complex64::new(z.re, z.im + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn degrees(text: &str) -> Option<f64> {
        Formula(text.into()).at(Complex64::new(0.0, 2.0)).ok().map(|angle| angle.to_degrees().round())
    }

    #[test]
    fn follows_the_precedence_of_lua() {
        assert_eq!(degrees("theta + 180"), Some(270.0));
        assert_eq!(degrees("(1 - 4) * theta / R"), Some(-135.0));
        assert_eq!(degrees("-2^2 + 1e+1 - atan2(y, x) * 180 / pi"), Some(-84.0));
    }

    #[test]
    fn calculates_with_complex_numbers() {
        assert_eq!(degrees("deg(arg((x + I*y) * exp(I*PI/4)))"), Some(135.0));
        assert_eq!(degrees("im(sqrt(-9)) + abs(3 + 4*I) + log10(100) + ldexp(3, 2) + mod(7, 4)"), Some(25.0));
    }

    #[test]
    fn gives_nothing_for_what_it_does_not_understand() {
        for text in ["", "angle", "theta +", "1 / x", "f(1)", "(1", "1 2", "random()", &"(".repeat(900)] {
            assert_eq!(degrees(text), None, "{text}");
        }
    }
}
