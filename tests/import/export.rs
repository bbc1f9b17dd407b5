//! Plans go back out in the user's own ids and coordinates.

use crate::support::{Scratch, assert_mentions, ids};
use serde_json::{Value, json};

/// A relay, a meter behind it, a meter out of reach, and a pole, in state-plane feet.
fn planned() -> Scratch {
    let scratch = Scratch::new();
    let sites = "kind,id,x,y\nmeter,007,548100.5,2934600\nmeter,=1+1,548200,2934600\n\
                 meter,'@far,598000,2934600\npole,-p,548000,2934600.25\n";
    scratch.write("sites.csv", sites);
    scratch.import("sites.csv --crs EPSG:2249 --credit 'Town works'");
    let routes =
        json!([{"meter": "007", "pole": "-p"}, {"meter": "=1+1", "parent": "007", "pole": "-p"}]);
    scratch.write("plan.json", json!({"daps": ["-p"], "routes": routes}).to_string());
    scratch
}

fn geojson(scratch: &Scratch, flags: &str) -> Value {
    let text = scratch.exits(0, &format!("export-plan imported plan.json {flags}"));
    assert!(text.parse::<geojson::GeoJson>().is_ok());
    serde_json::from_str(&text).unwrap()
}

#[test]
fn geojson_holds_daps_meters_links_and_set_aside_meters() {
    let collection = geojson(&planned(), "");
    assert_eq!(collection["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::2249");
    assert_eq!(collection["attribution"], "Town works");
    let summary = |feature: &Value| {
        json!([
            feature["properties"]["role"],
            feature["properties"]["id"],
            feature["geometry"]["coordinates"]
        ])
    };
    let (pole, relay, behind) =
        ([548000.0, 2934600.25], [548100.5, 2934600.0], [548200.0, 2934600.0]);
    assert_eq!(
        Vec::from_iter(collection["features"].as_array().unwrap().iter().map(summary)),
        [
            json!(["dap", "-p", pole]),
            json!(["meter", "007", relay]),
            json!(["link", "007", [relay, pole]]),
            json!(["meter", "=1+1", behind]),
            json!(["link", "=1+1", [behind, relay]]),
            json!(["set-aside", "'@far", [598000.0, 2934600.0]]),
        ]
    );
}

#[test]
fn degrees_are_written_on_request() {
    let collection = geojson(&planned(), "--degrees");
    let at = &collection["features"][0]["geometry"]["coordinates"];
    assert!(collection.get("crs").is_none());
    assert!(
        (at[0].as_f64().unwrap() + 71.8998).abs() < 1e-3
            && (at[1].as_f64().unwrap() - 42.3).abs() < 1e-3
    );
}

#[test]
fn no_csv_cell_is_a_formula() {
    let scratch = planned();
    scratch.exits(0, "export-plan imported plan.json --out plan.csv");
    assert_mentions(
        &scratch.read("plan.csv"),
        &[
            "role,id,pole,parent,hops,reliability_mc,reliability_nc,meters_served,reason,x,y,crs,",
            "\ndap,'-p,,,,,,2,,548000.0,2934600.25,EPSG:2249,",
            "\nmeter,'=1+1,'-p,007,2,",
            ",no-route,598000.0,2934600.0,EPSG:2249,range,",
        ],
    );
    assert_mentions(&scratch.read("imported/meters.csv"), &["\n'=1+1,"]);
    assert_eq!(ids(scratch.load("imported").meters()), ["007", "=1+1", "'@far"]);
    assert_mentions(
        &scratch.exits(2, "export-plan imported plan.json --out plan.csv"),
        &["--force"],
    );
}

#[test]
fn a_semicolon_starts_no_cell_in_any_table() {
    let scratch = Scratch::new();
    scratch.write("sites.csv", "kind,id,x,y\nmeter,\"a;=1+1;\",0,0\npole,\"p\t\"\"q\",9,0\n");
    assert_eq!(ids(scratch.import("sites.csv").poles()), ["p\t\"q"]);
    assert_mentions(&scratch.read("imported/meters.csv"), &["\n\"a;=1+1;\",0.0"]);
    scratch.exits(0, "solve imported --method greedy --plan plan.json");
    let table = scratch.exits(0, "export-plan imported plan.json --format csv");
    assert_mentions(&table, &["\nmeter,\"a;=1+1;\",\"p\t\"\"q\","]);
}

#[test]
fn longitudes_are_wrapped_and_links_are_cut_at_the_antimeridian() {
    let scratch = Scratch::new();
    let plan = |meter: &str, pole: &str| {
        scratch.write("sites.csv", format!("kind,id,lon,lat\nmeter,m,{meter}\npole,p,{pole}\n"));
        scratch.import("sites.csv");
        scratch.exits(0, "solve imported --method greedy --plan plan.json");
        let kml = scratch.exits(0, "export-plan imported plan.json --format kml");
        (geojson(&scratch, "")["features"][2]["geometry"].clone(), kml)
    };
    let (link, kml) = plan("266.8001,44.9001", "266.8002,44.9002");
    assert_eq!(link["coordinates"], json!([[-93.1999, 44.9001], [-93.1998, 44.9002]]));
    assert_mentions(&kml, &["<Point><coordinates>-93.1999,44.9001<"]);

    let (link, kml) = plan("179.9999,-16.8", "-179.9999,-16.8");
    let pieces =
        json!([[[179.9999, -16.8], [180.0, -16.8]], [[-180.0, -16.8], [-179.9999, -16.8]]]);
    assert_eq!(link, json!({"type": "MultiLineString", "coordinates": pieces}));
    assert_mentions(&kml, &["<MultiGeometry>", "179.9999,-16.8 180,-16.8"]);
    let (link, _) = plan("180,-16.8", "-179.9999,-16.8");
    assert_eq!(link["coordinates"], pieces[1]);
}

#[test]
fn an_invalid_plan_is_not_exported() {
    let scratch = planned();
    scratch.write("plan.json", r#"{"daps": ["-p"], "routes": []}"#);
    assert_mentions(&scratch.exits(1, "export-plan imported plan.json --out plan.csv"), &["007"]);
    assert!(!scratch.path("plan.csv").exists());
}

#[test]
fn kml_holds_the_plan_in_degrees_and_ids_as_text() {
    const ID: &str = "<b>&\"$[name]]]>";
    let scratch = Scratch::new();
    let id = ID.replace('"', "\"\"");
    let rows = format!("meter,\"{id}\",24.9401,60.17\nmeter,far,25.3,60.17\npole,p,24.94,60.17\n");
    scratch.write("sites.csv", format!("kind,id,lon,lat\n{rows}"));
    scratch.exits(0, "solve sites.csv --method greedy --plan plan.json");
    scratch.exits(0, "export-plan sites.csv plan.json --out plan.KML");

    // The balloon is HTML within XML, so the id must be escaped twice there.
    let kml = scratch.read("plan.KML");
    let mut balloons = kml.split("<description>").skip(1).map(|it| it.split('<').next().unwrap());
    let html =
        quick_xml::escape::unescape(balloons.nth(1).unwrap()).unwrap().replace("<br/>", "\n");
    assert!(!html.contains(['<', '$']), "{html}");
    assert_mentions(&quick_xml::escape::unescape(&html).unwrap(), &[ID]);
    assert_mentions(&kml, &["<coordinates>24.9401,60.17 24.94,60.17</coordinates>", "no-route"]);

    let read_back = scratch.import("plan.KML --meters-layer meters --poles-layer daps");
    assert_eq!((ids(read_back.meters()), ids(read_back.poles())), (vec![ID], vec!["p"]));
}

#[test]
fn a_plan_for_another_problem_gets_a_warning() {
    let scratch = Scratch::new();
    scratch.exits(0, "solve hamlet-degrees.csv --method greedy --plan plan.json");
    let export =
        |flags| scratch.exits(0, &format!("export-plan hamlet-degrees.csv plan.json {flags}"));
    assert!(!export("").contains("warning"));
    assert_mentions(&export("--set max_hops=40"), &["warning: the plan was made for other"]);
}
