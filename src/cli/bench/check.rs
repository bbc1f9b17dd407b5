//! `dapbench check`

use super::remarks::audit;
use super::run_args::RunArgs;
use crate::cli::command::{Context, Verdict, print};
use crate::error::{Error, Result};
use crate::harness::gate::{
    Accepted, Baseline, Finding, Judgement, Kind, Test, ToleranceArgs, judge, junit,
};
use crate::harness::job::Runner;
use crate::harness::record::{Record, RunName, counted, printable};
use crate::harness::standing::Standings;
use crate::harness::store::Store;
use crate::harness::suite::{Choices, Suite, expand};
use crate::solver::Solver;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

/// The methods that are there for their bounds.
const SOLVERS: [&str; 6] =
    ["exact-highs", "exact-cbc", "ip-highs", "ip-cbc", "paper-highs", "paper-cbc"];

/// Fail if a suite's heuristics do worse than a stored baseline
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench check gate --baseline baseline.json --update\n  \
                        dapbench check gate --baseline baseline.json --junit check.xml")]
pub(crate) struct Check {
    /// A built-in suite or a TOML file
    suite: PathBuf,
    /// The accepted results
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Accept the present results, and write them as the baseline
    #[arg(long)]
    update: bool,
    /// Write the findings as JUnit XML too
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// How to write the findings
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    tolerances: ToleranceArgs,
    #[command(flatten)]
    runs: RunArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// How a check ended, which is also its JSON.
#[derive(serde::Serialize)]
struct Ending {
    passed: bool,
    updated: bool,
    test: Test,
    too_small: bool,
    warnings: Vec<String>,
    findings: Vec<Finding>,
}

impl Check {
    pub(super) fn run(self, context: &Context) -> Result<Verdict> {
        let suite = Suite::load(&self.suite, &context.method_names())?;
        let allowed = self.tolerances.over(suite.tolerances.clone());
        let is_new = self.update && !self.baseline.metadata().is_ok_and(|file| file.len() > 0);
        let baseline = if is_new { Baseline::default() } else { Baseline::read(&self.baseline)? };
        let (mut records, known) = self.measure(suite, &baseline, context)?;
        known.clone().set_gaps(&mut records);
        let (covered, mut kept): (Vec<_>, Vec<_>) =
            baseline.runs.into_iter().partition(|run| self.covers(run, &records, allowed.test));
        let Judgement { findings, too_small: mut warnings } = judge(&records, &covered, &allowed);
        if let Some(file) = &self.junit {
            std::fs::write(file, junit(&findings)).map_err(Error::io(file))?;
        }
        let sound = audit(&records, known) == Verdict::Done;
        let blocks = |it: &Finding| if self.update { it.kind == Kind::Failed } else { !it.passes };
        let passed = sound && !findings.iter().any(blocks);
        let (updated, too_small) = (passed && self.update, !warnings.is_empty());
        if updated {
            let runs = Vec::from_iter(records.iter().filter_map(|it| Accepted::of(it, &allowed)));
            warnings.extend(short_plans(&runs));
            kept.extend(runs);
            Baseline { runs: kept }.write(&self.baseline)?;
        }
        warnings.iter().for_each(|warning| eprintln!("warning: {}", printable(warning)));
        let ending = Ending { passed, updated, test: allowed.test, too_small, warnings, findings };
        print(match self.format {
            Format::Text => self.describe(&ending),
            Format::Json => format!("{:#}\n", serde_json::json!(ending)),
        })?;
        Ok(if passed { Verdict::Done } else { Verdict::Failed })
    }

