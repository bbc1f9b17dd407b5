//! Limits hold, and measures are true, whatever a method does.

use crate::bench::{BEST, Bench, fields};

/// Linux's own means adopt orphans, and tell which pages are shared.
const IS_LINUX: bool = cfg!(all(target_os = "linux", not(feature = "portable-os")));
/// Gives the portable back end time to see a process before it is left behind.
const LINGER: &str = if IS_LINUX { "true" } else { "sleep 1" };

/// A command that holds this many megabytes until it is killed.
fn hold(megabytes: u32) -> String {
    format!("dd if=/dev/zero bs={megabytes}M count=1 | sleep 600")
}

#[test]
fn programs_that_overrun_are_ended_with_all_their_children() {
    let bench = Bench::new();
    let forks = format!(
        "(setsid sh -c 'echo $$ >> pids; trap \"\" TERM; exec sleep 600' & {LINGER})\n\
         sleep 600 & echo $! >> pids; wait"
    );
    let scripts = [
        ("hangs", "echo $$ >> pids; exec sleep 600"),
        ("deaf", "echo $$ >> pids; trap '' TERM; while :; do sleep 1; done"),
        ("forks", &forks),
        ("early", &format!("{BEST}; trap '' TERM; sleep 600")),
        (
            "polite",
            &format!("answer() {{ {BEST}; exit; }}; trap 'answer \"$@\"' TERM; sleep 600 & wait"),
        ),
        ("torn", r#"echo '{"daps": ["we' > "$2"; sleep 600"#),
        ("last", BEST),
    ];
    bench.suite(&scripts, "time_limit = 3");
    assert_eq!(
        fields(&bench.records("compare suite.toml --jobs 6"), "method status daps stopped_by"),
        [
            "hangs timeout null time-limit",
            "deaf timeout null time-limit",
            "forks timeout null time-limit",
            "early feasible 2 time-limit",
            "polite feasible 2 time-limit",
            "torn timeout null time-limit",
            "last feasible 2 null",
        ]
    );
    assert!(!bench.has_survivors());
    assert!(bench.files("tmp").is_empty());
}

#[test]
fn what_a_finished_program_leaves_running_is_ended() {
    let bench = Bench::new();
    bench.suite(&[("daemon", &format!("setsid sleep 600 & echo $! > pids; {LINGER}; {BEST}"))], "");
    assert_eq!(
        fields(&bench.records("compare suite.toml"), "status stopped_by"),
        ["feasible null"]
    );
    assert!(!bench.has_survivors());
}

#[test]
fn the_memory_limit_holds_for_the_sum_of_all_processes() {
    let bench = Bench::new();
    let scripts = [
        ("hog", &*hold(300)),
        ("herd", &format!("for _ in 1 2 3 4; do {} & done; wait", hold(40))),
        ("early", &format!("{BEST}; {}", hold(300))),
        ("modest", &format!("dd if=/dev/zero of=/dev/null bs=40M count=1; {BEST}")),
    ];
    bench.suite(&scripts, "memory_limit = 100");
    assert_eq!(
        fields(&bench.records("compare suite.toml"), "method status daps stopped_by"),
        [
            "hog out-of-memory null memory-limit",
            "herd out-of-memory null memory-limit",
            "early feasible 2 memory-limit",
            "modest feasible 2 null",
        ]
    );
}

#[test]
fn the_memory_limit_holds_for_a_program_whose_name_is_cut_within_a_letter() {
    let bench = Bench::new();
    // The hog never ends by itself, so only a sample can find it.
    let script = "cp \"$(command -v dd)\" размещение\n\
                  ./размещение if=/dev/zero bs=200M count=1 | sleep 600";
    bench.suite(&[("hog", script)], "memory_limit = 100\ntime_limit = 30");
    let records = bench.records("compare suite.toml");
    assert_eq!(fields(&records, "status"), ["out-of-memory"]);
    assert!(records[0]["wall_s"].as_f64().unwrap() < 30.0);
}

#[test]
fn a_limit_that_holds_less_well_on_this_system_says_so() {
    let said =
        Bench::new().run("compare villages --methods greedy --memory-limit 500").exits(0).err;
    assert_eq!(said.contains("counts once for each"), !IS_LINUX, "{said}");
}

#[test]
fn a_run_too_short_to_be_sampled_is_still_held_to_its_memory_limit() {
    let records = Bench::new().records("compare villages --methods greedy --memory-limit 1");
    assert_eq!(fields(&records, "status daps"), ["out-of-memory null"]);
}

#[test]
fn a_tiny_run_after_a_large_one_has_its_own_peak() {
    let bench = Bench::new();
    let large = format!("dd if=/dev/zero of=/dev/null bs=400M count=1; {BEST}");
    bench.suite(&[("large", &large), ("tiny", BEST)], "");
    let records = bench.records("compare suite.toml");
    let peak = |run: usize| records[run]["peak_memory_mb"].as_f64().unwrap();
    assert!((400.0..440.0).contains(&peak(0)), "{}", peak(0));
    assert!((1.0..40.0).contains(&peak(1)), "{}", peak(1));
}

#[test]
fn repeats_give_the_median_and_the_spread() {
    let bench = Bench::new();
    bench.suite(&[("counted", &format!("echo run >> calls; {BEST}"))], "repeat = 3");
    let record = &bench.records("compare suite.toml")[0];
    assert_eq!(bench.read("calls").lines().count(), 3);
    let repeats = record["repeats"].as_array().unwrap();
    let times = |key: &str| Vec::from_iter(repeats.iter().map(|it| it[key].as_f64().unwrap()));
    let mut own = times("method_s");
    own.sort_by(f64::total_cmp);
    assert_eq!(record["method_s"], own[1]);
    for (time, spread) in [("wall_s", "wall_stddev_s"), ("method_s", "method_stddev_s")] {
        let [a, b, c] = times(time)[..] else { panic!("{repeats:?}") };
        let deviation = (((a - b).powi(2) + (b - c).powi(2) + (a - c).powi(2)) / 6.0).sqrt();
        assert!((record[spread].as_f64().unwrap() - deviation).abs() < 1e-9);
    }
}

#[test]
#[cfg(all(target_os = "linux", not(feature = "portable-os")))]
fn children_that_share_their_parents_memory_add_nothing_to_it() {
    // The child of `posix_spawn` stays in its parent's memory while it waits to open the pipe.
    let spawns = "os.mkfifo('pipe'); subprocess.Popen(['sh', '-c', 'sleep 1; : > pipe'])\n\
                  opening = [(os.POSIX_SPAWN_OPEN, 0, 'pipe', os.O_RDONLY, 0)]\n\
                  os.posix_spawnp('true', ['true'], os.environ, file_actions=opening)";
    let forks = "for _ in range(20):\n \
                 pids = [os.fork() or time.sleep(0.02) or os._exit(0) for _ in range(4)]\n \
                 for pid in pids: os.waitpid(pid, 0)";
    let bench = Bench::new();
    for script in [spawns, forks] {
        let holds = "import os, subprocess, time\nheld = bytearray(b'x') * (200 << 20)";
        bench.write("holds.py", &format!("{holds}\n{script}\n"));
        bench.suite(&[("holds", &format!("python3 holds.py && {BEST}"))], "memory_limit = 300");
        let records = bench.records("compare suite.toml");
        assert_eq!(fields(&records, "status stopped_by"), ["feasible null"], "{script}");
        let peak = records[0]["peak_memory_mb"].as_f64().unwrap();
        assert!((200.0..240.0).contains(&peak), "{peak} MB for {script}");
    }
}
