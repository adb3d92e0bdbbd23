//! Many designs from one machine file, solved on all cores and reported in order.

mod designs;
mod list;
mod ordered;
mod values;

pub(crate) use designs::{Designs, Parameter, Shard};

use super::sheet::{self, Skew};
use crate::error::{Error, Result};
use crate::machine::{Machine, MachineFile, OperatingPoint, Operation};
use crate::solver::{Model, Settings};

/// Everything that decides a sweep's results.
pub(crate) struct Sweep<'a> {
    pub file: MachineFile,
    pub designs: Designs,
    pub settings: Settings,
    pub skew: Option<Skew>,
    /// What overrides the operating point of every design.
    pub flags: &'a (dyn Fn(&Machine) -> OperatingPoint + Sync),
    /// Keys of the data sheet.
    pub outputs: Vec<&'static str>,
}

/// The result of one design.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    /// Counted from 0.
    pub design: usize,
    /// One for each output; all are `None` where there is an error.
    pub values: Vec<Option<f64>>,
    /// Why the design is impossible.
    pub error: Option<String>,
    pub warnings: Vec<String>,
}

impl Sweep<'_> {
    /// Hands each design's row to `report`, in order. Those that `known` returns are not solved again.
    pub fn run(
        &self,
        designs: impl Iterator<Item = usize>,
        known: impl Fn(usize) -> Result<Option<Row>> + Sync,
        mut report: impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let row = |design| Ok(known(design)?.unwrap_or_else(|| self.solve(design)));
        ordered::for_each(designs, rayon::current_num_threads(), row, |row: Result<Row>| report(row?))
    }

    pub fn machine(&self, design: usize) -> Result<Machine> {
        self.designs.apply(design, &self.file)?.machine()
    }

    fn solve(&self, design: usize) -> Row {
        let mut warnings = Vec::new();
        let mut figures = || {
            let machine = self.machine(design)?;
            // Without their places, so that a row is the same wherever its files lie.
            warnings.extend(machine.warnings.iter().map(|text| without_place(text).to_owned()));
            let operation = Operation::new(&machine, (self.flags)(&machine));
            let figures = sheet::figures(&Model::new(&machine, self.settings)?, &operation, self.skew, &self.outputs)?;
            warnings.extend(figures.warnings);
            Ok(figures.values.into_iter().map(|(_, value)| value).collect())
        };
        let (values, error) = match figures() {
            Ok(values) => (values, None),
            Err(Error::Input { problem, cure, .. }) => (Vec::new(), Some(format!("{problem}; {cure}"))),
            Err(other) => (Vec::new(), Some(other.to_string().replace("\n  help: ", "; "))),
        };
        let values = if error.is_some() { vec![None; self.outputs.len()] } else { values };
        Row { design, values, error, warnings }
    }

    /// Differs between two sweeps whose rows could differ. `flags` stands for the closure of that name.
    pub fn fingerprint(&self, flags: &str) -> u64 {
        // FNV-1a, since the standard hasher may change between the builds that run different shards.
        let mut hash = 0xcbf2_9ce4_8422_2325_u64;
        let mut add = |text: &str| {
            hash =
                text.bytes().chain([0]).fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        };
        add(&format!("{} {:?} {:?} {:?} {flags}", env!("CARGO_PKG_VERSION"), self.settings, self.skew, self.outputs));
        add(&self.file.contents());
        self.designs.describe(&self.file, &mut add);
        hash
    }
}

/// A warning of the machine file is `place: text`, where the place is a line or a flag.
fn without_place(warning: &str) -> &str {
    let is_place = |head: &str| {
        head.starts_with("--") || head.rsplit_once(':').is_some_and(|(_, line)| line.parse::<usize>().is_ok())
    };
    warning.split_once(": ").filter(|(head, _)| is_place(head)).map_or(warning, |(_, text)| text)
}
