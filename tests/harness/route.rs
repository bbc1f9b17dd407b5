//! `dapbench route`, and lists of poles in the commands that read a plan.

use crate::bench::Bench;
use serde_json::Value;

#[test]
fn route_writes_the_plan_that_a_program_with_those_poles_gets() {
    let bench = Bench::new();
    let problem = "urban-161 --scenario stress";
    bench.run(&format!("solve {problem} --method greedy --plan greedy.json")).exits(0);
    let plan: Value = serde_json::from_str(&bench.read("greedy.json")).unwrap();
    bench.write("poles.json", &plan["daps"].to_string());
    bench.run(&format!("route {problem} poles.json --plan routed.json")).exits(0).says("valid: ");
    bench.run(&format!("verify {problem} routed.json")).exits(0);
    let program = "--program 'mine=cp poles.json {plan}'";
    bench.run(&format!("solve {problem} {program} --plan answered.json")).exits(0);
    assert!(bench.read("routed.json") == bench.read("answered.json"));
    bench.run(&format!("route {problem} greedy.json --effort quick")).exits(0);
}

#[test]
fn poles_that_do_not_do_fail_and_a_wrong_id_is_refused_with_its_line() {
    let bench = Bench::new();
    let route = |poles: &str, options: &str| {
        bench.write("poles.txt", poles);
        bench.run(&format!("route villages poles.txt {options}"))
    };
    route("west\n", "").exits(1).says("short: 1 DAP, 2 of 4 required meters routed");
    let facts = route("west\nspare\n", "--format json --plan short.json").exits(1).out;
    let facts: Value = serde_json::from_str(&facts).unwrap();
    assert_eq!([&facts["daps"], &facts["unserved"]], [2, 2]);
    bench.run("verify villages short.json").exits(1).says("short");
    route("west\n\nnorth\n", "").exits(2).says(r#"line 3: pole "north" is not in the instance"#);
    route("id,chosen\nwest,1\n", "").exits(2).says(r#"the column "chosen""#);
    route("", "").exits(1).says("names no pole");
    route("west\nwest\n", "").exits(2).says("line 2").says("named twice");
    route("west\n", "--plan absent/plan.json").exits(2).says("absent/plan.json");
}

#[test]
fn each_command_takes_a_list_of_poles_or_says_how_to_route_it() {
    let bench = Bench::new();
    bench.write("poles.txt", "west\neast\n");
    for command in ["simulate", "outages", "plot --out map.svg"] {
        bench.run(&format!("{command} villages poles.txt")).exits(0);
    }
}
