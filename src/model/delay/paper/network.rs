//! The paper's model on a whole forest: load, contention, queues and reliability.

use crate::model::delay::traffic::{MOST_ROUNDS, SETTLED, Traffic};
use crate::model::hop::channel::Channel;
use crate::model::hop::crowd::Crowd;
use crate::model::hop::csma::{self, Access};
use crate::model::hop::mixture::Weights;
use crate::model::hop::tdma;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::Shape;
use crate::model::mesh::{METERS_PER_JOB, Mesh};
use crate::model::rules::Rules;
use rayon::prelude::*;

pub(crate) struct Network<'a> {
    pub mesh: &'a Mesh,
    pub rules: &'a Rules,
    pub shape: &'a Shape,
    pub error_rates: &'a PerMeter<f64>,
}

impl Network<'_> {
    pub fn mission_critical(&self, channel: &Channel) -> Traffic {
        let Self { mesh, rules, shape, error_rates } = self;
        let arrival =
            mesh.in_parallel(|meter| tdma::arrival(channel, shape.size[meter], error_rates[meter]));
        let around = mesh.neighbours.sums(&arrival);
        let busy = mesh.in_parallel(|meter| {
            let offered = arrival[meter] + around[meter];
            let service = tdma::mean_service(channel, offered, shape.depth[meter].max(1));
            (arrival[meter] * service).min(1.0)
        });
        let means = mesh.neighbours.sums(&busy);
        let most = means.iter().copied().fold(0.0, f64::max);
        let longest = tdma::likely_counts(most, channel.allowance(1));
        let crowd =
            (!rules.turns_on_rounding()).then(|| Crowd::new(&mesh.neighbours, &busy, longest));
        let hop = |(delays, delay): &mut (tdma::Delays, Vec<f64>), meter, slots| {
            if !crowd.as_ref().is_some_and(|it| delays.set_crowd(it, meter, means[meter], slots)) {
                let neighbours = mesh.neighbours.targets(meter);
                delays.set_neighbours(neighbours.map(|other| busy[other]), slots);
            }
            delays.hop(error_rates[meter], rules.attempts, slots, delay);
            accumulate(delay)
        };
        self.follow_routes(channel, (&arrival, &busy), hop, |(_, sums), slots| within(sums, slots))
    }

    pub fn non_critical(&self, channel: &Channel) -> Traffic {
        let Self { mesh, rules, shape, error_rates } = self;
        let activity = |meter: Meter, contention: f64| {
            Access::new(contention, error_rates[meter]).activity(channel, shape.size[meter])
        };
        let mut contention = mesh.per_meter(0.0);
        let mut quiet = mesh.per_meter(1.0);
        let mut moving = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let next = mesh.in_parallel(|meter| match shape.size[meter] {
                0 => 1.0,
                _ => 1.0 - activity(meter, contention[meter]).sensing,
            });
            moving.clear();
            moving.extend(
                mesh.meters().filter(|&meter| (next[meter] - quiet[meter]).abs() >= SETTLED),
            );
            quiet = next;
            contention = mesh.neighbours.products(&quiet).map(|all_quiet| 1.0 - all_quiet);
            if moving.is_empty() {
                break;
            }
        }
        let settled = mesh.in_parallel(|meter| match shape.size[meter] {
            0 => (0.0, 0.0),
            _ => {
                let activity = activity(meter, contention[meter]);
                (activity.arrival, activity.busy)
            }
        });
        let (arrival, busy): (PerMeter<f64>, PerMeter<f64>) = settled.into_iter().unzip();
        let access = |meter: Meter| Access::new(contention[meter], error_rates[meter]);
        let mut traffic = if let Some(mixture) = &rules.mixture {
            let hop = |weights: &mut Weights, meter, slots| {
                mixture.weigh(access(meter), weights);
                mixture.second_moment(weights, slots)
            };
            self.follow_routes(channel, (&arrival, &busy), hop, |it, slots| {
                mixture.within(it, slots)
            })
        } else {
            let hop = |(delays, delay): &mut (csma::Delays, Vec<f64>), meter, slots| {
                delays.hop(channel, access(meter), slots, delay);
                accumulate(delay)
            };
            self.follow_routes(channel, (&arrival, &busy), hop, |(_, it), slots| within(it, slots))
        };
        for meter in moving {
            traffic.reliability[meter] = 0.0;
        }
        traffic
    }

    /// Multiplies hop reliabilities along every route. `hop` works out a meter's f(k) up to a number
    /// of slots, and gives its second moment. `within` then gives the chance of at most so many.
    fn follow_routes<Buffers: Default>(
        &self,
        channel: &Channel,
        (arrival, busy): (&PerMeter<f64>, &PerMeter<f64>),
        hop: impl Fn(&mut Buffers, Meter, usize) -> f64 + Sync,
        within: impl Fn(&Buffers, usize) -> f64 + Sync,
    ) -> Traffic {
        let shape = self.shape;
        let follow = |meters: &[Meter]| {
            let mut buffers = Buffers::default();
            // `so_far[d][h]`: the reliability from the current relay of depth d + 1 to its DAP,
            // for a source h hops below that relay.
            let mut so_far: Vec<Vec<f64>> = Vec::new();
            let mut results = Vec::with_capacity(meters.len());
            for &meter in meters {
                let depth = shape.depth[meter];
                let second_moment = hop(&mut buffers, meter, channel.allowance(depth));
                let wait = channel.queue_wait(arrival[meter], second_moment, busy[meter]);
                let level = depth as usize - 1;
                so_far.resize_with(so_far.len().max(level + 1), Vec::new);
                let (above, here) = so_far.split_at_mut(level);
                let sources = depth..=shape.deepest[meter].min(channel.deepest());
                here[0].clear();
                here[0].extend(sources.zip(1..).map(|(source, below_parent)| {
                    let onward = above.last().map_or(1.0, |parent| parent[below_parent]);
                    onward * within(&buffers, channel.slots_after_wait(source, wait))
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
        let mut traffic = Traffic::none(self.mesh, channel);
        #[cfg(test)]
        traffic.busy.clone_from(busy);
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
