//! `dapbench check`

use super::remarks::audit;
use super::run_args::RunArgs;
use crate::cli::command::{Context, Verdict, print};
use crate::error::{Error, Result};
use crate::harness::gate::{Accepted, Amount, Baseline, Finding, Kind, Tolerances, judge, junit};
use crate::harness::job::Runner;
use crate::harness::record::{Record, counted, printable};
use crate::harness::schedule::Scheduler;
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
    #[command(flatten)]
    tolerances: ToleranceArgs,
    #[command(flatten)]
    runs: RunArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tolerances (these override the suite's [check] table)")]
struct ToleranceArgs {
    /// DAPs that any one run may need above the baseline [default: 0]
    #[arg(long, value_name = "N")]
    extra_daps: Option<usize>,
    /// The same in cost, for problems with costs or existing DAPs [default: 0]
    #[arg(long, value_name = "COST", value_parser = amount)]
    extra_cost: Option<Amount>,
    /// Percentage points by which a method's mean gap may rise [default: any]
    #[arg(long, value_name = "POINTS", value_parser = amount)]
    mean_gap_points: Option<Amount>,
    /// Fail a run that takes over this many times its baseline time, plus 0.1 s
    #[arg(long, value_name = "FACTOR", value_parser = amount)]
    time_factor: Option<Amount>,
    /// Fail a run that takes over this many times its baseline memory, plus 2 MB
    #[arg(long, value_name = "FACTOR", value_parser = amount)]
    memory_factor: Option<Amount>,
}

fn amount(text: &str) -> Result<Amount, String> {
    text.parse::<f64>().map_err(|_| "must be a plain number")?.try_into()
}

impl ToleranceArgs {
    fn over(&self, suite: Tolerances) -> Tolerances {
        Tolerances {
            extra_daps: self.extra_daps.unwrap_or(suite.extra_daps),
            extra_cost: self.extra_cost.or(suite.extra_cost),
            mean_gap_points: self.mean_gap_points.or(suite.mean_gap_points),
            time_factor: self.time_factor.or(suite.time_factor),
            memory_factor: self.memory_factor.or(suite.memory_factor),
            ..suite
        }
    }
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
            baseline.runs.into_iter().partition(|run| self.covers(run, &records));
        let findings = judge(&records, &covered, &allowed);
        if let Some(file) = &self.junit {
            std::fs::write(file, junit(&findings)).map_err(Error::io(file))?;
        }
        let sound = audit(&records, known) == Verdict::Done;
        let blocks =
            |it: &Finding| if self.update { it.kind == Kind::Failed } else { it.kind.fails() };
        let passed = sound && !findings.iter().any(blocks);
        if passed && self.update {
            kept.extend(records.iter().filter_map(|record| Accepted::of(record, &allowed)));
            Baseline { runs: kept }.write(&self.baseline)?;
        }
        print(self.describe(&findings, passed))?;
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
        let scheduler = Scheduler::new(&store, self.runs.jobs, self.runs.quiet)?;
        let mut jobs = expand(&suites, &choices, &context.methods, &store)?;
        let is_absent = |name: &&String| jobs.iter().all(|job| job.name.instance != **name);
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

    /// Whether a baseline's run is within what the command line narrowed the suite to.
    fn covers(&self, Accepted { name, .. }: &Accepted, records: &[Record]) -> bool {
        let names = || records.iter().map(|record| &record.name);
        (self.runs.methods.is_empty() || names().any(|it| it.method == name.method))
            && (self.runs.scenarios.is_empty() || names().any(|it| it.scenario == name.scenario))
            && (self.runs.seeds.is_empty() || self.runs.seeds.contains(&name.seed))
    }

    fn describe(&self, findings: &[Finding], passed: bool) -> String {
        let (mut text, mut counts) = (String::new(), BTreeMap::<Kind, usize>::new());
        for Finding { subject, kind, detail, .. } in findings {
            *counts.entry(*kind).or_default() += 1;
            if *kind != Kind::Same {
                text += &format!("{kind:9} {}\n", printable(&format!("{subject}: {detail}")));
            }
        }
        let counts: Vec<_> = counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let verdict = match (passed, self.update) {
            (true, true) => "The baseline was written",
            (false, true) => "FAILED, so the baseline was not written",
            (true, false) => "Passed",
            (false, false) => "FAILED (--update accepts a change that is meant)",
        };
        format!(
            "{text}{verdict}. {}: {}.\n",
            counted(findings.len(), "comparison"),
            counts.join(", ")
        )
    }
}
