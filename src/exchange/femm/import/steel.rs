//! The iron of one body.

use super::Draft;
use crate::exchange::femm::brief;
use crate::exchange::femm::export::IDEAL_PERMEABILITY;
use crate::exchange::femm::geometry::{Kind, Ring, Section, commonest};
use crate::material::MU0;

/// Writes `material` and `stacking_factor`, from the iron that most of the body is.
pub(super) fn describe(section: &Section, rings: &[Ring], body: &str, draft: &mut Draft) {
    let pieces = rings.iter().flat_map(|ring| ring.of(Kind::Iron).map(move |piece| (ring, piece)));
    let areas: Vec<(Option<usize>, f64)> = pieces
        .map(|(ring, piece)| (section.problem.labels[piece.label].material, ring.weight() * piece.width()))
        .collect();
    let Some(index) = commonest(areas.iter().copied()).flatten() else {
        draft.set("material", 1);
        return;
    };
    let (material, title) = (&section.problem.materials[index], body.replace('_', " "));
    let others: f64 = areas.iter().filter(|area| area.0 != Some(index)).map(|area| area.1).sum();
    if others > 0.0 {
        let share = 100.0 * others / areas.iter().map(|area| area.1).sum::<f64>();
        draft.note(format!("All the {title} is of \"{}\", where {share:.0} % of it is of other iron.", material.name));
    }
    let [along, across] = material.permeability;
    if material.points.len() > 1 {
        let (curve, moved) = as_evaluated(&material.points);
        if moved {
            draft.note(format!("The table of \"{}\" is smoothed, as FEMM smooths it.", material.name));
        }
        let [(h0, b0), (h1, b1)] = [curve[curve.len() - 2], curve[curve.len() - 1]];
        let slope = (b1 - b0) / (h1 - h0) / MU0;
        if slope > 1.5 {
            draft.note(format!(
                "Above {b1:.2} T \"{}\" saturates, where FEMM keeps a relative permeability of {slope:.1}.",
                material.name
            ));
        }
        let rows: String = curve.iter().map(|&(h, b)| format!("{},{}\n", h as f32, b as f32)).collect();
        let text = format!("H (A/m),B (T)\n{rows}");
        let known = draft.tables.iter().find(|table| table.1 == text).map(|table| table.0.clone());
        let name = known.clone().unwrap_or_else(|| format!("{}-{}-steel.csv", draft.stem, body.replace('_', "-")));
        draft.tables.extend(known.is_none().then(|| (name.clone(), text)));
        draft.set("material", format!("{}  # {}", toml::Value::from(name), material.name));
    } else if along >= IDEAL_PERMEABILITY {
        draft.set_text("material", "ideal");
    } else {
        draft.set("material", brief(along));
        if across != along {
            draft.note(format!("\"{}\" has a permeability of {along} both ways, not {across} along y.", material.name));
        }
    }
    if material.fill > 0.0 && material.fill < 1.0 {
        draft.set("stacking_factor", brief(material.fill));
        if material.lamination != 0 {
            draft.note(format!("The sheets of \"{}\" are stacked along the shaft, not on edge.", material.name));
        }
    }
}

/// The curve that FEMM makes of a table, with points added where they are sparse, and whether it had to be smoothed.
///
/// FEMM lays a natural spline H(B) through the points, and averages neighbours until that rises throughout.
fn as_evaluated(table: &[(f64, f64)]) -> (Vec<(f64, f64)>, bool) {
    const MOST_PASSES: usize = 100;
    const SPARSE: f64 = 1.3;
    let mut points = table.to_vec();
    for pass in 0..MOST_PASSES {
        let slopes = spline_slopes(&points);
        let at = |i: usize, t: f64| {
            let ((h0, b0), (h1, b1)) = (points[i], points[i + 1]);
            let [first, last] = [slopes[i], slopes[i + 1]].map(|slope| slope * (b1 - b0) - (h1 - h0));
            (h0 + t * (h1 - h0) + t * (1.0 - t) * (first * (1.0 - t) - last * t), b0 + t * (b1 - b0))
        };
        let rises = |i: usize| (0..64).map(f64::from).all(|k| at(i, (k + 1.0) / 64.0).0 > at(i, k / 64.0).0);
        if (0..points.len() - 1).all(rises) {
            let pieces = |i: usize| (points[i + 1].0 / points[i].0).log(SPARSE).ceil().clamp(1.0, 4.0).max(1.0);
            let dense = (0..points.len() - 1).flat_map(|i| (0..pieces(i) as usize).map(move |k| (i, k as f64)));
            return (dense.map(|(i, k)| at(i, k / pieces(i))).chain(points.last().copied()).collect(), pass > 0);
        }
        let mean = |near: &[(f64, f64)]| near.iter().fold((0.0, 0.0), |sum, p| (sum.0 + p.0 / 3.0, sum.1 + p.1 / 3.0));
        points = [table[0]].into_iter().chain(points.windows(3).map(mean)).chain(table.last().copied()).collect();
    }
    (table.to_vec(), false)
}

/// dH/dB at the points of a natural cubic spline, by elimination of its tridiagonal system.
fn spline_slopes(points: &[(f64, f64)]) -> Vec<f64> {
    let mut diagonal = vec![0.0; points.len()];
    let mut slopes = diagonal.clone();
    let couplings: Vec<f64> = points.windows(2).map(|pair| 1.0 / (pair[1].1 - pair[0].1)).collect();
    for (i, coupling) in couplings.iter().enumerate() {
        let load = 3.0 * (points[i + 1].0 - points[i].0) * coupling * coupling;
        (diagonal[i], slopes[i]) = (diagonal[i] + 2.0 * coupling, slopes[i] + load);
        diagonal[i + 1] = 2.0 * coupling - coupling * coupling / diagonal[i];
        slopes[i + 1] = load - coupling * slopes[i] / diagonal[i];
    }
    for i in (0..points.len()).rev() {
        slopes[i] = (slopes[i] - couplings.get(i).map_or(0.0, |coupling| coupling * slopes[i + 1])) / diagonal[i];
    }
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spline_through_three_points_has_the_textbook_slopes() {
        let slopes = spline_slopes(&[(0.0, 0.0), (1.0, 1.0), (4.0, 2.0)]);
        assert!(slopes.iter().zip([0.5, 2.0, 3.5]).all(|(found, expected)| (found - expected).abs() < 1e-12));
    }

    #[test]
    fn a_table_whose_spline_dips_is_smoothed_until_it_rises() {
        let table = [(0.0, 0.0), (50.0, 0.5), (100.0, 1.0), (150.0, 1.4), (5e3, 1.6), (2e4, 1.8), (1e5, 2.0)];
        let (curve, moved) = as_evaluated(&table);
        assert!(moved && curve.windows(2).all(|pair| pair[1].0 > pair[0].0 && pair[1].1 > pair[0].1));
        assert_eq!((curve[0], curve[curve.len() - 1]), (table[0], table[6]));
    }
}
