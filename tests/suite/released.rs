//! What the first release offered, which every later one must: its Rust API, its flags and its JSON keys.
//! `data/released/commands.json` was recorded from that release's binary. Add to these tests, and take nothing away.

use crate::common::{assert_close, machine, root, run_in};
use fluxgap::{
    Accuracy, Counts, Drive, Error, Excitation, Field, FieldValue, GapField, Machine, Model, Place, Result, Settings,
    Solution, Solver, Step, rotate,
};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

/// Compiles only while each type keeps its traits.
#[test]
fn types_keep_their_traits() {
    fn shared<T: Send + Sync + Unpin + Debug>() {}
    fn plain<T: Send + Sync + Unpin + Debug + Clone + UnwindSafe + RefUnwindSafe>() {}
    fn compared<T: PartialEq>() {}
    fn simple<T: Copy + Default + PartialEq>() {}
    fn exact<T: Eq>() {}
    fn sent<T: Send + Sync>() {}
    fn copied<T: Copy>() {}
    fn shown<T: Display + Default>() {}
    fn failure<T: std::error::Error + Send + Sync + 'static>() {}
    fn cloned<T: Send + Sync + Debug + Clone>() {}
    let _ = [shared::<Model>, sent::<Solver>, sent::<Field>, failure::<Error>, shown::<Place>];
    let _ = [plain::<Machine>, plain::<Drive>, plain::<Excitation>, cloned::<Solution>, cloned::<Step>, plain::<Place>];
    let _ = [plain::<GapField>, plain::<FieldValue>, plain::<Accuracy>, plain::<Settings>, plain::<Counts>];
    let _ =
        [compared::<Drive>, compared::<Excitation>, compared::<Place>, compared::<FieldValue>, copied::<FieldValue>];
    let _ = [simple::<Accuracy>, simple::<Settings>, simple::<Counts>, exact::<Accuracy>, exact::<Counts>];
    let _: fn() -> std::process::ExitCode = fluxgap::run_command_line;
    assert_eq!(<Accuracy as clap::ValueEnum>::from_str("fine", true), Ok(Accuracy::Fine));
    assert_eq!(Settings::default(), Settings::from(Accuracy::Standard));
}

#[test]
fn a_program_for_the_first_release_still_runs() -> Result<()> {
    let path: PathBuf = machine("jing-12s8p").into();
    let motor: Machine = Machine::read_with(&path, &["length=100"])?;
    let parsed: Machine = Machine::parse(&std::fs::read_to_string(&path).unwrap())?;
    let (name, warnings): (&str, &[String]) = (motor.name(), motor.warnings());
    assert!(name == parsed.name() && name == Machine::read(&path)?.name() && warnings.is_empty());
    assert_eq!((motor.slots(), motor.poles(), motor.phases(), motor.length()), (12usize, 8usize, 3usize, 0.1f64));
    assert_close(motor.winding_factor(), 0.75f64.sqrt(), 1e-12);

    let mut settings = Settings::from(Accuracy::Draft);
    let Settings { accuracy: Accuracy::Draft, order: None, cells: None, symmetry: true, .. } = settings else {
        panic!("{settings:?}")
    };
    (settings.order, settings.density, settings.cells) = (Some(2usize), 1.0f64, None::<usize>);
    let model: Model = Model::new(&motor, settings)?;
    assert!(model.unknowns() > 0usize && model.machine().slots() == 12);

    let drive: Drive = Drive::sinusoidal(2.0, 0.0).with_harmonic(5u32, 0.0, 0.0);
    let mut excitation: Excitation = drive.at(&motor, 0.1);
    let _: (&mut f64, &mut Vec<f64>, &mut bool) =
        (&mut excitation.position, &mut excitation.currents, &mut excitation.magnets);
    assert!(!Drive::fixed(vec![0.0; 3]).without_magnets().at(&motor, 0.0).magnets);
    assert!(motor.drive().at(&motor, 0.0).magnets);

    let mut solver: Solver = Solver::new(&model);
    let solution: Solution = solver.solve(&excitation)?;
    let slopes: Vec<f64> = solver.flux_slopes(1.0, &[0.0; 3])?;
    let Counts { newton_steps, factorisations, analyses, substitutions, .. } = solver.counts();
    assert!(newton_steps.min(factorisations).min(analyses).min(substitutions).min(solution.iterations()) > 0usize);
    let (force, linkages, warnings): ([f64; 2], Vec<f64>, Vec<String>) =
        (solution.force(), solution.flux_linkages(), solution.warnings());
    assert!(force == [0.0; 2] && linkages.len() == slopes.len() && warnings.is_empty());
    assert_eq!(solution.excitation(), &excitation);

    let gap: GapField = solution.gaps().next().unwrap();
    let (br, _bt): (Vec<f64>, Vec<f64>) = gap.sample(4);
    let field: Field = solution.field()?;
    let value: FieldValue = field.at(gap.radius, 0.0);
    let _: [f64; 2] = [value.potential, value.magnitude() - value.bt];
    assert_close(value.br, br[0], 1e-3);

    let read = |_: &mut Solver, step: &Step| Ok((step.solution.torque(), step.flux_slopes.clone()));
    let rows: Vec<(f64, Vec<f64>)> = rotate(&model, &drive, &[0.1], read)?;
    assert_close(rows[0].0, solution.torque(), 1e-3);
    Ok(())
}

