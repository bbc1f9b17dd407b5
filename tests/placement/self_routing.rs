//! `routing = "self"`, against a literal router and an enumeration of every set of poles.

use crate::commands::dapbench;
use crate::costs::mixed_problem;
use crate::literal_router::{pole_sets, self_routed};
use crate::support::{HEURISTICS, instance, line, problem, solve};
use dapbench::{Instance, PoleDetails, PoleIndex, Problem, Rule, Scenario, Status};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn routing_itself(planned: &Problem) -> Problem {
    let scenario = planned.scenario().clone().with(["routing=self"]).unwrap();
    Problem::new(planned.instance().clone(), scenario).unwrap()
}

/// Routes only matter where meters have a choice, so these are denser than the other tiny problems.
fn crowded_problem(seed: u64) -> Problem {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (meters, poles) = (random.random_range(7..=9), random.random_range(4..=6));
    let mut scatter = |count| {
        let point = |_| (random.random_range(0.0..520.0), random.random_range(0.0..140.0));
        Vec::from_iter((0..count).map(point))
    };
    let mut sites = instance(&scatter(meters), &scatter(poles));
    if seed.is_multiple_of(3) {
        let details = |_| {
            let cost = *[0.0, 1.0, 1.5, 2.0, 3.25, 4.0, 7.0].choose(random).unwrap();
            PoleDetails::default().with_cost(cost).with_existing(random.random_bool(0.08))
        };
        sites = sites.with_pole_details((0..poles).map(details).collect()).unwrap();
    }
    let limit = match seed % 4 {
        0 | 1 => format!("max_meters_per_dap={}", random.random_range(3..=5)),
        2 => format!("reliability=0.98 traffic_scale={}", random.random_range(150..700)),
        _ => "max_packet_error_rate=0.7 max_hops=3 traffic_scale=300".to_owned(),
    };
    let changes = format!(
        "{limit} dap_height_m=3 delay_model={} redundancy={}",
        ["paper", "shared-channel"].choose(random).unwrap(),
        [1, 1, 1, 2].choose(random).unwrap()
    );
    Problem::new(sites, Scenario::default().with(changes.split(' ')).unwrap()).unwrap()
}

/// The least cost of any set of poles. The verifier must agree with the literal router on each.
fn least_cost(problem: &Problem, seed: u64) -> Option<f64> {
    let meters = Vec::from_iter(problem.required());
    let judged =
        pole_sets(problem).map(|daps| problem.verify(&self_routed(problem, &daps, &meters)));
    let agreed = judged.inspect(|verification| {
        let mut rules = verification.violations().iter().map(|it| it.rule);
        assert!(!rules.any(|rule| rule == Rule::WrongParent), "seed {seed}");
    });
    agreed.filter(|it| it.is_valid()).map(|it| it.cost()).reduce(f64::min)
}

/// Routes decide the optimum of few problems, so this draws until it has one.
fn problem_where_routes_matter(seed: u64) -> Problem {
    let matter = |planned: &Problem| {
        let (problem, best) = (routing_itself(planned), solve(planned, "search"));
        problem.required().eq(planned.required()) && best.cost() < least_cost(&problem, seed)
    };
    (1000 * seed..).map(crowded_problem).find(matter).unwrap()
}

/// Counts the problems whose optimum differs from the planned one, for the same required meters.
fn check(seeds: std::ops::Range<u64>) -> usize {
    let (mut differing, mut with_other_meters) = (0, 0);
    for seed in seeds {
        let planned = match seed % 7 {
            0 | 1 => mixed_problem(seed),
            2 => problem_where_routes_matter(seed),
            _ => crowded_problem(seed),
        };
        let problem = routing_itself(&planned);
        let least = least_cost(&problem, seed);
        for method in ["exact-highs", "exact-cbc"] {
            let outcome = solve(&problem, method);
            let found = (outcome.status(), outcome.cost(), outcome.cost_bound());
            assert_eq!(found, (Status::Optimal, least, least), "{method}, seed {seed}");
        }
        for method in HEURISTICS {
            let status = solve(&problem, method).status();
            let is_excused = status == Status::Short && method != "search";
            assert!(status == Status::Feasible || is_excused, "{method}, seed {seed}: {status}");
        }
        let (all_poles, meters) =
            (pole_sets(&planned).last().unwrap(), Vec::from_iter(planned.required()));
        let serves_all = planned.verify(&self_routed(&planned, &all_poles, &meters)).is_valid();
        assert_eq!(problem.required().eq(meters), serves_all, "seed {seed}");
        // A valid plan that is cheaper shows that the optima differ, whether or not it is proven.
        let best_planned = solve(&planned, "search").cost();
        differing += usize::from(serves_all && best_planned < least);
        with_other_meters += usize::from(!serves_all);
    }
    println!("dearer than planned routes: {differing}; with fewer meters: {with_other_meters}");
    differing
}

