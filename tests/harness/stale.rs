//! A stored run never stands for code that has changed.

use crate::bench::{BEST, Bench, ONE_MORE, fields};

/// How many runs a command makes, of a program that notes them in `calls`.
fn runs_made(bench: &Bench, line: &str) -> usize {
    bench.write("calls", "");
    bench.run(line).exits(0);
    bench.read("calls").lines().count()
}

#[test]
fn a_change_to_a_source_beside_a_program_makes_its_runs_again() {
    for command in ["sh code/main.sh", "sh -c \". code/main.sh\" main"] {
        let bench = Bench::new();
        bench.write("code/main.sh", "echo >> calls; . code/lib/answer.sh");
        bench.write("code/lib/answer.sh", BEST);
        let line =
            format!("compare villages --methods mine --program 'mine={command}' --out code/out");
        let before = bench.records(&line);
        for other in ["notes.md", ".git/hook.sh", "env/pyvenv.cfg", "env/a.py", "out/slurm/job.sh"]
        {
            bench.write(&format!("code/{other}"), "");
        }
        assert_eq!(runs_made(&bench, &line), 0);
        bench.write("code/lib/answer.sh", ONE_MORE);
        let after = bench.records(&line);
        assert_eq!([&before[0]["daps"], &after[0]["daps"]], [2, 3]);
        assert_ne!(before[0]["code_id"], after[0]["code_id"]);
    }
}

#[test]
fn reused_runs_are_counted_and_rerun_makes_them_again() {
    let bench = Bench::new();
    bench.write("poles.txt", "west\neast\n");
    bench.suite(&[("mine", "echo >> calls; cp poles.txt \"$2\"")], "seeds = [1, 2]");
    let line = "compare suite.toml --out results --quiet";
    assert_eq!(bench.run(line).exits(0).err, "");
    bench.write("poles.txt", "west\neast\nspare\n");
    bench.run(line).exits(0).says("reusing 2 runs already stored, 0 to go; --rerun");
    assert_eq!(runs_made(&bench, &format!("{line} --rerun")), 2);
    assert_eq!(fields(&bench.records("report results"), "daps"), ["3"; 2]);
}

#[test]
fn the_gate_never_passes_on_a_stored_run_of_a_program() {
    let bench = Bench::new();
    bench.write("poles.txt", "west\neast\n");
    bench.suite(&[("mine", "cp poles.txt \"$2\"")], "");
    let check = "check suite.toml --baseline baseline.json --out results";
    bench.run(&format!("{check} --update")).exits(0);
    bench.write("poles.txt", "west\neast\nspare\n");
    bench.run(check).exits(1).says("3 DAPs, was 2");
}

#[test]
fn a_declared_fingerprint_takes_the_place_of_the_command_and_its_files() {
    let bench = Bench::new();
    let made = |script: &str, fingerprint: &str| {
        bench.write(script, &format!("echo >> calls; {BEST}"));
        let keys = format!("command = 'sh {script}', fingerprint = '{fingerprint}'");
        bench.write(
            "mine.toml",
            &format!("methods = [{{ name = 'mine', {keys}, memory_note = 'sh' }}]"),
        );
        runs_made(&bench, "compare villages --methods mine --methods-file mine.toml --out results")
    };
    assert_eq!([made("a.sh", "one"), made("b.sh", "one"), made("b.sh", "two")], [1, 0, 1]);
    assert_eq!(fields(&bench.records("report results"), "memory_note command")[0], "sh null");
}
