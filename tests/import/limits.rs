//! Input past a stated limit is refused before it is read.

use crate::support::{Scratch, assert_mentions, fixture};

#[test]
fn a_huge_file_is_refused_by_its_size() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge.csv")).unwrap().set_len(3 << 30).unwrap();
    assert_mentions(&scratch.refused_import("huge.csv"), &["the limit is 2 GiB"]);
}

#[test]
fn an_archive_is_held_to_the_size_that_it_claims() {
    const SIZE_IN_DIRECTORY_ENTRY: usize = 24;
    let scratch = Scratch::new();
    for (claimed, cause) in [(3_u32 << 30, "the limit is 2 GiB"), (1, "cannot be read")] {
        let mut bytes = std::fs::read(fixture("hamlet-shapefiles.zip")).unwrap();
        let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + SIZE_IN_DIRECTORY_ENTRY..][..4].copy_from_slice(&claimed.to_le_bytes());
        scratch.write("claims.zip", bytes);
        assert_mentions(&scratch.refused_import("claims.zip"), &[cause]);
    }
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
