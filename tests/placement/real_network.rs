//! The model and the verifier under costs, existing DAPs, redundancy, heights and listed links.

use crate::support::{instance, line};
use dapbench::{
    Instance, Link, LinkEnd, MeterIndex, Plan, PoleDetails, PoleIndex, Problem, Route, Rule,
    Scenario,
};

fn under(instance: &Instance, changes: &[&str]) -> Problem {
    Problem::new(instance.clone(), Scenario::default().with(changes).unwrap()).unwrap()
}

fn priced(instance: Instance, costs: &[f64]) -> Instance {
    instance
        .with_pole_details(costs.iter().map(|&it| PoleDetails::default().with_cost(it)).collect())
        .unwrap()
}

/// Each meter in turn sends straight to its pole.
fn direct(daps: &[usize], poles: &[usize]) -> Plan {
    let route = |(meter, &pole)| Route::new(MeterIndex::new(meter), None, PoleIndex::new(pole));
    Plan::new(
        daps.iter().copied().map(PoleIndex::new).collect(),
        poles.iter().enumerate().map(route).collect(),
    )
}

fn broken(problem: &Problem, plan: &Plan) -> Vec<(Rule, String)> {
    problem.verify(plan).violations().iter().map(|it| (it.rule, it.site.clone())).collect()
}

fn to_pole(meter: usize, pole: usize, rate: f64) -> Link {
    Link::new(MeterIndex::new(meter), LinkEnd::Pole(PoleIndex::new(pole)), rate)
}

#[test]
fn costs_add_up_exactly_to_seven_digits() {
    for (costs, total, is_rounded) in [
        ([0.1, 0.2], 0.3, false),
        ([0.0, 0.0], 0.0, false),
        ([1e-300, 3e-300], 4e-300, false),
        ([9_999_999.0, 1.0], 1e7, false),
        ([1000.0, 0.1 + 0.2], 1000.3, false),
        ([1000.0, 0.0014], 1000.001, true),
    ] {
        let problem = under(&priced(instance(&line([0]), &line([10, 20])), &costs), &[]);
        assert_eq!(problem.verify(&direct(&[0, 1], &[0])).cost(), total);
        assert_eq!(problem.warnings().len(), usize::from(is_rounded), "{costs:?}");
    }
}

#[test]
fn an_existing_dap_is_free_and_in_every_plan_even_out_of_range() {
    let details = [false, true].map(|it| PoleDetails::default().with_cost(5.0).with_existing(it));
    let problem = under(
        &instance(&line([0]), &line([10, 9000])).with_pole_details(details.into()).unwrap(),
        &[],
    );
    assert_eq!(
        broken(&problem, &direct(&[0], &[0])),
        [(Rule::MissingExistingDap, "p1".to_owned())]
    );
    let verification = problem.verify(&problem.route(&[PoleIndex::new(0)]));
    assert_eq!((verification.is_valid(), verification.daps(), verification.cost()), (true, 2, 5.0));
}

#[test]
fn redundancy_asks_for_no_more_than_the_poles_in_reach() {
    let town = instance(&line([0, 5000]), &line([10, 20, 30, 5010]));
    let problem = under(&town, &["redundancy=2"]);
    assert_eq!(broken(&problem, &direct(&[0, 3], &[0, 3])), [(Rule::Redundancy, "m0".to_owned())]);
    assert!(problem.verify(&direct(&[0, 2], &[0])).is_short());
    let plan = direct(&[0, 2, 3], &[0, 3]);
    assert_eq!(broken(&problem, &plan), []);

    let file = tempfile::NamedTempFile::new().unwrap();
    problem.write_plan(&plan, &problem.verify(&plan), &file).unwrap();
    let written: serde_json::Value = serde_json::from_reader(file.reopen().unwrap()).unwrap();
    assert_eq!(
        written["below_redundancy"],
        serde_json::json!([{"meter": "m1", "poles_in_reach": 1}])
    );
    assert_eq!(written["cost"], 3);
    for impossible in ["redundancy=0", "redundancy=17"] {
        assert!(Scenario::default().with([impossible]).is_err());
    }
}

