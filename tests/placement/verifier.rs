//! The verifier rejects each kind of wrong plan, and blames the right site.

use crate::support::{line, problem};
use dapbench::{MeterIndex, Plan, PoleIndex, Problem, Route, Rule};

/// Four meters in a row, of which only the first reaches `p0` and only the last `p1`, and one far off.
fn street(changes: &[&str]) -> Problem {
    problem(&line([300, 450, 600, 750, 9000]), &line([0, 1050]), changes)
}

fn route(meter: usize, parent: Option<usize>, pole: usize) -> Route {
    Route::new(MeterIndex::new(meter), parent.map(MeterIndex::new), PoleIndex::new(pole))
}

/// A chain of meters to `p0`.
fn chain(length: usize) -> Plan {
    Plan::new(
        vec![PoleIndex::new(0)],
        (0..length).map(|it| route(it, it.checked_sub(1), 0)).collect(),
    )
}

#[track_caller]
fn assert_broken(problem: &Problem, plan: &Plan, expected: &[(Rule, &str)]) {
    let verification = problem.verify(plan);
    let found: Vec<_> =
        verification.violations().iter().map(|it| (it.rule, it.site.as_str())).collect();
    assert_eq!(found, expected);
    assert_eq!(verification.is_valid(), expected.is_empty());
}

#[track_caller]
fn assert_change_breaks(change: impl FnOnce(&mut Plan), expected: &[(Rule, &str)]) {
    let mut plan = chain(4);
    change(&mut plan);
    assert_broken(&street(&[]), &plan, expected);
}

#[test]
fn the_plain_chain_is_valid() {
    assert_change_breaks(|_| {}, &[]);
}

#[test]
fn a_ring_of_parents() {
    let close = problem(&line([0, 10, 20]), &line([0]), &[]);
    let ring = Plan::new(
        vec![PoleIndex::new(0)],
        (0..3).map(|it| route(it, Some((it + 1) % 3), 0)).collect(),
    );
    let rules = Vec::from_iter(close.verify(&ring).violations().iter().map(|it| it.rule));
    assert_eq!(rules, [Rule::Ring]);
    assert_change_breaks(|plan| plan.routes[3] = route(3, Some(3), 0), &[(Rule::Ring, "m3")]);
}

#[test]
fn a_missing_meter_makes_a_plan_short() {
    assert_broken(&street(&[]), &chain(3), &[(Rule::MissingMeter, "m3")]);
    let verification = street(&[]).verify(&chain(3));
    assert!(verification.is_short() && verification.unserved() == 1);
}

#[test]
fn a_missing_relay_makes_a_plan_invalid() {
    let mut plan = chain(4);
    plan.routes.remove(2);
    assert_broken(&street(&[]), &plan, &[(Rule::BrokenRoute, "m3"), (Rule::MissingMeter, "m2")]);
    assert!(!street(&[]).verify(&plan).is_short());
}

#[test]
fn a_link_out_of_range() {
    assert_change_breaks(
        |plan| plan.routes[3] = route(3, Some(1), 0),
        &[(Rule::LinkOutOfRange, "m3")],
    );
    assert_change_breaks(
        |plan| plan.routes[1] = route(1, None, 0),
        &[(Rule::LinkOutOfRange, "m1")],
    );
}

#[test]
fn an_unchosen_pole() {
    assert_change_breaks(|plan| plan.routes[3] = route(3, None, 1), &[(Rule::UnchosenPole, "m3")]);
}

#[test]
fn a_route_that_ends_elsewhere_than_it_says() {
    let mislabel = |plan: &mut Plan| {
        plan.daps.push(PoleIndex::new(1));
        plan.routes[3] = route(3, Some(2), 1);
    };
    assert_change_breaks(mislabel, &[(Rule::WrongPole, "m3")]);
}

#[test]
fn too_many_hops() {
    assert_broken(&street(&["max_hops=3"]), &chain(4), &[(Rule::TooManyHops, "m3")]);
}

#[test]
fn a_missed_reliability() {
    // From 15 hops on there is no slot for a retry, and the first link loses 9% of its packets.
    let long = problem(&line((0..15).map(|hop| 330 + 168 * hop)), &line([0, 2700]), &[]);
    assert_broken(&long, &chain(15), &[(Rule::Reliability, "m14")]);
}

#[test]
fn a_dap_with_too_many_meters() {
    assert_broken(&street(&["max_meters_per_dap=3"]), &chain(4), &[(Rule::Overload, "p0")]);
}

#[test]
fn a_dap_with_too_much_traffic() {
    // Each meter sends 0.08 packets a slot, and a DAP takes 7/16: five fit and six do not.
    let spokes = [
        (300.0, 0.0),
        (150.0, 260.0),
        (-150.0, 260.0),
        (-300.0, 0.0),
        (-150.0, -260.0),
        (150.0, -260.0),
    ];
    let traffic = "traffic=[{name='a', category='mc', bytes=250, interval_s=0.125, deadline_s=1}]";
    let star = problem(&spokes, &[(0.0, 0.0), (400.0, 0.0)], &[traffic]);
    let mut plan =
        Plan::new(vec![PoleIndex::new(0)], (0..6).map(|it| route(it, None, 0)).collect());
    assert_broken(&star, &plan, &[(Rule::Overload, "p0")]);
    plan.daps.push(PoleIndex::new(1));
    plan.routes[0] = route(0, None, 1);
    assert_broken(&star, &plan, &[]);
}

#[test]
fn an_index_outside_the_instance() {
    assert_change_breaks(|plan| plan.daps.push(PoleIndex::new(7)), &[(Rule::UnknownId, "#7")]);
    assert_change_breaks(|plan| plan.routes.push(route(8, None, 0)), &[(Rule::UnknownId, "#8")]);
    assert_change_breaks(|plan| plan.routes[3] = route(3, Some(9), 0), &[(Rule::UnknownId, "#9")]);
    assert_change_breaks(|plan| plan.routes[3] = route(3, Some(2), 6), &[(Rule::UnknownId, "#6")]);
}

#[test]
fn a_site_listed_twice() {
    assert_change_breaks(|plan| plan.daps.push(PoleIndex::new(0)), &[(Rule::Duplicate, "p0")]);
    assert_change_breaks(|plan| plan.routes.push(route(0, None, 0)), &[(Rule::Duplicate, "m0")]);
}

#[test]
fn a_meter_that_was_set_aside() {
    assert_change_breaks(
        |plan| plan.routes.push(route(4, Some(3), 0)),
        &[(Rule::ExcludedMeter, "m4")],
    );
}
