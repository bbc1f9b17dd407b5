//! The forms that a program's answer may take, and what a user is told of a slip.

use crate::bench::{BEST, Bench, fields};

/// The status and count of each answer, on `villages`.
fn judged(bench: &Bench, answers: &[&[u8]]) -> Vec<String> {
    for (seed, answer) in answers.iter().enumerate() {
        std::fs::write(bench.path(&format!("answer-{seed}")), answer).unwrap();
    }
    let seeds = Vec::from_iter((0..answers.len()).map(|seed| seed.to_string())).join(",");
    let program = "--methods mine --program 'mine=cp answer-{seed} {plan}'";
    let ran = bench.run(&format!("compare villages {program} --seed {seeds} --format json"));
    fields(&ran.json(), "status daps")
}

#[test]
fn a_list_of_poles_may_be_written_in_any_usual_way() {
    let wide = Vec::from_iter("\u{feff}west\r\neast".encode_utf16().flat_map(u16::to_le_bytes));
    let answers: [&[u8]; 13] = [
        b"west \n  east\t\n",
        b"west\reast\r",
        b"\xef\xbb\xbfwest\r\n\r\neast\r\n",
        &wide,
        b"\"west\"\n\"east\"\n",
        b"west east",
        b"west, east\n",
        b"id\nwest\neast\n",
        b",id,x,y\n0,west,0,0\n1,east,10000,0\n",
        b"ID;x;y\nwest;0;0\n;;\neast;10000;0\n",
        br#"["west", "east"]"#,
        b"['west', 'east']\n",
        br#"{"daps": ["west ", "east"]}"#,
    ];
    assert_eq!(judged(&Bench::new(), &answers), ["feasible 2"; 13]);
}

#[test]
fn ids_that_are_numbers_need_no_quotes() {
    let bench = Bench::new();
    bench.write("villages/meters.csv", "id,x,y\n1,0,10\n");
    bench.write("villages/poles.csv", "id,x,y\n7,0,0\n0,30,0\n");
    let answers: [&[u8]; 7] = [
        br#"{"daps": [7]}"#,
        b"[7]",
        b"[7.0]",
        b"7.0\n",
        br#"{"daps": [7], "routes": [{"meter": 1, "parent": null, "pole": 7}]}"#,
        // The row's number is an id too, and is not meant as one.
        b",id\n0,7\n",
        b"[7 0]",
    ];
    let counts = judged(&bench, &answers);
    assert_eq!(counts[..6], ["feasible 1"; 6]);
    assert_eq!(counts[6], "feasible 2");
}

#[test]
fn an_id_as_it_stands_goes_before_any_looser_reading() {
    let bench = Bench::new();
    let poles = "id,x,y\nid,0,0\n[a],10000,0\n\"a,b\",0,1\na,0,2\nb,10000,1\n";
    bench.write("villages/poles.csv", poles);
    assert_eq!(
        judged(&bench, &[b"id\nb\n", b"[a]\nid\n", b"a,b\n"]),
        ["feasible 2", "feasible 2", "short 1"]
    );
}

#[test]
fn what_could_mean_other_poles_is_invalid() {
    let answers: [&[u8]; 5] = [
        b"id,chosen\nwest,1\neast,1\nspare,0\n",
        b"west,spare\neast,spare\n",
        br#"["west", "east""#,
        b"west\neast\nwest\n",
        b"[0, 1]",
    ];
    assert_eq!(judged(&Bench::new(), &answers), ["invalid null"; 5]);
}

#[test]
fn an_unknown_placeholder_gets_a_warning_that_lists_the_known_ones() {
    let bench = Bench::new();
    let run = |command: &str| {
        bench.run(&format!("compare villages --methods mine --program 'mine={command}'")).exits(0)
    };
    run("true {input} {output}").says("holds {output}").says("{plan}, {seed}, {time_limit}");
    assert!(!run("true {plan} ${HOME} {} {1}").err.contains("placeholders"));
}

#[test]
fn a_crash_shows_the_end_of_its_log_once_and_where_the_rest_is() {
    let bench = Bench::new();
    bench.suite(&[("fails", "seq 101 140; printf 'bad \\033[2J'; exit 1")], "seeds = [1, 2]");
    for options in ["--quiet", "--out results"] {
        let said = bench.run(&format!("compare suite.toml {options}")).exits(0).err;
        assert_eq!(said.matches("  | 139\n  | 140\n").count(), 1, "{said}");
        assert!(!said.contains("| 101") && !said.contains('\u{1b}'), "{said}");
        let log = said.lines().find_map(|line| line.strip_prefix("  its log is ")).unwrap();
        assert!(std::fs::read_to_string(log).unwrap().starts_with("101\n102\n"));
    }
}

#[test]
fn a_plan_that_needs_its_own_routes_gets_a_warning_in_the_record() {
    let bench = Bench::new();
    // Left to itself, `a` takes the only place that `b` could have.
    bench.write("villages/instance.toml", "format = 2\n");
    let links =
        "from,to,kind,packet_error_rate\na,west,pole,0\na,east,pole,0.02\nb,west,pole,0.02\n";
    bench.write("villages/links.csv", links);
    bench.write("again.sh", r#"cp plan.json "$2""#);
    for how in ["--plan plan.json", "--program 'again=sh again.sh'"] {
        let problem = "villages --set link_model=file --set max_meters_per_dap=1";
        let ran = bench.run(&format!("solve {problem} {how} --format json")).exits(0);
        let records = ran.says("would fail if the mesh routed itself").json();
        assert_eq!(records[0]["routing_warning"]["failing"], 1);
    }
}

#[test]
fn solve_runs_a_program_and_keeps_its_routed_plan() {
    let bench = Bench::new();
    bench.write("mine.sh", BEST);
    let solve = "solve villages --program 'mine=sh mine.sh' --quiet";
    let ran = bench.run(&format!("{solve} --plan plan.json --format json")).exits(0);
    assert_eq!(fields(&ran.json(), "method status daps"), ["mine feasible 2"]);
    assert_eq!(ran.err, "");
    bench.run("verify villages plan.json").exits(0);
    bench.run(&format!("{solve} --method greedy")).exits(2).says("cannot be used with");
}
