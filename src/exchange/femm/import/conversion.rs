//! A model as a machine file, in either form, with a measure of what differs.

use crate::error::Result;
use crate::exchange::femm::comment::recorded_coils;
use crate::exchange::femm::motor::Motor;
use crate::exchange::section::{Draft, Drawing, Mismatch, Survey, Wound, mm};
use crate::layout::Layout;
use crate::machine::{Arrangement, Drive, Excitation, Machine};
use serde::Serialize;

/// A share below this prints as 0.0 %, and is the noise of rounding.
const NOTHING: f64 = 5e-4;

/// How a machine file describes its bodies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// By the dimensions of slots and of surface or inset magnets.
    Fitted,
    /// As the regions of the drawing.
    Exact,
}

/// What the names in the machine file are made of.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub machine: &'a str,
    /// Starts the names of the B-H files.
    pub stem: &'a str,
}

pub(super) struct Conversion {
    pub form: Form,
    /// Without its operating point.
    pub draft: Draft,
    pub machine: Machine,
    /// Where slot 1 lies in the drawing, and the rotor's position from there.
    pub slot_angle: f64,
    pub position: f64,
    /// Of each phase. There are none where the winding is not the drawing's.
    pub currents: Vec<f64>,
    pub mismatch: Mismatch,
    pub misplaced_current: f64,
}

/// A draft with its bodies, and what it still lacks.
pub(super) struct Unwound {
    pub form: Form,
    pub draft: Draft,
    pub position: f64,
    pub wound: Wound,
    pub arrangement: Option<Arrangement>,
}

/// The keys above the first table.
pub(super) fn head(motor: &Motor, names: Names, poles: usize, surroundings: &str) -> Draft {
    let notes = motor.notes.clone();
    let mut draft = Draft {
        stem: names.stem.into(),
        approximations: notes.approximations,
        remarks: notes.remarks,
        ..Draft::default()
    };
    draft.set_text("name", names.machine).set("length", mm(motor.problem.depth)).set("poles", poles);
    draft.set_text("surroundings", surroundings);
    draft
}

impl Unwound {
    pub fn finish(self, motor: &Motor, survey: &Survey) -> Result<Conversion> {
        let Self { form, mut draft, position, wound, arrangement } = self;
        let Wound { mut winding, mut currents, misplaced_current, approximations, remarks } = wound;
        approximations.into_iter().for_each(|note| draft.note(note));
        draft.remarks.extend(remarks);
        if let Some((turns, paths)) = recorded_coils(&motor.problem.comment, winding.turns) {
            currents.iter_mut().for_each(|current| *current *= winding.turns * paths as f64 / turns);
            (winding.turns, winding.parallel_paths) = (turns, paths);
        }
        draft.winding(&winding, arrangement);
        let machine = draft.machine(&motor.drawing.place)?;
        let mismatch = Mismatch::new(survey, &Drawing::of(&Layout::new(&machine), survey.slot_angle, position))?;
        let slot_angle = survey.slot_angle;
        let mut conversion =
            Conversion { form, draft, machine, slot_angle, position, currents, mismatch, misplaced_current };
        let misplaced = conversion.shares().filter(|(_, share)| *share >= NOTHING);
        let misplaced: Vec<String> =
            misplaced.map(|(what, share)| format!("{:.1} % of the {what}", 100.0 * share)).collect();
        if !misplaced.is_empty() {
            conversion.draft.note(format!("The machine differs from the drawing in {}.", misplaced.join(", ")));
        }
        Ok(conversion)
    }
}

impl Conversion {
    pub fn shares(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        self.mismatch.named().into_iter().chain([("current", self.misplaced_current)])
    }

    /// The largest share of the iron or the magnets that differs.
    pub fn misplaced_solid(&self) -> f64 {
        let Mismatch { stator_iron, rotor_iron, magnets, magnetisation, .. } = self.mismatch;
        stator_iron.max(rotor_iron).max(magnets).max(magnetisation)
    }

    /// The rotor and the currents as drawn.
    pub fn excitation(&self) -> Excitation {
        let currents = if self.currents.is_empty() { vec![0.0; self.machine.phases()] } else { self.currents.clone() };
        Drive::fixed(currents).at(&self.machine, self.position)
    }
}
