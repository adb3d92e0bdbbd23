//! `fluxgap sensitivity`.

mod output;

use super::options::{Format, count, number, print_json};
use super::solve::Point;
use super::{tell, warn};
use crate::error::{Error, Place, Result};
use crate::files;
use crate::layout::Part;
use crate::material::{self, Iron, STEELS, Source};
use crate::report::Progress;
use crate::solver::Model;
use crate::study::rotation::progress;
use crate::study::sensitivity::{Comparison, derivatives};
use output::Findings;
use std::path::{Path, PathBuf};

const MOST_PERMEABILITIES: usize = 1000;

/// How much the iron matters: the error of ideal iron, derivatives by part, and steels side by side
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap sensitivity machines/servo-12s10p.toml --parts teeth,tips --permeability 2..10000:log:12"
)]
pub(super) struct Arguments {
    /// The relative permeabilities: FROM..TO:log:N, FROM..TO:N or a list
    #[arg(long, value_name = "RANGE", default_value = "1..10000:log:9", value_parser = permeabilities, allow_hyphen_values = true)]
    permeability: Permeabilities,
    /// The parts whose iron is replaced: tips, teeth, stator_yoke, inner_rotor, outer_rotor, stator, rotor [default: all]
    #[arg(long, alias = "part", value_name = "PARTS", value_delimiter = ',')]
    parts: Vec<String>,
    /// Steels or B-H files to put into those parts, side by side; `all` is every built-in steel
    #[arg(long, alias = "materials", value_name = "NAMES", value_delimiter = ',')]
    steels: Vec<String>,
    /// Also write CSV files, JSON and plots into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    point: Point,
}

#[derive(Clone)]
struct Permeabilities(Vec<f64>);

fn permeabilities(text: &str) -> std::result::Result<Permeabilities, String> {
    let value = number(1.0, 1e9);
    let Some((from, rest)) = text.split_once("..") else {
        let values =
            text.split(',').take(MOST_PERMEABILITIES + 1).map(value).collect::<std::result::Result<Vec<_>, _>>()?;
        return count(1, MOST_PERMEABILITIES)(&values.len().to_string()).map(|_| Permeabilities(values));
    };
    let (to, logarithmic, steps) = match rest.split(':').collect::<Vec<_>>()[..] {
        [to, steps] => (to, false, steps),
        [to, scale, steps] if scale.eq_ignore_ascii_case("log") => (to, true, steps),
        _ => return Err("write FROM..TO:log:N, FROM..TO:N or a list such as 10,100,1000".into()),
    };
    let (from, to) = (value(from)?, value(to)?);
    let steps = count(2, MOST_PERMEABILITIES)(steps).map_err(|cure| format!("for the number of values, {cure}"))?;
    let at = |step: usize| {
        let share = step as f64 / (steps - 1) as f64;
        let exact = if logarithmic { from * (to / from).powf(share) } else { from + (to - from) * share };
        // 999.9999999999998 is 1000.
        format!("{exact:.11e}").parse().unwrap_or(exact)
    };
    Ok(Permeabilities((0..steps).map(at).collect()))
}

fn chosen_parts(names: &[String], model: &Model) -> Result<Vec<Part>> {
    let present: Vec<Part> = model.layout().irons.iter().map(|&(part, _)| part).collect();
    let means = |name: &str, part: Part| {
        let turns = matches!(part, Part::InnerRotor | Part::OuterRotor);
        match name.trim().to_lowercase().replace(['-', ' '], "_").as_str() {
            "all" => true,
            "rotor" | "rotors" => turns,
            "stator" => !turns,
            "yoke" => part == Part::StatorYoke,
            name => name == part.name(),
        }
    };
    if let Some(name) = names.iter().find(|name| !present.iter().any(|&part| means(name, part))) {
        let known: Vec<&str> = present.iter().map(|part| part.name()).collect();
        let cure = format!("choose from {}, stator and rotor", known.join(", "));
        return Err(Error::input(Place::named("--parts"), format!("this machine has no part `{name}`"), cure));
    }
    Ok(present.into_iter().filter(|&part| names.is_empty() || names.iter().any(|name| means(name, part))).collect())
}

fn steels(names: &[String]) -> Result<Vec<Iron>> {
    let named = names.iter().flat_map(|name| match name.as_str() {
        "all" => STEELS.iter().map(|steel| steel.name).collect(),
        name => vec![name],
    });
    let load = |name: &str| {
        let loaded = material::load(&Source { name_or_file: name.into(), ..Source::default() }, Path::new(""))?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded.iron)
    };
    named.map(load).collect()
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { point, format, .. } = &arguments;
    let model = Model::new(&point.machine.machine()?, point.machine.settings())?;
    let (parts, steels) = (chosen_parts(&arguments.parts, &model)?, steels(&arguments.steels)?);
    arguments.out.as_deref().map_or(Ok(()), files::create_folder)?;
    let (mut solver, solution, operation) = point.solve(&model)?;
    let bar = Progress::watch("positions", progress);
    let comparison =
        Comparison::new(&model, (solution.excitation(), &operation), &parts, &arguments.permeability.0, &steels)?;
    drop(bar);
    let told = solution.warnings();
    comparison.warnings.iter().filter(|warning| !told.contains(warning)).for_each(warn);
    let findings = Findings {
        name: &model.machine().name,
        position: point.position,
        parts,
        derivatives: derivatives(&model, &mut solver, &solution)?,
        energy: solution.energy(),
        comparison,
        notes: operation.notes(),
    };
    if let Some(folder) = &arguments.out {
        findings.save(folder)?;
    }
    if format.json {
        print_json(&findings.json())
    } else if format.csv {
        findings.notes.iter().for_each(tell);
        files::print(findings.figures().csv())
    } else {
        files::print(findings.text())
    }
}
