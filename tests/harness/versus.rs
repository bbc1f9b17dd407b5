//! Method against method, and the spread over seeds.

use crate::bench::{BEST, Bench, ONE_MORE, fields};

/// `steady` always needs 2 DAPs. `moody` needs 2, 3 and 3 on the seeds 1 to 3. `frail` needs 2,
/// but has no plan on seed 3.
fn three_methods(more: &str) -> Bench {
    let bench = Bench::new();
    let moody = format!("case $3 in 1) {BEST};; *) {ONE_MORE};; esac");
    let frail = format!("[ $3 != 3 ] && {BEST}");
    let suite = format!("seeds = [1, 2, 3]\n{more}");
    bench.suite(&[("steady", BEST), ("moody", &moody), ("frail", &frail)], &suite);
    bench.run("compare suite.toml --jobs 2 --out results").exits(0);
    bench
}

const TALLIES: &str = "method against problems wins ties losses run_wins run_ties run_losses";

#[test]
fn problems_are_won_over_all_seeds_and_only_they_enter_the_test() {
    let bench = three_methods("sweep = { max_hops = [1, 2, 3, 4, 5, 6] }");
    let matchups = bench.records("report results --layout versus");
    assert_eq!(
        fields(&matchups, TALLIES),
        ["steady moody 6 6 0 0 12 6 0", "steady frail 6 6 0 0 6 12 0", "moody frail 6 6 0 0 6 6 6"]
    );
    // Six wins of six are 2 / 2⁶, however many seeds stand behind each, and there are three rows.
    assert_eq!(fields(&matchups, "p_value p_holm"), ["0.03125 0.09375"; 3]);
    let report = |format: &str| {
        bench.run(&format!("report results --layout versus --format {format}")).exits(0)
    };
    report("table").says("12-6-0").says("Wilcoxon");
    report("markdown").says("| steady | moody | 6 | 6 | 0 | 0 | 12-6-0 | 0.031 | 0.094 |");
    report("latex").says("steady & moody & 6 & 6 & 0 & 0 & 12-6-0 & 0.031 & 0.094");
    report("csv").says("p_holm\nsteady,moody,6,6,0,0,12,6,0,0.03125,0.09375\n");
    report("html").says("Method against method").says(">12-6-0<");
}

#[test]
fn a_problem_under_two_names_counts_once_and_methods_need_no_seed_in_common() {
    let bench = three_methods("scenarios = ['paper']\nsweep = { reliability = [0.9] }");
    bench.run("compare suite.toml --out results --set max_hops=none").exits(0);
    bench.run("compare villages --methods exact-highs --out results").exits(0);
    let matchups = bench.records("report results --layout versus --methods moody,exact-highs");
    assert_eq!(fields(&matchups, TALLIES), ["exact-highs moody 1 1 0 0 0 0 0"]);
    assert_eq!(fields(&matchups, "p_value"), ["1.0"]);
    bench.run("report results --layout versus --methods moody").exits(0).says("No two methods");
}

#[test]
fn the_spread_over_seeds_matches_a_calculation_by_hand() {
    let bench = three_methods("");
    let spreads = bench.records("report results --layout seeds");
    assert_eq!(
        fields(&spreads, "method seeds solved best worst"),
        ["steady 3 3 2 2", "moody 3 3 2 3", "frail 3 2 2 2"]
    );
    let figure = |name: &str| spreads[1][name].as_f64().unwrap();
    assert!((figure("mean") - 8.0 / 3.0).abs() < 1e-12);
    assert!((figure("stddev") - (1.0_f64 / 3.0).sqrt()).abs() < 1e-12);
    let report = |format: &str| {
        bench.run(&format!("report results --layout seeds --format {format}")).exits(0)
    };
    report("table").says("2.67");
    report("markdown").says("| moody | 3/3 | 2 | 2.67 | 0.58 | 3 |");
    report("latex").says("frail & 2/3 & 2 & 2.00 & 0.00 & 2");
    report("csv").says("villages,paper,frail,3,2,2,2.0,0.0,2,");
    report("html").says("Over the seeds").says(">2.67<");
    let alone = bench.records("compare villages --methods greedy --layout seeds");
    assert_eq!(fields(&alone, "mean stddev"), ["2.0 null"]);
}
