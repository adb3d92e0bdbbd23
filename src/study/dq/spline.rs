//! A smooth surface through values and slopes on an uneven grid.

/// A value with its derivatives along x and along y.
pub(super) type Knot = [f64; 3];

/// Bicubic Hermite patches.
#[derive(Clone, Debug)]
pub(super) struct Spline {
    axes: [Vec<f64>; 2],
    /// By x, then y: the value, its slopes along x and y, and the mixed derivative.
    knots: Vec<Vec<[f64; 4]>>,
}

impl Spline {
    /// Each axis rises through at least three values. Only the mixed derivative is estimated.
    pub fn with_slopes(axes: &[Vec<f64>; 2], knot: impl Fn(usize, usize) -> Knot) -> Self {
        let complete = |i: usize, j: usize| {
            let [value, along_x, along_y] = knot(i, j);
            let mixed = slope(&axes[0], i, |i| knot(i, j)[2]) + slope(&axes[1], j, |j| knot(i, j)[1]);
            [value, along_x, along_y, mixed / 2.0]
        };
        let knots = (0..axes[0].len()).map(|i| (0..axes[1].len()).map(|j| complete(i, j)).collect()).collect();
        Self { axes: axes.clone(), knots }
    }

    pub fn through(axes: &[Vec<f64>; 2], value: impl Fn(usize, usize) -> f64) -> Self {
        Self::with_slopes(axes, |i, j| {
            [value(i, j), slope(&axes[0], i, |i| value(i, j)), slope(&axes[1], j, |j| value(i, j))]
        })
    }

    pub fn at(&self, x: f64, y: f64) -> f64 {
        self.blend(&self.place(x, y))
    }

    /// A point, ready for this spline and for any other on the same grid.
    pub fn place(&self, x: f64, y: f64) -> Place {
        Place { x: Weights::of_value(&self.axes[0], x), y: Weights::of_value(&self.axes[1], y) }
    }

    /// The derivative along x (0) or y (1).
    pub fn slope(&self, along: usize, x: f64, y: f64) -> f64 {
        let place = self.place(x, y);
        self.blend(&match along {
            0 => Place { x: Weights::of_slope(&self.axes[0], x), ..place },
            _ => Place { y: Weights::of_slope(&self.axes[1], y), ..place },
        })
    }

    pub fn blend(&self, Place { x, y }: &Place) -> f64 {
        let mut sum = 0.0;
        for (knots, [by_x, by_x_slope]) in self.knots[x.interval..].iter().zip(&x.ends) {
            for ([value, along_x, along_y, mixed], [by_y, by_y_slope]) in knots[y.interval..].iter().zip(&y.ends) {
                sum +=
                    (value * by_x + along_x * by_x_slope) * by_y + (along_y * by_x + mixed * by_x_slope) * by_y_slope;
            }
        }
        sum
    }
}

pub(super) struct Place {
    x: Weights,
    y: Weights,
}

/// The interval of an axis that holds a point, and the weights of the value and the slope at each of its ends.
struct Weights {
    interval: usize,
    ends: [[f64; 2]; 2],
}

impl Weights {
    fn of_value(axis: &[f64], at: f64) -> Self {
        let (interval, width, t) = locate(axis, at);
        let (s, rise) = (1.0 - t, t * t * (3.0 - 2.0 * t));
        Self { interval, ends: [[1.0 - rise, width * t * s * s], [rise, -width * t * t * s]] }
    }

    fn of_slope(axis: &[f64], at: f64) -> Self {
        let (interval, width, t) = locate(axis, at);
        let (s, rise) = (1.0 - t, 6.0 * t * (1.0 - t) / width);
        Self { interval, ends: [[-rise, s * (1.0 - 3.0 * t)], [rise, t * (3.0 * t - 2.0)]] }
    }
}

/// The interval, its width, and the point's share of it.
fn locate(axis: &[f64], at: f64) -> (usize, f64, f64) {
    let interval = axis[1..axis.len() - 1].iter().filter(|&&knot| knot <= at).count();
    let width = axis[interval + 1] - axis[interval];
    (interval, width, (at - axis[interval]) / width)
}

/// The slope at a knot of the parabola through it and its nearest two.
fn slope(axis: &[f64], index: usize, value: impl Fn(usize) -> f64) -> f64 {
    let first = index.clamp(1, axis.len() - 2) - 1;
    let secant = |i: usize| (value(i + 1) - value(i)) / (axis[i + 1] - axis[i]);
    let bend = (secant(first + 1) - secant(first)) / (axis[first + 2] - axis[first]);
    secant(first) + bend * (2.0 * axis[index] - axis[first] - axis[first + 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_of_parabolas_is_exact_on_an_uneven_grid() {
        let axes = [vec![-2.0, -0.5, 0.0, 1.0], vec![0.0, 0.3, 2.0]];
        let exact = |x: f64, y: f64| (x * x - x + 2.0) * (y * y + 3.0 * y - 1.0);
        let spline = Spline::through(&axes, |i, j| exact(axes[0][i], axes[1][j]));
        assert!((spline.at(-1.2, 0.9) - exact(-1.2, 0.9)).abs() < 1e-12);
        assert!((spline.slope(0, 0.4, 1.0) - (0.8 - 1.0) * 3.0).abs() < 1e-12);
        assert!((spline.slope(1, 1.0, 0.1) - 2.0 * 3.2).abs() < 1e-12);
    }
}
