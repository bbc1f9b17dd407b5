//! Corners of the formats that hold positions and ids.

use crate::support::{Scratch, assert_mentions, ids, zipped};
use serde_json::json;

/// A scratch folder with two meters in `near.csv`, beside the poles of the files that it holds.
fn near() -> Scratch {
    let scratch = Scratch::published();
    scratch.write("near.csv", "id,lon,lat\nm1,10.0001,50.0001\nm2,10.0005,50.0003\n");
    scratch
}

#[test]
fn a_mark_before_the_point_belongs_to_the_whole_number() {
    let scratch = Scratch::new();
    for row in
        ["002°24'.65W,56°22'.55N", "2°.410833333W,56°.375833333N", "2°24′39″.0W,N 56° 22′ 33″.0"]
    {
        scratch.write("it.csv", format!("id,lon,lat\nm1,{row}\n"));
        scratch.import("it.csv it.csv");
        assert_mentions(
            &scratch.read("imported/meters.csv"),
            &["m1,-2.410833333", ",56.375833333"],
        );
    }
    scratch.write("it.csv", "id,lon,lat\nm1,2 24 .65W,56 22 .55N\n");
    assert_mentions(&scratch.refused_import("it.csv it.csv"), &["line 2"]);
}

#[test]
fn what_only_stands_near_a_pole_is_not_read_as_one() {
    let scratch = near();
    for file in ["folders.kml", "extension.gpx", "drawing.ods", "shadow.zip"] {
        assert_eq!(
            ids(scratch.import(&format!("near.csv {file}")).poles()),
            ["p1", "p2"],
            "{file}"
        );
    }
    scratch.write("it.gpx", scratch.read("extension.gpx").replace("u:name", "u:id"));
    assert_eq!(ids(scratch.import("near.csv it.gpx").poles()), ["p1", "p2"]);
    scratch.write("it.kml", scratch.read("folders.kml").replace("Poles", "Masts"));
    assert_mentions(&scratch.import_told("near.csv it.kml").1, &["\"Manholes\"", "--poles-layer"]);
    assert_eq!(scratch.import("near.csv it.kml --poles-layer masts").poles().len(), 2);
}

#[test]
fn the_members_of_a_zip_are_found_by_their_real_names() {
    let scratch = near();
    assert_eq!(
        scratch.import("names.zip --meters-layer compteurs --poles-layer MÂTS").poles().len(),
        2
    );
    let table = scratch.read("near.csv");
    let notes = Vec::from_iter((0..3_000).map(|it| format!("notes/pole_{it}.txt")));
    let mut members = Vec::from_iter(notes.iter().map(|name| (name.as_str(), &b"x"[..])));
    members.extend([("a/poles.csv", table.as_bytes()), ("a/__MACOSX/poles.csv", b"\0")]);
    scratch.write("it.zip", zipped(&members));
    assert_eq!(scratch.import("near.csv it.zip").poles().len(), 2);
}

#[test]
fn a_shift_that_a_prj_states_goes_before_that_of_its_code() {
    let scratch = Scratch::published();
    let gap_m = || {
        let instance = scratch.import("shift.shp shift-pole.csv");
        instance.meters()[0].position.distance(instance.poles()[0].position)
    };
    assert!(gap_m() < 0.05);
    let stated = scratch.read("shift.prj");
    let bound = format!(
        r#"BOUNDCRS[SOURCECRS[{}],TARGETCRS[GEOGCRS["WGS 84"]],ABRIDGEDTRANSFORMATION["to WGS 84",
        METHOD["Geocentric translations"],PARAMETER["X",-8],PARAMETER["Y",160],PARAMETER["Z",176]]]"#,
        stated.replace("TOWGS84[-8,160,176,0,0,0,0],", "")
    );
    scratch.write("shift.prj", bound);
    assert!(gap_m() < 0.05);
}

