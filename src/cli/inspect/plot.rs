//! `dapbench plot`

use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::{PlanArgs, load_for_inspection, verdict_on};
use crate::error::Result;
use crate::harness::record::counted;
use crate::report::figures::plan_view::PlanView;
use crate::report::figures::{Colouring, FigureFormat, draw_map, plan_charts, write_figures};
use std::path::PathBuf;

pub(super) const EXAMPLE: &str = "Example:
  dapbench solve kotka --scenario four-hop --method greedy --plan plan.json
  dapbench plot kotka plan.json --scenario four-hop --out figures --colour hops";

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// The folder for map.svg, meters-per-dap.svg, hops.svg and queueing-delay.svg
    #[arg(long, value_name = "DIR", default_value = "figures")]
    out: PathBuf,
    /// How to write the figures
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "svg")]
    figure_format: Vec<FigureFormat>,
    /// What the colour of a meter on the map tells
    #[arg(long, alias = "color", value_name = "BY", default_value = "dap")]
    colour: Colouring,
    /// The map's title, in place of the instance, scenario and counts
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        let (problem, plan, verification) = load_for_inspection(&self.input)?;
        let view = PlanView::new(&problem, &plan, &verification);
        let mut title = self.title.unwrap_or_else(|| {
            let (instance, scenario) = (problem.instance().name(), problem.scenario().name());
            let (daps, meters) = (view.daps.len(), view.services().count());
            format!(
                "{instance}, {scenario}: {} for {}",
                counted(daps, "DAP"),
                counted(meters, "meter")
            )
        });
        if !verification.is_valid() {
            title += " (not a valid plan)";
        }
        let mut figures = vec![draw_map(&view, self.colour, &title)];
        figures.extend(plan_charts(&view));
        for file in write_figures(&figures, &self.out, &self.figure_format)? {
            print(format!("{}\n", file.display()))?;
        }
        Ok(verdict_on(&verification))
    }
}
