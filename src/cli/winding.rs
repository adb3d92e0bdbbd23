//! `fluxgap winding`.

use super::options::{Format, MachineOptions, count, poles, print_json};
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::machine::{Circuit, Combination, Winding};
use crate::report::{Cell, Summary, Table};
use serde_json::{Value, json};

/// The electrical orders whose winding factors are listed.
const ORDERS: [usize; 7] = [1, 3, 5, 7, 9, 11, 13];

/// Lay out a winding for given slots and poles, or show a machine's, with its winding factors
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap winding --slots 12 --poles 10\n  fluxgap winding machines/inset-36s6p.toml"
)]
#[command(mut_arg("machine", |path| path.required(false)))]
pub(super) struct Arguments {
    /// The number of slots
    #[arg(long, value_name = "N", value_parser = count(1, limits::SLOTS), required_unless_present = "machine")]
    slots: Option<usize>,
    /// The number of poles, not of pole pairs
    #[arg(long, value_name = "N", value_parser = poles, required_unless_present = "machine")]
    poles: Option<usize>,
    /// The number of phases [default: 3]
    #[arg(long, value_name = "N", value_parser = count(1, limits::PHASES))]
    phases: Option<usize>,
    /// The coil sides in each slot [default: 2]
    #[arg(long, value_name = "N", value_parser = count(1, 2))]
    layers: Option<usize>,
    /// The coil span in slots; 1 is a tooth coil [default: the whole slots in a pole pitch]
    #[arg(long, value_name = "N", value_parser = count(1, limits::SLOTS), allow_hyphen_values = true)]
    span: Option<usize>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    machine: Option<MachineOptions>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { slots, poles, phases, layers, span, format, machine } = arguments;
    let (winding, poles) = match (machine, slots.zip(poles)) {
        (None, Some((slots, poles))) => {
            let combination = Combination { slots, poles, phases: phases.unwrap_or(3), layers: layers.unwrap_or(2) };
            (generate(combination, span)?, poles)
        }
        (Some(options), _) if [slots, poles, phases, layers, span] == [None; 5] => {
            let machine = options.machine()?;
            (machine.winding, machine.poles)
        }
        _ => {
            let cure = "change a file's winding with --set, as in --set span=5";
            return Err(Error::input(Place::default(), "give a machine file or the winding's flags, not both", cure));
        }
    };
    if format.json {
        return print_json(&as_json(&winding, poles));
    }
    if format.csv {
        let mut table = Table::default();
        table.column("slot", 1..=winding.layout[0].len());
        for (layer, row) in winding.layout.iter().enumerate() {
            table.column(format!("layer_{}", layer + 1), row.iter().map(ToString::to_string));
        }
        return files::print(table.csv());
    }
    let mut summary = Summary::default();
    describe(&mut summary, &winding, poles);
    let mut factors = Table::new(["harmonic", "winding_factor"]);
    ORDERS.iter().for_each(|&order| factors.row([Cell::from(order), winding.factor(order * poles / 2).into()]));
    let rows: String = winding.rows().iter().map(|row| format!("  \"{row}\",\n")).collect();
    files::print(format!("{}\nlayout = [\n{rows}]\n\n{}", summary.text(), factors.text()))
}

pub(super) fn generate(combination: Combination, span: Option<usize>) -> Result<Winding> {
    combination.wind(span).map_err(|refusal| {
        let flags = if refusal.of_span { "--span" } else { "--slots and --poles" };
        Error::input(Place::named(flags), refusal.problem, refusal.cure)
    })
}

fn combination(winding: &Winding, poles: usize) -> Combination {
    Combination { slots: winding.layout[0].len(), poles, phases: winding.phases, layers: winding.layout.len() }
}

pub(super) fn describe(summary: &mut Summary, winding: &Winding, poles: usize) {
    let combination = combination(winding, poles);
    let Combination { slots, phases, .. } = combination;
    let common = num_integer::gcd(slots, poles * phases);
    let per_pole = match (slots / common, poles * phases / common) {
        (whole, 1) => whole.to_string(),
        (above, below) => format!("{above}/{below}"),
    };
    let span = match winding.span {
        Some(1) => "1 slot (tooth coils)".into(),
        Some(span) => format!("{span} slots"),
        None => format!("mixed, up to {} slots", winding.longest_coil()),
    };
    summary.heading(format!("Winding: {combination}"));
    summary.line("Winding factor", format!("{:.6}", winding.factor(poles / 2)));
    summary.line("Coil span", span).line("Slots per pole and phase", per_pole);
    let circuit = Circuit::of(winding, poles);
    summary.line("Connection", circuit.connection_name()).line("Equal parallel paths", circuit.paths_name());
}

pub(super) fn as_json(winding: &Winding, poles: usize) -> Value {
    let Combination { slots, phases, layers, .. } = combination(winding, poles);
    let harmonics = ORDERS.map(|order| json!({"order": order, "winding_factor": winding.factor(order * poles / 2)}));
    json!({
        "slots": slots,
        "poles": poles,
        "phases": phases,
        "layers": layers,
        "winding_factor": winding.factor(poles / 2),
        "span": winding.span.map_or(json!("mixed"), Value::from),
        "layout": winding.rows(),
        "slots_per_pole_and_phase": slots as f64 / (poles * phases) as f64,
        "harmonics": harmonics,
    })
}
