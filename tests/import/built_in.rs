//! Built-in instances, `generate`, `crop`, and the folders that they write.

#[cfg(feature = "gis")]
use crate::support::fixture;
use crate::support::{Scratch, assert_mentions, assert_same_sites, ids};
use dapbench::{Instance, Site};
use std::path::Path;

#[test]
fn regions_equal_their_folders_and_carry_a_credit() {
    for name in ["helsinki", "ieee-european-lv", "ieee9500", "kotka", "schutterwald"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances").join(name);
        let built_in = Instance::load(name).unwrap();
        assert_same_sites(&built_in, &Instance::load(folder).unwrap(), 0.0);
        assert!(built_in.credit().is_some());
    }
}

#[test]
fn generated_instances_have_the_sizes_of_the_papers_cases() {
    for (name, size) in [
        ("rural-47", (47, 43)),
        ("suburban-60", (60, 12)),
        ("suburban-74", (74, 37)),
        ("urban-161", (161, 24)),
        ("kamloops-like", (8053, 776)),
    ] {
        let instance = Instance::load(name).unwrap();
        assert_eq!((instance.meters().len(), instance.poles().len()), size);
    }
    assert_mentions(&Instance::load("kotca").unwrap_err().to_string(), &["kotca", "kotka"]);
}

#[test]
fn the_seed_decides_a_generated_area() {
    let scratch = Scratch::new();
    let [first, again, other] = [1, 1, 2].map(|seed| {
        scratch
            .exits(0, &format!("generate suburban --meters 50 --seed {seed} --out area --force"));
        scratch.read("area/meters.csv")
    });
    assert_eq!(first, again);
    assert_ne!(first, other);
    assert_eq!(scratch.load("area").meters().len(), 50);
}

#[test]
fn a_crop_by_count_keeps_the_nearest_meters_and_the_poles_among_them() {
    let (scratch, whole) = (Scratch::new(), Instance::load("kotka").unwrap());
    let centre = &whole.meters()[100];
    scratch.exits(0, &format!("crop kotka --centre-meter {} --meters 80 --out part", centre.id));
    let distance = |site: &Site| site.position.distance(centre.position);
    let mut distances = Vec::from_iter(whole.meters().iter().map(distance));
    distances.sort_by(f64::total_cmp);
    let within = |sites: &[Site]| {
        Vec::from_iter(sites.iter().filter(|it| distance(it) <= distances[79]).cloned())
    };
    let part = scratch.load("part");
    assert_eq!(ids(part.meters()), ids(&within(whole.meters())));
    assert_eq!(ids(part.poles()), ids(&within(whole.poles())));
    assert_eq!(part.credit(), whole.credit());
}

#[test]
#[cfg(feature = "gis")]
fn a_crop_is_given_in_the_instances_own_coordinates() {
    let scratch = Scratch::new();
    // The meters are in UTM and the poles in state-plane feet.
    scratch.import("hamlet.gpkg --meters-layer houses");
    scratch.exits(0, "crop imported --box 260900,4687000,261100,4687300 --out boxed");
    let boxed = scratch.load("boxed");
    assert_eq!((ids(boxed.meters()), ids(boxed.poles())), (vec!["001", "002"], vec!["P-1é"]));
    scratch.exits(0, "crop hamlet-degrees.csv --centre -71.8999,42.3002 --meters 1 --out one");
    assert_eq!(ids(scratch.load("one").meters()), ["001"]);
    for miss in ["--centre 60.53,26.95 --meters 5", "--box 0,0,1,1"] {
        assert_mentions(
            &scratch.exits(2, &format!("crop kotka {miss} --out none")),
            &["lie within 26.9"],
        );
    }
}

#[test]
fn a_written_instance_reads_back_exactly() {
    let (scratch, whole) = (Scratch::new(), Instance::load("helsinki").unwrap());
    scratch.exits(0, "crop helsinki --box -180,-90,180,90 --out all");
    assert_same_sites(&scratch.load("all"), &whole, 0.0);
}

#[test]
#[cfg(feature = "gis")]
fn format_1_opens_and_a_newer_one_is_refused() {
    let instance = Instance::load(fixture("folder-format-1")).unwrap();
    assert_eq!((ids(instance.meters()), instance.credit()), (vec!["=m"], Some("Made up")));
    assert!(instance.meters()[0].position.distance(instance.poles()[0].position) < 0.01);

    let scratch = Scratch::new();
    scratch.write("newer/instance.toml", "format = 3\nnovelty = true\n");
    assert_mentions(
        &Instance::load(scratch.path("newer")).unwrap_err().to_string(),
        &["format 1 or 2"],
    );
}
