//! Inner steps, opened up for `benches/micro.rs` alone. They are no part of the public interface.

use crate::graph::wave::coverage;
use crate::model::mesh::Mesh;
use crate::model::problem::Problem;

/// Finds the links again, and counts them.
pub fn find_links(problem: &Problem) -> usize {
    let Mesh { meter_points, pole_points, .. } = &problem.mesh;
    let mesh = Mesh::new(meter_points.clone(), pole_points.clone(), &problem.rules);
    mesh.map_or(0, |mesh| mesh.neighbours.len() + mesh.uplinks.len())
}

/// Finds the meters within the hop limit of each pole, and counts the pairs.
pub fn find_coverage(problem: &Problem) -> usize {
    coverage(&problem.mesh, problem.rules.depth_limit()).iter().map(|meters| meters.len()).sum()
}
