//! The verifier against the model's formulas written out plainly, with no shortcut and no shared code.

use crate::brute_force::{each_plan, tiny_problem};
use crate::support::{built_in, solve};
use dapbench::{Plan, Problem};
use toml::Table;

const TDMA_SLOTS: f64 = 7.0;
const CSMA_SLOTS: f64 = 9.0;
const FRAME: f64 = 16.0;
const WINDOWS: [usize; 5] = [8, 16, 32, 32, 32];
const ATTEMPTS: i32 = 4;

/// A plan's meters, by their place among its routes.
struct Network {
    /// The meters along each one's route, itself first.
    routes: Vec<Vec<usize>>,
    neighbours: Vec<Vec<usize>>,
    error: Vec<f64>,
    size: Vec<f64>,
}

impl Network {
    fn new(problem: &Problem, plan: &Plan) -> Self {
        let place = |meter| plan.routes.binary_search_by_key(&meter, |route| route.meter).ok();
        let up = |&at: &usize| plan.routes[at].parent.and_then(place);
        let all = || 0..plan.routes.len();
        let routes: Vec<Vec<usize>> =
            all().map(|at| std::iter::successors(Some(at), up).collect()).collect();
        let error = |route: &dapbench::Route| match route.parent {
            Some(relay) => problem.neighbours(route.meter).find(|it| it.0 == relay).unwrap().1,
            None => problem.poles_in_range(route.meter).find(|it| it.0 == route.pole).unwrap().1,
        };
        let near = |at: usize| {
            problem.neighbours(plan.routes[at].meter).filter_map(|it| place(it.0)).collect()
        };
        Self {
            neighbours: all().map(near).collect(),
            error: plan.routes.iter().map(error).collect(),
            size: all()
                .map(|at| routes.iter().filter(|route| route.contains(&at)).count() as f64)
                .collect(),
            routes,
        }
    }

    fn allowance(&self, at: usize, deadline: f64, own_slots: f64) -> usize {
        (deadline / FRAME * own_slots / self.routes[at].len() as f64).floor() as usize
    }

    fn mission_critical(&self, rate: f64, deadline: f64) -> Vec<f64> {
        let all = || 0..self.size.len();
        let lambda: Vec<f64> =
            all().map(|at| rate * self.size[at] / (1.0 - self.error[at])).collect();
        let busy = |at: usize| {
            let around: f64 =
                self.neighbours[at].iter().chain([&at]).map(|&other| lambda[other]).sum();
            let backlog = 0.5 * around * deadline / self.routes[at].len() as f64;
            let service =
                45.0 / FRAME + (backlog / TDMA_SLOTS).floor() * FRAME + backlog % TDMA_SLOTS;
            (lambda[at] * service).min(1.0)
        };
        let busy: Vec<f64> = all().map(busy).collect();
        let delay = |at: usize| {
            let length = self.allowance(at, deadline, TDMA_SLOTS) + 1;
            let add = |slots: Vec<f64>, &other: &usize| {
                convolve(&slots, &[1.0 - busy[other], busy[other]], length)
            };
            let attempt = self.neighbours[at].iter().fold(vec![0.0, 1.0], add);
            let (mut total, mut so_far) = (vec![0.0; length], vec![1.0]);
            for failures in 0..ATTEMPTS {
                so_far = convolve(&so_far, &attempt, length);
                let weight = self.error[at].powi(failures) * (1.0 - self.error[at]);
                (0..length).for_each(|k| total[k] += weight * so_far[k]);
            }
            total
        };
        self.reliabilities(&lambda, &busy, &Vec::from_iter(all().map(delay)), deadline, TDMA_SLOTS)
    }

    fn non_critical(&self, rate: f64, deadline: f64) -> Vec<f64> {
        let all = || 0..self.size.len();
        let (mut xi, mut lambda, mut busy, mut q) =
            (vec![0.0; self.size.len()], vec![], vec![], vec![]);
        for _ in 0..500 {
            q = all()
                .map(|at| 1.0 - self.neighbours[at].iter().map(|&it| 1.0 - xi[it]).product::<f64>())
                .collect();
            (lambda, busy) = (vec![], vec![]);
            for at in all() {
                let blocked = |stage: usize| (1.0 - 1.0 / (1.0 + 2.0 * q[at])).powi(stage as i32);
                let success = (1.0 - self.error[at]) * (1.0 - q[at]) * (1.0 - blocked(5));
                let backoff = |stage: usize| blocked(stage) * (WINDOWS[stage] as f64 + 2.0) / 2.0;
                let pauses = (1..5).map(backoff).sum::<f64>() * TDMA_SLOTS / CSMA_SLOTS;
                lambda.push(rate * self.size[at] / success);
                busy.push(
                    (lambda[at] * (28.0 / FRAME + (0..5).map(backoff).sum::<f64>() + pauses + 1.0))
                        .min(1.0),
                );
                let states = || {
                    (0..ATTEMPTS).flat_map(|i| {
                        (0..5).map(move |m| (m, (1.0 - success).powi(i) * blocked(m)))
                    })
                };
                let sensing: f64 =
                    states().map(|(stage, visits)| visits / WINDOWS[stage] as f64).sum();
                xi[at] =
                    busy[at] * sensing / (1.0 + busy[at] * states().map(|it| it.1).sum::<f64>());
            }
        }
        let delay = |at: usize| {
            csma_delay(q[at], self.error[at], self.allowance(at, deadline, CSMA_SLOTS) + 1)
        };
        self.reliabilities(&lambda, &busy, &Vec::from_iter(all().map(delay)), deadline, CSMA_SLOTS)
    }

