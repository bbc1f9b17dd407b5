//! The tables that records make: by problem, in the paper's layout, and summed up.

use super::cells::{or_nothing, percent, problem_label, seconds, status_of};
use super::extras::{self, Extra};
use super::names::Shown;
use super::notes::{self, Causes};
use super::summary::{MethodSummary, by_problem, gap_is_upper_limit, grouped, summarise};
use super::table::{Column, Group, Table};
use super::{seeds, versus};
use crate::harness::record::{Record, any_costs, counted};

/// Which table to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Layout {
    /// A row for each run
    Runs,
    /// The paper's comparison, with model sizes and the time of each phase
    Paper,
    /// A row for each method
    Summary,
    /// Wins, ties and losses for each pair of methods, with a paired test
    Versus,
    /// The best, mean and spread of each method's DAPs or cost over the seeds
    Seeds,
}

const PROBLEM: Column = Column::text("Problem");
const METHOD: Column = Column::text("Method");
const DAPS: Column = Column::figure("DAPs");
const GAP: Column = Column::figure("Gap");
const HOPS: Column = Column::measure("Max.", "hops");
const ITERATIONS: Column = Column::figure("Iter.");
const METHOD_TIME: Column = Column::measure("Method", "(s)");
const TIME: Column = Column::measure("Time", "(s)");
const MEMORY: Column = Column::measure("Memory", "(MB)");
const STATUS: Column = Column::phrase("Status");

/// The tables, with the notes that they share below the last.
pub(crate) fn tables(records: &[Record], layouts: &[Layout]) -> Vec<Table> {
    let Shown { records, labels, long_names } = &Shown::of(records);
    let causes = Causes::of(records);
    let table = |layout: &Layout| match layout {
        Layout::Runs => runs(records, &causes),
        Layout::Paper => paper(records, &causes),
        Layout::Summary => summary(records),
        Layout::Versus => versus::table(records),
        Layout::Seeds => seeds::table(records),
    };
    let mut tables: Vec<Table> = layouts.iter().map(table).collect();
    if let Some(last) = tables.last_mut().filter(|_| !records.is_empty()) {
        let shows_runs = layouts.iter().any(|it| matches!(it, Layout::Runs | Layout::Paper));
        let mut marks = Vec::new();
        if shows_runs || layouts.contains(&Layout::Summary) {
            marks.push(notes::gaps(records));
            marks.extend(notes::measures(records));
            marks.extend(notes::routing_warning(records));
        }
        if shows_runs {
            marks.extend(notes::marks(records));
        } else if layouts.contains(&Layout::Seeds) {
            marks.extend(notes::unequal_service(records));
        }
        last.notes.splice(0..0, marks);
        if shows_runs || layouts.contains(&Layout::Seeds) {
            last.notes.extend_from_slice(labels);
        }
        last.notes.extend(long_names.notes());
        last.notes.extend(notes::conditions(records));
    }
    tables
}

fn runs(records: &[Record], causes: &Causes) -> Table {
    let (of_plans, limits) = (extras::of_plans(records), extras::limits_and_lateness(records));
    // A terminal has no room for both.
    let shows_shape = of_plans.is_empty();
    let mut columns = vec![PROBLEM, METHOD, STATUS, DAPS];
    columns.extend(headings(&of_plans).chain([bound_column(records), GAP]));
    columns.extend([HOPS, ITERATIONS].into_iter().filter(|_| shows_shape));
    columns.extend([METHOD_TIME, TIME, MEMORY].into_iter().chain(headings(&limits)));
    let groups = grouped_rows(records, |run, method| {
        let [daps, bound, gap, hops, iterations] = counts(run);
        let mut row = vec![method, status_of(run) + &causes.mark(run), daps];
        row.extend(cells(&of_plans, run).chain([bound, gap]));
        row.extend([hops, iterations].into_iter().filter(|_| shows_shape));
        row.extend(measures(run).into_iter().chain(cells(&limits, run)));
        vec![row]
    });
    Table { columns, groups, notes: causes.notes() }
}

