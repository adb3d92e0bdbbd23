//! Close points along a spline.

use super::codes::Record;
use crate::shape::Point;

const SAMPLES_A_SPAN: usize = 16;
const HIGHEST_DEGREE: usize = 15;

/// `None` if its knots, weights and points do not fit together.
pub(super) fn points(record: &Record) -> Option<Vec<Point>> {
    let controls = record.points(10);
    let points =
        if controls.is_empty() { through_fit_points(record)? } else { from_control_points(record, &controls)? };
    points.iter().all(|point| point.norm() < 1e13).then_some(points)
}

/// A rational B-spline, by de Boor's recursion.
fn from_control_points(record: &Record, controls: &[Point]) -> Option<Vec<Point>> {
    let degree = record.number_or(71, 3.0) as usize;
    let knots: Vec<f64> = record.numbers(40).collect();
    let weights: Vec<f64> = record.numbers(41).chain(std::iter::repeat(1.0)).take(controls.len()).collect();
    let fits = (1..=HIGHEST_DEGREE).contains(&degree) && knots.len() == controls.len() + degree + 1;
    if !fits || !knots.is_sorted() || controls.len() <= degree {
        return None;
    }
    let at = |span: usize, along: f64| {
        let mut stage: Vec<(Point, f64)> =
            (span - degree..=span).map(|i| (controls[i] * weights[i], weights[i])).collect();
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + index], knots[span + 1 + index - level]);
                let share = (along - low) / (high - low);
                let ((before, its_weight), (own, weight)) = (stage[index - 1], stage[index]);
                stage[index] = (before + (own - before) * share, its_weight + (weight - its_weight) * share);
            }
        }
        let (point, weight) = stage[degree];
        point / weight
    };
    let mut points = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
        let step = (knots[span + 1] - knots[span]) / SAMPLES_A_SPAN as f64;
        let first = usize::from(!points.is_empty());
        points.extend((first..=SAMPLES_A_SPAN).map(|sample| at(span, knots[span] + step * sample as f64)));
    }
    Some(points)
}

/// The cubic spline over the chords' lengths, with the given end tangents or else no curvature at its ends.
fn through_fit_points(record: &Record) -> Option<Vec<Point>> {
    let mut knots = record.points(11);
    knots.dedup();
    let is_closed = record.has_flag(1) && knots.len() > 2;
    if is_closed && knots.first() == knots.last() {
        knots.pop();
    }
    let spans = knots.len().checked_sub(usize::from(!is_closed)).filter(|&spans| spans > 0)?;
    let chord = |span: usize| knots[(span + 1) % knots.len()] - knots[span];
    let given = |code: i32| Some(record.point(code)).filter(|tangent| tangent.norm() > 0.0 && !is_closed);
    let mut slopes = vec![Point::ZERO; knots.len()];
    // Each slope weighs twice as much as its neighbours together, so every sweep at least halves the error.
    for _ in 0..50 {
        for knot in 0..knots.len() {
            let before = (is_closed || knot > 0).then(|| (knot + knots.len() - 1) % knots.len());
            let neighbours = before
                .map(|span| (span, span))
                .into_iter()
                .chain((knot < spans).then(|| (knot, (knot + 1) % knots.len())));
            let (mut pull, mut weight) = (Point::ZERO, 0.0);
            for (span, other) in neighbours {
                let length = chord(span).norm();
                pull += (3.0 * chord(span) / length - slopes[other]) / length;
                weight += 2.0 / length;
            }
            let tangent = if knot == 0 { given(12) } else { given(13).filter(|_| knot == spans) };
            slopes[knot] = tangent.map_or(pull / weight, |tangent| tangent / tangent.norm());
        }
    }
    let mut points = vec![knots[0]];
    for span in 0..spans {
        let (chord, end) = (chord(span), (span + 1) % knots.len());
        let (leaving, arriving) = (slopes[span] * chord.norm() - chord, slopes[end] * chord.norm() - chord);
        let at = |t: f64| knots[span] + chord * t + (leaving * (1.0 - t) - arriving * t) * t * (1.0 - t);
        points.extend((1..=SAMPLES_A_SPAN).map(|sample| at(sample as f64 / SAMPLES_A_SPAN as f64)));
    }
    Some(points)
}
