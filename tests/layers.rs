//! The source tree's top-level modules use only those below them, and so form no ring.

use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: &str = "error budget instance formats model graph solver cover routing proof run \
    planner programs export methods outage simulation harness report cli steps";

fn source_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| source_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// What a file names from the crate's root, outside its comments and unit tests. A group, as in
/// `crate::{a, b}`, gives an empty name.
fn names_from_root(code: &str, depth: usize) -> Vec<&str> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let (mut names, upwards) = (Vec::new(), "super::".repeat(depth));
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let paths = line.split("crate::").skip(1).chain(line.split(&upwards).skip(1));
        let ends_name = |it: char| !it.is_alphanumeric() && it != '_';
        names.extend(paths.filter_map(|path| path.split(ends_name).next()));
    }
    names
}

/// What is wrong with one file, by its path within `src`.
fn faults(file: &Path, code: &str) -> Vec<String> {
    let layer = |name: &str| LAYERS.split(' ').position(|it| it == name);
    let module = file.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    let Some(own) = layer(module) else { return vec![format!("{module} is not in LAYERS")] };
    let depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let mut names = names_from_root(code, depth);
    names.retain(|name| layer(name).is_none_or(|used| used > own));
    names
        .iter()
        .map(|name| format!("{} uses crate::{name}, no lower layer", file.display()))
        .collect()
}

#[test]
fn modules_use_only_the_layers_below_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = source_files(&root);
    files.retain(|file| !["lib.rs", "main.rs", "tests.rs"].iter().any(|it| file.ends_with(it)));
    assert!(files.len() > 100);
    let check = |file: &PathBuf| {
        faults(file.strip_prefix(&root).unwrap(), &std::fs::read_to_string(file).unwrap())
    };
    assert_eq!(Vec::from_iter(files.iter().flat_map(check)), [""; 0]);
}

#[test]
fn each_way_of_reaching_upwards_is_found() {
    let count = |file, code| faults(Path::new(file), code).len();
    assert_eq!(
        count("model/a.rs", "use crate::error::Error;\n/// [`crate::cli`]\nuse super::b;"),
        0
    );
    for code in
        ["use crate::run::Run;", "use crate::{run, cli};", "crate::Run", "super::super::run"]
    {
        assert_eq!(count("model/a.rs", code), 1, "{code}");
    }
    assert_eq!(count("model/mod.rs", "use super::run;"), 1);
    assert_eq!(count("newcomer.rs", ""), 1);
}
