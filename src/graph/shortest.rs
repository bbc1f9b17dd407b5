//! A first routing: fewest hops, then the shortest way on the ground over sound links.

use crate::model::ids::{Meter, PerMeter, Pole};
use crate::model::mesh::forest::{Forest, Parent, Shape, daps_of};
use crate::model::mesh::{Mesh, UNREACHED};

/// A link that loses every packet counts as this much longer.
const DETOUR_M: f32 = 20_000.0;

/// Routes every meter that has a chain of links to one of the DAPs, which are in rising order.
/// A meter keeps its route in `earlier` if that DAP remains and no new one is fewer hops away.
pub(crate) fn shortest_forest(mesh: &Mesh, daps: &[Pole], earlier: Option<&Forest>) -> Forest {
    let mut forest: Forest = mesh.per_meter(None);
    let mut depth = mesh.per_meter(UNREACHED);
    let mut length = mesh.per_meter(0.0_f32);
    // Whether a meter's route was left as it was. Such meters offer themselves to orphans only.
    let mut kept = mesh.per_meter(false);
    let mut layers: Vec<Vec<Meter>> = vec![Vec::new(); 2];
    let earlier_daps = earlier.map(daps_of).unwrap_or_default();
    if let Some(earlier) = earlier {
        let shape = Shape::of(earlier);
        layers.resize(shape.max_hops() as usize + 2, Vec::new());
        for &meter in &shape.order {
            if let (Some(parent), Ok(_)) = (earlier[meter], daps.binary_search(&shape.pole[meter]))
            {
                (forest[meter], depth[meter], kept[meter]) =
                    (Some(parent), shape.depth[meter], true);
                length[meter] = length_to(parent, &length) + mesh.distance(meter, parent) as f32;
                layers[depth[meter] as usize].push(meter);
            }
        }
    }
    let mut frontier: Vec<(Parent, bool)> = daps
        .iter()
        .map(|dap| (Parent::Pole(*dap), earlier_daps.binary_search(dap).is_ok()))
        .collect();
    let (mut level, mut deeper) = (1, mesh.all_meters());
    while level < layers.len() {
        let hops = level as u32;
        for &(parent, unchanged) in &frontier {
            let so_far = length_to(parent, &length);
            mesh.visit_children(parent, &mut deeper, |meter, error_rate| {
                if kept[meter] && (unchanged || depth[meter] == hops) {
                    return false;
                }
                let total = so_far + mesh.distance(meter, parent) as f32 + DETOUR_M * error_rate;
                if depth[meter] > hops {
                    layers[level].push(meter);
                } else if total >= length[meter] {
                    return false;
                }
                (forest[meter], depth[meter], length[meter], kept[meter]) =
                    (Some(parent), hops, total, false);
                false
            });
        }
        layers[level].sort_unstable();
        let layer = layers[level].iter().filter(|&&meter| depth[meter] == hops);
        layer.clone().for_each(|&meter| deeper.toggle(meter));
        frontier = layer.map(|&meter| (Parent::Meter(meter), kept[meter])).collect();
        level += 1;
        if level == layers.len() && !frontier.is_empty() {
            layers.push(Vec::new());
        }
    }
    forest
}

fn length_to(parent: Parent, length: &PerMeter<f32>) -> f32 {
    match parent {
        Parent::Pole(_) => 0.0,
        Parent::Meter(relay) => length[relay],
    }
}
