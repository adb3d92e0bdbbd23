//! The regions of a drawn body, and their text.

use super::wrapped;
use crate::shape::{Curve, Face, Outline, Painting, Point, Wedge};
use std::f64::consts::{PI, TAU};

/// Fills are given by their index in the drawing, and alike ones by the same index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Paint {
    Air,
    Iron(usize),
    Magnet(usize, Way),
    /// The row of the layout.
    Coil(usize),
}

/// The direction of a magnetisation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Way {
    Fixed(f64),
    Outward,
    Inward,
}

impl Way {
    pub fn is_within(self, other: Self, angle: f64) -> bool {
        match (self, other) {
            (Self::Fixed(a), Self::Fixed(b)) => wrapped(a - b, TAU).abs() < angle,
            (Self::Outward, Self::Outward) | (Self::Inward, Self::Inward) => true,
            _ => false,
        }
    }

    pub fn reversed(self) -> Self {
        match self {
            Self::Fixed(angle) => Self::Fixed(angle + PI),
            Self::Outward => Self::Inward,
            Self::Inward => Self::Outward,
        }
    }
}

impl PartialEq for Way {
    fn eq(&self, other: &Self) -> bool {
        self.is_within(*other, 1e-4)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Region {
    pub outline: Outline,
    pub paint: Paint,
    pub mirror: bool,
    /// The number of its copies around the circle.
    pub copies: usize,
}

impl Region {
    /// Its copy number `copy`, in a body of `pitches` pitches.
    pub fn copy(&self, copy: i64, pitches: usize) -> Self {
        let angle = TAU * copy as f64 / self.copies as f64;
        let is_reversed = copy * (pitches / self.copies) as i64 % 2 != 0;
        let paint = match self.paint {
            Paint::Magnet(grade, way) => {
                let way = if let Way::Fixed(direction) = way { Way::Fixed(direction + angle) } else { way };
                Paint::Magnet(grade, if is_reversed { way.reversed() } else { way })
            }
            other => other,
        };
        Self { outline: self.outline.times(Point::cis(angle)), paint, ..*self }
    }

    pub fn mirrored(&self) -> Self {
        let paint = match self.paint {
            Paint::Magnet(grade, Way::Fixed(direction)) => Paint::Magnet(grade, Way::Fixed(-direction)),
            other => other,
        };
        Self { outline: self.outline.mirrored(), paint, ..*self }
    }
}

/// The value of `outline`, in millimetres.
pub(crate) fn outline_text(outline: &Outline, decimals: i32) -> String {
    const WIDTH: usize = 110;
    let rounded = |value: f64, decimals: i32| (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0;
    let corner = |curve: &Curve| {
        let [x, y] = [curve.from.re, curve.from.im].map(|metres| rounded(1e3 * metres, decimals));
        match rounded(curve.bend.to_degrees(), 5) {
            0.0 => format!("[{x}, {y}]"),
            bend => format!("[{x}, {y}, {bend}]"),
        }
    };
    let corners: Vec<String> = outline.0.iter().map(corner).collect();
    if corners.join(", ").len() + "outline = []".len() <= WIDTH {
        return format!("[{}]", corners.join(", "));
    }
    let lines = corners.chunks(3).map(|line| format!("  {},\n", line.join(", ")));
    format!("[\n{}]", lines.collect::<String>())
}

/// The outlines of what lies within a wedge, of an area that `curves` bound.
pub(super) fn clipped(curves: &[Curve], wedge: Wedge, tolerance: f64, holds: impl Fn(Point) -> bool) -> Vec<Outline> {
    let painting =
        Painting::new(&wedge.frame(&[]), curves, tolerance, |at| (wedge.contains(at) && holds(at)).then_some(()));
    painting.faces().map(|(face, ())| face.outline.clone()).collect()
}

/// The centre of an outline's area.
pub(super) fn centroid(outline: &Outline) -> Point {
    Face::new(outline.clone(), Vec::new()).centroid()
}
