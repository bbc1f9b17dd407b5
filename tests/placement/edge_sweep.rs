//! Bounds against plans that are only just valid. With `DAPBENCH` set to another build of the
//! program, the bounds are that one's.

use crate::edge_problems::Edge;
use crate::support::{EXACT, solve, write_problem};
use dapbench::Problem;
use std::collections::BTreeMap;
use std::ops::Range;
use std::process::Command;

/// The bound of each exact method and of each exported program. Infinity stands for a crash.
fn bounds(problem: &Problem) -> Vec<(&'static str, f64)> {
    let folder = tempfile::tempdir().unwrap();
    write_problem(problem, folder.path());
    let other_build = std::env::var_os("DAPBENCH").map(|it| std::path::absolute(it).unwrap());
    let printed = |arguments: String| {
        let mut command =
            Command::new(other_build.clone().unwrap_or(env!("CARGO_BIN_EXE_dapbench").into()));
        command.args(arguments.split(' ')).args([".", "--scenario", "scenario.toml"]);
        String::from_utf8(command.current_dir(folder.path()).output().unwrap().stdout).unwrap()
    };
    let of_method = |method| match other_build {
        None => solve(problem, method).cost_bound(),
        Some(_) => {
            let records = printed(format!("solve --method {method} --format json"));
            serde_json::from_str::<serde_json::Value>(&records).ok()?[0]["cost_bound"].as_f64()
        }
    };
    let of_program = |model| {
        let text = printed(format!("export-model --model {model} --out model.lp --solve"));
        text.split_once("objective ")?.1.trim().parse().ok()
    };
    let methods = EXACT.map(|it| (it, of_method(it)));
    let programs = ["cover", "flow", "ip"].map(|it| (it, of_program(it)));
    methods
        .into_iter()
        .chain(programs)
        .map(|(name, it)| (name, it.unwrap_or(f64::INFINITY)))
        .collect()
}

fn sweep(model: &str, seeds: Range<u64>) {
    let (mut faults, mut edges, mut tight) = (Vec::new(), BTreeMap::new(), 0);
    for seed in seeds.clone() {
        let (problem, plan, rule) = Edge::find(seed, model);
        let (cost, mut bounds) = (problem.verify(&plan).cost(), bounds(&problem));
        *edges.entry(rule.name()).or_insert(0) += 1;
        tight += u64::from(bounds.iter().any(|it| it.1 == cost));
        bounds.retain(|it| it.1 > cost);
        if !bounds.is_empty() {
            println!("{model}, seed {seed}: {bounds:?} against a plan at {cost}");
            faults.push(seed);
        }
    }
    println!("{model}: the plan is optimal on {tight} of {seeds:?}, and all but breaks {edges:?}");
    assert!(faults.is_empty(), "a bound is above the plan for the seeds {faults:?}");
    assert!(2 * tight > seeds.end - seeds.start && edges.len() >= 2);
}

/// `SEEDS=100..200` picks others.
fn long_seeds() -> Range<u64> {
    let seeds = std::env::var("SEEDS").unwrap_or("0..1000".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn no_bound_passes_a_plan_that_is_only_just_valid() {
    sweep("paper", 0..32);
}

#[test]
fn no_bound_passes_a_plan_that_is_only_just_valid_on_a_shared_channel() {
    sweep("shared-channel", 0..32);
}

#[test]
#[ignore = "the long form of a test above"]
fn no_bound_passes_1000_such_plans_under_the_papers_model() {
    sweep("paper", long_seeds());
}

#[test]
#[ignore = "the long form of a test above"]
fn no_bound_passes_1000_such_plans_on_a_shared_channel() {
    sweep("shared-channel", long_seeds());
}
