//! The result of an import or an export, which has a summary and no tables or plots.

use fluxgap::Report;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

pub struct Exchanged {
    json: Value,
    text: String,
    warnings: Vec<String>,
}

impl Exchanged {
    pub fn new(result: &impl Serialize, text: String) -> Self {
        let json = json!(result);
        let warnings = json["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
        Self { warnings: warnings.map(String::from).collect(), json, text }
    }

    /// Adds what the command writes to a file, and so leaves out of its JSON.
    pub fn with(mut self, key: &str, contents: impl Serialize) -> Self {
        self.json[key] = json!(contents);
        self
    }
}

impl Serialize for Exchanged {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json.serialize(serializer)
    }
}

impl Report for Exchanged {
    const STUDY: &'static str = "exchange";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn text(&self) -> String {
        self.text.clone()
    }

    fn csv(&self) -> String {
        String::new()
    }
}
