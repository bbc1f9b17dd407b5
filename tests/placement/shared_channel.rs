//! The shared-channel model: a second, literal evaluator, and the warning under the paper's model.

use crate::brute_force::{each_plan, shared_tiny_problem};
use crate::support::{HEURISTICS, built_in, solve};
use dapbench::{MeterIndex, Plan, Problem, Route, Status};
use toml::Table;

/// One category's settings, in its own slots.
struct Protocol {
    rate: f64,
    slots: f64,
    attempts: usize,
    /// Empty for TDMA.
    windows: Vec<f64>,
}

impl Protocol {
    fn of(problem: &Problem, category: &str) -> Option<Self> {
        let settings: Table = problem.scenario().to_toml().parse().unwrap();
        let (rate, deadline) = crate::literal_model::traffic(problem, category)?;
        let whole = |key: &str| settings[key].as_integer().unwrap() as usize;
        let frame = whole("tdma_slots") + whole("csma_slots");
        let own = whole(if category == "mc" { "tdma_slots" } else { "csma_slots" });
        let within = |start: usize| {
            (start..start + (deadline + 1e-9) as usize - 1).filter(|it| it % frame < own).count()
        };
        let windows =
            settings["backoff_windows"].as_array().unwrap().iter().filter(|_| category == "nc");
        Some(Self {
            rate: rate * frame as f64 / own as f64,
            slots: (0..frame).map(within).min().unwrap() as f64,
            attempts: whole("attempts"),
            windows: windows.map(|it| it.as_integer().unwrap() as f64).collect(),
        })
    }

    /// The chance that so many attempts running fail, by following every way in which they can.
    fn fail(&self, count: usize, in_step: i32, link: &Link) -> f64 {
        let Some(window) = self.windows.first().filter(|_| count > 0) else {
            return link.error.powi(count as i32);
        };
        let clear = (-2.0 * link.at_sender).exp();
        let others = link.at_receiver + link.at_receiver.min(link.at_sender) * (1.0 / clear - 1.0);
        let alone = (-others).exp() * (1.0 - 1.0 / window).powi(in_step);
        let sent = 1.0 - (1.0 - clear).powi(self.windows.len() as i32);
        let next = if link.to_dap { in_step + 1 } else { 1 };
        (1.0 - alone) * self.fail(count - 1, next, link)
            + alone * (1.0 - sent * (1.0 - link.error)) * self.fail(count - 1, in_step, link)
    }

    /// The chance of each number of attempts, with that number.
    fn attempt_counts(&self, link: &Link) -> Vec<(f64, f64)> {
        let beyond = |count| if count < self.attempts { self.fail(count, 0, link) } else { 0.0 };
        (1..=self.attempts).map(|count| (beyond(count - 1) - beyond(count), count as f64)).collect()
    }

    fn mean_attempts(&self, link: &Link) -> f64 {
        self.attempt_counts(link).iter().map(|(chance, count)| chance * count).sum()
    }

    fn wait(&self, link: &Link) -> f64 {
        let (packets, attempts) = (self.rate * link.size, self.mean_attempts(link));
        let free = |share: f64| (1.0 - share).max(0.0);
        if self.windows.is_empty() {
            return attempts / free(link.at_receiver + packets * attempts) / free(link.at_sender)
                - 1.0;
        }
        let busy = 1.0 - (-2.0 * link.at_sender).exp();
        let (mut mean, mut square, mut so_far, mut variance) = (0.0, 0.0, 0.0, 0.0);
        for (stage, window) in self.windows.iter().enumerate() {
            (so_far, variance) =
                (so_far + (window + 5.0) / 2.0, variance + (window * window - 1.0) / 12.0);
            let ends = busy.powi(stage as i32)
                * if stage + 1 < self.windows.len() { 1.0 - busy } else { 1.0 };
            (mean, square) = (mean + ends * so_far, square + ends * (variance + so_far * so_far));
        }
        let of_count = |(chance, count): &(f64, f64)| {
            chance * (count * (square - mean * mean) + (count * mean).powi(2))
        };
        let service_square: f64 = self.attempt_counts(link).iter().map(of_count).sum();
        attempts * mean - (self.windows[0] + 5.0) / 2.0
            + packets * service_square / 2.0 / free(packets * attempts * mean)
    }

    fn on_time(&self, hops: f64, wait: f64) -> f64 {
        if wait.is_infinite() {
            return 0.0;
        }
        let Some(window) = self.windows.first() else {
            return 1.0 - (wait / (1.0 + wait)).powf((self.slots - hops + 1.0).max(0.0));
        };
        let idle = (window + 5.0) / 2.0;
        let variance = hops * (window * window - 1.0) / 12.0 + idle * wait;
        let (mut low, mut high) = (0.0, 50.0);
        for _ in 0..60 {
            let t: f64 = (low + high) / 2.0;
            let fits = hops * idle + (2.0 * variance * t).sqrt() + wait * t < self.slots + 1.0;
            *(if fits { &mut low } else { &mut high }) = t;
        }
        1.0 - (-low).exp()
    }
}

