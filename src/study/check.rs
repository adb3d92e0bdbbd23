//! What follows from a machine's file without a solve: dimensions, winding, symmetry and the problem's size.

use super::winding::WindingLayout;
use crate::context::Context;
use crate::error::Result;
use crate::machine::{Machine, OperatingPoint, Operation, RPM};
use crate::solver::{Model, Modeller, Settings};
use serde::{Deserialize, Serialize, Serializer};
use std::f64::consts::PI;

/// The options of [`check`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The model whose size is told.
    #[serde(flatten)]
    pub settings: Settings,
}

/// A machine that can be modelled, and what was derived from its file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// The machine's.
    pub name: String,
    /// The number of slots.
    pub slots: usize,
    /// The number of poles.
    pub poles: usize,
    /// Those that this kind of machine has.
    pub dimensions: Measures,
    /// The file's, with the defaults.
    pub operating_point: Measures,
    /// Each body with the name of its iron, and each rotor's magnets with their grade. A table in the JSON.
    #[serde(serialize_with = "by_key")]
    pub materials: Vec<(String, String)>,
    /// The coils.
    pub winding: WindingLayout,
    /// What is modelled.
    pub symmetry: Sector,
    /// The model's size.
    pub solver: Problem,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

/// A name, a value in the unit that follows it, and the unit as a JSON key ends in it.
type Measure = (String, f64, &'static str, &'static str);

/// Values by their JSON keys, such as `air_gap_mm`.
#[derive(Clone, Debug)]
pub struct Measures(pub(crate) Vec<Measure>);

/// The part of the circle that is modelled.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Sector {
    /// How many make the circle.
    pub sectors: usize,
    /// Whether the field reverses from one to the next.
    pub antiperiodic: bool,
}

/// The size of a model.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// Of the field.
    pub unknowns: usize,
}

impl Measures {
    /// The value with this JSON key.
    pub fn get(&self, wanted: &str) -> Option<f64> {
        self.keyed().find(|(key, _)| key == wanted).map(|(_, value)| value)
    }

    pub(crate) fn keyed(&self) -> impl Iterator<Item = (String, f64)> {
        self.0.iter().map(|(name, value, _, unit)| (key(name) + unit, *value))
    }
}

impl Serialize for Measures {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.keyed())
    }
}

fn key(name: &str) -> String {
    name.to_lowercase().replace(',', "").replace(' ', "_")
}

fn by_key<S: Serializer>(entries: &[(String, String)], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, value)| (key(name), value)))
}

/// Builds a machine's model, and describes it without solving.
///
/// ```
/// use fluxgap::study::{CheckOptions, check};
/// use fluxgap::{Context, Machine};
///
/// let checked = check(&Machine::read("machines/servo-12s10p.toml")?, &CheckOptions::default(), &Context::default())?;
/// assert!(checked.dimensions.get("air_gap_mm").is_some_and(|gap| (gap - 1.0).abs() < 1e-9));
/// assert!(checked.warnings.is_empty() && checked.winding.balanced);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// Where the model cannot be built.
pub fn check(machine: &Machine, options: &CheckOptions, context: &Context) -> Result<Checked> {
    Ok(Checked::of(&Modeller::new(machine, options.settings, context)?.serving(&[])?))
}

impl Checked {
    pub(crate) fn of(model: &Model) -> Self {
        let machine = model.machine();
        let operation = Operation::new(machine, OperatingPoint::default());
        Self {
            name: machine.name.clone(),
            slots: machine.slots(),
            poles: machine.poles,
            dimensions: Measures(dimensions(machine)),
            operating_point: Measures(operating_point(machine, &operation)),
            materials: materials(machine),
            winding: WindingLayout::of_machine(machine),
            symmetry: Sector { sectors: model.symmetry.copies, antiperiodic: model.symmetry.antiperiodic },
            solver: Problem { unknowns: model.unknowns() },
            notes: operation.notes(),
            warnings: machine.warnings.clone(),
        }
    }
}

