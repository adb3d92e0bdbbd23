//! A checked machine, in metres, radians, tesla and amperes.

use super::file::Origin;
use super::{Circuit, Skew, Winding};
use crate::material::Iron;
use std::f64::consts::TAU;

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
    pub(crate) winding: Winding,
    pub(crate) operating_point: OperatingPoint,
    pub(crate) skew: Option<Skew>,
    #[allow(dead_code)]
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

#[derive(Clone, Debug)]
pub(crate) struct Stator {
    pub slots: usize,
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub iron: Iron,
    pub slot: Slot,
}

/// From the gap: opening, taper, wound part. Between two rotors, from the inner gap.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub opening: Option<Opening>,
    /// Of the wound part; `None` between two rotors, where the slot goes right through.
    pub depth: Option<f64>,
    pub walls: Walls,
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
    pub magnets: Magnets,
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
    pub material: MagnetMaterial,
}

#[derive(Clone, Debug)]
#[allow(dead_code)]
pub(crate) struct MagnetMaterial {
    pub grade: Option<String>,
    /// At the magnets' temperature.
    pub remanence: f64,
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
#[allow(dead_code)]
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

    pub(crate) fn circuit(&self) -> Circuit {
        Circuit::of(&self.winding, self.poles)
    }

    /// The share of the wound area that is copper, where the file gives it or the wire.
    pub(crate) fn fill_factor(&self) -> Option<f64> {
        let wires_in_slot = self.winding.turns * self.winding.layout.len() as f64;
        let copper = &self.winding.copper;
        copper.wire.map(|wire| wires_in_slot * wire.area() / self.wound_area()).or(copper.fill_factor)
    }

    /// The radii of the bore, the end of the opening, the top of the wound part and its bottom.
    pub(crate) fn slot_radii(&self) -> [f64; 4] {
        let Stator { inner_radius, outer_radius, slot, .. } = &self.stator;
        let (bore, outward) = if self.inner_rotor.is_some() { (*inner_radius, 1.0) } else { (*outer_radius, -1.0) };
        let (opening, taper) = slot.opening.map_or((0.0, 0.0), |o| (o.depth, o.taper_depth));
        let top = bore + outward * (opening + taper);
        [bore, bore + outward * opening, top, slot.depth.map_or(*outer_radius, |depth| top + outward * depth)]
    }

    /// The area of one slot's wound part between two radii.
    pub(crate) fn wound_area_between(&self, first: f64, second: f64) -> f64 {
        // The integral of 2 r asin(d / r).
        let strip = |width: f64, r: f64| {
            let d = width / 2.0;
            r * r * (d / r).asin() + d * (r * r - d * d).sqrt()
        };
        let below = |r: f64| match self.stator.slot.walls {
            Walls::Radial { angle } => angle * r * r / 2.0,
            Walls::Parallel { width } => strip(width, r),
            Walls::ParallelTeeth { tooth_width } => {
                TAU / self.stator.slots as f64 * r * r / 2.0 - strip(tooth_width, r)
            }
        };
        (below(second) - below(first)).abs()
    }

    /// The area of one slot's wound part.
    pub(crate) fn wound_area(&self) -> f64 {
        let [.., top, bottom] = self.slot_radii();
        self.wound_area_between(top, bottom)
    }

    /// The phase current that gives 1 A/m2 over the whole wound area.
    pub(crate) fn current_per_density(&self) -> f64 {
        self.wound_area() / self.winding.layout.len() as f64 / self.winding.turns_per_path()
    }
}
