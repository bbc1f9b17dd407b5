//! Seeded damage to every kind of input. A reader may accept or refuse it, but never panic.

use crate::support::{Scratch, hamlet};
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

/// Damages a file, and loads the instance that it is, or is part of.
fn assert_loads_or_refuses(file: &Path, instance: &Path, rounds: u64) {
    assert_survives(file, rounds, || match Instance::load(instance) {
        Ok(instance) => {
            let mut sites = instance.meters().iter().chain(instance.poles());
            assert!(sites.all(|site| !site.id.is_empty() && site.position.x.is_finite()));
            true
        }
        Err(error) => {
            let name = file.file_name().unwrap().to_str().unwrap();
            assert!(
                error.to_string().contains(name) || error.to_string().contains("only one of"),
                "{error}"
            );
            false
        }
    });
}

#[test]
fn damaged_tables_never_panic() {
    let scratch = Scratch::new();
    scratch.write("marks.csv", "Title\nkind;id;x;y\nmeter;\"a;b\";1.200,5;3\npole;ü;4,25;1 000\n");
    scratch.write("bare.txt", "meter 1 10.5 20\nmeter 2 30 40\npole 3 50 60\n");
    scratch.write(
        "cells.csv",
        "kind;lat_lon\nmeter;MULTIPOLYGON (((1.001 2,1.002 2,1.002 2.001)))\npole;2°0′1″N 1.001 E\n",
    );
    for name in ["marks.csv", "bare.txt", "cells.csv", "hamlet-degrees.csv"] {
        assert_loads_or_refuses(&scratch.path(name), &scratch.path(name), 1_000);
    }
}

#[test]
#[cfg(feature = "gis")]
fn damaged_files_of_both_kinds_never_panic() {
    let scratch = Scratch::new();
    scratch.write(
        "sites.json",
        r#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:3857"}},"features":[
        {"properties":{"kind":"meter"},"geometry":{"type":"Polygon","coordinates":[[[900,500],[910,500],[910,510]]]}},
        {"properties":{"kind":"pole"},"geometry":{"type":"Point","coordinates":[900,520]}}]}"#,
    );
    scratch.write("town.kml", crate::more_formats::TOWN);
    scratch
        .write("sites.gz", crate::support::gzipped(scratch.read("hamlet-degrees.csv").as_bytes()));
    for name in [
        "sites.json",
        "town.kml",
        "sites.gz",
        "hamlet.xlsx",
        "hamlet-shapefiles.zip",
        "lane.osm",
        "lane.osm.pbf",
    ] {
        assert_loads_or_refuses(&scratch.path(name), &scratch.path(name), 1_000);
    }
}

#[test]
#[cfg(feature = "gis")]
fn damaged_published_files_never_panic() {
    let scratch = Scratch::published();
    // Content decides the format, so any file can stand in a folder as its poles.
    for name in "wkt.csv pair.csv geomcell.csv dms.csv poles.kml poles.kmz poles.gpx poles.ods \
                 poles.xls poles-csv.zip lines.geojson esri.json"
        .split(' ')
    {
        std::fs::copy(scratch.path(name), scratch.path("poles.csv")).unwrap();
        assert_loads_or_refuses(&scratch.path("poles.csv"), &scratch.path(""), 500);
    }
    for name in ["center.osm", "geom.osm", "low.osm.pbf"] {
        assert_loads_or_refuses(&scratch.path(name), &scratch.path(name), 500);
    }
}

/// Damage to an archive seldom gets past its checksum, so the sheet is damaged before it is packed.
#[test]
#[cfg(feature = "gis")]
fn damaged_sheets_of_an_ods_file_never_panic() {
    let scratch = Scratch::published();
    let archive = std::fs::File::open(scratch.path("typed.ods")).unwrap();
    zip::ZipArchive::new(archive).unwrap().extract(scratch.path("")).unwrap();
    std::fs::copy(scratch.path("local-poles.csv"), scratch.path("poles.csv")).unwrap();
    assert_survives(&scratch.path("content.xml"), 500, || {
        let content = std::fs::read(scratch.path("content.xml")).unwrap();
        scratch.write(
            "meters.csv",
            crate::support::zipped(&[("mimetype", b""), ("content.xml", &content)]),
        );
        Instance::load(scratch.path("")).is_ok()
    });
}

#[test]
#[cfg(feature = "gis")]
fn damaged_shapefiles_and_geopackages_end_with_code_0_or_2() {
    let scratch = Scratch::new();
    crate::gis::unzip_shapefiles(&scratch);
    for (name, files) in [
        ("meters.shp", "meters.shp poles.shp"),
        ("poles.dbf", "meters.shp poles.shp"),
        ("poles.shx", "meters.shp poles.shp"),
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
#[cfg(feature = "gis")]
fn a_relation_member_of_unknown_type_is_an_error_and_nothing_more() {
    assert_eq!(
        Scratch::new().refused_import("unknown-member.osm.pbf"),
        "error: unknown-member.osm.pbf: the PBF is damaged: an element cannot be decoded\n"
    );
}