#[test]
fn each_pole_has_the_links_that_a_scenario_of_its_height_gives() {
    let town = Instance::load("suburban-74").unwrap();
    let heights = [4.0, 10.0, 30.0];
    let details =
        (0..town.poles().len()).map(|it| PoleDetails::default().with_height_m(heights[it % 3]));
    // A far meter is set aside, so the links also go through a cut of the mesh.
    let town = Instance::new(
        "town",
        [town.meters(), &[dapbench::Site::new("far", 9e4, 0.0)]].concat(),
        town.poles().into(),
    )
    .unwrap();
    let mixed = under(&town.clone().with_pole_details(details.collect()).unwrap(), &[]);
    let mut counts = [0; 3];
    for (group, height) in heights.iter().enumerate() {
        let level = under(&town, &[&format!("dap_height_m={height}")]);
        for meter in level.required().filter(|&it| mixed.limit_on(it).is_none()) {
            let links = |problem: &Problem| {
                Vec::from_iter(problem.poles_in_range(meter).filter(|it| it.0.get() % 3 == group))
            };
            assert_eq!(links(&mixed), links(&level));
            counts[group] += links(&mixed).len();
        }
    }
    assert!(counts[0] > 0 && counts.is_sorted(), "{counts:?}");
}

#[test]
fn the_verifier_names_the_range_of_the_pole_itself() {
    let details = [30.0, 10.0].map(|it| PoleDetails::default().with_height_m(it));
    let town = instance(&line([0]), &line([400, -400])).with_pole_details(details.into()).unwrap();
    let problem = under(&town, &["dap_height_m=5"]);
    assert_eq!(broken(&problem, &direct(&[0], &[0])), []);
    let verification = problem.verify(&direct(&[1], &[1]));
    assert!(verification.violations()[0].message.ends_with("the range is 330.4 m"));
}

#[test]
fn listed_links_are_the_only_ones_however_long() {
    let bare = instance(&line([0]), &line([90_000, 1, 2]));
    let town = bare.clone().with_links(vec![to_pole(0, 0, 0.1), to_pole(0, 1, 0.3)]).unwrap();
    let problem = under(&town, &["link_model=file"]);
    assert_eq!(
        Vec::from_iter(problem.poles_in_range(MeterIndex::new(0))),
        [(PoleIndex::new(0), 0.1)]
    );
    assert_eq!(broken(&problem, &direct(&[0], &[0])), []);
    for (pole, cause) in [(1, "error rate is 0.3"), (2, "has no link")] {
        let verification = problem.verify(&direct(&[pole], &[pole]));
        assert!(verification.violations()[0].to_string().contains(cause));
    }
    assert!(problem.warnings()[0].contains("drops 1 of the 2 links"));
    assert!(under(&town, &[]).warnings()[0].contains("not used"));
    assert!(Problem::new(bare.clone(), problem.scenario().clone()).is_err());
    assert!(bare.with_links(vec![to_pole(0, 3, 0.0)]).is_err());
}

#[test]
fn the_hash_changes_only_where_the_problem_does() {
    let bare = instance(&line([0]), &line([10, 20]));
    let plain = PoleDetails::default();
    let with = |pole: PoleDetails| bare.clone().with_pole_details(vec![pole, plain]).unwrap();
    let linked = |links: &[Link]| bare.clone().with_links(links.into()).unwrap();
    let (good, file) = (to_pole(0, 0, 0.01), "link_model=file");
    let existing = plain.with_existing(true);
    for (one, other, change, is_same) in [
        (bare.clone(), with(plain.with_cost(2.0)), "redundancy=1", false),
        (bare.clone(), with(plain.with_cost(1.000_000_01)), "redundancy=1", true),
        (with(existing), with(plain.with_cost(0.0)), "redundancy=1", false),
        (with(existing), with(existing.with_cost(9.0)), "redundancy=1", true),
        (bare.clone(), with(plain.with_height_m(12.0)), "redundancy=1", false),
        (bare.clone(), with(plain.with_height_m(12.0)), "dap_height_m=12", true),
        (bare.clone(), with(plain.with_height_m(12.0)), "link_model=m2135", true),
        (bare.clone(), linked(&[good]), "redundancy=1", true),
        (linked(&[good]), linked(&[to_pole(0, 0, 0.02)]), file, false),
        (linked(&[good]), linked(&[to_pole(0, 1, 0.01)]), file, false),
        (linked(&[good]), linked(&[to_pole(0, 1, 0.5), to_pole(0, 0, 0.0), good]), file, true),
    ] {
        let [first, second] = [&one, &other].map(|it| under(it, &[change]).hash());
        assert_eq!(first == second, is_same, "{change}: {other:?}");
    }
}
