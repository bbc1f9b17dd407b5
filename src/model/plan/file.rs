//! Plan files: a plan in the user's own ids.

use super::verifier::Verification;
use super::verifier::violation::{Rule, Violation};
use super::{Plan, Route};
use crate::error::{Error, Result};
use crate::instance::{MeterIndex, PoleIndex, Site};
use crate::model::problem::Problem;
use crate::model::required::{Exclusion, Limit};
use crate::model::scenario::LATEST_REQUIRED_RULE;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::path::Path;

const FORMAT: u32 = 1;

/// What is read of a plan file. Anything else in it is a claim, and is ignored.
#[derive(Debug, Deserialize)]
pub(crate) struct PlanFile {
    format: Option<u32>,
    /// The rule that the plan was made under, and is judged by.
    pub required_rule: Option<u32>,
    /// The hash of the problem that the plan was made for, which helps to explain a mismatch.
    pub problem: Option<String>,
    pub daps: Vec<String>,
    #[serde(default)]
    added_later: Vec<String>,
    /// `None` if the file only names poles.
    pub routes: Option<Vec<RouteRead>>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct RouteRead {
    meter: String,
    parent: Option<String>,
    pole: String,
}

#[derive(Serialize)]
struct RouteWritten<'a> {
    meter: &'a str,
    parent: Option<&'a str>,
    pole: &'a str,
    hops: Option<u32>,
    reliability_mc: Option<f64>,
    reliability_nc: Option<f64>,
}

#[derive(Serialize)]
struct Excluded<'a> {
    meter: &'a str,
    reason: Exclusion,
    limit: Option<Limit>,
}

#[derive(Serialize)]
struct BelowRedundancy<'a> {
    meter: &'a str,
    poles_in_reach: u32,
}

impl PlanFile {
    pub fn read(file: &Path) -> Result<Self> {
        Self::parse(&crate::formats::text::read(file)?, file)
    }

    pub fn parse(text: &str, file: &Path) -> Result<Self> {
        let plan: Self = serde_json::from_str(text).map_err(|error| {
            Error::at_line(file, error.line().max(1) as u64, format!("not a plan: {error}"))
        })?;
        for (what, found, latest) in [
            ("format", plan.format, FORMAT),
            ("required_rule", plan.required_rule, LATEST_REQUIRED_RULE),
        ] {
            if let Some(found) = found.filter(|found| !(1..=latest).contains(found)) {
                let cause = format!(
                    "`{what}` is {found}, and the latest that this version knows is {latest}"
                );
                return Err(Error::in_file(file, cause));
            }
        }
        Ok(plan)
    }

    /// The plan without the entries that hold an unknown id, and a violation for each of those.
    pub fn resolve(&self, problem: &Problem) -> (Plan, Vec<Violation>) {
        fn places(sites: &[Site]) -> HashMap<&str, usize> {
            sites.iter().map(|site| site.id.as_str()).zip(0..).collect()
        }
        const UNKNOWN: &str = "is not in the instance";
        let (meters, poles) =
            (places(problem.instance().meters()), places(problem.instance().poles()));
        let meter = |id: &str| match meters.get(id) {
            Some(&place) => Ok(MeterIndex::new(place)),
            None => Err(Rule::UnknownId.broken_by_meter(id, UNKNOWN)),
        };
        let pole = |id: &str| match poles.get(id) {
            Some(&place) => Ok(PoleIndex::new(place)),
            None => Err(Rule::UnknownId.broken_by_pole(id, UNKNOWN)),
        };
        let route = |read: &RouteRead| {
            let parent = read.parent.as_deref().map(meter).transpose()?;
            Ok(Route::new(meter(&read.meter)?, parent, pole(&read.pole)?))
        };
        let mut unknown = Vec::new();
        let daps = self.daps.iter().map(|id| pole(id));
        let daps = daps.filter_map(|dap| dap.map_err(|why| unknown.push(why)).ok()).collect();
        let routes = self.routes.iter().flatten().map(route);
        let routes =
            routes.filter_map(|route| route.map_err(|why| unknown.push(why)).ok()).collect();
        unknown.sort_by(|a, b| a.message.cmp(&b.message));
        unknown.dedup();
        let added_later = self.added_later.iter().filter_map(|id| pole(id).ok()).collect();
        (Plan { daps, routes, added_later }, unknown)
    }

