//! `dapbench tradeoff`

use super::format::Format;
use crate::cli::command::{Verdict, print};
use crate::cli::problem_args::ProblemArgs;
use crate::error::{Error, Result};
use crate::harness::record::counted;
use crate::harness::suite::positive;
use crate::model::problem::Problem;
use crate::report::figures::plan_view::PlanView;
use crate::report::figures::{Colouring, draw_map, draw_tradeoff, write_figure};
use crate::report::markup::{csv, markdown, terminal};
use crate::report::table::{Column, Group, Table};
use crate::run::Options;
use crate::run::outcome::Status;
use crate::tradeoff::{Goal, TradeoffPoint};
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) const EXAMPLE: &str = "Example:
  dapbench tradeoff ieee9500 --scenario four-hop --serve 0.95,0.99,1 --maps maps
  dapbench tradeoff ieee9500 --scenario four-hop --svg curve.svg";

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The least cost for each of these shares of the required meters, such as 0.95
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_negative_numbers = true)]
    serve: Vec<f64>,
    /// The most meters for each of these budgets, which count new DAPs where poles have no costs
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_negative_numbers = true)]
    #[arg(conflicts_with = "serve")]
    budget: Vec<f64>,
    /// For all rows together [default: 30]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// The same seed gives the same plans, unless the limit cuts the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How to print the rows
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write each row's plan into this folder
    #[arg(long, value_name = "DIR")]
    plans: Option<PathBuf>,
    /// Draw each row's map into this folder, with the meters that it leaves out
    #[arg(long, value_name = "DIR")]
    maps: Option<PathBuf>,
    /// Draw the curve and its bound into this file, as PDF if its name ends in .pdf
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Serialize)]
struct Row {
    serve: Option<f64>,
    budget: Option<f64>,
    required: usize,
    served: usize,
    served_bound: usize,
    daps: usize,
    cost: f64,
    cost_bound: f64,
    status: Status,
}

const FIELDS: &str = "serve budget required served served_bound daps cost cost_bound status";

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let mut options = Options::default().with_seed(self.seed);
        if let Some(seconds) = self.time_limit {
            let seconds =
                positive(seconds).map_err(|it| Error::Usage(format!("--time-limit {it}")))?;
            options = options.with_time_limit(Duration::from_secs_f64(seconds));
        }
        let problem = self.problem.load()?;
        let shares = self.serve.iter().copied().map(Goal::Serve);
        let goals = Vec::from_iter(shares.chain(self.budget.iter().copied().map(Goal::Budget)));
        let points = problem.tradeoff(&goals, &options)?;
        let row = |(place, point): (usize, &TradeoffPoint)| Row {
            serve: self.serve.get(place).copied(),
            budget: self.budget.get(place).copied().or(goals.is_empty().then_some(point.cost)),
            required: problem.required_count(),
            served: point.served,
            served_bound: point.served_bound,
            daps: point.daps,
            cost: point.cost,
            cost_bound: point.cost_bound,
            status: point.status,
        };
        let rows = Vec::from_iter(points.iter().enumerate().map(row));
        print(match self.format {
            Format::Text => terminal::render(&[table(&problem, &rows)]),
            Format::Markdown => markdown::render(&[table(&problem, &rows)]),
            Format::Csv => csv::of_fields(&rows, FIELDS),
            Format::Json => serde_json::to_string_pretty(&rows).expect("plain data") + "\n",
        })?;
        if let Some(file) = &self.svg {
            write_figure(&draw_tradeoff(&problem, &points), file)?;
        }
        if self.plans.is_some() || self.maps.is_some() {
            self.write_each(&problem, &points)?;
        }
        Ok(Verdict::Done)
    }

    /// The files' numbers are those of the rows, and have equal widths so that they sort.
    fn write_each(&self, problem: &Problem, points: &[TradeoffPoint]) -> Result<()> {
        let width = points.len().to_string().len();
        for (point, number) in points.iter().zip(1..) {
            let verification = problem.verify(&point.plan);
            let file = |folder: &Path, kind: &str, ending: &str| {
                std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
                Ok::<_, Error>(folder.join(format!("{kind}-{number:0width$}.{ending}")))
            };
            if let Some(folder) = &self.plans {
                problem.write_plan(&point.plan, &verification, file(folder, "plan", "json")?)?;
            }
            if let Some(folder) = &self.maps {
                let title = format!(
                    "{}, {}: {} for {} of {}",
                    problem.instance().name(),
                    problem.scenario().name(),
                    counted(point.daps, "DAP"),
                    point.served,
                    counted(problem.required_count(), "required meter")
                );
                let view = PlanView::new(problem, &point.plan, &verification);
                let map = draw_map(&view, Colouring::Dap, &title);
                write_figure(&map.svg, &file(folder, "map", "svg")?)?;
            }
        }
        Ok(())
    }
}

fn table(problem: &Problem, rows: &[Row]) -> Table {
    let by_share = rows.iter().any(|row| row.serve.is_some());
    let columns = vec![
        Column::figure(if by_share { "Serve" } else { "Budget" }),
        Column::text("Status"),
        Column::figure("DAPs"),
        Column::figure("Cost"),
        Column::measure("Cost", "bound"),
        Column::figure("Served"),
        Column::measure("Served", "bound"),
        Column::figure("Share"),
        Column::measure("Left", "out"),
    ];
    let cells = |row: &Row| {
        let left_out = row.required - row.served;
        // Rounded down, so that only a plan for all meters shows 100%.
        let hundredths = (10_000 * row.served).checked_div(row.required).unwrap_or(10_000);
        vec![
            row.status.to_string(),
            row.daps.to_string(),
            row.cost.to_string(),
            row.cost_bound.to_string(),
            row.served.to_string(),
            row.served_bound.to_string(),
            format!("{}.{:02}%", hundredths / 100, hundredths % 100),
            left_out.to_string(),
        ]
    };
    let group = |row: &Row| Group {
        label: Vec::from_iter(row.serve.or(row.budget).map(|asked| asked.to_string())),
        rows: vec![cells(row)],
    };
    let note = format!(
        "{} / {}: {}, and {} set aside. Meters that are left out neither send nor relay.",
        problem.instance().name(),
        problem.scenario().name(),
        counted(problem.required_count(), "required meter"),
        problem.excluded().len()
    );
    Table { columns, groups: rows.iter().map(group).collect(), notes: vec![note] }
}
