//! `dapbench best-known`

use super::remarks::audit;
use crate::budget::Deadline;
use crate::certificate::{certify, check};
use crate::cli::command::{Verdict, print};
use crate::cli::plans::certify::time_limit;
use crate::error::Result;
use crate::harness::best_known::BestKnown;
use crate::harness::record::{counted, printable};
use crate::harness::results::Results;
use crate::harness::standing::Standings;
use crate::model::problem::Problem;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Keep the best plan and bound of each problem in stored results, in one small file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench best-known results --file instances/best-known.json")]
pub(crate) struct UpdateBestKnown {
    /// Folders that `compare --out` wrote
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The file to write. Better plans and bounds that it holds already are kept
    #[arg(long, value_name = "FILE")]
    file: PathBuf,
    /// Drop the problems that the results do not hold
    #[arg(long)]
    prune: bool,
    /// Also certify each best plan that is not certified yet, in a folder under this one, and keep
    /// the bounds that the checker accepts. It needs python3 and veripb
    #[arg(long, value_name = "DIR")]
    certificates: Option<PathBuf>,
    /// The time for each certificate
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = time_limit, requires = "certificates")]
    time_limit: Duration,
}

impl UpdateBestKnown {
    pub(super) fn run(self) -> Result<Verdict> {
        let (results, mut known) = (Results::open(&self.folders)?, BestKnown::read(&self.file)?);
        if audit(&results.records, Standings::of(&known)) == Verdict::Failed {
            return Ok(Verdict::Failed);
        }
        if self.prune {
            known.keep_only(&results.records);
        }
        known.update(&results)?;
        known.write(&self.file)?;
        if let Some(folder) = &self.certificates {
            self.certify_all(&results, &mut known, folder)?;
        }
        let entries = known.entries();
        let proven = entries.iter().filter(|it| it.is_proven()).count();
        print(format!("{}, {proven} with a proven optimum\n", counted(entries.len(), "problem")))?;
        Ok(Verdict::Done)
    }

    fn certify_all(&self, results: &Results, known: &mut BestKnown, folder: &Path) -> Result<()> {
        let mut seen = HashSet::new();
        for record in results.records.iter().filter(|it| seen.insert(&it.problem)) {
            let Some(entry) = known.entry_mut(&record.problem).filter(|it| !it.is_certified())
            else {
                continue;
            };
            let problem = Problem::new(results.instance(record)?, results.scenario(record)?)?;
            let Some(plan) = entry.valid_plan(&problem) else { continue };
            let (folder, start) = (folder.join(problem.hash()), Instant::now());
            let found = certify(&problem, &plan, &folder, &Deadline::after(Some(self.time_limit)))?;
            let proving = start.elapsed();
            check(&folder)?;
            let bound = problem.cost_of_steps(found.bound);
            entry.certified_bound = Some(bound.max(entry.certified_bound.unwrap_or(0.0)));
            known.write(&self.file)?;
            print(format!(
                "{} {}: {} bytes of proof in {:.2} s, checked in {:.2} s; {}\n",
                problem.hash(),
                printable(&record.name.instance),
                found.proof_bytes,
                proving.as_secs_f64(),
                (start.elapsed() - proving).as_secs_f64(),
                found.verdict(&problem)
            ))?;
        }
        Ok(())
    }
}
