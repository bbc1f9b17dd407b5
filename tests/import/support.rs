//! A scratch folder to run commands in, and ways to compare instances.

use dapbench::{Instance, LinkEnd, PoleIndex, Site};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// What `import` writes for the poles that most published files hold.
pub const THREE_POLES: &str =
    "id,lon,lat\nP1,-93.201,44.901\nP2,-93.203,44.902\nP3,-93.205,44.9005\n";

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// It starts with a copy of every fixture file.
    pub fn new() -> Self {
        Self::copy_of("")
    }

    /// It starts with the files that stand for published data.
    pub fn published() -> Self {
        Self::copy_of("published")
    }

    /// It also holds three meters in `m.csv`, and two poles in `p.csv`.
    pub fn yard() -> Self {
        let scratch = Self::published();
        scratch.write(
            "m.csv",
            "id,lon,lat\nm1,11.2001,46.1001\nm2,11.201,46.1004\nm3,11.2019,46.0998\n",
        );
        scratch.write("p.csv", "id,lon,lat\np1,11.2003,46.1000\np2,11.2016,46.1002\n");
        scratch
    }

    fn copy_of(folder: &str) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        for entry in std::fs::read_dir(fixture(folder)).unwrap().map(Result::unwrap) {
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

    /// As [`Self::import`], with all that the command said.
    pub fn import_told(&self, arguments: &str) -> (Instance, String) {
        let said = self.exits(0, &format!("import {arguments} --out imported --force"));
        (self.load("imported"), said)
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

#[cfg(feature = "gis")]
pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[cfg(feature = "gis")]
pub fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut packer, bytes).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

pub fn hamlet() -> Instance {
    Instance::load(fixture("hamlet-degrees.csv")).unwrap()
}

pub fn ids(sites: &[Site]) -> Vec<&str> {
    sites.iter().map(|site| site.id.as_str()).collect()
}

/// Each pole's cost, existing DAP and height.
pub fn details(instance: &Instance) -> Vec<(f64, bool, Option<f64>)> {
    let poles = (0..instance.poles().len()).map(|it| instance.pole_details(PoleIndex::new(it)));
    poles.map(|pole| (pole.cost, pole.existing, pole.height_m)).collect()
}

/// Each link as `from kind to rate`.
pub fn spelled(instance: &Instance) -> Vec<String> {
    let links = instance.links().unwrap().iter().map(|link| {
        let (kind, to) = match link.to {
            LinkEnd::Meter(meter) => ("meter", &instance[meter]),
            LinkEnd::Pole(pole) => ("pole", &instance[pole]),
            _ => unreachable!(),
        };
        format!("{} {kind} {} {}", instance[link.from].id, to.id, link.packet_error_rate)
    });
    links.collect()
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
