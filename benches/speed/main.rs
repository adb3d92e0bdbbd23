//! Times fluxgap, FEMM's solver and NGSolve in one run, and prints each one's error beside its time.
//!
//! `cargo bench` runs all parts. Names after `--` choose some, and a `FILE.svg` there gets the plot of error
//! against time.

mod cholesky;
mod commands;
mod ours;
mod peers;
mod plot;
mod process;

use fluxgap::Accuracy;
use ours::{Case, best_of};
use peers::{FEMM, NGSOLVE, Rung, fastest};
use std::process::ExitCode;

const MACHINES: [&str; 5] =
    ["servo-12s10p", "servo-12s10p-parallel", "inset-36s6p", "outrunner-12s14p", "ladghem-12s4p-saturated"];
const DRAWN: [&str; 2] = ["v-48s8p", "spoke-12s10p"];
const SURROUNDINGS: [&str; 2] = ["flux-tight", "air"];

fn main() -> ExitCode {
    if let Some(status) = process::act_as_child() {
        return status;
    }
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let (plots, chosen): (Vec<String>, Vec<String>) = arguments.partition(|argument| argument.ends_with(".svg"));
    let parts = [&MACHINES[..], &DRAWN, &["ideal", "sweep", "commands", "cholesky"], &SURROUNDINGS].concat();
    if let Some(unknown) = chosen.iter().find(|name| !parts.contains(&name.as_str())) {
        eprintln!("there is no part `{unknown}`; choose from {}", parts.join(", "));
        return ExitCode::from(2);
    }
    let (servo, mut plot) = (Case::new(MACHINES[0]), plots.first().map(String::as_str));
    println!(
        "{:26}{:11}{:>9}{:>11}{:>10}{:>8}{:>10}",
        "one position", "solver", "unknowns", "time ms", "torque %", "flux %", "ratio"
    );
    for part in parts.into_iter().filter(|&part| chosen.is_empty() || chosen.iter().any(|name| name == part)) {
        match part {
            "ideal" => ideal_iron(&servo),
            "sweep" => println!("a sweep on two threads: {:.2} times one", servo.gain_of_two_threads_in_a_sweep()),
            "commands" => commands::against_first_release(),
            "cholesky" => MACHINES.into_iter().for_each(against_faer),
            _ if SURROUNDINGS.contains(&part) => tenfold(&servo, part),
            _ => against_peers(part, plot.take()),
        }
    }
    ExitCode::SUCCESS
}

fn against_peers(name: &str, plot: Option<&str>) {
    let case = Case::new(name);
    let ours = case.rung(Accuracy::Standard);
    let row = |solver: &str, rung: &Rung| {
        let (time, torque, flux) = (rung.seconds * 1e3, rung.torque_error * 100.0, rung.flux_error * 100.0);
        let ratio = rung.seconds / ours.seconds;
        println!("{name:26}{solver:11}{:9}{time:11.2}{torque:10.3}{flux:8.3}{ratio:10.1}", rung.unknowns);
    };
    row("fluxgap", &ours);
    let [cold] = best_of(15, [case.command("solve", &[format!("--position={}", case.position)])], |solve| {
        process::seconds(solve)
    });
    let (mut curves, mut against_femm) = (Vec::new(), String::new());
    if plot.is_some() {
        curves.push(("fluxgap", vec![case.rung(Accuracy::Draft), ours.clone(), case.rung(Accuracy::Fine)]));
    }
    for peer in [FEMM, NGSOLVE] {
        let rungs = peer.climb(name, plot.is_some());
        if let Some(best) = fastest(rungs.iter().filter(|rung| rung.adequate)) {
            row(peer.name, best);
            if peer.name == FEMM.name {
                against_femm = format!(", {:.1} times FEMM", best.seconds / cold);
            }
        } else if !rungs.is_empty() {
            println!("{name:26}{:11}no mesh is adequate", peer.name);
        }
        let under_load = rungs.iter().filter(|rung| rung.torque_error.max(rung.flux_error) <= 0.003);
        if let Some(best) = fastest(under_load).filter(|best| !best.adequate) {
            row("  load only", best);
        }
        curves.push((peer.name, rungs));
    }
    let memory = process::megabytes(&case.command("rotate", &["--to=60.036".into(), "--steps=120".into()]));
    println!("  a cold solve, the whole process: {:.1} ms{against_femm}", cold * 1e3);
    let gain = case.gain_of_two_threads();
    println!("  two threads: {gain:.2} times one; peak memory of a rotation: {memory:.1} MB");
    if let Some(path) = plot {
        plot::save(path, name, &curves).expect("the plot can be written");
    }
}

fn against_faer(name: &str) {
    let (unknowns, [ours, faers]) = Case::new(name).cholesky();
    println!(
        "Cholesky of {name}, {unknowns} unknowns: {:.2} ms, {:.1} times as fast as faer's",
        ours * 1e3,
        faers / ours
    );
}

fn ideal_iron(servo: &Case) {
    let [saturated, ideal] = best_of(9, [servo, &Case::new("lubin-24s4p")], |case| case.turn(Accuracy::Standard, 1));
    println!(
        "ideal iron (lubin-24s4p): {:.3} ms a position, 1/{:.1} of {}",
        ideal * 1e3,
        saturated / ideal,
        MACHINES[0]
    );
}

fn tenfold(servo: &Case, surroundings: &str) {
    let commands = [1, 10].map(|times| servo.enlarged(times, surroundings));
    let memories = commands.each_ref().map(|command| process::megabytes(command));
    let times = best_of(5, commands, |command| process::seconds(command));
    let [time, memory] = [times, memories].map(|[small, large]| large / small);
    println!(
        "ten times the slots and poles, no symmetry, {surroundings}: {time:.1} times the time, {memory:.1} times the memory"
    );
}
