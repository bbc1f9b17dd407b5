//! A guessed column of ids gives way where it does not tell the sites apart.

use crate::support::{Scratch, assert_mentions, ids};

#[test]
fn a_guessed_column_yields_to_the_next_or_to_numbers() {
    let scratch = Scratch::published();
    let said = scratch.exits(0, "import meters.csv street-as-id.csv --out streets");
    assert_mentions(&said, &["Read 12 poles", "\"STREET\" does not tell", "numbered from 1"]);
    assert_eq!(ids(scratch.load("streets").poles())[10..], ["11", "12"]);
    for flag in ["", "--skip-bad-rows"] {
        let said = scratch
            .exits(0, &format!("import meters.csv blank-pole-number.csv {flag} --out it --force"));
        assert_mentions(&said, &["\"Pole_Number\" does not tell", "ids from \"OBJECTID\""]);
        assert_eq!(ids(scratch.load("it").poles()), ["1", "2", "3"]);
    }
}

#[test]
fn a_repeat_far_down_the_file_counts_too() {
    let scratch = Scratch::new();
    let rows = (0..300).map(|row| format!("m{},{row},5,a{row}\n", row % 299));
    let table = format!("meter_id,x,y,asset_id\n{}", String::from_iter(rows));
    let instance = scratch.tables(table, "x,y\n9,9\n").unwrap();
    assert_eq!(ids(instance.meters())[298..], ["a298", "a299"]);
}

#[test]
fn rows_that_are_left_out_do_not_count_against_a_column() {
    let scratch = Scratch::new();
    scratch.write("m.csv", "meter_id,fid,x,y\n,7,,\na,8,10,20\nb,9,30,40\n");
    scratch.write("p.csv", "pole_id,fid,x,y\n,7,,\na,8,10,20\na,9,30,40\n");
    let instance = scratch.import("m.csv p.csv --skip-bad-rows");
    assert_eq!((ids(instance.meters()), ids(instance.poles())), (vec!["a", "b"], vec!["8", "9"]));
}

#[test]
fn comments_are_no_sites_but_an_id_may_look_like_one() {
    let scratch = Scratch::published();
    assert_eq!(
        ids(scratch.import("buscoords.dss buscoords.dss --crs feet").meters()),
        ["b1", "b2"]
    );
    let table = "// first, and\n// second\na,10,20\n// b,30,40\n# why, and how\n#4,50,60\n";
    assert_eq!(ids(scratch.tables(table, "x,y\n9,9\n").unwrap().meters()), ["a", "#4"]);

    scratch.write("odd.csv", "x,y,name\n10,20,//a\n30,40,b\n");
    assert_eq!(ids(scratch.import("odd.csv odd.csv --id-column name").meters()), ["//a", "b"]);
}

#[test]
fn a_table_without_rows_is_told() {
    let said = Scratch::published().exits(0, "solve header-only.csv --method greedy");
    assert_mentions(&said, &["warning: header-only.csv: has no rows"]);
}
