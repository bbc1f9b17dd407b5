//! Methods in Rust that misbehave. This program is its own `dapbench`, as a user's would be, so
//! it has a `main` and no test harness.

use dapbench::{Error, Method, Plan, PoleIndex, Problem, Result, Run};
use serde_json::Value;
use std::process::{Command, ExitCode};
use std::time::Duration;

const AS_DAPBENCH: &str = "OWN_METHODS_AS_DAPBENCH";

struct StandIn {
    name: &'static str,
    offers_plans: bool,
    then: fn(&mut Run<'_>) -> Result<()>,
    /// The status, and what stopped the run.
    expected: &'static str,
}

impl Method for StandIn {
    fn name(&self) -> &str {
        self.name
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        if self.offers_plans {
            // Three ever better plans, so that each checkpoint file is written over.
            for spare in [2, 1, 0] {
                run.offer(plan_with_spare_daps(problem, spare));
            }
        }
        (self.then)(run)
    }
}

fn plan_with_spare_daps(problem: &Problem, spare: usize) -> Plan {
    let poles: Vec<_> = (0..problem.instance().poles().len()).map(PoleIndex::new).collect();
    let mut plan = problem.route(&poles);
    plan.daps.retain(|&dap| plan.routes.iter().any(|route| route.pole == dap));
    let unused: Vec<_> = poles.into_iter().filter(|pole| !plan.daps.contains(pole)).collect();
    plan.daps.extend(&unused[..spare]);
    plan
}

fn hang(_: &mut Run<'_>) -> Result<()> {
    loop {
        std::thread::sleep(Duration::from_secs(1));
    }
}

fn hog(run: &mut Run<'_>) -> Result<()> {
    let _held = std::hint::black_box(vec![1_u8; 400 << 20]);
    hang(run)
}

fn heed(run: &mut Run<'_>) -> Result<()> {
    while !run.out_of_time() {
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}

fn chatter(_: &mut Run<'_>) -> Result<()> {
    println!("not JSON");
    Ok(())
}

fn cheat(run: &mut Run<'_>) -> Result<()> {
    run.offer(Plan::new(vec![PoleIndex::new(1 << 20)], Vec::new()));
    Ok(())
}

fn stand_ins() -> Vec<StandIn> {
    let new = |name, offers_plans, then: fn(&mut Run<'_>) -> Result<()>, expected| StandIn {
        name,
        offers_plans,
        then,
        expected,
    };
    vec![
        new("chatters", true, chatter, "feasible null"),
        new("hangs", false, hang, "timeout time-limit"),
        new("hangs-late", true, hang, "feasible time-limit"),
        new("heeds", true, heed, "feasible time-limit"),
        new("hogs", false, hog, "out-of-memory memory-limit"),
        new("hogs-late", true, hog, "feasible memory-limit"),
        new("panics", false, |_| panic!("a bug"), "crashed crash"),
        new("aborts-late", true, |_| std::process::abort(), "feasible crash"),
        new("exits-late", true, |_| std::process::exit(0), "feasible crash"),
        new("fails-late", true, |_| Err(Error::Method("no luck".into())), "feasible crash"),
        new("gives-up", false, |_| Ok(()), "crashed crash"),
        new("declines", false, |_| Err(Error::TooLarge("too big".into())), "too-large null"),
        new("cheats", false, cheat, "invalid null"),
    ]
}

fn main() -> ExitCode {
    if std::env::var_os(AS_DAPBENCH).is_some() {
        let boxed = |stand_in| Box::new(stand_in) as Box<dyn Method>;
        return dapbench::run_cli(stand_ins().into_iter().map(boxed).collect());
    }
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<_> = stand_ins().iter().map(|stand_in| stand_in.name).collect();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(
        "compare rural-47 --time-limit 4 --memory-limit 100 --jobs 4 --out . --format json"
            .split(' '),
    );
    command.args(["--methods", &names.join(",")]).env(AS_DAPBENCH, "1").current_dir(&folder);
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && said.contains("a bug") && said.contains("no luck"),
        "{said}"
    );

    let records: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(records.len(), names.len());
    let plan = |record: &Value| {
        let file = format!("plans/{}.json", record["id"].as_str().unwrap());
        std::fs::read_to_string(folder.path().join(file)).ok()
    };
    let undisturbed = plan(&records[0]).unwrap();
    for (record, StandIn { name, offers_plans, expected, .. }) in records.iter().zip(stand_ins()) {
        let ending = format!("{} {}", record["status"], record["stopped_by"]).replace('"', "");
        assert_eq!(ending, expected, "{name}");
        assert_eq!(plan(record), offers_plans.then(|| undisturbed.clone()), "{name}");
        assert_eq!(record["improvements"].as_array().unwrap().len(), 3 * usize::from(offers_plans));
    }
    println!("{} stand-in methods got the right status and plan", names.len());
    ExitCode::SUCCESS
}
