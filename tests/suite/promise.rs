//! What each accuracy promises, and how the errors of a set of operating points are measured.

use fluxgap::study::{SolveOptions, Solved, solve};
use fluxgap::{Accuracy, Context, Excitation, Machine, Solution};

pub const MEASURES: [&str; 5] = ["torque", "flux linkage", "cogging", "gap field", "force"];

/// The largest error of each measure, in per cent.
pub fn promise(accuracy: Accuracy) -> [f64; 5] {
    match accuracy {
        Accuracy::Draft => [1.5, 1.5, 20.0, 2.5, 12.0],
        Accuracy::Standard => [0.3, 0.3, 2.0, 0.5, 1.5],
        _ => [0.08, 0.1, 0.7, 0.2, 0.5],
    }
}

/// The results at one operating point.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Results {
    pub phase_currents_a: Vec<f64>,
    pub torque_nm: f64,
    pub flux_linkage_wb: Vec<f64>,
    pub force_n: [f64; 2],
    pub gaps: Vec<Gap>,
}

#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
pub struct Gap {
    pub br_t: Vec<f64>,
    pub bt_t: Vec<f64>,
}

impl From<&Solution<'_>> for Results {
    fn from(solution: &Solution) -> Self {
        Self {
            phase_currents_a: solution.excitation().currents.clone(),
            torque_nm: solution.torque(),
            flux_linkage_wb: solution.flux_linkages(),
            force_n: solution.force(),
            gaps: solution.gaps().map(|gap| gap.sample(360)).map(|(br_t, bt_t)| Gap { br_t, bt_t }).collect(),
        }
    }
}

/// A NaN is the largest of all, so that it cannot hide.
pub fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The largest error of each measure, in per cent. A value near zero is judged against the scale of its
/// kind: the first torque under load or `least_torque`, half a per cent of that for cogging, and `least_force`.
pub fn errors(truth: &[Results], found: &[Results], least_torque: f64, least_force: f64) -> [f64; 5] {
    assert_eq!(truth.len(), found.len());
    let pairs = || truth.iter().zip(found);
    let loaded = |(truth, _): &(&Results, &Results)| truth.phase_currents_a.iter().any(|&current| current != 0.0);
    let idle = || pairs().filter(|pair| !loaded(pair));
    let rated = pairs().find(loaded).unwrap().0.torque_nm.abs().max(least_torque);
    let torque = pairs().filter(loaded).map(|(a, b)| (a.torque_nm - b.torque_nm) / a.torque_nm.abs().max(rated));
    let cogging = peak(idle().map(|(a, b)| a.torque_nm - b.torque_nm))
        / peak(idle().map(|(a, _)| a.torque_nm)).max(0.005 * rated);
    let flux = pairs().map(|(a, b)| {
        peak(a.flux_linkage_wb.iter().zip(&b.flux_linkage_wb).map(|(a, b)| a - b)) / peak(a.flux_linkage_wb.clone())
    });
    let field = pairs().flat_map(|(a, b)| a.gaps.iter().zip(&b.gaps)).map(|(a, b)| {
        distance(&a.br_t, &b.br_t).hypot(distance(&a.bt_t, &b.bt_t)) / 360f64.sqrt() / peak(a.br_t.clone())
    });
    let force =
        pairs().map(|(a, b)| distance(&a.force_n, &b.force_n) / distance(&a.force_n, &[0.0; 2]).max(least_force));
    [peak(torque), peak(flux), cogging, peak(field), peak(force)].map(|error| 100.0 * error)
}

/// The measures that are beyond the promise, in words.
pub fn breaches(errors: [f64; 5], accuracy: Accuracy) -> Vec<String> {
    let beyond = (0..5).filter(|&i| errors[i].is_nan() || errors[i] > promise(accuracy)[i]);
    beyond.map(|i| format!("{} is {:.3} % off", MEASURES[i], errors[i])).collect()
}

/// At `standard`, on a grid that is made for this one solve.
pub fn solve_alone(machine: &Machine, point: &Excitation) -> fluxgap::Result<Solved> {
    let mut options = SolveOptions::default();
    options.position = Some(point.position.to_degrees());
    options.sources.phase_currents = Some(point.currents.clone());
    options.sources.no_magnets = !point.magnets;
    solve(machine, &options, &Context::default())
}

/// The true errors of the torque and of the flux linkages, as multiples of their estimates.
pub fn shares_of_estimates(truth: &Results, solved: &Solved) -> [f64; 2] {
    let estimated = solved.estimated_errors.unwrap();
    let flux = peak(truth.flux_linkage_wb.iter().zip(&solved.flux_linkage_wb).map(|(a, b)| a - b));
    let torque = (truth.torque_nm - solved.torque_nm).abs();
    // Without any source, both are zero.
    [torque / estimated.torque_nm.max(1e-300), flux / estimated.flux_linkage_wb.max(1e-300)]
}

/// All but one in a hundred must be under three, and the estimates must not be needlessly large.
pub fn assert_estimates_hold(mut shares: Vec<f64>) {
    shares.sort_by(f64::total_cmp);
    let (median, beyond) = (shares[shares.len() / 2], shares.iter().filter(|&&share| share >= 3.0).count());
    println!("true error over estimate: median {median:.2}, and 3 or more in {beyond} of {}", shares.len());
    assert!(beyond <= shares.len().div_ceil(100) && median > 0.1);
}
