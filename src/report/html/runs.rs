//! The rows of the page's table. Each cell has its text, and a value to sort by.

use crate::harness::record::{Record, printable};
use crate::report::layouts::{percent, seconds, status_of};
use crate::report::summary::gap_is_upper_limit;
use serde_json::{Value, json};

/// The columns that hold words. The others hold figures.
const WORDS: [&str; 4] = ["Instance", "Scenario", "Method", "Status"];
/// What matters most comes first, where a phone shows it.
const COLUMNS: [&str; 15] = [
    "Instance",
    "Scenario",
    "Method",
    "Gap",
    "DAPs",
    "Best bound",
    "Status",
    "Meters",
    "Set aside",
    "Poles",
    "Max. hops",
    "Time (s)",
    "Memory (MB)",
    "Primal integral (s)",
    "Seed",
];

pub(super) fn columns() -> [Value; COLUMNS.len()] {
    COLUMNS.map(|name| json!({"name": name, "numeric": !WORDS.contains(&name)}))
}

pub(super) fn row(
    run: &Record,
    integral: Option<f64>,
    problem: usize,
    plan: Option<usize>,
) -> Value {
    let cell = |value: Option<f64>, show: &dyn Fn(f64) -> String| {
        json!([value.map_or("-".to_owned(), show), value])
    };
    let count = |count: Option<usize>| cell(count.map(|it| it as f64), &|it| it.to_string());
    let words = |text: &str| json!([printable(text), text]);
    let cells: [Value; COLUMNS.len()] = [
        words(&run.name.instance),
        words(&run.name.scenario),
        words(&run.name.method),
        cell(run.gap, &|gap| percent(Some(gap), gap_is_upper_limit(run))),
        count(run.daps),
        count(run.best_bound),
        words(&status_of(run)),
        count(Some(run.meters)),
        count(run.required.map(|_| run.set_aside.values().sum())),
        count(Some(run.poles)),
        count(run.max_hops.map(|hops| hops as usize)),
        cell(Some(run.wall_s), &seconds),
        cell(Some(run.peak_memory_mb), &|megabytes| format!("{megabytes:.1}")),
        cell(integral, &seconds),
        json!([run.name.seed.to_string(), run.name.seed]),
    ];
    json!({
        "problem": problem,
        "plan": plan,
        "atOptimum": run.optimum().is_some() && run.valid_daps() == run.optimum(),
        "cells": cells,
    })
}
