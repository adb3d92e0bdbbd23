//! What the name of a layer says.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Matter {
    Air,
    Iron,
    Magnet,
    Coil,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Holds(Matter),
    /// Centre lines, dimensions, a frame: nothing of the machine.
    Annotation,
    /// Also `rotor` and `stator`, whose layers may hold anything of that body.
    Unknown,
}

/// The user's own word on layers, which outranks their names.
#[derive(Clone, Debug, Default)]
pub(super) struct Layers(pub Vec<(String, Meaning)>);

impl Layers {
    pub fn stated(&self, layer: &str) -> Option<Meaning> {
        self.0.iter().rfind(|(name, _)| name.to_lowercase() == layer.to_lowercase()).map(|(_, meaning)| *meaning)
    }

    pub fn meaning(&self, layer: &str) -> Meaning {
        self.stated(layer).unwrap_or_else(|| by_name(layer))
    }
}

fn words(layer: &str) -> Vec<String> {
    let lower = layer.to_lowercase();
    lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether the name holds a word, or a part of one if that is long enough to be sure.
pub(super) fn says(layer: &str, stems: &[&str]) -> bool {
    let holds = |word: &String, stem: &&str| {
        if stem.len() > 3 { word.contains(stem) } else { word.strip_suffix('s').unwrap_or(word) == *stem }
    };
    words(layer).iter().any(|word| stems.iter().any(|stem| holds(word, stem)))
}

/// English and German. The first that fits wins, so that `magnet pockets` are no magnets.
fn by_name(layer: &str) -> Meaning {
    const MEANINGS: [(Meaning, &[&str]); 6] = [
        (
            Meaning::Annotation,
            &[
                "constr",
                "konstr",
                "hilfs",
                "center",
                "centre",
                "mittel",
                "axis",
                "achse",
                "dim",
                "dimension",
                "bemas",
                "bemaß",
                "annot",
                "text",
                "defpoints",
                "title",
                "border",
                "hatch",
                "schraff",
                "magnetisation",
                "magnetization",
            ],
        ),
        (Meaning::Unknown, &["pocket", "tasche", "slot", "nut", "nuten", "airgap", "gap", "luftspalt"]),
        (Meaning::Holds(Matter::Air), &["air", "luft", "barrier", "nonmag", "wedge", "insul", "liner"]),
        (Meaning::Holds(Matter::Iron), &["iron", "steel", "lamin", "core", "yoke", "eisen", "blech"]),
        (Meaning::Holds(Matter::Magnet), &["magnet", "mag", "pm", "ndfeb", "ferrite", "smco"]),
        (
            Meaning::Holds(Matter::Coil),
            &["coil", "winding", "copper", "conductor", "phase", "wicklung", "spule", "kupfer"],
        ),
    ];
    MEANINGS.iter().find(|(_, stems)| says(layer, stems)).map_or(Meaning::Unknown, |(meaning, _)| *meaning)
}

/// The phase, from 0, and the sign in the name of a layer of coils, such as `COIL_B_MINUS` or `Phase A+`.
pub(super) fn coil_side(layer: &str) -> Option<(usize, f64)> {
    let sign = if layer.ends_with('+') || says(layer, &["plus", "pos"]) {
        1.0
    } else if layer.ends_with('-') || says(layer, &["minus", "neg"]) {
        -1.0
    } else {
        return None;
    };
    let letter = words(layer).iter().find_map(|word| word.parse::<char>().ok().filter(char::is_ascii_lowercase))?;
    Some((letter as usize - 'a' as usize, sign))
}
