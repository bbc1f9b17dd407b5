//! The full model: load, contention, queues and reliability for every meter of a forest.

use super::csma::{self, Access};
use super::forest::{Forest, Shape};
use super::ids::{Id, Meter, PerMeter, PerPole, Pole};
use super::mesh::Mesh;
use super::rules::{Channel, Rules};
use super::scenario::Category;
use super::tdma;
use rayon::prelude::*;

/// Contention has settled when no meter's sensing chance moves by this much in a round.
const SETTLED: f64 = 1e-12;
const MOST_ROUNDS: usize = 5000;
/// Smaller jobs are not worth handing to another thread.
const METERS_PER_JOB: usize = 2048;

/// One traffic category on a forest. Meters outside the plan have zeros.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    pub channel: Channel,
    /// The paper's p.
    #[cfg(test)]
    pub busy: PerMeter<f64>,
    /// The paper's T_Q in slots, before rounding. Infinite for an unstable queue.
    pub wait: PerMeter<f64>,
    /// The paper's R_n.
    pub reliability: PerMeter<f64>,
    /// For each pole, the summed lambda of its direct children.
    pub dap_load: PerPole<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub shape: Shape,
    /// The categories that have traffic.
    pub traffic: Vec<Traffic>,
    /// For each pole, the meters that it serves.
    pub served: PerPole<u32>,
}

impl Evaluation {
    pub fn new(mesh: &Mesh, rules: &Rules, forest: &Forest) -> Self {
        let shape = Shape::of(forest);
        let error_rates = per_meter(mesh, |meter| {
            forest[meter].map_or(0.0, |parent| mesh.packet_error_rate(rules, meter, parent))
        });
        let network = Network { mesh, rules, shape: &shape, error_rates };
        let traffic = rules.channels().map(|channel| match channel.category {
            Category::MissionCritical => network.mission_critical(channel),
            Category::NonCritical => network.non_critical(channel),
        });
        let traffic = traffic.collect();
        let mut served = mesh.per_pole(0);
        for &meter in &shape.order {
            served[shape.pole[meter]] += 1;
        }
        Self { shape, traffic, served }
    }

    pub fn of(&self, category: Category) -> Option<&Traffic> {
        self.traffic.iter().find(|traffic| traffic.channel.category == category)
    }

    pub fn is_overloaded(&self, rules: &Rules, pole: Pole) -> bool {
        let over = |traffic: &Traffic| traffic.dap_load[pole] > traffic.channel.capacity();
        self.served[pole] > rules.max_meters_per_dap || self.traffic.iter().any(over)
    }

    /// Whether a routed meter is too deep or misses a reliability target.
    pub fn falls_short(&self, rules: &Rules, meter: Meter) -> bool {
        let misses = |traffic: &Traffic| traffic.reliability[meter] < rules.target;
        self.shape.depth[meter] > rules.max_hops || self.traffic.iter().any(misses)
    }

    /// Whether a meter is routed, meets its targets, and has a DAP that is not overloaded.
    pub fn is_served(&self, rules: &Rules, meter: Meter) -> bool {
        self.shape.is_routed(meter)
            && !self.falls_short(rules, meter)
            && !self.is_overloaded(rules, self.shape.pole[meter])
    }

    pub fn serves_all(&self, rules: &Rules) -> bool {
        self.shape.depth.ids().all(|meter| self.is_served(rules, meter))
    }
}

/// A value for each meter, the same whatever the number of threads.
pub(crate) fn per_meter<T: Send>(
    mesh: &Mesh,
    value: impl Fn(Meter) -> T + Sync + Send,
) -> PerMeter<T> {
    if mesh.meter_count() <= METERS_PER_JOB {
        return mesh.meters().map(value).collect();
    }
    let meters = (0..mesh.meter_count()).into_par_iter().with_min_len(METERS_PER_JOB);
    meters.map(|index| value(Meter::new(index))).collect::<Vec<T>>().into()
}

struct Network<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    shape: &'a Shape,
    error_rates: PerMeter<f64>,
}

