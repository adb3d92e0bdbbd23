//! The classical subdomain solution for ideal iron and open radial slots, as in Lubin, Mezani and Rezzoug (2010):
//! Fourier series in the gap and in each slot, matched mode by mode on the bore. It shares nothing with the solver.

use crate::common::{json, machine, number, numbers, root};
use nalgebra::{DMatrix, DVector};
use serde_json::Value;
use std::f64::consts::{PI, TAU};

const MU0: f64 = 4e-7 * PI;

// machines/lubin-24s4p.toml
const LENGTH: f64 = 0.1;
const POLE_PAIRS: f64 = 2.0;
const ROTOR: f64 = 0.030;
const MAGNETS: f64 = 0.040;
const BORE: f64 = 0.042;
const BOTTOM: f64 = 0.057;
const ARC: f64 = 0.85;
const REMANENCE: f64 = 1.2;
const SLOTS: f64 = 24.0;
const WIDTH: f64 = 7.5 * PI / 180.0;
/// One pole of the winding, as (phase, sign) nearest the gap and then at the bottom. The next pole is its negative.
const COILS: [[(usize, f64); 2]; 6] = [
    [(0, 1.0), (0, 1.0)],
    [(0, 1.0), (2, -1.0)],
    [(2, -1.0), (2, -1.0)],
    [(1, 1.0), (2, -1.0)],
    [(1, 1.0), (1, 1.0)],
    [(0, -1.0), (1, 1.0)],
];
const POLES: f64 = 2.0 * POLE_PAIRS;

/// A rotor position in degrees, and the phase currents.
type Point = (f64, [f64; 3]);

/// Torque, flux linkages, and Br then Bt at mid-gap and each whole degree.
struct Figures {
    torque: f64,
    flux: Vec<f64>,
    field: Vec<f64>,
}

/// Simpson's rule.
fn integral(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    let step = (to - from) / 200.0;
    let panel = |i: i32| from + f64::from(i) * step;
    (0..200).map(|i| f(panel(i)) + 4.0 * f(panel(i) + step / 2.0) + f(panel(i + 1))).sum::<f64>() * step / 6.0
}

/// The gap's term of order `n` that the magnets give in a smooth bore: A and r dA/dr at `radius`, as multiples of
/// sin(n (theta - position)). It sums the Green's function of the annulus between two ideal irons over the magnets'
/// equivalent current density, -(1/r) dBr/dtheta, in closed form.
fn smooth_bore(n: f64, radius: f64) -> (f64, f64) {
    let harmonic = n / POLE_PAIRS;
    let remanence = 4.0 * REMANENCE / (PI * harmonic) * (harmonic * PI * ARC / 2.0).sin();
    let (inside, across) = ((ROTOR / MAGNETS).powf(n), (ROTOR / BORE).powf(n));
    let source = (MAGNETS - ROTOR * inside) / (n + 1.0) + inside * (ROTOR - MAGNETS * inside) / (n - 1.0);
    let falling = remanence * source / 2.0 / (1.0 - across * across) * (MAGNETS / radius).powf(n);
    let reflected = (radius / BORE).powf(2.0 * n);
    (falling * (1.0 + reflected), -n * falling * (1.0 - reflected))
}

/// A and r dA/dr at `radius` of the term of order `n` that has r dA/dr = 1 on the bore and 0 on the rotor's iron.
fn from_bore(n: f64, radius: f64) -> (f64, f64) {
    let rising = (radius / BORE).powf(n) / (1.0 - (ROTOR / BORE).powf(2.0 * n));
    let reflected = (ROTOR / radius).powf(2.0 * n);
    (rising * (1.0 + reflected) / n, rising * (1.0 - reflected))
}

/// The integral over a slot of its mode cos(k pi x / WIDTH) times cos(n theta - shift).
fn overlap(slot: usize, k: usize, n: f64, shift: f64) -> f64 {
    let sinc = |x: f64| if x.abs() < 1e-9 { 1.0 } else { x.sin() / x };
    let (centre, mode) = (n * slot as f64 * TAU / SLOTS - shift, k as f64 * PI / 2.0);
    let half = n * WIDTH / 2.0;
    WIDTH / 2.0 * ((centre + mode).cos() * sinc(half + mode) + (centre - mode).cos() * sinc(half - mode))
}

