//! What all runs on a problem say together: the best bound, the gaps, and any contradiction.

use super::record::{Record, as_cost, counted};
use std::collections::BTreeMap;

/// What one source says of a problem: proven bounds, and the figures of a valid plan.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub lower_bound: Option<usize>,
    pub daps: Option<usize>,
    pub costs: Costs,
}

#[derive(Clone, Copy)]
pub(super) struct Costs {
    pub bound: Option<f64>,
    pub plan: Option<f64>,
}

/// The best bound and the best valid plan by one measure, each with its source.
#[derive(Clone, Default)]
struct Bracket {
    bound: Option<(f64, String)>,
    plan: Option<(f64, String)>,
}

impl Bracket {
    fn take(&mut self, bound: Option<f64>, plan: Option<f64>, source: &impl ToString) {
        if let Some(bound) = bound
            && self.bound.as_ref().is_none_or(|(best, _)| bound > *best)
        {
            self.bound = Some((bound, source.to_string()));
        }
        if let Some(plan) = plan
            && self.plan.as_ref().is_none_or(|(best, _)| plan < *best)
        {
            self.plan = Some((plan, source.to_string()));
        }
    }

    /// The bound, then the plan.
    fn ends(&self) -> [Option<f64>; 2] {
        [&self.bound, &self.plan].map(|end| end.as_ref().map(|it| it.0))
    }

    /// Two different optima are a case of this: the higher is a bound above the lower's plan.
    fn contradiction(&self, spell: fn(f64) -> String) -> Option<String> {
        let ((bound, prover), (plan, finder)) = (self.bound.as_ref()?, self.plan.as_ref()?);
        (bound > plan).then(|| {
            let plan = spell(*plan);
            format!("{prover} gives the bound {bound}, but {finder} has a verified plan of {plan}")
        })
    }
}

#[derive(Clone, Default)]
struct Standing {
    count: Bracket,
    cost: Bracket,
}

impl Standing {
    fn contradiction(&self) -> Option<String> {
        let in_count = self.count.contradiction(|daps| counted(daps as usize, "DAP"));
        in_count.or_else(|| self.cost.contradiction(|cost| format!("cost {cost}")))
    }
}

/// Bounds and plans from outside the runs at hand.
#[derive(Clone, Default)]
pub(crate) struct Standings(BTreeMap<String, Standing>);

impl Standings {
    pub(super) fn add(&mut self, problem: &str, claim: Claim, source: &impl ToString) {
        let standing = self.0.entry(problem.to_owned()).or_default();
        standing.count.take(as_cost(claim.lower_bound), as_cost(claim.daps), source);
        standing.cost.take(claim.costs.bound, claim.costs.plan, source);
    }

    pub fn with(mut self, records: &[Record]) -> Self {
        for run in records {
            let costs = Costs { bound: run.cost_bound, plan: run.valid_cost() };
            let claim = Claim { lower_bound: run.lower_bound, daps: run.valid_daps(), costs };
            self.add(&run.problem, claim, &run.name);
        }
        self
    }

    /// Sets each record's best bounds, best figures and gap. A contradicted problem gets none.
    pub fn set_gaps(self, records: &mut [Record]) {
        let (all, nothing) = (self.with(records), Standing::default());
        for record in records {
            let standing = Some(&all.0[&record.problem]).filter(|it| it.contradiction().is_none());
            let Standing { count, cost } = standing.unwrap_or(&nothing);
            [record.best_bound, record.best_daps] = count.ends().map(|it| Some(it? as usize));
            [record.best_cost_bound, record.best_cost] = cost.ends();
            let bound = record.best_cost_bound.or((record.required == Some(0)).then_some(0.0));
            record.gap = record.valid_cost().and_then(|cost| gap(cost, bound?));
        }
    }

    /// A line for each of the records' problems on which a bound lies above a verified plan.
    pub fn contradictions(self, records: &[Record]) -> Vec<String> {
        let mut all = self.with(records);
        let contradiction = |record: &Record| {
            let cause = all.0.remove(&record.problem)?.contradiction()?;
            let name = &record.name;
            Some(format!(
                "results contradict each other on {} / {}: {cause}",
                name.instance, name.scenario
            ))
        };
        records.iter().filter_map(contradiction).collect()
    }
}

/// No share of a bound of 0 makes up a cost above it.
pub(super) fn gap(cost: f64, bound: f64) -> Option<f64> {
    if bound > 0.0 { Some((cost - bound) / bound) } else { (cost == 0.0).then_some(0.0) }
}
