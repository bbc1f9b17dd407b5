//! Who loses service when a DAP fails.

use crate::bench::{Bench, fields};
use dapbench::{Instance, MeterIndex, PoleIndex, Problem, Rule, Scenario};
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn outages(bench: &Bench, line: &str, code: i32) -> Value {
    let ran = bench.run(&format!("outages {line} --format json")).exits(code);
    serde_json::from_str(&ran.out).unwrap()
}

fn rows(report: &Value) -> Vec<String> {
    fields(report["outages"].as_array().unwrap(), "dap meters out_of_reach no_routing_found")
}

#[test]
fn a_spare_takes_over_and_a_lone_dap_loses_its_meters() {
    let bench = Bench::new();
    let route = |meter, pole| json!({"meter": meter, "parent": null, "pole": pole});
    let routes = [route("a", "west"), route("b", "west"), route("c", "east"), route("d", "east")];
    let plan = json!({"daps": ["west", "spare", "east"], "routes": routes});
    bench.write("plan.json", &plan.to_string());
    let report = outages(&bench, "villages plan.json --svg map.svg", 0);
    assert_eq!(rows(&report), ["east 2 2 0", "west 2 0 0", "spare 0 0 0"]);
    assert_eq!(report["outages"][0]["out_of_reach_meters"], json!(["c", "d"]));
    assert_eq!(fields(&[report], "format required served"), ["1 4 4"]);
    let map = bench.read("map.svg");
    assert!(map.contains("east: 2 lost") && map.contains("1 of them spare"));
    let run = |more| bench.run(&format!("outages villages plan.json {more}")).exits(0);
    run("").says("Service is lost in 1 of 3 outages");
    run("--format markdown").says("| east | new | 2 | 2 | 2 | 0 | c, d |");
    run("--format csv").says("no_routing_found\neast,false,2,2,2,0\n");
}

#[test]
fn a_full_dap_is_no_proof() {
    let bench = Bench::new();
    bench.write(
        "full.csv",
        "kind,id,x,y\npole,=p,0,0\npole,q,30,0\nmeter,a,0,9\nmeter,b,1,9\nmeter,c,30,9\n",
    );
    bench.write("plan.json", r#"{"daps": ["=p", "q"]}"#);
    let report = outages(&bench, "full.csv plan.json --set max_meters_per_dap=2 --meters m.csv", 0);
    assert_eq!(rows(&report), ["=p 2 0 1", "q 1 0 1"]);
    assert!(bench.read("m.csv").starts_with("dap,meter,reason\n'=p,"));
}

#[test]
fn a_flawed_plan_loses_only_what_it_serves() {
    let bench = Bench::new();
    let route =
        |meter, parent: Option<&str>| json!({"meter": meter, "parent": parent, "pole": "west"});
    let routes = [route("a", None), route("b", Some("b")), route("c", None), route("d", Some("c"))];
    bench.write("plan.json", &json!({"daps": ["west", "nowhere"], "routes": routes}).to_string());
    let report = outages(&bench, "villages plan.json", 1);
    assert_eq!((rows(&report), &report["served"]), (vec!["west 1 1 0".to_owned()], &json!(1)));
    bench.write("plan.json", r#"{"daps": ["nowhere"]}"#);
    bench.run("outages villages plan.json").exits(2).says("\"nowhere\" is not in the instance");
    bench.write("plan.json", r#"{"daps": ["west"], "routes": []}"#);
    bench.run("outages villages plan.json").exits(1).says("serve no meter");
}

/// The meters within so many hops of the poles.
fn within(problem: &Problem, poles: &[PoleIndex], hops: u32) -> BTreeSet<MeterIndex> {
    let is_direct = |&it: &_| problem.poles_in_range(it).any(|(pole, _)| poles.contains(&pole));
    let mut found = BTreeSet::from_iter(problem.required().filter(is_direct));
    for _ in 1..hops {
        found.extend(Vec::from_iter(
            found.iter().flat_map(|&it| problem.neighbours(it)).map(|it| it.0),
        ));
    }
    found
}

#[test]
fn the_verifier_accepts_each_new_routing_and_misses_just_the_lost_meters() {
    let bench = Bench::new();
    let (mut beyond, mut unrouted, mut saved) = (0, 0, 0);
    // The last two are large enough to be mended in a window.
    for (area, scenario, changes, daps) in [
        ("suburban --meters 200", "two-hop", "", 8),
        ("rural --meters 150", "four-hop", "", 8),
        ("urban --meters 200", "four-hop", "max_meters_per_dap=45", 5),
        ("suburban --meters 250", "busy", "", 4),
        ("suburban --meters 250", "stress", "", 4),
        ("urban --meters 1500", "four-hop", "max_meters_per_dap=260", 6),
        ("suburban --meters 1200", "busy", "", 2),
    ] {
        bench.run(&format!("generate {area} --seed 1 --out area --force")).exits(0);
        let settings = Scenario::load(scenario).unwrap().with(changes.split_whitespace()).unwrap();
        let problem = Problem::new(Instance::load(bench.path("area")).unwrap(), settings).unwrap();
        let poles = problem.instance().poles().len();
        let plan =
            problem.route(&Vec::from_iter((0..daps).map(|n| PoleIndex::new(n * poles / daps))));
        let outages = problem.outages(&plan);
        assert!(outages.len() == daps && outages.is_sorted_by(|a, b| a.lost() >= b.lost()));
        for outage in outages {
            let after = problem.plan_after_outage(&plan, outage.pole);
            let verification = problem.verify(&after);
            assert!(verification.violations().iter().all(|it| it.rule == Rule::MissingMeter));
            let had = plan.routes.iter().map(|route| route.meter);
            let lost = had.filter(|&meter| verification.service(&problem, meter).is_none());
            let told = outage.out_of_reach.iter().chain(&outage.no_routing_found).copied();
            assert_eq!(BTreeSet::from_iter(lost), told.collect(), "{area} {scenario}");
            if let Some(hops) = problem.scenario().max_hops().filter(|_| scenario.ends_with("hop"))
            {
                let near = within(&problem, &after.daps, hops);
                assert!(outage.out_of_reach.iter().all(|meter| !near.contains(meter)));
                assert!(outage.no_routing_found.iter().all(|meter| near.contains(meter)));
                assert!(outage.no_routing_found.is_empty() || !changes.is_empty(), "{area}");
            }
            beyond += outage.out_of_reach.len();
            unrouted += outage.no_routing_found.len();
            saved += outage.meters - outage.lost();
        }
    }
    assert!(beyond > 20 && unrouted > 20 && saved > 200, "{beyond} {unrouted} {saved}");
}

#[test]
fn the_report_holds_outages_only_on_request() {
    let bench = Bench::new();
    bench.run("compare villages --methods greedy --out results").exits(0);
    bench.run("report results --format html").exits(0).says(r#""outageBands":null"#);
    let page = bench.run("report results --format html --outages").exits(0);
    page.says(r#""lost":[2,3]"#).says("lost: out of reach");
    bench.run("report results --outages").exits(2).says("needs --format html");
}
