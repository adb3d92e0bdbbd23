//! Generated windings, against SWAT-EM's factors, closed forms and their own layouts.

use crate::common::{assert_close, assert_refused, json, machine, number, output, root, shared};
use fluxgap::Machine;
use serde_json::Value;
use std::f64::consts::{PI, TAU};

fn wind(slots: usize, poles: usize, phases: usize, layers: usize, more: &[&str]) -> Value {
    let flags = format!("winding --slots={slots} --poles={poles} --phases={phases} --layers={layers}");
    json(&[&flags.split(' ').collect::<Vec<_>>(), more].concat())
}

/// Each phase's size and angle, from the printed layout alone. Asserts as many + as - sides.
fn phasors(winding: &Value) -> Vec<(f64, f64)> {
    let [slots, poles, phases, layers] = ["slots", "poles", "phases", "layers"].map(|key| number(&winding[key]));
    let mut sums = vec![[0.0; 3]; phases as usize];
    for row in winding["layout"].as_array().unwrap() {
        for (slot, side) in row.as_str().unwrap().split(' ').enumerate() {
            let (sign, angle) = (if side.ends_with('+') { 1.0 } else { -1.0 }, PI * poles * slot as f64 / slots);
            let sum = &mut sums[usize::from(side.as_bytes()[0] - b'A')];
            *sum = [sum[0] + sign * angle.cos(), sum[1] + sign * angle.sin(), sum[2] + sign];
        }
    }
    assert!(sums.iter().all(|sum| sum[2] == 0.0), "{winding}");
    sums.iter().map(|[x, y, _]| (x.hypot(*y) * phases / slots / layers, y.atan2(*x))).collect()
}

#[track_caller]
fn assert_balanced(winding: &Value, step: f64) {
    let phasors = phasors(winding);
    for (phase, (size, angle)) in phasors.iter().enumerate() {
        assert_close(*size, number(&winding["winding_factor"]), 1e-9);
        assert!(((angle - phasors[0].1 - step * phase as f64) / 2.0).sin().abs() < 1e-9, "{winding}");
    }
}

fn assert_agrees(table: &str) {
    for line in table.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
        let [slots, poles, phases, layers, span, valid, factor] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let flags = ["winding", "--slots", slots, "--poles", poles, "--phases", phases, "--layers", layers];
        if valid == "false" {
            assert_refused(&flags, &["no balanced winding", "the nearest that work are", "winding factor"]);
            continue;
        }
        let winding = json(&flags);
        assert_balanced(&winding, TAU / phases.parse::<f64>().unwrap());
        let excess = number(&winding["winding_factor"]) - factor.parse::<f64>().unwrap();
        if span == "mixed" {
            // Unequal spans allow many layouts. Ours has the highest factor, and SWAT-EM's does not always.
            assert!(excess > -1e-6, "{line}: {winding}");
        } else {
            assert!(excess.abs() < 1e-6 && winding["span"].as_u64() == span.parse().ok(), "{line}: {winding}");
        }
    }
}

#[test]
fn factors_agree_with_a_sample_from_swat_em() {
    assert_agrees(&std::fs::read_to_string(root().join("tests/data/winding-factors.csv")).unwrap());
}

#[test]
#[ignore = "needs ../shared"]
fn factors_agree_with_the_whole_table_from_swat_em() {
    assert_agrees(&std::fs::read_to_string(shared("windings.csv")).unwrap());
}

#[test]
fn integer_slot_windings_have_the_textbook_factors_for_any_phases() {
    for (phases, per_pole, shortened) in [(1, 4, 0), (2, 3, 1), (3, 2, 1), (3, 4, 2), (4, 2, 1), (6, 2, 3), (7, 2, 2)] {
        let pitch = phases * per_pole;
        let winding = wind(4 * pitch, 4, phases, 2, &[&format!("--span={}", pitch - shortened)]);
        assert_balanced(&winding, if phases % 2 == 0 { PI } else { TAU } / phases as f64);
        for harmonic in winding["harmonics"].as_array().unwrap() {
            let half = number(&harmonic["order"]) * PI / pitch as f64 / 2.0;
            let spread = (per_pole as f64 * half).sin() / (per_pole as f64 * half.sin());
            let expected = (spread * ((pitch - shortened) as f64 * half).sin()).abs();
            assert!((number(&harmonic["winding_factor"]) - expected).abs() < 1e-9, "{winding}");
        }
    }
}

#[test]
fn fractional_windings_of_even_phases_are_balanced() {
    for (slots, poles, phases, layers) in [(12, 10, 2, 2), (12, 10, 6, 2), (12, 10, 6, 1), (16, 14, 4, 1), (8, 6, 2, 1)]
    {
        let winding = wind(slots, poles, phases, layers, &[]);
        assert_balanced(&winding, PI / phases as f64);
        assert!(number(&winding["winding_factor"]) > 0.85, "{winding}");
    }
    // This star has no spokes 30 degrees apart.
    assert_balanced(&wind(18, 14, 6, 2, &[]), TAU / 6.0);
    assert_refused(&["winding", "--slots=6", "--poles=2", "--phases=2"], &["no balanced winding", "8 slots"]);
}

#[test]
fn tooth_coils_of_18_slots_and_20_poles() {
    let winding = json(&["winding", "--slots=18", "--poles=20"]);
    assert_close(number(&winding["winding_factor"]), 0.945214, 1e-6);
    assert_eq!(winding["span"], 1);
}

#[test]
fn a_span_is_chosen_and_printed_and_an_unsound_one_is_refused() {
    let flags = ["winding", "--slots=18", "--poles=8"];
    let text = output(&flags);
    assert!(text.contains("2 slots") && text.contains("0.945214"), "{text}");
    assert_refused(&[&flags[..], &["--span=0"]].concat(), &["--span", "from 1"]);
    assert_refused(&[&flags[..], &["--span=9"]].concat(), &["link no flux", "8 (winding factor"]);
    assert_refused(&[&flags[..], &["--span=18"]].concat(), &["all the way around"]);
    assert_refused(&[&flags[..], &["--span=2", "--layers=1"]].concat(), &["no balanced winding", "3 (winding factor"]);
    assert_refused(&["check", &machine("traction-48s8p"), "--set", "span=0"], &["--set span=0", "from 1"]);
}

#[test]
fn an_unbalanced_combination_names_the_nearest_that_work() {
    assert_refused(&["winding", "--slots=12", "--poles=12"], &["12 slots and 10 poles", "18 slots and 12 poles"]);
    assert_refused(&["winding", "--slots=9", "--poles=8", "--layers=1"], &["9 slots and 8 poles in 2 layers"]);
    assert_refused(&["winding", "--slots=12", "--poles=5"], &["pole pairs", "10"]);
}

#[test]
fn a_printed_layout_reads_back_into_a_machine() {
    let winding = wind(12, 10, 3, 1, &[]);
    let layout = format!("layout={}", winding["layout"]);
    let read = Machine::read_with(machine("servo-12s10p"), &[&layout]).unwrap();
    assert_close(read.winding_factor(), (5.0 * PI / 12.0).sin(), 1e-12);
    let mut of_machine = json(&["winding", &machine("servo-12s10p"), "--set", "layers=1"]);
    assert_eq!(of_machine.as_object_mut().unwrap().remove("series_turns").unwrap(), 60.0);
    assert_eq!(of_machine, winding);
}
