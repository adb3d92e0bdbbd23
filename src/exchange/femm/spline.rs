//! The curve that FEMM lays through a B-H table.

/// The curve that FEMM makes of a table, with points added where they are sparse.
///
/// FEMM lays a natural spline H(B) through the points, and averages neighbours until that rises throughout.
pub(super) fn as_evaluated(table: &[(f64, f64)]) -> Option<Vec<(f64, f64)>> {
    const MOST_PASSES: usize = 100;
    const SPARSE: f64 = 1.3;
    let mut points = table.to_vec();
    for _ in 0..MOST_PASSES {
        let slopes = spline_slopes(&points);
        let at = |i: usize, t: f64| {
            let ((h0, b0), (h1, b1)) = (points[i], points[i + 1]);
            let [first, last] = [slopes[i], slopes[i + 1]].map(|slope| slope * (b1 - b0) - (h1 - h0));
            (h0 + t * (h1 - h0) + t * (1.0 - t) * (first * (1.0 - t) - last * t), b0 + t * (b1 - b0))
        };
        let rises = |i: usize| (0..64).map(f64::from).all(|k| at(i, (k + 1.0) / 64.0).0 > at(i, k / 64.0).0);
        if (0..points.len() - 1).all(|i| points[i + 1].1 > points[i].1 && rises(i)) {
            let pieces = |i: usize| (points[i + 1].0 / points[i].0).log(SPARSE).ceil().clamp(1.0, 4.0).max(1.0);
            let dense = (0..points.len() - 1).flat_map(|i| (0..pieces(i) as usize).map(move |k| (i, k as f64)));
            return Some(dense.map(|(i, k)| at(i, k / pieces(i))).chain(points.last().copied()).collect());
        }
        let mean = |near: &[(f64, f64)]| near.iter().fold((0.0, 0.0), |sum, p| (sum.0 + p.0 / 3.0, sum.1 + p.1 / 3.0));
        points = [table[0]].into_iter().chain(points.windows(3).map(mean)).chain(table.last().copied()).collect();
    }
    None
}

/// dB/dH at the end of a curve, with which FEMM continues it.
pub(super) fn end_slope(curve: &[(f64, f64)]) -> f64 {
    1.0 / spline_slopes(curve)[curve.len() - 1]
}

/// dH/dB at the points of a natural cubic spline, by elimination of its tridiagonal system.
fn spline_slopes(points: &[(f64, f64)]) -> Vec<f64> {
    let mut diagonal = vec![0.0; points.len()];
    let mut slopes = diagonal.clone();
    let couplings: Vec<f64> = points.windows(2).map(|pair| 1.0 / (pair[1].1 - pair[0].1)).collect();
    for (i, coupling) in couplings.iter().enumerate() {
        let load = 3.0 * (points[i + 1].0 - points[i].0) * coupling * coupling;
        (diagonal[i], slopes[i]) = (diagonal[i] + 2.0 * coupling, slopes[i] + load);
        diagonal[i + 1] = 2.0 * coupling - coupling * coupling / diagonal[i];
        slopes[i + 1] = load - coupling * slopes[i] / diagonal[i];
    }
    for i in (0..points.len()).rev() {
        slopes[i] = (slopes[i] - couplings.get(i).map_or(0.0, |coupling| coupling * slopes[i + 1])) / diagonal[i];
    }
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spline_through_three_points_has_the_textbook_slopes() {
        let slopes = spline_slopes(&[(0.0, 0.0), (1.0, 1.0), (4.0, 2.0)]);
        assert!(slopes.iter().zip([0.5, 2.0, 3.5]).all(|(found, expected)| (found - expected).abs() < 1e-12));
    }

    #[test]
    fn a_table_whose_spline_dips_is_smoothed_until_it_rises() {
        let table = [(0.0, 0.0), (50.0, 0.5), (100.0, 1.0), (150.0, 1.4), (5e3, 1.6), (2e4, 1.8), (1e5, 2.0)];
        let curve = as_evaluated(&table).unwrap();
        assert!(
            !curve.contains(&table[3]) && curve.windows(2).all(|pair| pair[1].0 > pair[0].0 && pair[1].1 > pair[0].1)
        );
        assert_eq!((curve[0], curve[curve.len() - 1]), (table[0], table[6]));
    }
}
