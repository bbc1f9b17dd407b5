//! The command line: one file for each command, in groups.

mod bench;
mod command;
mod data;
mod inspect;
mod plan_args;
mod plans;
mod problem_args;

use crate::error::{Error, Result};
use crate::methods::built_in_methods;
use crate::run::Method;
use clap::{CommandFactory, Parser};
use command::{Context, Verdict, print};
use std::process::ExitCode;

/// Compare heuristics with proven optima for placing collectors (DAPs) in smart-meter meshes
#[derive(Parser)]
#[command(name = "dapbench", version, max_term_width = 100, after_help = EXAMPLE)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLE: &str = "Example:\n  dapbench compare ieee9500 kotka --scenario four-hop";

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Bench(Box<bench::Command>),
    #[command(flatten)]
    Plans(plans::Command),
    #[command(flatten)]
    Inspect(inspect::Command),
    #[command(flatten)]
    Data(data::Command),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(dapbench completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// Runs the whole `dapbench` command line, with your own methods beside the built-in ones.
///
/// Call it from `main` and do nothing else there: each run starts the program again, to have a
/// process of its own.
pub fn run_cli(own_methods: Vec<Box<dyn Method>>) -> ExitCode {
    match run(own_methods) {
        Ok(Verdict::Done) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn run(own_methods: Vec<Box<dyn Method>>) -> Result<Verdict> {
    let mut methods = built_in_methods();
    for method in own_methods {
        if methods.iter().any(|known| known.name() == method.name()) {
            return Err(Error::Usage(format!("two methods are called {:?}", method.name())));
        }
        methods.push(method);
    }
    let context = Context { methods };
    match Arguments::parse().command {
        Command::Bench(command) => command.run(&context),
        Command::Plans(command) => command.run(&context),
        Command::Inspect(command) => command.run(&context),
        Command::Data(command) => command.run(&context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "dapbench", &mut script);
            print(script).map(|()| Verdict::Done)
        }
    }
}
