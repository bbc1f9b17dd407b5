//! Suite files, and `list`.

use crate::bench::{Bench, fields};

#[test]
fn a_suite_is_the_product_of_its_lists_with_paths_from_its_own_folder() {
    let bench = Bench::new();
    bench.write("study/tight.toml", "max_hops = 3");
    bench.write(
        "study/suite.toml",
        r#"instances = [
             "../vill*",
             { path = "rural-47", name = "farms" },
             { generate = { layout = "urban", meters = 30, seed = [1, 2] } },
             { crop = { from = "kotka", meters = 25, seed = 4 } },
           ]
           scenarios = ["tight.toml"]
           set = { penetration_db = 1 }
           sweep = { reliability = [0.8, 0.95] }
           methods = [{ name = "quick", method = "greedy", time_limit = 40 }]
           seeds = [5, 6]
           time_limit = 50
           memory_limit = 900"#,
    );
    let mut expected = Vec::new();
    for instance in ["villages 5", "farms 47", "urban-30-s1 30", "urban-30-s2 30", "kotka-25-s4 25"]
    {
        for (reliability, seed) in [(0.8, 5), (0.8, 6), (0.95, 5), (0.95, 6)] {
            let scenario = format!("tight+penetration_db=1+reliability={reliability}");
            expected.push(format!("{instance} {scenario} quick {seed} 40.0 900.0"));
        }
    }
    let records = bench.records("compare study/suite.toml --jobs 3");
    let names = "instance meters scenario method seed time_limit_s memory_limit_mb";
    assert_eq!(fields(&records, names), expected);
    let records = bench.records("compare study/suite.toml --seed 1 --time-limit 30");
    assert_eq!(fields(&records, "seed time_limit_s"), ["1 30.0"; 10]);
}

#[test]
fn only_methods_that_might_never_end_have_a_limit_by_default() {
    assert_eq!(
        fields(&Bench::new().records("compare villages"), "method status required time_limit_s"),
        [
            "greedy feasible 4 null",
            "search feasible 4 null",
            "exact-highs optimal 4 60.0",
            "exact-cbc optimal 4 60.0"
        ]
    );
}

#[test]
fn different_instances_of_one_name_stay_apart() {
    let bench = Bench::new();
    bench.write("other/villages/meters.csv", "id,x,y\na,0,10\n");
    bench.write("other/villages/poles.csv", "id,x,y\np,0,0\n");
    let records = bench.records("compare villages other/villages villages --methods greedy");
    assert_eq!(fields(&records, "instance daps"), ["villages 2", "villages#2 1"]);
}

#[test]
fn a_wrong_suite_is_refused_with_its_line_and_cause() {
    let bench = Bench::new();
    let refuses = |text: &str, cause: &str| {
        bench.write("suite.toml", text);
        bench.run("compare suite.toml").exits(2).says("suite.toml, line 2").says(cause);
    };
    for (line, cause) in [
        ("time_limt = 3", "time_limt"),
        ("time_limit = -3", "above 0"),
        ("threads = 0", "from 1"),
        ("methods = []", "`methods` is empty"),
        ("methods = ['gredy']", "gredy"),
        ("methods = ['greedy', 'greedy']", "two methods"),
        ("methods = [{ name = 'x', command = './absent' }]", "absent"),
        ("methods = [{ name = 'x', comand = 'sh' }]", "comand"),
        ("scenarios = ['five-hop']", "five-hop"),
        ("sweep = { reliability = [0.9, 2] }", "reliability"),
        ("set = { hops = 2 }", "hops"),
        ("check = { time_factor = -1 }", "0 or more"),
    ] {
        refuses(&format!("instances = ['villages']\n{line}"), cause);
    }
    for (entry, cause) in [
        ("'absent'", "absent"),
        ("'absent/*'", "nothing matches"),
        ("3", "an instance is"),
        ("{ generate = { layout = 'lunar', meters = 3 } }", "lunar"),
        ("{ crop = { meters = 3 } }", "`from`"),
        ("{ crop = { from = 'villages', meters = 300 } }", "cannot keep 300"),
    ] {
        refuses(&format!("instances = ['villages',\n{entry}]"), cause);
    }
    bench.write("suite.toml", "format = 2\nnews = 1");
    bench.run("compare suite.toml").exits(2).says("the format is 2");
}

#[test]
fn wrong_arguments_are_refused() {
    let bench = Bench::new();
    for (arguments, cause) in [
        ("--methods gredy", "the methods are greedy"),
        ("--time-limit nan", "above 0"),
        ("--time-limit -1", "above 0"),
        ("--memory-limit 2GB", "no unit"),
        ("--jobs 0", "from 1"),
        ("--program sh", "NAME=COMMAND"),
        ("--format csv --layout runs,summary", "one --layout"),
        ("--slurm 2", "--out"),
    ] {
        bench.run(&format!("compare villages {arguments}")).exits(2).says(cause);
    }
}

