//! `compare` on tables against position, made here from the finite-element reference values.

use super::Scratch;
use crate::common::{FINE, assert_close, assert_refused, json, machine, number, numbers, output, root, run};
use serde_json::Value;

/// Of `servo-12s10p` with its magnets: the position, the torque, three flux linkages and three currents.
fn rows() -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string(root().join("validation/reference/servo-12s10p.json")).unwrap();
    let row = |point: &Value| {
        let lists = ["flux_linkage_wb", "phase_currents_a"].map(|key| numbers(&point[key]));
        [&["position_deg", "torque_nm"].map(|key| number(&point[key]))[..], &lists.concat()].concat()
    };
    serde_json::from_str::<Value>(&text).unwrap()["points"].as_array().unwrap()[..5].iter().map(row).collect()
}

fn table(header: &str, count: usize, row: impl Fn(&[f64]) -> String) -> String {
    rows()[..count].iter().fold(header.into(), |text, values| text + &row(values) + "\n")
}

#[test]
fn reads_tables_as_scripts_and_spreadsheets_write_them() {
    let (scratch, servo) = (Scratch::new(), machine("servo-12s10p"));
    for (text, waves) in [
        (table("angle,torque,fluxA\n", 3, |r| format!("{},{},{}", r[0], r[1], r[2])), 2),
        (table("", 3, |r| format!("--> {}\t{}\t{}", r[0], r[1], r[3])), 2),
        (table("# My motor\n# Angle (deg) Torque (mN m)\n", 3, |r| format!("{:e} {:e}", r[0], r[1] * 1e3)), 1),
        (
            table("My motor\nRun 7\nWinkel;Psi V\ndeg;mWb\n", 3, |r| {
                format!("{};{}", r[0], r[3] * 1e3).replace('.', ",")
            }),
            1,
        ),
        (table("", 3, |r| format!("angle = {} deg, torque = {} Nm", r[0], r[1])), 1),
        (table(",theta_e [rad],T [Nm]\n", 3, |r| format!("0,{},{}", 5.0 * r[0].to_radians(), r[1])), 1),
        (table("", 3, |r| format!("[{}, {}]", r[0], r[1])), 1),
        (table("pos ia ib ic torque\n", 5, |r| format!("{} {} {} {} {}", r[0], r[5], r[6], r[7], r[1])), 1),
    ] {
        let found = json(
            &["compare", &servo, &scratch.write("t.txt", &text), "--tolerance=2"]
                .iter()
                .copied()
                .chain((!text.contains("ia")).then_some("--current=0"))
                .collect::<Vec<_>>(),
        );
        assert_eq!(found["files"][0]["waves"].as_array().unwrap().len(), waves, "{text}");
    }
}

#[test]
fn a_sectors_table_gets_a_hint_and_flags_mend_it() {
    let (scratch, servo) = (Scratch::new(), machine("servo-12s10p"));
    let file = scratch.write("t.txt", table("", 3, |r| format!("7 {} {}", r[0] - 10.0, r[3] / 2.0)));
    let flags =
        ["compare", &servo, &file, "--current=0", "--columns=-,position,flux_b", "--position=10", "--tolerance=0.5"];
    let done = run(&flags);
    assert!(done.status == 1 && done.stderr.contains("--scale=2"), "{}", done.stderr);
    output(&[&flags[..], &["--scale=2"]].concat());
}

#[test]
fn the_fundamental_of_the_emf_is_that_of_the_flux_linkage_times_the_frequency() {
    let (scratch, lubin) = (Scratch::new(), machine("lubin-24s4p"));
    let point = ["--current=0", "--speed=600", FINE];
    let file =
        scratch.write("t.csv", output(&[&["rotate", &lubin, "--to=180", "--steps=72", "--csv"], &point[..]].concat()));
    let found = json(&[&["compare", &lubin, &file, "--tolerance=0.01"], &point[..]].concat());
    let first = |name: &str, key: &str| {
        let wave = found["files"][0]["waves"].as_array().unwrap().iter().find(|wave| wave["name"] == name).unwrap();
        assert_eq!(number(&wave["harmonics"][0]["order"]), 2.0);
        number(&wave["harmonics"][0][key])
    };
    let frequency = 20.0 * std::f64::consts::TAU;
    assert_close(first("emf_b", "peak_v"), frequency * first("flux_linkage_b", "reference_peak_wb"), 1e-3);
}

#[test]
fn unsound_tables_are_refused() {
    let scratch = Scratch::new();
    for (text, words) in [
        ("angle,torque\n0,1\n1,nan\n", &["t.txt:3", "`nan`"][..]),
        ("angle,torque\nO,1\n1,2\n2,1\n", &["t.txt:2", "`O`"]),
        ("angle,torque,psi\n0,1,2\n1,1\n", &["t.txt:3", "truncated"]),
        ("angle,torque\n0,1\nangle,torque\n0,2\n", &["one table"]),
        ("0 500\n1 600\n", &["--columns", "--quantity"]),
        ("speed,torque\n0,1\n1,2\n", &["position"]),
        ("angle,flux_7\n0,1\n1,2\n", &["no phase"]),
        ("", &["neither"]),
    ] {
        assert_refused(&["compare", &machine("servo-12s10p"), &scratch.write("t.txt", text)], words);
    }
}
