//! Every message that names a flag is followed here, and the import must then lose no good row.

use crate::support::{Scratch, assert_mentions};
use std::collections::BTreeSet;

const NEAR: &str = "id,x,y\na,10.25,20\nb,30,40.125\n";
const DEGREES: &str = "id,lon,lat\na,24.9414,60.1713\nb,24.9515,60.1771\n";

fn flags_in(text: &str) -> BTreeSet<&str> {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
    words.filter(|word| word.starts_with("--")).collect()
}

/// The refusal must name exactly the flags of the remedies, and each remedy must give this many
/// meters and poles. In a remedy, `>` parts the steps that one message after another asks for.
#[track_caller]
fn follow(scratch: &Scratch, arguments: &str, remedies: &[&str], counts: [usize; 2]) {
    let message = scratch.refused_import(arguments);
    let first_steps = remedies.iter().flat_map(|it| flags_in(it.split(" > ").next().unwrap()));
    assert_eq!(flags_in(&message), first_steps.collect(), "{message}");
    for remedy in remedies {
        if let Some((first, rest)) = remedy.split_once(" > ") {
            follow(scratch, &format!("{arguments} {first}"), &[rest], counts);
        } else {
            let instance = scratch.import(&format!("{arguments} {remedy}"));
            assert_eq!([instance.meters().len(), instance.poles().len()], counts, "{remedy}");
        }
    }
}

/// The meters' table has two good rows, and the poles' is sound as it is.
#[track_caller]
fn follow_for_table(meters: impl AsRef<[u8]>, poles: &str, remedies: &[&str]) {
    let scratch = Scratch::new();
    scratch.write("m.csv", meters);
    scratch.write("p.csv", poles);
    follow(&scratch, "m.csv p.csv", remedies, [2, 2]);
    let written = scratch.read("imported/poles.csv");
    scratch.import("p.csv p.csv");
    assert_eq!(written, scratch.read("imported/poles.csv"), "the other file was read differently");
}

#[test]
fn advice_on_columns() {
    const AXES: &str = "--meters-x-column 2 --meters-y-column 3";
    let in_one_cell = "--meters-position-column c > --meters-crs metres > --meters-pair-order xy";
    follow_for_table("id,a,b,c\nm,10,20,11 21\nn,30,40,31 41\n", NEAR, &[AXES, in_one_cell]);
    follow_for_table("id,x,y,X\na,10,20,1\nb,30,40,2\n", NEAR, &[AXES]);
    follow_for_table("30.5,20.5,4.5\n10.5,70.5,4.5\n", NEAR, &[AXES]);
    follow_for_table(
        "id,x (ft),y\na,10,20\nb,30,40\n",
        NEAR,
        &[&format!("{AXES} --meters-crs feet")],
    );
    follow_for_table(
        "a,24.9414,60.1713\nb,24.9515,60.1771\n",
        DEGREES,
        &[&format!("{AXES} --meters-crs degrees")],
    );
    follow_for_table(
        "id,from,to\na,POINT (24.941 60.171),POINT (1 2)\nb,POINT (24.951 60.177),POINT (1 2)\n",
        DEGREES,
        &["--meters-position-column from"],
    );
}

#[test]
fn advice_on_spellings() {
    follow_for_table(
        "id;x;y\na;1.234;20\nb;30;40\n",
        NEAR,
        &["--meters-decimal comma", "--meters-decimal point"],
    );
    let stray = ["id,x,y\nÅsa,10,20\n".as_bytes(), b"Ren\xe9,30,40\n"].concat();
    follow_for_table(stray, &NEAR.replace("a,", "ä,"), &["--meters-encoding cp1252"]);
}

#[test]
fn advice_on_ids_and_bad_rows() {
    for second in ["a", ""] {
        let table = format!("id,x,y,tag\na,10,20,t\n{second},30,40,u\n");
        follow_for_table(&table, NEAR, &["--meters-number-ids", "--meters-id-column tag"]);
        // Skipping alone would lose the site with the faulty id.
        follow_for_table(
            table + "c,,,v\n",
            NEAR,
            &["--meters-number-ids > --skip-bad-rows", "--meters-id-column tag > --skip-bad-rows"],
        );
    }
    follow_for_table(format!("{NEAR}c,,\nTotal,40,60\n"), NEAR, &["--skip-bad-rows"]);
    follow_for_table(format!("{DEGREES}c,0,0\n"), DEGREES, &["--skip-bad-rows"]);
}

#[test]
fn skipping_is_not_advised_where_it_would_lose_sites() {
    let scratch = Scratch::new();
    for table in
        ["id;x;y\na;10,5;20\nb;10.5;20\n", "id,x,y\na,10,20\nb,10,5,20,5\n", "id,x,y\na,ten,20\n"]
    {
        let message = scratch.tables(table, NEAR).unwrap_err();
        assert!(message.contains("mend it") && flags_in(&message).is_empty(), "{message}");
    }
}

#[test]
fn advice_on_units() {
    let unnamed = DEGREES.replace("lon,lat", "x,y");
    follow_for_table(&unnamed, DEGREES, &["--meters-crs degrees"]);
    follow_for_table(&unnamed, NEAR, &["--meters-crs metres"]);
    follow_for_table("id,lon,lat\na,1000,200\nb,3000,400\n", NEAR, &["--meters-crs metres"]);
    follow_for_table("id,wkt\na,POINT (10 20)\nb,POINT (30 40)\n", NEAR, &["--meters-crs metres"]);
    let far = "id,x,y\na,304800,609600\nb,304810,609610\n";
    follow_for_table("a,1000000,2000000\nb,1000010,2000010\n", far, &["--meters-crs feet"]);
    follow_for_table(
        "x,y\n1000000,2000000\n1000010,2000010\n",
        far,
        &["--meters-crs feet --poles-crs metres"],
    );
}

