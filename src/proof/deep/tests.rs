//! With the target set to a plan's own worst reliability, no bound may find a loss above 1.

use super::cliques::SPLITS;
use super::passing::Counts;
use super::*;
use crate::Scenario;
use crate::budget::Deadline;
use crate::instance::Point;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, PerMeter};
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::mesh::links::Links;
use crate::model::scenario::Settings;
use crate::routing::{Area, THOROUGH, anneal, route};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Hops have a single slot from depth 5, and no route has more than 6.
const SHORT: f64 = 0.3;
/// The same from depth 9, up to 13.
const LONG: f64 = 0.6;

fn rules(deadline_s: f64, reliability: f64) -> Rules {
    let class =
        format!("name='a', category='mc', bytes=100, interval_s=3000, deadline_s={deadline_s}");
    let scenario = Scenario::default().with([format!("traffic=[{{{class}}}]")]).unwrap();
    Rules::new(&Settings { reliability, ..scenario.settings().clone() })
}

fn dap() -> Pole {
    Pole::new(0)
}

fn unlimited() -> Effort {
    Effort::new(u64::MAX, Deadline::default())
}

fn worst_reliability(mesh: &Mesh, deadline_s: f64, forest: &Forest) -> f64 {
    let evaluation = Evaluation::new(mesh, &rules(deadline_s, 0.9), forest);
    mesh.meters().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min)
}

/// The bound as a share of a plan's worst loss, which it must not exceed.
fn share_of_loss(mesh: &Mesh, deadline_s: f64, worst_reliability: f64) -> Option<f64> {
    let rules = rules(deadline_s, worst_reliability);
    let (routes, poles) = (DeepRoutes::new(mesh, &rules)?, [dap()]);
    let loss = routes.examine(&poles, &mut unlimited())?.loss;
    assert!(loss <= 1.0, "a plan that is only just valid was refuted, with {loss}");
    Some(loss)
}

/// A mesh around one pole that is drawn link by link, with a plan.
#[derive(Default)]
struct Drawing {
    points: PerMeter<Point>,
    links: Vec<(Meter, Meter, f64)>,
    forest: Forest,
}

impl Drawing {
    /// A meter that sends to a relay, or else to the pole. `ring` is how far out it lies.
    fn add(&mut self, relay: Option<Meter>, ring: usize) -> Meter {
        self.forest.push(Some(relay.map_or(Parent::Pole(dap()), Parent::Meter)));
        let meter = self.points.push(Point::new(100.0 * ring as f64, 0.0));
        relay.into_iter().for_each(|relay| self.link(meter, relay));
        meter
    }

    fn link(&mut self, one: Meter, other: Meter) {
        self.links.extend([(one, other, 0.0), (other, one, 0.0)]);
    }

    fn rail(&mut self, length: usize) -> Vec<Meter> {
        let mut last = None;
        (0..length).map(|ring| *last.insert(self.add(last, ring))).collect()
    }

    /// Rails whose meters hear all others of their ring. Returns each rail's far end.
    fn ladder(&mut self, rails: usize, length: usize) -> Vec<Meter> {
        let rails = Vec::from_iter((0..rails).map(|_| self.rail(length)));
        for (place, rail) in rails.iter().enumerate() {
            for other in &rails[..place] {
                rail.iter().zip(other).for_each(|(&one, &other)| self.link(one, other));
            }
        }
        rails.iter().map(|rail| rail[length - 1]).collect()
    }

    fn mesh(&self) -> Mesh {
        let direct = self.forest.ids().filter(|&it| self.forest[it] == Some(Parent::Pole(dap())));
        let uplinks = Links::listed(self.points.len(), direct.map(|it| (it, dap(), 0.0)).collect());
        let neighbours = Links::listed(self.points.len(), self.links.clone());
        Mesh::of_links(
            self.points.clone(),
            vec![Point::new(-100.0, 0.0)].into(),
            neighbours,
            uplinks,
        )
    }

