//! How a drawing stands for a whole machine: its axis, its sector and its sliding bands.

use super::model::{Boundary, Condition, Edge, Problem};
use crate::exchange::section::Turn;
use crate::layout::Symmetry;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The centre of the most arcs; the origin, if that is nearly as good. The shells of an open boundary
/// are longer than the machine's arcs and need not be centred on it, but they are fewer.
pub(super) fn axis(problem: &Problem) -> Complex64 {
    let arc = |edge: &Edge| {
        let curve = problem.curve(edge);
        curve
            .centre()
            .filter(|centre| centre.is_finite())
            .map(|centre| (centre, (curve.from - centre).norm(), edge.angle))
    };
    let mut arcs: Vec<_> = problem.edges.iter().filter_map(arc).collect();
    arcs.sort_by(|a, b| (b.1 * b.2).total_cmp(&(a.1 * a.2)));
    let support = |point: Complex64| -> f64 {
        arcs.iter().filter(|arc| (arc.0 - point).norm() < 1e-3 * arc.1).map(|arc| arc.2.sqrt().sqrt()).sum()
    };
    let candidates = arcs.iter().take(200).map(|arc| (arc.0, support(arc.0)));
    let origin = (Complex64::ZERO, 2.0 * support(Complex64::ZERO));
    candidates.fold(origin, |best, next| if next.1 > best.1 { next } else { best }).0
}

/// From the angle between the edges that periodic boundaries tie.
pub(super) fn sector(problem: &Problem, axis: Complex64) -> Symmetry {
    let mut tied = vec![Vec::new(); problem.boundaries.len()];
    for edge in &problem.edges {
        if let Some(boundary) = edge.boundary {
            tied[boundary].push(problem.curve(edge).at(0.5) - axis);
        }
    }
    let symmetry = |(middles, boundary): (&Vec<Complex64>, &Boundary)| {
        let (Condition::Periodic { reversed }, &[first, second]) = (boundary.condition, &middles[..]) else {
            return None;
        };
        // An open boundary ties circles around different centres, and is no sector.
        let copies = TAU / (second / first).arg().abs();
        let is_turn = ((second / first).norm() - 1.0).abs() < 1e-3 && (copies - copies.round()).abs() < 0.01 * copies;
        (is_turn && copies < 1000.5).then(|| Symmetry { copies: copies.round() as usize, antiperiodic: reversed })
    };
    tied.iter().zip(&problem.boundaries).find_map(symmetry).unwrap_or(Symmetry::NONE)
}

/// How the air-gap elements turn what lies within, between and around them.
pub(super) fn turns(problem: &Problem, axis: Complex64) -> Vec<Turn> {
    let mut radii = vec![[f64::INFINITY, 0.0]; problem.boundaries.len()];
    for edge in &problem.edges {
        if let Some(boundary) = edge.boundary {
            let (radius, [least, most]) = ((problem.curve(edge).from - axis).norm(), radii[boundary]);
            radii[boundary] = [least.min(radius), radius.max(most)];
        }
    }
    let slides =
        radii.iter().zip(&problem.boundaries).filter_map(|([least, most], boundary)| match boundary.condition {
            Condition::AirGap { turns, .. } if least < most => Some(((least + most) / 2.0, turns)),
            _ => None,
        });
    let mut slides: Vec<_> = slides.collect();
    slides.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut turn = Turn { beyond: 0.0, angle: slides.first().map_or(0.0, |(_, [inner, _])| *inner) };
    let mut turns = vec![turn];
    for (beyond, [inner, outer]) in slides {
        turn = Turn { beyond, angle: turn.angle + outer - inner };
        turns.push(turn);
    }
    turns
}

/// The points around the axis, with one side of a sector moved onto the image of the other, as FEMM ties them.
pub(super) fn tied_points(problem: &Problem, axis: Complex64, sector: Symmetry) -> Vec<Complex64> {
    let mut points: Vec<Complex64> = problem.points.iter().map(|point| point - axis).collect();
    let mut tied = vec![Vec::new(); problem.boundaries.len()];
    for edge in problem.edges.iter().filter(|edge| matches!(problem.condition(edge), Some(Condition::Periodic { .. })))
    {
        edge.boundary.into_iter().for_each(|boundary| tied[boundary].extend(edge.ends));
    }
    let turn = Complex64::cis(TAU / sector.copies as f64);
    for ends in tied.iter().filter(|_| sector.copies > 1) {
        for (&from, &to) in ends.iter().flat_map(|from| ends.iter().map(move |to| (from, to))).take(16) {
            let image = points[from] * turn;
            if from != to && (points[to] - image).norm() < 3e-4 * image.norm() {
                points[to] = image;
            }
        }
    }
    points
}
