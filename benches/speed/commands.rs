//! Whole commands on one thread, against the first release.

use crate::ours::best_of;
use crate::process::{self, OURS};
use std::path::{Path, PathBuf};
use std::process::Command;

const FIRST_RELEASE: &str = "a07bd9c";

pub fn against_first_release() {
    let Some(baseline) = baseline() else {
        return eprintln!(
            "the commands are left out: {FIRST_RELEASE} could not be built; name its binary in FLUXGAP_BASELINE"
        );
    };
    let folder = tempfile::tempdir().expect("there is room for a folder");
    let place = |name: &str| folder.path().join(name).display().to_string();
    let [small, large] = [(18, 16), (51, 46)].map(|(slots, poles)| {
        let file = place(&format!("{slots}-{poles}.toml"));
        process::seconds_of(
            &baseline,
            &["new".into(), file.clone(), format!("--slots={slots}"), format!("--poles={poles}")],
        );
        file
    });
    let out = place("out");
    let time = |binary: &Path, words: &[&str]| {
        let _ = std::fs::remove_dir_all(&out);
        process::seconds_of(binary, &words.iter().chain(&["--threads=1"]).map(|&word| word.into()).collect::<Vec<_>>())
    };
    let commands: [(&str, usize, &[&str]); 5] = [
        ("analyse 18/16", 5, &["analyse", &small]),
        ("analyse 51/46", 1, &["analyse", &large]),
        ("analyse drone", 3, &["analyse", "tests/data/drives/drone.toml"]),
        ("analyse 18/16 --out", 2, &["analyse", &small, "--out", &out]),
        ("map servo-12s10p", 3, &["map", "machines/servo-12s10p.toml", "--max-current=56.4"]),
    ];
    for (name, rounds, words) in commands {
        let [then, now] = best_of(rounds, [baseline.as_path(), Path::new(OURS)], |binary| time(binary, words));
        println!("{name}: {now:.2} s, {:.1} times as fast as {FIRST_RELEASE} ({then:.2} s)", then / now);
    }
    let surroundings = ["--set=surroundings=air", "--set=surroundings=flux-tight"];
    let [open, tight] = best_of(9, surroundings, |flag| time(Path::new(OURS), &["analyse", &small, flag]));
    println!("analyse 18/16 in open air: {:.2} times the time of flux-tight", open / tight);
}

/// The first release's binary, built from the repository's history unless it is named.
fn baseline() -> Option<PathBuf> {
    if let Some(binary) = std::env::var_os("FLUXGAP_BASELINE") {
        return Some(binary.into());
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(FIRST_RELEASE);
    let succeeds = |command: &mut Command| command.status().is_ok_and(|status| status.success()).then_some(());
    if !folder.exists() {
        succeeds(Command::new("git").args(["clone", "--quiet", "--no-checkout", "."]).arg(&folder))?;
    }
    succeeds(Command::new("git").args(["checkout", "--quiet", FIRST_RELEASE]).current_dir(&folder))?;
    succeeds(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "--locked", "--target-dir=target"])
            .current_dir(&folder),
    )?;
    Some(folder.join("target/release/fluxgap").with_extension(std::env::consts::EXE_EXTENSION))
}
