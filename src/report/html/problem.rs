//! What the page holds on one problem. `page/data.d.ts` describes it for the script.

use crate::error::{Error, Result};
use crate::harness::record::{Record, counted, printable};
use crate::harness::results::Results;
use crate::instance::{Point, Site};
use crate::model::plan::verifier::Service;
use crate::model::problem::Problem;
use crate::report::figures::palette::{distinct, hex};
use crate::report::figures::plan_view::{Bands, PlanView, Served};
use crate::report::figures::progress::{ProblemRuns, Trace};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A browser takes seconds to paint a larger map.
const MOST_METERS: usize = 200_000;
/// The sites that one page may hold, each counted once and again for each plan: about 60 MB.
pub(super) const MOST_SITES: usize = 2_500_000;

pub(super) struct ProblemData {
    pub json: Value,
    /// The ids of the runs whose plans are on the map, in order.
    pub drawn: Vec<String>,
}

/// `room` is what is left of [`MOST_SITES`].
pub(super) fn problem_data(
    results: &Results,
    problem: &ProblemRuns,
    with_outages: bool,
    room: &mut usize,
) -> ProblemData {
    let (mut notes, mut drawn) = (Vec::new(), Vec::new());
    let Record { meters, poles, .. } = *problem.runs[0].record;
    let sites = poles + meters * (1 + problem.runs.len());
    let instead = "`dapbench plot` draws a plan of any size.";
    let region = if meters > MOST_METERS {
        Err(Error::TooLarge(format!("the limit is {MOST_METERS} meters. {instead}")))
    } else if sites > *room {
        Err(Error::TooLarge(format!("the maps before it have filled the page. {instead}")))
    } else {
        *room -= sites;
        region(results, problem, with_outages, &mut notes, &mut drawn)
    };
    let region = region.map_err(|why| notes.push(format!("No map: {why}"))).ok();
    for note in &notes {
        eprintln!("warning: {}", printable(&format!("{}: {note}", problem.name)));
    }
    let integral = |run: &Trace| {
        let [first, best] = [run.plans.first(), run.plans.last()].map(|it| it.map(|plan| plan.0));
        let seconds = [first, best, problem.primal_integral(run)];
        let seconds =
            seconds.map(|it| it.map_or("-".to_owned(), |seconds| format!("{seconds:.4}")));
        Vec::from_iter([run.name.clone()].into_iter().chain(seconds))
    };
    let json = json!({
        "region": region,
        "notes": notes,
        "progressSvg": problem.progress_figure("").svg,
        "integrals": Vec::from_iter(problem.runs.iter().map(integral)),
    });
    ProblemData { json, drawn }
}

/// Reads the stored plans and verifies each afresh, so the map trusts no figure in a plan file.
fn region(
    results: &Results,
    ProblemRuns { runs, .. }: &ProblemRuns,
    with_outages: bool,
    notes: &mut Vec<String>,
    drawn: &mut Vec<String>,
) -> Result<Value> {
    let files = runs.iter().filter_map(|run| Some((run, results.plan_file(run.record)?)));
    let files = Vec::from_iter(files);
    let no_plan = || Error::Usage("no run on this problem left a plan.".to_owned());
    let first = files.first().ok_or_else(no_plan)?.0.record;
    let problem = Problem::new(results.instance(first)?, results.scenario(first)?)?;
    let mut views = Vec::new();
    for (run, file) in files {
        match problem.read_plan(file) {
            Ok((plan, verification)) => {
                if run.record.agrees_with(&verification) {
                    let outages = if with_outages { problem.outages(&plan) } else { Vec::new() };
                    let view = PlanView::new(&problem, &plan, &verification);
                    views.push((run, view.with_outages(&outages)));
                } else {
                    notes.push(format!(
                        "The stored plan of {} does not match its record.",
                        run.name
                    ));
                }
            }
            Err(why) => notes.push(format!("No plan for {}: {why}", run.name)),
        }
    }
    let by_cost =
        |&place: &usize| views[place].0.record.valid_cost().map_or(u64::MAX, f64::to_bits);
    let best = (0..views.len()).rev().min_by_key(by_cost).ok_or_else(no_plan)?;
    let other = (0..views.len()).find(|&place| place != best).unwrap_or(best);
    drawn.extend(views.iter().map(|(run, _)| run.record.id.clone()));

    let most_hops = views.iter().map(|(_, view)| view.most_hops()).max().unwrap_or(0);
    let bands = [
        Bands::of_hops(most_hops),
        Bands::of_reliability(problem.scenario().reliability()),
        Bands::of_airtime(),
    ];
    let keys = |bands: &Bands| {
        let key = |(band, name)| json!({"name": name, "colour": hex(bands.colour(band))});
        Vec::from_iter(bands.names.iter().enumerate().map(key))
    };
    let instance = problem.instance();
    let (corner, _) =
        Point::extent(instance.meters().iter().map(|it| it.position)).unwrap_or_default();
    let set_aside = problem.excluded().iter().map(|&(meter, reason)| (meter.get(), reason));
    let limits =
        problem.excluded().iter().map(|&(meter, _)| (meter.get(), problem.limit_on(meter)));
    Ok(json!({
        "credit": instance.credit(),
        "meters": sites(instance.meters(), corner),
        "poles": sites(instance.poles(), corner),
        "setAside": BTreeMap::from_iter(set_aside),
        "limits": BTreeMap::from_iter(limits),
        "hopBands": keys(&bands[0]),
        "reliabilityBands": keys(&bands[1]),
        "airtimeBands": keys(&bands[2]),
        "outageBands": with_outages.then(|| keys(&Bands::of_outages())),
        "plans": Vec::from_iter(views.iter().map(|(run, view)| plan(run, view, &bands))),
        "pair": [other, best],
    }))
}

