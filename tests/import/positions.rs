//! Positions in one cell, and in degrees, minutes and seconds.

use crate::support::{Scratch, THREE_POLES, assert_mentions};

/// The poles' table that `import` writes for one pole, whose row has these cells under this header.
fn pole(scratch: &Scratch, header: &str, cells: &[&str]) -> String {
    let quoted = cells.iter().map(|cell| format!(",\"{}\"", cell.replace('"', "\"\"")));
    scratch.write("p.csv", format!("id,{header}\nP1{}\n", String::from_iter(quoted)));
    scratch.import("meters.csv p.csv");
    scratch.read("imported/poles.csv")
}

const P1: &str = "id,lon,lat\nP1,-93.201,44.901\n";

#[test]
fn published_tables_give_the_three_poles() {
    let scratch = Scratch::published();
    for file in ["wkt.csv", "pair.csv", "geomcell.csv", "dms.csv"] {
        scratch.import(&format!("meters.csv {file}"));
        assert_eq!(scratch.read("imported/poles.csv"), THREE_POLES, "{file}");
    }
}

#[test]
fn every_spelling_of_one_cell_gives_the_same_pole() {
    let scratch = Scratch::published();
    for cell in [
        "point(-93.201 44.901)",
        "POINT Z (-93.201 44.901 250)",
        "SRID=4326;MULTIPOINT ((-93.201 44.901))",
        r#"{"type": "MultiPoint", "coordinates": [[-93.201, 44.901, 3]]}"#,
        r#"{"x": -93.201, "y": 44.901}"#,
        "44.901, -93.201",
        "-93.201 44.901",
        "[-93.201,44.901]",
        "44,901; -93,201",
        "12 Main St\nMinneapolis, MN\n(44.901, -93.201)",
        "44°54'03.6\"N 93°12'03.6\"W",
        "W 93° 12' 3.6\" N 44° 54' 3.6\"",
        "44.901° N, 93.201° W",
    ] {
        assert_eq!(pole(&scratch, "where", &[cell]), P1, "{cell}");
    }
}

#[test]
fn a_polygon_in_a_cell_counts_as_its_centre_of_area() {
    let scratch = Scratch::new();
    let shape = "MULTIPOLYGON (((10 0, 16 0, 16 4, 10 4, 10 0), (10 1, 12 1, 12 3, 10 3, 10 1)))";
    scratch.write("m.csv", format!("id;wkt\nm;{shape}\n"));
    let at = scratch.import("m.csv m.csv --crs metres").meters()[0].position;
    assert!((at.x - 13.4).abs() < 1e-9 && (at.y - 2.0).abs() < 1e-9, "{at:?}");
}

#[test]
fn every_spelling_of_an_angle_gives_the_same_pole() {
    let scratch = Scratch::published();
    for cells in [
        ["44° 54′ 03.6″ N", "93° 12′ 03.6″ W"],
        ["N44º54'03,6''", "W093º12'03,6''"],
        ["44 54 03.6", "-93 12 03.6"],
        ["44:54:03.6", "−93:12:03.6"],
        ["44d54m03.6s", "93d12m03.6sW"],
        ["44-54-03.6N", "93-12-03.6W"],
        ["N 44° 54.06'", "W 93° 12.06'"],
        ["44.901N", "93.201 w"],
        ["93°12'03.6\"W", "44°54'03.6\"N"],
    ] {
        assert_eq!(pole(&scratch, "lat,lon", &cells), P1, "{cells:?}");
    }
    assert_eq!(pole(&scratch, "x,y", &["93°12'03.6\"W", "44°54'03.6\"N"]), P1);

    scratch.write("p.csv", "id,lat,lon\nP1,-0 30 00,0°15'W\n");
    scratch.import("p.csv p.csv");
    assert_eq!(scratch.read("imported/poles.csv"), "id,lon,lat\nP1,-0.25,-0.5\n");
}

#[test]
fn wrong_angles_and_cells_are_bad_rows() {
    let scratch = Scratch::new();
    let poles = "id,lon,lat\np,-93.2,44.9\n";
    for latitude in ["44°61'N", "44.5°30'N", "-44°54'N", "44°54'E", "2024-05-06", "44°54'O"] {
        let table = format!("id,lat,lon\na,44.9,-93.2\nb,{latitude},93°12'W\n");
        assert_mentions(&scratch.tables(table, poles).expect_err(latitude), &["line 3"]);
    }
    for cell in ["POINT (1)", "POINT EMPTY", "LINESTRING (1 2, 3 4)", "44.901 -93.201", ""] {
        for rows in [[cell, "POINT (-93.201 44.901)"], ["POINT (-93.201 44.901)", cell]] {
            let table = format!("id;geom\na;{}\nb;{}\n", rows[0], rows[1]);
            assert_mentions(&scratch.tables(table, poles).expect_err(cell), &["meters.csv, line"]);
        }
    }
}

#[test]
fn the_order_of_a_bare_pair_is_never_guessed() {
    let scratch = Scratch::published();
    assert_mentions(&scratch.refused_import("pair.csv pair.csv"), &["bare pairs"]);
    scratch.import("pair.csv meters.csv");
    assert_eq!(scratch.read("imported/meters.csv"), THREE_POLES);

    // Where latitude and longitude are alike, the other file fits either order.
    scratch.write("m.csv", "id,lon,lat\nm,30.101,30.102\n");
    scratch.write("p.csv", "id;Location\np;30.103, 30.104\n");
    assert_mentions(&scratch.refused_import("m.csv p.csv"), &["--poles-pair-order"]);
    scratch.write("p.csv", "id;Lat/Long\np;30.103, 30.104\n");
    scratch.import("m.csv p.csv");
    assert_eq!(scratch.read("imported/poles.csv"), "id,lon,lat\np,30.104,30.103\n");
}