    /// As [`share_of_loss`], by the meters' own packets and the tolls alone.
    fn share_by_tolls(&self, deadline_s: f64) -> f64 {
        let (mesh, poles, depth) = (&self.mesh(), [dap()], Shape::of(&self.forest).depth);
        let rules = rules(deadline_s, worst_reliability(mesh, deadline_s, &self.forest));
        let (routes, effort) = (DeepRoutes::new(mesh, &rules).unwrap(), &mut unlimited());
        let deep = mesh.meters().filter(|&it| depth[it] > routes.roomy).collect();
        let cliques = Cliques::new(mesh, effort);
        let mut case = Case::new(&routes, &cliques, &poles, deep);
        (0..3).for_each(|_| case.raise(&routes.listeners(|_| (0, true)), true, effort));
        assert!(!case.is_refuted(), "a plan that is only just valid was refuted by tolls");
        case.loss
    }

    fn share_of_loss(&self, deadline_s: f64) -> f64 {
        let mesh = &self.mesh();
        share_of_loss(mesh, deadline_s, worst_reliability(mesh, deadline_s, &self.forest)).unwrap()
    }
}

#[test]
fn deep_meters_on_parallel_routes_are_charged_for_each_other() {
    // Each source has three ways, so no one route has to carry it.
    for (deadline_s, length) in [(SHORT, 4), (LONG, 8)] {
        let mut drawing = Drawing::default();
        let ends = drawing.ladder(24, length);
        for place in (0..ends.len()).cycle().take(20 * ends.len()) {
            let source = drawing.add(Some(ends[place]), length);
            (1..3).for_each(|step| drawing.link(source, ends[(place + step) % ends.len()]));
        }
        assert!(drawing.share_by_tolls(deadline_s) > 0.7);
        assert!(drawing.share_of_loss(deadline_s) > 0.7);
    }
}

#[test]
fn deep_meters_on_one_route_are_charged_for_both_ends_of_its_hops() {
    // A relay with meters beside it shares its cliques with those, and not with the next relay.
    for (beside, least) in [(0, 0.5), (4, 0.8)] {
        let mut drawing = Drawing::default();
        let rail = drawing.rail(4);
        for (ring, &relay) in rail.iter().enumerate() {
            (0..beside).for_each(|_| _ = drawing.add(Some(relay), ring));
        }
        (0..200).for_each(|_| _ = drawing.add(Some(rail[3]), 20));
        assert!(drawing.share_by_tolls(SHORT) > least, "{beside}");
    }
}

#[test]
fn meters_share_cliques_only_if_they_hear_each_other_and_in_half_the_splits() {
    let mesh = street(&mut ChaCha8Rng::seed_from_u64(0), 200, 800.0, 500.0);
    let (cliques, mut most) = (Cliques::new(&mesh, &mut unlimited()), 0);
    for one in mesh.meters() {
        for other in mesh.meters().filter(|&other| other != one) {
            let shared = 2 * SPLITS - cliques.left_by(one, Some(other), 2 * SPLITS).count();
            assert!(shared == 0 || mesh.neighbours.error_rate(one, other).is_some());
            most = most.max(shared);
        }
    }
    assert_eq!(most, SPLITS);
}

#[test]
fn only_so_many_meters_can_avoid_a_deep_route_by_being_deep() {
    // A crowd sends along the deep meter's own route, or else over a long ladder that others may need.
    let share_with = |rails: usize, others: usize, detours: usize| {
        let mut drawing = Drawing::default();
        let (route, ends) = (drawing.rail(9), drawing.ladder(rails, 8));
        (0..others).for_each(|_| _ = drawing.add(Some(ends[0]), 10));
        for number in 0..400 {
            let ways = [ends[number % ends.len()], route[1]];
            let source = drawing.add(Some(ways[usize::from(number >= detours)]), 20 + number);
            drawing.link(source, ways[usize::from(number < detours)]);
        }
        drawing.share_of_loss(LONG)
    };
    for (rails, others) in [(3, 0), (1, 25)] {
        let shares = (0..=150).step_by(6).map(|detours| share_with(rails, others, detours));
        let best = shares.fold(0.0, f64::max);
        assert!(best > 0.8, "{best}");
    }
}

