//! A smooth, monotone B-H curve that runs out to a slope of mu0.

use super::MU0;
use serde::{Deserialize, Serialize};

/// Buckets of equal width in B, which find a segment without a search.
const BUCKETS: usize = 1024;

/// H as a piecewise cubic in B, with a continuous and positive slope.
///
/// Past the table the polarisation follows the law of approach to saturation, J = Js - c / H,
/// matched to the table's last slope.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Vec<(f64, f64)>", try_from = "Vec<(f64, f64)>")]
pub(crate) struct BhCurve {
    /// The table (H, B), from the origin.
    points: Vec<(f64, f64)>,
    segments: Vec<Segment>,
    first_segment: Box<[u32; BUCKETS]>,
    buckets_per_tesla: f64,
}

/// mu0 H as a cubic in B - `start`, up to `end`.
#[derive(Clone, Copy, Debug)]
struct Segment {
    start: f64,
    end: f64,
    cubic: [f64; 4],
}

impl From<BhCurve> for Vec<(f64, f64)> {
    fn from(curve: BhCurve) -> Self {
        curve.points
    }
}

impl TryFrom<Vec<(f64, f64)>> for BhCurve {
    type Error = &'static str;

    fn try_from(points: Vec<(f64, f64)>) -> Result<Self, Self::Error> {
        let rises = points.windows(2).all(|pair| pair[1].0 > pair[0].0 && pair[1].1 > pair[0].1);
        let is_sound = rises && points.len() >= 2 && points[0] == (0.0, 0.0);
        if is_sound { Ok(Self::new(points)) } else { Err("a B-H curve must rise from the origin") }
    }
}

impl BhCurve {
    /// `points` are (H in A/m, B in T): the origin, then at least one more, rising strictly in both.
    pub fn new(points: Vec<(f64, f64)>) -> Self {
        assert!(points.len() >= 2 && points[0] == (0.0, 0.0));
        assert!(points.windows(2).all(|pair| pair[1].0 > pair[0].0 && pair[1].1 > pair[0].1));
        let segments = interpolate(&extended(&points));

        // Beyond 4 T all steels are saturated and the segments are long.
        let buckets_per_tesla = BUCKETS as f64 / segments[segments.len() - 1].start.min(4.0);
        let first_segment = Box::new(std::array::from_fn(|bucket| {
            segments.partition_point(|s| s.end * buckets_per_tesla < bucket as f64 - 0.5) as u32
        }));
        Self { points, segments, first_segment, buckets_per_tesla }
    }

    /// The table (H, B) that the curve passes through, from the origin.
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The last B of the table: above it the curve is an extension.
    pub fn table_end(&self) -> f64 {
        self.points[self.points.len() - 1].1
    }

    /// The curve of a stack whose share `steel` is this material and whose rest is air.
    pub fn stacked(&self, steel: f64) -> Self {
        Self::new(self.points.iter().map(|&(h, b)| (h, steel * b + (1.0 - steel) * MU0 * h)).collect())
    }

    /// mu0 H and its derivative to B, at a flux density `b` >= 0.
    #[inline(always)]
    pub fn response(&self, b: f64) -> (f64, f64) {
        // Adding 2^52 leaves the nearest whole number in the low bits, at a fraction of the cost of a cast.
        let bucket = (b * self.buckets_per_tesla + (1u64 << 52) as f64).to_bits() as u32;
        let mut index = self.first_segment[(bucket as usize).min(BUCKETS - 1)] as usize;
        // Many buckets hold one knot and few hold two, so only the first step would be a branch hard to predict.
        index += usize::from(b > self.segments[index].end);
        while b > self.segments[index].end {
            index += 1;
        }
        let Segment { start, cubic: c, .. } = self.segments[index];
        let x = b - start;
        let bend = c[2] + x * c[3];
        let chord = c[1] + x * bend;
        (c[0] + x * chord, chord + x * (bend + x * c[3]))
    }

    /// H in A/m.
    pub fn field_strength(&self, b: f64) -> f64 {
        self.response(b).0 / MU0
    }

