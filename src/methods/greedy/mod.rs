//! The two-phase heuristic of Aalamifar and Lampe.
//!
//! Phase 1 picks poles by multi-hop coverage. Phase 2 routes, moves each DAP to the centre of its
//! cluster, and goes back to phase 1 for the meters that fail. An iteration is one pass of phase 2.

mod dijkstra;
mod selection;

use crate::error::Result;
use crate::graph::placement::with_spares;
use crate::instance::Point;
use crate::model::bits::{Bits, Dense};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Shape};
use crate::model::mesh::nearby::Nearby;
use crate::model::problem::Problem;
use crate::model::required::{drop_until_valid, self_routed_share};
use crate::model::rules::Rules;
use crate::run::{Method, Run};
use selection::Selection;

/// A new DAP can make other meters fail, so the loop needs its own reason to end: it gives up after
/// this many iterations that leave no fewer meters failing than the best one did.
const PATIENCE: u64 = 8;

pub(super) struct Greedy;

/// An iteration's routing.
struct Attempt {
    forest: Forest,
    /// Those of phase 1 first.
    daps: Vec<Pole>,
    failing: usize,
    iteration: u64,
}

impl Method for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn description(&self) -> &str {
        "the paper's two-phase heuristic"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let mut daps = Vec::from_iter(mesh.poles().filter(|&pole| mesh.existing[pole]));
        let mut selection = run.timed("phase-1", |_| {
            let mut selection = Selection::new(mesh, mesh.depth_limit(rules));
            let mut uncovered = Dense::new(mesh.meter_count(), mesh.meters());
            daps.iter().for_each(|&dap| selection.coverage[dap].remove_from(&mut uncovered));
            selection.cover(uncovered, &mut daps);
            selection
        });
        let (first_phase, poles) = (daps.len(), Nearby::new(&mesh.pole_points));
        let mut best: Option<Attempt> = None;
        for iteration in 1.. {
            run.set_iterations(iteration);
            let (forest, failing) = run.timed("phase-2", |_| {
                let mut forest = route(mesh, rules, &daps);
                if relocate(mesh, &selection.coverage, &poles, &forest, &mut daps) {
                    forest = route(mesh, rules, &daps);
                }
                let evaluation = Evaluation::new(mesh, rules, &forest);
                let failing = mesh.meters().filter(|&meter| !evaluation.is_served(rules, meter));
                (forest, Vec::from_iter(failing))
            });
            if best.as_ref().is_none_or(|best| failing.len() < best.failing) {
                best =
                    Some(Attempt { forest, daps: daps.clone(), failing: failing.len(), iteration });
            }
            let stalled = best.as_ref().is_some_and(|best| iteration - best.iteration >= PATIENCE);
            if failing.is_empty() || stalled || run.out_of_time() {
                break;
            }
            let before = daps.len();
            run.timed("phase-1", |_| {
                selection.cover(Dense::new(mesh.meter_count(), failing), &mut daps)
            });
            if daps.len() == before {
                break;
            }
        }
        drop(selection);
        let mut best = best.expect("there is always a first iteration");
        let spares =
            if rules.routes_itself { with_spares(mesh, rules, &best.daps) } else { Vec::new() };
        if best.failing > 0 {
            run.timed("phase-2", |_| match rules.routes_itself {
                true => best.forest = self_routed_share(mesh, rules, &spares, mesh.all_meters()),
                false => drop_until_valid(mesh, rules, &mut best.forest),
            });
        }
        let mut plan = problem.plan_with_spares(best.forest, &spares);
        plan.added_later =
            best.daps[first_phase..].iter().map(|&pole| problem.pole_at(pole)).collect();
        plan.added_later.retain(|pole| plan.daps.binary_search(pole).is_ok());
        run.offer(plan);
        Ok(())
    }
}

/// By the paper's rule, unless the mesh routes itself. It then uses the spare DAPs too.
fn route(mesh: &Mesh, rules: &Rules, daps: &[Pole]) -> Forest {
    if rules.routes_itself {
        mesh.self_routes(rules, &with_spares(mesh, rules, daps), &mesh.all_meters())
    } else {
        dijkstra::route(mesh, rules, daps)
    }
}

/// Moves each new DAP to the pole nearest its cluster's centre, if that pole is not taken, costs no
/// more and covers the whole cluster. Says whether any moved.
fn relocate(
    mesh: &Mesh,
    coverage: &PerPole<Bits<Meter>>,
    poles: &Nearby<Pole>,
    forest: &Forest,
    daps: &mut [Pole],
) -> bool {
    let shape = Shape::of(forest);
    let mut clusters = mesh.per_pole(Vec::new());
    for meter in mesh.meters().filter(|&meter| shape.is_routed(meter)) {
        clusters[shape.pole[meter]].push(meter);
    }
    let mut taken = mesh.per_pole(false);
    daps.iter().for_each(|&dap| taken[dap] = true);
    let mut any_moved = false;
    for dap in daps {
        let cluster = &clusters[*dap];
        let centre = Point::centre(cluster.iter().map(|&meter| mesh.meter_points[meter]));
        let Some(central) = centre.and_then(|centre| poles.nearest(centre)) else { continue };
        let mut covered: Bits<Meter> = cluster.iter().copied().collect();
        covered.intersect(&coverage[central]);
        let may_move = !mesh.existing[*dap] && mesh.costs[central] <= mesh.costs[*dap];
        if may_move && !taken[central] && covered.len() == cluster.len() {
            (taken[*dap], taken[central]) = (false, true);
            (*dap, any_moved) = (central, true);
        }
    }
    any_moved
}
