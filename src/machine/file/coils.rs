//! The `[winding]` table: a layout that is given, or one that is generated.

use super::section::{MM, Section};
use super::syntax::quoted;
use super::value::Value;
use crate::error::{Error, Place, Result};
use crate::machine::{
    Arrangement, Circuit, CoilSide, Combination, Connection, Copper, Machine, Winding, Wire, phase_name,
};

pub(super) fn winding(table: &Section, slots: usize, poles: usize, warnings: &mut Vec<String>) -> Result<Winding> {
    let phases = table.count("phases");
    let [layers, span] = ["layers", "span"].map(|name| table.given(name).map(|count| count as usize));
    let coils = match (table.value("layout"), layers) {
        (Some(Value::Rows(rows)), _) => {
            let given = given(table, rows, [slots, poles, phases])?;
            warnings.extend(doubt(&given, poles).map(|text| table.warning(&["/poles", "layout"], text)));
            if let Some(span) = span.filter(|&span| !given.closes_with(span) && span != given.longest_coil()) {
                let text = format!(
                    "the layout that is given does not have a `span` of {span}, and it is the layout that counts"
                );
                warnings.push(table.warning(&["span"], text));
            }
            Winding { span: span.filter(|&span| given.closes_with(span)).or(given.span), ..given }
        }
        (_, Some(layers)) => Combination { slots, poles, phases, layers }.wind(span).map_err(|refusal| {
            let names: &[&str] =
                if refusal.of_span { &["span"] } else { &["layers", "/stator.slots", "/poles", "phases"] };
            table.refuse(names, refusal.problem, refusal.cure)
        })?,
        (_, None) => {
            let cure = "add `layers = 1` or `layers = 2` to have the layout generated, or give a `layout`";
            return Err(table.refuse(&["layers"], "the key `winding.layers` is missing", cure));
        }
    };
    if table.has("strands") && !table.has("wire_diameter") {
        warnings.push(table.warning(&["strands"], "`strands` has no effect without `wire_diameter`"));
    }
    let wire = |diameter: f64| Wire { diameter: diameter * MM, strands: table.count("strands") };
    let winding = Winding {
        turns: table.number("turns"),
        parallel_paths: table.count("parallel_paths"),
        arrangement: match table.text("arrangement") {
            Some("stacked") => Arrangement::Stacked,
            _ => Arrangement::SideBySide,
        },
        connection: match table.text("connection") {
            Some("delta") => Connection::Delta,
            _ => Connection::Star,
        },
        copper: Copper {
            fill_factor: table.given("fill_factor"),
            end_turn_length: table.given("end_turn_length").map(|length| length * MM),
            temperature: table.given("temperature"),
            resistance: table.given("resistance"),
            wire: table.given("wire_diameter").map(wire),
            end_turn_inductance: table.given("end_turn_inductance").map(|millihenries| millihenries * 1e-3),
        },
        ..coils
    };
    check_circuit(table, &winding, poles, warnings)?;
    Ok(winding)
}

fn check_circuit(table: &Section, winding: &Winding, poles: usize, warnings: &mut Vec<String>) -> Result<()> {
    let circuit = Circuit::of(winding, poles);
    if circuit.is_delta() && !circuit.can_close() {
        let problem = format!("the EMFs of {} such phases do not cancel, so they cannot form a delta", winding.phases);
        return Err(table.refuse(&["connection", "phases"], problem, "remove `connection`"));
    }
    // A layout that links no flux has no axes to judge, and has its warning already.
    if winding.factor(poles / 2) < 1e-6 {
        return Ok(());
    }
    if let Some(imbalance) = &circuit.imbalance {
        warnings.push(table.warning(&["/poles", "layout"], format!("the layout is unbalanced: {imbalance}")));
    }
    for name in circuit.reversed_phases().into_iter().map(phase_name) {
        let text = format!(
            "phase {name} is reversed: exchange {name}+ and {name}- in the layout. \
             The currents and the line values take its ends as swapped"
        );
        warnings.push(table.warning(&["layout"], text));
    }
    let paths = winding.parallel_paths;
    if !circuit.paths.contains(&paths) {
        let coils = winding.layout.iter().flatten().count() / 2 / winding.phases;
        let fault = if coils.is_multiple_of(paths) {
            format!("the EMFs of {paths} parallel paths differ, and the current that circulates is not modelled")
        } else {
            format!("the {coils} coils of a phase cannot form {paths} equal parallel paths")
        };
        warnings
            .push(table.warning(&["parallel_paths"], format!("{fault}: this winding allows {}", circuit.paths_name())));
    }
    Ok(())
}

