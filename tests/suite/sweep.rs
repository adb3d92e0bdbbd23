//! Sweeps: their values, their order, and that nothing is lost or repeated when they are split or interrupted.

use crate::common::{assert_close, assert_refused, json, machine, number, output, run, run_in};
use serde_json::{Value, json};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_fluxgap");

/// A quick sweep of a machine with ideal iron.
fn sweep(flags: &str) -> Vec<String> {
    let head = ["sweep".into(), machine("jing-12s8p"), "--accuracy=draft".into()];
    head.into_iter().chain(flags.split(' ').map(String::from)).collect()
}

fn words(arguments: &[String]) -> Vec<&str> {
    arguments.iter().map(String::as_str).collect()
}

fn rows(flags: &str) -> Vec<Value> {
    json(&words(&sweep(flags))).as_array().unwrap().clone()
}

/// Standard output and standard error of a sweep that must succeed.
#[track_caller]
fn sweep_in(folder: &Path, flags: &str) -> (String, String) {
    let done = run_in(folder, &words(&sweep(flags)));
    assert_eq!(done.status, 0, "{flags}: {}", done.stderr);
    (done.stdout, done.stderr)
}

#[track_caller]
fn refused_in(folder: &Path, flags: &str, expected: &str) {
    let done = run_in(folder, &words(&sweep(flags)));
    assert!(done.status == 2 && done.stderr.contains(expected), "{flags}: {}", done.stderr);
}

/// 12 designs, of which 3 are impossible.
const GRID: &str =
    "--vary=arc=0.6,0.8,1.2,0.7 --vary=length=20..60:3 --outputs=emf_phase_fundamental_rms_v,winding_factor --csv";

#[test]
fn a_row_holds_what_analyse_gives() {
    let found = rows("--vary=inner_rotor.magnets.thickness=2.5 --vary=current_angle=20 --speed=500 --skew=5");
    assert_eq!(found[0]["parameters"], json!({"inner_rotor.magnets.thickness": 2.5, "current_angle": 20}));
    let flags = ["--accuracy=draft", "--set=thickness=2.5", "--current-angle=20", "--speed=500", "--skew=5"];
    let alone = json(&[&["analyse", &machine("jing-12s8p")], &flags[..]].concat());
    let figures: Vec<_> = alone.as_object().unwrap().iter().filter(|(_, value)| value.is_number()).collect();
    assert!(figures.len() > 20);
    for (key, value) in figures {
        assert_eq!(&found[0][key], value, "{key}");
    }
}

