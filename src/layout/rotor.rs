//! A rotor with surface or inset magnets, one pole pitch of it.

use super::{Body, Fill, Layer, Magnet, Part, Region, Wall};
use crate::machine::{BodyKind, Form, MagnetMaterial, Magnetisation, Magnets, Mounting, Rotor};
use std::f64::consts::TAU;

/// A space narrower than this share of a pole pitch is rounding in the file, and is closed.
const NEGLIGIBLE: f64 = 1e-6;

pub(super) fn body(rotor: &Rotor, poles: usize, kind: BodyKind) -> Body {
    let Rotor { inner_radius, outer_radius, .. } = *rotor;
    let magnets = match &rotor.form {
        Form::Polar(magnets) => magnets,
        Form::Drawn(drawing) => return Body::drawn(kind, poles, drawing),
    };
    let material = rotor.material.as_ref().expect("a polar rotor has magnets");
    let part = if kind == BodyKind::InnerRotor { Part::InnerRotor } else { Part::OuterRotor };
    let yoke = vec![Region { wall: Wall::radial(0.0), fill: Fill::Iron(part) }];
    let ring = match magnets.magnetisation {
        Magnetisation::Halbach => halbach(magnets, material, poles, part),
        _ => pole(magnets, material, poles, part),
    };
    let (between, rows) = match part {
        Part::InnerRotor => (outer_radius - magnets.thickness, [yoke, ring]),
        _ => (inner_radius + magnets.thickness, [ring, yoke]),
    };
    let radii = [[inner_radius, between], [between, outer_radius]];
    let layers = radii.into_iter().zip(rows).map(|(radii, regions)| Layer { radii, regions }).collect();
    Body::polar(kind, poles, layers, 0.0)
}

fn piece(material: &MagnetMaterial, direction: Option<f64>) -> Fill {
    Fill::Magnet(Magnet { remanence: material.remanence, permeability: material.permeability, direction })
}

fn halbach(magnets: &Magnets, material: &MagnetMaterial, poles: usize, part: Part) -> Vec<Region> {
    let width = TAU / (poles * magnets.segments) as f64;
    let pole_pairs = (poles / 2) as f64;
    let rate = if part == Part::InnerRotor { 1.0 - pole_pairs } else { 1.0 + pole_pairs };
    let centres = (0..magnets.segments).map(|i| i as f64 * width);
    centres
        .map(|centre| Region { wall: Wall::radial(centre - width / 2.0), fill: piece(material, Some(rate * centre)) })
        .collect()
}

fn pole(magnets: &Magnets, material: &MagnetMaterial, poles: usize, part: Part) -> Vec<Region> {
    let pitch = TAU / poles as f64;
    let counts = |angle: f64| angle > NEGLIGIBLE * pitch;
    let recess = if counts(pitch - magnets.recess_angle) { magnets.recess_angle } else { pitch };
    let span = if counts(recess - magnets.angle) { magnets.angle } else { recess };
    let gap = if counts(magnets.segment_gap) { magnets.segment_gap } else { 0.0 };
    let width = (span + gap) / magnets.segments as f64 - gap;
    let filler = if magnets.mounting == Mounting::Inset { Fill::Iron(part) } else { Fill::Air };

    let mut regions = Vec::new();
    let mut add = |start: f64, angle: f64, fill: Fill| {
        if angle > 0.0 {
            regions.push(Region { wall: Wall::radial(start), fill });
        }
    };
    add(-recess / 2.0, recess - span, Fill::Air);
    for i in 0..magnets.segments {
        let start = -span / 2.0 + i as f64 * (width + gap);
        let parallel = magnets.magnetisation == Magnetisation::Parallel;
        add(start, width, piece(material, parallel.then_some(start + width / 2.0)));
        if i + 1 < magnets.segments {
            add(start + width, gap, filler);
        }
    }
    add(span / 2.0, recess - span, Fill::Air);
    add(recess / 2.0, pitch - recess, filler);
    regions
}