/// The mean of A over each layer of a slot, less its mean on the bore, by Ampere's law across the slot.
fn layer_potentials(ampere_turns: [f64; 2]) -> [f64; 2] {
    let squares = [BORE * BORE, (BORE * BORE + BOTTOM * BOTTOM) / 2.0, BOTTOM * BOTTOM];
    let beyond = |layer: usize, r: f64| ((squares[layer + 1] - r * r) / (squares[1] - squares[0])).clamp(0.0, 1.0);
    let slope = |r: f64| MU0 * (ampere_turns[0] * beyond(0, r) + ampere_turns[1] * beyond(1, r)) / (WIDTH * r);
    [0, 1].map(|layer| {
        squares.windows(2).map(|ends| integral(ends[0].sqrt(), ends[1].sqrt(), |r| slope(r) * beyond(layer, r))).sum()
    })
}

/// Solves with `modes` terms in each slot, and gap terms down to the same wavelength.
///
/// The unknowns are the slots' cosine coefficients of A on the bore. They fix r dA/dr there, which is zero on the
/// teeth; that fixes the gap's series; and the gap's A, projected on each slot, must give them back.
fn classical(modes: usize, (position, currents): Point) -> Figures {
    let highest = 2.0 * modes as f64 * PI / WIDTH;
    let orders = (0..).map(|i| POLE_PAIRS * f64::from(2 * i + 1)).take_while(|&n| n < highest);
    let terms: Vec<(f64, f64)> = orders.flat_map(|n| [(n, 0.0), (n, PI / 2.0)]).collect();
    let size = COILS.len() * modes;
    let overlaps = DMatrix::from_fn(size, terms.len(), |i, j| overlap(i / modes, i % modes, terms[j].0, terms[j].1));
    let magnets = |(n, shift): (f64, f64)| (shift - n * position.to_radians()).sin();
    let ampere_turns = COILS.map(|slot| slot.map(|(phase, sign)| sign * currents[phase]));

    let per_mode = |f: &dyn Fn(usize, usize) -> f64| DVector::from_fn(size, |i, _| f(i / modes, i % modes));
    let per_term = |f: &dyn Fn((f64, f64)) -> f64| DVector::from_iterator(terms.len(), terms.iter().copied().map(f));
    let wavenumber = |k: usize| k as f64 * PI / WIDTH;
    let decay = per_mode(&|_, k| -wavenumber(k) * (wavenumber(k) * (BOTTOM / BORE).ln()).tanh());
    let driven = per_mode(&|slot, k| if k == 0 { MU0 * ampere_turns[slot].iter().sum::<f64>() / WIDTH } else { 0.0 });
    let norms = per_mode(&|_, k| if k == 0 { WIDTH } else { WIDTH / 2.0 });
    let to_gap = overlaps.transpose() * (POLES / PI);
    let compliance = per_term(&|(n, _)| from_bore(n, BORE).0);
    let coupling = &overlaps * DMatrix::from_fn(terms.len(), size, |j, i| compliance[j] * to_gap[(j, i)]);
    let system = DMatrix::from_diagonal(&norms) - &coupling * DMatrix::from_diagonal(&decay);
    let load = &coupling * &driven + &overlaps * per_term(&|term| smooth_bore(term.0, BORE).0 * magnets(term));
    let on_bore = system.lu().solve(&load).unwrap();
    let slopes = to_gap * (decay.component_mul(&on_bore) + driven);

    let radius = (MAGNETS + BORE) / 2.0;
    let series: Vec<(f64, f64)> = (terms.iter().zip(&slopes))
        .map(|(&term, slope)| {
            let (own, slots) = (smooth_bore(term.0, radius), from_bore(term.0, radius));
            (own.0 * magnets(term) + slots.0 * slope, own.1 * magnets(term) + slots.1 * slope)
        })
        .collect();
    // Maxwell's stress, r^2 Br Bt / mu0, around the circle: only the cosine and sine of one order meet.
    let stress = series.chunks(2).zip(terms.chunks(2)).map(|(c, t)| t[0].0 * (c[0].0 * c[1].1 - c[1].0 * c[0].1));
    let mut field = vec![0.0; 720];
    for (&(n, shift), (potential, slope)) in terms.iter().zip(&series) {
        for degree in 0..360 {
            let (sin, cos) = (n * (degree as f64).to_radians() - shift).sin_cos();
            field[degree] -= n * potential * sin / radius;
            field[360 + degree] -= slope * cos / radius;
        }
    }
    let mut flux = vec![0.0; 3];
    for (slot, sides) in COILS.iter().enumerate() {
        for (&(phase, sign), above_bore) in sides.iter().zip(layer_potentials(ampere_turns[slot])) {
            flux[phase] += POLES * LENGTH * sign * (on_bore[slot * modes] + above_bore);
        }
    }
    Figures { torque: stress.sum::<f64>() * PI * LENGTH / MU0, flux, field }
}

