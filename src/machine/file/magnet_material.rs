//! What a rotor's magnets are made of: the keys that are given, and a grade for the rest.

use super::section::Section;
use super::syntax::quoted;
use crate::error::Result;
use crate::machine::MagnetMaterial;
use crate::material::{GRADE_TEMPERATURE, Grade};

/// Siemens a metre in the file's unit.
const MS_PER_M: f64 = 1e6;

pub(super) fn read(table: &Section, warnings: &mut Vec<String>) -> Result<MagnetMaterial> {
    let grade = grade(table)?;
    let grade = grade.as_ref();
    let required = |name: &str, of_grade: Option<f64>| {
        table.given(name).or(of_grade).ok_or_else(|| {
            let cure = format!("add `{name} = ...` to [{}], or a `grade` such as \"N42SH\"", table.path);
            table.refuse(&[name], format!("the key `{}` is missing", table.key(name)), cure)
        })
    };
    let stated_remanence = required("remanence", grade.map(|grade| grade.remanence))?;
    let permeability = required("permeability", grade.map(|grade| grade.permeability))?;
    let reference = table.number("reference_temperature");
    let temperature = table.given("temperature").unwrap_or(reference);

    let coefficient = table.given("remanence_coefficient").or(grade.map(|grade| grade.remanence_coefficient));
    let coefficient = coefficient.unwrap_or(table.number("remanence_coefficient"));
    let stated_at = if table.has("remanence") { reference } else { GRADE_TEMPERATURE };
    let kept = |temperature: f64| 1.0 + coefficient / 100.0 * (temperature - stated_at);
    if kept(temperature) <= 0.0 {
        let problem = format!("at {temperature} degrees Celsius the magnets have no remanence left");
        let cure = "`remanence_coefficient` is in per cent per kelvin, such as -0.12";
        return Err(table.refuse(&["temperature", "remanence_coefficient"], problem, cure));
    }

    let grade_knee = |at: f64| grade.map(|grade| stated_remanence * kept(at) - grade.knee_depth(at, permeability));
    let knee_rise = match (table.given("knee_coefficient"), grade_knee(temperature).zip(grade_knee(reference))) {
        (Some(rate), _) => rate * (temperature - reference),
        (None, Some((warm, cold))) => warm - cold,
        (None, None) => 0.0,
    };
    let conductivity = table.given("conductivity").map(|value| value * MS_PER_M);
    let conductivity = conductivity.or(grade.map(|grade| grade.conductivity));
    if conductivity.is_none() && table.has("axial_segments") {
        let text = "`axial_segments` has no effect without a `conductivity` or a `grade`";
        warnings.push(table.warning(&["axial_segments"], text));
    }
    Ok(MagnetMaterial {
        grade: grade.map(|grade| grade.name.clone()),
        remanence: stated_remanence * kept(temperature),
        warming_factor: 1.0 + coefficient / 100.0 * (temperature - reference),
        permeability,
        temperature,
        knee: table.given("knee").or(grade_knee(reference)).map(|knee| knee + knee_rise),
        conductivity,
        axial_segments: table.given("axial_segments").map(|count| count as usize),
        density: table.given("mass_density").or(grade.map(|grade| grade.density)),
    })
}

fn grade(table: &Section) -> Result<Option<Grade>> {
    let Some(name) = table.text("grade") else { return Ok(None) };
    Grade::find(name).map(Some).ok_or_else(|| {
        let names: Vec<String> = Grade::all().into_iter().map(|grade| grade.name).collect();
        let cure = format!("give `remanence` and `permeability` in its place, or one of {}", names.join(", "));
        table.refuse(&["grade"], format!("{} is not a built-in grade", quoted(name)), cure)
    })
}
