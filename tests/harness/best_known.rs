//! The best-known file.

use crate::bench::{Bench, fields};
use dapbench::{Instance, MeterIndex, Plan, PoleIndex, Problem, Route, Scenario};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

const SUITES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/suites");

/// The plan of an entry, read as `instances/best-known.json` is documented.
fn plan_of(entry: &Value, problem: &Problem) -> Plan {
    let place = |id: &Value| problem.instance().poles().iter().position(|pole| *id == pole.id);
    let poles = entry["poles"].as_array().unwrap();
    let daps: Vec<_> = poles.iter().map(|id| PoleIndex::new(place(id).unwrap())).collect();
    let words = entry["next_hops"].as_str().unwrap().split(' ');
    let next: BTreeMap<_, _> = problem.required().zip(words).collect();
    let parent = |meter: &MeterIndex| next[meter].parse().ok().map(MeterIndex::new);
    let route = |meter| {
        let root = std::iter::successors(Some(meter), parent).last().unwrap();
        Route::new(meter, parent(&meter), daps[next[&root][1..].parse::<usize>().unwrap()])
    };
    let routes = problem.required().map(route).collect();
    Plan::new(daps, routes)
}

#[test]
fn each_built_in_problem_has_a_valid_best_known_plan() {
    let bench = Bench::new();
    bench.write("keep.sh", r#"cp -r "$1" "$(mktemp -d kept/XXXXXX)/input""#);
    std::fs::create_dir(bench.path("kept")).unwrap();
    let file: Value =
        serde_json::from_str(include_str!("../../instances/best-known.json")).unwrap();
    let by_hash = |entry: &Value| (entry["problem"].as_str().unwrap().to_owned(), entry.clone());
    let known: BTreeMap<_, _> = file["problems"].as_array().unwrap().iter().map(by_hash).collect();
    let mut counts = BTreeMap::new();
    for suite in std::fs::read_dir(SUITES).unwrap().map(|it| it.unwrap().path()) {
        let Some(name) = suite.file_name().unwrap().to_str().unwrap().strip_suffix(".toml") else {
            continue;
        };
        let mut suite: toml::Table = std::fs::read_to_string(&suite).unwrap().parse().unwrap();
        suite.extend(toml::toml! { methods = [{ name = "keep", command = "sh keep.sh {input}", links = false }] });
        for instance in suite["instances"].as_array_mut().unwrap() {
            instance.as_table_mut().map(|it| it.remove("skip"));
        }
        bench.write("suite.toml", &suite.to_string());
        counts.insert(name.to_owned(), bench.records("compare suite.toml --jobs 2").len());
    }
    assert_eq!(["small", "standard", "utility"].map(|it| counts[it]), [224, 108, 20]);
    let mut verified = BTreeSet::new();
    for folder in bench.files("kept").iter().map(|it| it.join("input")) {
        let scenario = Scenario::load(folder.join("scenario.toml")).unwrap();
        let problem = Problem::new(Instance::load(&folder).unwrap(), scenario).unwrap();
        let entry = known.get(&problem.hash()).expect("run scripts/update-best-known");
        let (verification, name) = (problem.verify(&plan_of(entry, &problem)), &entry["instance"]);
        assert!(verification.is_valid() && entry["daps"] == verification.daps(), "{name}");
        assert!(entry["lower_bound"].as_u64() <= entry["daps"].as_u64(), "{name}");
        assert_eq!(entry["cost"].as_f64(), problem.has_costs().then(|| verification.cost()));
        assert!(entry["cost_bound"].as_f64() <= entry["cost"].as_f64(), "{name}");
        verified.insert(problem.hash());
    }
    assert!(verified.iter().eq(known.keys()), "run scripts/update-best-known");
}

#[test]
fn the_page_on_standard_lists_each_problem_that_is_not_certified() {
    let file: Value =
        serde_json::from_str(include_str!("../../instances/best-known.json")).unwrap();
    let mut rows = BTreeSet::new();
    for entry in file["problems"].as_array().unwrap() {
        let Some(certified) = entry["certified_bound"].as_f64() else { continue };
        let plan = entry["cost"].as_f64().or(entry["daps"].as_f64()).unwrap();
        assert!(certified <= plan, "{}", entry["instance"]);
        if certified < plan {
            let (name, bound) = (entry["instance"].as_str().unwrap(), &entry["lower_bound"]);
            rows.insert(format!("| `{name}` | {plan} | {bound} | {certified}"));
        }
    }
    let (_, section) =
        include_str!("../../docs/standard.md").split_once("## What is open").unwrap();
    let listed = section.lines().filter(|it| it.starts_with("| `"));
    assert_eq!(rows, listed.map(|it| it.rsplit_once(" | ").unwrap().0.to_owned()).collect());
}

#[test]
fn best_known_bounds_give_gaps_when_asked_and_always_cross_check() {
    let bench = Bench::new();
    let compare = "compare ieee9500 --scenario four-hop --methods greedy --out results";
    assert_eq!(fields(&bench.records(&format!("{compare} --best-known")), "best_bound"), ["87"]);
    let mut record = bench.records(compare).remove(0);
    assert_eq!(record["best_bound"], Value::Null);
    record["daps"] = 86.into();
    bench.write(
        &format!("results/runs/{}.json", record["id"].as_str().unwrap()),
        &record.to_string(),
    );
    bench.run("report results").exits(1).says("the best-known file gives the bound 87");
}