#[test]
fn errors_keep_their_fields() {
    let describe = |error: Error| -> String {
        match error {
            Error::Input { place, problem, cure, .. } => [place.to_string(), problem, cure].join("|"),
            Error::NotConverged { position_deg, iterations, .. } => {
                format!("{:?}", (position_deg + 0.0, iterations + 1))
            }
            Error::Output { path, source, .. } => format!("{} {}", path.display(), source.kind()),
            Error::Failed(reason) => reason,
            _ => String::new(),
        }
    };
    assert!(describe(Machine::read("absent.toml").unwrap_err()).starts_with("absent.toml|cannot read"));
    assert_eq!(describe(Error::Failed("why".into())), "why");
}

/// Each leaf as its path and its kind, such as `.gaps[].br_t[] number`. A null is only a path.
fn add_leaves(value: &Value, path: &str, leaves: &mut BTreeSet<String>) {
    leaves.insert(path.into());
    match value {
        Value::Object(entries) => {
            entries.iter().for_each(|(key, value)| add_leaves(value, &format!("{path}.{key}"), leaves))
        }
        Value::Array(items) => items.iter().for_each(|item| add_leaves(item, &format!("{path}[]"), leaves)),
        Value::Number(_) => drop(leaves.insert(format!("{path} number"))),
        Value::String(_) => drop(leaves.insert(format!("{path} text"))),
        Value::Bool(_) => drop(leaves.insert(format!("{path} boolean"))),
        Value::Null => {}
    }
}

fn recorded(kind: &str) -> Vec<(String, Vec<String>)> {
    let text = std::fs::read_to_string(root().join("tests/data/released/commands.json")).unwrap();
    serde_json::from_value(serde_json::from_str::<Value>(&text).unwrap()[kind].take()).unwrap()
}

fn printed(folder: &Path, command: &str) -> String {
    let root = root().display().to_string();
    let words: Vec<String> = command.split(' ').map(|word| word.replace("ROOT", &root)).collect();
    let done = run_in(folder, &words.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(done.status, 0, "{command}: {}", done.stderr);
    done.stdout
}

#[test]
fn every_command_keeps_its_json_keys() {
    let folder = tempfile::tempdir().unwrap();
    let table = printed(folder.path(), "rotate ROOT/machines/jing-12s8p.toml --accuracy=draft --steps=12 --csv");
    std::fs::write(folder.path().join("table.csv"), table).unwrap();
    let mut lost = Vec::new();
    for (command, keys) in recorded("keys") {
        let mut leaves = BTreeSet::new();
        add_leaves(&serde_json::from_str(&printed(folder.path(), &command)).unwrap(), "", &mut leaves);
        lost.extend(keys.iter().filter(|key| !leaves.contains(*key)).map(|key| format!("{command}: {key}")));
    }
    assert!(lost.is_empty(), "{lost:#?}");
}

#[test]
fn every_command_keeps_its_flags() {
    for (command, flags) in recorded("flags") {
        let help = printed(root(), &format!("{command} --help"));
        let words: BTreeSet<&str> = help.split([' ', ',', '\n', '=', '[']).collect();
        for flag in flags {
            assert!(words.contains(flag.as_str()), "{command} has lost {flag}");
        }
    }
}
