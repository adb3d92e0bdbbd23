//! The views that the drawings hold.

use super::axis::{self, Figure};
use super::gap::Rings;
use super::like::Like;
use super::options::ImportDxfOptions;
use super::plan::Plan;
use super::read::Sheet;
use super::units::{self, Unit};
use super::view::{View, Wishes};
use crate::error::{Error, Place, Result};
use crate::exchange::section::Draft;
use crate::shape::{Curve, Point};
use std::collections::BTreeSet;

/// Refuses a layer that the user names and no drawing has.
pub(super) fn check_layers(sheets: &[Sheet], options: &ImportDxfOptions) -> Result<()> {
    let strokes = sheets.iter().flat_map(|sheet| sheet.strokes.iter().chain(&sheet.annotations));
    let layers: BTreeSet<&str> = strokes.map(|stroke| &*stroke.layer).collect();
    let marked = options.marks().filter(|mark| mark.point().is_none()).map(|mark| (mark.option, mark.text));
    let mut named = marked.chain(options.ignore.iter().map(|layer| ("ignore", layer.as_str())));
    let Some((option, name)) =
        named.find(|(_, name)| layers.iter().all(|layer| layer.to_lowercase() != name.to_lowercase()))
    else {
        return Ok(());
    };
    let known = layers.iter().take(30).map(|layer| format!("`{layer:.40}`")).collect::<Vec<_>>().join(", ");
    let cure = crate::spelling::suggest(name, layers.iter().copied(), &format!("take one of {known}"));
    Err(Error::input(Place::option(option), format!("nothing is drawn on a layer `{name:.40}`"), cure))
}

/// One for each file, or two where one file has its stator and its rotor side by side.
pub(super) fn views(
    sheets: &[Sheet],
    like: Option<&Like>,
    options: &ImportDxfOptions,
    draft: &mut Draft,
) -> Result<Vec<View>> {
    let wishes = Wishes { reach: options.tolerance.map(|length| length / 1e3), mirror: options.mirror };
    let like_radius = like.map(|like| {
        like.machine.outer_rotor.as_ref().map_or(like.machine.stator.outer_radius, |rotor| rotor.outer_radius)
    });
    let mut views = Vec::new();
    for sheet in sheets {
        let curves: Vec<Curve> = sheet.strokes.iter().flat_map(|stroke| stroke.curves.iter().copied()).collect();
        let figure = axis::figure(&curves, options.centre.map(|[x, y]| Point::new(x, y))).ok_or_else(|| {
            let what = if curves.is_empty() { "it draws no outline" } else { "it has no arcs around an axis" };
            let cure = "draw the laminations in model space, with continuous lines; option `iron` makes a layer count whatever its name";
            Error::input(sheet.place.clone(), format!("this is no rotating machine: {what}"), cure)
        })?;
        let choice = match &options.unit {
            Some(name) => units::Choice { unit: Unit::named(name)?, doubt: None },
            None => units::choose(sheet.unit_code, figure.radius, like_radius, &sheet.place)?,
        };
        draft.approximations.extend(choice.doubt);
        let (first, mut notes) = (views.len(), sheet.notes.clone());
        views.push(View::new(sheet, &figure, choice.unit, wishes)?);
        let mut outside = figure.rest.len();
        if let Some((view, second)) = partner(sheet, &figure, &views[first], wishes).filter(|_| sheets.len() == 1) {
            let Point { re, im } = view.centre;
            notes.push(format!(
                "A second lamination, around x = {}, y = {}, is moved onto the axis.",
                re as f32, im as f32
            ));
            outside = second.rest.len();
            views.push(view);
        }
        notes.extend((outside > 0).then(|| format!("Curves outside the machine are left out: {outside}.")));
        notes.extend(views[first..].iter().flat_map(|view| view.notes.clone()));
        let start = if sheets.len() > 1 { format!("{}: ", sheet.place) } else { String::new() };
        draft.remarks.extend(notes.into_iter().map(|note| format!("{start}{note}")));
    }
    Ok(views)
}

/// The lamination that is drawn beside one which is alone, and fits it.
fn partner(sheet: &Sheet, figure: &Figure, first: &View, wishes: Wishes) -> Option<(View, Figure)> {
    let second = axis::figure(&figure.rest, None)?;
    let view = View::new(sheet, &second, first.unit, wishes).ok()?;
    let tolerance = first.tolerance.max(view.tolerance);
    let has_gap = |curves: &[Curve]| Rings::new(&Plan::new(curves, tolerance)).two_sides(None).is_some();
    (!has_gap(&first.curves) && has_gap(&[&first.curves[..], &view.curves].concat())).then_some((view, second))
}
