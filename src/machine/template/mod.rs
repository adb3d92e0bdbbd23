//! Commented machine files to start from, sized by rules of thumb for any slots and poles.

mod block;
mod design;
mod flat;
mod kind;
mod loaf;
mod polar;
mod reluctance;
mod spoke;
mod stator;
mod text;
mod v;

pub(crate) use kind::Template;

use super::Combination;

impl Template {
    pub fn text(self, combination: Combination) -> String {
        let design = match self {
            Self::Surface | Self::Inset | Self::Halbach | Self::Outrunner | Self::Dual => {
                return self.polar_text(combination);
            }
            Self::V => v::design,
            Self::Flat => flat::design,
            Self::Spoke => spoke::design,
            Self::Loaf => loaf::design,
            Self::Block => block::design,
            Self::Reluctance => reluctance::design,
        };
        design(combination).text(combination)
    }
}
