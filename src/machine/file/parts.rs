//! From the file's tables to the machine's parts, in SI units.

use super::bodies::Bodies;
use super::origin::Origin;
use super::section::{MM, Section};
use super::value::Value;
use super::{coils, fit, slips};
use crate::error::Result;
use crate::machine::{Allowances, BodyKind, Machine, OperatingPoint, RPM, Skew, Surroundings};

pub(super) fn machine(file: &Section, origin: &Origin) -> Result<Machine> {
    let (default_name, irons) = (origin.default_name.as_str(), &*origin.irons);
    let mut warnings = Vec::new();
    let poles = file.count("poles");
    if poles % 2 == 1 {
        let cure = format!("it counts poles, not pole pairs: did you mean {}?", 2 * poles);
        return Err(file.refuse(&["poles"], format!("`poles` must be even, not {poles}"), cure));
    }
    if !file.has("inner_rotor") && !file.has("outer_rotor") {
        return Err(file.refuse(&[], "the machine has no rotor", "add an [inner_rotor], an [outer_rotor] or both"));
    }
    fit::bodies(file)?;
    let winding = coils::winding(&file.table("winding"), file.count("stator.slots"), poles, &mut warnings)?;
    let mut bodies =
        Bodies { file, irons, layers: winding.layout.len(), named_parts: Vec::new(), warnings: &mut warnings };
    let stator = bodies.stator()?;
    let (inner_rotor, outer_rotor) = (bodies.rotor(BodyKind::InnerRotor)?, bodies.rotor(BodyKind::OuterRotor)?);
    let named_parts = bodies.named_parts;
    let mut machine = Machine {
        name: file.text("name").filter(|name| !name.is_empty()).unwrap_or(default_name).replace(char::is_control, " "),
        length: file.metres("length"),
        poles,
        surroundings: match file.text("surroundings") {
            Some("flux-tight") => Surroundings::FluxTight,
            _ => Surroundings::Air,
        },
        winding,
        named_parts,
        stator,
        inner_rotor,
        outer_rotor,
        operating_point: OperatingPoint::default(),
        skew: skew(file, poles, &mut warnings)?,
        allowances: allowances(&file.table("losses")),
        warnings,
        origin: origin.clone(),
    };
    fit::check(file, &machine)?;
    machine.warnings.extend(coils::check_fill(&file.table("winding"), &machine)?);
    machine.operating_point = operating_point(&file.table("operating_point"), &machine)?;
    machine.warnings.extend(slips::find(file, &machine));
    Ok(machine)
}

fn skew(file: &Section, poles: usize, warnings: &mut Vec<String>) -> Result<Option<Skew>> {
    let steps = file.given("skew_steps").map(|count| count as usize);
    let Some(angle) = file.given("skew") else {
        warnings.extend(steps.map(|_| file.warning(&["skew_steps"], "`skew_steps` has no effect without `skew`")));
        return Ok(None);
    };
    let skew = Skew::new(angle.to_radians(), steps);
    skew.check(poles, |key| file.place(&[key, "poles"]))?;
    Ok((angle != 0.0).then_some(skew))
}

fn allowances(table: &Section) -> Allowances {
    Allowances {
        friction: table.given("friction"),
        windage: table.given("windage").map(|watts| watts / (table.number("windage_speed") * RPM).powi(3)),
        build_factor: table.number("build_factor"),
    }
}

fn operating_point(table: &Section, machine: &Machine) -> Result<OperatingPoint> {
    let is_turning = ["current", "current_density", "current_angle"].into_iter().any(|name| table.is_overridden(name));
    let phase_currents = match table.value("phase_currents") {
        Some(Value::Numbers(currents)) if currents.len() != machine.phases() => {
            let problem = format!("{} currents are given for {} phases", currents.len(), machine.phases());
            return Err(table.refuse(&["phase_currents", "/winding.phases"], problem, "give one for each phase"));
        }
        Some(Value::Numbers(currents)) if !is_turning => Some(currents.clone()),
        _ => None,
    };
    Ok(OperatingPoint {
        position: table.given("position").map(f64::to_radians),
        phase_currents,
        speed: table.given("speed").map(|rpm| rpm * RPM),
        current: table
            .given("current")
            .or(table.given("current_density").map(|j| j / MM / MM * machine.current_per_density())),
        current_angle: table.given("current_angle").map(f64::to_radians),
        harmonics: match table.value("harmonics") {
            Some(Value::Harmonics(harmonics)) => harmonics.clone(),
            _ => Vec::new(),
        },
    })
}
