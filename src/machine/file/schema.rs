//! The table of keys as a JSON Schema, for editors.

use super::keys::{DIRECTIONS, FILE, HARMONIC, Key, Kind, MATERIAL, Need, PERMEABILITY, REGION, TINY};
use crate::material::STEELS;
use serde_json::{Map, Value, json};

pub(crate) fn schema() -> Value {
    let head = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": "fluxgap machine file"});
    let rotors = json!({"anyOf": [{"required": ["inner_rotor"]}, {"required": ["outer_rotor"]}]});
    merged([head, of_key(&FILE), rotors])
}

fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let entries = objects.into_iter().flat_map(|object| object.as_object().cloned().unwrap_or_default());
    Value::Object(entries.collect())
}

fn of_key(key: &Key) -> Value {
    let default = match (key.need, key.kind) {
        (Need::Default(value), Kind::Whole(..)) => json!({"default": value as usize}),
        (Need::Default(value), _) => json!({"default": value}),
        (Need::Optional, Kind::Choice(choices)) => json!({"default": choices[0]}),
        _ => Value::Null,
    };
    merged([json!({"description": key.about}), of_kind(key.kind), default])
}

fn of_kind(kind: Kind) -> Value {
    match kind {
        Kind::Text => json!({"type": "string"}),
        Kind::Whole(least, most) => json!({"type": "integer", "minimum": least, "maximum": most}),
        Kind::Number(TINY, most) => json!({"type": "number", "exclusiveMinimum": 0, "maximum": most}),
        Kind::Number(least, most) => json!({"type": "number", "minimum": least, "maximum": most}),
        Kind::Choice(choices) => json!({"enum": choices}),
        Kind::Material => {
            let names: Vec<&str> = STEELS.iter().map(|steel| steel.name).chain(["ideal"]).collect();
            json!({"anyOf": [{"type": "string", "examples": names}, of_kind(PERMEABILITY), of_table(MATERIAL)]})
        }
        Kind::Layout => json!({"type": "array", "items": {"type": "string"}, "minItems": 1, "maxItems": 2}),
        Kind::Currents => json!({"type": "array", "items": {"type": "number"}}),
        Kind::Harmonics => json!({"type": "array", "items": of_table(HARMONIC)}),
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Parameters => json!({"type": "object", "additionalProperties": {"type": ["number", "string"]}}),
        Kind::Regions => json!({"type": "array", "items": of_table(REGION)}),
        Kind::Outline => {
            let point = json!({"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 3});
            json!({"type": "array", "items": point, "minItems": 2})
        }
        Kind::Direction => json!({"type": ["number", "string"], "examples": DIRECTIONS}),
        Kind::Table(keys) => of_table(keys),
    }
}

fn of_table(keys: &[Key]) -> Value {
    let properties: Map<String, Value> = keys.iter().map(|key| (key.name.into(), of_key(key))).collect();
    let required: Vec<&str> = keys.iter().filter(|key| key.need == Need::Required).map(|key| key.name).collect();
    let alternatives: Vec<&Key> = keys.iter().filter(|key| matches!(key.need, Need::Alternative(_))).collect();
    let mut clashes = Vec::new();
    for (index, first) in alternatives.iter().enumerate() {
        let rivals = alternatives[index + 1..].iter().filter(|second| second.need == first.need);
        clashes.extend(rivals.map(|second| json!({"required": [first.name, second.name]})));
    }
    merged([
        json!({"type": "object", "properties": properties, "additionalProperties": false}),
        if required.is_empty() { Value::Null } else { json!({"required": required}) },
        polar_or_drawn(keys),
        if clashes.is_empty() { Value::Null } else { json!({"not": {"anyOf": clashes}}) },
    ])
}

/// A body needs either its regions, or the table of its dimensions with those that are required.
fn polar_or_drawn(keys: &[Key]) -> Value {
    let polar =
        |keys: &[Key]| -> Vec<&str> { keys.iter().filter(|key| key.need == Need::Polar).map(|key| key.name).collect() };
    let table = keys.iter().find(|key| {
        matches!(key.kind, Kind::Table(_)) && (key.need == Need::Polar || !polar(key.children()).is_empty())
    });
    let Some(table) = table.filter(|_| keys.iter().any(|key| matches!(key.kind, Kind::Regions))) else {
        return Value::Null;
    };
    let dimensions =
        json!({"required": [table.name], "properties": {table.name: {"required": polar(table.children())}}});
    json!({"anyOf": [{"required": ["regions"]}, dimensions]})
}
