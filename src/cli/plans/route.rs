//! `dapbench route`.

use crate::cli::command::{Verdict, check_writable, print};
use crate::cli::plan_args::verdict_on;
use crate::cli::problem_args::ProblemArgs;
use crate::error::Result;
use crate::harness::record::counted;
use crate::model::plan::caution::{LoadWarning, RoutingWarning};
use crate::model::plan::verifier::Verification;
use crate::model::plan::verifier::violation::Rule;
use crate::model::problem::Problem;
use crate::routing::{RouteEffort, RouteOptions};
use crate::run::outcome::Status;
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

/// Route the meters to a list of poles, and say whether that gives a valid plan
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if the plan is not valid.\n\n\
    Example:\n  dapbench route kotka poles.txt --scenario four-hop --plan plan.json")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The poles' ids, one on each line or as a JSON list; or a plan, whose routes are the start
    poles: PathBuf,
    /// How hard to try
    #[arg(long, default_value = "best")]
    effort: Effort,
    /// Where to write the plan, valid or not
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// How to print the verdict
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Effort {
    /// As a heuristic would in its inner loop
    Quick,
    /// As for a program's final answer
    Best,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict> {
    arguments.plan.iter().try_for_each(|file| check_writable(file))?;
    let (problem, answer) = arguments.problem.load_with(&arguments.poles)?;
    answer.check_poles(&arguments.poles, problem.instance())?;
    let (named, _) = answer.file.resolve(&problem);
    if named.daps.is_empty() {
        eprintln!("warning: {:?} names no pole", arguments.poles);
    }
    let options = RouteOptions::default().with_effort(match arguments.effort {
        Effort::Quick => RouteEffort::Quick,
        Effort::Best => RouteEffort::Best,
    });
    let options = if named.routes.is_empty() { options } else { options.with_start(&named) };
    let started = Instant::now();
    let (plan, verification) = problem.route_with(&named.daps, &options);
    let route_s = started.elapsed().as_secs_f64();
    if let Some(file) = &arguments.plan {
        problem.write_plan(&plan, &verification, file)?;
    }
    if verification.is_valid() {
        let load = problem.load_warning(&plan).map(|it| (it.to_string(), LoadWarning::REMEDY));
        let routing = problem.routing_warning(&plan);
        let routing = routing.map(|it| (it.to_string(), RoutingWarning::REMEDY));
        load.into_iter()
            .chain(routing)
            .for_each(|(it, remedy)| eprintln!("warning: {it}; {remedy}"));
    }
    print(match arguments.format {
        Format::Text => text(&problem, &verification, arguments.effort),
        Format::Json => {
            let facts = json!({
                "verdict": verdict(&verification),
                "daps": verification.daps(),
                "cost": verification.cost(),
                "required": problem.required_count(),
                "unserved": verification.unserved(),
                "max_hops": verification.max_hops(),
                "route_s": route_s,
            });
            format!("{facts:#}\n")
        }
    })?;
    Ok(verdict_on(&verification))
}

fn verdict(verification: &Verification) -> String {
    let status = Status::of_plan(verification, None);
    if status == Status::Feasible { "valid".to_owned() } else { status.to_string() }
}

fn text(problem: &Problem, verification: &Verification, effort: Effort) -> String {
    let cost = problem.has_costs().then(|| format!(" at a cost of {}", verification.cost()));
    let mut text = format!(
        "{}: {}{}, {} of {} routed, at most {}\n",
        verdict(verification),
        counted(verification.daps(), "DAP"),
        cost.unwrap_or_default(),
        problem.required_count() - verification.unserved(),
        counted(problem.required_count(), "required meter"),
        counted(verification.max_hops() as usize, "hop"),
    );
    for group in verification.violations().chunk_by(|a, b| a.rule == b.rule) {
        let more = (group.len() > 1).then(|| format!(" (and {} more)", group.len() - 1));
        text += &format!("  {}{}\n", group[0], more.unwrap_or_default());
    }
    if verification.violations().iter().any(|it| it.rule == Rule::MissingMeter) {
        text += match effort {
            Effort::Quick => "--effort best tries harder.\n",
            Effort::Best => "The router is a heuristic: other routes may yet serve every meter.\n",
        };
    }
    text
}
