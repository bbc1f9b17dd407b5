//! Files as portals, GIS programs and spreadsheets write them.

use crate::support::{Scratch, assert_mentions, fixture, ids};
use dapbench::{Instance, Site};

fn first_gap_m(instance: &Instance) -> f64 {
    instance.meters()[0].position.distance(instance.poles()[0].position)
}

#[test]
fn a_prj_is_identified_with_its_epsg_system() {
    let scratch = Scratch::published();
    for (name, system) in
        [("greek", "EPSG:2100"), ("height", "EPSG:26915"), ("unquoted", "degrees")]
    {
        assert!(first_gap_m(&scratch.import(&format!("{name}.shp {name}-poles.csv"))) < 0.05);
        assert_mentions(
            &scratch.read("imported/instance.toml"),
            &[&format!("meters_crs = \"{system}\"")],
        );
    }
    assert!(first_gap_m(&scratch.import("compound.geojson four-poles.csv")) < 0.05);
    assert!(
        first_gap_m(&scratch.import("height.shp height-poles.csv --meters-crs EPSG:26915+5703"))
            < 0.05
    );
}

#[test]
fn an_empty_prj_serves_only_for_degrees_and_is_told() {
    let scratch = Scratch::published();
    scratch.write("unquoted.prj", "");
    let said = scratch.exits(0, "import unquoted.shp unquoted-poles.csv --out it");
    assert_mentions(&said, &["warning", ".prj is empty", "system   degrees"]);
    scratch.write("height.prj", "");
    assert_mentions(&scratch.refused_import("height.shp height-poles.csv"), &[".prj is empty"]);
}

#[test]
fn an_export_to_degrees_follows_the_rule_of_imports() {
    let scratch = Scratch::published();
    let export = |code| {
        scratch.import("belgium.shp belgium.shp");
        scratch.exits(0, "solve imported --method greedy --plan plan.json");
        scratch.exits(code, "export-plan imported plan.json --degrees --out plan.csv --force")
    };
    assert_mentions(&export(0), &["warning", "older datum"]);
    let table = scratch.read("plan.csv");
    let row =
        Vec::from_iter(table.lines().find(|it| it.starts_with("meter,M1")).unwrap().split(','));
    let [x, y] = [9, 10].map(|at| row[at].parse::<f64>().unwrap());
    assert!((x - 4.5).abs() < 1e-5 && (y - 50.7).abs() < 1e-5, "{x}, {y}");

    scratch.write("belgium.prj", scratch.read("belgium.prj").replace("Belge_1972", "Other"));
    assert_mentions(&export(2), &["shift", "not known"]);
    scratch.exits(2, "export-plan imported plan.json --out plan.kml");
    scratch.exits(0, "export-plan imported plan.json --out plan.geojson");
}

#[test]
fn no_zero_shift_is_assumed_and_no_stale_code_is_believed() {
    let scratch = Scratch::published();
    let greek = scratch.read("greek.prj");
    scratch.write("greek.prj", greek.replace("GGRS_1987", "Other"));
    assert_mentions(&scratch.refused_import("greek.shp greek-poles.csv"), &["not known"]);
    scratch.import("greek.shp greek.shp");

    let in_feet = greek.replace("\"Meter\",1.0]", "\"Foot\",0.3048],AUTHORITY[\"EPSG\",\"2100\"]");
    scratch.write("greek.prj", in_feet);
    assert_mentions(&scratch.refused_import("greek.shp greek-poles.csv"), &["differs"]);
}

#[test]
fn a_folder_with_an_assumed_shift_opens_unchanged_with_a_warning() {
    let folder = fixture("folder-assumed-shift");
    let said = Scratch::new().exits(0, &format!("verify '{0}' '{0}/plan.json'", folder.display()));
    assert_mentions(&said, &["warning", "assumed to be zero"]);
    assert!(!said.contains("other sites"), "{said}");
    assert!((first_gap_m(&Instance::load(folder).unwrap()) - 324.0).abs() < 1.0);
}