#[derive(Default)]
struct Link {
    size: f64,
    error: f64,
    to_dap: bool,
    at_sender: f64,
    at_receiver: f64,
}

fn reliabilities(problem: &Problem, plan: &Plan, protocol: &Protocol) -> Vec<f64> {
    let routes = &plan.routes;
    let place = |meter: MeterIndex| routes.iter().position(|it| it.meter == meter).unwrap();
    let path =
        |source: usize| std::iter::successors(Some(source), |&at| routes[at].parent.map(place));
    let hears = |listener: MeterIndex, other: MeterIndex| {
        problem.neighbours(other).find(|it| it.0 == listener).map(|it| it.1)
    };
    let receives = |route: &Route, other: MeterIndex| match route.parent {
        Some(relay) => hears(relay, other).or((relay == other).then_some(0.0)),
        None => problem.poles_in_range(other).find(|it| it.0 == route.pole).map(|it| it.1),
    };
    let link = |(at, route): (usize, &Route)| Link {
        size: (0..routes.len()).filter(|&source| path(source).any(|it| it == at)).count() as f64,
        error: receives(route, route.meter).unwrap(),
        to_dap: route.parent.is_none(),
        ..Link::default()
    };
    let mut links = Vec::from_iter(routes.iter().enumerate().map(link));
    for _ in 0..300 {
        let sent = Vec::from_iter(
            links.iter().map(|it| protocol.rate * it.size * protocol.mean_attempts(it)),
        );
        for (link, route) in links.iter_mut().zip(routes) {
            let others =
                || routes.iter().zip(&sent).filter(|(other, _)| other.meter != route.meter);
            link.at_sender =
                others().filter(|it| hears(route.meter, it.0.meter).is_some()).map(|it| it.1).sum();
            link.at_receiver =
                others().filter(|it| receives(route, it.0.meter).is_some()).map(|it| it.1).sum();
        }
    }
    let reliability = |source| {
        let hops = || path(source).map(|at| &links[at]);
        let delivered: f64 =
            hops().map(|it| 1.0 - protocol.fail(protocol.attempts, 0, it)).product();
        delivered
            * protocol.on_time(hops().count() as f64, hops().map(|it| protocol.wait(it)).sum())
    };
    (0..routes.len()).map(reliability).collect()
}

#[test]
fn the_verifier_agrees_with_the_formulas_as_the_manual_gives_them() {
    let mut between = 0;
    for seed in 0..48 {
        let (problem, mut count) = (shared_tiny_problem(seed), 0);
        each_plan(&problem, |plan| {
            count += 1;
            for category in ["mc", "nc"].into_iter().filter(|_| count % 101 == 1 && count < 300) {
                let Some(protocol) = Protocol::of(&problem, category) else { continue };
                let verification = problem.verify(plan);
                for (route, literal) in
                    plan.routes.iter().zip(reliabilities(&problem, plan, &protocol))
                {
                    let service = verification.service(&problem, route.meter).unwrap();
                    let ours = if category == "mc" {
                        service.reliability_mc
                    } else {
                        service.reliability_nc
                    };
                    assert!(
                        (ours.unwrap() - literal).abs() < 1e-8,
                        "seed {seed}: {ours:?} against {literal}"
                    );
                    between += usize::from((0.01..0.999).contains(&literal));
                }
            }
        });
    }
    assert!(between > 100, "{between}");
}

#[test]
fn a_plan_for_heavy_traffic_draws_a_warning_that_the_remedy_ends() {
    let (stress, busy) = (built_in("schutterwald", "stress"), built_in("schutterwald", "busy"));
    let optimum = solve(&stress, "exact-highs");
    assert_eq!(optimum.status(), Status::Optimal);
    let warning = stress.load_warning(optimum.plan().unwrap()).unwrap();
    let under_busy = busy.verify(optimum.plan().unwrap());
    let blamed =
        std::collections::BTreeSet::from_iter(under_busy.violations().iter().map(|it| &it.site));
    assert!(
        warning.failing >= blamed.len() - 2
            && warning.failing > 100
            && warning.worst_reliability < 0.98
    );
    let mended = solve(&busy, "greedy");
    assert_eq!((busy.required_count(), mended.daps()), (1506, Some(3)));
    assert_eq!(stress.load_warning(mended.plan().unwrap()), None);
    let light = built_in("schutterwald", "paper");
    assert_eq!(light.load_warning(solve(&light, "search").plan().unwrap()), None);
}

#[test]
fn every_heuristic_gives_a_sound_plan() {
    for seed in 0..40 {
        let problem = shared_tiny_problem(seed);
        for method in HEURISTICS {
            let status = solve(&problem, method).status();
            assert!(
                status == Status::Feasible || status == Status::Short && method != "search",
                "{method}, seed {seed}"
            );
        }
    }
}
