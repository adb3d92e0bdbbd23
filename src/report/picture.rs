//! A drawing as a list of shapes, in CSS pixels from the top left.

use super::colour::{Colour, INK, WHITE};
use super::font::text_width;
use crate::files::printable;

pub(super) type Point = [f64; 2];

/// A finished plot.
pub(crate) struct Picture {
    pub(super) title: String,
    pub(super) size: [f64; 2],
    /// These lie under all shapes.
    pub(super) rasters: Vec<Raster>,
    pub(super) shapes: Vec<Shape>,
}

pub(super) enum Shape {
    Line { points: Vec<Point>, colour: Colour, width: f64 },
    Polygon { points: Vec<Point>, colour: Colour },
    Text { text: String, at: Point, size: f64, colour: Colour, align: Align },
}

/// Where a text's point lies along it. It is always halfway up the letters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from below.
    Upward,
}

/// Rows of pixels from the top, stretched between two corners.
pub(super) struct Raster {
    pub corners: [Point; 2],
    pub columns: usize,
    pub pixels: Vec<Colour>,
}

impl Picture {
    /// An empty picture with its title at the top, shrunk or cut to fit.
    pub(super) fn new(title: &str, size: [f64; 2]) -> Self {
        let mut picture = Self { title: printable(title), size, rasters: Vec::new(), shapes: Vec::new() };
        let room = size[0] - 16.0;
        let letters = (18.0 * room / text_width(title, 18.0).max(1.0)).clamp(13.0, 18.0);
        picture.text(&shortened(title, letters, room), [size[0] / 2.0, 20.0], letters, Align::Centre);
        picture
    }

    pub(super) fn line(&mut self, points: Vec<Point>, colour: Colour, width: f64) {
        if points.len() > 1 {
            self.shapes.push(Shape::Line { points, colour, width });
        }
    }

    /// A line cut into `dashes`: lengths that are drawn and left out in turn. With none it is solid.
    pub(super) fn dashed(&mut self, points: Vec<Point>, colour: Colour, width: f64, dashes: &[f64]) {
        let (Some(&first), Some(&start)) = (dashes.first(), points.first()) else {
            return self.line(points, colour, width);
        };
        let (mut index, mut left, mut piece) = (0, first, vec![start]);
        for pair in points.windows(2) {
            let length = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
            while left < length {
                let cut = [0, 1].map(|i| pair[0][i] + (pair[1][i] - pair[0][i]) * left / length);
                piece.push(cut);
                let finished = std::mem::replace(&mut piece, vec![cut]);
                if index % 2 == 0 {
                    self.line(finished, colour, width);
                }
                index += 1;
                left += dashes[index % dashes.len()];
            }
            left -= length;
            piece.push(pair[1]);
        }
        if index % 2 == 0 {
            self.line(piece, colour, width);
        }
    }

    pub(super) fn polygon(&mut self, points: Vec<Point>, colour: Colour) {
        self.shapes.push(Shape::Polygon { points, colour });
    }

    pub(super) fn rectangle(&mut self, [[left, top], [right, bottom]]: [Point; 2], colour: Colour) {
        self.polygon(vec![[left, top], [right, top], [right, bottom], [left, bottom]], colour);
    }

    pub(super) fn text(&mut self, text: &str, at: Point, size: f64, align: Align) {
        self.coloured_text(text, at, size, align, INK);
    }

    /// Centred text on a white patch, for use over colours.
    pub(super) fn tag(&mut self, text: &str, [x, y]: Point, size: f64) {
        let (across, up) = (text_width(text, size) / 2.0 + 2.0, size / 2.0);
        self.rectangle([[x - across, y - up], [x + across, y + up]], WHITE);
        self.text(text, [x, y], size, Align::Centre);
    }

    pub(super) fn coloured_text(&mut self, text: &str, at: Point, size: f64, align: Align, colour: Colour) {
        if !text.is_empty() {
            self.shapes.push(Shape::Text { text: printable(text), at, size, colour, align });
        }
    }
}

/// As much of a text as fits into a width.
pub(super) fn shortened(text: &str, size: f64, width: f64) -> String {
    let mut kept: String = text.chars().take(200).collect();
    while text_width(&kept, size) > width + 1.0 && kept.pop().is_some() {}
    if kept.len() < text.len() {
        kept.pop();
        kept.push('…');
    }
    kept
}
