//! The data sheet, against plain rotations, conservation laws and closed forms.

use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output};
use serde_json::Value;
use std::f64::consts::{PI, SQRT_2, TAU};
use std::path::Path;

const DRAFT: &str = "--accuracy=draft";
/// Replaces a file's layout by a generated one.
const GENERATED: &str = "--set=winding.layers=2";

fn on(command: &str, name: &str, flags: &[&str]) -> Value {
    json(&[&[command, &machine(name)], flags].concat())
}

/// `count` plain solves over `degrees`, which use none of the sheet's symmetries.
fn rotation(name: &str, flags: &[&str], degrees: f64, count: usize) -> Value {
    on("rotate", name, &[flags, &[&format!("--to={degrees}"), &format!("--steps={count}")]].concat())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn span(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

fn peak(rows: &Value) -> f64 {
    rows.as_array().unwrap().iter().flat_map(numbers).fold(0.0, |peak, value| value.abs().max(peak))
}

fn column(folder: &Path, file: &str, name: &str) -> Vec<f64> {
    let text = std::fs::read_to_string(folder.join(file)).unwrap();
    let index = text.lines().next().unwrap().split(',').position(|own| own == name).expect(name);
    text.lines().skip(1).map(|line| line.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

#[test]
fn without_a_current_the_sheet_says_so_and_marks_each_emf_peak_or_rms() {
    let text = output(&["analyse", &machine("jing-12s8p"), DRAFT, "--set=operating_point=none"]);
    let line = |label: &str| text.lines().find(|line| line.trim_start().starts_with(label)).expect(label);
    for label in ["Phase EMF", "Line EMF", "EMF constant"] {
        assert!(line(label).contains("peak") && line(label).contains("rms"), "{text}");
    }
    assert!(line("Current").contains("0 A rms (none given)") && line("Speed").contains("1000 rpm (none given)"));
    assert!(text.lines().count() <= 40, "{text}");
}

#[test]
fn symmetry_gives_what_a_whole_period_of_plain_solves_gives() {
    let lopsided = "--set=winding.layout=[\"A+ B- A- C+ B+ C- A+ A- B+ C- B- C+\"]";
    let cases: [&[&str]; 6] = [
        &["--harmonic=2:0.2", "--harmonic=5:0.1:40"],
        &["--set=winding.layers=1"],
        &[GENERATED, "--set=winding.phases=2", "--set=stator.slots=16", "--set=poles=12"],
        &[GENERATED, "--set=winding.phases=5", "--set=stator.slots=10"],
        &[GENERATED, "--set=winding.phases=6", "--set=poles=10"],
        &[lopsided],
    ];
    for case in cases {
        let flags = [case, &[DRAFT, "--current-angle=25", "--set=winding.resistance=1e-6"]].concat();
        let sheet = on("analyse", "jing-12s8p", &flags);
        let period = 6.0 * number(&sheet["speed_rpm"]) / number(&sheet["frequency_hz"]);
        let loaded = rotation("jing-12s8p", &flags, period, 241);
        let idle = rotation("jing-12s8p", &[&flags[..], &["--current=0"]].concat(), period, 241);
        let torque = numbers(&loaded["torque_nm"]);
        assert_close(number(&sheet["torque_mean_nm"]), mean(&torque), 1e-3);
        assert_close(number(&sheet["torque_ripple_peak_to_peak_nm"]), span(&torque), 0.02);
        assert_close(number(&sheet["voltage_phase_peak_v"]), peak(&loaded["emf_v"]), 0.01);
        assert_close(number(&sheet["emf_phase_peak_v"]), peak(&idle["emf_v"]), 0.005);
        assert_close(number(&sheet["flux_linkage_peak_wb"]), peak(&idle["flux_linkage_wb"]), 1e-3);
    }
}

#[test]
fn sharp_cogging_peaks_are_found() {
    let flags = ["--current=0", "--set=inner_rotor.outer_radius=18.88", "--set=stator.slot.angle=1.5"];
    let flags = [&flags[..], &["--set=inner_rotor.magnets.arc=0.9"]].concat();
    let sheet = on("analyse", "jing-12s8p", &flags);
    let half = numbers(&rotation("jing-12s8p", &flags, 7.5, 150)["torque_nm"]);
    let highest = half.iter().fold(0.0, |peak: f64, torque| peak.max(torque.abs()));
    assert_close(number(&sheet["cogging_peak_to_peak_nm"]), 2.0 * highest, 0.005);
    assert_eq!(sheet["cogging_period_deg"], 15.0);
}

#[test]
fn q_current_drives_and_d_current_does_not_on_every_kind_of_rotor() {
    let eight_poles = |slots: &'static str| vec![GENERATED, slots];
    let cases = [
        ("jing-12s8p", vec![]),
        ("jing-12s8p", eight_poles("--set=stator.slots=24")),
        ("jing-12s8p", eight_poles("--set=stator.slots=48")),
        ("servo-12s10p", vec!["--set=inner_rotor.magnets.mounting=inset"]),
        ("outrunner-12s14p", vec![]),
        ("halbach-18s16p", vec![]),
        ("ladghem-12s4p-mu2", vec![]),
    ];
    for (name, flags) in cases {
        let at = |angle| on("analyse", name, &[&flags[..], &[DRAFT, "--current-density=2", angle]].concat());
        let (q, d) = (at("--current-angle=0"), at("--current-angle=90"));
        let torque = number(&q["torque_mean_nm"]);
        assert_close(torque, number(&q["torque_constant_nm_per_rms_a"]) * number(&q["current_rms_a"]), 0.1);
        assert!(number(&d["torque_mean_nm"]).abs() < 1e-3 * torque, "{name}: {}", d["torque_mean_nm"]);
    }
}

#[test]
fn only_nine_slots_pull_the_rotor_aside() {
    for (slots, poles, pulled) in [(9, 8, true), (9, 10, true), (12, 10, false)] {
        let counts = [format!("--set=stator.slots={slots}"), format!("--set=poles={poles}")];
        let flags = [DRAFT, GENERATED, &counts[0], &counts[1]];
        let force = number(&on("analyse", "jing-12s8p", &flags)["force_peak_n"]);
        let solved = numbers(&on("solve", "jing-12s8p", &[&flags[..], &["--no-symmetry"]].concat())["force_n"]);
        let size = solved[0].hypot(solved[1]);
        assert!(if pulled { size > 1.0 && (0.999..2.0).contains(&(force / size)) } else { force + size < 1e-3 });
    }
}

#[test]
fn a_linear_machine_obeys_the_dq_equations_and_the_balance_of_power() {
    let sheet = on("analyse", "vahaj-9s8p", &[DRAFT, "--current=20", "--current-angle=35", "--speed=2000"]);
    let get = |key: &str| number(&sheet[key]);
    let (sin, cos) = 35_f64.to_radians().sin_cos();
    let (id, iq, psi) = (-20.0 * SQRT_2 * sin, 20.0 * SQRT_2 * cos, get("flux_linkage_fundamental_peak_wb"));
    assert_close(get("torque_magnet_mean_nm"), 6.0 * psi * iq, 1e-3);
    assert_close(get("torque_reluctance_mean_nm"), 6.0 * (get("ld_h") - get("lq_h")) * id * iq, 2e-3);
    assert_close(get("ld_incremental_h"), get("ld_h"), 1e-6);
    assert_close(
        get("ld_h") + get("lq_h"),
        2.0 * (get("self_inductance_mean_h") - get("mutual_inductance_mean_h")),
        1e-6,
    );
    let (pulsation, ohms) = (TAU * get("frequency_hz"), get("phase_resistance_ohm"));
    let (vd, vq) = (ohms * id - pulsation * get("lq_h") * iq, ohms * iq + pulsation * (psi + get("ld_h") * id));
    assert_close(get("voltage_phase_fundamental_rms_v"), vd.hypot(vq) / SQRT_2, 1e-3);
    let fed = 3.0 * get("voltage_phase_fundamental_rms_v") * 20.0 * get("power_factor");
    assert_close(fed, get("power_electromagnetic_w") + get("copper_loss_w"), 1e-3);
}

#[test]
fn a_skew_of_one_cogging_period_ends_the_cogging_and_steps_weigh_differently() {
    let with = |skew: &[&str]| on("analyse", "jing-12s8p", &[&[DRAFT, "--current=0"], skew].concat());
    let (plain, smooth, stepped) = (with(&[]), with(&["--skew=15"]), with(&["--skew=15", "--skew-steps=2"]));
    let share = |sheet: &Value, key: &str| number(&sheet[key]) / number(&plain[key]);
    assert!(share(&smooth, "cogging_peak_to_peak_nm") < 1e-9);
    // Two steps leave the even harmonics.
    assert!((1e-3..0.5).contains(&share(&stepped, "cogging_peak_to_peak_nm")));
    assert_close(share(&smooth, "emf_phase_fundamental_rms_v"), (PI / 6.0).sin() / (PI / 6.0), 1e-9);
    assert_close(share(&stepped, "emf_phase_fundamental_rms_v"), (PI / 12.0).cos(), 1e-9);
}

#[test]
fn a_skewed_rotor_under_load_is_the_mean_of_its_slices() {
    let flags = [DRAFT, "--current=40"];
    let sheet =
        on("analyse", "servo-12s10p", &[&flags[..], &["--current-angle=20", "--skew=4.5", "--skew-steps=9"]].concat());
    let mut sum = [0.0; 24];
    for offset in (-4..=4).map(|step| f64::from(step) / 2.0) {
        let slice = [format!("--from={offset}"), format!("--current-angle={}", 20.0 - 5.0 * offset)];
        let solved = rotation("servo-12s10p", &[flags[0], flags[1], &slice[0], &slice[1]], 12.0 + offset, 24);
        sum.iter_mut().zip(numbers(&solved["torque_nm"])).for_each(|(sum, torque)| *sum += torque / 9.0);
    }
    assert_close(number(&sheet["torque_mean_nm"]), mean(&sum), 2e-4);
    assert_close(number(&sheet["torque_ripple_peak_to_peak_nm"]), span(&sum), 0.03);
}

#[test]
fn the_flux_density_in_a_tooth_is_its_coils_flux_over_its_section() {
    let sheet = on("analyse", "servo-12s10p-parallel", &[DRAFT, "--current=0"]);
    // Four coils of 30 turns on teeth of 7 by 50 mm, a pair of them 30 electrical degrees from the other.
    let by_coil = number(&sheet["flux_linkage_peak_wb"]) / (4.0 * 30.0 * (PI / 12.0).cos()) / (7e-3 * 50e-3);
    assert_close(number(&sheet["b_teeth_peak_t"]), by_coil, 0.06);
}

#[test]
fn verify_reports_the_difference_to_the_next_accuracy() {
    let (draft, standard) = (on("analyse", "jing-12s8p", &[DRAFT, "--verify"]), on("analyse", "jing-12s8p", &[]));
    for key in ["cogging_peak_to_peak_nm", "emf_phase_peak_v", "torque_mean_nm", "ld_h"] {
        assert_close(number(&draft[key]) - number(&draft["estimated_errors"][key]), number(&standard[key]), 1e-9);
    }
}

#[test]
fn the_folder_agrees_with_the_sheet_and_keeps_the_name_as_text() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, name) = (scratch.path(), "--set=name='=1+1 <script>&'");
    let sheet = on("analyse", "jing-12s8p", &[name, "--current=20", "--out", folder.to_str().unwrap()]);
    let read = |file: &str| std::fs::read_to_string(folder.join(file)).unwrap();
    for file in ["report.html", "section.svg", "field.svg"] {
        assert!(read(file).contains("=1+1 &lt;script&gt;&amp;") && !read(file).contains("<script"), "{file}");
    }
    assert!(read("sheet.csv").contains("\n'=1+1 <script>&,"));
    let page = read("report.html");
    assert!(page.split("href=\"").skip(1).all(|link| link.starts_with('#') || link.starts_with("data:")));
    assert!(!page.contains("src=") && page.matches("<svg").count() > 20);

    assert_close(span(&column(folder, "cogging.csv", "torque_nm")), number(&sheet["cogging_peak_to_peak_nm"]), 1e-3);
    let part = |name: &str| column(folder, "torque_parts.csv", &format!("torque_{name}_nm"));
    let idle = rotation("jing-12s8p", &["--current=0"], 5.0, 5);
    let every = (part("cogging").len() - 1) / 90;
    for (torque, cogging) in numbers(&idle["torque_nm"]).iter().zip(part("cogging").iter().step_by(every)) {
        assert!((torque - cogging).abs() < 1e-3, "{torque} {cogging}");
    }
    let torque = number(&sheet["torque_mean_nm"]);
    assert_close(column(folder, "torque_against_current.csv", "torque_mean_as_built_nm")[8], 2.0 * torque, 1e-3);
    assert_close(column(folder, "torque_against_angle.csv", "torque_mean_as_built_nm")[10], torque / 2.0, 1e-3);

    // The rotor's field pulls in a wave with as many cycles as there are poles, at twice the frequency.
    let waves = ["space_order", "time_order", "peak_pa"].map(|name| column(folder, "pressure.csv", name));
    let moving = waves[1].iter().position(|&time| time > 0.0).unwrap();
    assert_eq!((waves[0][moving], waves[1][moving]), (8.0, 2.0));
    let [br, bt] = ["br", "bt"].map(|key| column(folder, &format!("gap_{key}.csv"), &format!("{key}_both_t")));
    let stress: Vec<f64> = br.iter().zip(bt).skip(1).map(|(r, t)| (r * r - t * t) / (8e-7 * PI)).collect();
    assert_close(waves[2][0], mean(&stress), 0.03);
}

#[test]
fn standstill_and_reverse_give_finite_figures() {
    let at = |speed| on("analyse", "jing-12s8p", &[DRAFT, speed]);
    let (still, back) = (at("--speed=0"), at("--speed=-1000"));
    assert_eq!(still["emf_phase_peak_v"], 0.0);
    assert_close(number(&still["power_factor"]), 1.0, 1e-9);
    assert_close(number(&back["emf_line_fundamental_rms_v"]), number(&still["emf_constant_line_rms_v_per_krpm"]), 1e-9);
    assert!(number(&back["power_factor"]) < 1.0 && number(&back["power_electromagnetic_w"]) < 0.0);
}

#[test]
fn bad_flags_are_refused() {
    let file = machine("jing-12s8p");
    assert_refused(&["analyse", &file, "--skew=90"], &["--skew", "two poles"]);
    assert_refused(&["analyse", &file, "--skew=nan"], &["--skew"]);
    assert_refused(&["analyse", &file, "--skew=5", "--skew-steps=0"], &["--skew-steps"]);
    assert_refused(&["analyse", &file, "--out", &file], &["a folder is needed"]);
}
