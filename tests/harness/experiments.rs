//! Grids of parameters, picking problems, labels, and progress for other programs.

use crate::bench::{Bench, fields};
use serde_json::{Value, json};

const GRID: &str = "instances = ['villages']\n\
    [[methods]]\nname = 'mine'\ncommand = 'sh mine.sh {input} {plan} {extra} --alpha={alpha}'\n";

#[test]
fn a_grid_of_params_gives_a_method_for_each_combination() {
    let bench = Bench::new();
    bench.write("mine.sh", r#"echo west east $3 > "$2"; echo $4 >> calls; cp "$1/run.json" ."#);
    bench.write(
        "suite.toml",
        &format!("{GRID}params = {{ extra = ['', 'spare'], alpha = [0.1, 2] }}"),
    );
    let ran = bench.run("compare suite.toml --format json --out results --quiet").exits(0);
    assert_eq!(ran.err, "");
    assert_eq!(
        fields(&ran.json(), "method daps"),
        [
            "mine+alpha=0.1+extra= 2",
            "mine+alpha=0.1+extra=spare 3",
            "mine+alpha=2+extra= 2",
            "mine+alpha=2+extra=spare 3"
        ]
    );
    assert_eq!(bench.read("calls"), "--alpha=0.1\n--alpha=0.1\n--alpha=2\n--alpha=2\n");
    let told: Value = serde_json::from_str(&bench.read("run.json")).unwrap();
    let last = json!({"alpha": 2, "extra": "spare"});
    assert_eq!([&told["params"], &bench.records("report results")[3]["params"]], [&last; 2]);
    let picked = |name| bench.records(&format!("compare suite.toml --methods {name}")).len();
    assert_eq!([picked("mine"), picked("mine+alpha=2+extra=spare")], [4, 1]);
}

#[test]
fn wrong_params_and_labels_are_refused_with_their_line() {
    let bench = Bench::new();
    let with =
        |params: &str| format!("methods = [{{ name = 'x', command = 'true', params = {params} }}]");
    for (line, cause) in [
        (with("{ a = [] }"), "is empty"),
        (with("{ a = [1, 1] }"), "two methods"),
        (with("{ a = [[1]] }"), "a finite number"),
        (with("{ a = nan }"), "a finite number"),
        (with("{ seed = 1 }"), "rename"),
        (with("{ 'a b' = 1 }"), "a letter"),
        ("methods = [{ name = 'search', params = { a = 1 } }]".to_owned(), "needs a `command`"),
        ("methods = [{ name = '', command = 'true' }]".to_owned(), "`name` is empty"),
        ("labels = { paper = 'x', busy = 'x' }".to_owned(), "the same label"),
    ] {
        bench.write("suite.toml", &format!("instances = ['villages']\n{line}"));
        bench.run("compare suite.toml").exits(2).says("suite.toml, line 2").says(cause);
    }
}

#[test]
fn only_picks_problems_by_instance_scenario_or_label() {
    let bench = Bench::new();
    let suite = "instances = ['villages', 'rural-47']\nmethods = ['greedy']\n\
                 sweep = { max_hops = [1, 2] }\nlabels = { 'paper+max_hops=2' = 'two' }";
    bench.write("suite.toml", suite);
    let picked = |only: &str| {
        fields(&bench.records(&format!("compare suite.toml {only}")), "position").join(" ")
    };
    assert_eq!(picked("--only rural-47 --out results"), "2 3");
    assert_eq!(bench.files("results/instances").len(), 1);
    assert_eq!(picked("--only */two"), "1 3");
    assert_eq!(picked("--only v*hops=1 --only rural-4?/two"), "0 3");
    bench.run("compare suite.toml --only village").exits(2).says("villages/two");
    bench.run("compare suite.toml --only [").exits(2).says("is no glob");
    let changed = bench.records("compare suite.toml --only villages --set reliability=0.95");
    assert_eq!(fields(&changed, "scenario_label"), ["null", "two+reliability=0.95"]);
}

#[test]
fn standard_has_short_labels_and_keeps_its_names_and_hashes() {
    let bench = Bench::new();
    bench.write("idle.toml", "methods = [{ name = 'idle', command = 'true', links = false }]");
    let line =
        "compare standard --only *-300-s* --methods idle --methods-file idle.toml --out results";
    let records = bench.records(line);
    assert_eq!(records.len(), 12);
    let known = include_str!("../../instances/best-known.json");
    for run in &records {
        let shown = run["scenario_label"].as_str().or(run["scenario"].as_str()).unwrap();
        assert!(shown.len() <= 9, "{shown}");
        let [problem, instance, scenario] = ["problem", "instance", "scenario"].map(|it| &run[it]);
        let entry = format!(r#""problem":{problem},"instance":{instance},"scenario":{scenario}"#);
        assert!(known.contains(&entry), "{entry}");
    }
    for file in bench.files("results/runs") {
        let mut record: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
        let newer = ["scenario_label", "method_s", "code_id", "params"];
        record.as_object_mut().unwrap().retain(|key, _| !newer.contains(&key.as_str()));
        std::fs::write(file, record.to_string()).unwrap();
    }
    let older = bench.records("report results");
    assert_eq!(fields(&older, "scenario_label"), fields(&records, "scenario_label"));
}

#[test]
fn progress_comes_as_json_for_other_programs() {
    let bench = Bench::new();
    bench.records("compare villages --methods greedy --out results");
    let line = "compare villages --methods greedy --program 'x=ls absent' --out results";
    let said = bench.run(&format!("{line} --progress json")).exits(0).err;
    let events = Vec::from_iter(said.lines().map(|it| serde_json::from_str::<Value>(it).unwrap()));
    assert_eq!(fields(&events, "event"), ["begin", "start", "finish"]);
    assert_eq!(fields(&events[..1], "total reused"), ["1 1"]);
    assert_eq!(fields(&events[2..], "method done total status"), ["x 1 1 crashed"]);
    assert!(
        std::fs::read_to_string(events[2]["log"].as_str().unwrap()).unwrap().contains("absent")
    );
}
