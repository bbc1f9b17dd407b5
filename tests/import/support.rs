//! A scratch folder to run commands in, and ways to compare instances.

use dapbench::{Instance, Site};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// It starts with a copy of every fixture file.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        for entry in std::fs::read_dir(fixture("")).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                std::fs::copy(entry.path(), scratch.0.path().join(entry.file_name())).unwrap();
            }
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let file = self.path(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(&file, content).unwrap();
        file
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn load(&self, name: &str) -> Instance {
        Instance::load(self.path(name)).unwrap()
    }

    /// Loads a folder made of these two tables.
    pub fn tables(&self, meters: impl AsRef<[u8]>, poles: &str) -> Result<Instance, String> {
        self.write("tables/meters.csv", meters);
        self.write("tables/poles.csv", poles);
        Instance::load(self.path("tables")).map_err(|error| error.to_string())
    }

    pub fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dapbench"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).output().unwrap()
    }

    /// Standard output, then standard error, of a command that must end with this code.
    pub fn exits(&self, code: i32, line: &str) -> String {
        let output = self.run(line);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{line}: {text}");
        text
    }

    pub fn import(&self, arguments: &str) -> Instance {
        self.exits(0, &format!("import {arguments} --out imported --force"));
        self.load("imported")
    }

    pub fn refused_import(&self, arguments: &str) -> String {
        let message = self.exits(2, &format!("import {arguments} --out refused"));
        assert!(!self.path("refused").exists());
        message
    }
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/import").join(name)
}

pub fn hamlet() -> Instance {
    Instance::load(fixture("hamlet-degrees.csv")).unwrap()
}

pub fn ids(sites: &[Site]) -> Vec<&str> {
    sites.iter().map(|site| site.id.as_str()).collect()
}

#[track_caller]
pub fn assert_same_sites(found: &Instance, expected: &Instance, within_m: f64) {
    for (found, expected) in
        [(found.meters(), expected.meters()), (found.poles(), expected.poles())]
    {
        assert_eq!(ids(found), ids(expected));
        for (found, expected) in found.iter().zip(expected) {
            let apart = found.position.distance(expected.position);
            assert!(apart <= within_m, "{found:?} is {apart} m from {expected:?}");
        }
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in: {text}");
    }
}
