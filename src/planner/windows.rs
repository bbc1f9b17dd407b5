//! Works on a large plan through windows, each a group of neighbouring DAPs with their meters.
//! Only a window is routed and evaluated again, so the work grows in step with the area.

use crate::budget::Effort;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::{Forest, Shape, daps_of};
use crate::model::mesh::parts::Piece;
use crate::routing::Area;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// A DAP and the meters that it serves.
struct Cell {
    pole: Pole,
    meters: Vec<Meter>,
}

/// The most that a window holds, unless it is a single DAP.
#[derive(Clone, Copy)]
pub(super) struct WindowSize {
    pub meters: usize,
    pub daps: usize,
}

/// Cuts the plan into windows along a random direction, and lets `replan` give a new forest for
/// each that holds a `wanted` meter. The effort is shared out by meters. The windows do not see each
/// other's changes, so the result must be checked as a whole.
pub(super) fn sweep(
    area: &Area,
    forest: &Forest,
    size: WindowSize,
    wanted: impl Fn(Meter) -> bool,
    (effort, random): (&mut Effort, &mut ChaCha8Rng),
    mut replan: impl FnMut(Area, Forest, &mut Effort, &mut ChaCha8Rng) -> Forest,
) -> Forest {
    let (mesh, shape) = (area.mesh, Shape::of(forest));
    let mut cells: Vec<Cell> =
        daps_of(forest).into_iter().map(|pole| Cell { pole, meters: Vec::new() }).collect();
    let mut taken = mesh.per_pole(false);
    cells.iter().for_each(|cell| taken[cell.pole] = true);
    for &meter in &shape.order {
        let place = cells.partition_point(|cell| cell.pole < shape.pole[meter]);
        cells[place].meters.push(meter);
    }
    let mut groups = Vec::new();
    split(area, &mut cells, size, random, &mut groups);
    groups.retain(|group| group.iter().flat_map(|cell| &cell.meters).any(|&meter| wanted(meter)));
    let (window_onto, mut cutter) = (area.windows(forest, &shape), Cutter::new(mesh));
    let mut result = forest.clone();
    let mut meters_left: usize = groups.iter().map(|group| meter_count(group)).sum();
    for group in groups {
        if effort.is_late() {
            break;
        }
        let mut meters: Vec<Meter> =
            group.iter().flat_map(|cell| cell.meters.iter().copied()).collect();
        meters.sort_unstable();
        group.iter().for_each(|cell| taken[cell.pole] = false);
        let linked = meters.iter().flat_map(|&meter| mesh.uplinks.targets(meter));
        let mut poles: Vec<Pole> =
            linked.filter(|&pole| !std::mem::replace(&mut taken[pole], true)).collect();
        poles.sort_unstable();
        let share = meters.len() as f64 / meters_left as f64;
        meters_left -= meters.len();
        let piece = Piece::cut(&mut cutter, meters, poles);
        let (window, before) = (window_onto(&piece, area.rules), piece.take(forest));
        let after = effort.lend(share, |effort| replan(window, before, effort, random));
        piece.poles.iter().for_each(|&pole| taken[pole] = false);
        daps_of(&after).into_iter().for_each(|dap| taken[piece.poles[dap]] = true);
        piece.put(&after, &mut result);
    }
    result
}

fn meter_count(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| cell.meters.len()).sum()
}

/// Halves the cells across the longer of two random axes, until each group is small enough.
fn split<'a>(
    area: &Area,
    cells: &'a mut [Cell],
    size: WindowSize,
    random: &mut ChaCha8Rng,
    groups: &mut Vec<&'a [Cell]>,
) {
    let windows = meter_count(cells).div_ceil(size.meters).max(cells.len().div_ceil(size.daps));
    if windows <= 1 || cells.len() == 1 {
        return groups.push(cells);
    }
    let slant: f64 = random.random_range(-1.0..1.0);
    let along = |cell: &Cell, (east, north): (f64, f64)| {
        let point = area.mesh.pole_points[cell.pole];
        point.x * east + point.y * north
    };
    let extent = |axis| {
        let places = || cells.iter().map(|cell| along(cell, axis));
        places().fold(f64::MIN, f64::max) - places().fold(f64::MAX, f64::min)
    };
    let (one, other) = ((1.0, slant), (-slant, 1.0));
    let axis = if extent(one) > extent(other) { one } else { other };
    let axis = if random.random() { axis } else { (-axis.0, -axis.1) };
    cells.sort_by(|a, b| along(a, axis).total_cmp(&along(b, axis)));
    let (first, second) = cells.split_at_mut((cells.len() * (windows / 2) / windows).max(1));
    split(area, first, size, random, groups);
    split(area, second, size, random, groups);
}