#[test]
fn exact_methods_find_the_enumerated_optimum() {
    assert!(check(0..42) >= 6);
}

#[test]
#[ignore = "the long form of the test above"]
fn exact_methods_find_the_enumerated_optimum_on_500_problems() {
    assert!(check(1000..1500) >= 50);
}

#[test]
fn routes_in_a_town_equal_those_of_the_literal_router() {
    let town = Instance::load("kotka").unwrap();
    let daps = Vec::from_iter((0..town.poles().len()).step_by(30).map(PoleIndex::new));
    for changes in [
        "max_packet_error_rate=0.1",
        "max_packet_error_rate=0.9 max_hops=3",
        "max_meters_per_dap=150",
        // Stored error rates are furthest from the true ones at such a step.
        "max_packet_error_rate=0.5 packet_error_table=[[5,0.45],[16,0.4],[16.0001,0]]",
    ] {
        let changes = changes.split(' ').chain(["routing=self", "traffic_scale=0"]);
        let problem =
            Problem::new(town.clone(), Scenario::default().with(changes).unwrap()).unwrap();
        let expected = self_routed(&problem, &daps, &Vec::from_iter(problem.required()));
        assert!(expected.routes.len() > 1000);
        assert!(problem.route(&daps) == expected, "{}", problem.scenario().name());
    }
}

#[test]
fn the_order_of_rows_cannot_steer_ties() {
    let town = Instance::load("ieee-european-lv").unwrap();
    let parents = |is_reversed: bool| {
        let [mut meters, mut poles] = [town.meters().to_vec(), town.poles()[..3].to_vec()];
        if is_reversed {
            meters.reverse();
            poles.reverse();
        }
        let scenario = Scenario::default().with(["routing=self", "max_meters_per_dap=20"]).unwrap();
        let problem = Problem::new(Instance::new("t", meters, poles).unwrap(), scenario).unwrap();
        let sites = problem.instance();
        let named =
            |route: &dapbench::Route| (sites[route.meter].id.clone(), sites[route.pole].id.clone());
        let plan = problem.route(&[0, 1, 2].map(PoleIndex::new));
        std::collections::BTreeMap::from_iter(plan.routes.iter().map(named))
    };
    assert!(parents(false).len() > 40);
    assert_eq!(parents(false), parents(true));
}

#[test]
fn a_plan_that_states_other_routes_breaks_a_rule() {
    let planned = problem(&line([10, 20]), &line([0]), &[]);
    let mut plan = planned.route(&[PoleIndex::new(0)]);
    plan.routes[1].parent = Some(plan.routes[0].meter);
    assert!(planned.verify(&plan).is_valid());
    let verification = routing_itself(&planned).verify(&plan);
    let messages = Vec::from_iter(verification.violations().iter().map(ToString::to_string));
    let expected = r#"meter "m1" is routed through meter "m0", and by itself it takes pole "p0""#;
    assert_eq!(messages, [format!("wrong-parent: {expected}")]);
}

