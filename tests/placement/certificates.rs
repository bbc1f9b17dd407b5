//! `certify`, as far as it can be tested without VeriPB. `scripts/test-certificates` checks the proofs.

use crate::commands::dapbench;
use crate::support::{instance, line, write_problem};
use dapbench::{Link, LinkEnd, MeterIndex, PoleDetails, PoleIndex, Problem, Scenario};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use std::path::Path;

const POLES: usize = 14;

fn certified_bound(folder: &Path) -> f64 {
    let text = std::fs::read_to_string(folder.join("certificate.json")).unwrap();
    let summary: serde_json::Value = serde_json::from_str(&text).unwrap();
    summary["bound"].as_f64().unwrap() * summary["cost_step"].as_f64().unwrap()
}

/// Meters that each reach a few poles at random, and the least cost of any poles that are enough.
fn scattered_cover(seed: u64) -> (Problem, f64) {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let (redundancy, costs) = (1 + seed % 3 / 2, [1..2, 1..9, 9_999_990..9_999_999]);
    let costs = &costs[seed as usize / 3 % 3];
    let details = Vec::from_iter((0..POLES).map(|_| {
        let cost = f64::from(random.random_range(costs.clone()));
        PoleDetails::default().with_cost(cost).with_existing(random.random_bool(0.04))
    }));
    let reach = Vec::from_iter((0..40).map(|meter| {
        let count = if meter == 0 { 1 + seed as usize % 2 } else { random.random_range(3..6) };
        sample(&mut random, POLES, count).into_vec()
    }));
    let is_enough = |set: &u32| {
        let chosen = |poles: &[usize]| poles.iter().filter(|&it| set >> it & 1 == 1).count();
        reach.iter().all(|poles| chosen(poles) >= poles.len().min(redundancy as usize))
    };
    let paid = |set: u32| (0..POLES).filter(move |it| set >> it & 1 == 1).map(|it| details[it]);
    let cost = |set| paid(set).filter(|it| !it.existing).map(|it| it.cost).sum::<f64>();
    let least = (0..1 << POLES).filter(is_enough).map(cost).fold(f64::INFINITY, f64::min);
    let links = reach.iter().zip((0..).map(MeterIndex::new)).flat_map(|(poles, meter)| {
        poles.iter().map(move |&pole| Link::new(meter, LinkEnd::Pole(PoleIndex::new(pole)), 0.0))
    });
    let sites = instance(&line(0..40), &line(0..POLES as i32)).with_pole_details(details.clone());
    let changes = ["link_model=file".to_owned(), format!("redundancy={redundancy}")];
    let scenario = Scenario::default().with(changes).unwrap();
    (Problem::new(sites.unwrap().with_links(links.collect()).unwrap(), scenario).unwrap(), least)
}

#[test]
fn the_bound_from_a_poor_plan_is_the_enumerated_optimum() {
    for seed in 0..36 {
        let ((problem, least), folder) = (scattered_cover(seed), tempfile::tempdir().unwrap());
        write_problem(&problem, folder.path());
        let all = String::from_iter((0..POLES).map(|pole| format!("p{pole}\n")));
        std::fs::write(folder.path().join("all.txt"), all).unwrap();
        let (_, printed) =
            dapbench(folder.path(), "certify . all.txt --scenario scenario.toml --out c");
        assert_eq!(certified_bound(&folder.path().join("c")), least, "seed {seed}: {printed}");
    }
}

#[test]
fn the_exit_status_and_the_verdict_say_what_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let sites = "kind,id,x,y\nmeter,a,300,0\nmeter,b,450,0\npole,p,0,0\npole,=q,600,0\n";
    std::fs::write(folder.path().join("street.csv"), sites).unwrap();
    for (poles, options, code, expected) in [
        ("p", "", 0, "optimal: no plan is below a DAP count of 1"),
        ("p\n=q", " --set max_meters_per_dap=1", 0, "optimal: no plan is below a DAP count of 2"),
        ("p", " --set max_hops=1", 1, "not certified: the plan is not valid"),
        ("p", " --time-limit 0", 2, "--time-limit"),
    ] {
        std::fs::write(folder.path().join("plan.txt"), poles).unwrap();
        let (exit, printed) =
            dapbench(folder.path(), &format!("certify street.csv plan.txt --out c{options}"));
        assert!(exit == code && printed.contains(expected), "{options}: {exit} {printed}");
    }
    let poles = std::fs::read_to_string(folder.path().join("c/poles.csv")).unwrap();
    assert_eq!(poles, "pole,id,cost,in_plan\n1,p,1,1\n2,'=q,1,1\n");
}

#[test]
fn an_instance_is_not_written_over() {
    let folder = tempfile::tempdir().unwrap();
    write_problem(&scattered_cover(0).0, folder.path());
    let before = std::fs::read(folder.path().join("poles.csv")).unwrap();
    dapbench(folder.path(), "solve . --scenario scenario.toml --method search --plan plan.json");
    let (exit, printed) =
        dapbench(folder.path(), "certify . plan.json --scenario scenario.toml --out .");
    assert!(exit == 2 && printed.contains("is no part of a certificate"), "{printed}");
    assert_eq!(std::fs::read(folder.path().join("poles.csv")).unwrap(), before);
}
