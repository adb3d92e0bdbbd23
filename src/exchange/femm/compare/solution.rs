//! Holds a machine against an `.ans`.

use super::align::{Landmarks, Sides};
use super::differences::{Comparison, Title, Value, Wave, listed, peak, rms};
use super::gap::Gap;
use super::request::Request;
use super::{align, likeness};
use crate::error::{Place, Result};
use crate::exchange::femm::mesh::Mesh;
use crate::exchange::femm::model::Problem;
use crate::exchange::femm::motor::Motor;
use crate::exchange::section::{Patch, Section, Survey, degrees, mm, radii, wrapped};
use crate::field::{Solution, Solver};
use crate::machine::{CoilSide, Machine, Winding, phase_name};
use crate::material::MU0;
use crate::solver::Model;
use serde_json::json;
use std::f64::consts::{PI, TAU};

pub(super) fn compare(problem: &Problem, mesh: &Mesh, place: &Place, request: &Request) -> Result<Comparison> {
    let motor = Motor::new(problem, place)?;
    let section = Section::new(&motor.drawing)?;
    let mut survey = Survey::new(&section)?;
    let (machine, hints) = (request.model.machine(), &request.hints);
    if survey.slots == 2 * machine.stator.slots && machine.operating_point.position.is_some() {
        // An import takes slots between unequal teeth in pairs.
        survey = Survey::with_slots(&section, Some(machine.stator.slots))?;
    }
    let winding = &machine.winding;
    let landmarks = Landmarks::new(&survey, request.model)?;
    // A machine that was imported from this drawing knows where it lies in it.
    let imported = machine.operating_point.position.filter(|&position| landmarks.allow(&survey, position));
    let offset = hints.stator_offset.or(imported.map(|_| survey.slot_angle));
    let sides =
        (survey.slots == machine.stator.slots).then(|| Sides::new(problem, &survey, request.model, &landmarks, offset));
    let offset = sides.as_ref().map_or(offset.unwrap_or(survey.slot_angle), |sides| sides.offset);
    let period = landmarks.period.unwrap_or(TAU);
    let imported = imported.filter(|_| hints.stator_offset.is_none());
    let drawn_position = imported.unwrap_or_else(|| survey.customary(landmarks.pole - offset, period));
    let position = hints.position.unwrap_or(drawn_position);

    let mut result = Comparison::new("solution");
    describe(&mut result, &survey, mesh);
    let origin = |flag: Option<f64>| if flag.is_some() { "as given" } else { "from the file" };
    result
        .find("Stator offset", format!("{} degrees, {}", degrees(offset), origin(hints.stator_offset)))
        .find("Rotor position", format!("{} degrees, {}", degrees(position), origin(hints.position)))
        .fact("stator_offset_deg", degrees(offset))
        .fact("position_deg", degrees(position));
    if survey.first_poles().is_some() && wrapped(position - drawn_position, period).abs() > 1e-3 {
        result.warnings.push(format!(
            "the file has its rotor at {} degrees, not where option `position` puts it",
            degrees(drawn_position)
        ));
    }
    let differences = likeness::differences(&motor, &survey, request.model, offset, drawn_position)?;
    if !differences.is_empty() {
        result.warnings.push(format!("the file's geometry is not this machine's: {}", differences.join("; ")));
    }
    result.warnings.extend(motor.notes.obstacles.iter().map(|(problem, _)| format!("{problem}, which ours lacks")));
    result.warnings.extend(motor.notes.approximations.iter().cloned());
    if problem.lacks_depth {
        result.find("Depth", "none in the file, so 1 m, as in FEMM");
    }

    let mut excitation = request.drive.at(machine, position);
    if survey.first_poles().is_none() && machine.rotors().any(|(_, rotor)| rotor.material.is_some()) {
        excitation.magnets = false;
        result.find("Magnets", "none in the file, so ours are switched off");
    }
    let drawn = sides.as_ref().filter(|_| !request.currents_given).map(|sides| &sides.ampere_turns);
    let ampere_turns = drawn.cloned().unwrap_or_else(|| align::spread(winding, &excitation.currents));
    let currents = align::phase_currents(winding, &ampere_turns);
    report_currents(&mut result, currents.as_deref(), &ampere_turns, drawn.is_some(), machine.stator.slots);

    // A winding that is not the machine's is solved with a phase of its own for each coil side.
    let is_ours =
        |sides: &Sides| sides.circuits.iter().all(|(_, turns)| align::phase_currents(winding, turns).is_some());
    let currents = currents.filter(|_| sides.as_ref().is_none_or(is_ours));
    let by_side = currents
        .is_none()
        .then(|| Model::in_context(&side_by_side(machine), request.settings, &request.model.context))
        .transpose()?;
    excitation.currents = currents.unwrap_or(ampere_turns);
    let mut solver = Solver::new(by_side.as_ref().unwrap_or(request.model));
    let solution = solver.solve(&excitation)?;
    result.warnings.extend(solution.warnings());

    gaps(&mut result, &motor, &survey, mesh, request.model, &solution, offset)?;
    if let Some(sides) = &sides {
        flux_linkages(&mut result, sides, problem, mesh, winding, &solution.flux_linkages(), by_side.is_some());
    }
    Ok(result)
}

