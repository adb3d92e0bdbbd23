//! Finds which faces of a body are copies or mirror images of each other.

use super::region::{Paint, Region, centroid, clipped};
use super::wrapped;
use crate::shape::{Curve, Face, Outline, Point, Wedge};
use std::f64::consts::{PI, TAU};

/// A body's pitch, and how nearly things must agree.
#[derive(Clone, Copy)]
pub(super) struct Pattern {
    pub pitches: usize,
    /// Of copies that differ a little, the one nearest this angle stands for all.
    pub home: f64,
    /// Points closer than this are one.
    pub tolerance: f64,
    /// Copies that differ by less than this were meant to be alike.
    pub sloppiness: f64,
}

fn coincide(first: &Outline, second: &Outline, tolerance: f64) -> bool {
    let lies_on = |outline: &Outline, other: &Outline| {
        let is_near = |point: Point| other.0.iter().any(|curve| curve.distance(point) < tolerance);
        outline.0.iter().all(|curve| is_near(curve.from) && is_near(curve.at(0.5)))
    };
    lies_on(first, second) && lies_on(second, first)
}

/// `angle` is by how much two magnetisations may differ.
fn are_alike(first: &Region, second: &Region, tolerance: f64, angle: f64) -> bool {
    let same_paint = match (first.paint, second.paint) {
        (Paint::Magnet(a, first), Paint::Magnet(b, second)) => a == b && first.is_within(second, angle),
        (a, b) => a == b,
    };
    same_paint && coincide(&first.outline, &second.outline, tolerance)
}

impl Pattern {
    /// One region for each set of copies among `faces`, which each have one copy and do not go round the axis.
    pub fn orbits(&self, faces: Vec<Region>) -> Vec<Region> {
        let mut left: Vec<(Point, Region)> = faces.into_iter().map(|face| (centroid(&face.outline), face)).collect();
        let from_home = |centre: Point| wrapped(centre.arg() - self.home, TAU).abs();
        left.sort_by(|a, b| from_home(b.0).total_cmp(&from_home(a.0)));
        let mut regions = Vec::new();
        while let Some((centre, face)) = left.pop() {
            let reach = 0.05 * face.outline.0.iter().map(Curve::length).sum::<f64>() + self.sloppiness;
            let is_abreast = |index: &usize| (left[*index].0.norm() - centre.norm()).abs() < reach;
            let abreast: Vec<usize> = (0..left.len()).filter(is_abreast).collect();
            let others = |copies: usize| -> Option<Vec<usize>> {
                let region = Region { copies, ..face.clone() };
                let other = |copy: usize| {
                    let (image, at) = (
                        region.copy(copy as i64, self.pitches),
                        centre * Point::cis(TAU * copy as f64 / copies as f64),
                    );
                    let mut near =
                        abreast.iter().copied().filter(|&index| (left[index].0 - at).norm_sqr() < reach * reach);
                    near.find(|&index| are_alike(&image, &left[index].1, self.sloppiness, 0.01))
                };
                (1..copies).map(other).collect()
            };
            let fits =
                |copies: &usize| !matches!(face.paint, Paint::Magnet(..)) || self.pitches.is_multiple_of(*copies);
            let counts = [self.pitches].into_iter().chain((2..=abreast.len() + 1).rev()).filter(fits);
            let mut found = counts.filter_map(|copies| Some((copies, others(copies)?)));
            let (copies, mut others) = found.next().unwrap_or((1, Vec::new()));
            others.sort();
            others.dedup();
            for index in others.into_iter().rev() {
                left.remove(index);
            }
            // A face on the edge of the pitch is taken on the counter-clockwise side.
            let steps = (centre.arg() / TAU * copies as f64 - 1e-3).round();
            regions.push(Region { copies, ..face }.copy(-steps as i64, self.pitches));
        }
        regions
    }

    /// One period of a face that goes round the axis. Islands within it are left to later regions.
    pub fn period(&self, face: &Face, paint: Paint) -> Vec<Region> {
        let hole = face.holes.iter().find(|hole| hole.contains(Point::ZERO));
        let shores = || [&face.outline].into_iter().chain(hole);
        let repeats = |copies: &usize| {
            let turn = Point::cis(TAU / *copies as f64);
            shores().all(|shore| coincide(&shore.times(turn), shore, self.sloppiness))
        };
        let most = shores().map(|shore| shore.0.len()).max().unwrap_or(0).min(64);
        let copies = match paint {
            // A magnet that goes all round has one polarity.
            Paint::Magnet(..) => 1,
            _ => [self.pitches].into_iter().chain((2..=most).rev()).find(repeats).unwrap_or(1),
        };
        let curves: Vec<Curve> = shores().flat_map(|shore| shore.0.clone()).collect();
        let holds = |at: Point| face.outline.contains(at) && !hole.is_some_and(|hole| hole.contains(at));
        let width = (TAU / copies as f64).min(PI);
        let starts = if copies == 1 { vec![-PI / 2.0, PI / 2.0] } else { vec![-width / 2.0] };
        let wedge = |start: f64| Wedge { inner: 0.0, outer: 1.1 * face.radii().end(), start, width };
        let outlines = starts.into_iter().flat_map(|start| clipped(&curves, wedge(start), self.tolerance, holds));
        outlines.map(|outline| Region { outline, paint, mirror: false, copies }).collect()
    }

    /// Of two regions that mirror each other, keeps the counter-clockwise one.
    pub fn join_mirrors(&self, regions: &mut Vec<Region>) {
        let mut index = 0;
        while index < regions.len() {
            let image = regions[index].mirrored();
            let is_image =
                |other: &Region| other.copies == image.copies && are_alike(&image, other, self.tolerance, 1e-4);
            if let Some(later) = regions[index + 1..].iter().position(is_image) {
                let other = regions.remove(index + 1 + later);
                if centroid(&other.outline).im > 0.0 {
                    regions[index] = other;
                }
                regions[index].mirror = true;
            }
            index += 1;
        }
    }
}
