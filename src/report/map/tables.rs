//! The map's tables, whose columns are the fields of their rows.

use crate::report::table::Table;
use crate::study::DriveMap;
use serde_json::{Value, to_value};

/// One table of a [`DriveMap`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum MapTable {
    /// The current angle and the torque against the current
    Mtpa,
    /// The most torque against speed
    Envelope,
    /// The most braking torque against speed
    #[cfg_attr(feature = "cli", value(alias = "envelope_generating"))]
    EnvelopeGenerating,
    /// Flux linkages, torque and inductances over id and iq
    Flux,
    /// Currents and torque over the d and q flux linkages
    Inverse,
    /// Currents, losses and efficiency over speed and torque
    Efficiency,
    /// The same for a generator
    #[cfg_attr(feature = "cli", value(alias = "efficiency_generating"))]
    EfficiencyGenerating,
    /// The map's torque beside that of direct solves
    #[cfg_attr(feature = "cli", value(alias = "spot_checks"))]
    SpotChecks,
}

impl MapTable {
    pub(super) const ALL: [Self; 8] = [
        Self::Mtpa,
        Self::Envelope,
        Self::EnvelopeGenerating,
        Self::Flux,
        Self::Inverse,
        Self::Efficiency,
        Self::EfficiencyGenerating,
        Self::SpotChecks,
    ];

    /// Of its file and its JSON key.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Mtpa => "mtpa",
            Self::Envelope => "envelope",
            Self::EnvelopeGenerating => "envelope_generating",
            Self::Flux => "flux",
            Self::Inverse => "inverse",
            Self::Efficiency => "efficiency",
            Self::EfficiencyGenerating => "efficiency_generating",
            Self::SpotChecks => "spot_checks",
        }
    }

    /// In aligned columns.
    pub fn text(self, drive: &DriveMap) -> String {
        self.thinned(drive, 1, usize::MAX).text()
    }

    /// With every digit.
    pub fn csv(self, drive: &DriveMap) -> String {
        self.thinned(drive, 1, usize::MAX).csv()
    }

    /// The first row and `every` so many counted back from the last, in at most so many `columns`.
    pub(super) fn thinned(self, drive: &DriveMap, every: usize, columns: usize) -> Table {
        let rows = match self {
            Self::Mtpa => to_value(&drive.mtpa),
            Self::Envelope => to_value(&drive.envelope),
            Self::EnvelopeGenerating => to_value(&drive.envelope_generating),
            Self::Flux => to_value(&drive.flux),
            Self::Inverse => to_value(&drive.inverse),
            Self::Efficiency => to_value(&drive.efficiency),
            Self::EfficiencyGenerating => to_value(&drive.efficiency_generating),
            Self::SpotChecks => to_value(&drive.spot_checks),
        };
        let rows = rows.expect("rows are numbers");
        let rows: Vec<_> = rows.as_array().into_iter().flatten().filter_map(Value::as_object).collect();
        let mut table = Table::new(rows.iter().take(1).flat_map(|row| row.keys()).take(columns));
        for (index, row) in rows.iter().enumerate() {
            if index == 0 || (rows.len() - 1 - index).is_multiple_of(every) {
                table.row(row.values().take(columns).map(Value::as_f64));
            }
        }
        table
    }
}
