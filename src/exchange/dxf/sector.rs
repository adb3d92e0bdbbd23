//! From sectors to the whole circle. Stator and rotor may each have their own.

use super::bands::{Band, bands};
use super::stroke::{is_concentric, is_radial};
use crate::exchange::section::{degrees, mm, wrapped};
use crate::files::limits;
use crate::shape::{Curve, Point};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sector {
    pub inner: f64,
    pub outer: f64,
    /// The angle of its clockwise side.
    start: f64,
    /// How many make the circle.
    pub copies: usize,
    /// Whether every other one is a mirror image, as where half a pole is drawn.
    pub is_mirrored: bool,
}

/// The least range of angles that holds some curves.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    width: f64,
}

impl Span {
    fn of<'a>(curves: impl Iterator<Item = &'a Curve>) -> Option<Self> {
        let mut angles: Vec<f64> =
            curves.flat_map(|curve| (0..=8).map(|step| curve.at(f64::from(step) / 8.0).arg())).collect();
        angles.sort_by(f64::total_cmp);
        angles.push(angles.first()? + TAU);
        let hole = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        Some(Self { start: hole[1], width: TAU - (hole[1] - hole[0]) })
    }

    /// The number of such spans in the circle, if that is a whole one.
    fn copies(self) -> Option<usize> {
        let copies = TAU / self.width;
        let is_whole = (copies / copies.round() - 1.0).abs() < 3e-3;
        (is_whole && (1.5..=2.0 * limits::SLOTS as f64).contains(&copies)).then_some(copies.round() as usize)
    }
}

impl Sector {
    fn width(&self) -> f64 {
        TAU / self.copies as f64
    }

    /// A band whose arcs around the axis reach both ends of a whole fraction of the circle.
    fn framing(band: &Band, tolerance: f64) -> Option<Self> {
        let span = Span::of(band.curves.iter())?;
        let arcs = Span::of(
            band.curves.iter().filter(|curve| is_concentric(curve, tolerance) || is_radial(curve, tolerance)),
        )?;
        let copies = span.copies().filter(|_| arcs.width > 0.997 * span.width)?;
        let start = span.start + (span.width - TAU / copies as f64) / 2.0;
        Some(Self { inner: band.inner, outer: band.outer, start, copies, is_mirrored: false })
    }

    /// From its clockwise side.
    fn angle(&self, point: Point) -> f64 {
        wrapped(point.arg() - self.start - self.width() / 2.0, TAU) + self.width() / 2.0
    }

    fn holds(&self, band: &Band) -> bool {
        let room = -3e-3 * self.width()..1.003 * self.width();
        band.curves
            .iter()
            .all(|curve| [0.0, 0.5, 1.0].into_iter().all(|share| room.contains(&self.angle(curve.at(share)))))
    }

    /// 0 on the clockwise side, and 1 on the other.
    fn side(&self, point: Point, tolerance: f64) -> Option<usize> {
        let slack = (4.0 * tolerance / point.norm()).max(2e-3 * self.width());
        (0..2).find(|&side| (self.angle(point) - side as f64 * self.width()).abs() < slack)
    }

    fn is_side(&self, curve: &Curve, tolerance: f64) -> bool {
        let side = self.side(curve.at(0.5), tolerance);
        side.is_some()
            && [curve.from, curve.to].iter().all(|&end| self.side(end, tolerance) == side)
            && curve.is_straight()
    }

    /// Half a pitch meets its two sides at unlike radii, or else holds no curve twice.
    fn is_half(&self, curves: &[Curve], tolerance: f64) -> bool {
        let ends = || curves.iter().flat_map(|curve| [curve.from, curve.to]);
        let on = |side: usize| {
            ends().filter(|&end| self.side(end, tolerance) == Some(side)).map(Point::norm).collect::<Vec<_>>()
        };
        let (first, second) = (on(0), on(1));
        let is_in = |radius: &f64, others: &[f64]| others.iter().any(|other| (other - radius).abs() < 10.0 * tolerance);
        let sides_match =
            first.iter().all(|radius| is_in(radius, &second)) && second.iter().all(|radius| is_in(radius, &first));

        let shapes = curves.iter().filter(|curve| !is_concentric(curve, tolerance));
        let shapes: Vec<(Point, f64)> = shapes.map(|curve| (curve.at(0.5), curve.length())).take(2000).collect();
        let is_alone = |(middle, length): &&(Point, f64)| {
            let is_alike = |(other, its_length): &&(Point, f64)| {
                (other.norm() - middle.norm()).abs() + (its_length - length).abs() < 5.0 * tolerance
            };
            let is_central = (self.angle(*middle) / self.width() - 0.5).abs() < 0.01;
            !is_central && shapes.iter().filter(is_alike).all(|(other, _)| (other - middle).norm() < 5.0 * tolerance)
        };
        let alone: f64 = shapes.iter().filter(is_alone).map(|(_, length)| length).sum();
        let is_lopsided = alone > 0.9 * shapes.iter().map(|(_, length)| length).sum::<f64>();
        self.copies.is_multiple_of(2) && (!sides_match || is_lopsided)
    }