fn materials(machine: &Machine) -> Vec<(String, String)> {
    let mut materials = vec![("Stator".to_owned(), machine.stator.iron.name.clone())];
    for (side, rotor) in [("Inner", &machine.inner_rotor), ("Outer", &machine.outer_rotor)] {
        let Some(rotor) = rotor else { continue };
        materials.push((format!("{side} rotor"), rotor.iron.name.clone()));
        let grade = rotor.material.as_ref().and_then(|material| material.grade.clone());
        materials.extend(grade.map(|grade| (format!("{side} magnets"), grade)));
    }
    materials.extend(machine.named_parts.iter().map(|part| (format!("Part {}", part.name), part.iron.name.clone())));
    materials
}

fn dimensions(machine: &Machine) -> Vec<Measure> {
    let length = |name: &str, metres: f64| (name.to_owned(), metres * 1e3, "mm", "_mm");
    let angle = |name: &str, radians: f64| (name.to_owned(), radians.to_degrees(), "degrees", "_deg");
    let stator = &machine.stator;
    let half_pitch = PI / stator.slots as f64;
    let chord = |radius: f64, half_angle: f64| 2.0 * radius * half_angle.sin();

    let mut figures = vec![length("Length", machine.length)];
    let is_dual = machine.inner_rotor.is_some() && machine.outer_rotor.is_some();
    for (side, rotor) in [("Inner", &machine.inner_rotor), ("Outer", &machine.outer_rotor)] {
        let Some(rotor) = rotor else { continue };
        let name = |name: &str| if is_dual { format!("{side} {}", name.to_lowercase()) } else { name.into() };
        let gap = (stator.inner_radius - rotor.outer_radius).max(rotor.inner_radius - stator.outer_radius);
        figures.push(length(&name("Air gap"), gap));
        if let Some(drawing) = rotor.form.drawing().filter(|_| rotor.material.is_some()) {
            let magnets = drawing.pieces.iter().filter(|(_, fill)| fill.magnet().is_some());
            let area =
                magnets.map(|(face, _)| face.area()).sum::<f64>() * drawing.periods as f64 / machine.poles as f64;
            figures.push((name("Magnet area of a pole"), area * 1e6, "mm2", "_mm2"));
        }
        if let Some(magnets) = rotor.form.polar() {
            figures.push(length(&name("Rotor yoke"), rotor.outer_radius - rotor.inner_radius - magnets.thickness));
            figures.push(angle(&name("Magnet angle"), magnets.angle));
        }
        figures
            .extend(rotor.material.iter().map(|material| (name("Working remanence"), material.remanence, "T", "_t")));
    }
    figures.extend([angle("Pole pitch", 2.0 * PI / machine.poles as f64), angle("Slot pitch", 2.0 * half_pitch)]);
    if let Some(slot) = stator.form.polar() {
        let [bore, _, top, bottom] = slot.radii;
        let mouth = slot.opening.map_or(slot.walls, |opening| opening.walls);
        figures.push(length("Slot opening", chord(bore, mouth.half_angle(bore, stator.slots))));
        let ends = [("top", top), ("bottom", bottom)].map(|(end, r)| (end, r, slot.walls.half_angle(r, stator.slots)));
        figures.extend(ends.map(|(end, radius, half)| length(&format!("Slot width, {end}"), chord(radius, half))));
        figures.extend(
            ends.map(|(end, radius, half)| length(&format!("Tooth width, {end}"), chord(radius, half_pitch - half))),
        );
        if !is_dual {
            let back = if bottom > top { stator.outer_radius } else { stator.inner_radius };
            figures.push(length("Stator yoke", (back - bottom).abs()));
        }
    }
    figures.push(("Wound area of a slot".into(), machine.wound_area() * 1e6, "mm2", "_mm2"));
    figures
}

fn operating_point(machine: &Machine, operation: &Operation) -> Vec<Measure> {
    let density = operation.current / machine.current_per_density() / 1e6;
    vec![
        ("Speed".into(), operation.speed / RPM, "rpm", "_rpm"),
        ("Frequency".into(), operation.speed.abs() / RPM * machine.poles as f64 / 120.0, "Hz", "_hz"),
        ("Current".into(), operation.current, "A rms", "_rms_a"),
        ("Current density".into(), density, "A/mm2 rms", "_rms_a_per_mm2"),
        ("Current angle".into(), operation.current_angle.to_degrees(), "degrees", "_deg"),
    ]
}
