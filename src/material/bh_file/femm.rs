//! A material named in a FEMM library, model or solution.

use super::{Point, curve, how_to_state};
use crate::error::{Error, Place, Result};
use crate::material::femm_records::{Material, materials};
use crate::material::{Loaded, Permeability, Source};

pub(super) fn read(text: &str, source: &Source, file: &Place) -> Result<Loaded> {
    let refuse = |problem: String, cure: &str| Err(Error::input(file.clone(), problem, cure));
    if source.columns.is_some() || source.h_unit.is_some() || source.b_unit.is_some() {
        return refuse("FEMM's tables are always B in T and H in A/m".into(), "leave out the columns and units");
    }
    let all = materials(text, file)?;
    let material = choose(&all, source.name.as_deref(), file)?;
    let Material { name, permeability: [along_x, along_y], .. } = material;
    if material.coercivity != 0.0 {
        return refuse(format!("`{name}` is a permanent magnet"), "name a soft magnetic material");
    }
    if matches!(material.lamination, 1 | 2) || material.points.is_empty() && along_x != along_y {
        return refuse(format!("`{name}` is not the same along x and y"), "name an isotropic material");
    }
    let mut loaded = if material.points.is_empty() {
        if !(1.0..=1e9).contains(along_x) {
            return refuse(format!("`{name}` has a relative permeability of {along_x}"), "name an iron");
        }
        Loaded::new(name, Permeability::Linear(*along_x))
    } else {
        let last = material.point_lines.last().copied().unwrap_or(0);
        let lines: Vec<_> = text.lines().take(last).collect();
        let point = |(&(h, b), &line): (&(f64, f64), &usize)| Point {
            values: [h, b],
            place: file.clone().at_line(line, lines.get(line - 1).copied().unwrap_or_default()),
        };
        curve(name, &material.points.iter().zip(&material.point_lines).map(point).collect::<Vec<_>>(), file)?
    };
    loaded
        .notes
        .insert(0, format!("FEMM's material `{name}`, with {} rows of B in T and H in A/m", material.points.len()));
    loaded.is_inferred = source.name.is_none() || material.fill != 1.0;
    if material.fill != 1.0 {
        loaded.notes.push(format!("its fill factor is not applied: stacking_factor = {} does that", material.fill));
    }
    Ok(loaded)
}

/// The material of that name, where `name#2` is the second of that name; or else the file's only steel.
fn choose<'a>(all: &'a [Material], name: Option<&str>, file: &Place) -> Result<&'a Material> {
    let is_iron = |m: &&Material| m.coercivity == 0.0 && (!m.points.is_empty() || m.permeability[0] > 2.0);
    let mut irons: Vec<_> = all.iter().filter(is_iron).collect();
    let named = |name: &str| {
        let exact: Vec<_> = all.iter().filter(|m| m.name == name).collect();
        let alike = all.iter().filter(|m| m.name.trim().to_lowercase() == name.trim().to_lowercase());
        if exact.is_empty() { alike.collect() } else { exact }
    };
    let numbered = |name: &str| {
        let (name, number) = name.rsplit_once('#')?;
        named(name).get(number.parse::<usize>().ok()?.checked_sub(1)?).copied()
    };
    let found = name.map_or_else(|| irons.clone(), |name| numbered(name).map_or_else(|| named(name), |one| vec![one]));
    let same =
        |a: &Material, b: &Material| a.points == b.points && (!a.points.is_empty() || a.permeability == b.permeability);
    let (problem, example) = match (&found[..], name) {
        ([first, rest @ ..], _) if rest.iter().all(|other| same(first, other)) => return Ok(first),
        ([_, ..], Some(name)) => {
            (format!("{} different materials are named `{name}`", found.len()), format!("{name}#1"))
        }
        _ if irons.is_empty() => {
            return Err(Error::input(
                file.clone(),
                "the file holds no iron",
                "name a file with a soft magnetic material",
            ));
        }
        _ => {
            let likeness = |m: &Material| strsim::jaro_winkler(&format!("{:.60}", m.name), name.unwrap_or_default());
            irons.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
            let shown = if name.is_some() { 5 } else { 100 };
            let names = irons.iter().take(shown).map(|m| format!("`{}`", m.name)).collect::<Vec<_>>().join(", ");
            let problem = match name {
                Some(name) => format!("no material is named `{name}`; the nearest are {names}"),
                None => format!("the file holds {} irons: {names}", irons.len()),
            };
            (problem, irons[0].name.clone())
        }
    };
    Err(Error::input(file.clone(), problem, format!("pick one, as in {}", how_to_state(&[("name", &example)]))))
}