    /// Runs the gated methods, on a check by the baseline's rules for required meters. A solver
    /// runs only on an update, where no bound is stored.
    fn measure(
        &self,
        suite: Suite,
        baseline: &Baseline,
        context: &Context,
    ) -> Result<(Vec<Record>, Standings)> {
        let is_solver =
            |it: &Runner| matches!(it, Runner::Method(name) if SOLVERS.contains(&&**name));
        let (suites, mut choices, mut known) =
            ([suite], self.runs.choices()?, baseline.standings());
        if !self.update {
            let rules = baseline.runs.iter().map(|run| (run.name.clone(), run.required_rule));
            choices.required_rules = rules.collect();
        }
        let store = Store::create(self.runs.out.as_deref())?;
        let scheduler = self.runs.scheduler(&store)?.rerunning_programs();
        let mut jobs = expand(&suites, &choices, &context.methods, &store)?;
        let is_absent = |name: &&String| {
            self.runs.only.is_empty() && jobs.iter().all(|job| job.name.instance != **name)
        };
        if let Some(absent) = suites[0].tolerances.extra_daps_on.keys().find(is_absent) {
            let cause = format!("`extra_daps_on` names {absent:?}, which is not in the suite");
            return Err(Error::in_file(&self.suite, cause));
        }
        if self.runs.methods.is_empty() && !jobs.iter().all(|job| is_solver(&job.runner)) {
            jobs.retain(|job| !is_solver(&job.runner));
        }
        let mut records = scheduler.run(&jobs)?;
        known.clone().set_gaps(&mut records);
        if self.update && records.iter().any(|record| record.best_cost_bound.is_none()) {
            let named = suites[0].entrants.iter().find(|entrant| is_solver(&entrant.runner));
            let usual = || format!("exact-{}", Solver::PREFERRED.name());
            let methods = vec![named.map_or_else(usual, |entrant| entrant.name.clone())];
            let choices = Choices { methods, programs: Vec::new(), seeds: vec![0], ..choices };
            let mut jobs = expand(&suites, &choices, &context.methods, &store)?;
            let unbounded = records.iter().filter(|it| it.best_cost_bound.is_none());
            let unbounded: HashSet<_> =
                unbounded.map(|it| (&it.name.instance, &it.name.scenario)).collect();
            jobs.retain(|job| unbounded.contains(&(&job.name.instance, &job.name.scenario)));
            known = known.with(&scheduler.run(&jobs)?);
        }
        Ok((records, known))
    }

    /// Whether a baseline's run is within what the command line narrowed the suite to. The paired
    /// test takes a problem's seeds together, whichever they are.
    fn covers(&self, Accepted { name, .. }: &Accepted, records: &[Record], test: Test) -> bool {
        let names = || records.iter().map(|record| &record.name);
        let RunArgs { methods, scenarios, seeds, only, .. } = &self.runs;
        let has_problem =
            |it: &RunName| it.instance == name.instance && it.scenario == name.scenario;
        (methods.is_empty() || names().any(|it| it.method == name.method))
            && (scenarios.is_empty() || names().any(|it| it.scenario == name.scenario))
            && (seeds.is_empty() || test == Test::Paired || seeds.contains(&name.seed))
            && (only.is_empty() || names().any(has_problem))
    }

    fn describe(&self, Ending { passed, too_small, findings, .. }: &Ending) -> String {
        let (mut text, mut counts) = (String::new(), BTreeMap::<Kind, usize>::new());
        for Finding { subject, kind, detail, .. } in findings {
            *counts.entry(*kind).or_default() += 1;
            if *kind != Kind::Same {
                text += &format!("{kind:9} {}\n", printable(&format!("{subject}: {detail}")));
            }
        }
        let counts: Vec<_> = counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let only_new = findings.iter().all(|it| it.passes || it.kind == Kind::New)
            && findings.iter().any(|it| !it.passes);
        let verdict = match (passed, self.update) {
            (true, true) => "The baseline was written",
            (false, true) => "FAILED, so the baseline was not written",
            (true, false) if *too_small => "Passed, but the suite is too small for the paired test",
            (true, false) => "Passed",
            (false, false) if only_new => {
                "FAILED (--update accepts new runs, and --allow-new lets them pass)"
            }
            (false, false) => "FAILED (--update accepts a change that is meant)",
        };
        let comparisons = counted(findings.len(), "comparison");
        format!("{text}{verdict}. {comparisons}: {}.\n", counts.join(", "))
    }
}

fn short_plans(runs: &[Accepted]) -> Option<String> {
    let short = || runs.iter().filter(|run| run.unserved > 0);
    let worst = short().max_by_key(|run| run.unserved)?;
    Some(format!(
        "the baseline now accepts {}, and later checks will pass the like: {} leaves {} unserved",
        counted(short().count(), "short plan"),
        worst.name,
        counted(worst.unserved, "meter"),
    ))
}
