//! Draws sound machines from all that the file can describe.

use super::dice::Dice;
use super::outlines::{self, Ring};
use fluxgap::{Drive, Excitation, Machine};
use std::f64::consts::{PI, TAU};
use std::fmt::Write;

const STEELS: [&str; 7] = ["M235-35A", "M270-35A", "M400-50A", "M19", "1010", "Vacoflux-50", "Hiperco-50"];
/// The rms current per metre of bore at the rated point.
pub const LOADING: f64 = 25e3;

pub struct Design {
    /// The machine file, with every length times `scale`.
    pub text: String,
    pub machine: Machine,
    /// The rms phase current.
    pub rated: f64,
    /// Of the overload: 4 to 20 times the rated current.
    pub overload: f64,
    /// A force that counts as small for a machine of this size: 20 N on a bore of 80 by 100 mm.
    pub small_force: f64,
    /// The same for a torque. Random outlines may leave a machine with next to none.
    pub small_torque: f64,
}

/// How the bodies are described.
#[derive(Clone, Copy, PartialEq)]
enum Forms {
    Polar,
    /// One body at least is drawn.
    Drawn,
}

impl Design {
    /// With random outlines.
    pub fn drawn(seed: u64) -> Self {
        Self::of_forms(Forms::Drawn, seed, 1.0, &[])
    }

    /// `files` are further values for `material`, as they are written in the file.
    pub fn draw(seed: u64, scale: f64, files: &[String]) -> Self {
        Self::of_forms(Forms::Polar, seed, scale, files)
    }

    fn of_forms(forms: Forms, seed: u64, scale: f64, files: &[String]) -> Self {
        let mut dice = Dice::new(seed);
        // Most draws are held to a modest sector, so that thousands can be solved; one in thirty is not.
        let modest = !dice.chance(1.0 / 30.0) || forms == Forms::Drawn;
        loop {
            let poles = 2 * dice.spread(1.0, 50.99) as usize;
            let phases = dice.pick(&[3, 3, 3, 3, 3, 3, 2, 5, 6]);
            let per_pole = dice.spread(0.6, (150.0 / poles as f64).clamp(1.5, 12.0));
            let slots = phases * (per_pole * poles as f64 / phases as f64).round().max(1.0) as usize;
            let (gap, copies) = (dice.spread(0.002, 0.1), num_integer::gcd(slots, poles));
            if modest && (slots / copies > 9 || TAU / copies as f64 > 130.0 * gap) {
                continue;
            }
            let layers = dice.pick(&[1, 2, 2]);
            let (radius, length) = (dice.spread(3.0, 2000.0) * scale, dice.spread(0.2, 4.0));
            let mut text = Sketch { dice: &mut dice, files, forms, slots, poles, layers, radius }
                .file(length * radius, gap * radius);
            let arrangement = dice.pick(&["side-by-side", "stacked"]);
            write!(
                text,
                "[winding]\nphases = {phases}\nturns = 10\nlayers = {layers}\narrangement = \"{arrangement}\"\n"
            )
            .unwrap();
            match Machine::parse(&text) {
                Ok(machine) => {
                    let rated = LOADING * TAU * radius * 1e-3 / (10 * slots * layers) as f64;
                    let small_force = 20.0 * radius * radius * length / 4000.0;
                    let small_torque = if forms == Forms::Drawn { 3.0 * small_force * radius * 1e-3 } else { 0.0 };
                    return Self { text, machine, rated, overload: dice.spread(4.0, 20.0), small_force, small_torque };
                }
                // Random arcs may cross.
                Err(error) if forms == Forms::Drawn && error.to_string().contains("crosses itself") => {}
                // The geometry is sound by construction, but not every count of slots can be wound.
                Err(error) => assert!(error.to_string().contains("winding"), "seed {seed}: {error}\n{text}"),
            }
        }
    }

    /// Three points without current, then the rated current, an overload, and the currents alone.
    pub fn points(&self) -> Vec<Excitation> {
        let Self { machine, rated, overload, .. } = self;
        let period = TAU / num_integer::lcm(machine.slots(), machine.poles()) as f64;
        let far = 100f64.to_radians() / machine.poles() as f64;
        let mut points = [0.1, 0.25, 0.4].map(|share| Drive::sinusoidal(0.0, 0.0).at(machine, share * period)).to_vec();
        points.push(Drive::sinusoidal(*rated, 0.0).at(machine, period / 4.0));
        points.push(Drive::sinusoidal(rated * overload, PI / 6.0).at(machine, far));
        points.push(Drive::sinusoidal(*rated, 0.0).without_magnets().at(machine, far));
        points
    }
}

