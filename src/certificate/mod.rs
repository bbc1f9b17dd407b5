//! Proofs of bounds that an independent checker can verify.
//!
//! Nothing here uses `proof` or a solver. `docs/certificates.md` says what a certificate shows.

mod covering;
mod folder;
mod prover;

use crate::budget::Deadline;
use crate::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use covering::Covering;
use std::path::Path;
use std::process::Command;

/// What a certificate shows. Costs are in the mesh's steps.
pub(crate) struct Certified {
    /// No valid plan costs less.
    pub bound: u64,
    /// Some choice of poles meets the rows at this cost, so no time would raise the bound past it.
    pub cover_cost: u64,
    pub plan_cost: u64,
    pub rows: usize,
    pub nodes: usize,
    pub proof_bytes: u64,
}

impl Certified {
    pub fn meets_plan(&self) -> bool {
        self.bound == self.plan_cost
    }

    /// The bound against the plan, and the reason for any gap.
    pub fn verdict(&self, problem: &Problem) -> String {
        let [bound, cover, plan] =
            [self.bound, self.cover_cost, self.plan_cost].map(|it| problem.cost_of_steps(it));
        let unit = if problem.has_costs() { "a cost of" } else { "a DAP count of" };
        if self.meets_plan() {
            return format!("optimal: no plan is below {unit} {bound}");
        }
        let reason = if self.bound == self.cover_cost {
            "That is the covering problem's optimum: either a better plan exists, or the rest is \
             down to delays and load, which a certificate leaves out"
                .to_owned()
        } else {
            format!(
                "The search stopped at its limit of time or size, and the covering problem's \
                 optimum is at most {cover}"
            )
        };
        format!("not closed: no plan is below {unit} {bound}, and this one is at {plan}. {reason}")
    }
}

/// Writes the certificate of the best bound that can be proven in time. The plan is valid.
pub(crate) fn certify(
    problem: &Problem,
    plan: &Plan,
    folder: &Path,
    deadline: &Deadline,
) -> Result<Certified> {
    folder::prepare(folder)?;
    let covering = Covering::prove(problem, plan, deadline);
    folder::write(&covering, folder)?;
    let Covering { rows, lemma, costs, .. } = covering;
    let proof = folder.join(folder::PROOF);
    Ok(Certified {
        bound: lemma.bound,
        cover_cost: lemma.cover_cost,
        plan_cost: plan.daps.iter().map(|pole| costs[pole.get() + 1]).sum(),
        rows: rows.len(),
        nodes: lemma.nodes,
        proof_bytes: proof.metadata().map_err(Error::io(proof))?.len(),
    })
}

/// Runs the checker of a certificate that [`certify`] has just written. It needs Python and VeriPB.
pub(crate) fn check(folder: &Path) -> Result<()> {
    let checker = std::path::absolute(folder.join(folder::CHECKER)).map_err(Error::io(folder))?;
    let run =
        Command::new("python3").arg("-I").arg(checker).output().map_err(Error::io("python3"))?;
    match run.status.code() {
        Some(0 | 1) if run.stderr.is_empty() => Ok(()),
        _ => Err(Error::in_file(
            folder,
            String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).trim(),
        )),
    }
}
