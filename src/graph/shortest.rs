//! A first routing: fewest hops, then the shortest way on the ground over sound links.

use crate::model::forest::{Forest, Parent, Shape, daps_of};
use crate::model::mesh::{Mesh, UNREACHED};

/// A link that loses every packet counts as this much longer.
const DETOUR_M: f32 = 20_000.0;

/// Routes every meter that has a chain of links to one of the DAPs, which are in rising order.
/// A meter keeps its route in `earlier` if that DAP remains and no new one is fewer hops away.
pub(crate) fn shortest_forest(
    mesh: &Mesh,
    daps: &[u32],
    earlier: Option<&[Option<Parent>]>,
) -> Forest {
    let mut forest: Forest = vec![None; mesh.meter_count()];
    let mut depth = vec![UNREACHED; mesh.meter_count()];
    let mut length = vec![0.0_f32; mesh.meter_count()];
    // Whether a meter's route was left as it was. Such meters offer themselves to orphans only.
    let mut kept = vec![false; mesh.meter_count()];
    let mut layers: Vec<Vec<u32>> = vec![Vec::new(); 2];
    let earlier_daps = earlier.map(daps_of).unwrap_or_default();
    if let Some(earlier) = earlier {
        let shape = Shape::of(earlier);
        layers.resize(shape.max_hops() as usize + 2, Vec::new());
        for &meter in &shape.order {
            let at = meter as usize;
            if let (Some(parent), Ok(_)) = (earlier[at], daps.binary_search(&shape.pole[at])) {
                (forest[at], depth[at], kept[at]) = (Some(parent), shape.depth[at], true);
                length[at] = length_to(parent, &length) + mesh.distance(meter, parent) as f32;
                layers[depth[at] as usize].push(meter);
            }
        }
    }
    let mut frontier: Vec<(Parent, bool)> = daps
        .iter()
        .map(|dap| (Parent::Pole(*dap), earlier_daps.binary_search(dap).is_ok()))
        .collect();
    let mut level = 1;
    while level < layers.len() {
        let hops = level as u32;
        for &(parent, unchanged) in &frontier {
            let so_far = length_to(parent, &length);
            for (meter, error_rate) in mesh.children_of(parent) {
                let at = meter as usize;
                if depth[at] < hops || kept[at] && (unchanged || depth[at] == hops) {
                    continue;
                }
                let total = so_far + mesh.distance(meter, parent) as f32 + DETOUR_M * error_rate;
                if depth[at] > hops {
                    layers[level].push(meter);
                } else if total >= length[at] {
                    continue;
                }
                (forest[at], depth[at], length[at], kept[at]) = (Some(parent), hops, total, false);
            }
        }
        layers[level].sort_unstable();
        let layer = layers[level].iter().filter(|&&meter| depth[meter as usize] == hops);
        frontier = layer.map(|&meter| (Parent::Meter(meter), kept[meter as usize])).collect();
        level += 1;
        if level == layers.len() && !frontier.is_empty() {
            layers.push(Vec::new());
        }
    }
    forest
}

fn length_to(parent: Parent, length: &[f32]) -> f32 {
    match parent {
        Parent::Pole(_) => 0.0,
        Parent::Meter(relay) => length[relay as usize],
    }
}
