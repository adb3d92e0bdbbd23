//! Any sound machine solves, keeps the promise of `standard` against `fine`, and obeys the invariants.
//!
//! `FLUXGAP_SEEDS=0..2000` widens the sample. `FLUXGAP_KEEP=DIR` writes each machine's file there.

mod dice;
mod generator;
mod outlines;
mod templates;

use crate::common::{assert_close, machine, root};
use crate::promise::{
    MEASURES, Results, assert_estimates_hold, breaches, errors, peak, promise, shares_of_estimates, solve_alone,
};
use fluxgap::{Accuracy, Drive, Excitation, Machine, Model, Settings, Solver, rotate};
use generator::Design;
use rayon::prelude::*;
use std::ops::Range;

/// Values for `material` that name each real B-H file, where those are present.
fn real_files() -> Vec<String> {
    let Ok(entries) = std::fs::read_dir(root().join("../shared/bh")) else { return Vec::new() };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file() && !path.ends_with("SOURCES.md"));
    paths.sort();
    let value = |path: &std::path::PathBuf| match path.ends_with("Hiperco50A_bh21.txt") {
        true => format!("{{ file = '{}', columns = \"h,b\", h_unit = \"kA/m\" }}", path.display()),
        false => format!("'{}'", path.display()),
    };
    paths.iter().map(value).collect()
}

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("FLUXGAP_SEEDS") else { return usual };
    let (first, end) = range.split_once("..").expect("FLUXGAP_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

fn solve(machine: &Machine, settings: impl Into<Settings>, points: &[Excitation]) -> fluxgap::Result<Vec<Results>> {
    let model = Model::new(machine, settings)?;
    let mut solver = Solver::new(&model);
    points.iter().map(|point| Ok(Results::from(&solver.solve(point)?))).collect()
}

/// What `standard` misses against a much finer solve.
struct Misses {
    /// The worse of a model for all solves, and of one that `solve` makes for each.
    errors: [f64; 5],
    /// For each point, the true error of the torque and of the flux linkages as multiples of their estimates.
    of_estimates: Vec<f64>,
}

fn standard_against_fine(design: &Design) -> fluxgap::Result<Misses> {
    let (machine, mut points) = (&design.machine, design.points());
    let mut finer = Settings::from(Accuracy::Fine);
    finer.order = std::env::var_os("FLUXGAP_SEEDS").map(|_| 5);
    let mut fine = solve(machine, finer, &points)?;
    // At the rated point, cogging or reluctance torque may happen to cancel the rest, and a reluctance rotor gives none.
    let others =
        peak([0, 1, 2, 5].map(|point| fine[point].torque_nm)).max(fine[4].torque_nm.abs() / design.overload.powi(2));
    let mut general = solve(machine, Accuracy::Standard, &points)?;
    // Without magnets or currents there is no field to judge.
    if peak(fine[0].flux_linkage_wb.clone()) == 0.0 {
        assert_eq!(peak(general.drain(..3).map(|idle| idle.torque_nm)), 0.0);
        fine.drain(..3);
        points.drain(..3);
    }
    let (mut own, mut of_estimates) = (Vec::new(), Vec::new());
    for (point, truth) in points.iter().zip(&fine) {
        let solved = solve_alone(machine, point)?;
        let found: Results = serde_json::from_value(serde_json::to_value(&solved).unwrap()).unwrap();
        of_estimates.extend(shares_of_estimates(truth, &solved));
        own.push(found);
    }
    let [general, own] =
        [general, own].map(|found| errors(&fine, &found, others.max(design.small_torque), design.small_force));
    Ok(Misses { errors: std::array::from_fn(|measure| peak([general[measure], own[measure]])), of_estimates })
}

#[test]
fn machines_that_each_need_refinement_in_another_place_keep_the_promise() {
    let cases = [
        ("thin-yoke", 48.0, 4.0),
        ("wide-gap", 42.0, 4.0),
        ("thin-tips", 34.0, 4.0),
        ("tooth-roots", 5.2, 4.0),
        ("salient-rotor", 808.8, 17.63),
    ];
    for (name, rated, overload) in cases {
        let text = std::fs::read_to_string(root().join(format!("tests/data/hard/{name}.toml"))).unwrap();
        let design = Design {
            machine: Machine::parse(&text).unwrap(),
            text,
            rated,
            overload,
            small_force: 20.0,
            small_torque: 0.0,
        };
        assert_eq!(breaches(standard_against_fine(&design).unwrap().errors, Accuracy::Standard), [""; 0], "{name}");
    }
}

/// With these arcs the cogging nearly cancels, and what is left comes from the saturated tips.
#[test]
fn a_small_cogging_from_saturated_tips_keeps_the_promise() {
    for opening in ["stator.slot.opening_width=1.6", "stator.slot.opening_width=2"] {
        let machine =
            Machine::read_with(machine("outrunner-12s14p"), &[opening, "outer_rotor.magnets.arc=0.88"]).unwrap();
        let design =
            Design { machine, text: String::new(), rated: 3.83, overload: 4.0, small_force: 20.0, small_torque: 0.0 };
        assert_eq!(breaches(standard_against_fine(&design).unwrap().errors, Accuracy::Standard), [""; 0], "{opening}");
    }
}

#[test]
fn standard_stays_within_its_promise_of_fine() {
    let files = real_files();
    hold_against_fine(seeds(0..12), |seed| Design::draw(seed, 1.0, &files));
}

/// Even seeds draw random outlines, and odd ones a template with random dimensions.
#[test]
fn drawn_machines_stay_within_the_promise_of_fine() {
    hold_against_fine(seeds(0..8), |seed| if seed % 2 == 0 { Design::drawn(seed) } else { templates::draw(seed) });
}

/// The coarsest model costs least, and its meshes go through the same steps.
#[test]
fn any_outlines_can_be_meshed() {
    let settings = {
        let mut settings = Settings::from(Accuracy::Draft);
        settings.density = 0.2;
        settings
    };
    let fails = |&seed: &u64| {
        let Design { machine, rated, .. } = Design::drawn(seed);
        let excitation = Drive::sinusoidal(rated, 0.0).without_magnets().at(&machine, 0.1);
        let linkages = Model::new(&machine, settings)
            .and_then(|model| Ok(Solver::new(&model).solve(&excitation)?.flux_linkages()));
        // The currents alone store energy.
        let energy = |linkages: Vec<f64>| {
            linkages.iter().zip(&excitation.currents).map(|(flux, current)| flux * current).sum::<f64>()
        };
        !linkages.map(energy).inspect_err(|error| println!("seed {seed}: {error}")).is_ok_and(|energy| energy > 0.0)
    };
    assert_eq!(seeds(1000..1030).par_bridge().filter(fails).collect::<Vec<_>>(), [0; 0]);
}

fn hold_against_fine(seeds: Range<u64>, draw: impl Fn(u64) -> Design + Sync) {
    let check = |seed: u64| {
        let design = draw(seed);
        if let Some(folder) = std::env::var_os("FLUXGAP_KEEP") {
            std::fs::write(std::path::Path::new(&folder).join(format!("random-{seed}.toml")), &design.text).unwrap();
        }
        let found = standard_against_fine(&design).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        println!("seed {seed}: {:.3?} {}", found.errors, breaches(found.errors, Accuracy::Standard).join(", "));
        found
    };
    let (found, shares): (Vec<[f64; 5]>, Vec<Vec<f64>>) =
        seeds.par_bridge().map(check).map(|misses| (misses.errors, misses.of_estimates)).unzip();
    assert_estimates_hold(shares.concat());
    for (index, measure) in MEASURES.iter().enumerate() {
        let mut sorted: Vec<f64> = found.iter().map(|errors| errors[index]).collect();
        sorted.sort_by(f64::total_cmp);
        let [median, high, worst] = [0.5, 0.99, 1.0].map(|share| sorted[(share * (sorted.len() - 1) as f64) as usize]);
        println!(
            "{measure}: median {median:.3} %, 99th percentile {high:.3} %, worst {worst:.3} % of {} %",
            promise(Accuracy::Standard)[index]
        );
    }
    assert!(found.iter().all(|&errors| breaches(errors, Accuracy::Standard).is_empty()));
}

/// A rotation stops Newton's method early, and a single solve does not.
#[test]
fn a_rotation_stays_within_a_tenth_of_the_promise_of_single_solves() {
    let files = real_files();
    let check = |seed: u64| {
        let design = Design::draw(seed, 1.0, &files);
        let Design { ref machine, rated, overload, .. } = design;
        let model = Model::new(machine, Accuracy::Standard).unwrap();
        // From 1 to 5 electrical degrees.
        let step = (2.0 * (1 + seed % 5) as f64 / machine.poles() as f64).to_radians();
        let positions: Vec<f64> = (1..=12).map(|index| f64::from(index) * step).collect();
        let (mut solver, mut truth, mut found, mut emf) = (Solver::new(&model), Vec::new(), Vec::new(), Vec::new());
        for (current, angle) in [(0.0, 0.0), (rated, 0.0), (rated * overload, 0.5), (rated / 100.0, 0.0)] {
            let drive = Drive::sinusoidal(current, angle);
            let turned = rotate(&model, &drive, &positions, |_, step| {
                Ok((Results::from(&step.solution), step.flux_slopes.clone()))
            });
            for ((results, slopes), &position) in turned.unwrap().into_iter().zip(&positions).skip(2).step_by(3) {
                truth.push(Results::from(&solver.solve(&drive.at(machine, position)).unwrap()));
                found.push(results);
                let [behind, ahead] = [-1e-6, 1e-6].map(|shift| drive.at(machine, position + shift).currents);
                let rates: Vec<f64> = ahead.iter().zip(behind).map(|(ahead, behind)| (ahead - behind) / 2e-6).collect();
                let exact = solver.flux_slopes(1.0, &rates).unwrap();
                emf.push(100.0 * peak(slopes.iter().zip(&exact).map(|(a, b)| a - b)) / peak(exact));
            }
        }
        let (errors, emf) =
            (errors(&truth, &found, peak(truth[..8].iter().map(|at| at.torque_nm)), design.small_force), peak(emf));
        println!("seed {seed}: {errors:.4?}, EMF {emf:.4}");
        breaches(errors.map(|error| 10.0 * error), Accuracy::Standard).is_empty() && emf < 0.1
    };
    let failed: Vec<u64> = seeds(0..8).par_bridge().filter(|&seed| !check(seed)).collect();
    assert_eq!(failed, [0; 0]);
}

/// The invariants hold on any grid, so the coarsest serves.
fn for_some_designs(first: u64, check: impl Fn(u64, &Design, &Model) + Sync) {
    (first..first + 8).into_par_iter().for_each(|seed| {
        let design = Design::draw(seed, 1.0, &[]);
        check(seed, &design, &Model::new(&design.machine, Accuracy::Draft).unwrap());
    });
}

#[test]
fn a_machine_twice_the_size_has_eight_times_the_torque() {
    for_some_designs(3000, |seed, small, _| {
        let at = |design: &Design| solve(&design.machine, Accuracy::Draft, &design.points()[4..5]).unwrap().remove(0);
        let (small, large) = (at(small), at(&Design::draw(seed, 2.0, &[])));
        assert_close(large.torque_nm, 8.0 * small.torque_nm, 1e-5);
        assert_close(peak(large.flux_linkage_wb), 4.0 * peak(small.flux_linkage_wb), 1e-5);
    });
}

#[test]
fn mirror_images_have_opposite_cogging_whose_mean_is_zero() {
    for_some_designs(3100, |seed, design, model| {
        let mut solver = Solver::new(model);
        let period = std::f64::consts::TAU / num_integer::lcm(design.machine.slots(), design.machine.poles()) as f64;
        let scale = solver.solve(&design.points()[3]).unwrap().torque().abs();
        let mut at = |share: f64| {
            Results::from(&solver.solve(&Drive::sinusoidal(0.0, 0.0).at(&design.machine, share * period)).unwrap())
        };
        let [ahead, behind] = [at(0.3), at(-0.3)];
        let (br, mirrored) = (&ahead.gaps[0].br_t, &behind.gaps[0].br_t);
        assert!(
            peak((0..360).map(|degree| br[degree] - mirrored[(360 - degree) % 360])) < 1e-5 * peak(br.clone()),
            "seed {seed}"
        );
        let mean = (ahead.torque_nm + [0.1, 0.5, 0.7, 0.9].map(|share| at(share).torque_nm).iter().sum::<f64>()) / 5.0;
        assert!(
            peak([mean, ahead.torque_nm + behind.torque_nm]) < 1e-5 * scale.max(ahead.torque_nm.abs()),
            "seed {seed}"
        );
    });
}

#[test]
fn incremental_inductances_are_reciprocal() {
    for_some_designs(3200, |seed, design, model| {
        let (mut solver, phases) = (Solver::new(model), design.machine.phases());
        solver.solve(&design.points()[4]).unwrap();
        let unit = |phase: usize| (0..phases).map(|other| f64::from(other == phase)).collect::<Vec<_>>();
        let matrix: Vec<Vec<f64>> = (0..phases).map(|phase| solver.flux_slopes(0.0, &unit(phase)).unwrap()).collect();
        assert!(
            peak((0..phases * phases).map(|k| matrix[k / phases][k % phases] - matrix[k % phases][k / phases]))
                < 2e-4 * matrix[0][0],
            "seed {seed}"
        );
    });
}