    fn image(&self, curve: &Curve, copy: usize) -> Curve {
        if self.is_mirrored && copy % 2 == 1 {
            curve.mirrored().times(Point::cis(2.0 * self.start + (copy + 1) as f64 * self.width()))
        } else {
            curve.times(Point::cis(copy as f64 * self.width()))
        }
    }

    /// The drawn point of which this one is an image, and the number of that image.
    pub fn fold(&self, point: Point) -> (Point, usize) {
        let pitches = (point.arg() - self.start).rem_euclid(TAU) / self.width();
        let copy = pitches as usize;
        let share = if self.is_mirrored && copy % 2 == 1 { 1.0 - pitches.fract() } else { pitches.fract() };
        (Point::from_polar(point.norm(), self.start + share * self.width()), copy)
    }

    pub fn describe(&self) -> String {
        let how = if self.is_mirrored { "mirrored and repeated" } else { "repeated" };
        let (inner, outer, width) = (mm(self.inner), mm(self.outer), degrees(self.width()));
        format!("From {inner} to {outer} mm a sector of {width} degrees is drawn, and {how} around the circle.")
    }
}

/// The curves of the whole circle, without the sectors' sides, and those sectors. `None` if the curves are too many.
pub(super) fn unfold(curves: Vec<Curve>, mirror: Option<bool>, tolerance: f64) -> Option<(Vec<Curve>, Vec<Sector>)> {
    let bands = bands(curves, tolerance);
    let frames: Vec<Sector> = bands.iter().filter_map(|band| Sector::framing(band, tolerance)).collect();
    let (mut whole, mut sectors) = (Vec::new(), Vec::<(Sector, Vec<Curve>)>::new());
    for band in bands {
        // Without sides, the holes in a sector make bands of their own.
        let remoteness = |frame: &&Sector| {
            let is_touched = band
                .curves
                .iter()
                .any(|curve| [curve.from, curve.to].iter().any(|&end| frame.side(end, tolerance).is_some()));
            let spans = Span::of(band.curves.iter()).is_some_and(|span| span.copies() == Some(frame.copies));
            (frame.inner - band.outer).max(band.inner - frame.outer).max(0.0)
                + band.outer * f64::from(2 - u8::from(is_touched) - u8::from(spans))
        };
        let Some(frame) =
            frames.iter().filter(|frame| frame.holds(&band)).min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
        else {
            whole.extend(band.curves);
            continue;
        };
        let inside = band.curves.iter().filter(|curve| !frame.is_side(curve, tolerance));
        match sectors.last_mut() {
            Some((sector, curves))
                if sector.copies == frame.copies
                    && wrapped(sector.start - frame.start, TAU).abs() < 3e-3 * frame.width() =>
            {
                sector.outer = band.outer;
                curves.extend(inside);
            }
            _ => sectors.push((Sector { inner: band.inner, outer: band.outer, ..*frame }, inside.copied().collect())),
        }
    }
    for (sector, curves) in &mut sectors {
        if whole.len() + curves.len() * sector.copies > limits::DRAWING_CURVES {
            return None;
        }
        sector.is_mirrored =
            mirror.unwrap_or_else(|| sector.is_half(curves, tolerance)) && sector.copies.is_multiple_of(2);
        whole.extend(
            (0..sector.copies)
                .flat_map(|copy| curves.iter().map(move |curve| (curve, copy)))
                .map(|(curve, copy)| sector.image(curve, copy)),
        );
    }
    Some((whole, sectors.into_iter().map(|(sector, _)| sector).collect()))
}
