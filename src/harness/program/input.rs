//! The folder of files that a program gets.

use super::params::Params;
use crate::error::{Error, Result};
use crate::harness::limits::Limits;
use crate::instance::{Instance, Site};
use crate::model::problem::Problem;
use serde::Serialize;
use std::path::Path;

/// What a run is, beyond its problem.
pub(in crate::harness) struct Terms<'a> {
    /// The store's, which has the instance to the last bit.
    pub instance_file: &'a Path,
    pub seed: u64,
    pub time_left_s: f64,
    pub limits: Limits,
}

pub(super) fn write_problem(problem: &Problem, folder: &Path, wants_links: bool) -> Result<()> {
    let instance = problem.instance();
    std::fs::create_dir(folder).map_err(Error::io(folder))?;
    write_text(&folder.join("scenario.toml"), &problem.scenario().to_toml())?;
    let meters = instance.meters().iter().map(site_row);
    write_table(&folder.join("meters.csv"), &["id", "x", "y"], meters)?;
    write_poles(instance, &folder.join("poles.csv"))?;
    let required = problem.required().map(|meter| [&instance[meter].id]);
    write_table(&folder.join("required.csv"), &["id"], required)?;
    // Links that no model gives are part of the problem.
    let takes_links = problem.scenario().settings().takes_listed_links();
    let description = [(instance.has_pole_details() || takes_links).then_some("format = 2\n")];
    let description = String::from_iter(description.into_iter().flatten());
    if !description.is_empty() {
        write_text(&folder.join("instance.toml"), &description)?;
    }
    if wants_links || takes_links {
        write_links(problem, &folder.join("links.csv"))
    } else {
        Ok(())
    }
}

pub(super) fn write_terms(
    problem: &Problem,
    folder: &Path,
    terms: &Terms,
    params: &Params,
) -> Result<()> {
    // A link would let the program write to the store.
    std::fs::copy(terms.instance_file, folder.join("instance.sites")).map_err(Error::io(folder))?;
    let scenario = problem.scenario();
    let facts = serde_json::json!({
        "format": 1,
        "instance": problem.instance().name(),
        "scenario": scenario.name(),
        "seed": terms.seed,
        "params": params,
        "time_limit_s": terms.time_left_s,
        "memory_limit_mb": terms.limits.memory_limit_mb,
        "threads": terms.limits.threads,
        "reliability": scenario.reliability(),
        "required_rule": problem.required_rule(),
        "redundancy": scenario.settings().redundancy,
        "max_hops": scenario.max_hops(),
        "max_meters_per_dap": scenario.max_meters_per_dap(),
    });
    write_text(&folder.join("run.json"), &format!("{facts:#}\n"))
}

fn write_links(problem: &Problem, file: &Path) -> Result<()> {
    let instance = problem.instance();
    let links = problem.required().flat_map(|from| {
        let id = &instance[from].id;
        let meters = problem.neighbours(from);
        let meters = meters.map(move |(to, rate)| (id, &instance[to].id, "meter", rate));
        let poles = problem.poles_in_range(from);
        poles.map(move |(to, rate)| (id, &instance[to].id, "pole", rate)).chain(meters)
    });
    write_table(file, &["from", "to", "kind", "packet_error_rate"], links)
}

fn write_text(file: &Path, text: &str) -> Result<()> {
    std::fs::write(file, text).map_err(Error::io(file))
}

fn site_row(Site { id, position }: &Site) -> (&str, f64, f64) {
    (id, position.x, position.y)
}

fn write_poles(instance: &Instance, file: &Path) -> Result<()> {
    let sites = instance.poles().iter().map(site_row);
    if !instance.has_pole_details() {
        return write_table(file, &["id", "x", "y"], sites);
    }
    let details = instance.all_pole_details().map(|it| (it.cost, it.existing, it.height_m));
    write_table(file, &["id", "x", "y", "cost", "existing", "height_m"], sites.zip(details))
}

fn write_table<Row: Serialize>(
    file: &Path,
    header: &[&str],
    mut rows: impl Iterator<Item = Row>,
) -> Result<()> {
    let mut write = || -> csv::Result<()> {
        let mut out = csv::WriterBuilder::new().has_headers(false).from_path(file)?;
        out.write_record(header)?;
        rows.try_for_each(|row| out.serialize(row))?;
        Ok(out.flush()?)
    };
    write().map_err(|cause| Error::in_file(file, cause))
}
