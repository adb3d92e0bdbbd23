//! Runs every `console` block of the manual, and checks the output that it shows.

use crate::common::root;
use rayon::prelude::*;
use std::path::Path;
use std::process::Command;

/// A command and the lines shown under it.
fn examples(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut examples: Vec<(String, Vec<&str>)> = Vec::new();
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (_, Some((command, _))) if command.ends_with('\\') => *command = format!("{command}\n{line}"),
            (Some(command), _) => examples.push((command.into(), Vec::new())),
            (None, Some((_, shown))) if !["", "..."].contains(&line.trim()) => shown.push(line),
            _ => {}
        }
    }
    examples
}

/// Words must be equal, and numbers agree within 1 % or in all but the last digit shown.
fn matches(shown: &str, printed: &str) -> bool {
    let words = |line: &str| {
        line.split([' ', ',', '(', ')']).filter(|word| !word.is_empty()).map(String::from).collect::<Vec<_>>()
    };
    let same = |(shown, printed): (&String, &String)| match (shown.parse::<f64>(), printed.parse::<f64>()) {
        (Ok(a), Ok(b)) if a.is_finite() => {
            let decimals =
                shown.split_once('.').filter(|_| !shown.contains('e')).map(|(_, digits)| digits.len() as i32);
            (a - b).abs() <= (0.01 * a.abs()).max(decimals.map_or(0.0, |count| 1.5 * 0.1f64.powi(count)))
        }
        _ => shown == printed,
    };
    let (shown, printed) = (words(shown), words(printed));
    shown.len() == printed.len() && shown.iter().zip(&printed).all(same)
}

/// What is wrong with a page's examples, and how many it has.
fn check(page: &Path) -> (Vec<String>, usize) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("machines")).unwrap();
    for entry in
        std::fs::read_dir(root().join("machines")).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file())
    {
        std::fs::copy(entry.path(), folder.path().join("machines").join(entry.file_name())).unwrap();
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_fluxgap")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (text, mut faults) = (std::fs::read_to_string(page).unwrap(), Vec::new());
    for (command, shown) in examples(&text) {
        let done = Command::new("sh")
            .args(["-c", &format!("exec 2>&1\n{command}")])
            .current_dir(&folder)
            .env("PATH", &path)
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&done.stdout);
        let mut lines = printed.lines();
        let missing = shown.iter().find(|line| !lines.any(|printed| matches(line, printed)));
        if missing.is_some() || done.status.success() == shown.iter().any(|line| line.starts_with("error:")) {
            faults.push(format!(
                "{}: `{command}` ({}) does not print {missing:?}:\n{printed}",
                page.display(),
                done.status
            ));
        }
    }
    (faults, examples(&text).len())
}

#[test]
#[cfg(unix)]
fn every_command_in_the_manual_runs_and_prints_what_is_shown() {
    let files = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain([root().join("README.md")])
        .collect();
    let (faults, counts): (Vec<Vec<String>>, Vec<usize>) = pages.par_iter().map(|page| check(page)).unzip();
    assert!(faults.concat().is_empty(), "{}", faults.concat().join("\n"));
    assert!(counts.iter().sum::<usize>() > 15);
}

#[test]
fn a_wrong_figure_or_word_is_noticed() {
    assert!(matches("Torque  23.33 N m", "Torque 23.4 N m") && matches("x 0.002,", "x 0.003"));
    assert!(!matches("Torque 23.33 N m", "Torque 23.7 N m") && !matches("Torque 2 N", "Force 2 N"));
}
