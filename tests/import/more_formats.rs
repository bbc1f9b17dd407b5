//! KML, GPX, Esri's JSON, features by the line, old workbooks, and files within archives.

use crate::support::{
    Scratch, THREE_POLES, assert_mentions, assert_same_sites, gzipped, hamlet, ids, zipped,
};
use serde_json::json;

#[test]
fn every_format_gives_the_same_three_poles() {
    let scratch = Scratch::published();
    let lines = scratch.read("lines.geojson");
    scratch
        .write("sequence.json", String::from_iter(lines.lines().map(|it| format!("\x1e{it}\n"))));
    scratch.write("poles.csv", THREE_POLES);
    for file in "poles.csv poles.kml poles.kmz poles.gpx poles.ods poles.xls poles-csv.zip \
                 lines.geojson sequence.json esri.json wkt.csv"
        .split(' ')
    {
        let bytes = std::fs::read(scratch.path(file)).unwrap();
        scratch.write("packed.gz", gzipped(&bytes));
        let member = format!("in/{file}");
        let notes = (!file.ends_with(".json")).then_some(("poles-readme.txt", &b"Poles"[..]));
        let members = Vec::from_iter(notes.into_iter().chain([(member.as_str(), &bytes[..])]));
        scratch.write("packed.zip", zipped(&members));
        for given in [file, "packed.gz", "packed.zip"] {
            scratch.import(&format!("meters.csv {given}"));
            assert_eq!(scratch.read("imported/poles.csv"), THREE_POLES, "{file} as {given}");
        }
    }
}

#[test]
fn an_archive_may_hold_both_kinds_in_any_format() {
    let scratch = Scratch::new();
    let [workbook, package] =
        ["hamlet.xlsx", "hamlet.gpkg"].map(|it| std::fs::read(scratch.path(it)).unwrap());
    scratch.write("both.zip", zipped(&[("meters.xlsx", &workbook), ("poles.gpkg", &package)]));
    assert_same_sites(&scratch.import("both.zip"), &hamlet(), 0.001);
    scratch.write("one.gz", gzipped(&package));
    assert_same_sites(&scratch.import("one.gz --meters-layer houses"), &hamlet(), 0.001);
}

pub const TOWN: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><Document><name>poles.kml</name>
<Schema><SimpleField name="POLE_NO" type="double"/></Schema>
<Folder><name>Meters</name><Folder><name>North</name>
 <Placemark><name>A &amp; &#66;<![CDATA[ <é>]]></name><Polygon>
  <outerBoundaryIs><LinearRing><coordinates>
   10,50 10.006,50 10.006,50.004 10,50.004 10,50</coordinates></LinearRing></outerBoundaryIs>
  <innerBoundaryIs><LinearRing><coordinates>
   10,50.001 10.002,50.001 10.002,50.003 10,50.003 10,50.001</coordinates></LinearRing></innerBoundaryIs>
 </Polygon></Placemark></Folder></Folder>
<Folder><name>Poles</name><Placemark><name>wood</name>
 <ExtendedData><SchemaData><SimpleData name="POLE_NO">17.0</SimpleData></SchemaData></ExtendedData>
 <Point><coordinates> 10.0034, 50.002, 0 </coordinates></Point></Placemark></Folder>
<Folder><name>Cables</name><Placemark><LineString><coordinates>10,50 11,50</coordinates></LineString></Placemark></Folder>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>
</Document></k:kml>"#;

#[test]
fn the_folders_of_a_kml_file_are_its_layers() {
    let scratch = Scratch::new();
    scratch.write("town.kml", encoding_rs::WINDOWS_1252.encode(TOWN).0);
    let said = scratch.exits(0, "import town.kml --out town");
    assert_mentions(&said, &["in another folder (line 14)", "line 15 links to another file"]);
    let town = scratch.load("town");
    assert_eq!((ids(town.meters()), ids(town.poles())), (vec!["A & B <é>"], vec!["17"]));
    assert!(town.meters()[0].position.distance(town.poles()[0].position) < 1e-6);
    let refusal = scratch.refused_import("town.kml --poles-layer cables");
    assert_mentions(&refusal, &["line 14", "neither a point nor a polygon"]);
}

#[test]
fn a_kmz_may_keep_its_layer_in_a_file_of_its_own() {
    assert_eq!(
        ids(Scratch::published().import("meters.csv linked.kmz").poles()),
        ["10001", "10002"]
    );
}

#[test]
fn tracks_are_counted_and_a_wrong_waypoint_is_named() {
    let scratch = Scratch::published();
    let whole = scratch.read("poles.gpx");
    scratch.write("walk.gpx", whole.replace("</gpx>", "<trk><name>P9</name></trk></gpx>"));
    let said = scratch.exits(0, "import meters.csv walk.gpx --out it");
    assert_mentions(&said, &["Read 3 poles", "track or route (line 6)"]);
    scratch.write("walk.gpx", whole.replace("44.902", "44,902"));
    assert_mentions(&scratch.refused_import("meters.csv walk.gpx"), &["line 4", "\"44,902\""]);
}

#[test]
fn esri_rings_have_holes_by_their_direction() {
    let scratch = Scratch::new();
    let at = |[x, y]: [i32; 2]| [500_000 + x, 4_000_000 + y];
    let rings =
        [[[0, 0], [0, 4], [6, 4], [6, 0]].map(at), [[0, 1], [2, 1], [2, 3], [0, 3]].map(at)];
    let feature = json!({"attributes": {"FID": 1}, "geometry": {"rings": rings}});
    let system = json!({"wkid": 102_100, "latestWkid": 3857});
    scratch
        .write("it.json", json!({"spatialReference": system, "features": [feature]}).to_string());
    assert_mentions(&scratch.exits(0, "import it.json it.json --out it"), &["EPSG:3857"]);
    assert_eq!(scratch.read("it/meters.csv"), "id,x,y\n1,500003.4,4000002.0\n");
}