/// Refuses a wire that cannot fit its slot, and warns of one that hardly can.
pub(super) fn check_fill(table: &Section, machine: &Machine) -> Result<Option<String>> {
    /// Of circles, packed as closely as can be.
    const DENSEST: f64 = 0.9069;
    const TIGHT: f64 = 0.75;
    let Some(fill) = machine.winding.copper.wire.and(machine.fill_factor()) else { return Ok(None) };
    let keys = ["wire_diameter", "strands", "turns"];
    let text = format!("the wire's copper takes {:.0} % of the wound area", 100.0 * fill);
    if fill > DENSEST {
        return Err(table.refuse(&keys, text, "round wire cannot exceed 90 %: use fewer turns or a thinner wire"));
    }
    Ok((fill > TIGHT).then(|| table.warning(&keys, format!("{text}, which leaves next to none for insulation"))))
}

fn given(table: &Section, rows: &[(String, Place)], [slots, poles, phases]: [usize; 3]) -> Result<Winding> {
    if !(1..=2).contains(&rows.len()) {
        let cure = "give one row of text for each of one or two layers, as in [\"A+ C- B+ A- C+ B-\"]";
        return Err(table.refuse(&["layout"], format!("the layout has {} rows", rows.len()), cure));
    }
    if let Some(layers) = table.given("layers").filter(|&layers| layers as usize != rows.len()) {
        let problem = format!("`layers` is {layers}, but the number of rows in the layout is {}", rows.len());
        return Err(table.refuse(
            &["layers", "layout"],
            problem,
            "remove `layers`, or remove the layout to generate one",
        ));
    }
    let mut layout = Vec::new();
    for (text, place) in rows {
        let place_against =
            |key: &str| if table.is_overridden(key) { table.place(&[key, "layout"]) } else { place.clone() };
        let row = row(text, &place_against("phases"), phases)?;
        if row.len() != slots {
            let problem = format!("a row of the layout has {} coil sides, but the stator has {slots} slots", row.len());
            let cure =
                "give one for each slot, or have the layout generated: `layers = 2` in its place, or --set layers=2";
            return Err(Error::input(place_against("/stator.slots"), problem, cure));
        }
        layout.push(row);
    }
    for phase in 0..phases {
        let count = |sign| layout.iter().flatten().filter(|&&side| side == CoilSide { phase, sign }).count();
        let (name, out, back) = (phase_name(phase), count(1), count(-1));
        if out + back == 0 {
            let problem = format!("phase {name} of {phases} has no coil in the layout");
            return Err(table.refuse(&["layout", "phases"], problem, "correct `phases` or the layout"));
        }
        if out != back {
            let problem = format!("the layout has {out} sides {name}+ and {back} sides {name}-");
            return Err(table.refuse(&["layout"], problem, "give every coil a + side and a - side"));
        }
    }
    Ok(Winding::of_layout(phases, layout).for_poles(poles))
}

fn row(text: &str, place: &Place, phases: usize) -> Result<Vec<CoilSide>> {
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    let side = |(slot, word): (usize, &str)| {
        let plain = word.to_ascii_uppercase().replace(['\u{2212}', '\u{2013}'], "-");
        match *plain.as_bytes() {
            [letter @ b'A'..=b'Z', sign @ (b'+' | b'-')] | [sign @ (b'+' | b'-'), letter @ b'A'..=b'Z']
                if usize::from(letter - b'A') < phases =>
            {
                Ok(CoilSide { phase: (letter - b'A').into(), sign: if sign == b'+' { 1 } else { -1 } })
            }
            _ => Err(Error::input(
                place.clone(),
                format!("{} in slot {} of the layout is not a coil side of {phases} phases", quoted(word), slot + 1),
                format!("write a letter from A to {} and a sign, as in A+ or A-", phase_name(phases - 1)),
            )),
        }
    };
    words.enumerate().map(side).collect()
}

/// Why a given layout may not be the one that was meant for these poles.
fn doubt(winding: &Winding, poles: usize) -> Option<String> {
    let (here, doubled) = (winding.factor(poles / 2), winding.factor(poles));
    if here < 0.6 && doubled > 0.8 || here < 1e-6 && doubled > 0.1 {
        return Some(format!(
            "the layout's winding factor is {here:.3} for {poles} poles and {doubled:.3} for {}: \
             `poles` counts poles, not pole pairs",
            2 * poles
        ));
    }
    (here < 0.2).then(|| format!("the layout hardly links {poles} poles: its winding factor is {here:.3}"))
}
