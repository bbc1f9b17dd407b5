//! The `dapbench` command.

fn main() -> std::process::ExitCode {
    dapbench::run_cli(Vec::new())
}
