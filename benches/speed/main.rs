//! Times fluxgap, FEMM's solver and NGSolve in one run, and prints each one's error beside its time.
//!
//! `cargo bench` runs it. `cargo bench -- FILE.svg` also saves the plot of error against time.

mod ours;
mod peers;
mod plot;
mod process;

use fluxgap::Accuracy;
use ours::Case;
use peers::{FEMM, NGSOLVE, Rung, fastest};
use std::process::ExitCode;

const MACHINES: [&str; 5] =
    ["servo-12s10p", "servo-12s10p-parallel", "inset-36s6p", "outrunner-12s14p", "ladghem-12s4p-saturated"];

fn main() -> ExitCode {
    if let Some(status) = process::act_as_child() {
        return status;
    }
    let mut curves = Vec::new();
    println!(
        "{:26}{:11}{:>9}{:>11}{:>10}{:>8}{:>10}",
        "one position", "solver", "unknowns", "time ms", "torque %", "flux %", "ratio"
    );
    for name in MACHINES {
        let (case, plotted) = (Case::new(name), name == MACHINES[0]);
        let ours = case.rung(Accuracy::Standard);
        let row = |solver: &str, rung: &Rung| {
            let (time, torque, flux) = (rung.seconds * 1e3, rung.torque_error * 100.0, rung.flux_error * 100.0);
            println!(
                "{name:26}{solver:11}{:9}{time:11.2}{torque:10.3}{flux:8.3}{:10.1}",
                rung.unknowns,
                rung.seconds / ours.seconds
            );
        };
        row("fluxgap", &ours);
        let cold = process::measure(&case.command("solve", &[format!("--position={}", case.position)]), 15);
        if plotted {
            curves.push(("fluxgap", vec![case.rung(Accuracy::Draft), ours.clone(), case.rung(Accuracy::Fine)]));
        }
        let mut against_femm = String::new();
        for peer in [FEMM, NGSOLVE] {
            let rungs = peer.climb(name, plotted);
            if let Some(best) = fastest(rungs.iter().filter(|rung| rung.adequate)) {
                row(peer.name, best);
                if peer.name == FEMM.name {
                    against_femm = format!(", {:.1} times FEMM", best.seconds / cold.seconds);
                }
            }
            let under_load = rungs.iter().filter(|rung| rung.torque_error.max(rung.flux_error) <= 0.003);
            if let Some(best) = fastest(under_load).filter(|best| !best.adequate) {
                row("  load only", best);
            }
            curves.extend(plotted.then_some((peer.name, rungs)));
        }
        let turning = process::measure(&case.command("rotate", &["--to=60".into(), "--steps=120".into()]), 1);
        println!("  a cold solve, the whole process: {:.1} ms{against_femm}", cold.seconds * 1e3);
        println!(
            "  two threads: {:.2} times one; peak memory of a rotation: {:.1} MB",
            case.gain_of_two_threads(),
            turning.megabytes
        );
    }
    let servo = Case::new(MACHINES[0]);
    let [saturated, ideal] = [&servo, &Case::new("lubin-24s4p")].map(|case| case.rung(Accuracy::Standard).seconds);
    println!(
        "\nideal iron (lubin-24s4p): {:.3} ms a position, 1/{:.1} of {}",
        ideal * 1e3,
        saturated / ideal,
        MACHINES[0]
    );
    println!("a sweep on two threads: {:.2} times one", servo.gain_of_two_threads_in_a_sweep());
    for surroundings in ["flux-tight", "air"] {
        let [small, large] = [1, 10].map(|times| process::measure(&servo.enlarged(times, surroundings), 3));
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!(
            "ten times the slots and poles, no symmetry, {surroundings}: {time:.1} times the time, {memory:.1} times the memory"
        );
    }
    if let Some(path) = std::env::args().find(|argument| argument.ends_with(".svg")) {
        plot::save(&path, MACHINES[0], &curves).expect("the plot can be written");
    }
    ExitCode::SUCCESS
}
