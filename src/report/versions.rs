//! Tells apart the instances, scenarios and methods that share a name in merged results.

use crate::harness::record::{Record, RunName, counted};
use crate::harness::results::Results;
use std::collections::{BTreeMap, HashMap, HashSet};

/// A key that the runs of one version share, and words that describe it.
type Version = (String, String);

/// Renames what shares a name, and then keeps the newest run of each name. Returns a sentence
/// for each renaming, and for the runs that are left out.
pub(crate) fn tell_apart(results: &mut Results) -> Vec<String> {
    let mut remarks = rename(results, "instance", |name| &mut name.instance, of_instance);
    remarks.extend(rename(results, "scenario", |name| &mut name.scenario, of_scenario));
    remarks.extend(rename(results, "method", |name| &mut name.method, of_method));
    remarks.extend(mixed_programs(&results.records));
    remarks.extend(left_out(&results.replaced, "--all-versions shows those that differ"));
    let repeated = results.keep_newest_of_each_name();
    remarks.extend(left_out(&repeated, "no record tells the two apart"));
    remarks
}

fn left_out(runs: &[RunName], remedy: &str) -> Option<String> {
    let (first, count) = (runs.iter().min()?, counted(runs.len(), "earlier run"));
    let such = if runs.len() > 1 { "such as " } else { "" };
    Some(format!("left out {count} for a later one of the same name ({such}{first}); {remedy}"))
}

/// `versions` gets all runs of one name, and gives the version of each, or nothing if they agree.
fn rename(
    results: &mut Results,
    what: &str,
    part: fn(&mut RunName) -> &mut String,
    versions: fn(&Results, &[&Record]) -> Vec<Version>,
) -> Vec<String> {
    let mut namesakes = BTreeMap::<String, Vec<usize>>::new();
    for (place, run) in results.records.iter_mut().enumerate() {
        namesakes.entry(part(&mut run.name).clone()).or_default().push(place);
    }
    let mut remarks = Vec::new();
    for (name, mut places) in namesakes {
        let saved = |place: usize| results.records[place].saved_at_s;
        places.sort_by(|&a, &b| saved(a).total_cmp(&saved(b)));
        let runs = Vec::from_iter(places.iter().map(|&place| &results.records[place]));
        let versions = versions(results, &runs);
        let mut seen = HashSet::new();
        let firsts = Vec::from_iter(runs.iter().zip(&versions).filter(|it| seen.insert(&it.1.0)));
        if firsts.len() < 2 {
            continue;
        }
        let tags = tags(Vec::from_iter(firsts.iter().map(|(run, _)| results.folder_of(run))));
        let described = |((_, (_, words)), tag): (&(_, &Version), &String)| {
            format!("{} ({words})", tagged(&name, tag))
        };
        let list = Vec::from_iter(firsts.iter().zip(&tags).map(described)).join(", ");
        remarks.push(format!("the {what} {name} has {} versions: {list}", tags.len()));
        let tag_of: HashMap<_, _> = firsts.iter().map(|it| it.1.0.clone()).zip(tags).collect();
        for (place, (key, _)) in places.into_iter().zip(versions) {
            let run = &mut results.records[place];
            *part(&mut run.name) = tagged(&name, &tag_of[&key]);
            if let Some(label) = run.scenario_label.as_mut().filter(|_| what == "scenario") {
                *label = tagged(label, &tag_of[&key]);
            }
        }
    }
    remarks
}

/// The folders' own names if those differ, or else their paths, or else numbers.
fn tags(folders: Vec<&std::path::Path>) -> Vec<String> {
    let names = folders.iter().map(|it| it.file_name().unwrap_or(it.as_os_str()).display());
    let paths = folders.iter().map(|it| it.display().to_string());
    [Vec::from_iter(names.map(|it| it.to_string())), paths.collect()]
        .into_iter()
        .find(|tags| distinct(tags) == folders.len())
        .unwrap_or_else(|| (1..=folders.len()).map(|number| number.to_string()).collect())
}

/// The tag goes before any changed settings or parameters, which are read from the name's end.
fn tagged(name: &str, tag: &str) -> String {
    let changes = name.find('=').and_then(|at| name[..at].rfind('+')).unwrap_or(name.len());
    format!("{}@{tag}{}", &name[..changes], &name[changes..])
}

fn distinct<Key: Eq + std::hash::Hash>(keys: impl IntoIterator<Item = Key>) -> usize {
    HashSet::<Key>::from_iter(keys).len()
}

fn of_instance(_: &Results, runs: &[&Record]) -> Vec<Version> {
    let version = |run: &&Record| {
        let sizes = format!("{}, {}", counted(run.meters, "meter"), counted(run.poles, "pole"));
        (run.instance_id.clone(), sizes)
    };
    runs.iter().map(version).collect()
}

/// By the settings, since the files of one scenario differ as settings are added to the format.
fn of_scenario(results: &Results, runs: &[&Record]) -> Vec<Version> {
    let files: HashMap<_, _> = runs.iter().map(|&run| (&run.scenario_id, run)).collect();
    if files.len() < 2 {
        return Vec::new();
    }
    let version = |run: &Record| {
        let settings = results.scenario(run).map(|it| it.changes_from_paper());
        let settings = settings.map_or_else(|_| run.scenario_id.clone(), |it| it.to_string());
        let words = match Vec::from_iter(settings.lines())[..] {
            [] => "the paper's settings".to_owned(),
            ref few @ ([_] | [_, _] | [_, _, _]) => few.join(", "),
            _ => format!("scenarios/{}.toml", run.scenario_id),
        };
        (settings, words)
    };
    let versions: HashMap<_, _> = files.into_iter().map(|(id, run)| (id, version(run))).collect();
    runs.iter().map(|run| versions[&run.scenario_id].clone()).collect()
}

/// A method is split only where two of its runs would have one name: shards from different builds,
/// and problems with different limits, stay together.
fn of_method(results: &Results, runs: &[&Record]) -> Vec<Version> {
    let version = |run: &Record, with_limits: bool| {
        let folder = || results.folder_of(run).display().to_string();
        let code = run.code_id.clone().unwrap_or_else(folder);
        let limits = with_limits.then(|| super::notes::describe(run.limits));
        let words = run.command.clone().unwrap_or(format!("dapbench {}", run.origin.version));
        let words = Vec::from_iter([words].into_iter().chain(limits.clone())).join("; ");
        (format!("{code} {} {limits:?}", run.origin.version), words)
    };
    let names = distinct(runs.iter().map(|run| &run.name));
    let [by_code, by_limits] =
        [false, true].map(|with| distinct(runs.iter().map(|it| (&it.name, version(it, with).0))));
    if by_limits == names || distinct(runs.iter().map(|run| (&run.name, &run.id))) == names {
        return Vec::new();
    }
    runs.iter().map(|run| version(run, by_limits > by_code)).collect()
}

/// A program that was edited, and then run again on only some of its problems.
fn mixed_programs(records: &[Record]) -> Vec<String> {
    let programs = records.iter().filter(|run| run.command.is_some());
    let remark = |runs: Vec<&Record>| {
        let (method, count) = (&runs[0].name.method, distinct(runs.iter().map(|it| &it.code_id)));
        (count > 1).then(|| format!("the runs of {method} come from {count} versions of its files"))
    };
    super::summary::grouped(programs, |run| &run.name.method).into_iter().flat_map(remark).collect()
}
