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
        self.blend([x, y].map(|at| (at, false)))
    }

    /// The derivative along x (0) or y (1).
    pub fn slope(&self, along: usize, x: f64, y: f64) -> f64 {
        self.blend([(x, along == 0), (y, along == 1)])
    }

    fn blend(&self, point: [(f64, bool); 2]) -> f64 {
        let [(i, x), (j, y)] = [0, 1].map(|axis| weights(&self.axes[axis], point[axis].0, point[axis].1));
        let corner = |(a, b): (usize, usize)| {
            let [value, along_x, along_y, mixed] = self.knots[i + a][j + b];
            (value * x[a][0] + along_x * x[a][1]) * y[b][0] + (along_y * x[a][0] + mixed * x[a][1]) * y[b][1]
        };
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(corner).iter().sum()
    }
}

/// The interval that holds `at`, and the weights of the value and the slope at each of its ends.
fn weights(axis: &[f64], at: f64, differentiate: bool) -> (usize, [[f64; 2]; 2]) {
    let index = axis.partition_point(|&knot| knot <= at).clamp(1, axis.len() - 1) - 1;
    let width = axis[index + 1] - axis[index];
    let t = (at - axis[index]) / width;
    let (s, rise) = (1.0 - t, t * t * (3.0 - 2.0 * t));
    if differentiate {
        (index, [[-6.0 * s * t / width, s * (1.0 - 3.0 * t)], [6.0 * s * t / width, t * (3.0 * t - 2.0)]])
    } else {
        (index, [[1.0 - rise, width * t * s * s], [rise, -width * t * t * s]])
    }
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
