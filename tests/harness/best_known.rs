//! The best-known file.

use crate::bench::{Bench, fields};
use dapbench::{Instance, MeterIndex, Plan, PoleIndex, Problem, Route, Scenario};
use serde_json::Value;
use std::collections::BTreeSet;

/// The plan of an entry, read as `instances/best-known.json` is documented.
fn plan_of(entry: &Value, problem: &Problem) -> Plan {
    let place = |id: &Value| problem.instance().poles().iter().position(|pole| *id == pole.id);
    let poles = entry["poles"].as_array().unwrap();
    let daps: Vec<_> = poles.iter().map(|id| PoleIndex::new(place(id).unwrap())).collect();
    let words = entry["next_hops"].as_str().unwrap().split(' ');
    let next: std::collections::BTreeMap<_, _> = problem.required().zip(words).collect();
    let parent = |meter: &MeterIndex| next[meter].parse().ok().map(MeterIndex::new);
    let route = |meter| {
        let root = std::iter::successors(Some(meter), parent).last().unwrap();
        Route::new(meter, parent(&meter), daps[next[&root][1..].parse::<usize>().unwrap()])
    };
    let routes = problem.required().map(route).collect();
    Plan::new(daps, routes)
}

#[test]
fn every_best_known_plan_is_valid() {
    let bench = Bench::new();
    let file: Value =
        serde_json::from_str(include_str!("../../instances/best-known.json")).unwrap();
    let entries = file["problems"].as_array().unwrap();
    assert!(entries.len() > 200);
    for entry in entries.iter().filter(|entry| entry.get("cost").is_none()) {
        let name = entry["instance"].as_str().unwrap();
        let instance = Instance::load(name).unwrap_or_else(|_| remake(&bench, name));
        let scenario = Scenario::load(entry["scenario"].as_str().unwrap()).unwrap();
        let rule = format!("required_rule={}", entry["required_rule"].as_u64().unwrap_or(1));
        let problem = Problem::new(instance, scenario.with([rule]).unwrap()).unwrap();
        assert_eq!(entry["problem"], problem.hash(), "{name}: run scripts/update-best-known");
        let verification = problem.verify(&plan_of(entry, &problem));
        assert!(verification.is_valid() && entry["daps"] == verification.daps(), "{name}");
        assert!(entry["lower_bound"].as_u64() <= entry["daps"].as_u64(), "{name}");
    }
}

#[test]
fn the_utility_suite_has_twenty_problems_and_their_best_known_plans_are_valid() {
    let bench = Bench::new();
    bench.write("keep.sh", r#"rm "$1/links.csv"; cp -r "$1" "$(mktemp -d kept/XXXXXX)/input""#);
    std::fs::create_dir(bench.path("kept")).unwrap();
    let records = bench.records("compare utility --methods keep --program 'keep=sh keep.sh'");
    let file: Value =
        serde_json::from_str(include_str!("../../instances/best-known.json")).unwrap();
    let mut entries = file["problems"].as_array().unwrap().clone();
    entries.retain(|entry| entry.get("cost").is_some());
    assert_eq!(entries.len(), 20, "run scripts/update-best-known");
    let mut hashes = BTreeSet::new();
    for folder in bench.files("kept").iter().map(|it| it.join("input")) {
        let scenario = Scenario::load(folder.join("scenario.toml")).unwrap();
        let problem = Problem::new(Instance::load(&folder).unwrap(), scenario).unwrap();
        assert!(problem.has_costs() && problem.instance().existing_daps().count() > 0);
        hashes.insert(problem.hash());
        for entry in entries.extract_if(.., |entry| entry["problem"] == problem.hash()) {
            let verification = problem.verify(&plan_of(&entry, &problem));
            assert!(verification.is_valid() && entry["cost"] == verification.cost(), "{entry}");
            assert!(entry["cost_bound"].as_f64() <= entry["cost"].as_f64());
        }
    }
    assert_eq!((hashes.len(), &hashes), (20, &fields(&records, "problem").into_iter().collect()));
    assert_eq!(fields(&entries, "instance"), [""; 0], "run scripts/update-best-known");
}

/// A generated or cropped instance from its name, which is `SOURCE-METERS-sSEED`.
fn remake(bench: &Bench, name: &str) -> Instance {
    if !bench.path(name).exists() {
        let [seed, meters, source] = name.rsplitn(3, '-').collect::<Vec<_>>()[..] else {
            panic!("{name}")
        };
        let command = if Instance::load(source).is_ok() { "crop" } else { "generate" };
        bench
            .run(&format!(
                "{command} {source} --meters {meters} --seed {} --out {name}",
                &seed[1..]
            ))
            .exits(0);
    }
    Instance::load(bench.path(name)).unwrap()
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