fn describe(result: &mut Comparison, survey: &Survey, mesh: &Mesh) {
    let sector = survey.section.drawing.sector;
    let drawn = match (sector.copies, sector.antiperiodic) {
        (1, _) => "whole circle".into(),
        (copies, reversed) => format!("1/{copies} of the machine, {}periodic", if reversed { "anti" } else { "" }),
    };
    result
        .find("Solution", format!("{drawn}, {} nodes", mesh.nodes.len()))
        .fact("sector_deg", 360.0 / sector.copies as f64)
        .fact("nodes", mesh.nodes.len());
}

fn report_currents(result: &mut Comparison, currents: Option<&[f64]>, ampere_turns: &[f64], drawn: bool, slots: usize) {
    result.has_own_currents = drawn;
    result
        .fact("coil_side_ampere_turns_a", ampere_turns.chunks(slots).collect::<Vec<_>>())
        .fact("phase_currents_a", currents);
    if let Some(currents) = currents {
        let origin = if drawn { "from the file's ampere-turns" } else { "from the flags and the machine file" };
        result.find("Phase currents", format!("{} A, {origin}", listed(currents)));
        return;
    }
    let rows: Vec<String> = ampere_turns.chunks(slots).map(listed).collect();
    result.find("Ampere-turns", format!("{}, from the file", rows.join(" and ")));
    result
        .warnings
        .push("the file's currents fit no phases of this winding, so each coil side takes the file's".into());
    let net: f64 = ampere_turns.iter().sum();
    if net.abs() > 0.01 * peak(ampere_turns) {
        result.warnings.push(format!("a net current of {net:.3} A flows along the machine, which ours cannot carry"));
    }
}

/// The machine with one turn in each coil side, and a phase for each.
fn side_by_side(machine: &Machine) -> Machine {
    let (slots, rows) = (machine.stator.slots, machine.winding.layout.len());
    let row = |row: usize| (row * slots..(row + 1) * slots).map(|phase| CoilSide { phase, sign: 1 }).collect();
    let layout = (0..rows).map(row).collect();
    let winding = Winding { phases: rows * slots, turns: 1.0, parallel_paths: 1, layout, ..machine.winding.clone() };
    Machine { winding, ..machine.clone() }
}

/// Adds the torque and the field in each gap.
fn gaps(
    result: &mut Comparison,
    motor: &Motor,
    survey: &Survey,
    mesh: &Mesh,
    model: &Model,
    solution: &Solution,
    offset: f64,
) -> Result<()> {
    let (machine, field) = (model.machine(), solution.field()?);
    let count = 720 * (machine.stator.slots.max(machine.poles).div_ceil(45)).min(8);
    let angles: Vec<f64> = (0..count).map(|index| TAU * index as f64 / count as f64).collect();
    let drawn_angles: Vec<f64> = angles.iter().map(|angle| angle + offset).collect();
    let mut own_gaps = model.layout().gaps();
    let own = [&machine.inner_rotor, &machine.outer_rotor].map(|rotor| rotor.as_ref().and_then(|_| own_gaps.next()));
    let (mut torque, mut stress, mut circles) = (0.0, 0.0, Vec::new());
    for (side, sign) in [(0, 1.0), (1, -1.0)] {
        let stator = radii(survey.stator)[side];
        // Unmagnetised magnets look like air, so there the machine says where the gap ends.
        let near_stator = |gap: &[f64; 2]| (gap[1 - side] / stator - 1.0).abs() < 1e-3;
        let by_machine = own[side].filter(|gap| survey.first_poles().is_none() && near_stator(gap));
        let Some(clear) = by_machine.or(survey.gap(side)) else { continue };
        let gap = Gap::new(motor, mesh, clear)?;
        torque += sign * motor.problem.depth * gap.torque();

        let Some([inner, outer]) = own[side].or(own[1 - side].filter(|_| survey.gap(1 - side).is_none())) else {
            continue;
        };
        let radius = ((inner + outer) / 2.0).clamp(gap.radii[0], gap.radii[1]);
        let own_radius = if (inner..outer).contains(&radius) { radius } else { (inner + outer) / 2.0 };
        let ours = angles.iter().map(|&angle| field.at(own_radius, angle)).map(|value| (value.br, value.bt));
        let ours: [Vec<f64>; 2] = <(Vec<_>, Vec<_>)>::from_iter(ours).into();
        let theirs = gap.sample(radius, &drawn_angles);
        let scale = peak(&theirs[0]);
        stress += PI * radius * radius * motor.problem.depth / MU0 * rms(theirs[0].iter().copied()).powi(2);
        let (name, key) = if own.contains(&None) {
            ("Gap", "gap")
        } else {
            [("Inner gap", "inner_gap"), ("Outer gap", "outer_gap")][side]
        };
        for ((part, ours), theirs) in ["Br", "Bt"].into_iter().zip(ours).zip(theirs) {
            let title = Title::new(format!("{name} {part}"), format!("{key}_{}", part.to_lowercase()), "T");
            result.waves.push(
                Wave { scale, ..Wave::new(title, "Angle", angles.clone(), [ours, theirs]) }.with_harmonics(TAU, false),
            );
        }
        circles.push(mm(radius));
    }
    if circles.is_empty() {
        return Err(motor
            .drawing
            .refuse("found no rotor beside the stator", "give a block label to every region of the rotor"));
    }
    result.find("Gap radius", format!("{} mm", listed(&circles))).fact("gap_radius_mm", circles);
    // Near no load the torque is the small difference of large stresses, and no measure of itself.
    let scale = torque.abs().max(0.01 * stress);
    result.values.push(Value {
        title: Title::new("Torque", "torque", "N m"),
        pair: [solution.torque(), torque],
        scale,
    });
    Ok(())
}

