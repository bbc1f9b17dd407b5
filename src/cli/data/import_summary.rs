//! What `import` says of the files that it read, and of the region.

use crate::formats::intake::account::Account;
use crate::formats::intake::source::Source;
use crate::harness::record::counted;
use crate::instance::crs::Crs;
use crate::instance::{Instance, Kind, LinkEnd, Point, Site};
use crate::model::mesh::nearby::Nearby;
use crate::model::mesh::radio::Radio;
use crate::model::problem::wiring::{PoleRadios, own_heights};
use crate::model::scenario::{Scenario, Settings};

pub(super) fn describe(
    instance: &Instance,
    kind: Kind,
    source: &Source,
    account: &Account,
) -> String {
    let (count, crs) = (instance.sites(kind).len(), instance.crs(kind));
    let mut text = opening(&kind.counted(count), source, account);
    text += &match (crs, &source.crs) {
        (Crs::Metres, None) => {
            "  system   ground metres, assumed; --crs names feet or a map grid\n".to_owned()
        }
        _ => format!("  system   {crs}\n"),
    };
    if let Some((low, high)) =
        Point::extent((0..count).map(|place| instance.own_position(kind, place)))
    {
        let digits = if crs.is_geographic() { 5 } else { 1 };
        let corner = |at: Point| format!("{:.digits$}, {:.digits$}", at.x, at.y);
        text += &format!("  extent   {} to {}\n", corner(low), corner(high));
    }
    if kind == Kind::Pole {
        text += &describe_details(instance, account);
    }
    text + &skipped(account)
}

pub(super) fn describe_links(instance: &Instance, source: &Source, account: &Account) -> String {
    let links = instance.links().unwrap_or_default();
    let rates = span(links.iter().map(|link| (link.packet_error_rate * 1e6).round() / 1e6));
    let mut text = opening(&counted(links.len(), "link"), source, account);
    text.extend(account.readings.values().map(|how| format!("  loss     {rates}, {how}\n")));
    text.extend(account.merged.iter().map(|how| format!("  merged   {how}\n")));
    text + &skipped(account)
}

fn opening(what: &str, source: &Source, account: &Account) -> String {
    format!(
        "Read {what} from {}\n  as       {}\n",
        source.file.display(),
        account.read_as.join(", ")
    )
}

fn skipped(account: &Account) -> String {
    let mut text = String::new();
    for (reason, skipped) in &account.skipped {
        let more = if skipped.count > skipped.examples.len() { ", ..." } else { "" };
        text += &format!(
            "  skipped  {}: {reason} ({}{more})\n",
            skipped.count,
            skipped.examples.join(", ")
        );
    }
    text
}

/// The least and the greatest value, in which a misread mark or unit shows.
fn span(values: impl Iterator<Item = f64> + Clone) -> String {
    let ends = values.clone().reduce(f64::min).zip(values.reduce(f64::max));
    ends.map_or("none".to_owned(), |(least, most)| format!("{least} to {most}"))
}

fn describe_details(instance: &Instance, account: &Account) -> String {
    let poles = || instance.all_pole_details();
    let to_centimetres = |height: f64| (height * 100.0).round() / 100.0;
    let lines = [
        ("cost", "costs   ", span(poles().filter(|it| !it.existing).map(|it| it.cost))),
        ("existing", "existing", format!("{} with a DAP", instance.existing_daps().count())),
        ("height_m", "height_m", span(poles().filter_map(|it| it.height_m).map(to_centimetres))),
    ];
    let line = |(column, label, values)| {
        Some(format!("  {label} {values}, {}\n", account.readings.get(column)?))
    };
    lines.into_iter().filter_map(line).collect()
}

pub(super) fn describe_region(instance: &Instance, scenario: &Scenario) -> String {
    let (meters, settings) = (instance.meters(), scenario.settings());
    let (low, high) =
        Point::extent(meters.iter().chain(instance.poles()).map(|site| site.position))
            .unwrap_or_default();
    let (count, how) = if let Some(links) = instance.links() {
        let limit = settings.max_packet_error_rate;
        let direct = links
            .iter()
            .filter(|it| matches!(it.to, LinkEnd::Pole(_)) && it.packet_error_rate <= limit);
        let mut senders = Vec::from_iter(direct.map(|link| link.from));
        senders.dedup();
        (senders.len(), "by these links, which --set link_model=file takes".to_owned())
    } else if let Some(heights) = own_heights(instance, settings) {
        (
            reached_from_heights(instance, settings, &heights),
            format!("by the poles' heights under {:?}", scenario.name()),
        )
    } else {
        let radio = Radio::to_pole(settings);
        (
            reached_by(instance, &radio),
            format!("{:.0} m under {:?}", radio.range_m(), scenario.name()),
        )
    };
    format!(
        "The region measures {:.2} by {:.2} km\n\
         {count} of {} meters have a pole in reach without a relay ({how})\n",
        (high.x - low.x) / 1e3,
        (high.y - low.y) / 1e3,
        meters.len(),
    )
}

fn reached_by(instance: &Instance, radio: &Radio) -> usize {
    let mut spots: Vec<Point> = instance.poles().iter().map(|pole| pole.position).collect();
    // A search has to visit every one of the poles that share a spot.
    spots.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    spots.dedup();
    let nearby = Nearby::<usize>::new(&spots);
    let has_link = |meter: &&Site| {
        let nearest = nearby.nearest(meter.position).map(|spot| spots[spot]);
        nearest.is_some_and(|pole| radio.reaches(pole.distance(meter.position)))
    };
    instance.meters().iter().filter(has_link).count()
}

/// A tall pole may reach a meter that the nearest one does not.
fn reached_from_heights(instance: &Instance, settings: &Settings, heights: &[f64]) -> usize {
    let meters = Vec::from_iter(instance.meters().iter().map(|meter| meter.position));
    let (nearby, radios) = (Nearby::<usize>::new(&meters), PoleRadios::new(settings, heights));
    let mut reached = vec![false; meters.len()];
    for (pole, &height) in instance.poles().iter().zip(heights) {
        let (radio, at) = (radios.at(height), pole.position);
        nearby.within(at, radio.range_m(), |meter| {
            reached[meter] |= radio.reaches(at.distance(meters[meter]))
        });
    }
    reached.into_iter().filter(|&it| it).count()
}