/// The series converge slowly, as modes^(-4/3), because of the teeth's corners; Richardson's rule removes that term.
fn extrapolated(point: Point) -> Figures {
    let (coarse, fine) = (classical(32, point), classical(64, point));
    let limit = |coarse: f64, fine: f64| fine + (fine - coarse) / (2f64.powf(4.0 / 3.0) - 1.0);
    let each = |coarse: &[f64], fine: &[f64]| coarse.iter().zip(fine).map(|(&a, &b)| limit(a, b)).collect();
    Figures {
        torque: limit(coarse.torque, fine.torque),
        flux: each(&coarse.flux, &fine.flux),
        field: each(&coarse.field, &fine.field),
    }
}

impl Figures {
    fn read(solved: &Value) -> Self {
        let field = [numbers(&solved["gaps"][0]["br_t"]), numbers(&solved["gaps"][0]["bt_t"])].concat();
        Self { torque: number(&solved["torque_nm"]), flux: numbers(&solved["flux_linkage_wb"]), field }
    }

    /// Of torque, flux linkage and the gap's field (rms), each as a share of the largest true value.
    fn errors(&self, truth: &Self) -> [f64; 3] {
        let peak = |values: &[f64]| values.iter().fold(0.0, |peak, value| value.abs().max(peak));
        let miss = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        let field = miss(&self.field, &truth.field).iter().map(|d| d * d).sum::<f64>() / 360.0;
        [
            (self.torque / truth.torque - 1.0).abs(),
            peak(&miss(&self.flux, &truth.flux)) / peak(&truth.flux),
            field.sqrt() / peak(&truth.field),
        ]
    }
}

#[test]
fn the_series_agree_with_finite_elements() {
    let text = std::fs::read_to_string(root().join("validation/reference/lubin-24s4p.json")).unwrap();
    let reference: Value = serde_json::from_str(&text).unwrap();
    // The field's limit is that of the elements, whose gradient at a point is their least accurate figure.
    for (index, limits) in [(1, [1e-4, 1e-5, 1e-3]), (4, [2e-5, 1e-5, 1e-3])] {
        let stored = &reference["points"][index];
        let point = (number(&stored["position_deg"]), numbers(&stored["phase_currents_a"]).try_into().unwrap());
        let errors = extrapolated(point).errors(&Figures::read(stored));
        assert!(errors.iter().zip(limits).all(|(&error, limit)| error < limit), "point {index}: {errors:?}");
    }
}

/// Asserts that each setting keeps within its limits on torque, flux linkage and field.
fn assert_converges(point: Point, limits: [[f64; 3]; 4]) {
    let settings: [&[&str]; 4] =
        [&["--accuracy=draft"], &["--accuracy=standard"], &["--accuracy=fine"], &["--accuracy=fine", "--density=6"]];
    let (truth, file, (position, [a, b, c])) = (extrapolated(point), machine("lubin-24s4p"), point);
    let solve = ["solve", &file, &format!("--position={position}"), &format!("--phase-currents={a},{b},{c}")];
    let errors = settings.map(|flags| Figures::read(&json(&[&solve[..], flags].concat())).errors(&truth));
    for measure in 0..3 {
        let found = errors.map(|each| each[measure]);
        assert!(found.iter().zip(limits).all(|(&error, limit)| error < limit[measure]), "{measure}: {found:?}");
    }
    // Errors of torque and flux linkage can cancel by chance on a coarse grid; an rms cannot.
    assert!(errors.is_sorted_by(|coarse, fine| fine[2] < coarse[2]), "{errors:?}");
}

#[test]
fn a_loaded_machine_converges_to_the_series() {
    let limits = [[1.5e-2, 1.5e-2, 2.5e-2], [3e-3, 3e-3, 5e-3], [8e-4, 1e-3, 2e-3], [5e-5, 5e-5, 1e-4]];
    assert_converges((17.0, [-900.0, -400.0, 1300.0]), limits);
}

#[test]
fn cogging_converges_to_the_series() {
    let limits = [[0.2, 1.5e-2, 2.5e-2], [2e-2, 3e-3, 5e-3], [7e-3, 1e-3, 2e-3], [1e-3, 5e-5, 1e-4]];
    assert_converges((3.75, [0.0; 3]), limits);
}
