//! The usual accidents, each of which must stop the reading and name its cause.

use crate::support::{Scratch, assert_mentions, ids};

const IN_METRES: &str = "id,x,y\np,10,10\n";
const IN_DEGREES: &str = "id,lon,lat\np,24.94,60.17\n";

#[track_caller]
fn assert_refused(cases: &[(&str, &[&str])], poles: &str) {
    let scratch = Scratch::new();
    for (meters, parts) in cases {
        assert_mentions(&scratch.tables(meters, poles).expect_err(meters), parts);
    }
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    assert_refused(
        &[
            ("id,x,y\r\n\r\na,10,20\r\n\r\nb,,20\r\n", &["meters.csv, line 5", "empty"]),
            ("id,x,y\na,ten,20\n", &["line 2", "\"ten\""]),
            ("id,x,y\na,NaN,20\n", &["line 2", "\"NaN\""]),
            ("id,x,y\na,1e300,20\n", &["line 2", "no position"]),
            ("id,x,y\na,10,20\nb,30,40\na,50,60\n", &["line 4", "duplicate id", "line 2"]),
            ("id,x,y\na,10,20\n,30,40\n", &["line 3", "id is empty"]),
            ("id,x,y\na,10,5,20,5\n", &["line 2", "5 cells"]),
            ("id,x,y,note\na,10,20,\nb,10,5,20,\n", &["line 3", "5 cells"]),
            ("id x y z\na 10 20\n", &["line 2", "3 cells"]),
            ("id;x;y\na;10,5;20\nb;10.5;20\n", &["line 3", "decimal mark"]),
            ("id,x,y,note\na,10,20,\"old\nb,30,40,\n", &["line 2", "quote"]),
            ("a,10,20\nid,x,y\nb,30,40\n", &["line 1", "above the header"]),
            ("1,10,\n2,30,40\n", &["line 1", "empty"]),
            ("1,10,\n2,30,\n", &["no header"]),
            ("id,x,y\na,10,20\nb,30,40\nTotal,40,60\n", &["line 4", "totals"]),
            ("a,,20\nb,30,40\n", &["line 1"]),
            ("id,x,y\na,500000,4000000\nb,0,0\n", &["line 3", "0, 0"]),
        ],
        IN_METRES,
    );
}

#[test]
fn an_unclear_table_names_the_flag_that_mends_it() {
    assert_refused(
        &[
            ("", &["meters.csv", "empty"]),
            (
                "id,x,y\na,24.9414,60.1713\nb,24.9515,60.1771\n",
                &["look like degrees", "--meters-crs"],
            ),
            ("id,x,y\na,24.94,60.17\nb,24.95,60.18\nc,0,0\n", &["look like degrees"]),
            ("id,x,X,y\na,1,2,3\n", &["--meters-x-column"]),
            ("id,x (km),y (km)\na,1,2\n", &["--meters-x-column"]),
            ("a,60.1713,24.9414\n", &["no header", "--meters-crs degrees"]),
            ("a,1695200,12278700\n", &["metres or feet", "--meters-crs"]),
            ("30.5,20.5,4.5\n10.5,70.5,4.5\n", &["no header", "--meters-x-column"]),
            ("id,x,y\na,500000,4000000\n", &["far apart"]),
            ("id,lon,lat\na,24.94,60.17\n", &["only one", "--poles-crs"]),
        ],
        IN_METRES,
    );
}

#[test]
fn misplaced_degrees_are_caught() {
    assert_refused(
        &[
            ("id,lon,lat\na,60.17,24.94\n", &["latitude and longitude are swapped"]),
            ("id,lon,lat\na,46.69,-119.07\n", &["latitude and longitude are swapped"]),
            ("id,lon,lat\na,24.94,60.17\nb,0,0\n", &["line 3", "0, 0"]),
            ("id,lon,lat\na,24.94,60.17\nb,24.95,60.17\nc,60.17,24.94\n", &["line 4", "swapped"]),
            ("id,lon,lat\na,385000,6672000\n", &["claims degrees and holds none"]),
            // The far side of the earth falls on the same spot of a tangent plane.
            ("id,lon,lat\na,-155.06,-60.17\n", &["far apart"]),
        ],
        IN_DEGREES,
    );
}

#[test]
fn a_stray_byte_does_not_garble_a_utf8_file() {
    let table = ["id,x,y\nÅsa,10,20\n".as_bytes(), b"Ren\xe9,30,40\n"].concat();
    assert_mentions(&Scratch::new().tables(table, IN_METRES).unwrap_err(), &["line 3", "UTF-8"]);
}

#[test]
fn small_local_grids_are_not_taken_for_accidents() {
    let scratch = Scratch::new();
    for meters in
        ["id,x,y\na,0,0\nb,1,0\n", "id,x,y\na,10,10\nb,10,10\n", "id,x,y\na,0,0\nb,9000,0\n"]
    {
        assert_eq!(ids(scratch.tables(meters, IN_METRES).unwrap().meters()), ["a", "b"]);
    }
}

#[test]
fn skipping_lists_every_row_left_out() {
    let scratch = Scratch::new();
    scratch
        .write("m.csv", "id,lon,lat\na,24.94,60.17\nb,,60\nc,0,0\na,24.95,60.17\nd,24.96,60.17\n");
    scratch.write("p.csv", IN_DEGREES);
    let report = scratch.exits(0, "import m.csv p.csv --skip-bad-rows --out kept");
    assert_mentions(&report, &["line 3: left out", "line 4: left out", "line 5: left out"]);
    assert_mentions(
        &report,
        &["Read 2 meters", "1 of 2 meters have a pole in reach", "1.11 by 0.00 km"],
    );
    assert_eq!(ids(scratch.load("kept").meters()), ["a", "d"]);
}

#[test]
fn nothing_is_overwritten_unasked() {
    let scratch = Scratch::new();
    scratch.write("taken/poles.csv", "mine");
    for command in
        ["import hamlet-degrees.csv", "generate rural --meters 5", "crop kotka --meters 5"]
    {
        assert_mentions(&scratch.exits(2, &format!("{command} --out taken")), &["--force"]);
    }
    assert_eq!(scratch.read("taken/poles.csv"), "mine");
    assert!(!scratch.path("taken/meters.csv").exists());
}
