//! What tells one sweep's stored rows from another's. It must come out the same in every release.

use super::options::Conditions;
use super::parameter::Parameter;
use super::plan::Plan;
use crate::files::checksum;
use crate::machine::parse_number;
use crate::study::sheet::Duty;
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};

/// The first release's data sheet had this many figures.
const FIRST_RELEASE_FIGURES: usize = 62;
const FIRST_RELEASE_OPTIONS: [&str; 12] = [
    "current",
    "current_density",
    "current_angle",
    "harmonic",
    "speed",
    "skew",
    "skew_steps",
    "accuracy",
    "order",
    "density",
    "cells",
    "no_symmetry",
];

/// Texts that are hashed together.
#[derive(Default)]
struct Parts(Vec<u8>);

impl Parts {
    fn add(&mut self, text: &str) {
        self.0.extend(text.bytes().chain([0]));
    }
}

/// The line of an `.id` file. It differs between two sweeps whose rows could differ, and reads every B-H file for that.
pub(super) fn current(plan: &Plan) -> String {
    let mut parts = Parts::default();
    parts.add(&json!([given(&plan.conditions), plan.named]).to_string());
    parts.add(&plan.file.values());
    for parameter in &plan.designs.parameters {
        parts.add(&format!("{} {}", parameter.name, parameter.stride));
        parameter.values().for_each(|value| parts.add(value));
    }
    parts.add(&plan.file.files_used_by(|| build_each_choice_of_materials(plan)));
    format!("2 {:016x}", checksum(parts.0))
}

/// The options that are not at their defaults, so that a new option changes no fingerprint.
fn given(conditions: &Conditions) -> BTreeMap<String, Value> {
    let defaults = json!(Conditions::default());
    let Value::Object(options) = json!(conditions) else { unreachable!("a struct is an object") };
    options.into_iter().filter(|(name, value)| defaults[name] != *value).collect()
}

/// An impossible design may stop before it reads its files, so each choice is tried until one of its designs is sound.
pub(super) fn build_each_choice_of_materials(plan: &Plan) {
    let chooses = |parameter: &&Parameter| {
        // A whole table can name a material, and `none` can remove a body.
        let reshapes = |value: &str| value.contains("material") || value.eq_ignore_ascii_case("none");
        parameter.key.as_deref().is_some_and(|key| key.contains("material") || parameter.values().any(reshapes))
    };
    let choosers: Vec<&Parameter> = plan.designs.parameters.iter().filter(chooses).collect();
    let mut built = HashSet::new();
    for design in 0..plan.designs.count {
        let choice: Vec<&str> = choosers.iter().map(|parameter| parameter.text(design)).collect();
        if !built.contains(&choice) && plan.machine(design).is_ok() {
            built.insert(choice);
        }
    }
}

/// The line that the first release wrote for this sweep with the `stored` outputs, if it could have run it.
pub(super) fn first_release(plan: &Plan, stored: &[&str]) -> Option<String> {
    let has_outputs = if plan.named.is_empty() { stored.len() == FIRST_RELEASE_FIGURES } else { stored == plan.named };
    if !has_outputs || given(&plan.conditions).keys().any(|name| !FIRST_RELEASE_OPTIONS.contains(&name.as_str())) {
        return None;
    }
    let mut parts = Parts::default();
    parts.add(&first_release_flags(&plan.conditions, stored));
    parts.add(&plan.file.contents());
    for parameter in &plan.designs.parameters {
        parts.add(&format!("{} {}", parameter.name, parameter.stride));
        let mut seen = HashSet::new();
        for (index, value) in parameter.values().enumerate() {
            parts.add(value);
            if is_material(parameter, value)
                && seen.insert(value)
                && let Ok(file) = plan.designs.apply(index * parameter.stride, &plan.file)
            {
                parts.add(&file.contents());
            }
        }
    }
    Some(format!("{:016x}", checksum(parts.0)))
}

/// Whether the first release's fingerprint missed a B-H file, as it did where that file's first design was refused.
pub(super) fn first_release_missed_a_file(plan: &Plan) -> bool {
    plan.designs.parameters.iter().any(|parameter| {
        let is_missed = |(index, value)| {
            is_material(parameter, value) && plan.designs.apply(index * parameter.stride, &plan.file).is_err()
        };
        parameter.values().enumerate().any(is_missed)
    })
}

fn is_material(parameter: &Parameter, value: &str) -> bool {
    parameter.key.as_deref().is_some_and(|key| key.contains("material")) && parse_number(value).is_none()
}

fn first_release_flags(conditions: &Conditions, outputs: &[&str]) -> String {
    let Conditions { duty: Duty { operating, skewing, .. }, settings } = conditions;
    let settings = format!(
        "Settings {{ accuracy: {:?}, order: {:?}, density: {:?}, cells: {:?}, symmetry: {} }}",
        settings.accuracy, settings.order, settings.density, settings.cells, settings.symmetry
    );
    let skew = skewing.skew.map_or("None".into(), |degrees| {
        format!("Some(Skew {{ angle: {:?}, steps: {:?} }})", degrees.to_radians().abs(), skewing.skew_steps)
    });
    let harmonics: Vec<_> =
        operating.harmonic.iter().map(|&(order, share, phase)| (order, share, phase.to_radians())).collect();
    let drive = format!(
        "DriveOptions {{ current: {:?}, current_density: {:?}, current_angle: {:?}, harmonic: {:?}, speed: {:?} }}",
        operating.current, operating.current_density, operating.current_angle, harmonics, operating.speed
    );
    format!("0.1.0 {settings} {skew} {outputs:?} {drive}")
}
