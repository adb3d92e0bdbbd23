//! Balanced windings by the star of slots.

use super::{CoilSide, Winding};
use crate::files::limits;
use num_complex::Complex64;
use num_integer::gcd;
use std::f64::consts::{PI, TAU};

/// A combination is suggested in place of an unbalanced one only with at least this winding factor.
const USEFUL_FACTOR: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Combination {
    pub slots: usize,
    pub poles: usize,
    pub phases: usize,
    pub layers: usize,
}

/// Why a combination cannot be wound.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub problem: String,
    pub cure: String,
    /// Whether another span would do.
    pub of_span: bool,
}

impl Combination {
    /// Without a `span`, coils span the whole slots of one pole pitch, and at least one.
    pub fn wind(self, span: Option<usize>) -> Result<Winding, Refusal> {
        match span {
            _ if !self.is_balanced() => Err(self.unbalanced()),
            Some(span) => self.with_span(span).ok_or_else(|| self.unsound(span)),
            None => Ok(self.usual()),
        }
    }

    /// The number of directions in the star.
    fn spokes(self) -> usize {
        self.slots / gcd(self.slots, self.poles / 2)
    }

    /// Whether the phases lie 180 / m electrical degrees apart, not 360 / m. An even number does where the star
    /// allows it, since opposite phases would be one phase twice.
    fn is_halved(self) -> bool {
        self.phases.is_multiple_of(2) && self.spokes().is_multiple_of(2 * self.phases)
    }

    fn is_balanced(self) -> bool {
        let Self { slots, phases, layers, .. } = self;
        let spaced = phases % 2 == 1 || self.is_halved() || phases > 2 && layers == 2;
        let whole_coils = (slots * layers).is_multiple_of(2 * phases);
        spaced && whole_coils && self.spokes() > 1 && self.spokes().is_multiple_of(phases)
    }

    /// A slot's electrical angle, in slot pitches of a two-pole machine.
    fn direction(self, slot: usize) -> usize {
        slot * (self.poles / 2) % self.slots
    }

    /// The coil side for one of the 2 m equal belts into which the star is cut.
    fn side(self, belt: usize) -> CoilSide {
        let phases = self.phases;
        if self.is_halved() {
            CoilSide { phase: belt % phases, sign: if belt < phases { 1 } else { -1 } }
        } else if belt.is_multiple_of(2) || phases.is_multiple_of(2) {
            CoilSide { phase: belt / 2, sign: 1 }
        } else {
            CoilSide { phase: (belt + phases) / 2 % phases, sign: -1 }
        }
    }

    fn usual(self) -> Winding {
        let span = (self.slots / self.poles).max(1);
        // In one layer, an even span would join slots that both start a coil.
        if self.layers == 2 || span % 2 == 1 {
            self.with_span(span).unwrap_or_else(|| self.fullest())
        } else {
            self.with_span(span).filter(|_| self.slots.is_multiple_of(self.poles)).unwrap_or_else(|| self.fullest())
        }
    }

    fn with_span(self, span: usize) -> Option<Winding> {
        let slots = self.slots;
        if span >= slots || self.direction(span) == 0 {
            return None;
        }
        let out = |slot: usize| self.side(self.direction(slot) * 2 * self.phases / slots);
        let back = |slot: usize| out((slot + slots - span) % slots).reversed();
        let of_rows = |rows| Winding::of_layout(self.phases, rows);
        let winding = if self.layers == 2 {
            of_rows(vec![(0..slots).map(out).collect(), (0..slots).map(back).collect()])
        } else {
            // Half the coils of two layers: runs of slots that start a coil alternate with runs that end one.
            let run = 1 << span.trailing_zeros();
            let half = (0..slots).map(|slot| if (slot / run).is_multiple_of(2) { out(slot) } else { back(slot) });
            let sound = |winding: &Winding| winding.closes_with(span) && self.has_equal_phases(winding);
            let mut choices = [of_rows(vec![half.collect()]), self.fullest()];
            choices.rotate_left(usize::from(span.is_multiple_of(2)));
            choices.into_iter().find(sound)?
        };
        Some(Winding { span: Some(span), ..winding })
    }

