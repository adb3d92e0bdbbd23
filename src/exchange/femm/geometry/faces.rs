//! Finds which label lies on each side of each edge. FEMM stores no regions, only their outlines.

use crate::exchange::femm::model::{Edge, Problem};
use num_complex::Complex64;

/// A straight piece of an edge, as FEMM meshes it.
struct Chord {
    ends: [Complex64; 2],
    edge: usize,
}

/// How many chords FEMM makes of an edge.
pub(super) fn chord_count(edge: &Edge) -> usize {
    if edge.angle == 0.0 { 1 } else { ((edge.angle / edge.step).ceil() as usize).clamp(2, 360) }
}

/// The label on the left and on the right of each edge; `None` where nothing is meshed.
pub(super) fn sides(problem: &Problem) -> Vec<[Option<usize>; 2]> {
    // Side 2 e is the left of edge e, and side 2 e + 1 its right. A loop is the sides that one face runs along.
    let (loop_of, loops) = loops(problem);
    let chords = chords(problem);
    let mut areas = vec![0.0; loops];
    let mut rightmost = vec![Complex64::from(f64::NEG_INFINITY); loops];
    for &Chord { ends: [from, to], edge } in &chords {
        for (side, sign) in [(2 * edge, 1.0), (2 * edge + 1, -1.0)] {
            let index = loop_of[side];
            areas[index] += sign * (from.conj() * to).im;
            rightmost[index] = [from, to].into_iter().fold(rightmost[index], |a, b| if b.re > a.re { b } else { a });
        }
    }
    let extent = problem.points.iter().map(|point| point.norm()).fold(0.0, f64::max);
    let loop_around = |point: Complex64| side_facing(&chords, point).map(|side| loop_of[side]);

    // A loop that runs clockwise is the shore of an island, in the face that lies to its right.
    let mut order: Vec<usize> = (0..loops).collect();
    order.sort_by(|&a, &b| rightmost[b].re.total_cmp(&rightmost[a].re));
    let is_face = |index: usize| areas[index] > 1e-14 * extent * extent;
    let mut face_of: Vec<Option<usize>> = (0..loops).map(|index| is_face(index).then_some(index)).collect();
    for index in order.into_iter().filter(|&index| !is_face(index)) {
        face_of[index] = loop_around(rightmost[index] + 1e-12 * extent).and_then(|around| face_of[around]);
    }

    let mut labels = vec![problem.labels.iter().position(|label| label.is_default); loops];
    let marks = problem.labels.iter().enumerate().map(|(index, label)| (label.at, Some(index)));
    for (at, label) in marks.chain(problem.holes.iter().map(|&at| (at, None))) {
        if let Some(face) = loop_around(at).and_then(|around| face_of[around]) {
            labels[face] = label;
        }
    }
    let label = |side: usize| face_of[loop_of[side]].and_then(|face| labels[face]);
    (0..problem.edges.len()).map(|edge| [label(2 * edge), label(2 * edge + 1)]).collect()
}

/// The loop that each side belongs to, and the number of loops.
fn loops(problem: &Problem) -> (Vec<usize>, usize) {
    let count = 2 * problem.edges.len();
    let length = |side: usize| {
        let [from, to] = problem.ends(&problem.edges[side / 2]);
        (to - from).norm()
    };
    let mut leaving = vec![Vec::new(); problem.points.len()];
    for side in 0..count {
        leaving[problem.edges[side / 2].ends[side % 2]].push(side);
    }
    let mut next = vec![0; count];
    for (point, sides) in leaving.iter_mut().enumerate() {
        // A little way out, edges that leave along one tangent have parted.
        let reach = sides.iter().map(|&side| length(side)).fold(f64::INFINITY, f64::min) / 10.0;
        let heading = |&side: &usize| {
            let share = if side % 2 == 0 { reach / length(side) } else { 1.0 - reach / length(side) };
            (problem.along(&problem.edges[side / 2], share) - problem.points[point]).arg()
        };
        sides.sort_by(|a, b| heading(a).total_cmp(&heading(b)));
        for (i, side) in sides.iter().enumerate() {
            next[side ^ 1] = sides[(i + sides.len() - 1) % sides.len()];
        }
    }
    let (mut loop_of, mut loops) = (vec![usize::MAX; count], 0);
    for first in 0..count {
        let (mut side, is_new) = (first, loop_of[first] == usize::MAX);
        while loop_of[side] == usize::MAX {
            (loop_of[side], side) = (loops, next[side]);
        }
        loops += usize::from(is_new);
    }
    (loop_of, loops)
}

fn chords(problem: &Problem) -> Vec<Chord> {
    let mut chords = Vec::new();
    for (index, edge) in problem.edges.iter().enumerate() {
        let (count, [mut from, last]) = (chord_count(edge), problem.ends(edge));
        for i in 1..=count {
            let to = if i == count { last } else { problem.along(edge, i as f64 / count as f64) };
            chords.push(Chord { ends: [from, to], edge: index });
            from = to;
        }
    }
    chords
}

/// The side that is first met on going right from a point.
fn side_facing(chords: &[Chord], point: Complex64) -> Option<usize> {
    // Labels often lie level with a corner, where the nearest chord would be a tie.
    let level = point.im + 1e-10 * point.re.abs();
    let hit = |&Chord { ends: [from, to], edge }: &Chord| {
        if (from.im > level) == (to.im > level) {
            return None;
        }
        let x = from.re + (to.re - from.re) * (level - from.im) / (to.im - from.im);
        (x > point.re).then_some((x, 2 * edge + usize::from(to.im < from.im)))
    };
    chords.iter().filter_map(hit).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, side)| side)
}
