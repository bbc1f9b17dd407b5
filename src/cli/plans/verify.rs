//! `dapbench verify`.

use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::{PlanArgs, verdict_on};
use crate::error::Result;
use crate::model::plan::caution::{LoadWarning, RoutingWarning};
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::run::outcome::Status;
use serde_json::json;

/// How many violations of one rule the text lists.
const LISTED: usize = 10;

/// Judge a plan by the full model, and say which meter or DAP breaks which rule
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if the plan is invalid or leaves meters out.\n\n\
    Example:\n  dapbench verify kotka plan.json --scenario four-hop")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// Text lists the first few violations of each rule, and JSON lists all
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub(super) fn run(arguments: &Arguments) -> Result<Verdict> {
    let (problem, plan, verification) = arguments.input.load_whole()?;
    let warning = verification.is_valid().then(|| problem.load_warning(&plan)).flatten();
    if let Some(warning) = warning {
        eprintln!("warning: {warning}; {}", LoadWarning::REMEDY);
    }
    let on_own_routes = verification.is_valid().then(|| problem.routing_warning(&plan)).flatten();
    if let Some(warning) = on_own_routes {
        eprintln!("warning: {warning}; {}", RoutingWarning::REMEDY);
    }
    print(match arguments.format {
        Format::Text => text(&problem, &verification),
        Format::Json => format!("{:#}\n", as_json(&problem, &verification, warning, on_own_routes)),
    })?;
    Ok(verdict_on(&verification))
}

fn verdict(verification: &Verification) -> String {
    match Status::of_plan(verification, None) {
        Status::Feasible => "valid".to_owned(),
        other => other.to_string(),
    }
}

fn text(problem: &Problem, verification: &Verification) -> String {
    let required = problem.required_count();
    let cost = if problem.has_costs() {
        format!(" at a cost of {}", verification.cost())
    } else {
        String::new()
    };
    let mut lines = vec![format!(
        "{}: {} DAPs{cost}, {} of {required} required meters routed, {} set aside, at most {} hops",
        verdict(verification),
        verification.daps(),
        required - verification.unserved(),
        problem.excluded().len(),
        verification.max_hops()
    )];
    let limits = problem.set_aside_by_limit().into_iter();
    lines.extend(limits.map(|(limit, count)| format!("  {count} set aside by {limit}")));
    let few = problem.below_redundancy().len();
    if few > 0 {
        let asked = problem.scenario().redundancy();
        lines.push(format!("  {few} with fewer than {asked} poles in reach"));
    }
    for group in verification.violations().chunk_by(|a, b| a.rule == b.rule) {
        lines.extend(group.iter().take(LISTED).map(|violation| format!("  {violation}")));
        if group.len() > LISTED {
            lines.push(format!("  {}: and {} more", group[0].rule.name(), group.len() - LISTED));
        }
    }
    lines.join("\n") + "\n"
}

fn as_json(
    problem: &Problem,
    verification: &Verification,
    warning: Option<LoadWarning>,
    on_own_routes: Option<RoutingWarning>,
) -> serde_json::Value {
    let violations = verification.violations().iter();
    let violations = violations
        .map(|it| json!({"rule": it.rule.name(), "site": it.site, "message": it.message}));
    json!({
        "verdict": verdict(verification),
        "daps": verification.daps(),
        "cost": verification.cost(),
        "below_redundancy": problem.below_redundancy().len(),
        "required": problem.required_count(),
        "unserved": verification.unserved(),
        "excluded": problem.excluded().len(),
        "set_aside_by_limit": problem.set_aside_by_limit(),
        "required_rule": problem.required_rule(),
        "max_hops": verification.max_hops(),
        "load_warning": warning,
        "routing_warning": on_own_routes,
        "violations": Vec::from_iter(violations),
    })
}