#[test]
fn list_names_everything_that_is_built_in() {
    let bench = Bench::new();
    bench.run("list").exits(0).says("kotka").says("regions").says("four-hop").says("exact-cbc");
    assert_eq!(
        bench.run("list suites --names").out,
        "default\npaper\nregions\nsmall\nstandard\ngate\nutility\nloaded\n"
    );
}

#[test]
fn a_sweep_or_the_command_line_may_complete_what_set_begins() {
    let bench = Bench::new();
    let start = "instances = ['villages']\nmethods = ['greedy']\nset = { link_model = 'range' }\n";
    bench.write("suite.toml", start);
    bench.run("compare suite.toml").exits(2).says("suite.toml, line 3").says("meter_range_m");
    let ranges = "--set pole_range_m=200 --set meter_range_m=100";
    assert_eq!(fields(&bench.records(&format!("compare suite.toml {ranges}")), "daps"), ["2"]);

    let sweep = |ranges: &str| format!("{start}sweep = {{ meter_range_m = [100], {ranges} }}");
    bench.write("suite.toml", &sweep("pole_range_m = [5, 400]"));
    assert_eq!(fields(&bench.records("compare suite.toml"), "required"), ["0", "4"]);
    let ran = bench.run("compare suite.toml --set reliability=2").exits(2).says("reliability");
    assert!(!ran.err.contains("suite.toml"), "{}", ran.err);
    bench.write("suite.toml", &sweep("pole_range_m = [200, -1]"));
    bench.run("compare suite.toml").exits(2).says("suite.toml, line 4").says("pole_range_m");
}

#[test]
fn an_empty_scenario_file_gets_one_warning_in_every_command() {
    let bench = Bench::new();
    bench.write("suite.toml", "instances = ['villages']\nscenarios = ['blank.toml']");
    for (text, warnings) in [("", 1), ("\u{feff}# max_hops = 2\r\n", 1), ("format = 1", 0)] {
        bench.write("blank.toml", text);
        for command in [
            "solve villages --scenario blank.toml --plan plan.json",
            "verify villages plan.json --scenario blank.toml",
            "export-model villages --scenario blank.toml --out model.lp",
            "compare villages --scenario blank.toml --methods greedy",
            "compare suite.toml --methods greedy",
        ] {
            let said = bench.run(command).exits(0).err;
            assert_eq!(
                said.matches("blank.toml\" is empty").count(),
                warnings,
                "{command}: {said}"
            );
        }
    }
}

#[test]
fn tapejara_is_built_in_whole_and_with_its_credit() {
    let town = dapbench::Instance::load("tapejara").unwrap();
    assert_eq!((town.meters().len(), town.poles().len()), (12_940, 3_849));
    assert!(town.credit().unwrap().contains("ANEEL"));
    let folder =
        dapbench::Instance::load(concat!(env!("CARGO_MANIFEST_DIR"), "/instances/tapejara"));
    assert!(folder.is_ok_and(|it| it.meters() == town.meters() && it.poles() == town.poles()));
}

#[test]
fn an_instance_may_have_its_own_scenarios_and_skip_methods() {
    let bench = Bench::new();
    let suite = |entry: &str| {
        let text = format!("methods = ['greedy', 'grid']\ninstances = ['villages', {entry}]");
        bench.write("suite.toml", &text);
    };
    suite("{ path = 'rural-47', scenarios = ['two-hop'], skip = ['grid'] }");
    let runs = |flags: &str| {
        fields(&bench.records(&format!("compare suite.toml{flags}")), "instance scenario method")
    };
    assert_eq!(
        runs(""),
        ["villages paper greedy", "villages paper grid", "rural-47 two-hop greedy"]
    );
    assert_eq!(
        runs(" --scenario indoor --methods grid"),
        ["villages indoor grid", "rural-47 indoor grid"]
    );
    for (wrong, cause) in [
        ("skip = ['search']", "not in the suite's `methods`"),
        ("skip = 'grid'", "`skip` must list"),
        ("scenarios = []", "`scenarios` must list"),
        ("scenarios = ['nowhere']", "nowhere"),
    ] {
        suite(&format!("{{ path = 'rural-47', {wrong} }}"));
        bench.run("compare suite.toml").exits(2).says(cause).says("line 2");
    }
}

#[test]
fn a_grade_picks_instances_and_an_unknown_one_is_refused() {
    let bench = Bench::new();
    let suite = r#"methods = ["greedy"]
        instances = [{ path = "rural-47", grade = "a" }, { path = "urban-161", grade = "b" }, "suburban-60"]"#;
    bench.write("suite.toml", suite);
    let picked = |flags| fields(&bench.records(&format!("compare suite.toml {flags}")), "meters");
    assert_eq!([picked("--grade b"), picked("--grade b,a")], [vec!["161"], vec!["47", "161"]]);
    assert_eq!(picked("").len(), 3);
    bench.run("compare suite.toml --grade c").exits(2).says(r#"the grades are ["a", "b"]"#);
    bench.run("compare rural-47 --grade a").exits(2).says("has no grades");
    bench.write("suite.toml", &suite.replace(r#""b""#, "2"));
    bench.run("compare suite.toml").exits(2).says("suite.toml").says("`grade` must be a word");
}
