//! A checked machine, in metres, radians, tesla and amperes.

use super::drawing::Drawing;
use super::file::Origin;
use super::fill::{BodyKind, NamedPart, Part};
use super::{Circuit, Skew, Winding};
use crate::material::Iron;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A machine whose description has been checked: its parts fit, and it can be solved.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) name: String,
    pub(crate) length: f64,
    pub(crate) poles: usize,
    pub(crate) surroundings: Surroundings,
    pub(crate) stator: Stator,
    pub(crate) inner_rotor: Option<Rotor>,
    pub(crate) outer_rotor: Option<Rotor>,
    pub(crate) named_parts: Vec<NamedPart>,
    pub(crate) winding: Winding,
    pub(crate) operating_point: OperatingPoint,
    pub(crate) skew: Option<Skew>,
    pub(crate) allowances: Allowances,
    /// Likely slips in the file, which did not stop it from being read.
    pub(crate) warnings: Vec<String>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Surroundings {
    Air,
    FluxTight,
}

/// How a body is described: by dimensions that give polar layers, or by outlines.
#[derive(Clone, Debug)]
pub(crate) enum Form<T> {
    Polar(T),
    Drawn(Arc<Drawing>),
}

impl<T> Form<T> {
    pub fn polar(&self) -> Option<&T> {
        if let Self::Polar(dimensions) = self { Some(dimensions) } else { None }
    }

    pub fn drawing(&self) -> Option<&Arc<Drawing>> {
        if let Self::Drawn(drawing) = self { Some(drawing) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stator {
    pub slots: usize,
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub iron: Iron,
    pub form: Form<Slot>,
}

/// From the gap: opening, taper, wound part. Between two rotors, from the inner gap.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub opening: Option<Opening>,
    /// Of the wound part; `None` between two rotors, where the slot goes right through.
    pub depth: Option<f64>,
    pub walls: Walls,
    /// Of the bore, the end of the opening, the top of the wound part and its bottom.
    pub radii: [f64; 4],
}

impl Slot {
    /// The area of the wound part between two radii, in a stator of so many slots.
    pub fn area_between(&self, first: f64, second: f64, slots: usize) -> f64 {
        // The integral of 2 r asin(d / r).
        let strip = |width: f64, r: f64| {
            let d = width / 2.0;
            r * r * (d / r).asin() + d * (r * r - d * d).sqrt()
        };
        let below = |r: f64| match self.walls {
            Walls::Radial { angle } => angle * r * r / 2.0,
            Walls::Parallel { width } => strip(width, r),
            Walls::ParallelTeeth { tooth_width } => TAU / slots as f64 * r * r / 2.0 - strip(tooth_width, r),
        };
        (below(second) - below(first)).abs()
    }
}

/// Either depth may be zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub walls: Walls,
    pub depth: f64,
    pub taper_depth: f64,
}

/// The two straight sides of a slot or an opening.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Walls {
    Radial { angle: f64 },
    Parallel { width: f64 },
    ParallelTeeth { tooth_width: f64 },
}

impl Walls {
    /// The angle from the slot's centre line to a wall. NaN where the width exceeds the diameter.
    pub fn half_angle(self, radius: f64, slots: usize) -> f64 {
        match self {
            Self::Radial { angle } => angle / 2.0,
            Self::Parallel { width } => (width / 2.0 / radius).asin(),
            Self::ParallelTeeth { tooth_width } => TAU / slots as f64 / 2.0 - (tooth_width / 2.0 / radius).asin(),
        }
    }
}

/// The radii include the magnets.
#[derive(Clone, Debug)]
pub(crate) struct Rotor {
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub iron: Iron,
    /// `None` in a rotor without magnets. A drawn magnet may have a remanence and a permeability of its own.
    pub material: Option<MagnetMaterial>,
    pub form: Form<Magnets>,
}

#[derive(Clone, Debug)]
pub(crate) struct Magnets {
    pub mounting: Mounting,
    pub thickness: f64,
    /// Of one pole, from its first edge to its last.
    pub angle: f64,
    /// Of an inset magnet's recess; equal to `angle` where there is no air beside the magnet.
    pub recess_angle: f64,
    pub segments: usize,
    pub segment_gap: f64,
    pub magnetisation: Magnetisation,
}

#[derive(Clone, Debug)]
pub(crate) struct MagnetMaterial {
    pub grade: Option<String>,
    /// At the magnets' temperature.
    pub remanence: f64,
    /// What the temperature has left of the remanence that the file states.
    pub warming_factor: f64,
    pub permeability: f64,
    /// In degrees Celsius.
    pub temperature: f64,
    /// The B along the magnetisation below which the magnet is harmed, at its temperature.
    pub knee: Option<f64>,
    /// In S/m.
    pub conductivity: Option<f64>,
    /// The insulated pieces along the shaft. Without any, eddy currents return at no cost.
    pub axial_segments: Option<usize>,
    /// In kg/m3.
    pub density: Option<f64>,
}

