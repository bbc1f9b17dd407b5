//! `tradeoff`, against an enumeration of every partial plan, and against a plain covering program.

use crate::brute_force::each_plan_of;
use crate::commands::dapbench;
use crate::costs::{mixed_problem, poles_by_hops};
use crate::literal_router::pole_sets;
use crate::self_routing::routing_itself;
use dapbench::{
    Goal, Instance, Options, Plan, PoleDetails, PoleIndex, Problem, Scenario, Status, TradeoffPoint,
};
use good_lp::{Expression, Solution, SolverModel, default_solver, variable, variables};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

/// The points, after the verifier has confirmed the figures of each.
fn verified(problem: &Problem, goals: &[Goal]) -> Vec<TradeoffPoint> {
    let points = problem.tradeoff(goals, &Options::default()).unwrap();
    for point in &points {
        let verification = problem.verify(&point.plan);
        assert!(verification.is_valid() || verification.is_short());
        let served = problem.required_count() - verification.unserved();
        assert_eq!((served, verification.cost()), (point.served, point.cost));
        assert!(point.served <= point.served_bound && point.cost_bound <= point.cost);
    }
    points
}

/// For each number of meters, the least cost of any plan that serves at least so many.
fn least_costs(problem: &Problem) -> Vec<f64> {
    let required = Vec::from_iter(problem.required());
    let cost = |daps: &Vec<PoleIndex>| problem.verify(&Plan::new(daps.clone(), Vec::new())).cost();
    let pole_sets = Vec::from_iter(pole_sets(problem).map(|daps| (cost(&daps), daps)));
    let mut least = vec![f64::INFINITY; required.len() + 1];
    for mask in (0..1_u32 << required.len()).rev() {
        let chosen = (0..required.len()).filter(|place| mask >> place & 1 == 1);
        let meters = Vec::from_iter(chosen.map(|place| required[place]));
        each_plan_of(problem, &meters, |plan| {
            for (cost, daps) in &pole_sets {
                if *cost < least[meters.len()] && plan.daps.iter().all(|it| daps.contains(it)) {
                    let verification =
                        problem.verify(&Plan::new(daps.clone(), plan.routes.clone()));
                    if verification.is_valid() || verification.is_short() {
                        least[..=meters.len()].iter_mut().for_each(|it| *it = it.min(*cost));
                    }
                }
            }
        });
    }
    least
}

/// Counts the problems in which load or a cap lifts the cost of some share below the whole.
fn check(seeds: std::ops::Range<u64>) -> usize {
    let mut lifted = 0;
    for seed in seeds {
        let planned = mixed_problem(seed);
        let problem = if seed % 3 == 0 { routing_itself(&planned) } else { planned };
        let (least, count) = (least_costs(&problem), problem.required_count());
        let shares = |count| (1..=count).map(move |it| Goal::Serve(it as f64 / count as f64));
        for (goal, &cost) in shares(count).zip(&least[1..]) {
            let point = &verified(&problem, &[goal])[0];
            let found = (point.status, point.cost, point.cost_bound);
            assert_eq!(found, (Status::Optimal, cost, cost), "seed {seed}, {goal:?}");
        }
        let most = |budget: f64| least.iter().rposition(|&cost| cost <= budget).unwrap();
        let budgets = Vec::from_iter(least.iter().flat_map(|&it| [it, (it - 0.01).max(0.0)]));
        let goals = Vec::from_iter(budgets.iter().copied().map(Goal::Budget));
        for (point, &budget) in verified(&problem, &goals).iter().zip(&budgets) {
            let found = (point.status, point.served, point.served_bound, point.cost);
            let expected = (Status::Optimal, most(budget), most(budget), least[most(budget)]);
            assert_eq!(found, expected, "seed {seed}, budget {budget}");
        }
        let mut corners = Vec::from_iter(least[count.min(1)..].iter().map(|&it| (it, most(it))));
        corners.dedup();
        let curve = verified(&problem, &[]);
        assert!(curve.iter().all(|point| point.status == Status::Optimal), "seed {seed}");
        assert_eq!(Vec::from_iter(curve.iter().map(|it| (it.cost, it.served))), corners, "{seed}");

        let idle =
            problem.scenario().clone().with(["traffic_scale=1e-9", "max_meters_per_dap=none"]);
        let idle = Problem::new(problem.instance().clone(), idle.unwrap()).unwrap();
        if idle.required().eq(problem.required()) && count > 1 {
            let points = verified(&idle, &Vec::from_iter(shares(count).take(count - 1)));
            lifted += usize::from(points.iter().zip(&least[1..]).any(|(it, &cost)| it.cost < cost));
        }
    }
    println!("load or a cap lifts a partial plan's cost on {lifted}");
    lifted
}

#[test]
fn every_point_equals_the_enumerated_one() {
    assert!(check(0..40) >= 2);
}

#[test]
#[ignore = "the long form of the test above"]
fn every_point_equals_the_enumerated_one_on_300_problems() {
    assert!(check(1000..1300) >= 15);
}

