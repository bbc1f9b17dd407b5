//! Your own heuristic in Rust, with the whole `dapbench` command line around it:
//!
//! ```sh
//! cargo run --release --example own_method -- compare urban-161 --methods thin-out,exact-highs
//! ```

use dapbench::{Method, PoleIndex, Problem, Result, Run};

/// Starts with a DAP on every pole, and takes each away if the rest still serve every meter.
struct ThinOut;

impl Method for ThinOut {
    fn name(&self) -> &str {
        "thin-out"
    }

    fn description(&self) -> &str {
        "Takes DAPs away one at a time"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let every_pole: Vec<_> =
            (0..problem.instance().poles().len()).map(PoleIndex::new).collect();
        let first = problem.route(&every_pole);
        let mut kept = first.daps.clone();
        run.offer(first);
        for (round, pole) in (1..).zip(kept.clone()) {
            if run.out_of_time() {
                break;
            }
            run.set_iterations(round);
            let fewer: Vec<_> = kept.iter().copied().filter(|&other| other != pole).collect();
            // `offer` verifies the plan, and keeps it if it is the best so far.
            if run.offer(problem.route(&fewer)) {
                kept = fewer;
            }
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    dapbench::run_cli(vec![Box::new(ThinOut)])
}
