//! What the answers of a program come to. A second worker finds this, outside the run's limits.
//!
//! The last answer counts. If the program was cut short, the best valid one does.

use super::history::{History, Step};
use super::journal::State;
use super::sightings::{self, Sighting};
use crate::error::Error;
use crate::harness::answer::Answer;
use crate::harness::record::counted;
use crate::model::plan::Plan;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::Verification;
use crate::model::problem::Problem;
use crate::routing::{RouteEffort, RouteOptions};
use crate::run::outcome::{Improvement, VERIFY_PHASE};
use std::path::Path;
use std::time::{Duration, Instant};

/// Earlier answers are judged for this long, or for half the program's time if that is more.
const LEAST_HISTORY_S: f64 = 5.0;

/// A plan with its verdict, or why an answer is none.
pub(super) type Judged = Result<(Plan, Verification), String>;

/// Gives the answer that counts, and puts its time and the program's progress into `state`.
pub(super) fn judge_answers(
    problem: &Problem,
    scratch: &Path,
    was_cut_short: bool,
    state: &mut State,
) -> Option<Judged> {
    let ((earlier, last), started) = (sightings::all(scratch, was_cut_short), Instant::now());
    let mut counts = last.as_ref().map(|last| (last.at_s, judge_last(problem, last)));
    state.findings.phases.insert(VERIFY_PHASE.to_owned(), started.elapsed().as_secs_f64());
    let last_step = match &counts {
        Some((at_s, Ok((_, verdict)))) if verdict.is_valid() => Some(Step::of(*at_s, verdict)),
        _ => None,
    };
    let began_at_s = state.program_began_at_s.unwrap_or_default();
    let newest_s = last.iter().chain(earlier.last()).map(|it| it.at_s - began_at_s).next()?;
    let method_s = state.method_s.unwrap_or(newest_s + 1.0);
    let time = Duration::from_secs_f64(LEAST_HISTORY_S.max(method_s / 2.0));
    let History { mut steps, best, unjudged, .. } =
        History::of(problem, &earlier, last_step, began_at_s + method_s, time);
    let mut warnings = Vec::new();
    let beats_last = |step: &&Step| last_step.is_none_or(|last| step.cost < last.cost);
    match steps.last().filter(beats_last).copied().zip(best) {
        Some((step, best)) if was_cut_short => counts = Some((step.at_s, Ok(best))),
        Some((step, _)) => {
            warnings.push(withdrawn(step, problem));
            steps = steps_up_to(steps, last_step);
        }
        None => {}
    }
    if unjudged > 0 {
        let answers = counted(unjudged, "earlier answer");
        warnings.push(format!("there was no time to judge {answers}, so its progress may lag"));
    }
    state.answer_warning = (!warnings.is_empty()).then(|| warnings.join("; "));
    let seconds = |at_s: f64| (at_s - began_at_s).clamp(0.0, method_s.max(0.0));
    let improvement = |step: Step| Improvement {
        seconds: seconds(step.at_s),
        daps: Some(step.daps),
        lower_bound: None,
        cost: problem.has_costs().then_some(step.cost),
        cost_bound: None,
    };
    state.findings.improvements = steps.into_iter().map(improvement).collect();
    let (at_s, judged) = counts?;
    state.answered_s = Some(state.load_s.unwrap_or(0.0) + seconds(at_s));
    Some(judged)
}

/// The progress of a program whose `last` answer is not its best. It must not end below the result.
fn steps_up_to(mut steps: Vec<Step>, last: Option<Step>) -> Vec<Step> {
    let Some(last) = last else { return Vec::new() };
    steps.retain(|step| step.cost >= last.cost);
    steps.extend(steps.last().is_none_or(|step| step.cost > last.cost).then_some(last));
    steps
}

fn withdrawn(step: Step, problem: &Problem) -> String {
    let cost = if problem.has_costs() { format!(" at cost {}", step.cost) } else { String::new() };
    format!(
        "its last answer counts, though an earlier one was better, with {}{cost}",
        counted(step.daps, "DAP")
    )
}

fn judge_last(problem: &Problem, last: &Sighting) -> Judged {
    // The scratch folder's path would only make equal causes differ.
    let answer = Answer::read(&last.file, problem.instance()).map_err(|error| match error {
        Error::Input { line, cause, .. } => {
            Error::Input { file: "the answer".into(), line, cause }.to_string()
        }
        Error::Io { source, .. } => format!("the answer cannot be read: {source}"),
        other => other.to_string(),
    })?;
    let strongest = RouteOptions::default().with_effort(RouteEffort::Best);
    let (plan, verification) = answer.judge(problem, &strongest);
    if answer.file.routes.is_some() && !verification.is_valid() {
        check_rule(&answer.file, problem)?;
    }
    Ok((plan, verification))
}

/// An answer is judged by the run's rule for required meters. This says so where the answer names
/// a rule that requires other meters.
fn check_rule(answer: &PlanFile, problem: &Problem) -> Result<(), String> {
    let own = problem.required_rule();
    let named = answer.required_rule.unwrap_or(own);
    match problem.under_rule(named) {
        Ok(Some(other)) if named != own && other.hash() != problem.hash() => Err(format!(
            "the answer is for `required_rule` {named}, and the run is under rule {own}, which \
             requires other meters: serve those of required.csv"
        )),
        _ => Ok(()),
    }
}
