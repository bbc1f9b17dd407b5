//! The manual's commands work, and give what it says.

// The pages name `exact-highs`.
#![cfg(feature = "highs")]

mod page;

use page::Session;
use serde_json::{Value, json};

#[test]
fn planning_leads_from_two_tables_to_a_redundant_plan_and_its_outages() {
    let session = Session::of("docs/planning.md");
    let plan: Value = serde_json::from_str(&session.read("plan.json")).unwrap();
    // The cheapest second pole in the west, the two cheapest in the east, and the cabin's only one.
    assert_eq!(plan["daps"], json!(["depot", "bridge", "silo", "lane", "ridge"]));
    assert_eq!(plan["cost"], 1500 + 1800 + 1200 + 3100);
    assert!(session.text.contains("5 DAPs and costs 7600"));
    assert!(session.outputs[1].contains("optimal") && session.outputs[1].contains("7600"));
    assert_eq!(plan["below_redundancy"], json!([{"meter": "cabin", "poles_in_reach": 1}]));
    let map = session.read("figures/map.svg");
    assert!(["4 new DAPs", "1 existing"].iter().all(|key| map.contains(key)));
    assert!(session.read("plan.geojson").contains("ridge"));
    assert_eq!(session.read("lost.csv"), "dap,meter,reason\nridge,cabin,out-of-reach\n");
    assert!(session.read("outages.svg").contains("ridge: 1 lost"));
}

#[test]
fn the_tutorials_compare_tabulate_and_gate() {
    let heuristic = [("examples/own-program/grasp.py", "grasp.py")];
    let session = Session::of_blocks("docs/tutorials.md", &heuristic, |_| true);
    let row = |block: usize, method: &str| {
        let words =
            session.outputs[block].lines().map(|line| Vec::from_iter(line.split_whitespace()));
        words
            .flat_map(|words| words.into_iter().skip_while(|&it| it != method).take(5))
            .collect::<Vec<_>>()
    };
    assert!(row(0, "greedy").starts_with(&["greedy", "feasible", "8", "-", "33.3%"]));
    assert!(row(0, "exact-highs").starts_with(&["exact-highs", "optimal", "6", "6"]));
    // The mean gap in a summary, whose runs must all be on problems with a proven optimum.
    let gap = |block: usize, method: &str| {
        let line = session.outputs[block].lines().rfind(|it| it.starts_with(&format!("{method} ")));
        let words = Vec::from_iter(line.unwrap().split_whitespace());
        assert!(words[4].ends_with(&format!("/{}", words[1])), "{words:?}");
        words[5]
    };
    assert!(session.text.contains(&format!("Its mean gap is {}.", gap(1, "grasp"))));
    for alpha in ["0.1", "0.9"] {
        let gap = gap(3, &format!("grasp+alpha={alpha}"));
        assert!(session.text.contains(&format!("{gap} at {alpha}")), "{gap} at {alpha}");
    }
    assert!(session.read("summary.tex").contains("\\toprule"));
    assert!(session.read("versus.md").contains("greedy"));
    assert_eq!(session.read("runs.csv").lines().count(), 1 + 2 * 2 * 5 * 2);
    assert!(session.has("charts/daps-by-alpha-of-grasp.pdf"));
    let last = session.outputs.last().unwrap();
    assert!(last.contains("worse     paired test of grasp"), "{last}");
    let gaps = last.split_once("mean gap of grasp: ").unwrap().1;
    let words = Vec::from_iter(gaps.split([',', ' ']).take(4));
    assert!(session.text.contains(&format!("from {} to {}", words[3], words[0])), "{last}");
    assert!(session.read("check.xml").contains("failures=\"0\""));
    assert!(session.outputs.last().unwrap().ends_with("the gate exits with 1\n"));
}

#[cfg(feature = "gis")]
#[test]
fn the_readme_leads_from_a_map_to_a_simulated_plan() {
    let village = [("tests/data/import/lane.osm", "village.osm")];
    let session = Session::of_blocks("README.md", &village, |block| block.starts_with("dapbench"));
    assert!(session.outputs.iter().all(|output| output.contains("optimal")));
    assert!(session.read("report.html").contains("village"));
    assert!(session.read("plan.json").contains("\"routes\""));
}

#[cfg(feature = "cbc")]
#[test]
fn the_readmes_demo_prints_the_default_table() {
    let mut demo = std::process::Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/demo"));
    let output = demo.env("DAPBENCH", env!("CARGO_BIN_EXE_dapbench")).output().unwrap();
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(
        ["greedy", "ip-highs", "exact-cbc", "helsinki / busy"].iter().all(|it| table.contains(it))
    );
}
