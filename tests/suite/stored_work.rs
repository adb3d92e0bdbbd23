//! What users have on disk is safe: old sweeps resume, stale outputs go, and nothing else is touched.

use crate::common::{Run, machine, root, run_in};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

const STEEL: &str = "H (A/m),B (T)\n0,0\n200,1\n1000,1.5\n9000,1.8\n";

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::write(to.join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

/// A folder with `jing-12s8p.toml`, `steel.csv` and sweeps as releases stored them.
fn desk() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    copy(&root().join("tests/data/released"), folder.path());
    folder
}

fn attempt(folder: &TempDir, command: &str) -> Run {
    run_in(folder.path(), &command.split_whitespace().collect::<Vec<_>>())
}

#[track_caller]
fn done(folder: &TempDir, command: &str) -> Run {
    let run = attempt(folder, command);
    assert_eq!(run.status, 0, "{command}: {}", run.stderr);
    run
}

#[track_caller]
fn refused(folder: &TempDir, command: &str, words: &str) {
    let run = attempt(folder, command);
    assert!(run.status == 2 && run.stderr.contains(words), "{command}: {}", run.stderr);
}

fn names(folder: &Path) -> BTreeSet<String> {
    let all = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    all.filter(|name| !name.starts_with('.')).collect()
}

/// The cells of each row that are not empty, with their columns' names.
fn cells(path: &Path) -> Vec<BTreeSet<(String, String)>> {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let header = reader.headers().unwrap().clone();
    let named = |row: csv::StringRecord| {
        let pairs = header.iter().zip(&row).filter(|(_, cell)| !cell.is_empty());
        pairs.map(|(name, cell)| (name.into(), cell.into())).collect()
    };
    reader.records().map(|row| named(row.unwrap())).collect()
}

const HALF: &str = "sweep jing-12s8p.toml --accuracy draft --current 2 --vary arc=0.6..0.9:6 --out half";
const WHOLE: &str = "sweep jing-12s8p.toml --accuracy draft --density 0.8 --set inner_rotor.material=M19 --current 2 \
                     --current-angle 20 --harmonic 5:0.1:30 --speed 600 --skew 4 --skew-steps 2 \
                     --vary stator.material=steel.csv,500 --vary arc=0.7,1.2 --outputs winding_factor,copper_loss_w";

#[test]
fn a_shard_of_the_first_release_is_finished_with_its_rows() {
    let folder = desk();
    let old = cells(&folder.path().join("half/sweep-1-of-2.csv"));
    refused(&folder, &format!("{HALF} --shard 1/2 --speed 900"), "not from this sweep");
    assert!(done(&folder, HALF).stderr.contains("resuming: 3 of 6"));
    let new = cells(&folder.path().join("half/sweep.csv"));
    assert_eq!(new.len(), 6);
    assert_eq!(new.into_iter().step_by(2).collect::<Vec<_>>(), old);

    // The shard itself resumes too, and takes on this release's columns.
    assert!(done(&folder, &format!("{HALF} --shard 1/2")).stderr.contains("resuming: 3 of 3"));
    assert_eq!(cells(&folder.path().join("half/sweep-1-of-2.csv")), old);
}

#[test]
fn sweeps_of_both_formats_resume_with_any_options_unless_a_file_has_changed() {
    for stored in ["whole", "second-format"] {
        let (folder, command) = (desk(), format!("{WHOLE} --out {stored}"));
        fs::write(folder.path().join("steel.csv"), STEEL.replace("1.8", "1.9")).unwrap();
        refused(&folder, &command, "not from this sweep");
        fs::write(folder.path().join("steel.csv"), STEEL).unwrap();
        assert!(done(&folder, &command).stderr.contains("resuming: 4 of 4"), "{stored}");
    }
}

#[test]
fn rows_from_a_release_with_fewer_columns_are_kept_and_said_to_lack_them() {
    let (folder, command) = (desk(), "sweep jing-12s8p.toml --accuracy draft --vary arc=0.6,0.7 --out out");
    done(&folder, command);
    let path = folder.path().join("out/sweep.csv");
    let whole = cells(&path);
    let without_speed = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        cells.remove(2);
        cells.join(",") + "\n"
    };
    fs::write(&path, fs::read_to_string(&path).unwrap().lines().take(2).map(without_speed).collect::<String>())
        .unwrap();
    assert!(done(&folder, command).stderr.contains("kept without speed_rpm"));
    let resumed = cells(&path);
    assert_eq!(whole[0].difference(&resumed[0]).map(|(name, _)| name).collect::<Vec<_>>(), ["speed_rpm"]);
    assert_eq!(whole[1], resumed[1]);
}

