//! No argument may rule out a valid plan. The sharpest case is a plan that is only just valid.

use super::crossing::crossings;
use super::floor::most_meters_per_dap;
use super::{Demands, Optimist, Transport, fewest_daps};
use crate::budget::Deadline;
use crate::graph::shortest::shortest_forest;
use crate::instance::generate::{Layout, Recipe};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape, daps_of};
use crate::model::rules::Rules;
use crate::model::scenario::{Category, Settings};
use crate::solver::Solver;
use crate::{Instance, Problem, Scenario, Site};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A long street under some load, and a routing with few DAPs that is shortest but for some detours.
fn street(random: &mut ChaCha8Rng, model: &str) -> Option<(Problem, Forest)> {
    let meters = random.random_range(15..140);
    let length_km = random.random_range(0.5..2.5);
    let density = meters as f64 / length_km / random.random_range(0.02..0.4);
    let layout = *[Layout::Suburban, Layout::Uniform].choose(random)?;
    let recipe = Recipe::new(layout, meters, random.random());
    let recipe = Recipe { density: Some(density), length_km: Some(length_km), ..recipe };
    let mut changes = vec![format!("traffic_scale={}", random.random_range(1.0_f64..6.0).powi(2))];
    if model != "paper" {
        changes.push(format!("traffic_scale={}", random.random_range(2.0_f64..12.0).powi(2)));
    }
    changes.push(format!("delay_model={model}"));
    changes.push("required_rule=1".into());
    if random.random_bool(0.2) {
        changes.push(
            "traffic=[{name='a', category='nc', bytes=250, interval_s=200, deadline_s=2}]".into(),
        );
    }
    let problem =
        Problem::new(recipe.generate().ok()?, Scenario::default().with(changes).ok()?).ok()?;
    let mesh = &problem.mesh;
    let mut daps = vec![
        Pole::new(random.random_range(0..mesh.pole_count() as u32) as usize),
        Pole::new(random.random_range(0..mesh.pole_count() as u32) as usize),
    ];
    daps.truncate(random.random_range(1..=2));
    daps.sort_unstable();
    let mut forest = shortest_forest(mesh, &daps, None);
    let routes_all =
        |forest: &Forest| !forest.is_empty() && Shape::of(forest).order.len() == forest.len();
    routes_all(&forest).then_some(())?;
    for _ in 0..*[0, 0, 10, 100].choose(random)? {
        let (meter, mut changed) = (
            Meter::new(random.random_range(0..mesh.meter_count() as u32) as usize),
            forest.clone(),
        );
        changed[meter] = Vec::from_iter(mesh.neighbours.targets(meter))
            .choose(random)
            .map(|&it| Parent::Meter(it));
        if routes_all(&changed) {
            forest = changed;
        }
    }
    Some((problem, forest))
}

#[test]
fn a_plan_that_is_only_just_valid_is_never_ruled_out() {
    ["paper", "shared-channel"].into_iter().for_each(assert_never_ruled_out);
}

fn assert_never_ruled_out(model: &str) {
    let (mut checked, mut refuted_when_stricter) = (0, 0);
    for seed in 0..600 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let Some((problem, forest)) = street(random, model) else { continue };
        let (mesh, settings) = (&problem.mesh, problem.scenario().settings());
        let with_target = |reliability| Rules::new(&Settings { reliability, ..settings.clone() });
        let evaluation = Evaluation::new(mesh, &problem.rules, &forest);
        let worst =
            evaluation.traffic.iter().flat_map(|it| &it.reliability).copied().fold(1.0, f64::min);
        let rules = with_target(worst.max(0.01));
        if worst == 1.0 || !evaluation.serves_all(&rules) {
            continue;
        }
        let optimist = Optimist::new(mesh, &rules, &daps_of(&forest))
            .unwrap_or_else(|_| panic!("seed {seed}"));
        for share in [0.0, 0.5, 0.9, 1.0] {
            let fixed: Forest =
                forest.iter().map(|parent| parent.filter(|_| random.random_bool(share))).collect();
            assert_eq!(optimist.doom(&fixed), None, "seed {seed}");
        }
        checked += 1;
        assert!(evaluation.served.iter().all(|&served| served <= most_meters_per_dap(&rules)));
        let rules = with_target(worst.powf(0.2));
        refuted_when_stricter +=
            usize::from(Optimist::new(mesh, &rules, &daps_of(&forest)).is_err());
    }
    assert!(
        checked > 200 && refuted_when_stricter > 20,
        "{model}: {checked} {refuted_when_stricter}"
    );
}

/// The fewest neighbours of `centre` on any route of each meter, by repeated relaxation.
fn counts(mesh: &Mesh, daps: &[Pole], centre: Meter) -> PerMeter<u32> {
    let mut counts = mesh.per_meter(1000);
    for meter in mesh.meters().cycle().take(25 * mesh.meter_count()) {
        let onward = mesh.parents_among(meter, daps).map(|(parent, _)| match parent {
            Parent::Pole(_) => 0,
            Parent::Meter(relay) => counts[relay],
        });
        let own = u32::from(mesh.neighbours.targets(centre).any(|it| it == meter));
        counts[meter] = own + onward.min().unwrap();
    }
    counts
}

