//! The tables that records make: by problem, in the paper's layout, and summed up by method.

use super::notes::{self, STOPPED_MARK};
use super::summary::{MethodSummary, gap_is_upper_limit, grouped, summarise};
use super::table::{Column, Group, Table};
use crate::harness::record::{Record, counted};

/// Which table to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Layout {
    /// A row for each run
    Runs,
    /// The paper's comparison, with model sizes and the time of each phase
    Paper,
    /// A row for each method
    Summary,
}

const PROBLEM: Column = Column::text("Problem");
const METHOD: Column = Column::text("Method");
const DAPS: Column = Column::figure("DAPs");
const BOUND: Column = Column::figure("Bound");
const GAP: Column = Column::figure("Gap");
const HOPS: Column = Column::measure("Max.", "hops");
const ITERATIONS: Column = Column::figure("Iter.");
const TIME: Column = Column::measure("Time", "(s)");
const MEMORY: Column = Column::measure("Memory", "(MB)");
const NOTHING: &str = "-";

/// The tables, with the notes that they share below the last.
pub(crate) fn tables(records: &[Record], layouts: &[Layout]) -> Vec<Table> {
    let table = |layout: &Layout| match layout {
        Layout::Runs => runs(records),
        Layout::Paper => paper(records),
        Layout::Summary => summary(records),
    };
    let mut tables: Vec<Table> = layouts.iter().map(table).collect();
    if let Some(last) = tables.last_mut().filter(|_| !records.is_empty()) {
        let mut marks = notes::marks(records);
        if layouts == [Layout::Summary] {
            // Only the first, on gaps, explains something that a summary shows.
            marks.truncate(1);
        }
        last.notes.splice(0..0, marks);
        last.notes.extend(notes::conditions(records));
    }
    tables
}

fn runs(records: &[Record]) -> Table {
    let status = Column::text("Status");
    let columns = vec![PROBLEM, METHOD, status, DAPS, BOUND, GAP, HOPS, ITERATIONS, TIME, MEMORY];
    let groups = by_problem(records, |run, method| {
        let ([daps, bound, gap, hops, iterations], [time, memory]) = (counts(run), costs(run));
        vec![vec![method, status_of(run), daps, bound, gap, hops, iterations, time, memory]]
    });
    Table { columns, groups, notes: Vec::new() }
}

fn paper(records: &[Record]) -> Table {
    let columns = vec![PROBLEM, METHOD, MEMORY, TIME, ITERATIONS, DAPS, BOUND, GAP, HOPS];
    let groups = by_problem(records, |run, method| {
        let ([daps, bound, gap, hops, iterations], [time, memory]) = (counts(run), costs(run));
        let mut rows = vec![vec![method, memory, time, iterations, daps, bound, gap, hops]];
        if run.valid_daps().is_none() || run.stopped_by.is_some() {
            rows.push(vec![format!("  {}", status_of(run))]);
        }
        let sizes = [
            (run.variables, "variable"),
            (run.constraints, "constraint"),
            (run.nonzeros, "nonzero"),
        ];
        rows.extend(
            sizes
                .iter()
                .filter_map(|&(size, noun)| Some(vec![format!("  {}", counted(size?, noun))])),
        );
        if run.variables.is_none() {
            let phase = |(name, &time)| vec![format!("  {name}"), String::new(), seconds(time)];
            rows.extend(run.phases.iter().map(phase));
        }
        rows
    });
    Table { columns, groups, notes: Vec::new() }
}

fn summary(records: &[Record]) -> Table {
    let mut columns = vec![METHOD];
    columns.extend(
        ["Runs", "Solved", "Proven", "At optimum", "Mean gap", "Worst gap"].map(Column::figure),
    );
    columns.extend([TIME, MEMORY]);
    let group = |it: MethodSummary| {
        let row = vec![
            it.runs.to_string(),
            it.solved.to_string(),
            it.proven.to_string(),
            format!("{}/{}", it.at_optimum, it.with_known_optimum),
            percent(it.mean_gap, it.gaps_are_upper_limits),
            percent(it.worst_gap, it.gaps_are_upper_limits),
            seconds(it.time_s),
            format!("{:.1}", it.memory_mb),
        ];
        Group { label: vec![it.method], rows: vec![row] }
    };
    Table {
        columns,
        groups: summarise(records).into_iter().map(group).collect(),
        notes: notes::means(),
    }
}

/// A group for each problem. `rows` gets each run, with the name to show for its method.
fn by_problem(
    records: &[Record],
    rows: impl Fn(&Record, String) -> Vec<Vec<String>>,
) -> Vec<Group> {
    let several_seeds = records.iter().any(|run| run.name.seed != records[0].name.seed);
    let method = |run: &Record| match several_seeds {
        true => format!("{} #{}", run.name.method, run.name.seed),
        false => run.name.method.clone(),
    };
    let group = |runs: Vec<&Record>| {
        let known = runs.iter().find(|run| run.required.is_some()).unwrap_or(&runs[0]);
        let mut label = vec![
            format!("{} / {}", known.name.instance, known.name.scenario),
            format!("{}, {}", counted(known.meters, "meter"), counted(known.poles, "pole")),
        ];
        label
            .extend(known.set_aside.iter().map(|(why, count)| format!("{count} set aside: {why}")));
        Group { label, rows: runs.iter().flat_map(|run| rows(run, method(run))).collect() }
    };
    let problems = grouped(records, |run| (&run.name.instance, &run.name.scenario, &run.problem));
    problems.into_iter().map(group).collect()
}

pub(crate) fn status_of(run: &Record) -> String {
    let unserved = run.unserved.filter(|&count| count > 0).map(|count| format!(" by {count}"));
    let mark = run.daps.and(run.stopped_by).map(|_| STOPPED_MARK.to_string());
    format!("{}{}{}", run.status, unserved.unwrap_or_default(), mark.unwrap_or_default())
}

/// DAPs, bound, gap, hops and iterations.
fn counts(run: &Record) -> [String; 5] {
    fn shown(count: Option<impl ToString>) -> String {
        count.map_or_else(|| NOTHING.to_owned(), |count| count.to_string())
    }
    let gap = percent(run.gap, gap_is_upper_limit(run));
    [shown(run.daps), shown(run.lower_bound), gap, shown(run.max_hops), shown(run.iterations)]
}

/// Time and memory.
fn costs(run: &Record) -> [String; 2] {
    let spread = run.wall_stddev_s.map(|spread| format!("±{}", seconds(spread)));
    [seconds(run.wall_s) + &spread.unwrap_or_default(), format!("{:.1}", run.peak_memory_mb)]
}

/// A gap as a table shows it. One above zero never rounds to zero.
pub(crate) fn percent(gap: Option<f64>, is_upper_limit: bool) -> String {
    let Some(percent) = gap.map(|gap| 100.0 * gap) else { return NOTHING.to_owned() };
    let decimals =
        if percent > 0.0 && percent < 0.1 { -percent.log10().floor() as usize } else { 1 };
    format!("{}{percent:.decimals$}%", if is_upper_limit { "≤" } else { "" })
}

/// A time as a table shows it.
pub(crate) fn seconds(time: f64) -> String {
    let decimals = match time {
        ..0.001 => 5,
        ..1.0 => 3,
        ..100.0 => 2,
        _ => 0,
    };
    format!("{time:.decimals$}")
}
