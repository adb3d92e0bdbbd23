//! The time and the memory of a whole run of the command line.

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

pub const OURS: &str = env!("CARGO_BIN_EXE_fluxgap");
const CHILD: &str = "FLUXGAP_BENCH_CHILD";

/// Only a process itself can read its peak size without a system library, so the benchmark starts itself
/// as the command line.
pub fn act_as_child() -> Option<ExitCode> {
    std::env::var_os(CHILD)?;
    let status = fluxgap::run_command_line();
    eprint!("{}", std::fs::read_to_string("/proc/self/status").unwrap_or_default());
    Some(status)
}

pub fn seconds(arguments: &[String]) -> f64 {
    seconds_of(Path::new(OURS), arguments)
}

pub fn seconds_of(binary: &Path, arguments: &[String]) -> f64 {
    let start = Instant::now();
    run(&mut Command::new(binary), arguments);
    start.elapsed().as_secs_f64()
}

/// The peak resident size; NaN where the system does not tell it.
pub fn megabytes(arguments: &[String]) -> f64 {
    let status =
        run(Command::new(std::env::current_exe().expect("the benchmark has a path")).env(CHILD, "1"), arguments);
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
    kilobytes.map_or(f64::NAN, |size| size * 1024e-6)
}

/// What the command wrote to its standard error.
fn run(command: &mut Command, arguments: &[String]) -> String {
    let done = command.args(arguments).stdout(Stdio::null()).output().expect("the command starts");
    let told = String::from_utf8_lossy(&done.stderr).into_owned();
    assert!(done.status.success(), "{arguments:?}: {told}");
    told
}
