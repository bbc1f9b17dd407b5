//! The outages of one plan, as a table and as data. `docs/outages.md` explains each field.

use super::markup::csv;
use super::table::{Column, Group, Table};
use crate::harness::record::counted;
use crate::instance::MeterIndex;
use crate::model::problem::Problem;
use crate::outage::Outage;
use serde::Serialize;

const FORMAT: u32 = 1;

#[derive(Serialize)]
pub(crate) struct OutageReport<'a> {
    format: u32,
    instance: &'a str,
    scenario: &'a str,
    problem: String,
    required: usize,
    served: usize,
    outages: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    dap: &'a str,
    existing: bool,
    meters: usize,
    lost: usize,
    out_of_reach: usize,
    no_routing_found: usize,
    out_of_reach_meters: Vec<&'a str>,
    no_routing_found_meters: Vec<&'a str>,
}

impl<'a> OutageReport<'a> {
    /// `served` counts the meters that the plan serves with all its DAPs.
    pub fn new(problem: &'a Problem, served: usize, outages: &[Outage]) -> Self {
        let instance = problem.instance();
        let ids = |meters: &[MeterIndex]| meters.iter().map(|&it| &*instance[it].id).collect();
        let row = |outage: &Outage| Row {
            dap: &instance[outage.pole].id,
            existing: instance.pole_details(outage.pole).existing,
            meters: outage.meters,
            lost: outage.lost(),
            out_of_reach: outage.out_of_reach.len(),
            no_routing_found: outage.no_routing_found.len(),
            out_of_reach_meters: ids(&outage.out_of_reach),
            no_routing_found_meters: ids(&outage.no_routing_found),
        };
        Self {
            format: FORMAT,
            instance: instance.name(),
            scenario: problem.scenario().name(),
            problem: problem.hash(),
            required: problem.required_count(),
            served,
            outages: outages.iter().map(row).collect(),
        }
    }

    pub fn csv(&self) -> String {
        csv::of_fields(&self.outages, "dap existing meters lost out_of_reach no_routing_found")
    }

    /// A row for each meter that an outage cuts off.
    pub fn meters_csv(&self) -> String {
        let mut rows = Vec::new();
        for Row { dap, out_of_reach_meters, no_routing_found_meters, .. } in &self.outages {
            for (reason, meters) in [
                ("out-of-reach", out_of_reach_meters),
                ("no-routing-found", no_routing_found_meters),
            ] {
                let row = |meter| serde_json::json!({"dap": dap, "meter": meter, "reason": reason});
                rows.extend(meters.iter().map(row));
            }
        }
        csv::of_fields(&rows, "dap meter reason")
    }

    pub fn table(&self) -> Table {
        const MOST_NAMED: usize = 3;
        let mut columns = vec![Column::text("DAP"), Column::text("Kind")];
        columns.extend(["Meters", "Lost"].map(Column::figure));
        columns
            .extend([Column::measure("Out of", "reach"), Column::measure("No routing", "found")]);
        columns.push(Column::phrase("Who"));
        let group = |it: &Row| {
            let mut row = vec![if it.existing { "existing" } else { "new" }.to_owned()];
            let counts = [it.meters, it.lost, it.out_of_reach, it.no_routing_found];
            row.extend(counts.map(|count| count.to_string()));
            let lost = it.out_of_reach_meters.iter().chain(&it.no_routing_found_meters).copied();
            let more = (it.lost > MOST_NAMED).then_some("...");
            row.push(Vec::from_iter(lost.take(MOST_NAMED).chain(more)).join(", "));
            Group { label: vec![it.dap.to_owned()], rows: vec![row] }
        };
        Table { columns, groups: self.outages.iter().map(group).collect(), notes: self.notes() }
    }

    fn notes(&self) -> Vec<String> {
        let harmful = self.outages.iter().filter(|it| it.lost > 0).count();
        let mut notes = vec![format!(
            "{} / {}: the plan serves {} of {}. Service is lost in {harmful} of {}.",
            self.instance,
            self.scenario,
            self.served,
            counted(self.required, "required meter"),
            counted(self.outages.len(), "outage"),
        )];
        if harmful > 0 {
            notes.push(
                "Out of reach: proven to have no other DAP, even on an idle network. No routing \
                 found: the router could not fit the meter in, which is no proof. --meters and \
                 --format json name them all."
                    .to_owned(),
            );
        }
        notes
    }
}
