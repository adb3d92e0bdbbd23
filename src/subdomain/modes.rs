//! The separable solutions of Laplace's equation in a strip.

use num_complex::Complex64;

/// An arithmetic sequence of wavenumbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wavenumbers {
    pub first: f64,
    pub step: f64,
    pub count: usize,
}

/// A and its derivatives to t = ln r and to theta.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Potential {
    pub value: f64,
    pub outward: f64,
    pub around: f64,
}

/// One mode at a point of a strip. Index 0 is the mode that is 1 on the near side and 0 on the far one.
pub(super) struct Mode {
    pub wavenumber: f64,
    pub values: [f64; 2],
    /// Across the strip.
    pub slopes: [f64; 2],
}

impl Wavenumbers {
    pub fn at(self, index: usize) -> f64 {
        self.first + index as f64 * self.step
    }

    /// exp(i k x) for each wavenumber.
    pub fn phases(self, x: f64) -> impl Iterator<Item = Complex64> {
        let turn = Complex64::cis(self.step * x);
        std::iter::successors(Some(Complex64::cis(self.first * x)), move |phase| Some(phase * turn)).take(self.count)
    }

    /// The modes at these distances from the two sides, until they have died away.
    /// Only decaying exponentials appear, so nothing overflows; a distance may be infinite.
    pub(super) fn modes(self, distances: [f64; 2]) -> impl Iterator<Item = Mode> {
        let [first, ratios] = [self.first, self.step].map(|k| distances.map(|distance| (-k * distance.max(0.0)).exp()));
        let floor = 1e-10 * first[0].max(first[1]);
        let decays = std::iter::successors(Some(first), move |[a, b]| Some([a * ratios[0], b * ratios[1]]));
        decays.take(self.count).take_while(move |[a, b]| a.max(*b) > floor).enumerate().map(move |(i, [a, b])| {
            let (wavenumber, scale) = (self.at(i), 1.0 / (1.0 - (a * b).powi(2)));
            Mode {
                wavenumber,
                values: [a * (1.0 - b * b) * scale, b * (1.0 - a * a) * scale],
                slopes: [-wavenumber * a * (1.0 + b * b) * scale, wavenumber * b * (1.0 + a * a) * scale],
            }
        })
    }
}
