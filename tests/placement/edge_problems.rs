//! Seeded problems with a plan that is only just valid.
//!
//! Each is made around one plan, and its traffic, target or deadline is then bisected to where that
//! plan stops being valid. That finds whichever rounding or limit of the model comes first.

use crate::brute_force::each_plan;
use crate::support::{instance, line};
use dapbench::{
    Instance, Link, LinkEnd, MeterIndex, Plan, PoleDetails, PoleIndex, Problem, Route, Rule,
    Scenario,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const TRAFFIC: usize = 0;
const TARGET: usize = 1;
const DEADLINE: usize = 2;

/// What a problem's figures are drawn from.
struct Aim {
    least_meters: usize,
    /// The chances that a meter sends to the one before it, and to a pole.
    shapes: &'static [(f64, f64)],
    more_links: f64,
    error_rates: &'static [&'static [f64]],
    /// Categories, with the slots that the deadline leaves each hop of the deepest route.
    traffic: &'static [(&'static [&'static str], &'static [u32])],
    /// The target, as a share of what the plan reaches on an idle network.
    targets: &'static [f64],
    /// The dial that is turned after the traffic, if any.
    last_dials: &'static [Option<usize>],
}

const ANYTHING: Aim = Aim {
    least_meters: 2,
    shapes: &[(1.0, 0.0), (0.8, 0.0), (0.4, 0.3), (0.0, 1.0)],
    more_links: 0.1,
    error_rates: &[&[0.0], &[0.0, 0.001, 0.02], &[0.1], &[0.0, 0.125, 0.3, 0.5]],
    traffic: &[(&["mc"], &[2, 3, 4, 200]), (&["nc"], &[5, 12, 100]), (&["mc", "nc"], &[12, 30])],
    targets: &[0.01, 0.3, 0.9, 0.99, 0.999, 0.999_999],
    last_dials: &[None, Some(TARGET), Some(DEADLINE)],
};

const FULL_DAP: Aim = Aim {
    shapes: &[(0.0, 1.0)],
    more_links: 0.0,
    error_rates: &[&[0.0], &[0.125], &[0.5], &[0.1, 0.3, 0.5]],
    traffic: &[(&["mc"], &[200]), (&["mc"], &[30, 200]), (&["nc"], &[200])],
    targets: &[0.01, 0.3, 0.9],
    last_dials: &[None],
    ..ANYTHING
};

const DEEP_ROUTES: Aim = Aim {
    least_meters: 6,
    shapes: &[(0.8, 0.0), (0.6, 0.0)],
    more_links: 0.5,
    error_rates: &[&[0.0], &[0.0, 0.0, 0.0001]],
    traffic: &[(&["mc"], &[2, 3, 3, 3, 4])],
    targets: &[0.99, 0.999, 0.9999],
    last_dials: &[None],
};

pub struct Edge {
    instance: Instance,
    plan: Plan,
    /// The settings that stay as they are drawn.
    settings: Vec<String>,
    categories: &'static [&'static str],
    /// Those that are bisected.
    dials: [f64; 3],
}