#[test]
fn the_fingerprint_covers_every_file_that_any_design_reads() {
    let list = "thickness,stator.material\n0,b.csv\n3,500\n3,b.csv\n";
    for designs in [
        "--vary thickness=0,3 --vary stator.material=b.csv",
        "--vary stator.material=500,b.csv --vary thickness=500,3",
        "--vary thickness=0,3 --vary inner_rotor.material.file=steel.csv,b.csv",
        "--vary thickness=0,3 --set stator.material=b.csv",
        "--designs list.csv",
    ] {
        let (folder, command) = (desk(), format!("sweep jing-12s8p.toml {designs} --outputs winding_factor --out out"));
        fs::write(folder.path().join("list.csv"), list).unwrap();
        fs::write(folder.path().join("b.csv"), STEEL).unwrap();
        done(&folder, &command);
        assert!(done(&folder, &command).stderr.contains("resuming"), "{designs}");
        fs::write(folder.path().join("b.csv"), STEEL.replace("1.8", "1.9")).unwrap();
        refused(&folder, &command, "--restart");
        fs::remove_file(folder.path().join("b.csv")).unwrap();
        refused(&folder, &command, "--restart");
    }
}

#[test]
fn a_restart_removes_its_own_earlier_outputs_and_nothing_else() {
    let folder = desk();
    let (whole, mine) = (folder.path().join("whole"), ["notes.txt", "copper_loss_w-final.png"]);
    let expect = |plot: &str, kept: &[&str]| {
        let own = ["sweep.csv", "sweep.id", "sweep.json", &format!("{plot}.svg"), &format!("{plot}.png")];
        assert_eq!(names(&whole), own.iter().chain(&mine).chain(kept).map(|&name| name.into()).collect());
    };
    // The first release drew the plots, and kept no list of them.
    for name in mine.iter().chain(&["copper_loss_w.svg", "copper_loss_w-inner_rotor-magnets-arc.png", "sweep.json"]) {
        fs::write(whole.join(name), "text").unwrap();
    }
    let restart = "sweep jing-12s8p.toml --vary speed=10,20 --out whole --restart --outputs";
    done(&folder, &format!("{restart} frequency_hz"));
    expect("frequency_hz", &[]);
    fs::write(whole.join("frequency_hz.svg"), "edited for a paper").unwrap();
    done(&folder, &format!("{restart} speed_rpm"));
    expect("speed_rpm", &["frequency_hz.svg"]);
}

#[test]
fn analyse_leaves_no_plot_of_an_earlier_design() {
    let folder = desk();
    let analyse = "analyse jing-12s8p.toml --accuracy draft --order 1 --cells 3 --out";
    done(&folder, &format!("{analyse} used --current 2 --set slots=9 --set layers=2"));
    fs::write(folder.path().join("used/mine.png"), "mine").unwrap();
    let before = names(&folder.path().join("used"));
    done(&folder, &format!("{analyse} used"));
    done(&folder, &format!("{analyse} fresh"));
    let mut expected = names(&folder.path().join("fresh"));
    expected.insert("mine.png".into());
    assert!(!before.is_subset(&expected));
    assert_eq!(names(&folder.path().join("used")), expected);
}

/// Windows bars every other reader from a locked file, so the lock must be on another.
#[test]
fn a_sweep_locks_a_file_of_its_own_and_not_its_rows() {
    let (folder, command) = (desk(), "sweep jing-12s8p.toml --vary speed=10,20 --outputs frequency_hz --out out");
    let mut options = fluxgap::study::SweepOptions::default();
    (options.vary, options.outputs) = (vec!["speed=10,20".into()], vec!["frequency_hz".into()]);
    options.out = Some(folder.path().join("out"));
    let motor = fluxgap::Machine::read(folder.path().join("jing-12s8p.toml")).unwrap();
    let running = fluxgap::study::Sweep::new(&motor, &options, &fluxgap::Context::default()).unwrap();
    refused(&folder, command, "another run is writing");
    fs::File::open(folder.path().join("out/sweep.csv")).unwrap().try_lock().unwrap();
    running.finish(&fluxgap::Context::default()).unwrap();
    assert!(done(&folder, command).stderr.contains("resuming: 2 of 2"));
}

