//! The time and the memory of a whole run of the command line.

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const CHILD: &str = "FLUXGAP_BENCH_CHILD";

pub struct Cost {
    /// The best of the repeats.
    pub seconds: f64,
    /// The peak resident size; NaN where the system does not tell it.
    pub megabytes: f64,
}

/// Only a process itself can read its peak size without a system library, so the benchmark starts itself
/// as the command line.
pub fn act_as_child() -> Option<ExitCode> {
    std::env::var_os(CHILD)?;
    let status = fluxgap::run_command_line();
    eprint!("{}", std::fs::read_to_string("/proc/self/status").unwrap_or_default());
    Some(status)
}

pub fn measure(arguments: &[String], repeats: usize) -> Cost {
    let run = |command: &mut Command| {
        let start = Instant::now();
        let done = command.args(arguments).stdout(Stdio::null()).output().expect("the command starts");
        let told = String::from_utf8_lossy(&done.stderr).into_owned();
        assert!(done.status.success(), "{arguments:?}: {told}");
        (start.elapsed().as_secs_f64(), told)
    };
    let (_, status) = run(Command::new(std::env::current_exe().expect("the benchmark has a path")).env(CHILD, "1"));
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
    let seconds =
        (0..repeats).map(|_| run(&mut Command::new(env!("CARGO_BIN_EXE_fluxgap"))).0).fold(f64::INFINITY, f64::min);
    Cost { seconds, megabytes: kilobytes.map_or(f64::NAN, |size| size * 1024e-6) }
}
