//! Cheap sets of poles that meet the demands, found without a solver.

use crate::budget::Effort;
use crate::cover::{Block, Rows, side_by_side};
use crate::graph::shortest::shortest_forest;
use crate::instance::Point;
use crate::model::bits::{Dense, transpose};
use crate::model::ids::{Column, Pole, Row};
use crate::model::mesh::forest::Shape;
use crate::model::rules::Rules;
use crate::proof::Demands;
use crate::routing::Area;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

/// A cheap cover of the rows found so far, with all free poles.
pub(crate) fn cover_known_rows(
    demands: &mut Demands,
    start: &[Pole],
    enough: u64,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Vec<Pole> {
    let (mesh, start) = (demands.mesh(), &as_columns(demands, start));
    let entries: usize = demands.blocks().iter().map(Block::open_entries).sum();
    // The largest block comes last, and gets what the others leave.
    if let Some((largest, others)) = demands.blocks_mut().split_last_mut() {
        let share = 1.0 - largest.open_entries() as f64 / entries.max(1) as f64;
        let seed: u64 = random.random();
        let search = |number: usize, block: &mut Block, effort: &mut Effort| {
            let random = &mut ChaCha8Rng::seed_from_u64(seed.wrapping_add(number as u64));
            block.search(start, 0, effort, random);
        };
        effort.lend(share, |effort| side_by_side(others, effort, search));
        let so_far = others.iter().map(|block| mesh.cost_of(block.cover())).sum();
        largest.search(start, enough.saturating_sub(so_far), effort, random);
    }
    demands.best_cover()
}

/// A cheap set of poles that reaches every meter, or `None` at the deadline. The search
/// stops early at a cost of `enough`.
pub(crate) fn cover_all_meters(
    demands: &mut Demands,
    start: &[Pole],
    enough: u64,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Vec<Pole>> {
    let (mut cover, mut enough) = (start.to_vec(), enough);
    loop {
        let share = if demands.is_shallow() { 1.0 } else { 0.2 };
        let previous = cover;
        cover = effort
            .lend(share, |effort| cover_known_rows(demands, &previous, enough, effort, random));
        cover = centred(demands, cover, effort);
        if demands.accept(&cover, effort) {
            return Some(cover);
        }
        if effort.is_late() {
            return None;
        }
        // More rows never make a cover cheaper.
        enough = enough.max(demands.mesh().cost_of(&cover));
    }
}

/// Each pole, or a column of the matrix that covers all its rows.
fn as_columns(demands: &Demands, poles: &[Pole]) -> Vec<Pole> {
    let matrix = demands.matrix();
    let (mut columns, others): (Vec<Pole>, Vec<Pole>) =
        poles.iter().partition(|pole| matrix.poles.binary_search(pole).is_ok());
    let others = Dense::new(demands.mesh().pole_count(), others);
    let mut stand_ins: BTreeMap<Pole, Vec<Column>> = BTreeMap::new();
    for (row, &origin) in matrix.rows.iter().zip(&matrix.origins) {
        for pole in demands.rows().sets[origin].within(&others).iter() {
            let common = stand_ins.entry(pole).or_insert_with(|| row.clone());
            common.retain(|column| row.binary_search(column).is_ok());
        }
    }
    columns.extend(stand_ins.values().filter_map(|common| Some(matrix.poles[*common.first()?])));
    columns.sort_unstable();
    columns.dedup();
    columns
}

/// Moves each pole of a cover as near to the middle of its meters as rows and costs allow. A central
/// pole gives shorter routes, and misses fewer of the meters whose rows are not yet known.
pub(super) fn centred(demands: &Demands, mut cover: Vec<Pole>, effort: &mut Effort) -> Vec<Pole> {
    let mesh = demands.mesh();
    let shape = Shape::of(&shortest_forest(mesh, &cover, None));
    effort.spend(3 * mesh.neighbours.len() + demands.rows().len() * cover.len().min(100));
    let mut clusters = mesh.per_pole(Vec::new());
    for &meter in &shape.order {
        clusters[shape.pole[meter]].push(mesh.meter_points[meter]);
    }
    let (mut chosen, columns) = (
        Dense::new(mesh.pole_count(), cover.iter().copied()),
        transpose(&demands.rows().sets, mesh.pole_count()),
    );
    for pole in &mut cover {
        let Some((low, high)) = Point::extent(clusters[*pole].iter().copied()) else {
            continue;
        };
        let middle = Point::new(0.5 * (low.x + high.x), 0.5 * (low.y + high.y));
        let Rows { sets, needs } = demands.rows();
        let tight = |&row: &Row| sets[row].count_in(&chosen) <= needs[row] as usize;
        let mut only_its_own = columns[*pole].iter().filter(tight).map(|row| &sets[row]);
        let Some(mut able) = only_its_own.next().cloned() else { continue };
        only_its_own.for_each(|row| able.intersect(row));
        let distance = |&pole: &Pole| middle.distance(mesh.pole_points[pole]).to_bits();
        let may =
            |&it: &Pole| it == *pole || !chosen.contains(it) && mesh.costs[it] <= mesh.costs[*pole];
        let central = able.iter().filter(may).min_by_key(distance).unwrap_or(*pole);
        chosen.toggle(*pole);
        chosen.toggle(central);
        *pole = central;
    }
    cover.sort_unstable();
    cover
}

/// A cover that leaves no meter too deep for a busy neighbour. Under load it is far easier to route
/// than the least one, and seldom much larger. Its rows hold for no other plans, so they are not kept.
pub(super) fn roomy_cover(
    area: &Area,
    effort: &mut Effort,
    random: &mut ChaCha8Rng,
) -> Option<Vec<Pole>> {
    let rules = Rules { max_hops: area.roomy_depth()?, ..area.rules.clone() };
    Demands::can_be_met(area.mesh, &rules).then_some(())?;
    cover_all_meters(&mut Demands::new(area.mesh, &rules), &[], 0, effort, random)
}
