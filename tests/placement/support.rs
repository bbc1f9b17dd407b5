//! Small instances, and ways to run methods on them.

use dapbench::{
    Instance, LinkEnd, Options, Outcome, PoleDetails, PoleIndex, Problem, Scenario, Site,
    built_in_methods,
};
use std::path::Path;

pub const EXACT: [&str; 6] =
    ["exact-highs", "exact-cbc", "ip-highs", "ip-cbc", "paper-highs", "paper-cbc"];
pub const HEURISTICS: [&str; 4] = ["greedy", "search", "grid", "kmeans"];

/// The exact methods for one of many seeded problems. The paper's program is slow, so it gets every third.
pub fn exact_methods(seed: u64) -> &'static [&'static str] {
    if seed.is_multiple_of(3) { &EXACT } else { &EXACT[..4] }
}

/// Meters `m0`, `m1`, ... and poles `p0`, `p1`, ...
pub fn instance(meters: &[(f64, f64)], poles: &[(f64, f64)]) -> Instance {
    let sites = |prefix: &str, points: &[(f64, f64)]| {
        points
            .iter()
            .zip(0..)
            .map(|(&(x, y), number)| Site::new(format!("{prefix}{number}"), x, y))
            .collect()
    };
    Instance::new("test", sites("m", meters), sites("p", poles)).unwrap()
}

/// A problem under `paper` with some changes.
pub fn problem(meters: &[(f64, f64)], poles: &[(f64, f64)], changes: &[&str]) -> Problem {
    Problem::new(instance(meters, poles), Scenario::default().with(changes).unwrap()).unwrap()
}

pub fn built_in(instance: &str, scenario: &str) -> Problem {
    Problem::new(Instance::load(instance).unwrap(), Scenario::load(scenario).unwrap()).unwrap()
}

/// Points along the x axis.
pub fn line(xs: impl IntoIterator<Item = i32>) -> Vec<(f64, f64)> {
    xs.into_iter().map(|x| (x.into(), 0.0)).collect()
}

pub fn solve(problem: &Problem, method: &str) -> Outcome {
    solve_with(problem, method, &Options::default())
}

pub fn solve_with(problem: &Problem, method: &str, options: &Options) -> Outcome {
    let method = built_in_methods().into_iter().find(|it| it.name() == method).unwrap();
    problem.solve(method.as_ref(), options).unwrap()
}

/// Writes a problem of [`instance`] with its own links as a folder, with `scenario.toml` in it.
pub fn write_problem(problem: &Problem, folder: &Path) {
    let instance = problem.instance();
    let (mut meters, mut poles) = ("id,x,y\n".to_owned(), "id,x,y,cost,existing\n".to_owned());
    let mut links = "from,to,kind,packet_error_rate\n".to_owned();
    (0..instance.meters().len()).for_each(|it| meters += &format!("m{it},{},1000\n", 1000 + it));
    for pole in 0..instance.poles().len() {
        let PoleDetails { cost, existing, .. } = instance.pole_details(PoleIndex::new(pole));
        poles += &format!("p{pole},{},1000,{cost},{existing}\n", 1000 + pole);
    }
    for link in instance.links().unwrap() {
        let to = match link.to {
            LinkEnd::Meter(meter) => format!("m{},meter", meter.get()),
            LinkEnd::Pole(pole) => format!("p{},pole", pole.get()),
            other => panic!("{other:?}"),
        };
        links += &format!("m{},{to},{}\n", link.from.get(), link.packet_error_rate);
    }
    let names = ["instance.toml", "meters.csv", "poles.csv", "links.csv", "scenario.toml"];
    let texts = ["format = 2\n".to_owned(), meters, poles, links, problem.scenario().to_toml()];
    names
        .iter()
        .zip(texts)
        .for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
}
