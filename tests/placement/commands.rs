//! The commands `verify` and `export-model`, and plan files.

use crate::support::{built_in, solve};
use std::path::Path;
use std::process::Command;

/// Runs a program in a folder, and returns its exit code and all that it printed.
fn run(program: &str, folder: &Path, arguments: &str) -> (i32, String) {
    let output =
        Command::new(program).args(arguments.split(' ')).current_dir(folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

pub fn dapbench(folder: &Path, arguments: &str) -> (i32, String) {
    run(env!("CARGO_BIN_EXE_dapbench"), folder, arguments)
}

/// A folder with an instance whose ids would break a model file, and whose last meter has no route.
fn odd_street() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let sites = "kind,id,x,y\nmeter,a b,300,0\nmeter,a+b,450,0\nmeter,1e5,900,0\nmeter,far,9000,0\n\
                 pole,a b,0,0\npole,=ä,1000,0\n";
    std::fs::write(folder.path().join("street.csv"), sites).unwrap();
    folder
}

const FORMAT_1_PLAN: &str = r#"{"format": 1, "daps": ["a b", "=ä"], "routes": [
    {"meter": "a b", "parent": null, "pole": "a b", "hops": 7, "reliability_mc": 0.1},
    {"meter": "a+b", "parent": "a b", "pole": "a b"},
    {"meter": "1e5", "parent": null, "pole": "=ä"}], "excluded": []}"#;

#[test]
fn verify_judges_a_plan_file_and_trusts_none_of_its_claims() {
    let folder = odd_street();
    for (from, to, code, expected) in [
        ("", "", 0, "valid: 2 DAPs, 3 of 3 required meters routed, 1 set aside, at most 2 hops"),
        (
            "\"meter\": \"1e5\"",
            "\"meter\": \"1E5\"",
            1,
            "unknown-id: meter \"1E5\" is not in the instance",
        ),
        ("\"daps\": [", "\"daps\": [\"x\", ", 1, "unknown-id: pole \"x\""),
        (
            "{\"meter\": \"a+b\", \"parent\": \"a b\", \"pole\": \"a b\"},",
            "",
            1,
            "short: 2 DAPs, 2 of 3",
        ),
        ("\"format\": 1", "\"format\": 2", 2, "plan.json: `format` is 2"),
        ("\"parent\": \"a b\"", "\"parent\": [", 2, "plan.json, line 3"),
    ] {
        std::fs::write(folder.path().join("plan.json"), FORMAT_1_PLAN.replacen(from, to, 1))
            .unwrap();
        let (exit, printed) = dapbench(folder.path(), "verify street.csv plan.json");
        assert!(exit == code && printed.contains(expected), "{to}: {exit} {printed}");
    }
}

#[test]
fn a_written_plan_reads_back_and_lists_the_meters_set_aside() {
    let (problem, folder) = (built_in("ieee9500", "two-hop"), tempfile::tempdir().unwrap());
    let (outcome, file) = (solve(&problem, "greedy"), folder.path().join("plan.json"));
    problem.write_plan(outcome.plan().unwrap(), outcome.verification().unwrap(), &file).unwrap();
    let (plan, verification) = problem.read_plan(&file).unwrap();
    assert!(verification.is_valid() && Some(&plan) == outcome.plan());
    let written: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
    let count = |reason: &str| {
        written["excluded"].as_array().unwrap().iter().filter(|it| it["reason"] == reason).count()
    };
    assert_eq!((count("no-route"), count("too-far")), (56, 8));
}

#[test]
fn the_cbc_program_finds_our_objective_in_an_exported_model() {
    let folder = odd_street();
    for (problem, model, objective) in [
        ("street.csv", "ip", 2),
        ("street.csv", "cover", 2),
        ("street.csv", "flow", 2),
        ("street.csv --scenario busy --set traffic_scale=3000", "flow", 2),
        ("rural-47", "cover", 4),
        ("kotka --scenario four-hop", "cover", 6),
        ("kotka --scenario capped", "cover", 9),
        ("ieee9500", "cover", 71),
    ] {
        for file in ["model.mps", "model.lp"] {
            let (_, ours) = dapbench(
                folder.path(),
                &format!("export-model {problem} --model {model} --out {file} --solve"),
            );
            assert!(
                ours.contains(&format!("objective {objective}\n")),
                "{problem} {model}: {ours}"
            );
            let (_, theirs) = run("cbc", folder.path(), &format!("{file} solve"));
            let line =
                theirs.lines().find(|line| line.starts_with("Objective value:")).expect(&theirs);
            assert!(
                line.ends_with(&format!(" {objective}.00000000")),
                "{problem} {model} {file}: {line}"
            );
            assert!(!theirs.contains("###") && !theirs.contains("uplicate"), "{theirs}");
        }
    }
}