struct Sketch<'a> {
    dice: &'a mut Dice,
    files: &'a [String],
    forms: Forms,
    slots: usize,
    poles: usize,
    layers: usize,
    /// Of the stator's bore, in mm.
    radius: f64,
}

impl Sketch<'_> {
    fn file(&mut self, length: f64, gap: f64) -> String {
        let (inner, outer) =
            self.dice.pick(&[(true, false), (true, false), (true, false), (false, true), (false, true), (true, true)]);
        let surroundings = self.dice.pick(&["air", "flux-tight"]);

        let mut text = format!("length = {length}\npoles = {}\nsurroundings = \"{surroundings}\"\n", self.poles);
        let choices = [(true, true), (true, true), (true, false), (false, true)];
        let (is_stator_drawn, is_rotor_drawn) =
            if self.forms == Forms::Drawn { self.dice.pick(&choices) } else { (false, false) };
        let outward = if inner { 1.0 } else { -1.0 };
        let (stator, back) = if is_stator_drawn {
            self.drawn_stator(outward, gap, inner && outer)
        } else {
            self.stator(outward, inner && outer)
        };
        text += &stator;
        let rotor = if is_rotor_drawn { Self::drawn_rotor } else { Self::rotor };
        if inner {
            text += &rotor(self, self.radius - gap, gap, true);
        }
        if outer {
            text += &rotor(self, if inner { back * (1.0 + gap / self.radius) } else { self.radius + gap }, gap, false);
        }
        text
    }

    /// Between two rotors the slots reach past the second gap's face, and are cut off there.
    fn drawn_stator(&mut self, outward: f64, gap: f64, through: bool) -> (String, f64) {
        let (bore, pitch) = (self.radius, TAU / self.slots as f64);
        let depth = bore * (pitch * self.dice.spread(0.8, 4.0)).min(self.dice.between(0.3, 0.5));
        let bottom = bore + outward * depth;
        let back = bottom + outward * if through { -0.1 * depth } else { self.yoke(0.7 * bottom).max(0.1 * depth) };
        let ring = Ring { name: "stator", face: bore, back, gap, count: self.slots };
        let (material, regions) = (self.material(), outlines::stator(self.dice, ring, depth, self.layers));
        (format!("[stator]\nslots = {}\n{}{material}{regions}", self.slots, ring.radii()), back)
    }

    fn drawn_rotor(&mut self, face: f64, gap: f64, inner: bool) -> String {
        let (name, outward) = if inner { ("inner_rotor", -1.0) } else { ("outer_rotor", 1.0) };
        let depth = (face * TAU / self.poles as f64 * self.dice.between(0.4, 0.9)).min(0.7 * face);
        let back = if inner && self.dice.chance(0.2) { 0.0 } else { face + outward * depth };
        let ring = Ring { name, face, back, gap, count: self.poles };
        let (material, regions) = (self.material(), outlines::rotor(self.dice, ring, depth));
        format!("[{name}]\n{}{material}{regions}", ring.radii())
    }

    fn material(&mut self) -> String {
        let material = match self.dice.between(0.0, 1.0) {
            ..0.1 => "\"ideal\"".to_string(),
            ..0.2 => self.dice.spread(1.0, 1e4).to_string(),
            ..0.55 if !self.files.is_empty() => self.dice.pick(self.files),
            _ => format!("\"{}\"", self.dice.pick(&STEELS)),
        };
        format!("material = {material}\nstacking_factor = {}\n", self.dice.pick(&[1.0, 1.0, 0.95]))
    }

    /// From thin to ample for a pole's flux, and at most `room`.
    fn yoke(&mut self, room: f64) -> f64 {
        (self.dice.spread(0.03, 0.6) * TAU * self.radius / self.poles as f64).min(room)
    }

    /// The two tables, and the radius of the stator's back. The slots run `outward` (1) or inward (-1).
    fn stator(&mut self, outward: f64, through: bool) -> (String, f64) {
        let (bore, pitch) = (self.radius, TAU / self.slots as f64);
        let depth = bore * (pitch * self.dice.spread(0.3, 4.0)).min(self.dice.between(0.3, 0.55));
        let closed = self.dice.chance(0.7);
        let lip = if closed { depth * self.dice.spread(0.02, 0.2) } else { 0.0 };
        let taper = if closed && self.dice.chance(0.4) { depth * self.dice.between(0.05, 0.2) } else { 0.0 };
        let (top, bottom) = (bore + outward * (lip + taper), bore + outward * depth);
        let (narrowest, share) = (top.min(bottom), self.dice.between(0.25, 0.75));
        let chord = |radius: f64, angle: f64| 2.0 * radius * (angle / 2.0).sin();
        let (walls, at_top) = match self.dice.pick(&[0, 1, 2]) {
            0 => (format!("angle = {}", (share * pitch).to_degrees()), share * pitch),
            1 => {
                let width = chord(narrowest, share * pitch);
                (format!("width = {width}"), 2.0 * (width / 2.0 / top).asin())
            }
            _ => {
                let width = chord(narrowest, (1.0 - share) * pitch);
                (format!("tooth_width = {width}"), pitch - 2.0 * (width / 2.0 / top).asin())
            }
        };
        let mut slot = format!("[stator.slot]\n{walls}\n");
        if closed {
            let (end, opening) = (bore + outward * lip, at_top * self.dice.share(0.1, 0.8));
            let side = match self.dice.chance(0.5) {
                true => format!("opening_angle = {}", opening.to_degrees()),
                false => format!("opening_width = {}", chord(bore.min(top), opening)),
            };
            // A straight taper must not dip into the layer below it.
            let steep = ((at_top - opening * 0.7) / 2.0).cos() > end.min(top) / end.max(top);
            write!(slot, "{side}\nopening_depth = {}\n", if steep { lip } else { lip + taper }).unwrap();
            if steep {
                writeln!(slot, "taper_depth = {taper}").unwrap();
            }
        }
        let mut back = bottom;
        if !through {
            writeln!(slot, "depth = {}", depth - lip - taper).unwrap();
            back += outward * self.yoke(0.8 * bottom);
        }
        let (radii, material) =
            (format!("inner_radius = {}\nouter_radius = {}", bore.min(back), bore.max(back)), self.material());
        (format!("[stator]\nslots = {}\n{radii}\n{material}{slot}", self.slots), back)
    }

    fn rotor(&mut self, face: f64, gap: f64, inner: bool) -> String {
        let (name, outward) = if inner { ("inner_rotor", -1.0) } else { ("outer_rotor", 1.0) };
        let thickness = (gap * self.dice.spread(1.5, 10.0)).min(0.35 * face);
        let base = face + outward * thickness;
        let back = if inner && self.dice.chance(0.2) { 0.0 } else { base + outward * self.yoke(0.8 * base) };
        let radii = format!("inner_radius = {}\nouter_radius = {}", face.min(back), face.max(back));
        let mut text = format!("[{name}]\n{radii}\n{}[{name}.magnets]\nthickness = {thickness}\n", self.material());
        let (remanence, permeability) = (self.dice.between(0.4, 1.4), self.dice.pick(&[1.0, 1.05, 1.05, 1.3]));
        write!(text, "remanence = {remanence}\npermeability = {permeability}\n").unwrap();
        if self.dice.chance(0.15) {
            let segments = self.dice.pick(&[2, 3, 4, 5]);
            return format!("{text}mounting = \"surface\"\nmagnetisation = \"halbach\"\nsegments = {segments}\n");
        }
        let (inset, magnetisation) = (self.dice.chance(0.35), self.dice.pick(&["radial", "parallel"]));
        let arc = if self.dice.chance(0.12) { 1.0 } else { 1.0 - self.dice.share(0.05, 0.45) };
        let mounting = if inset { "inset" } else { "surface" };
        write!(text, "mounting = \"{mounting}\"\nmagnetisation = \"{magnetisation}\"\narc = {arc}\n").unwrap();
        if inset && self.dice.chance(0.4) {
            writeln!(text, "recess_arc = {}", arc + (1.0 - arc) * self.dice.share(0.1, 0.8)).unwrap();
        }
        if self.dice.chance(0.2) {
            let (segments, space) =
                (self.dice.pick(&[2, 3, 4]), 360.0 / self.poles as f64 * self.dice.share(0.01, 0.06));
            write!(text, "segments = {segments}\nsegment_gap = {space}\n").unwrap();
        }
        text
    }
}