#[test]
fn a_stored_number_has_no_decimal_mark() {
    let scratch = Scratch::published();
    let local = scratch.import("local.xlsx local-poles-comma.csv --decimal comma");
    assert_eq!(local.meters()[0], Site::new("m1", 120.125, 340.375));
    assert_eq!(local.poles(), [Site::new("p1", 150.25, 320.125)]);
    for (file, expected) in [
        ("mixed.xlsx", [("m0", 110.5, 330.5), ("m1", 120.125, 340.375)]),
        ("typed.xls", [("10001", 120.125, 340.375), ("007", 110.5, 330.5)]),
        ("typed.ods", [("007", 120.125, 120.125), ("A&B  1", 110.5, 330.5)]),
    ] {
        let instance = scratch.import(&format!("{file} local-poles.csv"));
        assert_eq!(instance.meters()[..2], expected.map(|(id, x, y)| Site::new(id, x, y)));
    }
}

#[test]
fn ids_are_the_same_in_every_format_and_code_page() {
    let scratch = Scratch::published();
    let long = scratch.read("gdalreal.geojson").replace("10001.0", "89014103211118510720");
    scratch.write("long.geojson", long.replace("10002.0", "\"1.0\"").replace("100.0", "1e2"));
    for (file, expected) in [
        ("arcdouble.shp", &["10001", "10002", "10003", "10004"][..]),
        ("gdalreal.geojson", &["10001", "10002", "3", "100"]),
        ("long.geojson", &["89014103211118510720", "1.0", "3", "100"]),
        ("gdalnullid.shp --skip-bad-rows", &["10001", "3", "100"]),
        ("cached.xlsx --skip-bad-rows", &["m0", "m1", "m3"]),
        ("styled.xlsx", &["0", "1", "2", "3"]),
        ("view.gpkg", &["m0", "m1"]),
        ("view.gpkg --meters-layer assets", &["m0", "m1", "m2", "m3"]),
        ("sparse.geojson --meters-id-column meter_id --skip-bad-rows", &["M101", "M102", "M103"]),
        ("cp852.shp", &["Łódź0", "Łódź1", "Łódź2", "Łódź3"]),
        ("ldid.shp", &["Plzeň0", "Plzeň1", "Plzeň2", "Plzeň3"]),
    ] {
        let said = scratch.exits(0, &format!("import {file} four-poles.csv --out it --force"));
        assert_eq!(ids(scratch.load("it").meters()), expected, "{file}");
        assert_eq!(said.contains("warning"), file.contains("--skip"), "{said}");
    }
    for file in ["gdalnullid.shp", "cached.xlsx"] {
        assert_mentions(
            &scratch.refused_import(&format!("{file} four-poles.csv")),
            &["id is empty"],
        );
    }
    let said = scratch.exits(0, "import sparse.geojson four-poles.csv --out sparse");
    assert_mentions(&said, &["\"meter_id\" does not tell", "Read 4 meters"]);
}

#[test]
fn the_index_of_a_shapefile_gives_the_order() {
    let instance = Scratch::published().import("edited.shp four-poles.csv");
    assert_eq!(ids(instance.meters()), ["m0", "m1", "m2", "m3"]);
    let gap_m = |at: usize| instance.meters()[at].position.distance(instance.poles()[at].position);
    // The second shape was edited, and stands last in the file.
    assert!((0..4).all(|at| gap_m(at) < 0.01));
}

#[test]
fn elements_that_carry_their_own_positions_are_read() {
    let scratch = Scratch::published();
    for file in ["center.osm", "geom.osm", "low.osm.pbf"] {
        let instance = scratch.import(&format!("{file} four-poles.csv"));
        assert_eq!(instance.meters().len(), 5, "{file}");
        for (meter, pole) in instance.meters()[1..].iter().zip(instance.poles()) {
            assert!(meter.position.distance(pole.position) < 0.01, "{file}: {meter:?}");
        }
    }
}

#[test]
fn a_download_that_says_it_is_incomplete_is_refused() {
    let scratch = Scratch::published();
    assert_mentions(&scratch.refused_import("remark.osm"), &["line 9", "timed out"]);
    for (file, member, cause) in [
        ("esri.json", r#""exceededTransferLimit": true"#, "incomplete"),
        ("sparse.geojson", r#""properties": {"exceededTransferLimit": true}"#, "incomplete"),
        ("esri.json", r#""error": {"code": 400}"#, "server's error"),
    ] {
        scratch.write("part.json", scratch.read(file).replacen('{', &format!("{{{member},"), 1));
        assert_mentions(&scratch.refused_import("part.json part.json"), &[cause]);
    }
}
