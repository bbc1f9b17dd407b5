//! After Souza et al., as Aalamifar and Lampe describe it: cluster the meters by k-means, and put a
//! DAP on the pole nearest each centre. Here k rises until few meters fail, and those get DAPs of
//! their own.

use crate::budget::Effort;
use crate::error::Result;
use crate::instance::Point;
use crate::model::ids::{PerMeter, Pole};
use crate::model::mesh::UNREACHED;
use crate::model::mesh::forest::{Forest, Parent, daps_of};
use crate::model::mesh::nearby::Nearby;
use crate::model::mesh::parts::independent_parts;
use crate::model::problem::Problem;
use crate::proof::fewest_daps;
use crate::routing::{Area, QUICK, route, route_or_drop};
use crate::run::{Method, Run};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const MOST_LLOYD_ROUNDS: usize = 20;
/// k rises by one, or by one in this many once that is more.
const STEP_DIVISOR: usize = 12;
/// A clustering is repaired if at most one meter in this many fails.
const FEW_DIVISOR: usize = 10;

pub(super) struct KMeans;

impl Method for KMeans {
    fn name(&self) -> &str {
        "kmeans"
    }

    fn description(&self) -> &str {
        "after Souza et al.: k-means centres snapped to poles, with outliers repaired"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let mut random = ChaCha8Rng::seed_from_u64(run.seed());
        let (mut forest, mut clusterings) = (PerMeter::filled(None, problem.required_count()), 0);
        for part in independent_parts(&problem.mesh) {
            let area = Area::new(&part.mesh, &problem.rules);
            part.put(&plan(&area, run, &mut random, &mut clusterings), &mut forest);
        }
        run.set_iterations(clusterings);
        run.offer(problem.plan_with_spares(forest, &[]));
        Ok(())
    }
}

/// The best of the repaired clusterings. None with as many centres as that has DAPs can beat it.
fn plan(area: &Area, run: &Run, random: &mut ChaCha8Rng, clusterings: &mut u64) -> Forest {
    let (mesh, poles) = (area.mesh, Nearby::new(&area.mesh.pole_points));
    let mut effort = Effort::new(u64::MAX, run.deadline());
    let (mut clusters, mut best, mut fewest) = (fewest_daps(mesh, area.rules), None, usize::MAX);
    loop {
        *clusterings += 1;
        let centres = cluster(&mesh.meter_points, clusters, random);
        let mut daps: Vec<Pole> =
            centres.into_iter().filter_map(|centre| poles.nearest(centre)).collect();
        daps.sort_unstable();
        daps.dedup();
        if let Some(forest) = repair(area, daps.clone(), fewest, &mut effort, random) {
            (fewest, best) = (daps_of(&forest).len(), Some(forest));
        }
        let next = (clusters + (clusters / STEP_DIVISOR).max(1)).min(mesh.meter_count());
        if next >= fewest || next == clusters || run.out_of_time() {
            return best.unwrap_or_else(|| route_or_drop(area, &daps, run.deadline()));
        }
        clusters = next;
    }
}

/// Routes to the DAPs, adding one beside a failing meter for as long as few fail and fewer than
/// `too_many` will do.
fn repair(
    area: &Area,
    mut daps: Vec<Pole>,
    too_many: usize,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Forest> {
    let (mesh, limit) = (area.mesh, area.rules.depth_limit());
    while daps.len() < too_many && !effort.is_late() {
        let hops = mesh.hops_from(daps.iter().copied(), limit);
        let mut failing = Vec::from_iter(mesh.meters().filter(|&meter| hops[meter] == UNREACHED));
        if failing.is_empty() {
            let routing = route(area, &daps, None, QUICK, effort, random);
            if routing.is_valid() {
                return Some(routing.forest);
            }
            failing.extend(routing.failing());
        }
        if failing.len() > mesh.meter_count().div_ceil(FEW_DIVISOR) {
            return None;
        }
        // Several far apart are helped at once, which keeps the rounds few in a large area.
        for _ in 0..daps.len().div_ceil(STEP_DIVISOR) {
            let Some(&meter) = failing.iter().max_by_key(|&&meter| hops[meter]) else { break };
            let to_poles = mesh.hops_to_poles(meter, limit);
            let nearness =
                |&pole: &Pole| (to_poles[pole], mesh.distance(meter, Parent::Pole(pole)).to_bits());
            let free = mesh
                .poles()
                .filter(|&it| to_poles[it] != UNREACHED && daps.binary_search(&it).is_err());
            let pole = free.min_by_key(nearness)?;
            daps.insert(daps.partition_point(|&dap| dap < pole), pole);
            let from_pole = mesh.hops_from([pole], limit);
            failing.retain(|&other| from_pole[other] == UNREACHED);
        }
    }
    None
}

/// The k-means++ start: points are drawn by their squared distance to the centres so far. Many
/// centres are drawn in batches, which keeps the work near linear.
fn first_centres(points: &[Point], count: usize, random: &mut ChaCha8Rng) -> Vec<Point> {
    let mut centres = vec![points[random.random_range(0..points.len())]];
    while centres.len() < count {
        let (nearby, mut total) = (Nearby::<usize>::new(&centres), 0.0);
        let add_weight = |&point: &Point| {
            total += nearby.nearest(point).map_or(0.0, |it| point.distance(centres[it]).powi(2));
            total
        };
        let running: Vec<f64> = points.iter().map(add_weight).collect();
        for _ in 0..centres.len().div_ceil(4).min(count - centres.len()) {
            let drawn = total * random.random::<f64>();
            centres.push(points[running.partition_point(|&sum| sum < drawn)]);
        }
    }
    centres
}

/// Lloyd's algorithm.
fn cluster(points: &[Point], count: usize, random: &mut ChaCha8Rng) -> Vec<Point> {
    let mut centres = first_centres(points, count, random);
    for _ in 0..MOST_LLOYD_ROUNDS {
        let (nearby, mut members) = (Nearby::<usize>::new(&centres), vec![Vec::new(); count]);
        for &point in points {
            members[nearby.nearest(point).expect("there is a centre")].push(point);
        }
        let mean = |(members, &centre)| Point::centre(members).unwrap_or(centre);
        let moved: Vec<Point> = members.into_iter().zip(&centres).map(mean).collect();
        if moved == centres {
            break;
        }
        centres = moved;
    }
    centres
}