impl Network<'_> {
    fn mission_critical(&self, channel: &Channel) -> Traffic {
        let Self { mesh, rules, shape, error_rates } = self;
        let arrival =
            per_meter(mesh, |meter| tdma::arrival(channel, shape.size[meter], error_rates[meter]));
        let busy = per_meter(mesh, |meter| {
            let offered = arrival[meter] + mesh.neighbours.sum(meter, &arrival);
            let service = tdma::mean_service(channel, offered, shape.depth[meter].max(1));
            (arrival[meter] * service).min(1.0)
        });
        self.follow_routes(
            channel,
            &arrival,
            &busy,
            |delays: &mut tdma::Delays, meter, slots, delay| {
                let neighbours = mesh.neighbours.targets(meter).iter();
                delays.set_neighbours(neighbours.map(|&other| busy[other]), slots);
                delays.hop(error_rates[meter], rules.attempts, slots, delay);
            },
        )
    }

    fn non_critical(&self, channel: &Channel) -> Traffic {
        let Self { mesh, rules, shape, error_rates } = self;
        let activity = |meter: Meter, contention: f64| {
            Access::new(contention, error_rates[meter]).activity(rules, channel, shape.size[meter])
        };
        let mut contention = mesh.per_meter(0.0);
        let mut quiet = mesh.per_meter(1.0);
        let mut moving = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let next = per_meter(mesh, |meter| match shape.size[meter] {
                0 => 1.0,
                _ => 1.0 - activity(meter, contention[meter]).sensing,
            });
            moving.clear();
            moving.extend(
                mesh.meters().filter(|&meter| (next[meter] - quiet[meter]).abs() >= SETTLED),
            );
            quiet = next;
            contention = per_meter(mesh, |meter| 1.0 - mesh.neighbours.product(meter, &quiet));
            if moving.is_empty() {
                break;
            }
        }
        let settled = per_meter(mesh, |meter| match shape.size[meter] {
            0 => (0.0, 0.0),
            _ => {
                let activity = activity(meter, contention[meter]);
                (activity.arrival, activity.busy)
            }
        });
        let (arrival, busy): (PerMeter<f64>, PerMeter<f64>) = settled.into_iter().unzip();
        let mut traffic = self.follow_routes(
            channel,
            &arrival,
            &busy,
            |delays: &mut csma::Delays, meter, slots, delay| {
                let access = Access::new(contention[meter], error_rates[meter]);
                delays.hop(rules, access, slots, delay);
            },
        );
        for meter in moving {
            traffic.reliability[meter] = 0.0;
        }
        traffic
    }

    /// Multiplies hop reliabilities along every route. `hop` gives a meter's f(k), up to a number
    /// of slots.
    fn follow_routes<Buffers: Default>(
        &self,
        channel: &Channel,
        arrival: &PerMeter<f64>,
        busy: &PerMeter<f64>,
        hop: impl Fn(&mut Buffers, Meter, usize, &mut Vec<f64>) + Sync,
    ) -> Traffic {
        let shape = self.shape;
        let follow = |meters: &[Meter]| {
            let (mut buffers, mut delay) = (Buffers::default(), Vec::new());
            // `so_far[d][h]`: the reliability from the current relay of depth d + 1 to its DAP,
            // for a source h hops below that relay.
            let mut so_far: Vec<Vec<f64>> = Vec::new();
            let mut results = Vec::with_capacity(meters.len());
            for &meter in meters {
                let depth = shape.depth[meter];
                hop(&mut buffers, meter, channel.allowance(depth), &mut delay);
                let second_moment = accumulate(&mut delay);
                let wait = channel.queue_wait(arrival[meter], second_moment, busy[meter]);
                let level = depth as usize - 1;
                so_far.resize_with(so_far.len().max(level + 1), Vec::new);
                let (above, here) = so_far.split_at_mut(level);
                let sources = depth..=shape.deepest[meter].min(channel.deepest());
                here[0].clear();
                here[0].extend(sources.zip(1..).map(|(source, below_parent)| {
                    let onward = above.last().map_or(1.0, |parent| parent[below_parent]);
                    onward * within(&delay, channel.slots_after_wait(source, wait))
                }));
                results.push((wait, here[0].first().copied().unwrap_or(0.0)));
            }
            results
        };
        let jobs = whole_branches(shape);
        let results: Vec<_> = match jobs[..] {
            [only] => vec![follow(only)],
            _ => jobs.par_iter().map(|meters| follow(meters)).collect(),
        };
        let mut traffic = Traffic {
            channel: channel.clone(),
            #[cfg(test)]
            busy: busy.clone(),
            wait: PerMeter::filled(0.0, busy.len()),
            reliability: PerMeter::filled(0.0, busy.len()),
            dap_load: self.mesh.per_pole(0.0),
        };
        for (&meter, (wait, reliability)) in shape.order.iter().zip(results.into_iter().flatten()) {
            (traffic.wait[meter], traffic.reliability[meter]) = (wait, reliability);
            if shape.depth[meter] == 1 {
                traffic.dap_load[shape.pole[meter]] += arrival[meter];
            }
        }
        traffic
    }
}

/// Splits the routed meters into runs that each hold whole branches of the forest.
fn whole_branches(shape: &Shape) -> Vec<&[Meter]> {
    let (mut jobs, mut rest) = (Vec::new(), &shape.order[..]);
    while !rest.is_empty() {
        let mut length = 0;
        while length < rest.len().min(METERS_PER_JOB) {
            length += shape.size[rest[length]] as usize;
        }
        let (job, later) = rest.split_at(length);
        jobs.push(job);
        rest = later;
    }
    jobs
}

/// Turns a delay distribution into its running sums, and returns its second moment.
pub(crate) fn accumulate(delay: &mut [f64]) -> f64 {
    let (mut total, mut second_moment) = (0.0, 0.0);
    for (slots, chance) in delay.iter_mut().enumerate() {
        second_moment += *chance * (slots * slots) as f64;
        total += *chance;
        *chance = total.min(1.0);
    }
    second_moment
}

/// The chance of a delay of at most `slots`, from running sums.
pub(crate) fn within(sums: &[f64], slots: usize) -> f64 {
    sums.get(slots).or(sums.last()).copied().unwrap_or(0.0)
}
