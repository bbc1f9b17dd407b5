//! After Souza et al., as Aalamifar and Lampe describe it: cluster the meters by k-means, and put a
//! DAP on the pole nearest each centre. Here k rises until the plan is valid.

use crate::budget::Effort;
use crate::error::Result;
use crate::instance::Point;
use crate::model::forest::Forest;
use crate::model::ids::{PerMeter, Pole};
use crate::model::mesh::UNREACHED;
use crate::model::nearby::Nearby;
use crate::model::parts::independent_parts;
use crate::model::problem::Problem;
use crate::proof::fewest_daps;
use crate::routing::{Area, QUICK, route, route_or_drop};
use crate::run::{Method, Run};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const MOST_LLOYD_ROUNDS: usize = 20;
/// k rises by one, or by one in this many once that is more.
const STEP_DIVISOR: usize = 12;

pub(super) struct KMeans;

impl Method for KMeans {
    fn name(&self) -> &str {
        "kmeans"
    }

    fn description(&self) -> &str {
        "after Souza et al.: k-means centres snapped to poles, with k raised until valid"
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

fn plan(area: &Area, run: &Run, random: &mut ChaCha8Rng, clusterings: &mut u64) -> Forest {
    let (mesh, poles) = (area.mesh, Nearby::new(&area.mesh.pole_points));
    let mut effort = Effort::new(u64::MAX, run.deadline());
    let mut clusters = fewest_daps(mesh, area.rules);
    loop {
        *clusterings += 1;
        let centres = cluster(&mesh.meter_points, clusters, random);
        let mut daps: Vec<Pole> =
            centres.into_iter().filter_map(|centre| poles.nearest(centre)).collect();
        daps.sort_unstable();
        daps.dedup();
        if !mesh.hops_from(daps.iter().copied(), area.rules.depth_limit()).contains(&UNREACHED) {
            let routing = route(area, &daps, None, QUICK, &mut effort, random);
            if routing.is_valid() {
                return routing.forest;
            }
        }
        if clusters == mesh.meter_count() || run.out_of_time() {
            return route_or_drop(area, &daps, run.deadline());
        }
        clusters = (clusters + (clusters / STEP_DIVISOR).max(1)).min(mesh.meter_count());
    }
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
