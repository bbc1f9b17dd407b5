//! No row that feeds a bound may rule out a valid plan. The sharpest case is one that is only just valid.

use super::{Formulation, Names};
use crate::budget::Deadline;
use crate::graph::shortest::shortest_forest;
use crate::model::delay::evaluate::Evaluation;
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::rules::Rules;
use crate::model::scenario::Settings;
use crate::proof::{Demands, LowerBound};
use crate::solver::Solver;
use crate::{Instance, Problem, Scenario, Site};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A few meters on a street with a pole at one end, whose plans are limited by loss or by load.
fn street(seed: u64, lossy: bool, model: &str) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (mut x, gaps) = (0.0, if lossy { 160.0..174.0 } else { 1.0..160.0 });
    let meters = Vec::from_iter((0..random.random_range(2..9)).map(|number| {
        x += random.random_range(gaps.clone());
        Site::new(format!("m{number}"), x, 0.0)
    }));
    let instance = Instance::new("street", meters, vec![Site::new("p", -150.0, 0.0)]).unwrap();
    let category = ["mc", "nc"].choose(random).unwrap();
    let interval_s = if lossy { 1e6 } else { random.random_range(0.5..5.0) };
    let changes = [
        format!(
            "traffic=[{{name='a', category='{category}', bytes=9, interval_s={interval_s}, deadline_s=2}}]"
        ),
        format!("attempts={}", if lossy { 1 } else { 4 }),
        format!("delay_model={model}"),
        "max_packet_error_rate=0.6".into(),
        "reliability=0.01".into(),
    ];
    Problem::new(instance, Scenario::default().with(changes).unwrap()).unwrap()
}

/// Whether a program has a solution with just these links.
fn admits(mut formulation: Formulation, mesh: &Mesh, forest: &Forest) -> bool {
    for (meter, &parent) in forest.pairs() {
        let others = mesh.parents_of(meter).map(|it| it.0).filter(|&it| Some(it) != parent);
        formulation.forbid(&vec![(meter, others.collect())]);
    }
    formulation.light_plan(1, Solver::Highs, &Deadline::default()).is_some_and(|it| it.0 == *forest)
}

#[test]
fn a_plan_that_is_only_just_valid_satisfies_both_programs() {
    for (lossy, model) in [(true, "paper"), (true, "shared-channel"), (false, "shared-channel")] {
        let mut refused_when_stricter = 0;
        for seed in 0..80 {
            let problem = street(seed, lossy, model);
            let (mesh, settings) = (&problem.mesh, problem.scenario().settings());
            let forest = shortest_forest(mesh, &Vec::from_iter(mesh.poles()), None);
            let evaluation = Evaluation::new(mesh, &problem.rules, &forest);
            let worst =
                mesh.meters().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min);
            if worst == 1.0 || !evaluation.serves_all(&problem.rules) {
                continue;
            }
            let with_target = |reliability| {
                let max_hops = Some(Shape::of(&forest).max_hops());
                let max_meters_per_dap = Some(mesh.meter_count() as u32);
                Rules::new(&Settings {
                    reliability,
                    max_hops,
                    max_meters_per_dap,
                    ..settings.clone()
                })
            };
            let (rules, least) = (with_target(worst), LowerBound::default());
            let demands = Demands::new(mesh, &rules);
            let flow = |rules: &Rules| Formulation::flow(&demands, rules, least, &Names::NONE);
            let paper = Formulation::paper(mesh, &rules, &Names::NONE).unwrap();
            assert!(admits(paper, mesh, &forest), "{model}, seed {seed}");
            assert!(admits(flow(&rules), mesh, &forest), "{model}, seed {seed}");
            let stricter = with_target(worst.powf(if lossy { 0.9 } else { 0.01 }));
            if stricter.depth_limit() == rules.depth_limit() {
                refused_when_stricter += usize::from(!admits(flow(&stricter), mesh, &forest));
            }
        }
        assert!(refused_when_stricter >= 8, "{model} {lossy}: {refused_when_stricter}");
    }
}
