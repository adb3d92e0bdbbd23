//! Which phase lies in which slot.

use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

/// Every phase has as many `+` as `-` coil sides, so that no net current flows along the machine.
#[derive(Clone, Debug)]
pub(crate) struct Winding {
    pub phases: usize,
    /// Per coil.
    pub turns: f64,
    pub parallel_paths: usize,
    pub arrangement: Arrangement,
    pub connection: Connection,
    /// One or two rows, each with an entry for every slot.
    pub layout: Vec<Vec<CoilSide>>,
    /// In slots, where it is known.
    pub span: Option<usize>,
    pub copper: Copper,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrangement {
    /// The first row is the clockwise half of each slot.
    SideBySide,
    /// The first row is nearest the gap.
    Stacked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Connection {
    Star,
    Delta,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CoilSide {
    pub phase: usize,
    /// 1 where the phase's current flows out of the page, -1 where it flows in.
    pub sign: i8,
}

impl CoilSide {
    pub fn reversed(self) -> Self {
        Self { sign: -self.sign, ..self }
    }
}

impl std::fmt::Display for CoilSide {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", phase_name(self.phase), if self.sign > 0 { '+' } else { '-' })
    }
}

/// A for phase 0, B for phase 1, and so on.
pub(crate) fn phase_name(phase: usize) -> char {
    char::from(b'A' + phase as u8)
}

/// What the file says about the resistance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Copper {
    /// The share of the wound area that is copper.
    pub fill_factor: Option<f64>,
    /// The length of one turn's overhang at one end of the machine.
    pub end_turn_length: Option<f64>,
    /// In degrees Celsius.
    pub temperature: Option<f64>,
    /// Of one phase at its terminals, as it is in operation. It replaces the estimate.
    pub resistance: Option<f64>,
    pub wire: Option<Wire>,
    /// Of one phase, in H.
    pub end_turn_inductance: Option<f64>,
}

/// The conductor of one turn: round strands in parallel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wire {
    /// Of a strand's bare copper.
    pub diameter: f64,
    pub strands: usize,
}

impl Wire {
    pub fn area(self) -> f64 {
        self.strands as f64 * FRAC_PI_4 * self.diameter * self.diameter
    }
}

impl Winding {
    /// Coils of one turn, with the shortest span that joins all their sides, if any does.
    pub fn of_layout(phases: usize, layout: Vec<Vec<CoilSide>>) -> Self {
        let (arrangement, connection, copper) = (Arrangement::SideBySide, Connection::Star, Copper::default());
        let winding =
            Self { phases, turns: 1.0, parallel_paths: 1, arrangement, connection, layout, span: None, copper };
        Self { span: (1..=winding.layout[0].len() / 2).find(|&span| winding.closes_with(span)), ..winding }
    }

    /// Forgets a single layer's span where it is well beyond the pole pitch: shorter, unequal coils join the same sides.
    pub fn for_poles(self, poles: usize) -> Self {
        let longest = if self.layout.len() == 1 { self.layout[0].len().div_ceil(poles) } else { usize::MAX };
        Self { span: self.span.filter(|&span| span <= longest), ..self }
    }

    /// Whether all coil sides pair up into coils of this span.
    pub fn closes_with(&self, span: usize) -> bool {
        self.coils_of_span(span).is_some()
    }

    /// The slot and the side at which each coil starts, where all have one known span.
    pub fn coil_starts(&self) -> Option<Vec<(usize, CoilSide)>> {
        self.coils_of_span(self.span?)
    }

    fn coils_of_span(&self, span: usize) -> Option<Vec<(usize, CoilSide)>> {
        let slots = self.layout[0].len();
        let coil = |from: &[CoilSide], to: &[CoilSide], slot: usize| {
            let start = slot % slots;
            (to[(start + span) % slots] == from[start].reversed()).then_some((start, from[start]))
        };
        match &self.layout[..] {
            _ if span >= slots => None,
            [first, second] => [(first, second), (second, first)]
                .iter()
                .find_map(|(from, to)| (0..slots).map(|slot| coil(from, to, slot)).collect()),
            rows => {
                // Steps of one span form closed chains of slots, and in each chain every other step is a coil.
                let chains = num_integer::gcd(slots, span);
                let from = |start: usize| -> Option<Vec<_>> {
                    (0..slots / chains).step_by(2).map(|i| coil(&rows[0], &rows[0], start + i * span)).collect()
                };
                if !(slots / chains).is_multiple_of(2) {
                    return None;
                }
                let chains: Option<Vec<_>> =
                    (0..chains).map(|start| from(start).or_else(|| from(start + span))).collect();
                Some(chains?.concat())
            }
        }
    }

    /// The longest coil, in slots, where the sides are joined so as to make it as short as can be.
    pub fn longest_coil(&self) -> usize {
        let slots = self.layout[0].len();
        let places = |side: CoilSide| -> Vec<usize> {
            (0..slots)
                .flat_map(|slot| self.layout.iter().filter(move |row| row[slot] == side).map(move |_| slot))
                .collect()
        };
        let of_phase = |phase: usize| {
            let [out, back] = [1, -1].map(|sign| places(CoilSide { phase, sign }));
            let span = |(from, to): (&usize, &usize)| from.abs_diff(*to).min(slots - from.abs_diff(*to));
            (0..out.len()).filter_map(|turn| out.iter().zip(back.iter().cycle().skip(turn)).map(span).max()).min()
        };
        (0..self.phases).filter_map(of_phase).max().unwrap_or(0)
    }

    /// The layout as the machine file writes it.
    pub fn rows(&self) -> Vec<String> {
        self.layout.iter().map(|row| row.iter().map(CoilSide::to_string).collect::<Vec<_>>().join(" ")).collect()
    }

    /// The winding factor for a field of `pole_pairs`, as a mean over the phases.
    pub fn factor(&self, pole_pairs: usize) -> f64 {
        self.phasors(pole_pairs).iter().map(|sum| sum.norm()).sum::<f64>() / self.layout.iter().flatten().count() as f64
    }

    /// A coil side carries this many times the phase current.
    pub fn turns_per_path(&self) -> f64 {
        self.turns / self.parallel_paths as f64
    }

    /// Each phase's sum over its coil sides of sign x exp(i x `pole_pairs` x slot angle).
    pub fn phasors(&self, pole_pairs: usize) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.phases];
        for row in &self.layout {
            for (slot, side) in row.iter().enumerate() {
                let angle = TAU * (pole_pairs * slot % row.len()) as f64 / row.len() as f64;
                sums[side.phase] += Complex64::from_polar(f64::from(side.sign), angle);
            }
        }
        sums
    }

    /// The electrical position at which each phase links the most magnet flux.
    pub fn axes(&self, pole_pairs: usize) -> Vec<f64> {
        self.phasors(pole_pairs).iter().map(|sum| sum.arg() - FRAC_PI_2).collect()
    }
}
