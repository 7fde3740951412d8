//! The `brainprism` command.

#[path = "../../plugins/unwinder.rs"]
mod unwinder;

fn main() -> std::process::ExitCode {
    brainprism_cli::main()
}