#[test]
fn a_grid_is_in_order_and_scales_as_it_must() {
    let found = rows("--vary=length=25,50 --vary=operating_point.speed=10..1000:log:3 --outputs=emf_phase_peak_v");
    let designs = [(25, 10), (25, 100), (25, 1000), (50, 10), (50, 100), (50, 1000)];
    assert_eq!(found.len(), designs.len());
    for (row, (length, speed)) in found.iter().zip(designs) {
        assert_eq!(row["parameters"], json!({"length": length, "operating_point.speed": speed}));
        assert_eq!(row.as_object().unwrap().len(), 3, "{row}");
        let scaled = number(&found[0]["emf_phase_peak_v"]) * f64::from(length * speed) / 250.0;
        assert_close(number(&row["emf_phase_peak_v"]), scaled, 1e-9);
    }
    let angles = rows("--vary=current_angle=-0.3..0.3:7 --outputs=winding_factor");
    let angles: Vec<f64> = angles.iter().map(|row| number(&row["parameters"]["current_angle"])).collect();
    assert_eq!(angles, [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
}

#[test]
fn an_impossible_design_is_a_row_with_its_reason() {
    let found = rows("--vary=thickness=-1,500,2 --vary=stator.material=M19,nothing --outputs=winding_factor");
    for (row, reason) in [(0, "above 0"), (2, "no yoke"), (5, "neither a built-in steel")] {
        assert!(found[row]["error"].as_str().unwrap().contains(reason), "{}", found[row]);
        assert!(found[row].get("winding_factor").is_none());
    }
    assert_close(number(&found[4]["winding_factor"]), 0.75_f64.sqrt(), 1e-12);
}

#[test]
fn the_thread_count_changes_nothing() {
    let path = machine("servo-12s10p");
    let flags = ["sweep", &path, "--accuracy=draft", "--vary=current=60,0,-1,20", "--outputs=torque_mean_nm", "--csv"];
    let on = |threads| output(&[&flags[..], &[threads]].concat());
    assert_eq!(on("--threads=1"), on("--threads=3"));
}

#[test]
fn an_interrupted_sweep_resumes_with_nothing_lost_or_repeated() {
    let folder = tempfile::tempdir().unwrap();
    let (flags, path) = (format!("{GRID} --out=out"), folder.path().join("out/sweep.csv"));
    let (whole, _) = sweep_in(folder.path(), GRID);
    let mut running =
        Command::new(BINARY).current_dir(folder.path()).args(sweep(&flags)).stdout(Stdio::piped()).spawn().unwrap();
    let printed: Vec<String> =
        BufReader::new(running.stdout.take().unwrap()).lines().take(3).map(Result::unwrap).collect();
    running.kill().unwrap();
    running.wait().unwrap();
    assert!(fs::read_to_string(&path).unwrap().starts_with(&printed.join("\n")));
    assert_eq!(sweep_in(folder.path(), &flags).0, whole);

    // Cut in the header, in a number, in a reason and between two rows.
    for cut in [5, whole.find("\n3,").unwrap() - 9, whole.find("at most").unwrap(), whole.find("\n11,").unwrap() + 1] {
        fs::write(&path, &whole[..cut]).unwrap();
        assert_eq!(sweep_in(folder.path(), &flags).0, whole);
        assert_eq!(fs::read_to_string(&path).unwrap(), whole);
    }
    let saved: Value = serde_json::from_str(&fs::read_to_string(path.with_extension("json")).unwrap()).unwrap();
    assert_eq!(saved, Value::from(rows(&GRID.replace(" --csv", ""))));

    // A marked row shows that what is on disk is not solved again.
    let marked = whole.replacen(",,\n", ",,marked\n", 1);
    fs::write(&path, &marked).unwrap();
    assert!(marked != whole && sweep_in(folder.path(), &flags).0 == marked);
    assert_eq!(sweep_in(folder.path(), &format!("{flags} --restart")).0, whole);
}

#[test]
fn rows_of_another_sweep_are_neither_used_nor_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let steel = |top: &str| {
        fs::write(folder.path().join("steel.csv"), format!("H (A/m),B (T)\n0,0\n200,1\n1000,1.5\n9000,{top}\n"))
    };
    steel("1.8").unwrap();
    let flags = "--vary=stator.material=M19,steel.csv --outputs=winding_factor --out=.";
    sweep_in(folder.path(), flags);
    let before = fs::read(folder.path().join("sweep.csv")).unwrap();
    for change in ["--set=length=51", "--current=2", "--skew=3", "--density=2", "--vary=speed=1,2", "--outputs=ld_h"] {
        refused_in(folder.path(), &format!("{flags} {change}"), "not from this sweep");
    }
    assert!(sweep_in(folder.path(), &format!("{flags} --threads=1 --json")).1.contains("2 of 2 designs"));
    steel("1.9").unwrap();
    refused_in(folder.path(), flags, "--restart");
    assert_eq!(fs::read(folder.path().join("sweep.csv")).unwrap(), before);

    fs::write(folder.path().join("sweep.csv"), "length\n50\n").unwrap();
    refused_in(folder.path(), "--designs=sweep.csv --out=. --restart", "is an input");
}

fn assert_merges(folder: &Path) {
    let (whole, _) = sweep_in(folder, &format!("{GRID} --out=whole"));
    assert_eq!(sweep_in(folder, &format!("{GRID} --out=parts --merge")).0, whole);
    for name in ["sweep.csv", "sweep.json", "emf_phase_fundamental_rms_v.svg"] {
        assert_eq!(
            fs::read(folder.join("parts").join(name)).unwrap(),
            fs::read(folder.join("whole").join(name)).unwrap()
        );
    }
}

#[test]
fn shards_merge_into_the_same_table() {
    let folder = tempfile::tempdir().unwrap();
    for shard in [5, 2, 1, 4] {
        let (printed, _) = sweep_in(folder.path(), &format!("{GRID} --out=parts --shard={shard}/5"));
        assert!(printed.lines().nth(2).unwrap().starts_with(&format!("{},", shard + 5)));
    }
    refused_in(folder.path(), &format!("{GRID} --out=parts --merge"), "2 of 12 designs are missing");
    sweep_in(folder.path(), &format!("{GRID} --out=parts --shard=3/5"));
    assert_merges(folder.path());
    assert_eq!(rows("--vary=length=50 --shard=2/2"), [Value::Null; 0]);
}

#[test]
#[ignore = "needs parallel"]
fn gnu_parallel_spreads_the_shards() {
    let folder = tempfile::tempdir().unwrap();
    let mut parallel = Command::new("parallel");
    parallel.current_dir(folder.path()).env("PARALLEL_HOME", folder.path()).args(["-q", "-j4", BINARY]);
    let done =
        parallel.args(sweep(&format!("{GRID} --out=parts --threads=1 --shard={{}}/4 ::: 1 2 3 4"))).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    assert_merges(folder.path());
}

#[test]
fn design_lists_read_as_spreadsheets_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--designs=list.csv --outputs=frequency_hz,phase_resistance_ohm --csv";
    let table = |bytes: &[u8]| {
        fs::write(folder.path().join("list.csv"), bytes).unwrap();
        sweep_in(folder.path(), flags).0
    };
    let text = "id,length,speed\n007,50.5,1500\nMüller,,3000\n";
    let clean = table(text.as_bytes());
    let lines: Vec<&str> = clean.lines().collect();
    assert!(lines[1].starts_with("1,007,50.5,1500,") && lines[2].starts_with("2,Müller,,3000,"), "{clean}");
    assert_close(lines[2].split(',').nth(4).unwrap().parse().unwrap(), 200.0, 1e-12);
    for variant in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{}", text.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
        format!("sep=;\n{}", text.replace(',', ";").replace('.', ",")).into_bytes(),
        "Designs, March\n\nid, length (mm), speed [rpm],\n007, \"50.5\",1500.0,\n,,,\nMüller,,3e3,\n\n".into(),
        ",id,length,speed\n0,007,\"50,5\",1500\n1,Müller,,3000".into(),
    ] {
        assert_eq!(table(&variant), clean);
    }
    assert_eq!(sweep_in(folder.path(), &format!("{flags} --vary=turns=1,2,3")).0.lines().count(), 7);
    for (text, expected) in [
        ("lenght,speed\n50,1\n", "list.csv:1: unknown key `lenght`"),
        ("length (m)\n0.05\n", "in mm"),
        ("length,speed\n\n50,5,1000\n", "list.csv:3: `1000` stands in column 3"),
        ("length,speed\n50\n", "list.csv:2: the row ends"),
        ("length,speed\n50,\"3,000\"\n", "thousands"),
        ("length;speed\n50,5;3.000\n", "thousands"),
        ("length,length\n1,2\n", "the same thing"),
        ("length\n", "no designs"),
        ("", "empty"),
    ] {
        fs::write(folder.path().join("list.csv"), text).unwrap();
        refused_in(folder.path(), flags, expected);
    }
    // A label in Windows-1251.
    fs::write(folder.path().join("list.csv"), b"id,length\n\xcc\xee\xf2\xee\xf0,50\n").unwrap();
    assert!(sweep_in(folder.path(), flags).1.contains("`id` looks garbled"));
}

