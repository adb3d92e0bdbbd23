//! The `fluxgap` command.

fn main() -> std::process::ExitCode {
    fluxgap::run_command_line()
}