#[test]
fn pages_are_judged_as_a_whole() {
    let scratch = near();
    let page = scratch.read("first-page.geojson");
    let last = page.replace("next", "prev").replace("\"id\": ", "\"id\": 1");
    let counted =
        |page: &str, key: &str| page.replace("numberReturned\": 2", &format!("{key}\": 4"));
    for (pages, count, is_whole) in [
        (scratch.read("all-pages.json"), 3, true),
        (page.clone(), 2, false),
        (counted(&last, "totalFeatures"), 2, false),
        (format!("{page}{last}"), 4, true),
        (counted(&format!("{page}{last}"), "numberMatched"), 4, true),
    ] {
        scratch.write("it.json", pages);
        let (instance, said) = scratch.import_told("near.csv it.json");
        assert_eq!(
            (instance.poles().len(), !said.contains("holds only 2")),
            (count, is_whole),
            "{said}"
        );
    }
}

#[test]
fn overpass_json_is_read_like_its_xml() {
    let scratch = Scratch::published();
    let instance = scratch.import("overpass.json");
    assert_eq!((ids(instance.meters()), ids(instance.poles())), (vec!["w10", "w11"], vec!["n1"]));
    assert!(instance.credit().unwrap().contains("OpenStreetMap"));

    let corners = [[10.0, 50.0], [10.002, 50.0], [10.002, 50.002], [10.0, 50.002], [10.0, 50.0]];
    let outline = corners.map(|[lon, lat]| json!({"lon": lon, "lat": lat}));
    let node =
        |id: usize| json!({"type": "node", "id": id, "lon": corners[id][0], "lat": corners[id][1]});
    let (house, member) = (
        json!({"building": "yes"}),
        json!({"type": "way", "ref": 9, "role": "outer", "geometry": outline}),
    );
    let mut elements = vec![
        json!({"type": "way", "id": 1, "nodes": [0, 1, 2, 3, 0], "tags": house}),
        json!({"type": "way", "id": 2, "geometry": outline, "tags": house}),
        json!({"type": "relation", "id": 3, "members": [member], "tags": house}),
        json!({"type": "node", "id": 7, "lon": 10.001, "lat": 50.001, "tags": {"power": "pole"}}),
    ];
    elements.extend((0..4).map(node));
    scratch.write("it.json", json!({"elements": elements}).to_string());
    let instance = scratch.import("it.json");
    assert_eq!(ids(instance.meters()), ["w1", "w2", "r3"]);
    assert!(
        instance
            .meters()
            .iter()
            .all(|it| it.position.distance(instance.poles()[0].position) < 0.01)
    );
    scratch.write(
        "it.json",
        json!({"elements": elements, "remark": "runtime error: timed out"}).to_string(),
    );
    assert_mentions(&scratch.refused_import("it.json"), &["incomplete"]);
}

#[test]
fn hexadecimal_wkb_is_a_position() {
    const X_AND_Y: &str = "11C7BAB88D662640CDCCCCCCCC0C4740";
    let scratch = Scratch::yard();
    for cell in [
        format!("0101000020E6100000{X_AND_Y}"),
        format!("0101000000{X_AND_Y}"),
        format!("\\x01010000A0E6100000{X_AND_Y}0000000000002440").to_lowercase(),
        "0x00000000014026668DB8BAC71140470CCCCCCCCCCD".to_owned(),
    ] {
        scratch.write("it.csv", format!("id,the_geom\np1,{cell}\n"));
        for flags in ["", "--poles-position-column the_geom"] {
            scratch.import(&format!("m.csv it.csv {flags}"));
            assert_eq!(scratch.read("imported/poles.csv"), "id,lon,lat\np1,11.2003,46.1\n");
        }
    }
}

#[test]
fn parquet_is_named_with_a_way_to_convert_it() {
    assert_mentions(
        &Scratch::yard().refused_import("m.csv poles.parquet"),
        &["is Parquet", "ogr2ogr"],
    );
}