#[test]
fn a_wrong_request_is_refused_before_any_work() {
    for (flags, expected) in [
        ("--vary=stator.slot.dept=1,2", "`stator.slot.depth`"),
        ("--vary=length", "KEY=VALUES"),
        ("--vary=length=1..3", "number of values"),
        ("--vary=length=1..3:0.5", "not in its step"),
        ("--vary=length=1:3:5", "not a range"),
        ("--vary=length=1,,2", "empty"),
        ("--vary=length=1..nan:3", "finite"),
        ("--vary=length=0..9:log:3", "above zero"),
        ("--vary=length=1..2:1e15", "limit of 1000000"),
        ("--vary=length=1..2:2000 --vary=speed=1..2:2000", "limit is 1000000"),
        ("--vary=current=1,2 --vary=current_density=1,2", "the same thing"),
        ("--vary=current=1,2 --current=3", "--current fixes it"),
        ("--vary=length=1,2 --set=turns=none", "missing"),
        ("--vary=length=1,2 --outputs=torque_nm", "`torque_mean_nm`"),
        ("--vary=length=1,2 --shard=0/8", "from 1 to N"),
        ("--vary=length=1,2 --shard=9/8", "from 1 to N"),
    ] {
        assert_refused(&words(&sweep(flags)), &[expected]);
        assert_eq!(run(&words(&sweep(flags))).stdout, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_leaves_whole_rows_to_resume_from() {
    let folder = tempfile::tempdir().unwrap();
    let flags = format!("{GRID} --out=.");
    let done = crate::first_minutes::with_small_disk(folder.path(), &words(&sweep(&flags)));
    assert!(done.status.code() == Some(1) && String::from_utf8_lossy(&done.stderr).contains("cannot write"));
    let kept = fs::read_to_string(folder.path().join("sweep.csv")).unwrap();
    let (whole, _) = sweep_in(folder.path(), &flags);
    assert!(
        kept.ends_with('\n') && kept.lines().count() > 3 && whole.starts_with(&kept) && whole.lines().count() == 13
    );
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_ten_thousand_designs() {
    // One design in 20 is possible. The pipe holds the sweep back, so it still runs when its memory is read.
    let flags = "--vary=length=20..60:600 --vary=arc=1..20:20 --outputs=winding_factor --threads=2 --csv";
    let mut running = Command::new(BINARY).args(sweep(flags)).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(running.stdout.take().unwrap()).lines();
    let mut peak_kb_after = |rows: usize| {
        lines.nth(rows).unwrap().unwrap();
        let status = fs::read_to_string(format!("/proc/{}/status", running.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    };
    let (early, late) = (peak_kb_after(1000), peak_kb_after(9000));
    running.kill().unwrap();
    running.wait().unwrap();
    assert!(late < early + 1500, "{early} kB, then {late} kB");
}
