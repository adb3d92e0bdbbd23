//! How a drawing stands for a whole machine: its axis, its sector and its sliding bands.

use crate::exchange::femm::model::{Boundary, Condition, Edge, Problem};
use crate::layout::Symmetry;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The centre of the most arcs; the origin, if that is nearly as good. The shells of an open boundary
/// are longer than the machine's arcs and need not be centred on it, but they are fewer.
pub(super) fn axis(problem: &Problem) -> Complex64 {
    let arc = |edge: &Edge| (problem.centre(edge), (problem.ends(edge)[0] - problem.centre(edge)).norm(), edge.angle);
    let mut arcs: Vec<_> = problem.edges.iter().filter(|edge| edge.angle > 0.0).map(arc).collect();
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
            tied[boundary].push(problem.along(edge, 0.5) - axis);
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

/// The mean radius and the two angles of each air-gap element, from the inside out.
pub(super) fn slides(problem: &Problem, axis: Complex64) -> Vec<(f64, [f64; 2])> {
    let mut radii = vec![[f64::INFINITY, 0.0]; problem.boundaries.len()];
    for edge in &problem.edges {
        if let Some(boundary) = edge.boundary {
            let (radius, [least, most]) = ((problem.ends(edge)[0] - axis).norm(), radii[boundary]);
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
    slides
}