    /// The single layer with the highest winding factor, whatever spans it takes: the slots in the order of
    /// their directions, cut into equal belts.
    fn fullest(self) -> Winding {
        let mut order: Vec<usize> = (0..self.slots).collect();
        // Where two belts share a spoke they take its slots in turn, which keeps the phases congruent.
        order.sort_by_key(|&slot| (self.direction(slot), slot % 2));
        let mut row = vec![self.side(0); self.slots];
        for (rank, slot) in order.into_iter().enumerate() {
            row[slot] = self.side(rank * 2 * self.phases / self.slots);
        }
        Winding::of_layout(self.phases, vec![row]).for_poles(self.poles)
    }

    fn has_equal_phases(self, winding: &Winding) -> bool {
        let step = if self.is_halved() { PI } else { TAU } / self.phases as f64;
        let sums = winding.phasors(self.poles / 2);
        let sides = |phase| winding.layout[0].iter().filter(|side| side.phase == phase).count();
        let follows = |phase: usize| (sums[phase] - sums[0] * Complex64::cis(step * phase as f64)).norm() < 1e-9;
        sums[0].norm() > 1e-9 && (1..self.phases).all(|phase| follows(phase) && sides(phase) == sides(0))
    }

    /// The sound spans nearest to `span`, with their winding factors.
    fn spans_near(self, span: usize) -> Vec<(usize, f64)> {
        let mut spans: Vec<usize> = (1..=self.slots / 2).collect();
        spans.sort_by_key(|other| other.abs_diff(span));
        let factor = |span| Some((span, self.with_span(span)?.factor(self.poles / 2)));
        let mut sound: Vec<_> = spans.into_iter().take(32).filter_map(factor).take(3).collect();
        sound.sort_by_key(|&(span, _)| span);
        sound
    }

    fn unsound(self, span: usize) -> Refusal {
        let reason = if span >= self.slots {
            "reach all the way around"
        } else if self.direction(span) == 0 {
            "link no flux"
        } else {
            "give no balanced winding"
        };
        let near = self.spans_near(if span >= self.slots { self.slots / self.poles } else { span });
        let near: Vec<_> = near.iter().map(|(span, factor)| format!("{span} (winding factor {factor:.3})")).collect();
        let cure = if near.is_empty() {
            "leave the span out: this winding needs coils of unequal spans".into()
        } else {
            format!("leave the span out to have one chosen; the nearest that work are {}", near.join(", "))
        };
        Refusal { problem: format!("with {self}, coils that span {span} slots {reason}"), cure, of_span: true }
    }

    fn unbalanced(self) -> Refusal {
        let Self { slots, poles, .. } = self;
        let offer = |other: Self| {
            let factor = other.is_balanced().then(|| other.usual().factor(other.poles / 2))?;
            let layers = if other.layers == self.layers { "" } else { " in 2 layers" };
            let text = format!("{} slots and {} poles{layers} (winding factor {factor:.3})", other.slots, other.poles);
            (factor >= USEFUL_FACTOR).then_some(text)
        };
        let mut near = [
            offer(Self { layers: 2, ..self }),
            (2..slots).rev().find_map(|slots| offer(Self { slots, ..self })),
            (slots..=limits::SLOTS).find_map(|slots| offer(Self { slots, ..self })),
            (1..poles / 2).rev().find_map(|pairs| offer(Self { poles: 2 * pairs, ..self })),
            (poles / 2..=limits::POLES.min(4 * slots) / 2).find_map(|pairs| offer(Self { poles: 2 * pairs, ..self })),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>();
        if near.is_empty() {
            near.extend(offer(Self { slots: 4 * self.phases, poles: 2, ..self }));
        }
        let cure = format!("the nearest that work are {}", near.join("; "));
        Refusal { problem: format!("there is no balanced winding for {self}"), cure, of_span: false }
    }
}

impl std::fmt::Display for Combination {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { slots, poles, phases, layers } = *self;
        let plural = |count| if count == 1 { "" } else { "s" };
        write!(
            f,
            "{slots} slots, {poles} poles and {phases} phase{} in {layers} layer{}",
            plural(phases),
            plural(layers)
        )
    }
}
