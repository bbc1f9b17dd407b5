//! A folder to work in, with a small instance whose answers are known, and stand-in programs.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Names the two poles of the optimum of `villages`.
pub const BEST: &str = r#"printf 'west\neast\n' > "$2""#;
/// A valid answer with a DAP too many.
pub const ONE_MORE: &str = r#"printf 'west\neast\nspare\n' > "$2""#;

pub struct Bench(tempfile::TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Bench {
    /// Holds `villages`: two pairs of meters 10 km apart, so that each pair needs a DAP, and one
    /// meter out of all reach.
    pub fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        let meters = "id,x,y\na,0,10\nb,20,10\nc,10000,10\nd,10020,10\nlost,5000,9000\n";
        bench.write("villages/meters.csv", meters);
        bench.write("villages/poles.csv", "id,x,y\nwest,0,0\neast,10000,0\nspare,30,0\n");
        std::fs::create_dir(bench.path("tmp")).unwrap();
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// A file that is not there reads as empty.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn files(&self, folder: &str) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }

    /// Writes `suite.toml`, which runs each named shell script on `villages`.
    pub fn suite(&self, scripts: &[(&str, &str)], more: &str) {
        let entry = |&(name, script): &(&str, &str)| {
            self.write(&format!("{name}.sh"), script);
            format!("{{ name = '{name}', command = 'sh {name}.sh {{input}} {{plan}} {{seed}}' }}")
        };
        let methods = scripts.iter().map(entry).collect::<Vec<_>>().join(", ");
        self.write(
            "suite.toml",
            &format!("instances = ['villages']\nmethods = [{methods}]\n{more}"),
        );
    }

    /// `line` is split as a shell would.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dapbench"));
        command
            .args(shlex::split(line).unwrap())
            .current_dir(&self.0)
            .env("TMPDIR", self.path("tmp"));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    pub fn start(&self, line: &str) -> Child {
        self.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    /// The records of a command that must succeed.
    #[track_caller]
    pub fn records(&self, line: &str) -> Vec<Value> {
        self.run(&format!("{line} --format json")).exits(0).json()
    }

    /// Whether any of the processes that wrote their ids to `pids` still runs.
    pub fn has_survivors(&self) -> bool {
        let pids = self.read("pids");
        assert!(!pids.is_empty(), "no process left its id");
        // An orphan that has ended stays a zombie until the system's first process collects it.
        let runs = |status: String| !status.contains("State:\tZ");
        let status = |pid| std::fs::read_to_string(Path::new("/proc").join(pid).join("status"));
        pids.split_whitespace().any(|pid| status(pid).is_ok_and(runs))
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let said = self.out.contains(words) || self.err.contains(words);
        assert!(said, "{words:?} is not in:\n{}\n{}", self.out, self.err);
        self
    }

    pub fn json(&self) -> Vec<Value> {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// The given fields of each record, as a line of text.
pub fn fields(records: &[Value], names: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let line = |record: &Value| {
        let field = |name| text(record.get(name).unwrap_or_else(|| panic!("no field {name}")));
        names.split(' ').map(field).collect::<Vec<_>>().join(" ")
    };
    records.iter().map(line).collect()
}

#[track_caller]
pub fn wait_until(condition: impl Fn() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(120), "waited in vain");
        std::thread::sleep(Duration::from_millis(10));
    }
}