/// Meters strewn along a street, with its pole at one end.
fn street(random: &mut ChaCha8Rng, meters: usize, length_m: f64, width_m: f64) -> Mesh {
    let point = |number: usize| {
        let along = (number as f64 + random.random::<f64>()) / meters as f64;
        Point::new(250.0 + length_m * along, width_m * random.random_range(-0.5..0.5))
    };
    let points = (0..meters).map(point).collect();
    Mesh::new(points, vec![Point::new(0.0, 0.0)].into(), &rules(SHORT, 0.9)).unwrap()
}

/// The best worst reliability over all ways to give the meters from `first` on a parent.
fn best_by_enumeration(mesh: &Mesh, rules: &Rules, forest: &mut Forest, first: usize) -> f64 {
    if first == forest.len() {
        if Shape::of(forest).depth.iter().any(|depth| !(1..=6).contains(depth)) {
            return 0.0;
        }
        let evaluation = Evaluation::new(mesh, rules, forest);
        return mesh.meters().map(|it| evaluation.least_reliability(it)).fold(1.0, f64::min);
    }
    let with_parent = |(parent, _)| {
        forest[Meter::new(first)] = Some(parent);
        best_by_enumeration(mesh, rules, forest, first + 1)
    };
    mesh.parents_of(Meter::new(first)).map(with_parent).fold(0.0, f64::max)
}

#[test]
fn the_bound_is_never_above_the_best_of_all_forests() {
    let (mut shares, rules) = (Vec::new(), rules(SHORT, 0.9));
    for seed in 0..150 {
        let mesh = street(&mut ChaCha8Rng::seed_from_u64(seed), 9, 620.0, 120.0);
        if matches!(mesh.hops_from([dap()], ANY_HOPS).into_iter().max(), Some(5 | 6)) {
            let best = best_by_enumeration(&mesh, &rules, &mut mesh.per_meter(None), 0);
            shares.extend(share_of_loss(&mesh, SHORT, best));
        }
    }
    let close = shares.iter().filter(|&&share| share > 0.8).count();
    assert!(close > 100, "{close} of {}", shares.len());
}

#[test]
fn an_annealed_plan_that_is_only_just_valid_is_never_refuted() {
    let mut shares = Vec::new();
    for seed in 0..80 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (meters, width_m) = (random.random_range(60..200), random.random_range(50.0..700.0));
        let (mesh, rules) = (street(random, meters, 1150.0, width_m), rules(LONG, 0.999));
        let area = Area::new(&mesh, &rules);
        let start = route(&area, &[dap()], None, THOROUGH, &mut unlimited(), random);
        let effort = &mut Effort::new(50_000_000, Deadline::default());
        if let Some(annealed) = anneal(&area, &[dap()], &start, effort, random) {
            let worst = worst_reliability(&mesh, LONG, &annealed.routing.forest);
            shares.extend(share_of_loss(&mesh, LONG, worst));
        }
    }
    let close = shares.iter().filter(|&&share| share > 0.5).count();
    assert!(shares.len() > 30 && close > 8, "{close} of {}", shares.len());
}

/// The fewest of the listener's neighbours among each meter's relays, over routes of up to so many hops.
fn plain_counts(mesh: &Mesh, listener: Meter, hops: u32) -> PerMeter<u32> {
    (0..hops).fold(mesh.per_meter(1000), |counts, _| {
        let through = |(parent, _)| match parent {
            Parent::Pole(_) => 0,
            Parent::Meter(relay) => {
                counts[relay] + u32::from(mesh.neighbours.error_rate(listener, relay).is_some())
            }
        };
        mesh.meters().map(|it| mesh.parents_of(it).map(through).min().unwrap_or(1000)).collect()
    })
}