/// Adds those of the machine's phases; or of the file's circuits, where those are something else.
/// `ours` are by coil side if `by_side`.
fn flux_linkages(
    result: &mut Comparison,
    sides: &Sides,
    problem: &Problem,
    mesh: &Mesh,
    winding: &Winding,
    ours: &[f64],
    by_side: bool,
) {
    let means = mesh.mean_potentials(problem.labels.len());
    let linked = |side: &Vec<(Patch, f64)>| {
        let area: f64 = side.iter().map(|(patch, share)| patch.area * share).sum();
        side.iter()
            .map(|(patch, share)| problem.depth * patch.sign * means[patch.fill] * patch.area * share / area)
            .sum()
    };
    let theirs: Vec<f64> = sides.patches.iter().map(linked).collect();
    let dot =
        |turns: &[f64], fluxes: &[f64]| -> f64 { turns.iter().zip(fluxes).map(|(turns, flux)| turns * flux).sum() };
    let circuits = sides.circuits.iter().map(|(index, turns)| {
        let circuit = &problem.circuits[*index];
        json!({ "name": circuit.name, "current_a": circuit.current, "flux_linkage_wb": dot(turns, &theirs) })
    });
    result.fact("circuits", circuits.collect::<Vec<_>>());

    let phase = |phase: usize| {
        let unit: Vec<f64> = (0..winding.phases).map(|other| f64::from(u8::from(other == phase))).collect();
        (phase_name(phase).to_string(), align::spread(winding, &unit))
    };
    let windings: Vec<(String, Vec<f64>)> = if by_side && !sides.circuits.is_empty() {
        result.find("Flux linkages", "of the file's circuits, which are not this machine's phases");
        sides.circuits.iter().map(|(index, turns)| (problem.circuits[*index].name.clone(), turns.clone())).collect()
    } else if sides.patches.iter().all(|side| !side.is_empty()) {
        (0..winding.phases).map(phase).collect()
    } else {
        result.find("Flux linkages", "none, since the file does not draw every coil side");
        return;
    };
    let turns = sides.circuits.iter().map(|circuit| peak(&circuit.1)).fold(0.0, f64::max);
    let is_own = |own: &f64| (turns / own - 1.0).abs() < 1e-3;
    if !by_side && turns > 0.0 && ![winding.turns, winding.turns_per_path()].iter().any(is_own) {
        let (drawn, own) = (listed(&[turns]), listed(&[winding.turns_per_path()]));
        result
            .warnings
            .push(format!("the file's coil sides have {drawn} turns; flux linkages are for the machine's {own}"));
    }
    let pair = |(index, (_, turns)): (usize, &(String, Vec<f64>))| {
        [if by_side { dot(turns, ours) } else { ours[index] }, dot(turns, &theirs)]
    };
    let pairs: Vec<[f64; 2]> = windings.iter().enumerate().map(pair).collect();
    let scale = pairs.iter().map(|pair| pair[1].abs()).fold(0.0, f64::max);
    for ((name, _), pair) in windings.iter().zip(pairs) {
        result.values.push(Value {
            title: Title::new(format!("Flux linkage {name}"), "flux_linkage", "Wb"),
            pair,
            scale,
        });
    }
}
