//! `compare` on X-Y plots, made here from the finite-element reference field.

use super::{Scratch, sample};
use crate::common::{assert_close, assert_refused, json, machine, number, numbers, root, run};
use serde_json::Value;
use std::f64::consts::TAU;

const LOAD: [&str; 2] = ["--current=14.1", "--current-angle=0"];

/// Br and Bt of `servo-12s10p` at 1.5 degrees under that load, at each degree of the circle of 28 mm.
fn field() -> [Vec<f64>; 2] {
    let text = std::fs::read_to_string(root().join("validation/reference/servo-12s10p.json")).unwrap();
    ["br_t", "bt_t"].map(|key| numbers(&serde_json::from_str::<Value>(&text).unwrap()["points"][3]["gaps"][0][key]))
}

/// FEMM's formats 0, 1 and 2, with both ends.
fn plot(format: usize, legend: [&str; 2], step: f64, degrees: i32, value: impl Fn(i32) -> f64) -> String {
    let femm = |value: f64| {
        let text = format!("{value:.8e}");
        let (digits, exponent) = text.split_once('e').unwrap();
        if format == 2 {
            format!("{digits}*^{exponent}")
        } else {
            format!("{digits}e{:+04}", exponent.parse::<i32>().unwrap())
        }
    };
    let rows = (0..=degrees).map(|degree| [f64::from(degree) * step, value(degree)].map(femm));
    let legend = |open: &str, close: &str| {
        format!("{open} Column 0: {}{close}\r\n{open} Column 1: {}{close}\r\n", legend[0], legend[1])
    };
    match format {
        2 => {
            legend("(*", " *)")
                + "{"
                + &rows.map(|[x, y]| format!("{{{x},{y}}}")).collect::<Vec<_>>().join(",\r\n")
                + "}\r\n"
        }
        _ => legend("%", "").repeat(1 - format) + &rows.map(|[x, y]| format!("{x}\t{y}\t\r\n")).collect::<String>(),
    }
}

fn at(values: &[f64], degree: i32) -> f64 {
    values[degree.rem_euclid(360) as usize]
}

#[track_caller]
fn agrees(text: String, flags: &[&str]) -> Value {
    let (scratch, servo) = (Scratch::new(), machine("servo-12s10p"));
    json(&[&["compare", &servo, &scratch.write("plot.txt", text), "--tolerance=0.5"], &LOAD[..], flags].concat())["files"][0].take()
}

#[test]
fn reads_all_three_formats_of_contour_and_air_gap_plots() {
    let ([br, bt], step) = (field(), 28.0 * TAU / 360.0);
    for format in 0..3 {
        for (legend, step, values, sign) in [
            (["Length, mm", "B.n, Tesla"], step, &br, -1.0),
            (["Length, inches", "B.t, Tesla"], step / 25.4, &bt, 1.0),
            (["Length, m", "H.n, Amp/m"], step / 1e3, &br, -1.0 / (2e-7 * TAU)),
            (["Angle, Degrees", "Br, Tesla"], 1.0, &br, 1.0),
        ] {
            let found =
                agrees(plot(format, legend, step, 360, |degree| sign * at(values, degree)), &["--position=1.5"]);
            assert_eq!(found["warnings"], serde_json::json!([]), "{format} {legend:?}");
            assert_close(number(&found["radius_mm"]), 28.0, 1e-6);
        }
    }
}

#[test]
fn infers_and_reports_what_a_contour_does_not_record() {
    let ([br, _], step, legend) = (field(), 28.0 * TAU / 360.0, ["Length, mm", "B.n, Tesla"]);
    let found = agrees(plot(0, legend, step, 360, |degree| -at(&br, degree)), &[]);
    assert_close(number(&found["position_deg"]), 1.5, 0.01);

    let clockwise = || plot(0, legend, step, 72, |degree| at(&br, 50 - degree));
    let found = agrees(clockwise(), &["--position=1.5"]);
    assert!(found["clockwise"] == true && found["warnings"].to_string().contains("best fit"), "{found}");
    assert_close(number(&found["start_angle_deg"]), 50.0, 1e-3);
    let found = agrees(clockwise(), &["--position=1.5", "--direction=cw", "--start-angle=65", "--stator-offset=15"]);
    assert_eq!(found["warnings"], serde_json::json!([]));
}

#[test]
fn a_field_that_differs_is_not_fitted_away() {
    let ([br, _], scratch, servo) = (field(), Scratch::new(), machine("servo-12s10p"));
    let text = plot(0, ["Angle, Degrees", "Br, Tesla"], 1.0, 360, |degree| 1.05 * at(&br, degree));
    let done =
        run(&[&["compare", &servo, &scratch.write("plot.txt", text), "--position=1.5", "--tolerance=2"], &LOAD[..]]
            .concat());
    assert!(
        done.status == 1 && done.stderr.contains("Gap Br differs") && !done.stderr.contains("best fit"),
        "{}",
        done.stderr
    );
}

#[test]
fn unsound_plots_are_refused() {
    let (scratch, legend) = (Scratch::new(), ["Length, mm", "B.n, Tesla"]);
    let sound = |format| plot(format, legend, 1.0, 90, |degree| f64::from(degree).sin() / 3.0);
    for (text, words) in [
        (plot(0, legend, 1.0, 90, |_| 0.0), "air-gap plot"),
        (sound(0).replace("\t\r", "\t1.00000000e+000\t1.00000000e+000\t\r"), "AC"),
        (sound(0)[..sound(0).len() - 9].into(), "truncated"),
        (sound(2)[..sound(2).len() - 3].into(), "truncated"),
        (sound(1), "--quantity"),
    ] {
        assert_refused(&["compare", &machine("servo-12s10p"), &scratch.write("plot.txt", text)], &[words]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn reads_plots_that_femm_wrote() {
    let read = |name, flags: &[&str]| {
        let flags = [flags, &["--position=0", "--start-angle=0"]].concat();
        json(&[&["compare", &machine("servo-12s10p"), &sample(name)], &flags[..]].concat())["files"][0].take()
    };
    let found = read("plot_Bn_nolegend.txt", &["--quantity=bn", "--length-unit=m"]);
    assert_close(number(&found["radius_mm"]), 469.66 / TAU, 1e-4);
    assert_eq!(read("plot_Bn_legend_first30.txt", &[])["quantity"], "B.n");
}
