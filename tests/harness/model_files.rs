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