    /// B in T, at a field strength `h` >= 0 in A/m.
    pub fn flux_density(&self, h: f64) -> f64 {
        let segment = self.segments[self.segments.partition_point(|s| s.cubic[0] <= MU0 * h).max(1) - 1];
        if segment.end.is_infinite() {
            return segment.start + (MU0 * h - segment.cubic[0]) / segment.cubic[1];
        }
        let (mut low, mut high) = (segment.start, segment.end);
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            *(if self.field_strength(middle) < h { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// mu0 times the stored energy density: the integral of mu0 H over B.
    pub fn energy(&self, b: f64) -> f64 {
        let below = self.segments.iter().take_while(|s| s.start < b);
        below
            .map(|s| {
                let (x, c) = (b.min(s.end) - s.start, s.cubic);
                x * (c[0] + x * (c[1] / 2.0 + x * (c[2] / 3.0 + x * c[3] / 4.0)))
            })
            .sum()
    }
}

/// The knots (B, mu0 H): the table, then its approach to saturation.
fn extended(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    const GROWTH: f64 = 1.25;
    let mut knots: Vec<_> = points.iter().map(|&(h, b)| (b, MU0 * h)).collect();
    let [(b0, h0), (b1, h1)] = [knots[knots.len() - 2], knots[knots.len() - 1]];
    // With J = Js - c / H through the last two points, Js - J at the last is this much.
    let to_come = if h0 > 0.0 { ((b1 - h1) - (b0 - h0)) * h0 / (h1 - h0) } else { b1 - h1 }.max(0.0);
    let mut h = h1;
    loop {
        h *= GROWTH;
        knots.push((b1 + (h - h1) + to_come * (1.0 - h1 / h), h));
        if to_come * h1 / (h * h) < 1e-4 {
            return knots;
        }
    }
}

/// A monotone cubic through the knots (Fritsch and Butland), then a line of slope 1.
fn interpolate(knots: &[(f64, f64)]) -> Vec<Segment> {
    let widths: Vec<f64> = knots.windows(2).map(|k| k[1].0 - k[0].0).collect();
    let secants: Vec<f64> = knots.windows(2).zip(&widths).map(|(k, w)| (k[1].1 - k[0].1) / w).collect();
    let slope = |i: usize| {
        if i == 0 {
            secants[0]
        } else if i == secants.len() {
            1.0
        } else {
            let (before, after) = (widths[i - 1] + 2.0 * widths[i], 2.0 * widths[i - 1] + widths[i]);
            (before + after) / (before / secants[i - 1] + after / secants[i])
        }
    };
    let mut segments: Vec<_> = (0..secants.len())
        .map(|i| {
            let (first, last, width) = (slope(i), slope(i + 1), widths[i]);
            let square = (3.0 * secants[i] - 2.0 * first - last) / width;
            let cube = (first + last - 2.0 * secants[i]) / (width * width);
            Segment { start: knots[i].0, end: knots[i + 1].0, cubic: [knots[i].1, first, square, cube] }
        })
        .collect();
    let (start, h) = knots[knots.len() - 1];
    segments.push(Segment { start, end: f64::INFINITY, cubic: [h, 1.0, 0.0, 0.0] });
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn short_table() -> BhCurve {
        BhCurve::new(vec![(0.0, 0.0), (60.0, 0.5), (120.0, 1.0), (450.0, 1.4), (1200.0, 1.5)])
    }

    #[test]
    fn passes_through_its_table_in_both_directions() {
        let curve = short_table();
        for &(h, b) in curve.points() {
            assert!((curve.field_strength(b) - h).abs() < 1e-9 && (curve.flux_density(h) - b).abs() < 1e-12);
        }
    }

    #[test]
    fn slope_is_positive_continuous_and_tends_to_free_space() {
        let curve = short_table();
        assert!((0..5000).all(|i| curve.response(f64::from(i) * 1e-3).1 > 0.0));
        for segment in &curve.segments[1..] {
            let [below, above] = [-1e-12, 1e-12].map(|step| curve.response(segment.start + step).1);
            assert!((below / above - 1.0).abs() < 1e-6);
        }
        assert!((curve.response(2.2).1 - 1.0).abs() < 0.01);
    }

    #[test]
    fn energy_is_the_integral_of_the_field_strength() {
        let curve = short_table();
        for b in [0.3, 1.45, 1.7, 9.0] {
            let slope = (curve.energy(b + 1e-6) - curve.energy(b - 1e-6)) / 2e-6;
            assert!((slope / curve.response(b).0 - 1.0).abs() < 1e-6);
        }
    }
}
