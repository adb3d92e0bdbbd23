//! The `[winding]` table: a layout that is given, or one that is generated.

use super::section::{MM, Section, brief};
use super::syntax::quoted;
use super::value::Value;
use crate::error::{Error, Place, Result};
use crate::machine::{Arrangement, CoilSide, Combination, Copper, Winding, phase_name};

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
    let (paths, count) = (table.count("parallel_paths"), slots * coils.layout.len() / 2 / phases);
    if count % paths != 0 {
        let text = format!("the {count} coils of a phase cannot form {paths} equal parallel paths");
        warnings.push(table.warning(&["parallel_paths"], text));
    }
    Ok(Winding {
        turns: table.number("turns"),
        parallel_paths: paths,
        arrangement: match table.text("arrangement") {
            Some("stacked") => Arrangement::Stacked,
            _ => Arrangement::SideBySide,
        },
        copper: Copper {
            fill_factor: table.given("fill_factor"),
            end_turn_length: table.given("end_turn_length").map(|length| length * MM),
            temperature: table.given("temperature"),
            resistance: table.given("resistance"),
        },
        ..coils
    })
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
    if here < 0.2 {
        return Some(format!("the layout hardly links {poles} poles: its winding factor is {here:.3}"));
    }
    let sizes: Vec<f64> = winding.phasors(poles / 2).iter().map(|sum| sum.norm()).collect();
    let ratio = sizes.iter().copied().fold(f64::INFINITY, f64::min) / sizes.iter().copied().fold(0.0, f64::max);
    (ratio < 0.999).then(|| {
        format!(
            "the layout is unbalanced: its weakest phase links {} % of what its strongest does",
            brief(100.0 * ratio)
        )
    })
}
