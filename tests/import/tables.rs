//! Tables and scenario files as people save them.

use crate::support::{Scratch, assert_mentions, ids};
use dapbench::{Scenario, Site};

const CLEAN: &str = "id,x,y\n007,1200.5,-30.25\nMüller,1310.75,22\n";
const POLES: &str = "id,x,y\np,1250,10\n";

fn clean_meters() -> [Site; 2] {
    [Site::new("007", 1200.5, -30.25), Site::new("Müller", 1310.75, 22.0)]
}

/// The text with a byte-order mark, in UTF-16 of each kind, and in a Windows code page.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ]
}

#[test]
fn every_mix_of_separator_mark_line_end_and_encoding_gives_the_clean_result() {
    let scratch = Scratch::new();
    for separator in [",", ", ", ";", "\t", "|", " ", "   "] {
        for mark in if separator.contains(',') { &["."][..] } else { &[".", ","] } {
            for line_end in ["\n", "\r\n", "\r", "\n\n"] {
                let table =
                    CLEAN.replace(',', separator).replace('.', mark).replace('\n', line_end);
                for bytes in encodings(&table) {
                    assert_eq!(
                        scratch.tables(bytes, POLES).unwrap().meters(),
                        clean_meters(),
                        "{table:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn titles_spellings_and_extra_columns_give_the_clean_result() {
    let scratch = Scratch::new();
    for table in [
        "Meters, 2024\n\nid,x,y\n007,1200.5,-30.25\n,,\nMüller,1310.75,22",
        "sep=;\nID;X;Y;\n007;1.200,5;−30,25;\nMüller;1 310,75;22;\n",
        "Northing (m),Pole ID,METER_ID,Easting (m)\n-30.25,p,007,1200.5\n22,p,Müller,1310.75\n",
        "id,x,y,note\n\"007\",\"1,200.5\",-3.025e1,\"two\nlines\"\nMüller, \"1310.75\",+22\n",
        "# id x y\n# a comment\n007 1200.5 -30.25\nMüller 1310.75 22\n",
        "Zähler,x_coord,y_coord\n007,1200.5,-30.25,\nMüller,1310.75,22,\n\x1a",
        "installed,x,y,Device ID\n2019,1200.5,-30.25,007\n2020,1310.75,22,Müller\n",
        "007;1 200,500;-30,25\nMüller;1 310,750;22\n",
        "007,1200.5,-30.25\nMüller,1310.75,22\n",
        "007;1200,5;-30,25\nMüller;1310,75;22\n",
    ] {
        assert_eq!(scratch.tables(table, POLES).unwrap().meters(), clean_meters(), "{table:?}");
    }
}

#[test]
fn sites_without_ids_are_numbered() {
    let scratch = Scratch::new();
    for table in ["x,y\n5,60\n70,8\n", "5 60\n70 8\n", "material,x,y\nwood,5,60\nwood,70,8\n"] {
        let expected = [Site::new("1", 5.0, 60.0), Site::new("2", 70.0, 8.0)];
        assert_eq!(scratch.tables(table, POLES).unwrap().meters(), expected, "{table:?}");
    }
}

#[test]
fn a_header_in_feet_is_converted() {
    let instance = Scratch::new().tables("id,X (ft),Y (ft)\nm,1000,500\n", POLES).unwrap();
    assert_eq!(instance.meters(), [Site::new("m", 304.8, 152.4)]);
}

#[test]
fn a_table_with_only_a_header_has_no_sites() {
    let instance = Scratch::new().tables("id,x,y\n", "id,lon,lat\np,7.5,48.5\n").unwrap();
    assert_eq!((instance.meters().len(), ids(instance.poles())), (0, vec!["p"]));
}

#[test]
fn flags_settle_what_is_ambiguous() {
    let scratch = Scratch::new();
    scratch.write("p.csv", POLES);
    scratch.write("m.csv", "id;x;y\nm;1.234;20\n");
    assert_mentions(
        &scratch.refused_import("m.csv p.csv"),
        &["line 2", "1.234", "--meters-decimal"],
    );
    assert_eq!(scratch.import("m.csv p.csv --decimal comma").meters()[0].position.x, 1234.0);

    scratch.write("m.csv", "a,b,c\n10,20,m\n");
    assert_mentions(&scratch.refused_import("m.csv p.csv"), &["--meters-x-column", "\"a\", \"b\""]);
    for [x, y, id] in [["B", "a", "c"], ["2", "1", "3"]] {
        let flags = format!("--meters-x-column {x} --meters-y-column {y} --meters-id-column {id}");
        assert_eq!(
            scratch.import(&format!("m.csv p.csv {flags}")).meters(),
            [Site::new("m", 20.0, 10.0)]
        );
    }

    scratch.write("m.csv", b"id,x,y\n\xc4,10,20\n");
    assert_mentions(
        &scratch.exits(0, "import m.csv p.csv --out guessed"),
        &["warning", "--meters-encoding"],
    );
    assert_eq!(ids(scratch.import("m.csv p.csv --encoding cp1251").meters()), ["Д"]);
    scratch.write("m.csv", b"id,x,y\n\x9d,10,20\n");
    assert_eq!(ids(scratch.import("m.csv p.csv --encoding cp852").meters()), ["Ł"]);
}

#[test]
#[cfg(feature = "gis")]
fn a_workbook_keeps_formatted_zeros_and_finds_its_sheets() {
    use crate::support::{assert_same_sites, hamlet};
    assert_same_sites(&Scratch::new().load("hamlet.xlsx"), &hamlet(), 0.0);
}

#[test]
fn scenario_files_in_any_spelling_give_the_clean_result() {
    let scratch = Scratch::new();
    let load = |bytes: &[u8]| Scenario::load(scratch.write("own.toml", bytes));
    let clean = "name = \"Büro\"\nreliability = 0.95\nmax_hops = 4\n";
    let expected = load(clean.as_bytes()).unwrap();
    assert_eq!(
        (expected.name(), expected.reliability(), expected.max_hops()),
        ("Büro", 0.95, Some(4))
    );
    let loose = "# Title\r\rname = 'Büro'\rRELIABILITY\u{a0}= \"0.95\"\rMax-Hops = 4.0";
    for bytes in [clean, loose].into_iter().flat_map(encodings) {
        assert_eq!(load(&bytes).unwrap(), expected);
    }
    for (slip, cause) in [("\nreliability = 0,95", "decimal point"), ("\nMy title", "key = value")]
    {
        assert_mentions(&load(slip.as_bytes()).unwrap_err().to_string(), &["line 2", cause]);
    }
}
