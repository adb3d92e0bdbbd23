//! Balanced windings by the star of slots.

use super::{CoilSide, Winding};
use num_integer::gcd;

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
    /// Without a `span`, takes the shortest of those with the highest winding factor.
    pub fn wind(self, span: Option<usize>) -> Result<Winding, Refusal> {
        if !self.is_balanced() {
            return Err(self.unbalanced());
        }
        let Some(span) = span else { return Ok(self.best()) };
        self.with_span(span).ok_or_else(|| {
            let mut spans: Vec<usize> = (1..=self.slots / 2).collect();
            spans.sort_by_key(|other| other.abs_diff(span));
            let sound = spans.into_iter().filter(|&other| self.with_span(other).is_some());
            let sound: Vec<String> = sound.take(3).map(|other| other.to_string()).collect();
            let cure = match sound[..] {
                [] => "leave the span out: this winding needs coils of unequal spans".into(),
                _ => format!("leave the span out to have one chosen; the nearest that work are {}", sound.join(", ")),
            };
            Refusal { problem: format!("coils that span {span} slots give no winding for {self}"), cure, of_span: true }
        })
    }

    /// The directions in the star of slots.
    fn spokes(self) -> usize {
        self.slots / gcd(self.slots, self.poles / 2)
    }

    pub fn is_balanced(self) -> bool {
        // An even number of phases lies half as far apart, since opposite phases would be one and the same.
        let turn = if self.phases % 2 == 1 { self.phases } else { 2 * self.phases };
        self.spokes() > 1
            && self.spokes().is_multiple_of(turn)
            && (self.slots * self.layers).is_multiple_of(2 * self.phases)
    }

    /// The phase belt in which each slot lies.
    fn belts(self) -> Vec<CoilSide> {
        let Self { slots, poles, phases, .. } = self;
        let side = |belt: usize| match (phases % 2, belt % 2) {
            (0, _) => CoilSide { phase: belt % phases, sign: if belt < phases { 1 } else { -1 } },
            (_, 0) => CoilSide { phase: belt / 2, sign: 1 },
            _ => CoilSide { phase: (belt + phases) / 2 % phases, sign: -1 },
        };
        (0..slots).map(|slot| side(slot * (poles / 2) % slots * 2 * phases / slots)).collect()
    }

    fn with_span(self, span: usize) -> Option<Winding> {
        if span >= self.slots || (span * self.poles / 2).is_multiple_of(self.slots) {
            return None;
        }
        let belts = self.belts();
        let back = |slot: usize| belts[(slot + self.slots - span) % self.slots].reversed();
        let layout =
            if self.layers == 2 { vec![belts.clone(), (0..self.slots).map(back).collect()] } else { vec![belts] };
        let winding = Winding { span: Some(span), ..Winding::of_layout(self.phases, layout) };
        winding.closes_with(span).then_some(winding)
    }

    fn best(self) -> Winding {
        let span = (self.slots / self.poles).max(1);
        self.with_span(span).unwrap_or_else(|| Winding::of_layout(self.phases, vec![self.belts()]))
    }

    fn unbalanced(self) -> Refusal {
        Refusal {
            problem: format!("{self} have no balanced winding"),
            cure: "change the slots or the poles".into(),
            of_span: false,
        }
    }
}

impl std::fmt::Display for Combination {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { slots, poles, phases, layers } = self;
        let plural = |count: &usize| if *count == 1 { "" } else { "s" };
        write!(
            f,
            "{slots} slots, {poles} poles and {phases} phase{} in {layers} layer{}",
            plural(phases),
            plural(layers)
        )
    }
}
