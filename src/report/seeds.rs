//! How much a method's count and cost on a problem depends on the seed.

use super::cells::{or_nothing, problem_label};
use super::extras;
use super::summary::{by_problem, grouped};
use super::table::{Column, Group, Table};
use crate::harness::record::{Record, any_costs, standard_deviation};
use serde::Serialize;

/// One method on one problem. `docs/tables.md` explains each field.
#[derive(Debug, Serialize)]
pub(crate) struct Spread<'a> {
    instance: &'a str,
    scenario: &'a str,
    method: &'a str,
    seeds: usize,
    solved: usize,
    best: Option<usize>,
    mean: Option<f64>,
    stddev: Option<f64>,
    worst: Option<usize>,
    best_bound: Option<usize>,
    problem: &'a str,
    best_cost: Option<f64>,
    mean_cost: Option<f64>,
    stddev_cost: Option<f64>,
    worst_cost: Option<f64>,
    best_cost_bound: Option<f64>,
}

impl<'a> Spread<'a> {
    fn of(runs: &[&'a Record]) -> Self {
        let counts = || runs.iter().filter_map(|run| run.valid_daps());
        let (Record { name, problem, best_bound, .. }, solved) = (runs[0], counts().count());
        let costs = || runs.iter().filter_map(|run| run.valid_cost());
        Self {
            instance: &name.instance,
            scenario: &name.scenario,
            method: &name.method,
            seeds: runs.len(),
            solved,
            best: counts().min(),
            mean: (solved > 0).then(|| counts().sum::<usize>() as f64 / solved as f64),
            stddev: standard_deviation(&Vec::from_iter(counts().map(|daps| daps as f64))),
            worst: counts().max(),
            best_bound: *best_bound,
            problem,
            best_cost: costs().reduce(f64::min),
            mean_cost: (solved > 0).then(|| costs().sum::<f64>() / solved as f64),
            stddev_cost: standard_deviation(&Vec::from_iter(costs())),
            worst_cost: costs().reduce(f64::max),
            best_cost_bound: runs[0].best_cost_bound,
        }
    }
}

fn by_method<'a>(runs: &[&'a Record]) -> Vec<Vec<&'a Record>> {
    grouped(runs.iter().copied(), |run| &run.name.method)
}

pub(crate) fn spreads(records: &[Record]) -> Vec<Spread<'_>> {
    by_problem(records).iter().flat_map(|runs| by_method(runs)).map(|it| Spread::of(&it)).collect()
}

pub(super) fn table(records: &[Record]) -> Table {
    let limits = extras::limits(records);
    let mut columns = vec![Column::text("Problem"), Column::text("Method")];
    columns.extend(["Solved", "Best", "Mean", "Spread", "Worst"].map(Column::figure));
    columns.push(Column::measure("Best", "bound"));
    columns.extend(limits.iter().map(|it| it.column));
    let row = |runs: &Vec<&Record>| {
        let it = Spread::of(runs);
        let rounded = |figure: Option<f64>| or_nothing(figure.map(|it| format!("{it:.2}")));
        let mut row = vec![it.method.to_owned(), format!("{}/{}", it.solved, it.seeds)];
        row.extend([or_nothing(it.best_cost), rounded(it.mean_cost), rounded(it.stddev_cost)]);
        row.extend([it.worst_cost, it.best_cost_bound].map(or_nothing));
        row.extend(limits.iter().map(|limit| limit.range(runs)));
        row
    };
    let group = |runs: &Vec<&Record>| Group {
        label: problem_label(runs),
        rows: by_method(runs).iter().map(row).collect(),
    };
    let what = if any_costs(records) { "Costs" } else { "DAPs" };
    let note = format!(
        "{what} over the seeds that gave a valid plan. Spread is their standard deviation."
    );
    Table { columns, groups: by_problem(records).iter().map(group).collect(), notes: vec![note] }
}
