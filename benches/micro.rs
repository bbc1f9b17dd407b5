//! Micro-benchmarks of the four steps that every method rests on.
//!
//! `cargo bench --features micro-benchmarks`

use dapbench::{Instance, Options, Plan, Problem, Scenario, built_in_methods, steps};
use divan::Bencher;

const PROBLEMS: [&str; 4] = [
    "schutterwald four-hop",
    "schutterwald stress",
    "kamloops-like four-hop",
    "kamloops-like paper",
];

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("there is no pool yet");
    divan::Divan::default().sample_count(10).config_with_args().main();
}

fn load(name: &str) -> Problem {
    let (instance, scenario) = name.split_once(' ').expect("a name has two words");
    let load = || Problem::new(Instance::load(instance)?, Scenario::load(scenario)?);
    load().expect("built-in problems load")
}

fn greedy_plan(problem: &Problem) -> Plan {
    let greedy = built_in_methods().into_iter().find(|method| method.name() == "greedy");
    let outcome = problem.solve(greedy.expect("it is built in").as_ref(), &Options::default());
    outcome.ok().and_then(|outcome| outcome.plan().cloned()).expect("it always gives a plan")
}

#[divan::bench(args = PROBLEMS)]
fn link_building(bencher: Bencher, name: &str) {
    let problem = load(name);
    bencher.bench(|| steps::find_links(&problem));
}

#[divan::bench(args = PROBLEMS)]
fn reach(bencher: Bencher, name: &str) {
    let problem = load(name);
    bencher.bench(|| steps::find_coverage(&problem));
}

#[divan::bench(args = PROBLEMS)]
fn routing(bencher: Bencher, name: &str) {
    let problem = load(name);
    let daps = greedy_plan(&problem).daps;
    bencher.bench(|| problem.route(&daps));
}

#[divan::bench(args = PROBLEMS)]
fn evaluation(bencher: Bencher, name: &str) {
    let problem = load(name);
    let plan = greedy_plan(&problem);
    bencher.bench(|| problem.verify(&plan));
}
