//! `dapbench export-plan`

use crate::cli::command::{Verdict, print};
use crate::cli::plan_args::PlanArgs;
use crate::error::{Error, Result};
use crate::formats::export::{self, Entry, Facts, MoreFacts};
use crate::formats::folder::check_absent;
use crate::formats::intake::together::check_shift;
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, MeterIndex, PoleIndex};
use crate::model::plan::verifier::Verification;
use crate::model::plan::{Plan, Route};
use crate::model::problem::Problem;
use crate::model::required::Exclusion;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

/// Verify a plan, and write it as GeoJSON, CSV or KML in the instance's own ids and coordinates
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dapbench export-plan kotka plan.json --out plan.geojson")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    input: PlanArgs,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// [default: csv or kml if --out ends so, and else geojson]
    #[arg(long)]
    format: Option<Format>,
    /// Write WGS 84 longitude and latitude, as web maps expect
    #[arg(long)]
    degrees: bool,
    /// Replace a file that is already there
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Geojson,
    Csv,
    /// For Google Earth, always in degrees
    Kml,
}

impl Arguments {
    pub(super) fn run(self) -> Result<Verdict> {
        if let Some(file) = self.out.as_ref().filter(|_| !self.force) {
            check_absent(file)?;
        }
        let (problem, plan, verification) = self.input.load()?;
        if self.degrees || matches!(self.format(), Format::Kml) {
            check_degrees(problem.instance())?;
        }
        if let [first, rest @ ..] = verification.violations() {
            eprintln!(
                "the plan is not valid under this scenario, so nothing was written: {first} (and \
                 {} more; `dapbench verify` lists them)",
                rest.len()
            );
            return Ok(Verdict::Failed);
        }
        let entries = entries(&problem, &plan, &verification);
        let write = |out: &mut dyn Write| {
            let (instance, crs) = (problem.instance(), self.degrees.then_some(&Crs::Degrees));
            match self.format() {
                Format::Csv => export::write_csv(instance, entries, crs, out),
                Format::Kml => export::kml::write(instance, entries, out),
                Format::Geojson => export::write_geojson(instance, entries, crs, out),
            }
        };
        if let Some(file) = &self.out {
            let created = std::fs::File::create(file);
            created.and_then(|out| write(&mut BufWriter::new(out))).map_err(Error::io(file))?;
        } else {
            let mut content = Vec::new();
            write(&mut content).map_err(Error::io("standard output"))?;
            print(content)?;
        }
        Ok(Verdict::Done)
    }

    fn format(&self) -> Format {
        let extension = self.out.as_ref().and_then(|file| file.extension());
        let named = extension.and_then(|it| clap::ValueEnum::from_str(it.to_str()?, true).ok());
        self.format.or(named).unwrap_or(Format::Geojson)
    }
}

/// Holds the way to WGS 84 to the rule that `import` has for two files in different systems.
fn check_degrees(instance: &Instance) -> Result<()> {
    let refused =
        |cause: &str| Error::Usage(format!("the plan cannot be written in degrees: {cause}"));
    if instance.crs(Kind::Meter).is_local() {
        return Err(refused(
            "the instance is on a local grid; `import --crs EPSG:CODE` ties it to the earth",
        ));
    }
    for kind in [Kind::Meter, Kind::Pole] {
        if let Some(doubt) = check_shift(instance.crs(kind), kind).map_err(|it| refused(&it))? {
            eprintln!("warning: {doubt}; check the plan on a map");
        }
    }
    Ok(())
}

/// The DAPs, the served meters, then the meters that were set aside.
fn entries<'a>(
    problem: &'a Problem,
    plan: &'a Plan,
    verification: &'a Verification,
) -> impl Iterator<Item = Entry<'a>> {
    let instance = problem.instance();
    let meter_id = |meter: MeterIndex| instance[meter].id.as_str().into();
    let pole_id = |pole: PoleIndex| instance[pole].id.as_str().into();
    let mut served = vec![0; instance.poles().len()];
    plan.routes.iter().for_each(|route| served[route.pole.get()] += 1);
    let (few, forest) = (problem.below_redundancy(), problem.forest_of(plan));

    let dap = move |&pole: &PoleIndex| {
        let meters_served = Some(served[pole.get()]);
        let details = instance.has_pole_details().then(|| instance.pole_details(pole));
        let steps = details.and(problem.mesh_pole(pole)).map(|it| problem.mesh.costs[it]);
        let more = MoreFacts {
            cost: steps.map(|steps| problem.cost_of_steps(steps)),
            existing: details.map(|it| it.existing),
            height_m: details.and_then(|it| it.height_m),
            ..MoreFacts::default()
        };
        let facts =
            Facts { role: "dap", id: pole_id(pole), meters_served, more, ..Facts::default() };
        Entry { site: (Kind::Pole, pole.get()), next_hop: None, facts }
    };
    let meter = move |route: &Route| {
        let service = verification.service(problem, route.meter);
        let first_hop = problem.mesh_meter(route.meter).and_then(|it| Some((it, forest[it]?)));
        let rate = |(meter, parent)| problem.mesh.packet_error_rate(&problem.rules, meter, parent);
        let place = few.binary_search_by_key(&route.meter, |&(meter, _)| meter).ok();
        let more = MoreFacts {
            packet_error_rate: first_hop.map(rate),
            poles_in_reach: place.map(|at| few[at].1),
            ..MoreFacts::default()
        };
        let facts = Facts {
            role: "meter",
            more,
            id: meter_id(route.meter),
            pole: Some(pole_id(route.pole)),
            parent: route.parent.map(meter_id),
            hops: service.map(|service| service.hops),
            reliability_mc: service.and_then(|service| service.reliability_mc),
            reliability_nc: service.and_then(|service| service.reliability_nc),
            ..Facts::default()
        };
        let relay = route.parent.map(|relay| (Kind::Meter, relay.get()));
        let next_hop = relay.or(Some((Kind::Pole, route.pole.get())));
        Entry { site: (Kind::Meter, route.meter.get()), next_hop, facts }
    };
    let set_aside = move |&(meter, reason): &(MeterIndex, Exclusion)| {
        let reason = Some(reason.to_string());
        let limit = problem.limit_on(meter).map(|limit| limit.to_string());
        let more = MoreFacts { limit, ..MoreFacts::default() };
        let facts =
            Facts { role: "set-aside", id: meter_id(meter), reason, more, ..Facts::default() };
        Entry { site: (Kind::Meter, meter.get()), next_hop: None, facts }
    };
    let sites = plan.daps.iter().map(dap).chain(plan.routes.iter().map(meter));
    sites.chain(problem.excluded().iter().map(set_aside))
}
