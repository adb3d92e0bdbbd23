//! A winding's layout and its factors, for a machine or for given slots and poles.

use super::options::within;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{Circuit, Combination, Machine, Winding};
use serde::{Deserialize, Serialize, Serializer};

/// The electrical orders whose winding factors are listed.
const ORDERS: [usize; 7] = [1, 3, 5, 7, 9, 11, 13];

/// The options of [`winding`], where there is no machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WindingOptions {
    /// The number of slots.
    pub slots: Option<usize>,
    /// The number of poles, not of pole pairs.
    pub poles: Option<usize>,
    /// 3 by default.
    pub phases: Option<usize>,
    /// The coil sides in each slot; 2 by default.
    pub layers: Option<usize>,
    /// In slots. By default it is the whole slots in a pole pitch.
    pub span: Option<usize>,
}

/// Which phase lies in which slot, and what follows from that.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WindingLayout {
    /// The number of slots.
    pub slots: usize,
    /// The number of poles.
    pub poles: usize,
    /// The number of phases.
    pub phases: usize,
    /// The coil sides in each slot.
    pub layers: usize,
    /// Of the fundamental.
    pub winding_factor: f64,
    /// In slots. Absent where the coils differ, which the JSON calls `"mixed"`.
    #[serde(serialize_with = "span_or_mixed")]
    pub span: Option<usize>,
    /// One row for each layer, as the machine file writes it.
    pub layout: Vec<String>,
    /// Not always whole.
    pub slots_per_pole_and_phase: f64,
    /// The odd ones, up to the 13th.
    pub harmonics: Vec<WindingHarmonic>,
    /// The stars or deltas that the phases form.
    pub connection: String,
    /// Whether the phases are alike and evenly spaced.
    pub balanced: bool,
    /// The electrical position at which each phase links the most magnet flux.
    pub axes_deg: Vec<f64>,
    /// The numbers of parallel paths that have equal EMFs.
    pub equal_parallel_paths: Vec<usize>,
    /// Of one path of a phase, where there is a machine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series_turns: Option<f64>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) winding: Winding,
}

/// The winding factor of one harmonic.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct WindingHarmonic {
    /// Electrical.
    pub order: usize,
    /// The mean over the phases.
    pub winding_factor: f64,
}

fn span_or_mixed<S: Serializer>(span: &Option<usize>, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    match span {
        Some(span) => span.serialize(serializer),
        None => "mixed".serialize(serializer),
    }
}

/// Describes a machine's winding. Without a machine, lays out a balanced one for the options' slots and poles.
///
/// ```
/// use fluxgap::Context;
/// use fluxgap::study::{WindingOptions, winding};
///
/// let mut options = WindingOptions::default();
/// (options.slots, options.poles) = (Some(12), Some(10));
/// let layout = winding(None, &options, &Context::default())?;
/// assert!((layout.winding_factor - 0.933).abs() < 1e-3);
/// assert_eq!(layout.equal_parallel_paths, [1, 2]);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// Where both a machine and options are given, or where the options have no balanced winding.
pub fn winding(machine: Option<&Machine>, options: &WindingOptions, context: &Context) -> Result<WindingLayout> {
    context.check_cancelled()?;
    match (machine, options.slots.zip(options.poles)) {
        (Some(machine), _) if *options == WindingOptions::default() => {
            Ok(WindingLayout { warnings: machine.warnings().to_vec(), ..WindingLayout::of_machine(machine) })
        }
        (Some(_), _) => {
            let cure = "override the machine's keys in their place, as in span=5 with option `set`";
            Err(Error::input(Place::default(), "give a machine file or the winding's options, not both", cure))
        }
        (None, None) => {
            let cure = "give option `slots` and option `poles`, or a machine";
            Err(Error::input(Place::default(), "there is nothing to wind", cure))
        }
        (None, Some((slots, poles))) => {
            if !within("poles", poles, 1..=limits::POLES)?.is_multiple_of(2) {
                let cure = format!("count poles, not pole pairs: did you mean {}?", 2 * poles);
                return Err(Error::input(Place::option("poles"), format!("{poles} is odd"), cure));
            }
            let combination = Combination {
                slots: within("slots", slots, 1..=limits::SLOTS)?,
                poles,
                phases: within("phases", options.phases.unwrap_or(3), 1..=limits::PHASES)?,
                layers: within("layers", options.layers.unwrap_or(2), 1..=2)?,
            };
            within("span", options.span.unwrap_or(1), 1..=limits::SLOTS)?;
            Ok(WindingLayout::new(generate(combination, options.span)?, poles))
        }
    }
}

pub(crate) fn generate(combination: Combination, span: Option<usize>) -> Result<Winding> {
    combination.wind(span).map_err(|refusal| {
        let options = if refusal.of_span { "option `span`" } else { "option `slots` and option `poles`" };
        Error::input(Place::named(options), refusal.problem, refusal.cure)
    })
}

impl WindingLayout {
    pub(super) fn of_machine(machine: &Machine) -> Self {
        let winding = &machine.winding;
        let coils = (machine.slots() * winding.layout.len()) as f64 / 2.0 / winding.phases as f64;
        Self { series_turns: Some(coils * winding.turns_per_path()), ..Self::new(winding.clone(), machine.poles) }
    }

    fn new(winding: Winding, poles: usize) -> Self {
        let (slots, circuit) = (winding.layout[0].len(), Circuit::of(&winding, poles));
        let harmonic = |order: usize| WindingHarmonic { order, winding_factor: winding.factor(order * poles / 2) };
        Self {
            slots,
            poles,
            phases: winding.phases,
            layers: winding.layout.len(),
            winding_factor: winding.factor(poles / 2),
            span: winding.span,
            layout: winding.rows(),
            slots_per_pole_and_phase: slots as f64 / (poles * winding.phases) as f64,
            harmonics: ORDERS.map(harmonic).into(),
            connection: circuit.connection_name(),
            balanced: circuit.imbalance.is_none(),
            axes_deg: circuit
                .axes
                .iter()
                .map(|axis| ((1e9 * axis.to_degrees()).round() / 1e9).rem_euclid(360.0) + 0.0)
                .collect(),
            equal_parallel_paths: circuit.paths,
            series_turns: None,
            warnings: Vec::new(),
            winding,
        }
    }
}
