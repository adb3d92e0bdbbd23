//! The machine, and how finely it is solved.

use super::{count, number};
use crate::cli::terminal::tell;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files::limits;
use crate::machine::{Machine, MachineFile};
use crate::report::{Cell, Table};
use crate::solver::{Accuracy, Settings};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Instant;

#[derive(clap::Args, Debug)]
pub(crate) struct MachineOptions {
    /// The machine file, or a FEMM model: .fem or .ans
    #[arg(id = "machine", value_name = "MACHINE", value_hint = clap::ValueHint::FilePath, help_heading = None)]
    pub path: PathBuf,
    /// Override a key of the file, as in stator.slot.depth=14; repeatable
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Machine")]
    pub set: Vec<String>,
    /// The largest error that is accepted
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Solver")]
    pub accuracy: Accuracy,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = count(1, limits::THREADS), help_heading = "Solver")]
    pub threads: Option<usize>,
    /// The order of the difference stencils; 1 is the classical five-point scheme [default: by the accuracy]
    #[arg(long, value_name = "N", value_parser = count(1, 6), help_heading = "Solver")]
    pub order: Option<usize>,
    /// Make the grid this many times as fine in each direction
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = number(0.1, 20.0), help_heading = "Solver")]
    pub density: f64,
    /// Use N x N equal cells in every stator tooth, slot and yoke, in place of the graded grid
    #[arg(long, value_name = "N", value_parser = count(1, 200), help_heading = "Solver")]
    pub cells: Option<usize>,
    /// Solve the whole circle, not the smallest sector that repeats
    #[arg(long, help_heading = "Solver")]
    pub no_symmetry: bool,
    /// Print where the time went, on standard error
    #[arg(long, help_heading = "Solver")]
    pub timings: bool,
    #[arg(skip)]
    run: OnceLock<Run>,
}

/// The context of a command, which tells its timings when the command ends.
#[derive(Debug)]
struct Run {
    context: Context,
    start: Instant,
}

impl Drop for Run {
    fn drop(&mut self) {
        let timings = self.context.timings();
        if timings.is_empty() {
            return;
        }
        let mut table = Table::new(["stage", "calls", "time_ms"]);
        for timing in timings {
            let milliseconds = timing.time.as_secs_f64() * 1e3;
            table.row([Cell::from(timing.stage), (timing.calls as usize).into(), milliseconds.into()]);
        }
        let elapsed = self.start.elapsed().as_secs_f64() * 1e3;
        tell(format!("{}The stages add up over all threads. The whole run took {elapsed:.1} ms.", table.text()));
    }
}

impl MachineOptions {
    /// The context for the command's study.
    pub fn context(&self) -> &Context {
        let start = || Run {
            context: if self.timings { Context::default().with_timings() } else { Context::default() },
            start: Instant::now(),
        };
        &self.run.get_or_init(start).context
    }

    /// The file with its overrides, not yet checked as a whole. The flags that hold for the whole run take effect here.
    pub fn file(&self) -> Result<MachineFile> {
        self.context().note_input(&self.path);
        let file = crate::exchange::open(&self.path)?.with(&self.set)?;
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            // Handing work to a lone thread would only cost time.
            let started = if threads == 1 { pool.use_current_thread() } else { pool }.build_global();
            // A second call finds the pool started.
            if let Some(reason) = started.as_ref().err().and_then(std::error::Error::source) {
                return Err(Error::Failed(format!("cannot start {threads} threads: {reason}")));
            }
        }
        Ok(file)
    }

    /// Reads the machine for a study, whose result will hold its warnings.
    pub fn read(&self) -> Result<Machine> {
        let machine = self.file()?.machine()?;
        machine.note_inputs(self.context());
        machine.notes().iter().for_each(|note| tell(format!("note: {note}")));
        Ok(machine)
    }

    pub fn settings(&self) -> Settings {
        let Self { accuracy, order, density, cells, no_symmetry, .. } = *self;
        Settings { accuracy, order, density, cells, symmetry: !no_symmetry }
    }
}
