//! `dapbench simulate`

use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::{PlanArgs, load_for_inspection, verdict_on};
use crate::error::{Error, Result};
use crate::harness::record::{counted, printable};
use crate::instance::MeterIndex;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::violation::Rule;
use crate::report::figures::{draw_simulation, write_figure};
use crate::simulation::comparison::{
    CategoryResult, Comparison, Delivery, Request, compare, stops_packets,
};
use comfy_table::{CellAlignment, Table, presets};
use std::path::PathBuf;

pub(super) const EXAMPLE: &str = "Example:
  dapbench solve kotka --method greedy --plan plan.json
  dapbench simulate kotka plan.json --svg curves.svg";

/// The text names this many meters of each category. JSON names all.
const LISTED_MISSES: usize = 10;
/// A difference too small for the table to show gets no verdict.
const LAST_DIGIT: f64 = 1e-5;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// Simulated time [default: enough for 300 packets a meter in each category, within 20 million
    /// packets in all]
    #[arg(long)]
    hours: Option<f64>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Count only this meter's packets, while all meters send (repeatable)
    #[arg(long = "meter", value_name = "ID")]
    meters: Vec<String>,
    /// JSON adds the curves, and every meter that misses the target
    #[arg(long, default_value = "text")]
    format: Format,
    /// Draw the simulated and analytic curves against the deadline into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let (problem, mut plan, verification) = load_for_inspection(&self.input)?;
        let mut obstacle = verification.violations().iter().find(|it| stops_packets(it));
        // Routing a list of poles leaves out the meters that fail, and in a real mesh those still send.
        let lists_poles =
            || PlanFile::read(&self.input.plan).map_or(true, |it| it.routes.is_none());
        if problem.scenario().routes_itself()
            && !verification.is_valid()
            && obstacle.map_or_else(lists_poles, |it| it.rule != Rule::UnknownId)
        {
            eprintln!("warning: simulating the routes that the mesh takes to the plan's DAPs");
            (plan, obstacle) = (problem.self_routed_plan(&plan.daps), None);
        }
        if let Some(violation) = obstacle {
            eprintln!("error: the plan's routes cannot be simulated: {violation}");
            return Ok(Verdict::Failed);
        }
        let find = |id: &String| {
            let place = problem.instance().meters().iter().position(|site| site.id == *id);
            let unknown = || Error::Usage(format!("--meter: the instance has no meter {id:?}"));
            place.map(MeterIndex::new).ok_or_else(unknown)
        };
        let meters = self.meters.iter().map(find).collect::<Result<_>>()?;
        let request = Request { hours: self.hours, seed: self.seed, meters, ..Request::default() };
        let comparison = compare(&problem, &plan, &request)?;
        print(match self.format {
            Format::Text => describe(&comparison),
            Format::Json => serde_json::to_string_pretty(&comparison).expect("plain data") + "\n",
        })?;
        if let Some(file) = &self.svg {
            write_figure(&draw_simulation(&comparison), file)?;
        }
        Ok(verdict_on(&verification))
    }
}

fn describe(comparison: &Comparison) -> String {
    let Comparison { hours, replications, seed, target, .. } = comparison;
    let heading = format!(
        "{}, {}: {}, {}, target {target}\n{hours:.1} simulated hours in {replications} replications, seed {seed}",
        printable(&comparison.instance),
        printable(&comparison.scenario),
        counted(comparison.meters, "meter"),
        counted(comparison.daps, "DAP"),
    );
    let classes = comparison
        .classes
        .iter()
        .map(|class| (format!("{} {}", class.category, printable(&class.name)), &class.delivery));
    let totals =
        comparison.categories.iter().map(|it| (format!("{}, all", it.category), &it.delivery));
    let mut text = format!("{heading}\n\n{}\n", table("Traffic", classes.chain(totals)));
    text +=
        "The analytic figure is the mean over the meters, at the category's tightest deadline.\n";
    text.extend(comparison.categories.iter().map(describe_misses));
    text
}

fn describe_misses(CategoryResult { category, misses, .. }: &CategoryResult) -> String {
    if misses.is_empty() {
        return format!("\n{category}: no meter was seen to miss the target.\n");
    }
    let significant = misses.iter().filter(|miss| miss.significant).count();
    let rows = misses.iter().take(LISTED_MISSES).map(|miss| {
        let hops = counted(miss.hops as usize, "hop");
        (format!("{} ({hops})", printable(&miss.meter)), &miss.delivery)
    });
    let rest = match misses.len().saturating_sub(LISTED_MISSES) {
        0 => String::new(),
        more => format!("`--format json` names the other {more}.\n"),
    };
    format!(
        "\n{category}: {} missed the target, {significant} with the whole interval below it.\n{}\n{rest}",
        counted(misses.len(), "meter"),
        table("Meter", rows)
    )
}

fn table<'a>(subject: &str, rows: impl Iterator<Item = (String, &'a Delivery)>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header([
        subject,
        "Deadline",
        "Packets",
        "Simulated",
        "95% interval",
        "Analytic",
        "Model is",
    ]);
    for (name, &Delivery { deadline_s, packets, simulated, analytic }) in rows {
        let [share, interval, verdict] = simulated.map_or(["-"; 3].map(String::from), |it| {
            let verdict = match analytic {
                _ if analytic > it.high + LAST_DIGIT => "optimistic",
                _ if analytic < it.low - LAST_DIGIT => "cautious",
                _ => "in the interval",
            };
            [format!("{:.5}", it.on_time), format!("{:.5}-{:.5}", it.low, it.high), verdict.into()]
        });
        let (deadline, analytic) = (format!("{deadline_s} s"), format!("{analytic:.5}"));
        table.add_row([name, deadline, packets.to_string(), share, interval, analytic, verdict]);
    }
    for (place, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if (1..6).contains(&place) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}