fn paper(records: &[Record], causes: &Causes) -> Table {
    let (of_plans, limits) = (extras::of_plans(records), extras::limits_and_lateness(records));
    let mut columns = vec![PROBLEM, METHOD, MEMORY, METHOD_TIME, TIME, ITERATIONS, DAPS];
    columns.extend(
        headings(&of_plans).chain([bound_column(records), GAP, HOPS]).chain(headings(&limits)),
    );
    let groups = grouped_rows(records, |run, method| {
        let [daps, bound, gap, hops, iterations] = counts(run);
        let [method_time, time, memory] = measures(run);
        let mut row = vec![method, memory, method_time, time, iterations, daps];
        row.extend(cells(&of_plans, run).chain([bound, gap, hops]).chain(cells(&limits, run)));
        let mut rows = vec![row];
        let is_marked = run.late_s.is_some() || run.fails_under_load().is_some();
        if run.valid_daps().is_none() || run.stopped_by.is_some() || is_marked {
            rows.push(vec![format!("  {}{}", status_of(run), causes.mark(run))]);
        }
        if tells_largest_program(run) {
            rows.push(vec!["  largest program:".to_owned()]);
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
    Table { columns, groups, notes: causes.notes() }
}

/// `ip-*` solves several programs in stages, of which the count is the first. Records with this
/// older version number have the size of the last one.
fn tells_largest_program(run: &Record) -> bool {
    let has_stages = run.name.method.starts_with("ip-") || run.phases.contains_key("count");
    has_stages && run.variables.is_some() && run.origin.version != "0.1.0"
}

fn summary(records: &[Record]) -> Table {
    let (summaries, limits) = (summarise(records), extras::limits(records));
    let any_crashed = summaries.iter().any(|it| it.crashed > 0);
    let any_late = summaries.iter().any(|it| it.late > 0);
    let mut columns = vec![METHOD];
    columns.extend(
        ["Runs", "Solved", "Proven", "At optimum", "Mean gap", "Worst gap"].map(Column::figure),
    );
    columns.extend([METHOD_TIME, TIME, MEMORY]);
    columns.extend(headings(&limits));
    columns.extend(any_crashed.then_some(Column::figure("Crashed")));
    columns.extend(any_late.then_some(Column::figure("Late")));
    let group = |(it, runs): (MethodSummary, Vec<&Record>)| {
        let mut row = vec![
            it.runs.to_string(),
            it.solved.to_string(),
            it.proven.to_string(),
            format!("{}/{}", it.at_optimum, it.with_known_optimum),
            percent(it.mean_gap, it.gaps_are_upper_limits),
            percent(it.worst_gap, it.gaps_are_upper_limits),
            seconds(it.method_s),
            seconds(it.time_s),
            format!("{:.1}", it.memory_mb),
        ];
        row.extend(limits.iter().map(|limit| limit.range(&runs)));
        row.extend(any_crashed.then(|| it.crashed.to_string()));
        row.extend(any_late.then(|| it.late.to_string()));
        Group { label: vec![it.method], rows: vec![row] }
    };
    let methods = summaries.into_iter().zip(grouped(records, |run| &run.name.method));
    Table { columns, groups: methods.map(group).collect(), notes: notes::means() }
}

/// A group for each problem. `rows` gets each run, with the name to show for its method.
fn grouped_rows(
    records: &[Record],
    rows: impl Fn(&Record, String) -> Vec<Vec<String>>,
) -> Vec<Group> {
    let several_seeds = records.iter().any(|run| run.name.seed != records[0].name.seed);
    let method = |run: &Record| match several_seeds {
        true => format!("{} #{}", run.name.method, run.name.seed),
        false => run.name.method.clone(),
    };
    let group = |runs: Vec<&Record>| Group {
        label: problem_label(&runs),
        rows: runs.iter().flat_map(|run| rows(run, method(run))).collect(),
    };
    by_problem(records).into_iter().map(group).collect()
}

fn bound_column(records: &[Record]) -> Column {
    if any_costs(records) { Column::measure("Cost", "bound") } else { Column::figure("Bound") }
}

fn headings(extras: &[Extra]) -> impl Iterator<Item = Column> {
    extras.iter().map(|extra| extra.column)
}

fn cells(extras: &[Extra], run: &Record) -> impl Iterator<Item = String> {
    extras.iter().map(|extra| extra.cell(run))
}

/// DAPs, bound, gap, hops and iterations.
fn counts(run: &Record) -> [String; 5] {
    let gap = percent(run.gap, gap_is_upper_limit(run));
    let (hops, iterations) = (or_nothing(run.max_hops), or_nothing(run.iterations));
    [or_nothing(run.daps), or_nothing(run.cost_bound), gap, hops, iterations]
}

/// The method's time, the run's time, and memory.
fn measures(run: &Record) -> [String; 3] {
    let time = |time: f64, spread: Option<f64>| {
        seconds(time) + &spread.map(|it| format!("±{}", seconds(it))).unwrap_or_default()
    };
    let own = or_nothing(run.method_s.map(|it| time(it, run.method_stddev_s)));
    [own, time(run.wall_s, run.wall_stddev_s), format!("{:.1}", run.peak_memory_mb)]
}
