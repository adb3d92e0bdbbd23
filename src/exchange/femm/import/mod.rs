//! Turns a drawing into the nearest machine file.

mod rotor;
mod slot;
mod stator;
mod steel;
mod winding;

use super::geometry::{Coils, Kind, Mismatch, Ring, Section, Survey, radii};
use super::model::Edge;
use super::{brief, degrees, mm};
use crate::error::{Error, Place, Result};
use crate::files;
use crate::layout::Layout;
use crate::machine::{Drive, Machine, MachineFile};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};
use std::fmt::Display;

pub(crate) struct Import {
    /// The machine file.
    pub text: String,
    /// The name and the text of each B-H file that must lie beside it.
    pub tables: Vec<(String, String)>,
    /// What the file reads as.
    pub machine: Machine,
    /// In degrees: where slot 1 lies in the drawing, and the rotor's position from there.
    pub angles: [f64; 2],
    pub approximations: Vec<String>,
    pub mismatch: [(&'static str, f64); 4],
}

/// The machine file as it grows, and what had to give way.
#[derive(Default)]
struct Draft {
    /// Starts the names of the B-H files.
    stem: String,
    text: String,
    tables: Vec<(String, String)>,
    approximations: Vec<String>,
}

impl Draft {
    fn table(&mut self, name: &str) -> &mut Self {
        self.text += &format!("\n[{name}]\n");
        self
    }

    fn set(&mut self, key: &str, value: impl Display) -> &mut Self {
        self.text += &format!("{key} = {value}\n");
        self
    }

    fn set_text(&mut self, key: &str, text: &str) -> &mut Self {
        self.set(key, toml::Value::from(text))
    }

    fn note(&mut self, approximation: impl Into<String>) {
        let approximation = approximation.into();
        if !self.approximations.contains(&approximation) {
            self.approximations.push(approximation);
        }
    }

    /// Reads the draft as any machine file is read, so that nothing is written that would be refused.
    fn machine(&self, place: &Place) -> Result<Machine> {
        let folder = tempfile::tempdir().map_err(|source| Error::Output { path: std::env::temp_dir(), source })?;
        self.tables.iter().try_for_each(|(name, text)| files::write_whole(&folder.path().join(name), text))?;
        let file = MachineFile::parse(&self.text, &Place::default(), "", folder.path());
        file.and_then(|file| file.machine()).map_err(|error| match error {
            Error::Input { problem, .. } => Error::input(
                place.clone(),
                format!("no machine file comes near this drawing: {problem}"),
                "write one yourself, starting from `fluxgap new`",
            ),
            other => other,
        })
    }
}

/// `name` is the machine's, and `stem` starts the names of the B-H files.
pub(crate) fn import(text: &str, place: &Place, name: &str, stem: &str) -> Result<Import> {
    let (problem, _) = super::parse(text, place)?;
    let section = Section::new(&problem, place)?;
    let survey = Survey::new(&section)?;
    // Buried magnets are the likeliest reason to refuse, and the one to give.
    (0..2).try_for_each(|side| rotor::refuse_buried(&survey, side))?;
    let Some(poles) = survey.first_poles() else {
        return Err(section.refuse("the drawing has no magnets", "give the magnets' material its coercivity, H_c"));
    };

    if survey.poles.iter().flatten().any(|other| other.count != poles.count) {
        return Err(section.refuse("the two rotors differ in their number of poles", "such a machine needs FEMM"));
    }
    let position = survey.customary(poles.angle - survey.slot_angle, 2.0 * TAU / poles.count as f64);

    let mut draft = Draft { stem: stem.into(), ..Draft::default() };
    draft.set_text("name", name).set("length", mm(problem.depth)).set("poles", poles.count);
    surroundings(&survey, &mut draft);
    stator::describe(&survey, &mut draft)?;
    (0..2).try_for_each(|side| rotor::describe(&survey, side, &mut draft))?;
    let currents = winding::describe(&survey, &Coils::new(&survey), poles.count, &mut draft)?;
    if problem.line_currents {
        draft.note("The line currents at points are left out.");
    }
    if let [Some(inner), Some(outer)] = survey.poles {
        let apart = super::geometry::wrapped(outer.angle - inner.angle, 2.0 * TAU / poles.count as f64);
        if apart.abs() > 1e-4 {
            draft.note(format!("The outer rotor is turned by {} degrees to face the inner one.", degrees(-apart)));
        }
    }
    let mut machine = draft.machine(place)?;
    if currents.iter().any(|&current| current != 0.0) {
        operating_point(&machine, position, &currents, &mut draft);
        machine = draft.machine(place)?;
    }

    let mismatch = Mismatch::new(&survey, &Layout::new(&machine), survey.slot_angle, position)?.named();
    let angles @ [offset, position] = [survey.slot_angle, position].map(degrees);
    let origin =
        format!("From a FEMM drawing with slot 1 at {offset} degrees, and the rotor at {position} from there.");
    let comment = |line: &String| format!("# {}\n", line.replace(char::is_control, " "));
    let text = [&origin].into_iter().chain(&draft.approximations).map(comment).collect::<String>() + &draft.text;
    Ok(Import { text, tables: draft.tables, machine, angles, approximations: draft.approximations, mismatch })
}

fn surroundings(survey: &Survey, draft: &mut Draft) {
    let section = survey.section;
    let inner = radii(survey.rotors[0].unwrap_or(survey.stator))[0];
    let outer = radii(survey.rotors[1].unwrap_or(survey.stator))[1];
    let meshed = |ring: &&Ring| !ring.pieces.is_empty();
    let inside: Vec<&Ring> = section.rings.iter().filter(|ring| ring.radius() < inner).filter(meshed).collect();
    let outside: Vec<&Ring> = section.rings.iter().filter(|ring| ring.radius() > outer).filter(meshed).collect();
    draft.set_text("surroundings", if outside.is_empty() { "flux-tight" } else { "air" });

    let admits_flux = |ring: &&Ring| section.material(ring.pieces[0].label).is_some_and(|m| m.permeability[0] > 0.1);
    if outside.is_empty() && inside.last().is_some_and(admits_flux) {
        draft.note(format!("No flux leaves the machine, so none is let into the air within {} mm either.", mm(inner)));
    }
    let is_free = |edge: &Edge| {
        edge.boundary.is_none() && (section.problem.along(edge, 0.5) - section.axis).norm() > 0.9999 * outer
    };
    if outside.is_empty() && section.problem.edges.iter().any(is_free) {
        draft.note("The outer edge has no boundary in FEMM, as if ideal iron lay beyond; here no flux crosses it.");
    }
    for (rings, side, radius) in [(inside, "within", inner), (outside, "beyond", outer)] {
        if rings.iter().any(|ring| ring.has(Kind::Iron)) {
            draft.note(format!("The magnetic regions {side} {} mm, apart from the machine, are left out.", mm(radius)));
        }
    }
}

/// Writes the sinusoidal currents that pass through the drawing's, if there are such.
fn operating_point(machine: &Machine, position: f64, currents: &[f64], draft: &mut Draft) {
    let pairs = machine.poles / 2;
    let terms = currents.iter().zip(machine.winding.axes(pairs)).map(|(&current, axis)| current * Complex64::cis(axis));
    let vector = terms.sum::<Complex64>() * 2.0 / currents.len() as f64;
    let (peak, angle) = (vector / Complex64::cis(pairs as f64 * position + FRAC_PI_2)).to_polar();
    let fitted = Drive::sinusoidal(peak / SQRT_2, angle).at(machine, position).currents;
    if fitted.iter().zip(currents).all(|(fitted, drawn)| (fitted - drawn).abs() < 0.01 * peak) {
        let angle = (angle.to_degrees() * 1e2).round() / 1e2 + 0.0;
        draft.table("operating_point").set("current", brief(peak / SQRT_2)).set("current_angle", angle);
    } else {
        let listed: Vec<String> = currents.iter().map(|&current| brief(current).to_string()).collect();
        draft.note(format!("The currents are no balanced set: give them as --phase-currents={}.", listed.join(",")));
    }
}

/// The radius at which a yoke that starts at `near` ends, if it is to hold the iron of `rings`.
/// A body without iron ends at the next circle that is drawn. `way` is 1 outward and -1 inward.
fn yoke_end(section: &Section, rings: &[Ring], near: f64, way: f64) -> f64 {
    let beyond = |ring: &&Ring| (ring.radius() - near) * way > 0.0;
    let area: f64 = rings.iter().filter(beyond).map(|ring| ring.weight() * ring.angle(Kind::Iron)).sum();
    let end = usize::from(way > 0.0);
    if area == 0.0 {
        let mut past =
            section.rings.iter().filter(beyond).filter(|ring| ring.pieces.iter().all(|p| p.kind == Kind::Air));
        let next = if way > 0.0 { past.next() } else { past.next_back() };
        return next.map_or(near * (1.0 + 0.1 * way), |ring| ring.band[end]);
    }
    let (drawn, equal) = (radii(rings)[end], near * near + way * area / PI);
    if (equal - drawn * drawn).abs() < 2e-4 * near.max(drawn).powi(2) { drawn } else { equal.max(0.0).sqrt() }
}