fn pick<T: Copy>(random: &mut ChaCha8Rng, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

fn hops(routes: &[Route], route: &Route) -> usize {
    std::iter::successors(Some(route), |it| it.parent.map(|relay| &routes[relay.get()])).count()
}

/// One or two trees with a few more links. Each meter also has a dearer pole to itself, so that it is
/// required, and so that a bound which rules the plan out is mostly above it.
fn draw_network(random: &mut ChaCha8Rng, aim: &Aim) -> (Instance, Plan) {
    let (meters, roots) = (random.random_range(aim.least_meters..=7), pick(random, &[1, 1, 1, 2]));
    let ((chain, star), rates) = (pick(random, aim.shapes), pick(random, aim.error_rates));
    let (mut routes, mut links) = (Vec::<Route>::new(), Vec::new());
    for meter in (0..meters).map(MeterIndex::new) {
        let mut route = Route::new(meter, None, PoleIndex::new(meter.get() % roots));
        if meter.get() >= roots && !random.random_bool(star) {
            let relay =
                if random.random_bool(chain) { routes.last() } else { routes.choose(random) };
            route = Route::new(meter, relay.map(|it| it.meter), relay.unwrap().pole);
        }
        let own = LinkEnd::Pole(PoleIndex::new(roots + meter.get()));
        let parent = route.parent.map_or(LinkEnd::Pole(route.pole), LinkEnd::Meter);
        links.extend([Link::new(meter, own, 0.0), Link::new(meter, parent, pick(random, rates))]);
        for other in routes.iter().filter(|it| Some(it.meter) != route.parent) {
            let is_level = hops(&routes, other).abs_diff(hops(&routes, &route)) <= 1;
            if is_level && random.random_bool(aim.more_links) {
                links.push(Link::new(meter, LinkEnd::Meter(other.meter), pick(random, rates)));
            }
        }
        routes.push(route);
    }
    let dearer = pick(random, &[1.0, 3.0, 3.0, 3.000_001]);
    let cost = |pole| PoleDetails::default().with_cost(if pole < roots { 1.0 } else { dearer });
    let sites = instance(&line(0..meters as i32), &line(0..(roots + meters) as i32));
    let sites = sites.with_pole_details((0..roots + meters).map(cost).collect()).unwrap();
    (sites.with_links(links).unwrap(), Plan::new((0..roots).map(PoleIndex::new).collect(), routes))
}

impl Edge {
    fn draw(random: &mut ChaCha8Rng, model: &str, aim: &Aim) -> Self {
        let (instance, plan) = draw_network(random, aim);
        let slots = [random.random_range(1..=12), random.random_range(1..=12)];
        let mut settings = vec![
            format!("delay_model={model}"),
            "link_model=file".to_owned(),
            "max_packet_error_rate=0.5".to_owned(),
            format!("tdma_slots={}", slots[0]),
            format!("csma_slots={}", slots[1]),
            format!("attempts={}", random.random_range(1..=4)),
            format!("backoff_windows={}", pick(random, &["[1]", "[2, 4]", "[8, 16, 32, 32, 32]"])),
        ];
        let cap = format!("max_meters_per_dap={}", plan.routes.len());
        settings.extend(random.random_bool(0.2).then_some(cap));
        let (categories, allowances) = pick(random, aim.traffic);
        // The deadline in slots is next to a step of the deepest route's allowance, or else whole.
        let hops = plan.routes.iter().map(|it| hops(&plan.routes, it)).max().unwrap() as f64;
        let allowance = f64::from(pick(random, allowances));
        let off =
            1e-9 * pick(random, &[0.0, 0.5, -1.0, -1.5, -0.7 * hops, -0.9 * hops, -1.1 * hops]);
        let stretch =
            f64::from(slots[0] + slots[1]) / f64::from(slots[usize::from(categories[0] == "nc")]);
        let deadline = match model {
            "paper" => (allowance * hops + off) * stretch,
            _ => (allowance * hops * stretch).ceil() + off,
        };
        Self { instance, plan, settings, categories, dials: [1e-3, 1e-4, 0.01 * deadline] }
    }

    fn problem(&self) -> Problem {
        let [traffic, target, deadline] = self.dials;
        let class = |it| {
            format!(
                "{{name='{it}', category='{it}', bytes=100, interval_s=100, deadline_s={deadline:?}}}"
            )
        };
        let classes = Vec::from_iter(self.categories.iter().map(class)).join(", ");
        let dials = [
            format!("traffic=[{classes}]"),
            format!("traffic_scale={traffic:?}"),
            format!("reliability={target:?}"),
        ];
        let scenario = Scenario::default().with(self.settings.iter().chain(&dials)).unwrap();
        Problem::new(self.instance.clone(), scenario).unwrap()
    }

    /// Turns a dial towards a value for as long as the plan stays valid, to within a share of
    /// 10^-12. Returns the rule that the plan breaks just beyond, if any.
    fn turn(&mut self, dial: usize, mut beyond: f64) -> Option<Rule> {
        let (mut valid, mut broken) = (self.dials[dial], None);
        while (valid / beyond - 1.0).abs() > 1e-12 {
            self.dials[dial] = (valid * beyond).sqrt();
            match self.problem().verify(&self.plan).violations().first() {
                Some(violation) => (beyond, broken) = (self.dials[dial], Some(violation.rule)),
                None => valid = self.dials[dial],
            }
        }
        self.dials[dial] = valid;
        broken
    }

    /// Raises the traffic until no routing to the plan's poles bears more. A router is then likely to
    /// miss the one that is left, and the arguments that refute poles get their turn.
    fn load(&mut self) -> Option<Rule> {
        loop {
            let broken = self.turn(TRAFFIC, 1e5)?;
            let borne = self.dials[TRAFFIC];
            self.dials[TRAFFIC] *= 1.000_001;
            let (problem, mut better) = (self.problem(), None);
            each_plan(&problem, |plan| {
                let is_alike =
                    plan.daps == self.plan.daps && plan.routes.len() == self.plan.routes.len();
                if better.is_none() && is_alike && problem.verify(plan).is_valid() {
                    better = Some(plan.clone());
                }
            });
            let Some(better) = better else {
                self.dials[TRAFFIC] = borne;
                return Some(broken);
            };
            self.plan = better;
        }
    }

    /// A problem on which the plan is only just valid, with the rule that it all but breaks.
    pub fn find(seed: u64, model: &str) -> (Problem, Plan, Rule) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let aim = [&ANYTHING, &FULL_DAP, &ANYTHING, &DEEP_ROUTES][seed as usize % 4];
        loop {
            let mut edge = Self::draw(&mut random, model, aim);
            if !edge.problem().verify(&edge.plan).is_valid() {
                continue;
            }
            edge.turn(TARGET, 1.0 - 1e-9);
            edge.dials[TARGET] *= pick(&mut random, aim.targets);
            let mut broken = edge.load();
            if let Some(dial) = pick(&mut random, aim.last_dials) {
                edge.dials[TRAFFIC] *= pick(&mut random, &[0.01, 0.5, 0.99]);
                broken = edge.turn(dial, if dial == TARGET { 1.0 - 1e-13 } else { 1e-3 });
            }
            let problem = edge.problem();
            if let Some(rule) = broken.filter(|_| problem.verify(&edge.plan).is_valid()) {
                return (problem, edge.plan, rule);
            }
        }
    }
}
