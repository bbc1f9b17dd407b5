//! GeoJSON, shapefiles, GeoPackages and OpenStreetMap.

use crate::support::{Scratch, assert_mentions, assert_same_sites, fixture, hamlet, ids};
use serde_json::{Value, json};

pub fn unzip_shapefiles(scratch: &Scratch) {
    let archive = std::fs::File::open(fixture("hamlet-shapefiles.zip")).unwrap();
    zip::ZipArchive::new(archive).unwrap().extract(scratch.path("")).unwrap();
}

fn collection(geometries: &[Value]) -> Value {
    let feature = |(geometry, id)| json!({"type": "Feature", "id": id, "geometry": geometry});
    json!({"type": "FeatureCollection", "features": Vec::from_iter(geometries.iter().zip(7..).map(feature))})
}

#[test]
fn polygons_and_points_in_mixed_systems_give_the_hamlet() {
    let scratch = Scratch::new();
    unzip_shapefiles(&scratch);
    for files in [
        "hamlet.gpkg --meters-layer houses",
        "hamlet-shapefiles.zip",
        "meters.shp poles.shp",
        "hamlet.xlsx hamlet.gpkg",
    ] {
        assert_same_sites(&scratch.import(files), &hamlet(), 0.001);
    }
    assert_mentions(&scratch.refused_import("hamlet.gpkg"), &["--meters-layer", "\"houses\""]);
}

#[test]
fn a_shapefile_without_its_system_needs_the_flag() {
    let scratch = Scratch::new();
    unzip_shapefiles(&scratch);
    std::fs::remove_file(scratch.path("poles.prj")).unwrap();
    assert_mentions(&scratch.refused_import("meters.shp poles.shp"), &[".prj", "--poles-crs"]);
    assert_same_sites(&scratch.import("meters.shp poles.shp --poles-crs 2249"), &hamlet(), 0.001);
}

#[test]
fn a_deleted_record_does_not_shift_the_ids() {
    let scratch = Scratch::new();
    unzip_shapefiles(&scratch);
    let mut table = std::fs::read(scratch.path("poles.dbf")).unwrap();
    let second = table.windows(4).position(|bytes| bytes == b" P-2").unwrap();
    table[second] = b'*';
    scratch.write("poles.dbf", table);
    let (instance, whole) = (scratch.import("meters.shp poles.shp"), hamlet());
    assert_eq!(ids(instance.poles())[..2], ["P-1é", "P-3"]);
    assert!(instance.poles()[1].position.distance(whole.poles()[2].position) < 0.001);
}

#[test]
fn geojson_polygons_count_as_their_centre_across_the_180th_meridian() {
    let scratch = Scratch::new();
    let ring = [[179.75, 10.0], [-179.25, 10.0], [-179.25, 11.0], [179.75, 11.0], [179.75, 10.0]];
    let shapes = [
        json!({"type": "Polygon", "coordinates": [ring]}),
        json!({"type": "Point", "coordinates": [179.5, 10.5, 3.0]}),
    ];
    scratch.write("sites.json", collection(&shapes).to_string());
    scratch.import("sites.json sites.json");
    assert_eq!(scratch.read("imported/meters.csv"), "id,lon,lat\n7,-179.75,10.5\n8,179.5,10.5\n");
}

#[test]
fn geojson_that_is_not_what_it_claims_is_refused() {
    let scratch = Scratch::new();
    let point = json!({"type": "Point", "coordinates": [907.0, 534.0]});
    let line = json!({"type": "LineString", "coordinates": [[1, 2], [3, 4]]});
    for (second, cause) in [
        (point.clone(), "claims degrees and holds none"),
        (line, "feature 2"),
        (Value::Null, "feature 2"),
    ] {
        scratch.write("sites.json", collection(&[point.clone(), second]).to_string());
        assert_mentions(&scratch.refused_import("sites.json sites.json"), &[cause]);
    }
    let mut projected = collection(&[point]);
    projected["crs"] =
        json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}});
    scratch.write("sites.json", projected.to_string());
    assert_mentions(&scratch.exits(0, "import sites.json sites.json --out sites"), &["EPSG:3857"]);
}

#[test]
fn both_openstreetmap_encodings_give_the_same_sites_and_account() {
    let scratch = Scratch::new();
    for file in ["lane.osm", "lane.osm.pbf"] {
        let report = scratch.exits(0, &format!("import {file} --out lane --force"));
        assert_mentions(&report, &["or the like (w2)", "in the extract (w3)", "would take (n22)"]);
        // The relation is 6 by 4 about x = 13, less a hole of 2 by 2 about x = 11.
        let expected = scratch.tables(
            "id,lon,lat\nw1,11.0001,50.0001\nr1,11.00134,50.0002\n",
            "id,lon,lat\nn20,11.0005,50.0005\nn21,11.0006,50.0005\n",
        );
        let lane = scratch.load("lane");
        assert_same_sites(&lane, &expected.unwrap(), 1e-6);
        assert_mentions(lane.credit().unwrap(), &["OpenStreetMap"]);

        let other = scratch.import(&format!("{file} --osm-meters addresses --street-lamps"));
        assert_eq!((ids(other.meters()), other.poles().len()), (vec!["n23", "w1"], 3));
    }
}

#[test]
fn an_extract_that_is_cut_short_or_has_no_poles_is_refused() {
    let scratch = Scratch::new();
    let whole = scratch.read("lane.osm");
    for (content, cause) in [
        (whole.replace("</osm>", ""), "cut short"),
        (whole.replace("pole\"", "mast\""), "--street-lamps"),
    ] {
        scratch.write("lane.osm", content);
        assert_mentions(&scratch.refused_import("lane.osm"), &[cause]);
    }
}
