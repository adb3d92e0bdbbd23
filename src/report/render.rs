//! A picture as SVG and as PNG, through plotters.

use super::font::font;
use super::picture::{Align, Picture, Point, Raster, Shape};
use crate::error::{Error, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters draws on whole numbers, so it is given this many to a pixel.
const SVG_SCALE: f64 = 8.0;
/// A PNG is drawn this large and then halved, which smooths its edges.
const BITMAP_SCALE: f64 = 3.0;
/// The pixels of a PNG to one of the picture.
pub(super) const PNG_SCALE: f64 = BITMAP_SCALE / 2.0;

fn failed(reason: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot draw a plot: {reason}"))
}

/// Text for XML and HTML, in content or in a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Picture {
    /// `NAME.svg` and `NAME.png`, with their contents.
    pub fn files(&self, name: &str) -> Result<Vec<(String, Vec<u8>)>> {
        Ok(vec![(format!("{name}.svg"), self.svg()?.into_bytes()), (format!("{name}.png"), self.png()?)])
    }

    pub fn svg(&self) -> Result<String> {
        let [width, height] = self.size;
        let scaled = self.size.map(|side| (side * SVG_SCALE) as u32);
        let mut drawn = String::new();
        self.draw(&SVGBackend::with_string(&mut drawn, scaled.into()).into_drawing_area(), SVG_SCALE, true)?;
        // The opening tag is replaced, to set the size shown and to put the rasters under the shapes.
        let shapes = drawn.split_once('>').map_or("", |(_, shapes)| shapes).replace(" opacity=\"1\"", "");
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
             stroke-linejoin=\"round\" role=\"img\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>",
            scaled[0],
            scaled[1],
            escaped(&self.title)
        );
        for raster in &self.rasters {
            let [[left, top], [right, bottom]] = raster.corners.map(|corner| corner.map(|x| (x * SVG_SCALE).round()));
            let data = BASE64_STANDARD.encode(encode(raster.pixels.as_flattened(), raster.columns)?);
            svg += &format!(
                "\n<image x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" \
                 href=\"data:image/png;base64,{data}\"/>",
                right - left,
                bottom - top
            );
        }
        Ok(svg + &shapes)
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let [width, height] = self.size.map(|side| 2 * (side * PNG_SCALE).ceil() as usize);
        let mut large = vec![255; 3 * width * height];
        self.rasters.iter().for_each(|raster| paste(raster, &mut large, width));
        let backend = BitMapBackend::with_buffer(&mut large, (width as u32, height as u32));
        self.draw(&backend.into_drawing_area(), BITMAP_SCALE, false)?;
        let mut small = Vec::with_capacity(large.len() / 4);
        for rows in large.chunks_exact(6 * width) {
            let (upper, lower) = rows.split_at(3 * width);
            for (a, b) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
                let sum = |i: usize| [a[i], a[i + 3], b[i], b[i + 3]].map(u16::from).iter().sum::<u16>();
                small.extend([0, 1, 2].map(|i| ((sum(i) + 2) / 4) as u8));
            }
        }
        encode(&small, width / 2)
    }

    fn draw(&self, area: &DrawingArea<impl DrawingBackend, Shift>, scale: f64, vector: bool) -> Result<()> {
        let place = |point: &Point| ((point[0] * scale).round() as i32, (point[1] * scale).round() as i32);
        let path = |points: &[Point]| {
            let mut path: Vec<_> = points.iter().map(place).collect();
            path.dedup();
            path
        };
        let rgb = |[red, green, blue]: [u8; 3]| RGBColor(red, green, blue);
        for shape in &self.shapes {
            match shape {
                Shape::Line { points, colour, width } => {
                    let (path, width) = (path(points), (width * scale).round().max(1.0) as u32);
                    let style = rgb(*colour).stroke_width(width);
                    if vector {
                        area.draw(&PathElement::new(path, style)).map_err(failed)?;
                        continue;
                    }
                    // The bitmap's mitred joins would grow spikes at sharp turns.
                    for (index, pair) in path.windows(2).enumerate() {
                        area.draw(&PathElement::new(pair, style)).map_err(failed)?;
                        if index > 0 && width > 3 {
                            area.draw(&Circle::new(pair[0], width / 2, rgb(*colour).filled())).map_err(failed)?;
                        }
                    }
                }
                Shape::Polygon { points, colour } => {
                    area.draw(&Polygon::new(path(points), rgb(*colour).filled())).map_err(failed)?;
                }
                Shape::Text { text, at, size, colour, align } => {
                    let (along, turn) = match align {
                        Align::Left => (HPos::Left, FontTransform::None),
                        Align::Centre => (HPos::Center, FontTransform::None),
                        Align::Right => (HPos::Right, FontTransform::None),
                        Align::Upward => (HPos::Center, FontTransform::Rotate270),
                    };
                    let style = font(size * scale).transform(turn).color(&rgb(*colour));
                    // The bitmap centres a line of text, which leaves the letters themselves too high.
                    let sink = if vector || *align == Align::Upward { 0.0 } else { 0.12 * size };
                    area.draw_text(text, &style.pos(Pos::new(along, VPos::Center)), place(&[at[0], at[1] + sink]))
                        .map_err(failed)?;
                }
            }
        }
        area.present().map_err(failed)
    }
}

fn paste(raster: &Raster, bitmap: &mut [u8], width: usize) {
    let [[left, top], [right, bottom]] = raster.corners.map(|at| at.map(|x| (x * BITMAP_SCALE).round() as usize));
    let rows = raster.pixels.len() / raster.columns;
    for (y, line) in bitmap.chunks_exact_mut(3 * width).take(bottom).skip(top).enumerate() {
        let source = &raster.pixels[y * rows / (bottom - top) * raster.columns..];
        for (x, pixel) in line.chunks_exact_mut(3).take(right).skip(left).enumerate() {
            pixel.copy_from_slice(&source[x * raster.columns / (right - left)]);
        }
    }
}

fn encode(rgb: &[u8], width: usize) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, (rgb.len() / 3 / width) as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(rgb).map_err(failed)?;
    writer.finish().map_err(failed)?;
    Ok(file)
}
