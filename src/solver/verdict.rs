//! Turns what the trials found into errors, holds them against the promise, and chooses the edges to divide.

use super::Model;
use super::estimate::{Figure, Spot};
use super::scales::{Finding, Scales};
use super::settings::Promise;
use super::trial::Errors;
use super::weights::{Weight, Weights};
use crate::layout::Body;

/// Of what is allowed: the aim of a round lies below it, so that the next one is the last.
const AIM: f64 = 0.8;
/// Of the promise: what Newton's method and the cut series leave in any figure.
const UNSEEN: f64 = 0.033;
/// The error of the gap field is a sum of squares, which is estimated more surely than others.
const GAP_FIELD_SLACK: f64 = 2.0;
/// An inductance has no promise of its own.
const INDUCTANCE_SLACK: f64 = 2.5;

/// The error of one figure in one trial, spot by spot.
struct Shares {
    name: &'static str,
    values: Vec<f64>,
    coherence: f64,
    /// The error that the accuracy allows.
    promised: f64,
    /// Multiplies the share of its promise that it may reach.
    slack: f64,
}

pub(super) struct Verdict {
    figures: Vec<Shares>,
    /// For each spot, the share of its error that dividing it leaves.
    left: Vec<f64>,
    /// For each trial.
    pub errors: Vec<Errors>,
}

impl Verdict {
    pub fn new(model: &Model, spots: &[Spot], findings: &[Finding], promise: Promise) -> Self {
        let of_body = |body: &Body| Weights::of(model.stencil.order, body.drawing.is_some());
        let weights: Vec<Weights> = model.layout().bodies.iter().map(of_body).collect();
        let shares = |name, surplus: &[f64], weight: fn(&Weights) -> Weight, promised| Shares {
            name,
            values: spots
                .iter()
                .zip(surplus)
                .map(|(spot, value)| value * weight(&weights[spot.body]).at(spot.place))
                .collect(),
            coherence: weights.iter().map(|weights| weight(weights).coherence).fold(0.0, f64::max),
            promised,
            slack: 1.0,
        };
        let (mut figures, mut errors) = (Vec::new(), Vec::new());
        for (finding, scales) in findings.iter().zip(Scales::of(model, findings)) {
            let Finding { trial, surplus, .. } = finding;
            let (name, share) = if trial.is_idle() { ("cogging", promise.cogging) } else { ("torque", promise.torque) };
            let torque = shares(name, &surplus.torque.surplus, |weights| weights.torque, share * scales.torque);
            let peak = scales.flux_linkage;
            let of_phase =
                |values: &Vec<f64>| shares("flux linkage", values, |weights| weights.flux, promise.flux_linkage * peak);
            let phases: Vec<Shares> = surplus.linkages.iter().map(of_phase).collect();
            let flux_linkage = phases.iter().map(Shares::error).fold(0.0, f64::max);
            let flux_share = if peak > 0.0 { flux_linkage / peak } else { 0.0 };
            let of_inductance = |Figure { whole, surplus }: &Figure| {
                let relative: Vec<f64> = surplus.iter().map(|value| value / whole).collect();
                Shares {
                    slack: INDUCTANCE_SLACK,
                    ..shares("inductance", &relative, |weights| weights.flux, promise.flux_linkage)
                }
            };
            let inductance = surplus.inductance.as_ref().filter(|figure| figure.whole > 0.0).map(of_inductance);
            let inductance_share = inductance.as_ref().map(Shares::error);
            errors.push(Errors { torque: torque.error(), flux_linkage, flux_share, inductance_share });
            figures.extend(phases.into_iter().chain(inductance));

            let weighted = |(spot, value): (&Spot, &f64)| value * weights[spot.body].gap_field;
            let values = spots.iter().zip(&surplus.gap_field).map(weighted).collect();
            let (promised, slack) = (promise.gap_field, GAP_FIELD_SLACK);
            figures.push(Shares { name: "gap field", values, coherence: 0.0, promised, slack });
            figures.push(Shares { slack: scales.for_ripple, ..torque });
            for force in &surplus.force {
                figures.push(shares("force", &force.surplus, |weights| weights.flux, promise.force * scales.force));
            }
        }
        figures.retain(|figure| figure.promised > 0.0);
        let left = |spot: &Spot| spot.mark.map_or(0.0, |_| weights[spot.body].left_by_division);
        Self { figures, errors, left: spots.iter().map(left).collect() }
    }

    /// The figure that is furthest beyond its promise, and how many times that its error is.
    pub fn breach(&self) -> Option<(&'static str, f64)> {
        let ratios = self.figures.iter().map(|figure| (figure.name, figure.total() / figure.promised));
        ratios.filter(|&(_, ratio)| ratio > 1.0).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The fewest spots whose division should bring each error within this share of its promise.
    pub fn worst_spots(&self, share: f64) -> Vec<usize> {
        let mut chosen: Vec<usize> = Vec::new();
        if self.figures.iter().all(|figure| figure.total() <= figure.allowed(share)) {
            return chosen;
        }
        for figure in &self.figures {
            figure.choose(AIM * figure.allowed(share), &self.left, &mut chosen);
        }
        chosen
    }
}

impl Shares {
    fn error(&self) -> f64 {
        self.total() + UNSEEN * self.promised
    }

    fn allowed(&self, share: f64) -> f64 {
        if share < 1.0 { (share * self.slack).min(1.0) * self.promised } else { share * self.promised }
    }

    fn total(&self) -> f64 {
        let (sum, squares) = (self.values.iter().sum(), self.values.iter().map(|value| value * value).sum());
        self.combined(sum, squares)
    }

    fn combined(&self, sum: f64, squares: f64) -> f64 {
        self.coherence * sum.abs() + squares.max(0.0).sqrt()
    }

    /// Adds to the spots that are `chosen` already, until the error should be within `aim`.
    fn choose(&self, aim: f64, left: &[f64], chosen: &mut Vec<usize>) {
        /// A spot that holds less than this share of what the largest does waits for a later round.
        const SLIGHT: f64 = 0.04;
        let mut values = self.values.clone();
        chosen.iter().for_each(|&spot| values[spot] *= left[spot]);
        let (mut sum, mut squares): (f64, f64) = (values.iter().sum(), values.iter().map(|value| value * value).sum());
        let mut spots: Vec<usize> = (0..values.len()).filter(|&spot| values[spot] == self.values[spot]).collect();
        spots.sort_by(|&a, &b| values[b].abs().total_cmp(&values[a].abs()));
        // A back that is opened leaves nothing, so it is no reason for others to wait.
        let divisible = self.values.iter().zip(left).filter(|(_, left)| **left > 0.0);
        let least = SLIGHT * divisible.fold(0.0, |largest, (value, _)| value.abs().max(largest));
        for spot in spots {
            let value = values[spot];
            if self.combined(sum, squares) <= aim || value.abs() < least {
                break;
            }
            sum -= (1.0 - left[spot]) * value;
            squares -= (1.0 - left[spot].powi(2)) * value * value;
            chosen.push(spot);
        }
    }
}
