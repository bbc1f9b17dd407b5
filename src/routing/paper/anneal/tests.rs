use super::*;
use crate::budget::Deadline;
use crate::instance::generate::{Layout, Recipe};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter};
use crate::model::mesh::forest::{Parent, Shape};
use crate::model::rules::Rules;
use crate::model::scenario::Settings;
use crate::routing::THOROUGH;
use crate::{Problem, Scenario};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

/// A suburb under heavy load with its most central pole, and the router's best under a strict target.
struct Suburb {
    problem: Problem,
    dap: [Pole; 1],
    routing: Routing,
    random: ChaCha8Rng,
}

fn effort(steps: u64) -> Effort {
    Effort::new(steps, Deadline::default())
}

fn with_target(problem: &Problem, reliability: f64) -> Rules {
    Rules::new(&Settings { reliability, ..problem.scenario().settings().clone() })
}

fn suburbs(count: u64) -> impl Iterator<Item = Suburb> {
    (0..count).filter_map(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let recipe = Recipe::new(Layout::Suburban, random.random_range(300..600), seed);
        let density = Some(random.random_range(300.0..600.0));
        let recipe = Recipe { density, length_km: Some(random.random_range(2.0..2.8)), ..recipe };
        let changes = [format!("traffic_scale={}", random.random_range(8..20))];
        let scenario = Scenario::default().with(changes).unwrap();
        let problem = Problem::new(recipe.generate().unwrap(), scenario).unwrap();
        let rules = with_target(&problem, 0.995);
        let (mesh, area) = (&problem.mesh, Area::new(&problem.mesh, &rules));
        let all_hops = |&pole: &Pole| -> u64 {
            mesh.hops_from([pole], ANY_HOPS).into_iter().map(u64::from).sum()
        };
        let dap = [mesh.poles().min_by_key(all_hops)?];
        let routing = route(&area, &dap, None, THOROUGH, &mut effort(0), &mut random);
        let is_whole = routing.shape.order.len() == mesh.meter_count();
        is_whole.then_some(Suburb { problem, dap, routing, random })
    })
}

fn surveyed<'a>(area: &'a Area, routing: &Routing) -> (Ledger<'a>, Judge, Survey) {
    let formulas = Formulas::new(area, area.rules.mission_critical.as_ref().unwrap());
    let mut ledger = Ledger::new(area, formulas, &routing.forest, 14);
    let (mut judge, mut survey) = (Judge::new(area.mesh), Survey::new(area.mesh.meter_count()));
    survey.renew(&mut ledger, &mut judge);
    (ledger, judge, survey)
}

fn worst_reliability(problem: &Problem, routing: &Routing) -> f64 {
    let evaluation = Evaluation::new(&problem.mesh, &problem.rules, &routing.forest);
    problem.mesh.meters().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min)
}

#[test]
fn the_worst_strain_is_that_of_the_full_model() {
    let mut errors = Vec::new();
    for Suburb { problem, routing, .. } in suburbs(20) {
        let rules = with_target(&problem, worst_reliability(&problem, &routing));
        if (0.8..0.999).contains(&rules.target) {
            let area = Area::new(&problem.mesh, &rules);
            errors.push((surveyed(&area, &routing).2.worst_strain - 1.0).abs());
        }
    }
    // A few lie within the margin of a step.
    let close = errors.iter().filter(|&&error| error < 0.02).count();
    assert!(errors.len() >= 10 && close * 10 >= errors.len() * 8, "{errors:?}");
}

#[test]
fn trials_that_are_kept_or_undone_add_up_to_a_fresh_count() {
    let mut kept = 0;
    for Suburb { problem, dap, routing, mut random } in suburbs(6) {
        // A fresh count also takes contention a round further, so that is left out.
        let rules = Rules { non_critical: None, ..problem.rules.clone() };
        let (mesh, area) = (&problem.mesh, Area::new(&problem.mesh, &rules));
        let (mut ledger, mut judge, survey) = surveyed(&area, &routing);
        judge.followed = mesh.all_meters();
        judge.harm.iter_mut().for_each(|(to_all, to_followed)| *to_followed = *to_all);
        judge.notable = -1.0;
        let mut penalty = survey.penalty;
        for _ in 0..300 {
            for _ in 0..random.random_range(1..=3) {
                let meter = Meter::new(random.random_range(0..mesh.meter_count() as u32) as usize);
                let uplinks: Vec<(Parent, f32)> = mesh.parents_among(meter, &dap).collect();
                let &(parent, error_rate) = uplinks.choose(&mut random).unwrap();
                ledger.relink(meter, parent, error_rate);
            }
            let change = judge.weigh(&mut ledger, true);
            if change.penalty < 0.02 * penalty && random.random() {
                (penalty, kept) = (penalty + change.penalty, kept + 1);
                ledger.keep_trial();
            } else {
                judge.undo(&mut ledger);
            }
        }
        let shape = Shape::of(&ledger.forest());
        for (meter, node) in ledger.nodes.pairs() {
            let expected = [shape.depth[meter], shape.size[meter], shape.deepest[meter]];
            assert_eq!([node.depth, node.size, node.deepest], expected);
        }
        assert_eq!(ledger.fills[dap[0]].meters, mesh.meter_count() as f32);
        ledger.count_hops();
        let fresh = ledger.count_penalty(&shape.order);
        assert!((penalty / fresh - 1.0).abs() < 2e-3, "{penalty} against {fresh}");
    }
    assert!(kept > 200, "{kept}");
}

#[test]
fn annealing_meets_targets_that_the_router_misses() {
    let (mut missed, mut met) = (0, 0);
    for Suburb { problem, dap, routing, mut random } in suburbs(30) {
        // Nine tenths of the loss at which the router ends.
        let reliability = worst_reliability(&problem, &routing).powf(0.9);
        if reliability < 0.5 {
            continue;
        }
        let rules = with_target(&problem, reliability);
        let area = Area::new(&problem.mesh, &rules);
        let start =
            route(&area, &dap, Some(&routing.forest), THOROUGH, &mut effort(0), &mut random);
        if start.is_valid() {
            continue;
        }
        let run = || anneal(&area, &dap, &start, &mut effort(100_000_000), &mut random.clone());
        let found = run().unwrap().routing;
        let evaluation = Evaluation::new(&problem.mesh, &rules, &found.forest);
        assert_eq!(found.is_valid(), evaluation.serves_all(&rules));
        assert_eq!(found.forest, run().unwrap().routing.forest);
        (missed, met) = (missed + 1, met + usize::from(found.is_valid()));
    }
    assert!(met >= 3 && 3 * met > missed, "{met} of {missed}");
}