fn sites(sites: &[Site], corner: Point) -> Value {
    let along = |axis: fn(Point) -> f64| {
        let rounded = |site: &Site| ((axis(site.position) - axis(corner)) * 10.0).round() / 10.0;
        Vec::from_iter(sites.iter().map(rounded))
    };
    let ids = Vec::from_iter(sites.iter().map(|site| &site.id));
    json!({"ids": ids, "x": along(|point| point.x), "y": along(|point| point.y)})
}

fn plan(run: &Trace, view: &PlanView, [hops, reliability, airtime]: &[Bands; 3]) -> Value {
    let numbers = |of: &dyn Fn(&Served) -> Option<usize>| {
        let number =
            |served: &Option<Served>| served.as_ref().and_then(of).map_or(-1, |it| it as i64);
        Vec::from_iter(view.meters.iter().map(number))
    };
    // Rounded down, so that no figure looks better than it is.
    let chances = |of: fn(&Service) -> Option<f64>| {
        let chance =
            |served: &Option<Served>| Some((of(&served.as_ref()?.service)? * 1e6).floor() / 1e6);
        Vec::from_iter(view.meters.iter().map(chance))
    };
    let rounded_up = |airtime: f64| (airtime * 1e4).ceil() / 1e4;
    let served = view.meters.iter().flatten();
    let relays = served.filter_map(|it| Some((it.parent?.get(), rounded_up(it.airtime))));
    let daps = view.daps.iter().map(|dap| {
        let (pole, colour) = (dap.pole.get(), hex(distinct(dap.colour)));
        json!({
            "pole": pole,
            "addedLater": dap.added_later,
            "existing": dap.existing,
            "meters": dap.meters,
            "lost": Vec::from_iter(dap.lost.iter().map(|meter| meter.get())),
            "airtime": rounded_up(dap.airtime),
            "colour": colour,
        })
    });
    let outages = Bands::of_outages();
    let at_risk = view.daps.iter().flat_map(|dap| &dap.lost).filter_map(|meter| {
        Some((meter.get(), outages.band_of(view.meters[meter.get()].as_ref()?)))
    });
    json!({
        "name": run.name,
        "summary": format!("{}, up to {}", run.record.describe(), counted(view.most_hops() as usize, "hop")),
        "daps": Vec::from_iter(daps),
        "dap": numbers(&|served| Some(served.dap)),
        "parent": numbers(&|served| served.parent.map(|relay| relay.get())),
        "hops": numbers(&|served| Some(served.service.hops as usize)),
        "mc": chances(|service| service.reliability_mc),
        "nc": chances(|service| service.reliability_nc),
        "hopBand": numbers(&|served| Some(hops.band_of(served))),
        "reliabilityBand": numbers(&|served| Some(reliability.band_of(served))),
        "airtimeBand": numbers(&|served| Some(airtime.band_of(served))),
        "outageBand": BTreeMap::from_iter(at_risk),
        "relayAirtime": BTreeMap::from_iter(relays),
    })
}