/// Losses that the field does not give, and that the user adds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowances {
    /// A torque against the rotation, in N m.
    pub friction: Option<f64>,
    /// The windage loss over the cube of the speed in rad/s.
    pub windage: Option<f64>,
    /// What multiplies the iron loss.
    pub build_factor: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mounting {
    Surface,
    Inset,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Magnetisation {
    Radial,
    Parallel,
    Halbach,
}

/// What the file says of the operating point; flags override it.
#[derive(Clone, Debug, Default)]
pub(crate) struct OperatingPoint {
    /// Of the rotor.
    pub position: Option<f64>,
    /// They outrank `current` in studies that take fixed currents.
    pub phase_currents: Option<Vec<f64>>,
    /// In rad/s.
    pub speed: Option<f64>,
    /// The rms phase current, also where the file gives a current density.
    pub current: Option<f64>,
    pub current_angle: Option<f64>,
    /// (order, amplitude as a share of the fundamental, phase).
    pub harmonics: Vec<(u32, f64, f64)>,
}

impl Machine {
    /// The file's `name`, or else the name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of stator slots.
    pub fn slots(&self) -> usize {
        self.stator.slots
    }

    /// The number of poles, which is twice the pole pairs.
    pub fn poles(&self) -> usize {
        self.poles
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.winding.phases
    }

    /// The axial length, in metres.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The winding factor of the fundamental.
    pub fn winding_factor(&self) -> f64 {
        self.winding.factor(self.poles / 2)
    }

    /// Likely slips in the file that did not stop it from being read, each with its place.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What each body's magnets are made of, from the inside out. The stator has none.
    pub(crate) fn magnets_by_body(&self) -> impl Iterator<Item = Option<&MagnetMaterial>> {
        let [inner, outer] =
            [&self.inner_rotor, &self.outer_rotor].map(|rotor| rotor.as_ref().map(|rotor| rotor.material.as_ref()));
        inner.into_iter().chain([None]).chain(outer)
    }

    pub(crate) fn circuit(&self) -> Circuit {
        Circuit::of(&self.winding, self.poles)
    }

    /// The share of the wound area that is copper, where the file gives it or the wire.
    pub(crate) fn fill_factor(&self) -> Option<f64> {
        let wires_in_slot = self.winding.turns * self.winding.layout.len() as f64;
        let copper = &self.winding.copper;
        copper.wire.map(|wire| wires_in_slot * wire.area() / self.wound_area()).or(copper.fill_factor)
    }

    pub(crate) fn rotors(&self) -> impl Iterator<Item = (BodyKind, &Rotor)> {
        let sides = [(BodyKind::InnerRotor, &self.inner_rotor), (BodyKind::OuterRotor, &self.outer_rotor)];
        sides.into_iter().filter_map(|(kind, rotor)| Some((kind, rotor.as_ref()?)))
    }

    pub(crate) fn has_magnets(&self) -> bool {
        self.rotors().any(|(_, rotor)| rotor.material.is_some())
    }

    /// The area of one slot's wound part: the mean, where slots differ.
    pub(crate) fn wound_area(&self) -> f64 {
        match &self.stator.form {
            Form::Polar(slot @ Slot { radii: [.., top, bottom], .. }) => {
                slot.area_between(*top, *bottom, self.stator.slots)
            }
            Form::Drawn(drawing) => {
                let (span, rows) = (self.stator.slots / drawing.periods, 0..self.winding.layout.len());
                let areas = rows.flat_map(|row| (0..span).map(move |slot| drawing.coil_area(row, slot, span)));
                areas.sum::<f64>() / span as f64
            }
        }
    }

    /// The phase current that gives 1 A/m2 over the whole wound area.
    pub(crate) fn current_per_density(&self) -> f64 {
        self.wound_area() / self.winding.layout.len() as f64 / self.winding.turns_per_path()
    }
}

impl Part {
    /// The body that it belongs to.
    pub fn body(self, machine: &Machine) -> BodyKind {
        match self {
            Self::InnerRotor => BodyKind::InnerRotor,
            Self::Tips | Self::Teeth | Self::StatorYoke => BodyKind::Stator,
            Self::OuterRotor => BodyKind::OuterRotor,
            Self::Named(index) => machine.named_parts[index].body,
        }
    }

    /// What the part is made of, in a machine that has it.
    pub fn iron(self, machine: &Machine) -> &Iron {
        match (self, &machine.inner_rotor, &machine.outer_rotor) {
            (Self::Named(index), ..) => &machine.named_parts[index].iron,
            (Self::InnerRotor, Some(rotor), _) | (Self::OuterRotor, _, Some(rotor)) => &rotor.iron,
            _ => &machine.stator.iron,
        }
    }

    /// The name in flags and JSON keys.
    pub fn name(self, machine: &Machine) -> &str {
        match self {
            Self::Named(index) => &machine.named_parts[index].name,
            _ => Self::USUAL.iter().find(|(part, _)| *part == self).map_or("", |(_, name)| name),
        }
    }
}
