//! A program's answer: a whole plan, or poles for us to route to.

mod json;
mod lines;

use crate::error::{Error, Result};
use crate::formats::text;
use crate::instance::Instance;
use crate::model::plan::Plan;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::Verification;
use crate::model::plan::verifier::violation::Rule;
use crate::model::problem::Problem;
use crate::routing::RouteOptions;
use lines::PoleIds;
use std::path::Path;

pub(crate) struct Answer {
    /// Without `routes` if it only names poles.
    pub file: PlanFile,
    /// The line of each of the file's `daps`, if it is no JSON.
    lines: Vec<u64>,
}

impl Answer {
    pub fn read(file: &Path, instance: &Instance) -> Result<Self> {
        let (text, ids) = (text::read(file)?, PoleIds::of(instance));
        let first_line = text.trim().lines().next().unwrap_or_default();
        // An id may begin with a bracket too.
        let is_json = first_line.starts_with(['{', '[']) && ids.exact(first_line).is_none();
        let listed = match is_json.then(|| json::parse(&text, file)) {
            Some(Ok(mut plan)) => {
                if plan.routes.is_none() {
                    plan.daps.iter_mut().for_each(|id| *id = ids.meant(id));
                }
                return Ok(Self { file: plan, lines: Vec::new() });
            }
            Some(Err(error)) => ids.printed_list(&text).ok_or(error)?,
            None => ids.listed(&text).map_err(|cause| Error::in_file(file, cause))?,
        };
        let (lines, poles): (_, Vec<String>) = listed.into_iter().unzip();
        let file = PlanFile::parse(&serde_json::json!({ "daps": poles }).to_string(), file)?;
        Ok(Self { file, lines })
    }

    /// Refuses a pole that is not in the instance, or is named twice. `file` is the answer's.
    pub fn check_poles(&self, file: &Path, instance: &Instance) -> Result<()> {
        let (ids, mut named) = (PoleIds::of(instance), std::collections::HashSet::new());
        for (place, id) in self.file.daps.iter().enumerate() {
            let fault = match ids.exact(id) {
                None => "is not in the instance",
                Some(_) if !named.insert(id) => "is named twice",
                Some(_) => continue,
            };
            let cause = format!("pole {} {fault}", text::quoted(id));
            return Err(match self.lines.get(place) {
                Some(&line) => Error::at_line(file, line, cause),
                None => Error::in_file(file, cause),
            });
        }
        Ok(())
    }

    /// The plan and its verdict. Poles alone are routed to, and each counts whether or not a route
    /// uses it. A bound in the file is ignored, like every other claim.
    pub fn judge(&self, problem: &Problem, routing: &RouteOptions) -> (Plan, Verification) {
        let (named, verification) = self.file.verify(problem);
        let names_sound_poles = verification.violations().iter().all(|it| {
            matches!(it.rule, Rule::MissingMeter | Rule::MissingExistingDap | Rule::Redundancy)
        });
        if self.file.routes.is_some() || !names_sound_poles {
            return (named, verification);
        }
        let (plan, verification) = problem.route_with(&named.daps, routing);
        (Plan { added_later: named.added_later, ..plan }, verification)
    }
}