#[test]
fn the_warning_counts_the_meters_that_fail_on_their_own_routes() {
    let mut warned = 0;
    for seed in 0..60 {
        let planned = crowded_problem(seed);
        let outcome = solve(&planned, "search");
        let (plan, meters) = (outcome.plan().unwrap(), Vec::from_iter(planned.required()));
        let own = planned.verify(&self_routed(&planned, &plan.daps, &meters));
        let warning = planned.routing_warning(plan);
        assert_eq!(warning.is_none(), own.is_valid(), "seed {seed}");
        if own.is_short() {
            let found = warning.map(|it| (it.failing, it.worst_reliability));
            assert_eq!(found, Some((own.unserved(), 0.0)), "seed {seed}");
        }
        warned += usize::from(warning.is_some());
    }
    assert!((10..50).contains(&warned), "{warned}");
}

#[test]
fn an_outage_loses_the_meters_that_fail_once_all_have_joined_again() {
    let mut lost_in_all = 0;
    for seed in 0..40 {
        let problem = routing_itself(&crowded_problem(seed));
        let (outcome, meters) = (solve(&problem, "search"), Vec::from_iter(problem.required()));
        let plan = outcome.plan().unwrap();
        for outage in problem.outages(plan) {
            let others = Vec::from_iter(plan.daps.iter().copied().filter(|&it| it != outage.pole));
            let after = self_routed(&problem, &others, &meters);
            assert_eq!(problem.plan_after_outage(plan, outage.pole), after, "seed {seed}");
            let verification = problem.verify(&after);
            let broken = |rule| verification.violations().iter().filter(move |it| it.rule == rule);
            let failing = broken(Rule::MissingMeter).chain(broken(Rule::Reliability));
            let failing = std::collections::BTreeSet::from_iter(failing.map(|it| &it.site));
            assert!(outage.lost() == failing.len() || broken(Rule::Overload).count() > 0);
            lost_in_all += outage.lost();
        }
    }
    assert!(lost_in_all > 40);
}

#[test]
fn programs_with_routes_in_them_decline() {
    let problem = routing_itself(&crowded_problem(1));
    for method in ["ip-cbc", "paper-cbc"] {
        let outcome = solve(&problem, method);
        assert!(outcome.status() == Status::TooLarge && outcome.plan().is_none());
    }
}

#[test]
fn planned_routes_keep_their_hash_and_their_text() {
    let planned = crowded_problem(1);
    let stated = planned.scenario().clone().with(["routing=self", "routing=planned"]).unwrap();
    assert!(!stated.to_toml().contains("\nrouting"));
    assert_eq!(Problem::new(planned.instance().clone(), stated).unwrap().hash(), planned.hash());
    assert_ne!(routing_itself(&planned).hash(), planned.hash());
    let error = Scenario::default().with(["routing=rpl"]).unwrap_err().to_string();
    assert!(error.contains("`planned` or `self`"), "{error}");
}

/// Both meters hear `east`, where only one has room. By themselves the one with the better link takes it.
#[test]
fn verify_warns_and_simulate_follows_the_mesh() {
    let folder = tempfile::tempdir().unwrap();
    let sites = "kind,id,x,y\nmeter,a,0,0\nmeter,b,529,0\npole,west,-329,0\npole,east,200,0\n\
                 pole,far,600,0\n";
    let plan = r#"{"daps": ["west", "east"], "routes": [
        {"meter": "a", "parent": null, "pole": "west"}, {"meter": "b", "parent": null, "pole": "east"}]}"#;
    std::fs::write(folder.path().join("sites.csv"), sites).unwrap();
    std::fs::write(folder.path().join("plan.json"), plan).unwrap();
    let run = |arguments: &str| dapbench(folder.path(), arguments);
    let (code, text) = run("verify sites.csv plan.json --set max_meters_per_dap=1");
    let warning = "1 meter would fail if the mesh routed itself";
    assert!(code == 0 && text.contains(warning) && text.contains("--set routing=self"), "{text}");
    assert!(!run("verify sites.csv plan.json").1.contains("warning"));
    let (code, text) =
        run("simulate sites.csv plan.json --set max_meters_per_dap=1 --set routing=self");
    assert!(code == 1 && text.contains(": 1 meter, 2 DAPs"), "{text}");
    std::fs::write(folder.path().join("poles.json"), r#"{"daps": ["east"]}"#).unwrap();
    assert!(run("verify sites.csv poles.json --set routing=self").1.starts_with("valid: 1 DAPs"));
}
