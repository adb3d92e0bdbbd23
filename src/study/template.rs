//! A new machine file.

use super::options::within;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{Combination, MachineFile, Template};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The options of [`template`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TemplateOptions {
    /// The kind of machine, such as `surface` or `outrunner`.
    pub template: String,
    /// By default the template's.
    pub slots: Option<usize>,
    /// Not pole pairs. By default the template's.
    pub poles: Option<usize>,
    /// 3 by default.
    pub phases: usize,
    /// The coil sides in each slot; 2 by default.
    pub layers: usize,
}

impl Default for TemplateOptions {
    fn default() -> Self {
        Self { template: "surface".into(), slots: None, poles: None, phases: 3, layers: 2 }
    }
}

impl TemplateOptions {
    pub(crate) fn resolve(&self) -> Result<(Template, Combination)> {
        let template: Template = serde_json::from_value(self.template.to_lowercase().into()).map_err(|reason| {
            let cure = reason.to_string().split_once("expected ").map(|(_, known)| format!("give {known}"));
            let problem = format!("there is no template `{}`", self.template);
            Error::input(Place::option("template"), problem, cure.unwrap_or_default())
        })?;
        let (slots, poles) = template.usual();
        let combination = Combination {
            slots: within("slots", self.slots.unwrap_or(slots), 2..=limits::SLOTS)?,
            poles: within("poles", self.poles.unwrap_or(poles), 1..=limits::POLES)?,
            phases: within("phases", self.phases, 1..=limits::PHASES)?,
            layers: within("layers", self.layers, 1..=2)?,
        };
        if combination.poles % 2 == 1 {
            let cure = format!("count poles, not pole pairs: did you mean {}?", 2 * combination.poles);
            return Err(Error::input(Place::option("poles"), "the number is odd", cure));
        }
        let place = Place::named("option `slots` and option `poles`");
        combination.wind(None).map_err(|refusal| Error::input(place, refusal.problem, refusal.cure))?;
        Ok((template, combination))
    }
}

/// The text of a commented machine file that can be solved as it is.
///
/// ```
/// use fluxgap::study::{TemplateOptions, template};
///
/// let mut options = TemplateOptions::default();
/// options.template = "outrunner".into();
/// (options.slots, options.poles) = (Some(24), Some(28));
/// assert_eq!(fluxgap::Machine::parse(&template(&options)?)?.poles(), 28);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn template(options: &TemplateOptions) -> Result<String> {
    let (template, combination) = options.resolve()?;
    let text = template.text(combination);
    MachineFile::parse(&text, &Place::named("the template"), "", Path::new(""))?.machine()?;
    Ok(text)
}
