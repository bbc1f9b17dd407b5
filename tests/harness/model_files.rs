//! Exported models, as GLPK reads them. It is the strictest reader of LP files.

use crate::bench::Bench;
use std::process::Command;

#[test]
fn glpk_solves_an_exported_model_even_with_no_meter_in_reach() {
    let bench = Bench::new();
    bench.write("apart.csv", "kind,id,x,y\nmeter,a,0,0\npole,p,9000,0\n");
    for (instance, optimum) in [("apart.csv", 0), ("villages", 2)] {
        for model in ["cover", "flow", "ip"] {
            for (file, format) in [("model.lp", "--lp"), ("model.mps", "--freemps")] {
                let export = format!("export-model {instance} --model {model} --out {file}");
                bench.run(&export).exits(0);
                let mut glpk = Command::new("glpsol");
                glpk.args([format, file, "--output", "solution"]).current_dir(bench.path(""));
                let ran = glpk.output().expect("glpsol, of Debian's glpk-utils, is installed");
                assert!(ran.status.success(), "{export}: {}", String::from_utf8_lossy(&ran.stdout));
                let solution = bench.read("solution");
                let solved = solution.contains(&format!("= {optimum} (MINimum)"));
                assert!(solved && solution.contains("OPTIMAL"), "{export}: {solution}");
            }
        }
    }
}

/// Only the second and fourth pole together serve all.
const TWO_PAIRS: &str = "kind,id,x,y\nmeter,a,0,0\nmeter,b,160,0\nmeter,c,1000,0\n\
    pole,far,9000,0\npole,ab,80,0\npole,a,-80,0\npole,c,1000,50\npole,b,240,0\n";
const ONE_HOP: &str = "--set link_model=range --set pole_range_m=100 --set meter_range_m=0";

#[test]
fn a_hitting_set_numbers_the_poles_as_the_instance_does() {
    let bench = Bench::new();
    bench.write("sites.csv", TWO_PAIRS);
    let export = format!("export-model sites.csv {ONE_HOP} --out cover.hgr --solve");
    bench.run(&export).exits(0).says("objective 2");
    let text = bench.read("cover.hgr");
    let mut lines = Vec::from_iter(text.lines());
    lines[1..].sort_unstable();
    assert_eq!(lines, ["p hs 5 2", "2", "4"]);
}

#[test]
fn a_hitting_set_is_refused_where_it_would_be_another_problem() {
    let bench = Bench::new();
    bench.write("sites.csv", TWO_PAIRS);
    bench.write("dear.csv", "kind,id,x,y,cost\nmeter,a,0,0,\npole,p,9,0,2\npole,q,0,9,3\n");
    bench.run("import dear.csv --crs metres --cost-column cost --out dear").exits(0);
    for (arguments, words) in [
        ("sites.csv --set redundancy=2", "cannot hold a redundancy above 1"),
        ("sites.csv --model flow", "holds only --model cover"),
        ("dear", "cannot hold unequal costs"),
    ] {
        bench.run(&format!("export-model {arguments} --out cover.hgr")).exits(2).says(words);
        assert!(!bench.path("cover.hgr").exists());
    }
}
