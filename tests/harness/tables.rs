//! Tables, statistics, and users' text within them.

mod figures;
mod versions;

use crate::bench::{BEST, Bench, ONE_MORE, fields};
use serde_json::{Value, json};

const AWKWARD: &str = r#"=a_b%c&d|e<f"g'h$(touch made)"#;

fn awkward_suite() -> Bench {
    let bench = Bench::new();
    bench.write("best.sh", BEST);
    let name = Value::from(AWKWARD);
    let methods = format!("methods = [{{ name = {name}, command = 'sh best.sh' }}]");
    bench.write(
        "suite.toml",
        &format!("instances = [{{ path = 'villages', name = {name} }}]\n{methods}"),
    );
    bench
}

#[test]
fn names_stay_text_in_every_format() {
    let bench = awkward_suite();
    assert_eq!(bench.records("compare suite.toml --out results")[0]["instance"], AWKWARD);
    let report = |format: &str| bench.run(&format!("report results --format {format}")).exits(0);
    report("table").says(AWKWARD);
    report("markdown").says(r#"=a\_b%c&amp;d\|e&lt;f"g'h\$(touch made)"#);
    report("latex")
        .says(r"=a\texttt{\char95}b\%c\&d\textbar{}e\textless{}f\texttt{\char34}g'h\$(touch");
    for (layout, column) in [("runs", 2), ("summary", 0)] {
        let table = report(&format!("csv --layout {layout}")).out;
        let row =
            csv::Reader::from_reader(table.as_bytes()).into_records().next().unwrap().unwrap();
        assert_eq!(row[column], format!("'{AWKWARD}"));
    }
    bench.run("check suite.toml --baseline baseline.json --update --junit junit.xml").exits(0);
    let escaped = r#"classname="=a_b%c&amp;d|e&lt;f&quot;g&apos;h$(touch made)""#;
    assert!(bench.read("junit.xml").contains(escaped));
}

#[test]
fn names_stay_text_in_the_slurm_script() {
    let bench = awkward_suite();
    let out = format!("{AWKWARD}\n#SBATCH --x");
    let quoted = shlex::try_quote(&out).unwrap();
    let line = format!(
        "compare suite.toml --slurm 2 --out {quoted} --sbatch --time=5 --seed 1,2 --dry-run"
    );
    bench.write("job.sh", &bench.run(&line).exits(0).says("#SBATCH --array=1-2").out);
    assert!(!bench.path(&out).exists());
    for task in ["1", "2"] {
        let mut shell = std::process::Command::new("sh");
        shell.arg(bench.path("job.sh")).env("SLURM_ARRAY_TASK_ID", task);
        assert!(shell.output().unwrap().status.success());
    }
    assert_eq!(fields(&bench.records(&format!("report {quoted}")), "seed daps"), ["1 2", "2 2"]);
    assert!(!bench.path("made").exists());
}

#[test]
fn the_terminal_table_fits_and_cannot_be_steered() {
    let bench = Bench::new();
    bench.write("best.sh", BEST);
    let name = format!("\\u001b[2J{}\\n{}", "long".repeat(40), "村".repeat(60));
    let methods = format!(
        "methods = ['exact-cbc', 'greedy', {{ name = \"{name}\", command = 'sh best.sh' }}]"
    );
    bench.write(
        "suite.toml",
        &format!("instances = [{{ path = 'villages', name = \"{name}\" }}]\n{methods}"),
    );
    let ran = bench.run("compare suite.toml --layout runs,paper,summary --repeat 2").exits(0);
    let width = |line: &str| line.chars().count() + line.matches('村').count();
    assert!(ran.out.lines().all(|line| width(line) <= 100), "{}", ran.out);
    assert!(!ran.out.contains('\u{1b}') && !ran.err.contains('\u{1b}'));
    ran.says("1 set aside").says("variable").says("nonzero").says("±");
}

#[test]
fn the_summary_matches_a_calculation_by_hand() {
    let bench = Bench::new();
    let mine = format!("case $3 in 1) {BEST};; 2) {ONE_MORE};; *) exit 1;; esac");
    bench.suite(&[("mine", &mine)], "seeds = [1, 2, 3]\ntime_limit = 63");
    let records = bench.records("compare suite.toml --methods mine,exact-highs --out results");
    for (record, (wall_s, memory_mb)) in records.iter().zip([(1, 10), (3, 30), (2, 70)]) {
        let mut record = record.clone();
        (record["wall_s"], record["peak_memory_mb"]) = (json!(wall_s), json!(memory_mb));
        record["method_s"] = json!(if wall_s == 3 { 0.0 } else { 2.375 });
        bench.write(
            &format!("results/runs/{}.json", record["id"].as_str().unwrap()),
            &record.to_string(),
        );
    }
    let summary = bench.records("report results --layout summary");
    assert_eq!(
        fields(&summary, "method runs solved proven at_optimum mean_gap worst_gap"),
        ["mine 3 2 0 1 0.25 0.5", "exact-highs 3 3 3 3 0.0 0.0"]
    );
    // The cube roots of 2 × 4 × 64 and of 20 × 40 × 80, less the shifts.
    assert!((summary[0]["time_s"].as_f64().unwrap() - 7.0).abs() < 1e-9);
    // And of 3.375 × 1 × 64, since the run without a plan is charged its limit here too.
    assert!((summary[0]["method_s"].as_f64().unwrap() - 5.0).abs() < 1e-9);
    assert!((summary[0]["memory_mb"].as_f64().unwrap() - 30.0).abs() < 1e-9);
    let ran = bench.run("report results --methods mine --format markdown").exits(0);
    ran.says("| 50.0% |")
        .says("Limits: 63 s, no memory limit, 1 thread.")
        .says("shifts 1 s and 10 MB");
}

#[test]
fn a_gap_needs_a_bound_and_is_marked_where_the_optimum_is_unproven() {
    let bench = Bench::new();
    assert_eq!(fields(&bench.records("compare villages --methods greedy"), "gap"), ["null"]);
    let records = bench.records("compare villages --methods exact-highs --out results");
    let file = format!("results/runs/{}.json", fields(&records, "id")[0]);
    bench.write(&file, &bench.read(&file).replace("\"lower_bound\":2", "\"lower_bound\":1"));
    bench.run("report results").exits(0).says("≤100.0%");
    bench.write("villages/poles.csv", "id,x,y\nfar,5000,0\n");
    assert_eq!(
        fields(&bench.records("compare villages --methods greedy"), "required gap"),
        ["0 0.0"]
    );
}

#[test]
fn csv_holds_the_same_figures_as_json() {
    let bench = Bench::new();
    let record = &bench.records("compare villages --methods exact-highs --out results")[0];
    let table = bench.run("report results --format csv").out;
    let lines: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    for (name, cell) in
        lines[0].iter().zip(&lines[1]).take_while(|(name, _)| **name != "stopped_by")
    {
        assert_eq!(
            *cell,
            fields(std::slice::from_ref(record), name)[0].replace("null", ""),
            "{name}"
        );
    }
}

#[test]
fn each_time_stands_under_its_own_heading() {
    let bench = Bench::new();
    let mut record = bench.records("compare villages --methods ip-cbc --out results").remove(0);
    (record["method_s"], record["wall_s"]) = (json!(1.25), json!(7.5));
    let file = format!("results/runs/{}.json", record["id"].as_str().unwrap());
    bench.write(&file, &record.to_string());
    let report = |options: &str| bench.run(&format!("report results {options}")).exits(0);
    for layout in ["runs", "paper", "summary"] {
        let table = report(&format!("--layout {layout} --format markdown"));
        table.says("| Method (s) | Time (s) |").says("| 1.25 | 7.50 |");
    }
    report("--layout paper").says("largest program:");
    report("--format csv").says(",method_s,").says(",1.25,");
    report("--format html").says(r#"["1.25",1.25],["7.50",7.5]"#);
}

#[test]
fn labels_stand_in_tables_with_a_note_and_full_names_in_data() {
    let bench = Bench::new();
    let more = "set.max_hops = 3\nlabels.'paper+max_hops=3' = 'three'";
    bench.suite(&[("mine", BEST)], more);
    bench.run("compare suite.toml --out results").says("villages / three ");
    bench.run("report results --format latex").says("three: paper+max");
    bench.run("report results --format csv").says("villages,paper+max_hops=3,").says(",three");
}