/// The maximal covering program, over the meters that some pole has in reach.
fn covering_optimum(rows: &[Vec<usize>], costs: &[f64], goal: Goal) -> f64 {
    let mut weights: BTreeMap<&[usize], f64> = BTreeMap::new();
    rows.iter().filter(|row| !row.is_empty()).for_each(|it| *weights.entry(it).or_default() += 1.0);
    let mut variables = variables!();
    let chosen = Vec::from_iter(costs.iter().map(|_| variables.add(variable().binary())));
    let cost: Expression = chosen.iter().zip(costs).map(|(&it, &cost)| cost * it).sum();
    let (mut served, mut constraints) = (Expression::default(), Vec::new());
    for (row, &weight) in &weights {
        let covered = variables.add(variable().clamp(0, 1));
        constraints.push(row.iter().map(|&it| chosen[it]).sum::<Expression>().geq(covered));
        served += weight * covered;
    }
    let (objective, limit) = match goal {
        Goal::Serve(share) => (cost, served.geq((share * weights.values().sum::<f64>()).ceil())),
        Goal::Budget(budget) => (-served, cost.leq(budget)),
        _ => unreachable!(),
    };
    let model = variables.minimise(objective.clone()).using(default_solver);
    let mut model = model.with_all(constraints).with(limit);
    model.set_parameter("log", "0");
    model.solve().unwrap().eval(objective).abs().round()
}

fn check_region(region: &str, ranges: (usize, f64, f64), has_costs: bool) {
    let (instance, random) = (Instance::load(region).unwrap(), &mut ChaCha8Rng::seed_from_u64(7));
    let cost = |_| match has_costs {
        true if random.random_bool(0.003) => 0.0,
        true => f64::from(random.random_range(3..=9)),
        false => 1.0,
    };
    let costs = Vec::from_iter(instance.poles().iter().map(cost));
    let details =
        costs.iter().map(|&it| PoleDetails::default().with_cost(it).with_existing(it == 0.0));
    let (rows, (hops, pole_m, meter_m)) = (poles_by_hops(&instance, ranges), ranges);
    let changes = format!(
        "link_model=range traffic_scale=0.001 max_hops={hops} pole_range_m={pole_m} meter_range_m={meter_m}"
    );
    let scenario = Scenario::default().with(changes.split(' ')).unwrap();
    let problem = Problem::new(instance.with_pole_details(details.collect()).unwrap(), scenario);
    let each = if has_costs { 4.0 } else { 1.0 };
    let goals =
        [Goal::Serve(0.83), Goal::Serve(0.97), Goal::Budget(3.0 * each), Goal::Budget(7.0 * each)];
    for (point, goal) in verified(&problem.unwrap(), &goals).iter().zip(goals) {
        let found = if matches!(goal, Goal::Serve(_)) { point.cost } else { point.served as f64 };
        let expected = (Status::Optimal, covering_optimum(&rows, &costs, goal));
        assert_eq!((point.status, found), expected, "{region}, {goal:?}");
        println!("{region}, {goal:?}: {found}");
    }
}

#[test]
fn points_of_a_real_region_equal_those_of_a_plain_covering_program() {
    check_region("ieee9500", (2, 150.0, 90.0), true);
}

#[test]
#[ignore = "the long form of the test above"]
fn points_of_four_real_regions_equal_those_of_a_plain_covering_program() {
    for has_costs in [false, true] {
        check_region("ieee9500", (3, 150.0, 90.0), has_costs);
        check_region("kotka", (3, 150.0, 60.0), has_costs);
        check_region("helsinki", (2, 120.0, 50.0), has_costs);
        check_region("schutterwald", (4, 200.0, 50.0), has_costs);
    }
}

#[test]
fn impossible_goals_are_refused() {
    let problem = mixed_problem(0);
    for goal in
        [Goal::Serve(95.0), Goal::Serve(f64::NAN), Goal::Budget(-1.0), Goal::Budget(f64::INFINITY)]
    {
        let error = problem.tradeoff(&[goal], &Options::default()).unwrap_err();
        assert!(error.to_string().contains("must"), "{error}");
    }
}

#[test]
fn the_command_writes_rows_plans_maps_and_the_curve() {
    let folder = tempfile::tempdir().unwrap();
    let sites =
        "kind,id,x,y\nmeter,a,0,0\nmeter,b,9,0\nmeter,c,5000,0\npole,p,0,9\npole,q,5000,9\n";
    std::fs::write(folder.path().join("sites.csv"), sites).unwrap();
    let run = |arguments: &str| dapbench(folder.path(), arguments);
    let read = |file: &str| std::fs::read_to_string(folder.path().join(file)).unwrap();
    let (code, text) = run("tradeoff sites.csv --serve 1,0.5 --format json --plans p --maps m");
    let rows: serde_json::Value = serde_json::from_str(&text).unwrap();
    let expected = serde_json::json!({"serve": 0.5, "budget": null, "required": 3, "served": 2,
        "served_bound": 2, "daps": 1, "cost": 1.0, "cost_bound": 1.0, "status": "optimal"});
    assert_eq!((code, &rows[0]["daps"], &rows[1]), (0, &2.into(), &expected));
    assert!(run("verify sites.csv p/plan-1.json").1.starts_with("valid: 2 DAPs"));
    assert!(run("verify sites.csv p/plan-2.json").1.starts_with("short: 1 DAPs, 2 of 3"));
    assert!(read("m/map-2.svg").contains("1 unserved"));
    let (_, text) = run("tradeoff sites.csv --format csv --svg curve.svg");
    let rows = Vec::from_iter(text.lines().skip(1));
    assert_eq!(rows, [",1.0,3,2,2,1,1.0,1.0,optimal", ",2.0,3,3,3,2,2.0,2.0,optimal"]);
    assert!(read("curve.svg").contains("upper bound"));
    let (code, text) = run("tradeoff sites.csv --serve 95");
    assert!(code == 2 && text.contains("0.95 is 95%"), "{text}");
}
