//! Users' programs as methods, and `solve`.

use crate::bench::{BEST, Bench, ONE_MORE, fields};
use dapbench::{Instance, Options, Problem, Scenario, built_in_methods};

fn answering(json: &str) -> String {
    format!("echo '{json}' > \"$2\"")
}

/// A plan for `villages` in which `b` takes the given route.
fn plan_with(route_of_b: &str) -> String {
    answering(&format!(
        r#"{{"lower_bound": 2, "status": "optimal", "daps": ["west", "east"], "routes": [
           {{"meter": "a", "parent": null, "pole": "west"}}, {{"meter": "b", {route_of_b}}},
           {{"meter": "c", "parent": null, "pole": "east"}},
           {{"meter": "d", "parent": null, "pole": "east"}}]}}"#
    ))
}

#[test]
fn each_kind_of_answer_gets_its_status_and_the_suite_goes_on() {
    let bench = Bench::new();
    let scripts = [
        ("crashes", "kill -SEGV $$"),
        ("fails", "echo 'no licence' >&2; exit 3"),
        ("silent", "true"),
        ("late-crash", &format!("{BEST}; exit 1")),
        ("noisy", &format!("head -c 5000000 /dev/urandom; yes | head -c 5000000 >&2; {BEST}")),
        ("garbage", &answering("{not json")),
        ("unknown-pole", &answering(r#"{"daps": ["west", "east", "north"]}"#)),
        ("out-of-range", &plan_with(r#""parent": "c", "pole": "east""#)),
        ("half", &answering(r#"{"daps": ["west"]}"#)),
        ("claims-a-bound", &plan_with(r#""parent": "a", "pole": "west""#)),
        ("wasteful", ONE_MORE),
    ];
    bench.suite(&scripts, "");
    let ran = bench.run("compare suite.toml --format json --out results").exits(1);
    assert_eq!(
        fields(&ran.json(), "method status daps unserved lower_bound stopped_by"),
        [
            "crashes crashed null null null crash",
            "fails crashed null null null crash",
            "silent crashed null null null crash",
            "late-crash feasible 2 0 null crash",
            "noisy feasible 2 0 null null",
            "garbage invalid null null null null",
            "unknown-pole invalid null null null null",
            "out-of-range invalid null null null null",
            "half short 1 2 null null",
            "claims-a-bound feasible 2 0 null null",
            "wasteful feasible 3 0 null null",
        ]
    );
    ran.says("no licence").says("north").says("error: villages / paper / out-of-range: invalid");
    let logs = bench.files("results/logs");
    assert!(!logs.is_empty() && logs.iter().all(|log| log.metadata().unwrap().len() <= 65_536));
}

#[test]
fn a_program_gets_the_whole_problem_as_files() {
    let bench = Bench::new();
    bench.suite(&[("copies", &format!("cp -r \"$1\" seen; echo $3 > seed; {BEST}"))], "");
    let given = bench.records("compare suite.toml --scenario two-hop --seed 7");
    assert_eq!(bench.read("seed"), "7\n");
    assert_eq!(bench.read("seen/required.csv"), "id\na\nb\nc\nd\n");
    let run: serde_json::Value = serde_json::from_str(&bench.read("seen/run.json")).unwrap();
    assert_eq!(fields(&[run], "seed max_hops threads"), ["7 2 1"]);
    let links = bench.read("seen/links.csv");
    let mut links: Vec<_> =
        links.lines().skip(1).map(|line| line.rsplit_once(',').unwrap().0).collect();
    links.sort_unstable();
    let expected = "a,b,meter a,spare,pole a,west,pole b,a,meter b,spare,pole b,west,pole \
                    c,d,meter c,east,pole d,c,meter d,east,pole";
    assert_eq!(links.join(" "), expected);
    let copied = bench.records("compare seen --scenario seen/scenario.toml --methods greedy");
    assert_eq!(copied[0]["problem"], given[0]["problem"]);
}

#[test]
fn a_program_can_be_named_on_the_command_line() {
    let bench = Bench::new();
    bench.write("my script.sh", ONE_MORE);
    let records = bench
        .records("compare villages --methods exact-highs --program \"mine=sh 'my script.sh'\"");
    assert_eq!(
        fields(&records, "method daps best_bound gap"),
        ["exact-highs 2 2 0.0", "mine 3 2 0.5"]
    );
}

#[test]
fn solve_gives_the_very_plan_that_the_library_does() {
    let bench = Bench::new();
    let instance = Instance::load("ieee9500").unwrap();
    let problem = Problem::new(instance, Scenario::load("four-hop").unwrap()).unwrap();
    for method in built_in_methods().iter().filter(|it| ["greedy", "search"].contains(&it.name())) {
        let outcome = problem.solve(&**method, &Options::default().with_seed(3)).unwrap();
        let (plan, verification) = (outcome.plan().unwrap(), outcome.verification().unwrap());
        problem.write_plan(plan, verification, bench.path("direct.json")).unwrap();
        for threads in [1, 2] {
            let options = format!("--method {} --seed 3 --threads {threads}", method.name());
            bench
                .run(&format!("solve ieee9500 --scenario four-hop {options} --plan plan.json"))
                .exits(0);
            assert!(bench.read("plan.json") == bench.read("direct.json"), "{options}");
        }
    }
}

#[test]
fn solve_without_a_plan_fails_and_leaves_the_file_alone() {
    let bench = Bench::new();
    bench.write("plan.json", "earlier");
    bench.run("solve villages --memory-limit 1 --plan plan.json").exits(1).says("out-of-memory");
    assert_eq!(bench.read("plan.json"), "earlier");
    bench.run("solve villages --plan absent/plan.json").exits(2).says("absent/plan.json");
}