#[test]
fn advice_on_the_order_of_axes() {
    let scratch = Scratch::published();
    let [meters, poles] =
        ["meters", "poles"].map(|it| format!("--{it}-x-column Latitude --{it}-y-column Longitude"));
    let files = "swapped-meters.csv swapped-poles.csv";
    assert_mentions(&scratch.refused_import(files), &[&meters, &poles]);
    follow(&scratch, files, &[&meters, &poles], [1, 2]);

    scratch.write("p.csv", "id,Lon (deg),Lat (deg)\np,44.901,-93.201\n");
    let columns = "--poles-x-column 3 --poles-y-column 2";
    assert_mentions(&scratch.refused_import("meters.csv p.csv"), &[columns]);
    follow(&scratch, "meters.csv p.csv", &[columns], [4, 1]);
    scratch.write("p.csv", "id,wkt\np,POINT (44.901 -93.201)\n");
    follow(&scratch, "meters.csv p.csv", &["--poles-swap-axes"], [4, 1]);
    follow(&scratch, "pair.csv pair.csv", &["--poles-pair-order lat-lon"], [3, 3]);
}

#[test]
fn advice_on_a_file_of_both_kinds() {
    let scratch = Scratch::new();
    scratch.write("both.csv", "what,id,x,y\nold,z,1,2\nmeter,a,10,20\npole,a,30,40\n");
    follow(&scratch, "both.csv", &["--kind-column what > --skip-bad-rows"], [1, 1]);
    scratch
        .write("both.csv", "kind,id,at\nmeter,a,\"60.171, 24.941\"\npole,a,\"60.172, 24.942\"\n");
    follow(&scratch, "both.csv", &["--pair-order lat-lon"], [1, 1]);
}

#[test]
#[cfg(feature = "gis")]
fn advice_on_systems() {
    let scratch = Scratch::published();
    scratch.write("grid.csv", "id,x,y\nP1,484116,4971994\n");
    follow(&scratch, "meters.csv grid.csv", &["--poles-crs EPSG:32615"], [4, 1]);
    let both = scratch.import("both-systems.csv both-systems.csv --crs EPSG:32615");
    assert_eq!(both.meters().len(), 2);
    assert_mentions(&scratch.read("imported/meters.csv"), &["M1,484116.0,4971994.0"]);
    scratch.write("m.csv", scratch.read("both-systems.csv").replace("X_GRID,Y_GRID", "a,b"));
    let remedies = ["--meters-crs degrees", "--meters-x-column a --meters-y-column b"];
    follow(&scratch, "m.csv grid.csv --crs EPSG:32615", &remedies, [2, 1]);

    let greek = "greek.shp greek-poles.csv";
    scratch.write("greek.prj", scratch.read("greek.prj").replace("GGRS_1987", "Other"));
    let message = scratch.refused_import(greek).replace("DX,DY,DZ", "-199.87,74.79,246.62");
    let remedy = message.split('`').nth(1).unwrap().strip_prefix("import ").unwrap();
    follow(&scratch, greek, &[remedy], [3, 1]);
    let shifted = scratch.load("imported");
    assert!(shifted.meters()[0].position.distance(shifted.poles()[0].position) < 0.05);
    for prj in ["", "PROJCS[", "LOCAL_CS[\"grid\"]"] {
        scratch.write("greek.prj", prj);
        follow(&scratch, greek, &["--meters-crs 2100"], [3, 1]);
    }
    std::fs::remove_file(scratch.path("greek.prj")).unwrap();
    follow(&scratch, greek, &["--meters-crs 2100"], [3, 1]);
    scratch.write("esri.json", scratch.read("esri.json").replace("4326", "104199"));
    follow(&scratch, "meters.csv esri.json", &["--poles-crs degrees"], [4, 3]);
}

#[test]
#[cfg(feature = "gis")]
fn advice_on_layers_and_openstreetmap() {
    let scratch = Scratch::new();
    follow(&scratch, "hamlet.gpkg", &["--meters-layer houses"], [30, 12]);
    let members = [("a.csv", NEAR.as_bytes()), ("b.csv", NEAR.as_bytes())];
    scratch.write("two.zip", crate::support::zipped(&members));
    follow(&scratch, "two.zip", &["--meters-layer a > --poles-layer b.csv"], [2, 2]);

    let lane = scratch.read("lane.osm");
    scratch.write("it.osm", lane.replace("pole\"", "mast\""));
    follow(&scratch, "it.osm", &["--street-lamps"], [2, 1]);
    scratch.write("it.osm", lane.replace("building", "hall"));
    follow(&scratch, "it.osm", &["--osm-meters addresses"], [2, 2]);
    scratch.write("it.osm", lane.replace("housenumber", "floor"));
    assert_mentions(
        &scratch.refused_import("it.osm --osm-meters addresses"),
        &["--osm-meters buildings"],
    );
    assert_eq!(scratch.import("it.osm --osm-meters buildings").meters().len(), 2);
}
