//! Lines of equal value on a grid, by marching squares.

use super::picture::Point;
use std::collections::BTreeMap;

/// A line is simplified as long as it moves by less than this share of a grid step.
const TOLERANCE: f64 = 0.1;

/// A grid edge: its first node, and whether it runs down from there and not to the right.
type Edge = (usize, bool);

/// The lines at `level` through rows of `columns` values, as (column, row). Cells with a NaN are left out.
pub(super) fn lines(values: &[f64], columns: usize, level: f64) -> Vec<Vec<Point>> {
    // Each piece keeps the higher values on the same hand, so that pieces chain end to start.
    let mut next: BTreeMap<Edge, Edge> = BTreeMap::new();
    let is_high: Vec<bool> = values.iter().map(|&value| value > level).collect();
    let is_crossed = |&node: &usize| [1, columns, columns + 1].iter().any(|step| is_high[node + step] != is_high[node]);
    let cells = (0..values.len().saturating_sub(columns)).step_by(columns).flat_map(|first| first..first + columns - 1);
    for node in cells.filter(is_crossed) {
        let corners = [node, node + 1, node + 1 + columns, node + columns];
        let high = corners.map(|corner| is_high[corner]);
        if corners.iter().any(|&corner| values[corner].is_nan()) {
            continue;
        }
        let edges = [(node, false), (node + 1, true), (node + columns, false), (node, true)];
        let rises = |side: usize| !high[side % 4] && high[(side + 1) % 4];
        for start in (0..4).filter(|&side| high[side] && !high[(side + 1) % 4]) {
            next.extend((start..start + 4).find(|&side| rises(side)).map(|end| (edges[start], edges[end % 4])));
        }
    }
    let crossing = |(node, down): Edge| {
        let share = (level - values[node]) / (values[node + if down { columns } else { 1 }] - values[node]);
        let (x, y) = ((node % columns) as f64, (node / columns) as f64);
        if down { [x, y + share] } else { [x + share, y] }
    };
    let mut ends: Vec<Edge> = next.values().copied().collect();
    ends.sort_unstable();
    // Open lines are followed from their starts; what is then left are loops.
    let mut starts: Vec<Edge> = next.keys().filter(|edge| ends.binary_search(edge).is_err()).copied().collect();
    let mut found = Vec::new();
    while let Some(start) = starts.pop().or_else(|| next.keys().next().copied()) {
        let line: Vec<Point> = std::iter::successors(Some(start), |edge| next.remove(edge)).map(crossing).collect();
        found.push(simplified(&line, TOLERANCE));
    }
    found
}

/// Drops the points that lie within `tolerance` of the line through the others.
pub(super) fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = line.first().into_iter().copied().collect();
    let mut from = 0;
    for to in 2..line.len() {
        let ([x0, y0], [x1, y1]) = (line[from], line[to]);
        let length = (x1 - x0).hypot(y1 - y0);
        let strays = |&[x, y]: &Point| {
            let beyond = (x - x0).hypot(y - y0) > length + tolerance;
            beyond || ((x - x0) * (y1 - y0) - (y - y0) * (x1 - x0)).abs() > tolerance * length
        };
        if line[from + 1..to].iter().any(strays) {
            from = to - 1;
            kept.push(line[from]);
        }
    }
    kept.extend(line.iter().skip(1).last());
    kept
}

#[cfg(test)]
mod tests {
    use super::lines;

    #[test]
    fn the_contour_of_a_cone_is_one_closed_circle() {
        let distance = |x: f64, y: f64| (x - 20.0).hypot(y - 21.0);
        let values: Vec<f64> = (0..41 * 43).map(|node| distance(f64::from(node % 41), f64::from(node / 41))).collect();
        let [circle] = &lines(&values, 41, 15.5)[..] else { panic!("not one line") };
        assert_eq!(circle.first(), circle.last());
        assert!(circle.len() > 20 && circle.iter().all(|&[x, y]| (distance(x, y) - 15.5).abs() < 0.02));
    }
}
