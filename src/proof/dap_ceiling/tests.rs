//! The bounds under the shared-channel model, on plans that are only just valid.

use super::DapCeilings;
use crate::budget::{Deadline, Effort};
use crate::instance::generate::{Layout, Recipe};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Pole};
use crate::model::rules::Rules;
use crate::model::scenario::Settings;
use crate::proof::{Optimist, most_meters_per_dap};
use crate::routing::{Area, THOROUGH, route};
use crate::{Instance, Problem, Scenario, Site};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The rules under which a well-routed plan on this one pole is only just valid.
fn tightest_rules(problem: &Problem, pole: Pole, random: &mut ChaCha8Rng) -> Option<Rules> {
    let (area, effort) =
        (Area::new(&problem.mesh, &problem.rules), &mut Effort::new(0, Deadline::default()));
    let forest = route(&area, &[pole], None, THOROUGH, effort, random).forest;
    let evaluation = Evaluation::new(area.mesh, area.rules, &forest);
    let worst = area.mesh.meters().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min);
    let rules = with_target(problem, worst.clamp(0.3, 0.9999));
    evaluation.serves_all(&rules).then_some(rules)
}

fn with_target(problem: &Problem, reliability: f64) -> Rules {
    Rules::new(&Settings { reliability, ..problem.scenario().settings().clone() })
}

#[test]
fn a_pole_is_never_denied_the_meters_that_it_serves() {
    let (mut checked, mut sharper) = (0, 0);
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (meters, fill) = (random.random_range(150..400), random.random_range(0.5..1.0));
        let recipe = Recipe::new([Layout::Urban, Layout::Uniform][seed as usize % 2], meters, seed);
        let density = Some(meters as f64 / random.random_range(0.05..0.8));
        let changes = [
            format!("traffic_scale={}", fill * 11_000.0 / meters as f64),
            format!("attempts={}", random.random_range(2..=5)),
            "reliability=0.3".to_owned(),
            "required_rule=1".to_owned(),
        ];
        let scenario = Scenario::load("busy").unwrap().with(changes).unwrap();
        let problem = Problem::new(Recipe { density, ..recipe }.generate().unwrap(), scenario);
        let (problem, mesh) = (problem.as_ref().unwrap(), &problem.as_ref().unwrap().mesh);
        let pole = mesh.poles().max_by_key(|&pole| mesh.downlinks.count(pole)).unwrap();
        let Some(rules) = tightest_rules(problem, pole, random) else { continue };
        let serves = |rules| DapCeilings::new(mesh, rules).can_serve(pole, mesh.meter_count());
        assert!(serves(&rules) && Optimist::new(mesh, &rules, &[pole]).is_ok(), "seed {seed}");
        checked += 1;
        let stricter = with_target(problem, rules.target.powf(0.5));
        let has_room = most_meters_per_dap(&stricter) as usize >= mesh.meter_count();
        sharper += usize::from(has_room && !serves(&stricter));
    }
    assert!(checked > 40 && sharper > 10, "{checked} {sharper}");
}

/// Meters so far along a street from the only pole, with a range of 100 m.
fn street(places: impl Iterator<Item = f64>, traffic_scale: u32) -> Problem {
    let sites = places.enumerate().map(|(number, x)| Site::new(number.to_string(), x, 0.0));
    let instance = Instance::new("street", sites.collect(), vec![Site::new("pole", 0.0, 0.0)]);
    let changes = format!(
        "link_model=range pole_range_m=100 meter_range_m=100 delay_model=shared-channel \
         reliability=0.3 traffic=[{{name='a',category='mc',bytes=50,interval_s=300,deadline_s=1}}] \
         traffic_scale={traffic_scale}"
    );
    let scenario = Scenario::default().with(changes.split_whitespace()).unwrap();
    Problem::new(instance.unwrap(), scenario).unwrap()
}

#[test]
fn the_only_relay_of_a_block_may_send_for_all_of_it() {
    for (meters, scale) in [(20, 230), (60, 75), (150, 30)] {
        let block = (1..meters).map(|it| 150.0 + 0.1 * it as f64);
        let problem = street(block.chain([90.0]), scale);
        let (pole, random) = (Pole::new(0), &mut ChaCha8Rng::seed_from_u64(0));
        let rules = tightest_rules(&problem, pole, random).unwrap();
        assert!(
            problem.required_count() == meters && rules.target < 0.9999,
            "{meters}: {}",
            rules.target
        );
        let ceilings = DapCeilings::new(&problem.mesh, &rules);
        let largest = ceilings.largest_child(meters as f64);
        assert!(
            ceilings.can_serve(pole, meters) && largest == meters as f64,
            "{largest} of {meters}"
        );
    }
}

/// A street with a meter every 100 m has one routing, so the floors on its hops can be nearly exact.
#[test]
fn a_chain_is_refuted_soon_after_it_fails() {
    for (meters, scale) in [(8, 250), (12, 120), (16, 60)] {
        let problem = street((1..=meters).map(|it| 100.0 * f64::from(it)), scale);
        let (pole, random) = (Pole::new(0), &mut ChaCha8Rng::seed_from_u64(0));
        let rules = tightest_rules(&problem, pole, random).unwrap();
        assert!(problem.required_count() == meters as usize && rules.target < 0.9999);
        assert!(Optimist::new(&problem.mesh, &rules, &[pole]).is_ok());
        let stricter = with_target(&problem, rules.target.powf(0.9));
        assert!(Optimist::new(&problem.mesh, &stricter, &[pole]).is_err(), "{meters} meters");
    }
}
