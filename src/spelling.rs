//! Which known name a mistyped one stands for, if any.

/// The known name that is nearest to `word`, if it is near. Dotted names are compared part by part.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(100).collect::<String>().to_lowercase();
    let score = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&name, &word) + strsim::normalized_damerau_levenshtein(&name, &word)
    };
    let near = known.into_iter().filter(|name| is_near_path(&word, &name.to_lowercase()));
    near.max_by(|a, b| score(a).total_cmp(&score(b)))
}

/// "did you mean `x`? " before `otherwise`, where a name is near.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    nearest(word, known).map_or_else(|| otherwise.into(), |name| format!("did you mean `{name}`? Or else, {otherwise}"))
}

/// The last parts must be near, and each earlier part of the word near some earlier part of the name.
fn is_near_path(word: &str, name: &str) -> bool {
    let (mut typed, mut known) = (word.rsplit('.'), name.rsplit('.'));
    let ends_agree = typed.next().zip(known.next()).is_some_and(|(typed, known)| is_near(typed, known));
    ends_agree && typed.all(|typed| known.any(|known| is_near(typed, known)))
        || word.replace('_', ".") == name.replace('_', ".")
}

/// A slip in one letter of four, an abbreviation, or whole words more or less.
fn is_near(typed: &str, known: &str) -> bool {
    let slips = (typed.len().max(known.len()) + 1) / 4;
    let holds = |whole: &str, part: &str| part.split('_').all(|word| whole.split('_').any(|other| other == word));
    strsim::damerau_levenshtein(typed, known) <= slips
        || typed.len() >= 3 && (known.starts_with(typed) || holds(known, typed) || holds(typed, known))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn only_a_near_name_is_suggested() {
        let known =
            ["length", "winding.fill_factor", "stator.material", "stator.slot.depth", "rotor.magnets.remanence"];
        for (typed, meant) in [
            ("lenght", Some("length")),
            ("stack_length", Some("length")),
            ("stator.depth", Some("stator.slot.depth")),
            ("statr.slot.dept", Some("stator.slot.depth")),
            ("stator_slot_depth", Some("stator.slot.depth")),
            ("fill", Some("winding.fill_factor")),
            ("winding.insulation", None),
            ("magnets.material", None),
            ("Remarks", None),
        ] {
            assert_eq!(nearest(typed, known), meant, "{typed}");
        }
    }
}
