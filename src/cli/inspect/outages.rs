//! `dapbench outages`

use super::format::Format;
use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::{PlanArgs, load_for_inspection, verdict_on};
use crate::error::{Error, Result};
use crate::report::figures::plan_view::PlanView;
use crate::report::figures::{Colouring, draw_map, write_figure};
use crate::report::markup::{markdown, terminal};
use crate::report::outages::OutageReport;
use std::path::PathBuf;

pub(super) const EXAMPLE: &str = "Example:
  dapbench solve kotka --scenario four-hop --set redundancy=2 --plan plan.json
  dapbench outages kotka plan.json --scenario four-hop --set redundancy=2 --svg outages.svg";

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// JSON adds the id of every meter that loses service
    #[arg(long, default_value = "text")]
    format: Format,
    /// Draw the meters that lose service, and the DAPs that they depend on, into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write each meter that loses service into this CSV file, with the DAP and the reason
    #[arg(long, value_name = "FILE")]
    meters: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let (problem, plan, verification) = load_for_inspection(&self.input)?;
        let served = problem.served_count(&plan);
        if served == 0 && problem.required_count() > 0 {
            eprintln!("error: the plan's routes serve no meter, so there is no service to lose");
            return Ok(Verdict::Failed);
        }
        let outages = problem.outages(&plan);
        let report = OutageReport::new(&problem, served, &outages);
        print(match self.format {
            Format::Text => terminal::render(&[report.table()]),
            Format::Markdown => markdown::render(&[report.table()]),
            Format::Csv => report.csv(),
            Format::Json => serde_json::to_string_pretty(&report).expect("plain data") + "\n",
        })?;
        if let Some(file) = &self.meters {
            std::fs::write(file, report.meters_csv()).map_err(Error::io(file))?;
        }
        if let Some(file) = &self.svg {
            let view = PlanView::new(&problem, &plan, &verification).with_outages(&outages);
            let (instance, scenario) = (problem.instance().name(), problem.scenario().name());
            let flaw = if verification.is_valid() { "" } else { " (not a valid plan)" };
            let title = format!("{instance}, {scenario}: who loses service if one DAP fails{flaw}");
            let map = draw_map(&view, Colouring::Outages, &title);
            write_figure(&map.svg, file)?;
        }
        Ok(verdict_on(&verification))
    }
}
