//! What an export records in its comment, since FEMM has no other place for it.

use crate::files;

/// Opens the comment of every export, so that one can be told from a user's own model.
pub(super) const SIGNATURE: &str = "Written by fluxgap";
pub(super) const COILS: &str = "Turns x parallel paths: ";
/// A line that `sealed` fills in.
pub(super) const UNSEALED: &str = "Checksum: ----------------";
const CHECKSUM: &str = "Checksum: ";

/// A coil side in several regions has this many times the turns, so that each gets its share as a whole number.
pub(super) const FINE_TURNS: f64 = 10_000.0;

/// FEMM's turns are whole numbers. Where those of a path are not, the circuit's current makes up for it.
pub(super) fn whole_turns(turns: f64, paths: usize) -> f64 {
    [turns / paths as f64, turns].into_iter().find(|turns| turns.fract() == 0.0).unwrap_or(1.0)
}

/// The turns and parallel paths that an export's comment records, if its coils still have the `drawn` turns.
pub(super) fn recorded_coils(comment: &str, drawn: f64) -> Option<(f64, usize)> {
    let line = comment.strip_prefix(SIGNATURE)?.split_once(COILS)?.1.split('\\').next()?;
    let (turns, paths) = line.split_once(" x ")?;
    let (turns, paths) = (turns.parse().ok()?, paths.parse().ok()?);
    let is_drawn = |exported: f64| (exported / drawn - 1.0).abs() < 1e-3;
    (is_drawn(whole_turns(turns, paths)) || is_drawn(FINE_TURNS)).then_some((turns, paths))
}

pub(super) fn sealed(text: &str) -> String {
    text.replacen(UNSEALED, &format!("{CHECKSUM}{:016x}", files::checksum(text.bytes())), 1)
}

/// Whether a text is an export as it was written, so that replacing it loses nothing.
pub(super) fn is_untouched_export(text: &str) -> bool {
    let text = text.replace("\r\n", "\n");
    match text.split_once(CHECKSUM) {
        Some((before, after)) => {
            after.get(16..).is_some_and(|rest| sealed(&format!("{before}{UNSEALED}{rest}")) == text)
        }
        // The first release wrote no checksum. FEMM pads the keys when it saves.
        None => text.contains(SIGNATURE) && text.starts_with("[Format] = 4.0\n[Frequency] = 0\n"),
    }
}
