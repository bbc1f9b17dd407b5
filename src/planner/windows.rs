//! Works on a large plan through windows, each a group of neighbouring DAPs with their meters.
//! Only a window is routed and evaluated again, so the work grows in step with the area.

use crate::budget::Effort;
use crate::model::bits::{Bits, Dense};
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::{Forest, Shape, daps_of};
use crate::model::mesh::parts::Piece;
use crate::routing::Area;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::sync::Mutex;

/// So many windows are planned side by side. It is the same at any count of threads, and so is the plan.
const BATCH: usize = 16;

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
    replan: impl Fn(Area, Forest, &mut Effort, &mut ChaCha8Rng) -> Forest + Sync,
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
    let (window_onto, cutters) = (area.windows(forest, &shape), Mutex::new(Vec::new()));
    let mut result = forest.clone();
    let mut meters_left: usize = groups.iter().map(|group| meter_count(group)).sum();
    for batch in groups.chunks(BATCH) {
        let steps_per_meter = effort.left() as f64 / meters_left as f64;
        let job = |group: &&[Cell]| {
            let steps = steps_per_meter * meter_count(group) as f64;
            (effort.apart(steps as u64), ChaCha8Rng::seed_from_u64(random.random()))
        };
        let jobs = Vec::from_iter(batch.iter().map(job));
        let work = |(group, (mut effort, mut random)): (&&[Cell], (Effort, ChaCha8Rng))| {
            (!effort.is_late()).then_some(())?;
            let idle = cutters.lock().ok()?.pop();
            let mut cutter = idle.unwrap_or_else(|| Cutter::new(mesh));
            let piece = cut_out(&mut cutter, mesh, group, &taken);
            cutters.lock().ok()?.push(cutter);
            let (window, before) = (window_onto(&piece, area.rules), piece.take(forest));
            let after = replan(window, before, &mut effort, &mut random);
            // Only the numbers are needed from here on, and the links take much memory.
            let mesh = Cutter::new(&piece.mesh).cut(&[], &[]);
            Some((Piece { mesh, ..piece }, after, effort.spent()))
        };
        let done: Vec<_> = batch.par_iter().zip(jobs).with_max_len(1).map(work).collect();
        for (piece, after, spent) in done.into_iter().flatten() {
            daps_of(&piece.take(forest)).into_iter().for_each(|it| taken[piece.poles[it]] = false);
            daps_of(&after).into_iter().for_each(|dap| taken[piece.poles[dap]] = true);
            piece.put(&after, &mut result);
            effort.spend(spent as usize);
            meters_left -= piece.meters.len();
        }
    }
    result
}

/// The group's meters, with the poles in their range that no other group has taken.
fn cut_out(cutter: &mut Cutter, mesh: &Mesh, group: &[Cell], taken: &PerPole<bool>) -> Piece {
    let mut meters = Vec::from_iter(group.iter().flat_map(|cell| cell.meters.iter().copied()));
    meters.sort_unstable();
    let linked = meters.iter().flat_map(|&meter| mesh.uplinks.targets(meter));
    let own = group.iter().map(|cell| cell.pole);
    let mut poles = Bits::default();
    Dense::new(mesh.pole_count(), linked.filter(|&pole| !taken[pole]).chain(own))
        .take_into(&mut poles);
    Piece::cut(cutter, meters, poles.iter().collect())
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
