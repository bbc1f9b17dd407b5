//! Things of one name in merged results.

use crate::bench::{Bench, fields};

const OLD: &str = "compare villages --methods greedy --program 'mine=cp old.txt {plan}'";
const NEW: &str = "compare villages --methods greedy --program 'mine=cp new.txt {plan}'";

fn with_answers() -> Bench {
    let bench = Bench::new();
    bench.write("old.txt", "west\neast\nspare\n");
    bench.write("new.txt", "west\neast\n");
    bench
}

fn rows(bench: &Bench, arguments: &str, names: &str) -> Vec<String> {
    fields(&bench.records(&format!("report {arguments}")), names)
}

#[test]
fn two_versions_of_a_method_stand_side_by_side() {
    let bench = with_answers();
    bench.run(&format!("{OLD} --out before")).exits(0);
    bench.run(&format!("{NEW} --out after")).exits(0);
    let all = rows(&bench, "before after", "method daps");
    assert_eq!(all, ["greedy 2", "mine@before 3", "mine@after 2"]);
    assert_eq!(rows(&bench, "before after --methods mine", "method daps"), all[1..]);
    assert_eq!(rows(&bench, "before after --methods mine@after", "method daps"), all[2..]);
    let versus = rows(&bench, "before after --methods mine --layout versus", "against losses");
    assert_eq!(versus, ["mine@after 1"]);
    let page = bench.run("report before after --format html").exits(0);
    for said in [&page.out, &page.err] {
        assert!(said.contains("mine@before (cp old.txt {plan}), mine@after (cp new.txt"), "{said}");
        assert!(said.contains("left out 1 earlier run") && said.contains("paper / greedy"));
    }
    assert!(!page.err.contains("warning"), "{}", page.err);
    assert_eq!(bench.run("report before before").exits(0).err, "");
}

#[test]
fn within_a_folder_the_newest_is_shown_and_the_rest_are_counted() {
    let bench = with_answers();
    for command in [OLD, NEW] {
        bench.run(&format!("{command} --out results")).exits(0);
    }
    assert_eq!(rows(&bench, "results", "method daps"), ["greedy 2", "mine 2"]);
    bench.run("report results").says("left out 1 earlier run").says("--all-versions");
    let all = rows(&bench, "results --all-versions", "method daps");
    assert_eq!(all, ["greedy 2", "mine@1 3", "mine@2 2"]);
    bench.run(&format!("{OLD} --seed 1 --out results")).exits(0);
    bench.run("report results").says("the runs of mine come from 2 versions");
}

#[test]
fn instances_scenarios_and_limits_are_told_apart_too() {
    let bench = Bench::new();
    for (folder, poles, hops) in [("a", "p,0,0", 2), ("b", "p,0,0\nq,9,9", 3)] {
        bench.write(&format!("{folder}/town/meters.csv"), "id,x,y\nm,0,10\n");
        bench.write(&format!("{folder}/town/poles.csv"), &format!("id,x,y\n{poles}\n"));
        bench.write(&format!("{folder}/own.toml"), &format!("max_hops = {hops}"));
        for (kind, arguments) in [
            ("sites", format!("{folder}/town")),
            ("settings", format!("villages --scenario {folder}/own.toml --set reliability=0.9")),
            ("limits", format!("villages --time-limit {hops}0")),
        ] {
            let command = format!("compare {arguments} --methods greedy --out {kind}/{folder}");
            bench.run(&command).exits(0);
        }
    }
    let names = |kind| rows(&bench, &format!("{kind}/a {kind}/b"), "instance scenario method");
    assert_eq!(names("sites"), ["town@a paper greedy", "town@b paper greedy"]);
    assert_eq!(names("settings")[1], "villages own@b+reliability=0.9 greedy");
    assert_eq!(names("limits"), ["villages paper greedy@a", "villages paper greedy@b"]);
    assert_eq!(rows(&bench, "sites/a sites/b settings/a", "instance").len(), 3);
}