    fn reliabilities(
        &self,
        lambda: &[f64],
        busy: &[f64],
        delays: &[Vec<f64>],
        deadline: f64,
        own_slots: f64,
    ) -> Vec<f64> {
        let hop = |relay: usize, allowance: usize| {
            let moment: f64 =
                delays[relay].iter().zip(0..).map(|(chance, k)| chance * f64::from(k * k)).sum();
            let wait = lambda[relay] * moment * FRAME / own_slots / (2.0 * (1.0 - busy[relay]));
            let in_time =
                |&(k, _): &(usize, &f64)| k as f64 <= allowance as f64 - wait.ceil().max(1.0);
            let on_time: f64 =
                delays[relay].iter().enumerate().filter(in_time).map(|it| it.1).sum();
            if busy[relay] < 1.0 { on_time } else { 0.0 }
        };
        let route = |at: usize| {
            self.routes[at]
                .iter()
                .map(|&it| hop(it, self.allowance(at, deadline, own_slots)))
                .product()
        };
        (0..self.routes.len()).map(route).collect()
    }
}

fn convolve(first: &[f64], second: &[f64], length: usize) -> Vec<f64> {
    let term = |k: usize, j: usize| first.get(k - j).unwrap_or(&0.0) * second[j];
    (0..length).map(|k| (0..second.len().min(k + 1)).map(|j| term(k, j)).sum()).collect()
}

fn csma_delay(q: f64, error: f64, length: usize) -> Vec<f64> {
    let (beta1, beta2, alpha) = (q / (1.0 + 2.0 * q), q / (1.0 + q), 1.0 / (1.0 + 2.0 * q));
    let chi = 1.0 - (1.0 - error) * (1.0 - q);
    let backoff =
        |window: usize| Vec::from_iter((0..=window).map(|b| f64::from(b > 0) / window as f64));
    let mut phi = vec![convolve(&[1.0], &backoff(WINDOWS[0]), length)];
    for stage in 1..5 {
        let blocked = convolve(&phi[stage - 1], &[beta1, (1.0 - beta1) * beta2], length);
        phi.push(convolve(&blocked, &backoff(WINDOWS[stage]), length));
    }
    let senses = Vec::from_iter((0..length).map(|k| phi.iter().map(|stage| stage[k]).sum::<f64>()));
    let fails =
        Vec::from_iter((0..length).map(|k| alpha * chi * senses[k] + (1.0 - alpha) * phi[4][k]));
    let (mut theta, mut starts) = (vec![0.0; length], vec![1.0]);
    for _ in 0..ATTEMPTS {
        theta
            .iter_mut()
            .zip(convolve(&starts, &senses, length))
            .for_each(|(sum, zeta)| *sum += alpha * zeta);
        starts = convolve(&convolve(&starts, &fails, length), &[0.0, 0.0, 1.0], length);
    }
    convolve(&theta, &[0.0, 1.0 - chi], length)
}

/// A category's rate and deadline in slots of 10 ms, if it has traffic.
pub fn traffic(problem: &Problem, category: &str) -> Option<(f64, f64)> {
    let settings: Table = problem.scenario().to_toml().parse().unwrap();
    let classes = settings["traffic"].as_array().unwrap().iter();
    let classes = classes.filter(|class| class["category"].as_str() == Some(category));
    let scale = settings["traffic_scale"].as_float().unwrap();
    let in_slots = |class: &toml::Value, key: &str| 100.0 * class[key].as_float().unwrap();
    let each =
        classes.map(|class| (scale / in_slots(class, "interval_s"), in_slots(class, "deadline_s")));
    each.reduce(|sum, class| (sum.0 + class.0, sum.1.min(class.1)))
}

fn assert_agreement(problem: &Problem, plan: &Plan) {
    let (network, verification) = (Network::new(problem, plan), problem.verify(plan));
    let critical =
        traffic(problem, "mc").map(|(rate, deadline)| network.mission_critical(rate, deadline));
    let other = traffic(problem, "nc").map(|(rate, deadline)| network.non_critical(rate, deadline));
    for (at, route) in plan.routes.iter().enumerate() {
        let service = verification.service(problem, route.meter).unwrap();
        for (ours, literal) in
            [(service.reliability_mc, &critical), (service.reliability_nc, &other)]
        {
            let literal = literal.as_ref().map_or(-1.0, |all| all[at]);
            assert!((ours.unwrap_or(-1.0) - literal).abs() < 1e-8, "{ours:?} against {literal}");
        }
    }
}

#[test]
fn the_verifier_agrees_on_valid_and_invalid_plans_under_heavy_load() {
    // The seeds left out change the frame, which is fixed here.
    for seed in (0..40).filter(|seed| seed % 8 != 6) {
        let (problem, mut count) = (tiny_problem(seed), 0);
        each_plan(&problem, |plan| {
            if count % 101 == 0 && count < 500 {
                assert_agreement(&problem, plan);
            }
            count += 1;
        });
    }
}

#[test]
fn the_verifier_agrees_on_a_whole_town_under_stress() {
    let problem = built_in("helsinki", "stress");
    assert_agreement(&problem, solve(&problem, "search").plan().unwrap());
}