#[test]
fn a_read_only_output_is_refused() {
    let folder = desk();
    let sweep = format!("{WHOLE} --out whole --restart");
    for (name, command) in [("steel.csv", "new steel.csv --force"), ("whole/sweep.csv", &sweep)] {
        let path = folder.path().join(name);
        let (before, mut permissions) = (fs::read(&path).unwrap(), fs::metadata(&path).unwrap().permissions());
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        refused(&folder, command, "read-only");
        assert_eq!(fs::read(&path).unwrap(), before);
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_written_through() {
    let folder = desk();
    let link = |target: &str, name: &str| std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    link("whole/next.svg", "link.svg");
    link("../target.svg", "whole/next.svg");
    done(&folder, "draw jing-12s8p.toml --no-field --out link.svg");
    assert!(folder.path().join("link.svg").is_symlink() && folder.path().join("whole/next.svg").is_symlink());
    assert!(fs::read_to_string(folder.path().join("target.svg")).unwrap().contains("<svg"));
    link("circle.svg", "circle.svg");
    assert_eq!(attempt(&folder, "draw jing-12s8p.toml --no-field --out circle.svg").status, 1);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn an_output_is_synced_before_it_takes_its_name() {
    let folder = desk();
    let trace = ["-f", "-e", "trace=fsync,/^rename", env!("CARGO_BIN_EXE_fluxgap"), "new", "steel.csv", "--force"];
    let traced = Command::new("strace").args(trace).current_dir(&folder).output().unwrap();
    let calls = String::from_utf8_lossy(&traced.stderr);
    assert!(calls.find("fsync(").unwrap() < calls.find("rename").unwrap(), "{calls}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_machine_too_large_for_the_memory_is_refused_with_what_it_needs() {
    let folder = desk();
    done(&folder, "new huge.toml --slots 999 --poles 1000");
    let script = ["-c", "ulimit -v 4000000; exec \"$0\" solve huge.toml --order 3", env!("CARGO_BIN_EXE_fluxgap")];
    let run = Command::new("sh").args(script).current_dir(&folder).output().unwrap();
    let said = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.code() == Some(2) && said.contains("GB of memory") && said.contains("--accuracy"), "{said}");
}

/// Runs the recipes of the page on sweeps, each in a shell of its own, as a batch system would.
#[cfg(unix)]
#[test]
#[ignore = "needs zsh and parallel"]
fn the_recipes_for_shards_run_as_printed() {
    let page = fs::read_to_string(root().join("docs/sweep.md")).unwrap();
    let recipes: Vec<&str> = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    let [parallel, slurm] = recipes[..] else { panic!("{recipes:?}") };
    let binaries = Path::new(env!("CARGO_BIN_EXE_fluxgap")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let in_shell = |folder: &TempDir, shell: &str, script: &str, task: usize| {
        let mut command = Command::new(shell);
        command.args(["-e", "-c", script]).current_dir(folder).env("PATH", &path).env("PARALLEL_HOME", folder.path());
        let run = command.env("SLURM_ARRAY_TASK_ID", task.to_string()).output().unwrap();
        assert!(run.status.success(), "{shell}: {}", String::from_utf8_lossy(&run.stderr));
    };
    let fresh = || {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("machines")).unwrap();
        fs::copy(machine("jing-12s8p"), folder.path().join("machines/jing-12s8p.toml")).unwrap();
        folder
    };
    let (cluster, merge) = (fresh(), parallel.lines().last().unwrap());
    (1..=8).for_each(|task| in_shell(&cluster, "sh", slurm, task));
    in_shell(&cluster, "sh", merge, 0);
    let table = |folder: &TempDir| cells(&folder.path().join("arcs16/sweep.csv"));
    assert_eq!(table(&cluster).len(), 16);
    for shell in ["bash", "zsh"] {
        let folder = fresh();
        in_shell(&folder, shell, parallel, 0);
        assert_eq!(table(&folder), table(&cluster));
    }
}
