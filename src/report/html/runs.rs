//! The page's table of runs. Each cell has its text, and a value to sort by.

use crate::harness::record::{Record, printable};
use crate::report::cells::{NOTHING, percent, seconds, status_of};
use crate::report::extras::{self, Extra};
use crate::report::summary::gap_is_upper_limit;
use serde_json::{Value, json};

/// The columns that hold words. The others hold figures.
const WORDS: [&str; 5] = ["Instance", "Scenario", "Method", "Status", "Cause"];

pub(super) struct RunTable {
    of_plans: Vec<Extra>,
    limits: Vec<Extra>,
    shows_causes: bool,
}

impl RunTable {
    pub fn new(records: &[Record]) -> Self {
        Self {
            of_plans: extras::of_plans(records),
            limits: extras::limits_and_lateness(records),
            shows_causes: records.iter().any(|run| run.message.is_some()),
        }
    }

    /// Any run of the table gives the same columns.
    pub fn columns(&self, run: &Record) -> Vec<Value> {
        let column = |name: String| json!({"numeric": !WORDS.contains(&&*name), "name": name});
        self.cells(run, None).into_iter().map(|(name, _)| column(name)).collect()
    }

    pub fn row(
        &self,
        run: &Record,
        integral: Option<f64>,
        problem: usize,
        plan: Option<usize>,
    ) -> Value {
        json!({
            "problem": problem,
            "plan": plan,
            "atOptimum": run.is_at_optimum(),
            "cells": Vec::from_iter(self.cells(run, integral).into_iter().map(|(_, cell)| cell)),
        })
    }

    /// Each with its column's name. What matters most comes first, where a phone shows it.
    fn cells(&self, run: &Record, integral: Option<f64>) -> Vec<(String, Value)> {
        let figure = |name: &str, value: Option<f64>, show: &dyn Fn(f64) -> String| {
            (name.to_owned(), json!([value.map_or(NOTHING.to_owned(), show), value]))
        };
        let count = |name, count: Option<usize>| {
            figure(name, count.map(|it| it as f64), &|it| it.to_string())
        };
        let words = |name: &str, text: &str| (name.to_owned(), json!([printable(text), text]));
        let extra = |it: &Extra| (it.column.heading(' '), json!([it.cell(run), (it.value)(run)]));
        let mut cells = vec![
            words("Instance", &run.name.instance),
            words("Scenario", &run.name.scenario),
            words("Method", &run.name.method),
            figure("Gap", run.gap, &|gap| percent(Some(gap), gap_is_upper_limit(run))),
            count("DAPs", run.daps),
        ];
        cells.extend(self.of_plans.iter().map(extra));
        cells.extend([
            figure("Best bound", run.best_cost_bound, &|bound| bound.to_string()),
            words("Status", &status_of(run)),
            count("Meters", Some(run.meters)),
            count("Set aside", run.required.map(|_| run.set_aside.values().sum())),
            count("Poles", Some(run.poles)),
            count("Max. hops", run.max_hops.map(|hops| hops as usize)),
            figure("Method (s)", run.method_s, &seconds),
            figure("Time (s)", Some(run.wall_s), &seconds),
            figure("Memory (MB)", Some(run.peak_memory_mb), &|size| format!("{size:.1}")),
        ]);
        cells.extend(self.limits.iter().map(extra));
        cells.push(figure("Primal integral (s)", integral, &seconds));
        cells.push(("Seed".to_owned(), json!([run.name.seed.to_string(), run.name.seed])));
        if self.shows_causes {
            cells.push(words("Cause", run.message.as_deref().unwrap_or_default()));
        }
        cells
    }
}
