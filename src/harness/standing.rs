//! What all runs on a problem say together: the best bound, the gaps, and any contradiction.

use super::record::{Record, counted};
use std::collections::BTreeMap;

/// The best bound and the best valid plan of one problem, each with its source.
#[derive(Clone, Default)]
struct Standing {
    bound: Option<(usize, String)>,
    plan: Option<(usize, String)>,
}

impl Standing {
    fn take(&mut self, bound: Option<usize>, daps: Option<usize>, source: &impl ToString) {
        if let Some(bound) = bound
            && self.bound.as_ref().is_none_or(|(best, _)| bound > *best)
        {
            self.bound = Some((bound, source.to_string()));
        }
        if let Some(daps) = daps
            && self.plan.as_ref().is_none_or(|(best, _)| daps < *best)
        {
            self.plan = Some((daps, source.to_string()));
        }
    }

    /// Two different optima are a case of this: the higher is a bound above the lower's plan.
    fn contradiction(&self) -> Option<String> {
        let ((bound, prover), (daps, finder)) = (self.bound.as_ref()?, self.plan.as_ref()?);
        (bound > daps).then(|| {
            let daps = counted(*daps, "DAP");
            format!("{prover} gives the bound {bound}, but {finder} has a verified plan of {daps}")
        })
    }
}

/// Bounds and plans from outside the runs at hand.
#[derive(Clone, Default)]
pub(crate) struct Standings(BTreeMap<String, Standing>);

impl Standings {
    pub fn add(
        &mut self,
        problem: &str,
        bound: Option<usize>,
        daps: Option<usize>,
        source: &impl ToString,
    ) {
        self.0.entry(problem.to_owned()).or_default().take(bound, daps, source);
    }

    pub fn with(mut self, records: &[Record]) -> Self {
        for record in records {
            self.add(&record.problem, record.lower_bound, record.valid_daps(), &record.name);
        }
        self
    }

    /// Sets each record's best bound, best count and gap. A contradicted problem gets none.
    pub fn set_gaps(self, records: &mut [Record]) {
        let all = self.with(records);
        for record in records {
            let standing = Some(&all.0[&record.problem]).filter(|it| it.contradiction().is_none());
            record.best_bound = standing.and_then(|it| Some(it.bound.as_ref()?.0));
            record.best_daps = standing.and_then(|it| Some(it.plan.as_ref()?.0));
            record.gap = record.valid_daps().and_then(|daps| match record.required {
                Some(0) => Some(0.0),
                _ => gap(daps, record.best_bound?),
            });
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

pub(super) fn gap(daps: usize, bound: usize) -> Option<f64> {
    (bound > 0).then(|| (daps as f64 - bound as f64) / bound as f64)
}
