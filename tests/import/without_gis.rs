//! A build without the `gis` feature says how to get what it leaves out.

use crate::support::{Scratch, assert_mentions, fixture, hamlet};

#[test]
fn formats_and_systems_that_are_left_out_name_the_feature() {
    let scratch = Scratch::new();
    for arguments in ["hamlet.xlsx", "hamlet.gpkg", "lane.osm", "hamlet-utm.csv --crs EPSG:32619"] {
        assert_mentions(&scratch.refused_import(arguments), &["--features gis"]);
    }
    let stored = dapbench::Instance::load(fixture("folder-format-1")).unwrap_err();
    assert_mentions(&stored.to_string(), &["--features gis"]);
}

#[test]
fn degrees_need_no_feature() {
    let imported = Scratch::new().import("hamlet-degrees.csv --crs EPSG:4326");
    assert_eq!(imported.meters(), hamlet().meters());
}
