//! `fluxgap check`.

use super::options::{MachineOptions, print_json};
use super::winding;
use crate::error::Result;
use crate::files;
use crate::layout::Symmetry;
use crate::machine::{Machine, OperatingPoint, Operation, RPM, brief};
use crate::report::Summary;
use crate::solver::Model;
use serde_json::{Map, Value, json};
use std::f64::consts::PI;

/// Validate a machine file, and print its derived dimensions, winding, symmetry and problem size
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap check machines/servo-12s10p-parallel.toml --set stator.slot.depth=15")]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

/// A name, a value in the unit that follows it, and the unit as a JSON key ends in it.
type Figure = (String, f64, &'static str, &'static str);

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let model = arguments.machine.model()?;
    let machine = model.machine();
    let symmetry = if arguments.machine.no_symmetry { Symmetry::NONE } else { Symmetry::of(machine) };
    let operation = Operation::new(machine, OperatingPoint::default());
    let groups = [("Dimensions", dimensions(machine)), ("Operating point", operating_point(machine, &operation))];
    if !arguments.json {
        return files::print(text(&model, &groups, symmetry, &operation));
    }
    let key = |name: &str| name.to_lowercase().replace(',', "").replace(' ', "_");
    let mut object = json!({"name": machine.name, "slots": machine.slots(), "poles": machine.poles});
    for (heading, figures) in groups {
        let entries = figures.into_iter().map(|(name, value, _, unit)| (format!("{}{unit}", key(&name)), json!(value)));
        object[key(heading)] = Value::Object(entries.collect());
    }
    object["materials"] = materials(machine).map(|(body, name)| (key(body), json!(name))).collect::<Map<_, _>>().into();
    object["winding"] = winding::as_json(&machine.winding, machine.poles);
    object["winding"]["series_turns"] = json!(series_turns(machine));
    object["symmetry"] = json!({"sectors": symmetry.copies, "antiperiodic": symmetry.antiperiodic});
    object["solver"] = json!({"unknowns": model.unknowns()});
    object["notes"] = json!(operation.notes());
    object["warnings"] = json!(machine.warnings);
    print_json(&object)
}

fn text(model: &Model, groups: &[(&str, Vec<Figure>)], symmetry: Symmetry, operation: &Operation) -> String {
    let machine = model.machine();
    let mut summary = Summary::default();
    for (heading, figures) in groups {
        summary.heading(heading);
        for (name, value, unit, _) in figures {
            summary.line(name, format!("{} {unit}", brief(*value)).trim_end());
        }
    }
    for note in operation.notes() {
        summary.line("Note", note);
    }
    summary.heading("Materials");
    for (body, name) in materials(machine) {
        summary.line(body, name);
    }
    winding::describe(&mut summary, &machine.winding, machine.poles);
    summary.line("Turns in series", brief(series_turns(machine)));
    for (layer, row) in machine.winding.rows().iter().enumerate() {
        // The rest repeats.
        let sides: Vec<&str> = row.split(' ').take(machine.slots() / symmetry.copies).collect();
        summary.line(format!("Layer {}", layer + 1), sides.join(" ") + if symmetry.copies > 1 { " ..." } else { "" });
    }
    let sector = match symmetry {
        Symmetry { copies: 1, .. } => "none: the whole circle is solved".into(),
        Symmetry { copies, antiperiodic } => {
            format!("1/{copies} of the circle, {}periodic", if antiperiodic { "anti" } else { "" })
        }
    };
    summary.heading("Problem").line("Symmetry", sector).line("Unknowns", model.unknowns().to_string());
    let verdict = match machine.warnings.len() {
        0 => "the file is sound",
        1 => "it can be solved, but see the warning",
        _ => "it can be solved, but see the warnings",
    };
    format!("{}: {verdict}\n\n{}", machine.name, summary.text())
}

fn series_turns(machine: &Machine) -> f64 {
    let winding = &machine.winding;
    (machine.slots() * winding.layout.len()) as f64 / 2.0 / winding.phases as f64 * winding.turns_per_path()
}

fn materials(machine: &Machine) -> impl Iterator<Item = (&'static str, &str)> {
    let rotors = [("Inner rotor", &machine.inner_rotor), ("Outer rotor", &machine.outer_rotor)];
    let rotors = rotors.into_iter().filter_map(|(body, rotor)| Some((body, rotor.as_ref()?.iron.name.as_str())));
    [("Stator", machine.stator.iron.name.as_str())].into_iter().chain(rotors)
}

fn dimensions(machine: &Machine) -> Vec<Figure> {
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

fn operating_point(machine: &Machine, operation: &Operation) -> Vec<Figure> {
    let density = operation.current / machine.current_per_density() / 1e6;
    vec![
        ("Speed".into(), operation.speed / RPM, "rpm", "_rpm"),
        ("Frequency".into(), operation.speed.abs() / RPM * machine.poles as f64 / 120.0, "Hz", "_hz"),
        ("Current".into(), operation.current, "A rms", "_rms_a"),
        ("Current density".into(), density, "A/mm2 rms", "_rms_a_per_mm2"),
        ("Current angle".into(), operation.current_angle.to_degrees(), "degrees", "_deg"),
    ]
}