    pub fn verify(&self, problem: &Problem) -> (Plan, Verification) {
        let (plan, unknown) = self.resolve(problem);
        let mut verification = problem.verify(&plan);
        verification.violations.splice(0..0, unknown);
        (plan, verification)
    }
}

impl Problem {
    /// Reads a plan file and judges it, by the rule for required meters that it names. Entries
    /// with an unknown id are left out of the plan, and are violations.
    ///
    /// # Errors
    /// If the file cannot be read, or is no plan file.
    pub fn read_plan(&self, file: impl AsRef<Path>) -> Result<(Plan, Verification)> {
        let file = PlanFile::read(file.as_ref())?;
        let own = self.under_rule(file.required_rule.unwrap_or(self.required_rule()))?;
        Ok(file.verify(own.as_ref().unwrap_or(self)))
    }

    /// Writes a plan file, with the figures of the plan's verification and the meters set aside.
    ///
    /// # Errors
    /// If the file cannot be written, or the plan holds an index that is not in the instance.
    pub fn write_plan(
        &self,
        plan: &Plan,
        verification: &Verification,
        file: impl AsRef<Path>,
    ) -> Result<()> {
        let write = || {
            let mut out = BufWriter::new(std::fs::File::create(&file)?);
            self.write_plan_to(plan, verification, &mut out)?;
            out.flush()
        };
        write().map_err(Error::io(&file))
    }

    pub(crate) fn write_plan_to(
        &self,
        plan: &Plan,
        verification: &Verification,
        out: &mut impl Write,
    ) -> std::io::Result<()> {
        fn id(sites: &[Site], place: usize) -> std::io::Result<&str> {
            let unknown =
                || std::io::Error::other("the plan names a site that is not in the instance");
            sites.get(place).map(|site| site.id.as_str()).ok_or_else(unknown)
        }
        let instance = self.instance();
        let meter = |meter: MeterIndex| id(instance.meters(), meter.get());
        let pole = |pole: &PoleIndex| id(instance.poles(), pole.get());
        let route = |route: &Route| {
            let service = verification.service(self, route.meter);
            Ok(RouteWritten {
                meter: meter(route.meter)?,
                parent: route.parent.map(meter).transpose()?,
                pole: pole(&route.pole)?,
                hops: service.map(|service| service.hops),
                reliability_mc: service.and_then(|service| service.reliability_mc),
                reliability_nc: service.and_then(|service| service.reliability_nc),
            })
        };
        let excluded = |&(index, reason): &_| {
            Ok(Excluded { meter: meter(index)?, reason, limit: self.limit_on(index) })
        };
        write!(out, "{{\"format\": {FORMAT}, \"required_rule\": {}", self.required_rule())?;
        let hash = self.hash();
        for (key, text) in [
            ("instance", instance.name()),
            ("scenario", self.scenario().name()),
            ("problem", &hash),
        ] {
            write!(out, ", \"{key}\": {}", serde_json::Value::from(text))?;
        }
        write!(out, ", \"cost\": {}", verification.cost())?;
        write_list(out, "daps", " ", plan.daps.iter().map(pole))?;
        write_list(out, "added_later", " ", plan.added_later.iter().map(pole))?;
        write_list(out, "routes", "\n  ", plan.routes.iter().map(route))?;
        write_list(out, "excluded", "\n  ", self.excluded().iter().map(excluded))?;
        let few =
            |(index, poles_in_reach)| Ok(BelowRedundancy { meter: meter(index)?, poles_in_reach });
        write_list(out, "below_redundancy", "\n  ", self.below_redundancy().into_iter().map(few))?;
        writeln!(out, "}}")
    }
}

/// Streams a list, so that a million routes need no second copy in memory.
fn write_list<T: Serialize>(
    out: &mut impl Write,
    key: &str,
    gap: &str,
    items: impl Iterator<Item = std::io::Result<T>>,
) -> std::io::Result<()> {
    write!(out, ",\n \"{key}\": [")?;
    for (position, item) in items.enumerate() {
        match position {
            0 => write!(out, "{}", gap.trim_start_matches(' '))?,
            _ => write!(out, ",{gap}")?,
        }
        serde_json::to_writer(&mut *out, &item?)?;
    }
    write!(out, "]")
}
