//! Everything that one file gave, as JSON. Its keys end in the units of the file's quantities.

use super::differences::{Comparison, Wave};
use serde_json::{Map, Value, json};

pub(super) fn of(result: &Comparison) -> Value {
    let mut file = Map::from_iter([
        ("file".into(), json!(result.file.display().to_string())),
        ("kind".into(), json!(result.kind)),
    ]);
    file.extend(result.facts.clone());
    let torques = result.values.iter().filter(|value| value.title.key == "torque").map(|value| value.pair);
    if let Some([ours, theirs]) =
        torques.chain(result.waves.iter().filter(|w| w.title.key == "torque").map(Wave::means)).next()
    {
        file.extend([("torque_nm".into(), json!(ours)), ("reference_torque_nm".into(), json!(theirs))]);
    }
    let fluxes = result.values.iter().filter(|value| value.title.key == "flux_linkage");
    let (ours, theirs): (Vec<f64>, Vec<f64>) = fluxes.map(|value| <(f64, f64)>::from(value.pair)).unzip();
    if !ours.is_empty() {
        file.extend([("flux_linkage_wb".into(), json!(ours)), ("reference_flux_linkage_wb".into(), json!(theirs))]);
    }
    // Of two gaps, the worse.
    let radial = result.waves.iter().filter(|wave| wave.title.key.ends_with("gap_br")).map(Wave::rms_difference);
    file.extend(radial.reduce(f64::max).map(|difference| ("gap_br_rms_difference_t".into(), json!(difference))));
    let wave = |wave: &Wave| {
        let key = |name: &str| format!("{name}_{}", wave.title.suffix());
        let harmonic = |&(order, [ours, theirs]): &(f64, [f64; 2])| json!({ "order": order, key("peak"): ours, key("reference_peak"): theirs });
        json!({
            "name": wave.title.key,
            key("peak"): wave.peaks()[0],
            key("reference_peak"): wave.peaks()[1],
            key("rms_difference"): wave.rms_difference(),
            key("largest_difference"): wave.largest_difference(),
            "difference_percent": 100.0 * wave.share(),
            key("scale"): wave.scale,
            "harmonics": wave.harmonics.iter().map(harmonic).collect::<Vec<_>>(),
        })
    };
    let values = result.values.iter().map(|value| {
        let scale = format!("scale_{}", value.title.suffix());
        json!({ "name": value.title.name, "difference_percent": 100.0 * value.share(), scale: value.scale })
    });
    file.insert("values".into(), values.collect());
    file.insert("waves".into(), result.waves.iter().map(wave).collect());
    file.insert("findings".into(), result.findings.iter().map(|(label, text)| format!("{label}: {text}")).collect());
    file.insert("warnings".into(), json!(result.warnings));
    file.into()
}
