//! A machine file as it grows, and what had to give way.

use super::drawing::{Law, Steel};
use super::{brief, degrees};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::machine::{Arrangement, Drive, Machine, MachineFile, Winding};
use crate::shape::Point;
use std::f64::consts::{FRAC_PI_2, SQRT_2};
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Linear iron from this relative permeability on is ideal.
pub(crate) const IDEAL_PERMEABILITY: f64 = 1e6;

#[derive(Clone, Default)]
pub(crate) struct Draft {
    /// Starts the names of the B-H files.
    pub stem: String,
    pub text: String,
    /// The name and the text of each B-H file that must lie beside it.
    pub tables: Vec<(String, String)>,
    pub approximations: Vec<String>,
    /// How the drawing was understood, where nothing had to give way.
    pub remarks: Vec<String>,
}

impl Draft {
    pub fn table(&mut self, name: &str) -> &mut Self {
        self.text += &format!("\n[{name}]\n");
        self
    }

    pub fn set(&mut self, key: &str, value: impl Display) -> &mut Self {
        self.text += &format!("{key} = {value}\n");
        self
    }

    pub fn set_text(&mut self, key: &str, text: &str) -> &mut Self {
        self.set(key, toml::Value::from(text))
    }

    /// With a name from the drawing as a comment, if there is one.
    pub fn set_named(&mut self, key: &str, value: impl Display, name: &str) -> &mut Self {
        if name.is_empty() { self.set(key, value) } else { self.set(key, format!("{value}  # {}", one_line(name))) }
    }

    pub fn note(&mut self, approximation: impl Into<String>) {
        let approximation = approximation.into();
        if !self.approximations.contains(&approximation) {
            self.approximations.push(approximation);
        }
    }

    /// Writes `material` and `stacking_factor`. `body` names the B-H file.
    pub fn steel(&mut self, steel: &Steel, body: &str) {
        match &steel.law {
            Law::Written(value) => self.set("material", value),
            Law::Linear(relative) if *relative >= IDEAL_PERMEABILITY => self.set_text("material", "ideal"),
            Law::Linear(relative) => self.set("material", brief(*relative)),
            Law::Table(points) => {
                let file = self.keep_table(points, body);
                self.set_named("material", toml::Value::from(file), &steel.name)
            }
        };
        if steel.stacking_factor < 1.0 {
            self.set("stacking_factor", brief(steel.stacking_factor));
        }
    }

    fn keep_table(&mut self, points: &[(f64, f64)], body: &str) -> String {
        let rows: String = points.iter().map(|&(h, b)| format!("{},{}\n", h as f32, b as f32)).collect();
        let text = format!("H (A/m),B (T)\n{rows}");
        if let Some((name, _)) = self.tables.iter().find(|table| table.1 == text) {
            return name.clone();
        }
        let start = format!("{}-{}-steel", self.stem, body.replace('_', "-"));
        let name = match self.tables.iter().filter(|(name, _)| name.starts_with(&start)).count() {
            0 => format!("{start}.csv"),
            earlier => format!("{start}-{}.csv", earlier + 1),
        };
        self.tables.push((name.clone(), text));
        name
    }

    pub fn winding(&mut self, winding: &Winding, arrangement: Option<Arrangement>) {
        self.table("winding").set("phases", winding.phases).set("turns", brief(winding.turns));
        if winding.parallel_paths > 1 {
            self.set("parallel_paths", winding.parallel_paths);
        }
        if let Some(arrangement) = arrangement.filter(|_| winding.layout.len() == 2) {
            self.set_text("arrangement", if arrangement == Arrangement::Stacked { "stacked" } else { "side-by-side" });
        }
        self.layout(winding);
    }

    pub fn layout(&mut self, winding: &Winding) {
        let rows: String = winding.rows().iter().map(|row| format!("  \"{row}\",\n")).collect();
        self.set("layout", format!("[\n{rows}]"));
    }

    /// Writes the sinusoidal currents that pass through the drawing's, and those themselves if none do.
    pub fn currents(&mut self, machine: &Machine, position: f64, currents: &[f64]) {
        let pairs = machine.poles / 2;
        let terms = currents.iter().zip(machine.winding.axes(pairs)).map(|(&current, axis)| current * Point::cis(axis));
        let vector = terms.sum::<Point>() * 2.0 / currents.len() as f64;
        let (peak, angle) = (vector / Point::cis(pairs as f64 * position + FRAC_PI_2)).to_polar();
        self.set("current", brief(peak / SQRT_2)).set("current_angle", (degrees(angle) * 1e3).round() / 1e3 + 0.0);
        let fitted = Drive::sinusoidal(peak / SQRT_2, angle).at(machine, position).currents;
        if fitted.iter().zip(currents).any(|(fitted, drawn)| (fitted - drawn).abs() > 1e-4 * peak) {
            let listed: Vec<String> = currents.iter().map(|&current| brief(current).to_string()).collect();
            self.set("phase_currents", format!("[{}]", listed.join(", ")));
            self.remarks.push(format!(
                "The currents, {} A, are no balanced set. Studies that turn them with the rotor take their balanced part.",
                listed.join(", ")
            ));
        }
    }

    /// With a line on its origin and the notes as comments at the top.
    pub fn commented(&self, origin: &str) -> String {
        let notes = self.remarks.iter().chain(&self.approximations).map(String::as_str);
        [origin].into_iter().chain(notes).map(|line| format!("# {}\n", one_line(line))).collect::<String>() + &self.text
    }

    /// Writes the machine file with its B-H tables beside it, and returns their paths, its own first.
    pub fn save(&self, origin: &str, out: &Path, force: bool, context: &Context) -> Result<Vec<String>> {
        let text = self.commented(origin);
        let tables = self.tables.iter().map(|(name, text)| (out.with_file_name(name), text));
        let outputs: Vec<(PathBuf, &String)> = [(out.into(), &text)].into_iter().chain(tables).collect();
        for (path, text) in &outputs {
            context.protect(path)?;
            let loses_nothing = |old: String| old.is_empty() || old == **text;
            if !force && path.is_file() && !files::read_text(path, limits::DRAWING_BYTES).is_ok_and(loses_nothing) {
                let cure = "choose another name with option `out`, or replace it with option `force`";
                return Err(Error::input(Place::file(path), "this file exists", cure));
            }
        }
        outputs.iter().rev().try_for_each(|(path, text)| context.write(path, text))?;
        Ok(outputs.iter().map(|(path, _)| path.display().to_string()).collect())
    }

    /// Messages about it point at `place`, and other B-H files than its own are found in `folder`.
    pub fn file(&self, place: &Place, folder: &Path) -> Result<MachineFile> {
        let file = MachineFile::parse(&self.text, place, "", folder)?;
        Ok(self.tables.iter().fold(file, |file, (name, text)| file.with_table(name, text)))
    }

    /// Reads the draft as any machine file is read, so that nothing is written that would be refused.
    pub fn machine(&self, place: &Place) -> Result<Machine> {
        self.file(&Place::named("the machine file, below its comments"), Path::new(""))
            .and_then(|file| file.machine())
            .map_err(|error| match error {
                Error::Input { problem, .. } => Error::input(
                    place.clone(),
                    format!("no machine file comes near this drawing: {problem}"),
                    "write one yourself, starting from `fluxgap new`",
                ),
                other => other,
            })
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
