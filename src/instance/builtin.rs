//! The instances that are built into the binary.

use super::crs::Crs;
use super::generate::{Layout, Recipe};
use super::{Instance, Layer, Site};
use crate::error::Result;

struct Region {
    name: &'static str,
    description: &'static str,
    credit: &'static str,
    meters: &'static str,
    poles: &'static str,
}

macro_rules! region {
    ($name:literal, $description:expr, $credit:expr) => {
        Region {
            name: $name,
            description: $description,
            credit: $credit,
            meters: include_str!(concat!("../../instances/", $name, "/meters.csv")),
            poles: include_str!(concat!("../../instances/", $name, "/poles.csv")),
        }
    };
}

/// What the licence asks to be shown beside anything made from OpenStreetMap.
pub(crate) const OPENSTREETMAP_CREDIT: &str = "© OpenStreetMap contributors, ODbL 1.0";

const REGIONS: [Region; 6] = [
    region!("helsinki", "Central Helsinki: real addresses, lamps and poles", OPENSTREETMAP_CREDIT),
    region!(
        "ieee-european-lv",
        "IEEE European low-voltage test feeder; cable joints stand in for poles",
        "IEEE PES European Low Voltage Test Feeder, from pandapower (University of Kassel and \
         Fraunhofer IEE), BSD-3-Clause"
    ),
    region!(
        "ieee9500",
        "IEEE 9500-node test feeder; ends of overhead lines are the poles",
        "IEEE 9500-node test feeder, from distopf (Battelle Memorial Institute), MIT; based on \
         the IEEE 8500-node feeder (EPRI), BSD-3-Clause"
    ),
    region!(
        "kotka",
        "Kotka, Finland: real buildings; road nodes stand in for poles",
        OPENSTREETMAP_CREDIT
    ),
    region!(
        "schutterwald",
        "Schutterwald, Germany: real houses; cable joints stand in for poles",
        "pandapower (University of Kassel and Fraunhofer IEE), BSD-3-Clause, \
         doi:10.3390/en13164052; © OpenStreetMap contributors, ODbL 1.0"
    ),
    region!(
        "tapejara",
        "Tapejara, Brazil: a whole utility's real customers and poles",
        "Agência Nacional de Energia Elétrica (ANEEL), Brazil, ODbL 1.0"
    ),
];

/// Name, layout, meters, poles, meters per km², and length in km.
const GENERATED: [(&str, Layout, usize, usize, f64, f64); 5] = [
    ("rural-47", Layout::Rural, 47, 43, 23.5, 4.0),
    ("suburban-60", Layout::Suburban, 60, 12, 155.2, 3.0),
    ("suburban-74", Layout::Suburban, 74, 37, 513.9, 1.8),
    ("urban-161", Layout::Urban, 161, 24, 958.3, 2.1),
    ("kamloops-like", Layout::Town, 8053, 776, 201.325, 20.0),
];
const GENERATED_SEED: u64 = 1;

/// The name and a line of description for each built-in instance.
pub(crate) fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
    let generated = GENERATED.into_iter().map(|(name, layout, ..)| match layout {
        Layout::Town => (name, "Generated to the size of the paper's town; not the paper's data"),
        _ => (name, "Generated to the size of one of the paper's cases; not the paper's data"),
    });
    generated.chain(REGIONS.iter().map(|region| (region.name, region.description)))
}

/// The built-in instance of this name, if there is one.
pub(crate) fn find(name: &str) -> Option<Result<Instance>> {
    if let Some(region) = REGIONS.iter().find(|region| region.name == name) {
        let instance = Instance::from_layers(name, layer(region.meters), layer(region.poles));
        return Some(instance.map(|instance| instance.credited(region.credit)));
    }
    let (_, layout, meters, poles, density, length_km) =
        GENERATED.into_iter().find(|(known, ..)| *known == name)?;
    let recipe = Recipe {
        poles: Some(poles),
        density: Some(density),
        length_km: Some(length_km),
        ..Recipe::new(layout, meters, GENERATED_SEED)
    };
    Some(recipe.generate().map(|instance| instance.named(name)))
}

fn layer(table: &str) -> Layer {
    let crs = if table.starts_with("id,lon,lat") { Crs::Degrees } else { Crs::Metres };
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize();
    let sites = rows.map(|row| {
        let (id, x, y): (String, f64, f64) = row.expect("built-in tables are valid");
        Site::new(id, x, y)
    });
    Layer { crs, sites: sites.collect() }
}