#[test]
fn passing_traffic_is_the_plain_count_less_what_the_ration_allows() {
    let (rules, mut rationed) = (rules(LONG, 0.9), 0);
    for seed in 0..25 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mesh, effort) = (street(random, 90, 1150.0, 600.0), &mut unlimited());
        let (routes, hops) = (DeepRoutes::new(&mesh, &rules).unwrap(), mesh.hops_from([dap()], 13));
        if hops.iter().any(|&hops| hops > 13) {
            continue;
        }
        // Every other meter needs 1, so that two of those can be deep.
        let needs: PerMeter<f64> = mesh.meters().map(|it| (it.index() % 2) as f64).collect();
        let ration = Ration { needs: needs.clone(), spare: 2.5 };
        let found =
            Passing::new(&routes, &[dap()], &hops, |_| true, effort).counts(&ration, effort);
        for listener in mesh.meters().step_by(4) {
            let [shallow, any] = [8, 13].map(|hops| plain_counts(&mesh, listener, hops));
            let count =
                |test: &dyn Fn(Meter) -> bool| mesh.meters().filter(|&it| test(it)).count() as u32;
            let mut expected = Counts::default();
            for level in 0..4 {
                let passes = |it: Meter| hops[it] <= 8 && shallow[it] > level;
                let refused = count(&|it| passes(it) && any[it] <= level && needs[it] > 0.0);
                expected.deep += count(&|it| hops[it] > 8 && any[it] > level);
                expected.others +=
                    count(&|it| passes(it) && any[it] > level) + refused.saturating_sub(2);
                expected.shallow += count(&|it| passes(it) && needs[it] > 0.0).saturating_sub(2);
                rationed += refused.saturating_sub(2);
            }
            assert_eq!(found[listener], expected, "seed {seed}");
        }
    }
    assert!(rationed > 20, "{rationed}");
}

#[test]
fn the_ration_has_room_for_the_deep_meters_of_a_valid_plan() {
    for (forced, by_choice) in [(150, 150), (50, 50), (5, 150)] {
        let mut drawing = Drawing::default();
        let rail = drawing.rail(8);
        for (ring, &relay) in rail.iter().enumerate() {
            (0..4).for_each(|_| _ = drawing.add(Some(relay), ring));
        }
        let mut crowd = |count: usize| {
            let tail = (8..10).fold(rail[7], |relay, ring| drawing.add(Some(relay), ring));
            Vec::from_iter((0..count).map(|_| drawing.add(Some(tail), 20)))
        };
        let (deep, chosen) = (crowd(forced), crowd(by_choice));
        // These could keep within 8 hops by another way, on which a deep route would be too lossy.
        let near = drawing.rail(7)[6];
        for &meter in &chosen {
            drawing.links.extend([(meter, near, 0.1), (near, meter, 0.1)]);
        }
        let (mesh, poles, effort) = (&drawing.mesh(), [dap()], &mut unlimited());
        let rules = rules(LONG, worst_reliability(mesh, LONG, &drawing.forest));
        let (routes, cliques) =
            (DeepRoutes::new(mesh, &rules).unwrap(), Cliques::new(mesh, effort));
        let passing = Passing::new(&routes, &poles, &mesh.hops_from(poles, 13), |_| true, effort);
        let counts = passing.counts(&Ration::none(mesh), effort);
        let mut relief = mesh.per_meter(0.0);
        chosen.iter().for_each(|&meter| relief[meter] = 1.0);
        let case = Case::new(&routes, &cliques, &poles, deep);
        let Ration { needs, spare } = case.ration(&counts, &relief, effort);
        let needed: f64 = chosen.iter().map(|&meter| needs[meter]).sum();
        assert!(needed <= spare, "{needed} against {spare}");
    }
}
