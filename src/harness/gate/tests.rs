//! The paired test's false alarms and power, on recorded runs of a real randomised heuristic.

use super::baseline::Accepted;
use super::judge::compare;
use super::tolerances::Tolerances;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

/// A line for each problem of `examples/own-program/gate.toml`: its name, then the DAPs that
/// `grasp.py` needed with each of the seeds 1 to 50.
const COUNTS: &str = include_str!("../../../tests/data/grasp-counts.txt");
const SUITE: &str = include_str!("../../../examples/own-program/gate.toml");
const TRIALS: usize = 100;

/// All problems get the same seeds, as in a suite.
fn runs(problems: &[&str], seeds: &[usize], mut extra: impl FnMut() -> usize) -> Vec<Accepted> {
    let mut runs = Vec::new();
    for line in problems {
        let words = Vec::from_iter(line.split(' '));
        for &seed in seeds {
            let (name, daps) = (words[0], words[seed].parse::<usize>().unwrap() + extra());
            let run = json!({"instance": name, "scenario": "", "method": "grasp", "seed": seed,
                             "daps": daps, "problem": name});
            runs.push(serde_json::from_value(run).unwrap());
        }
    }
    runs
}

/// The trials that pass. Each draws the baseline's seeds, and other seeds for the check, in which
/// a run needs a DAP more with the chance `worse`.
fn passes(problems: &[&str], [then, now]: [usize; 2], worse: f64) -> usize {
    let mut suite: toml::Table = SUITE.parse().unwrap();
    let allowed: Tolerances = suite.remove("check").unwrap().try_into().unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let trial = |_: &usize| {
        let mut seeds = Vec::from_iter(1..=50);
        seeds.shuffle(&mut random);
        let baseline = runs(problems, &seeds[..then], || 0);
        let runs = runs(problems, &seeds[then..then + now], || random.random_bool(worse).into());
        compare(&runs, &baseline, &[], &allowed).findings.iter().all(|it| it.passes)
    };
    (0..TRIALS).filter(trial).count()
}

/// The problems on which the count depends on the seed.
fn varying() -> Vec<&'static str> {
    let varies = |line: &&str| line.split(' ').skip(1).min() != line.split(' ').skip(1).max();
    COUNTS.lines().filter(varies).collect()
}

#[test]
fn the_unchanged_heuristic_passes_and_one_with_a_dap_more_on_a_third_of_its_runs_fails() {
    let (all, varying) = (Vec::from_iter(COUNTS.lines()), varying());
    let trials = |problems: &[&str], seeds: usize| {
        let [same, worse] = [0.0, 1.0 / 3.0].map(|it| passes(problems, [seeds; 2], it));
        let (count, failed) = (problems.len(), TRIALS - worse);
        println!("{count} problems, {seeds} seeds: {same} unchanged pass, {failed} worse fail");
        assert!(same >= 97);
        failed
    };
    assert!(trials(&all, 5) >= 90);
    for (problems, seeds) in [(&all[..], 1), (&all[..12], 5), (&varying, 5), (&varying, 20)] {
        trials(problems, seeds);
    }
}

#[test]
fn unequal_numbers_of_seeds_raise_no_more_false_alarms() {
    assert!([[1, 10], [10, 1]].into_iter().all(|seeds| passes(&varying(), seeds, 0.0) >= 97));
}