#[test]
fn crossings_are_the_plain_counts_and_carry_what_they_claim() {
    for seed in 0..40 {
        let Some((Problem { mesh, .. }, forest)) =
            street(&mut ChaCha8Rng::seed_from_u64(seed), "paper")
        else {
            continue;
        };
        let (daps, shape) = (daps_of(&forest), Shape::of(&forest));
        for (centre, around) in mesh.meters().zip(crossings(&mesh, &daps, &shape.depth)).step_by(9)
        {
            let counts = counts(&mesh, &daps, centre);
            assert_eq!(around.len() as u32, counts.iter().copied().max().unwrap().min(4));
            for (crossing, count) in around.iter().zip(1..) {
                assert_eq!(
                    crossing.sources as usize,
                    counts.iter().filter(|&&it| it >= count).count()
                );
                assert!(crossing.relays.iter().all(|&relay| counts[relay] == count));
                let per_depth =
                    |&relay: &Meter| f64::from(shape.size[relay]) / f64::from(shape.depth[relay]);
                let carried: f64 = crossing.relays.iter().map(per_depth).sum();
                assert!(
                    carried + 1e-9 >= f64::from(crossing.sources) / crossing.mean_depth,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_deep_route_is_charged_for_its_own_relays_and_no_more() {
    for (hops, scale) in [(15, 1.0), (18, 0.3), (21, 2.0)] {
        let meters =
            (0..hops).map(|it| Site::new(it.to_string(), 300.0 + 100.0 * f64::from(it), 0.0));
        let instance = Instance::new("chain", meters.collect(), vec![Site::new("pole", 0.0, 0.0)]);
        let changes =
            format!("link_model=range pole_range_m=300 meter_range_m=100 traffic_scale={scale}");
        let scenario = Scenario::default().with(changes.split(' ')).unwrap();
        let problem = Problem::new(instance.unwrap(), scenario).unwrap();
        let (mesh, settings) = (&problem.mesh, problem.scenario().settings());
        let evaluation = Evaluation::new(mesh, &problem.rules, &problem.witness);
        let reliability = &evaluation.of(Category::MissionCritical).unwrap().reliability;
        let worst = reliability.iter().copied().fold(1.0, f64::min);
        let can_be_met = |reliability| {
            let rules = Rules {
                non_critical: None,
                ..Rules::new(&Settings { reliability, ..settings.clone() })
            };
            Demands::can_be_met(mesh, &rules)
        };
        // The chain has one routing, so the bound can come within a twentieth of its loss.
        assert!(can_be_met(worst) && !can_be_met(worst.powf(0.95)), "{hops} hops");
    }
}

/// Whether the meters can each have one of their poles, by trying every way.
fn assignable(choices: &[Vec<Pole>], room: &mut PerPole<u32>) -> bool {
    let Some((poles, rest)) = choices.split_first() else { return true };
    poles.iter().any(|&pole| {
        let Some(left) = room[pole].checked_sub(1) else { return false };
        room[pole] = left;
        let fits = assignable(rest, room);
        room[pole] += 1;
        fits
    })
}

#[test]
fn transport_rows_admit_just_the_poles_that_can_share_out_the_meters() {
    let (mut checked, mut above_cover_and_capacity) = (0, 0);
    for seed in 0..150 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut sites = |count: usize| {
            let site =
                |it: usize| Site::new(it.to_string(), 2500.0 * random.random::<f64>().powi(2), 0.0);
            (0..count).map(site).collect()
        };
        let instance = Instance::new("line", sites(10), sites(7)).unwrap();
        let (cap, hops) = (random.random_range(2..=4), random.random_range(1..=2));
        let changes = [format!("max_meters_per_dap={cap}"), format!("max_hops={hops}")];
        let problem = Problem::new(instance, Scenario::default().with(changes).unwrap()).unwrap();
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let Some(mut transport) = Transport::new(mesh, rules) else { continue };
        let reach = Vec::from_iter(mesh.meters().map(|meter| mesh.hops_to_poles(meter, hops)));
        let (mut least, mut least_cover) = (usize::MAX, usize::MAX);
        for chosen in 0..1_u32 << mesh.pole_count() {
            let poles = Vec::from_iter(mesh.poles().filter(|it| chosen >> it.index() & 1 == 1));
            let near =
                |to: &PerPole<u32>| poles.iter().copied().filter(|&it| to[it] <= hops).collect();
            let choices: Vec<Vec<Pole>> = reach.iter().map(near).collect();
            let fits = assignable(&choices, &mut mesh.per_pole(cap));
            assert_eq!(transport.accept(&poles), fits, "seed {seed}");
            least = least.min(if fits { poles.len() } else { usize::MAX });
            if choices.iter().all(|it| !it.is_empty()) {
                least_cover = least_cover.min(poles.len());
            }
        }
        let (demands, start) = (Demands::new(mesh, rules), daps_of(&problem.witness));
        let proof =
            transport.prove(&demands, &start, Solver::Highs, &Deadline::default()).unwrap().0;
        assert_eq!(proof.bound.get(), least as u64, "seed {seed}");
        checked += 1;
        above_cover_and_capacity += usize::from(least > least_cover.max(fewest_daps(mesh, rules)));
    }
    assert!(checked > 100 && above_cover_and_capacity > 10, "{checked} {above_cover_and_capacity}");
}
