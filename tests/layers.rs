//! The source tree has no ring: its top-level modules use only those below them, and the files and
//! folders within any one folder can be put in such an order too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: &str = "error budget instance formats model graph solver cover routing proof run \
    planner formulations model_export methods tradeoff certificate outage simulation harness report embedding cli steps";

/// A path from the crate's root.
type Name = Vec<String>;

/// For each module, the paths that its file names.
struct Tree(BTreeMap<Name, Vec<Name>>);

fn source_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| source_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// Every path in a file outside its comments and unit tests, with `a::{b, c}` written out.
fn paths(code: &str) -> Vec<Name> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let lines = code.lines().map(|line| line.split("//").next().unwrap_or_default());
    let code = Vec::from_iter(lines).join(" ").replace("pub(in ", "pub(in_");
    let (mut found, mut groups) = (Vec::new(), Vec::<Name>::new());
    let is_in_path = |it: char| it.is_alphanumeric() || "_:".contains(it);
    for piece in code.replace("::{", "§").split_inclusive(|it| !is_in_path(it)) {
        let words = piece.trim_end_matches(|it| !is_in_path(it)).split("::");
        let mut path = groups.last().cloned().unwrap_or_default();
        path.extend(words.filter(|it| !it.is_empty()).map(str::to_owned));
        match piece.chars().last() {
            Some('§') => groups.push(path),
            last => {
                if path.len() > groups.last().map_or(1, Vec::len) {
                    found.push(path);
                }
                groups.pop_if(|_| last == Some('}'));
            }
        }
    }
    found
}

impl Tree {
    /// The files are named by their paths within `src`.
    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let module = |(file, code): (&str, &str)| {
            let parts = file.trim_end_matches(".rs").split('/').filter(|&it| it != "mod");
            let own: Name = parts.map(str::to_owned).collect();
            let from_root = |path: Name| {
                let upwards = path.iter().take_while(|it| *it == "super").count();
                match path[0].as_str() {
                    "crate" => path[1..].to_vec(),
                    _ => [&own[..own.len().saturating_sub(upwards)], &path[upwards..]].concat(),
                }
            };
            let named = paths(code).into_iter().map(from_root).collect();
            (own, named)
        };
        Self(files.into_iter().map(module).collect())
    }

    /// The path that a folder's `mod.rs` passes on under this one, or else the path itself.
    fn origin<'a>(&'a self, path: &'a Name) -> &'a Name {
        let passed_on = |(item, folder): (&String, &[String])| {
            let is_source = |it: &&Name| {
                it.last() == Some(item)
                    && it.len() > path.len()
                    && it.starts_with(folder)
                    && self.0.contains_key(&it[..path.len()])
            };
            self.0.get(folder)?.iter().find(is_source)
        };
        path.split_last().and_then(passed_on).unwrap_or(path)
    }

    /// Which files and folders use which others of the same folder.
    fn uses(&self) -> BTreeSet<(&[String], &[String])> {
        let mut uses = BTreeSet::new();
        for (own, named) in &self.0 {
            for path in named.iter().map(|path| self.origin(path)) {
                let parting = own.iter().zip(path).position(|(a, b)| a != b);
                let pair = parting.map(|at| (&own[..=at], &path[..=at]));
                uses.extend(pair.filter(|(_, it)| it.len() == 1 || self.0.contains_key(*it)));
            }
        }
        uses
    }

    /// The uses of anything but a lower layer, and the modules that are in no layer.
    fn upward_uses(&self) -> Vec<String> {
        let layer = |name: &[String]| LAYERS.split_whitespace().position(|it| it == name[0]);
        let strays = self.0.keys().filter(|it| layer(it).is_none());
        let mut uses = self.uses();
        uses.retain(|(own, it)| own.len() == 1 && layer(it).is_none_or(|it| Some(it) > layer(own)));
        let upward = uses.iter().map(|(own, it)| format!("{} uses {}", own[0], it[0]));
        strays.map(|it| format!("{} is not in LAYERS", it[0])).chain(upward).collect()
    }

    /// The uses that lie on rings, or between them.
    fn rings(&self) -> Vec<String> {
        let mut uses = self.uses();
        loop {
            let (users, used): (BTreeSet<_>, BTreeSet<_>) = uses.iter().copied().unzip();
            let before = uses.len();
            uses.retain(|(own, it)| used.contains(own) && users.contains(it));
            if uses.len() == before {
                let shown = |(own, it): (&[String], &[String])| {
                    format!("{} uses {}", own.join("/"), it.join("/"))
                };
                return uses.into_iter().map(shown).collect();
            }
        }
    }
}

fn this_crate() -> Tree {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = source_files(&root);
    files.retain(|file| !["lib.rs", "main.rs", "tests.rs"].iter().any(|it| file.ends_with(it)));
    assert!(files.len() > 100);
    let code = Vec::from_iter(files.iter().map(|file| std::fs::read_to_string(file).unwrap()));
    let names = files.iter().map(|file| file.strip_prefix(&root).unwrap().to_str().unwrap());
    Tree::of(names.zip(code.iter().map(String::as_str)))
}

#[test]
fn modules_use_only_the_layers_below_them() {
    assert_eq!(this_crate().upward_uses(), [""; 0]);
}

#[test]
fn no_files_use_each_other_in_a_ring() {
    let rings = this_crate().rings();
    assert!(rings.is_empty(), "{rings:#?}");
}

#[test]
fn each_way_of_reaching_upwards_is_found() {
    let count = |file, code| Tree::of([(file, code)]).upward_uses().len();
    assert_eq!(
        count("model/a.rs", "use crate::error::Error;\n/// [`crate::cli`]\nuse super::b;"),
        0
    );
    for code in
        ["use crate::run::Run;", "use crate::{error, cli};", "crate::Run", "super::super::run"]
    {
        assert_eq!(count("model/a.rs", code), 1, "{code}");
    }
    assert_eq!(count("model/mod.rs", "use super::run;"), 1);
    assert_eq!(count("newcomer.rs", ""), 1);
}

#[test]
fn a_planted_ring_is_found_however_it_is_written() {
    let rings = |closing: &str| {
        Tree::of([
            ("cover/mod.rs", "pub(crate) use a::First;"),
            ("cover/a.rs", "use super::b::Second;"),
            ("cover/b.rs", "use super::c;"),
            ("cover/c/mod.rs", ""),
            ("cover/c/inner.rs", closing),
        ])
        .rings()
    };
    assert_eq!(rings("use super::Own; // use crate::cover::a;"), [""; 0]);
    for closing in [
        "use super::super::a::First;",
        "use crate::cover::{Other, a::{First, Last}};",
        "use crate::cover::First;",
        "fn f() { crate::cover::a::g() }",
    ] {
        let ring = ["cover/a uses cover/b", "cover/b uses cover/c", "cover/c uses cover/a"];
        assert_eq!(rings(closing), ring, "{closing}");
    }
}
