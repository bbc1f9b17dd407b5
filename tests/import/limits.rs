//! Input past a stated limit is refused before it is read.

use crate::support::{Scratch, assert_mentions};

#[test]
fn a_huge_file_is_refused_by_its_size() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge.csv")).unwrap().set_len(3 << 30).unwrap();
    assert_mentions(&scratch.refused_import("huge.csv"), &["the limit is 2 GiB"]);
}

#[test]
#[cfg(feature = "gis")]
fn an_archive_is_held_to_the_size_that_it_claims() {
    const SIZE_IN_DIRECTORY_ENTRY: usize = 24;
    let scratch = Scratch::published();
    for (claimed, cause) in [(3_u32 << 30, "the limit is 2 GiB"), (1, "cannot be read")] {
        for file in ["poles.kmz", "poles-csv.zip", "poles.ods"] {
            let mut bytes = std::fs::read(scratch.path(file)).unwrap();
            let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
            bytes[entry + SIZE_IN_DIRECTORY_ENTRY..][..4].copy_from_slice(&claimed.to_le_bytes());
            scratch.write("claims.zip", bytes);
            assert_mentions(&refused_in_1_gb(&scratch, "claims.zip"), &[cause]);
        }
    }
}

#[cfg(feature = "gis")]
fn refused_in_1_gb(scratch: &Scratch, file: &str) -> String {
    let script = "ulimit -v 1000000; exec \"$0\" import \"$1\" \"$1\" --out refused";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_dapbench"), file]);
    let output = command.current_dir(scratch.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
#[cfg(feature = "gis")]
fn small_files_that_stand_for_huge_ones_are_refused_in_little_memory() {
    use crate::support::{fixture, gzipped, zipped};
    use crate::writers;
    let scratch = Scratch::new();
    let sheet = r#"<table name="a"><table-row number-rows-repeated="1000000">
        <table-cell number-columns-repeated="16000"><p>1</p></table-cell></table-row></table>"#;
    let run = r#"<table-row number-rows-repeated="9000000"><table-cell><p>1</p></table-cell></table-row>"#;
    let runs = format!("<table name='a'>{}</table>", run.repeat(3));
    let sheet_of_one_text = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(2_200);
    let long_text = format!("<si><t>{}</t></si>", "a".repeat(1 << 20));
    let drawn_again = format!(
        "<osm><way id='1'>{}</way><relation id='1'>{}<tag k='building' v='yes'/></relation></osm>",
        "<nd ref='1'/>".repeat(12_000),
        "<member type='way' ref='1' role='outer'/>".repeat(12_000)
    );
    let deep = |open: &str, before: &str| format!("{before}{}", open.repeat(100_000)).into_bytes();
    let shape = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let feature = format!(r#"{{"type": "Feature", "geometry": {{"coordinates": {shape}}}}}"#);
    for (content, cause) in [
        (gzipped(&vec![b'1'; 16 << 20]).repeat(129), "the limit is 2 GiB"),
        (zipped(&[("mimetype", b""), ("content.xml", sheet.as_bytes())]), "the limit is 2 GiB"),
        (gzipped(&gzipped(&gzipped(b"x,y\n1,2\n"))), "more than 2 times"),
        (deep("<Folder>", "<kml>"), "limit of 128"),
        (deep("<extensions>", "<gpx>"), "limit of 128"),
        (deep("<way id='1'>", "<osm>"), "limit of 128"),
        (b"<!DOCTYPE kml [<!ENTITY a 'b'>]><kml>&a;</kml>".to_vec(), "entity"),
        (feature.replace("geometry", "properties").into_bytes(), "limit of 128"),
        (feature.into_bytes(), "limit of 128"),
        (std::fs::read(fixture("published/repeated.ods")).unwrap(), "limit is 20000000 rows"),
        (zipped(&[("mimetype", b""), ("content.xml", runs.as_bytes())]), "limit is 20000000 rows"),
        (writers::workbook(&sheet_of_one_text, "", &long_text), "the limit is 2 GiB"),
        (
            gzipped(format!(r#"{{"features": [{}0]}}"#, "0,".repeat(20_000_001)).as_bytes()),
            "limit is 20000000 sites",
        ),
        (drawn_again.into_bytes(), "the geometry is"),
        (gzipped(&writers::pbf_of_nodes(3_000_000)).repeat(8), "20000000 elements of a map"),
    ] {
        scratch.write("small", content);
        assert_mentions(&refused_in_1_gb(&scratch, "small"), &[cause]);
    }
}

#[test]
#[cfg(feature = "gis")]
fn a_view_that_never_ends_is_stopped() {
    let scratch = Scratch::published();
    let endless = "DROP VIEW meters; CREATE VIEW meters AS WITH RECURSIVE again(n) AS
        (SELECT 1 UNION ALL SELECT n FROM again) SELECT assets.* FROM again, assets";
    rusqlite::Connection::open(scratch.path("view.gpkg")).unwrap().execute_batch(endless).unwrap();
    assert_mentions(&refused_in_1_gb(&scratch, "view.gpkg"), &["view runs past the limit"]);
}

#[test]
fn too_many_rows_are_refused_before_any_is_parsed() {
    let table = "a\n".repeat(20_100_000);
    assert_mentions(
        &Scratch::new().tables(table, "").unwrap_err(),
        &["the limit is 20000000 sites"],
    );
}

#[test]
fn a_hundred_thousand_meters_at_one_point_are_refused_for_their_links() {
    let instance = Scratch::new().tables(format!("x,y\n{}", "5,5\n".repeat(100_000)), "x,y\n9,9\n");
    let refusal = dapbench::Problem::new(instance.unwrap(), dapbench::Scenario::default());
    assert_mentions(&refusal.unwrap_err().to_string(), &["links", "stacked on one point"]);
}
