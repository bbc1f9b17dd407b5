//! Seeded damage to every kind of input. A reader may accept or refuse it, but never panic.

use crate::gis::unzip_shapefiles;
use crate::support::{Scratch, assert_mentions, hamlet};
use dapbench::{Instance, Problem, Scenario};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::path::Path;

const SPLINTERS: [&[u8]; 20] = [
    b",",
    b";",
    b"\t",
    b" ",
    b"\"",
    b"\n",
    b"\r",
    b"\0",
    b".",
    b"-",
    b"e999",
    b"NaN",
    b"null",
    b"[",
    b"}",
    b"#",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\xc3",
    b"99999999999999999999",
];

fn damaged(sound: &[u8], seed: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut bytes = sound.to_vec();
    for _ in 0..random.random_range(1..4) {
        let from = random.random_range(0..=bytes.len());
        let to = bytes.len().min(from + random.random_range(0..12));
        match random.random_range(0..8) {
            0 => bytes.truncate(from),
            1 => drop(bytes.drain(from..to)),
            2 => drop(bytes.splice(from..from, bytes[from..to].to_vec())),
            3 | 4 => bytes[from..to].iter_mut().take(2).for_each(|byte| *byte = random.random()),
            _ => drop(bytes.splice(from..from, SPLINTERS.choose(&mut random).unwrap().to_vec())),
        }
    }
    bytes
}

/// `accepts` must take the sound file, and refuse some of the damaged ones.
fn assert_survives(file: &Path, rounds: u64, accepts: impl Fn() -> bool) {
    let sound = std::fs::read(file).unwrap();
    assert!(accepts(), "{file:?}");
    let refused = (0..rounds).filter(|&seed| {
        std::fs::write(file, damaged(&sound, seed)).unwrap();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(&accepts));
        !outcome.unwrap_or_else(|_| panic!("{file:?} with seed {seed}"))
    });
    assert!(refused.count() > 0, "{file:?}");
    std::fs::write(file, sound).unwrap();
}

#[test]
fn damaged_instance_files_never_panic() {
    let scratch = Scratch::new();
    scratch.write("marks.csv", "Title\nkind;id;x;y\nmeter;\"a;b\";1.200,5;3\npole;ü;4,25;1 000\n");
    scratch.write("bare.txt", "meter 1 10.5 20\nmeter 2 30 40\npole 3 50 60\n");
    scratch.write(
        "sites.json",
        r#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:3857"}},"features":[
        {"properties":{"kind":"meter"},"geometry":{"type":"Polygon","coordinates":[[[900,500],[910,500],[910,510]]]}},
        {"properties":{"kind":"pole"},"geometry":{"type":"Point","coordinates":[900,520]}}]}"#,
    );
    for name in [
        "marks.csv",
        "bare.txt",
        "sites.json",
        "hamlet-degrees.csv",
        "hamlet.xlsx",
        "hamlet-shapefiles.zip",
        "lane.osm",
        "lane.osm.pbf",
    ] {
        let file = scratch.path(name);
        assert_survives(&file, 1_000, || match Instance::load(&file) {
            Ok(instance) => {
                let mut sites = instance.meters().iter().chain(instance.poles());
                assert!(sites.all(|site| !site.id.is_empty() && site.position.x.is_finite()));
                true
            }
            Err(error) => {
                assert!(error.to_string().contains(name), "{error}");
                false
            }
        });
    }
}

#[test]
fn damaged_shapefiles_and_geopackages_end_with_code_0_or_2() {
    let scratch = Scratch::new();
    unzip_shapefiles(&scratch);
    for (name, files) in [
        ("meters.shp", "meters.shp poles.shp"),
        ("poles.dbf", "meters.shp poles.shp"),
        ("poles.prj", "meters.shp poles.shp"),
        ("hamlet.gpkg", "hamlet.gpkg --meters-layer houses"),
    ] {
        assert_survives(&scratch.path(name), 60, || {
            let output = scratch.run(&format!("import {files} --out out --force"));
            assert!(matches!(output.status.code(), Some(0 | 2)), "{output:?}");
            output.status.success()
        });
    }
}

#[test]
fn damaged_plans_and_scenarios_never_panic() {
    let scratch = Scratch::new();
    scratch.exits(0, "solve hamlet-degrees.csv --method greedy --plan plan.json");
    let problem = Problem::new(hamlet(), Scenario::default()).unwrap();
    let plan = scratch.path("plan.json");
    assert_survives(&plan, 2_000, || problem.read_plan(&plan).is_ok_and(|(_, it)| it.is_valid()));

    let scenario = scratch.write("own.toml", Scenario::default().to_toml());
    assert_survives(&scenario, 1_000, || Scenario::load(&scenario).is_ok());
}

#[test]
fn a_relation_member_of_unknown_type_is_an_error() {
    assert_mentions(&Scratch::new().refused_import("unknown-member.osm.pbf"), &["PBF is damaged"]);
}
