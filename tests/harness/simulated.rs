//! `compare --simulate`, and the note on rows that serve different numbers of meters.

use crate::bench::{BEST, Bench, ONE_MORE, fields};
use serde_json::Value;

const FIGURES: &str = "simulated_mc simulated_nc simulated_misses";

/// Two crowds that cannot hear each other share a DAP, which the paper's model does not notice.
fn crowded() -> Bench {
    let bench = Bench::new();
    let meter = |it: i32| format!("meter,m{it},{},{}\n", 160 * (it % 2) - 80, it / 2);
    bench.write(
        "crowds.csv",
        &format!("kind,id,x,y\npole,p,0,0\n{}", String::from_iter((0..12).map(meter))),
    );
    let settings = "link_model = 'range'\npole_range_m = 100\nmeter_range_m = 20\n\
                    traffic_scale = 1000\nreliability = 0.99";
    bench.write("loaded.toml", settings);
    bench
}

#[test]
fn the_figures_are_those_of_the_simulate_command_in_every_format() {
    let bench = crowded();
    let compare = "compare crowds.csv --scenario loaded.toml --methods greedy --simulate";
    let records = bench.records(&format!("{compare} --out results"));
    assert_eq!(fields(&bench.records(compare), FIGURES), fields(&records, FIGURES));

    let plan = format!("results/plans/{}.json", fields(&records, "id")[0]);
    let ran =
        bench.run(&format!("simulate crowds.csv {plan} --scenario loaded.toml --format json"));
    let simulation: Value = serde_json::from_str(&ran.exits(0).out).unwrap();
    let mut missing = std::collections::BTreeSet::new();
    for category in simulation["categories"].as_array().unwrap() {
        let field = format!("simulated_{}", category["category"].as_str().unwrap());
        assert_eq!(records[0][&field], category["simulated"]["on_time"]);
        let misses = category["misses"].as_array().unwrap().iter();
        missing
            .extend(misses.filter(|it| it["significant"] == true).map(|it| it["meter"].as_str()));
    }
    assert!(!missing.is_empty() && records[0]["simulated_misses"] == missing.len(), "{records:?}");

    let share = records[0]["simulated_nc"].as_f64().unwrap();
    let percent = format!("{:.2}", (share * 1e4).floor() / 100.0);
    for format in ["table", "markdown", "latex", "html"] {
        for layout in ["runs", "paper"] {
            let ran = bench.run(&format!("report results --format {format} --layout {layout}"));
            ran.exits(0).says(&percent).says("Sim.").says("95");
        }
    }
    let figures = fields(&records, FIGURES)[0].replace(' ', ",");
    bench.run("report results --format csv").says(&FIGURES.replace(' ', ",")).says(&figures);
}

#[test]
fn a_folder_made_without_it_is_simulated_without_a_new_run_and_equal_plans_once() {
    let bench = Bench::new();
    let relayed = r#"echo '{"daps": ["west", "east"], "routes": [
        {"meter": "a", "parent": null, "pole": "west"}, {"meter": "b", "parent": "a", "pole": "west"},
        {"meter": "c", "parent": null, "pole": "east"}, {"meter": "d", "parent": "c", "pole": "east"}
        ]}' > "$2""#;
    let half = r#"echo west > "$2""#;
    bench.suite(&[("direct", BEST), ("relayed", relayed), ("half", half)], "seeds = [1, 2]");
    let compare = |options: &str| {
        let ran = bench.run(&format!("compare suite.toml --out results --format json {options}"));
        (ran.err.matches("simulating").count(), ran.exits(0).json())
    };
    let (simulations, before) = compare("");
    assert_eq!((simulations, fields(&before, "simulated_misses")), (0, vec!["null".to_owned(); 6]));
    let (simulations, after) = compare("--simulate");
    assert_eq!(simulations, 2);
    assert_eq!(fields(&after, "simulated_misses"), ["0", "0", "0", "0", "null", "null"]);
    let measures = "id wall_s cpu_s peak_memory_mb saved_at_s";
    assert_eq!(fields(&after, measures), fields(&before, measures));
    assert_eq!(bench.records("report results"), after);

    let (simulations, more) = compare("--simulate --seed 1,2,3");
    assert_eq!((simulations, &fields(&more, FIGURES)[2]), (0, &fields(&after, FIGURES)[0]));
}

#[test]
fn plans_with_nothing_to_simulate_and_damaged_ones_do_not_stop_the_rest() {
    let bench = Bench::new();
    let figures = |options: &str| {
        let records =
            bench.records(&format!("compare villages --methods greedy --simulate {options}"));
        fields(&records, FIGURES)
    };
    assert_eq!(figures("--set traffic_scale=0"), ["null null 0"]);
    assert_eq!(figures("--set penetration_db=200"), ["null null 0"]);
    let alarms =
        "traffic = [{name = 'a', category = 'mc', bytes = 9, interval_s = 60, deadline_s = 9}]";
    bench.write("alarms.toml", alarms);
    assert_eq!(figures("--scenario alarms.toml"), ["1.0 null 0"]);

    bench.suite(&[("damaged", ONE_MORE), ("whole", BEST)], "");
    let id = &fields(&bench.records("compare suite.toml --out results"), "id")[0];
    bench.write(&format!("results/plans/{id}.json"), r#"{"daps": ["west"], "routes": []}"#);
    let ran = bench.run("compare suite.toml --out results --simulate --format json").exits(0);
    assert_eq!(fields(&ran.json(), "simulated_misses"), ["null", "0"]);
    ran.says("damaged cannot be simulated");
}

#[test]
fn a_table_says_when_its_rows_serve_different_numbers_of_meters() {
    const NOTE: &str = "different numbers of meters, so compare their DAPs with care: villages";
    let bench = Bench::new();
    let table = |more: &str| bench.run(&format!("compare suite.toml --format markdown {more}"));
    bench.suite(&[("whole", BEST), ("half", r#"echo west > "$2""#)], "");
    table("").says(&format!("{NOTE} (2 to 4)"));
    assert!(!table("--methods whole").exits(0).out.contains(NOTE));
    let ranges = "set = { link_model = 'range', meter_range_m = 1 }\n\
                  sweep = { pole_range_m = [15, 100] }";
    bench.suite(&[("all", ONE_MORE)], ranges);
    table("--out results").says(&format!("{NOTE} (3 to 4)"));
    bench.run("report results --format html").says(NOTE);
}
