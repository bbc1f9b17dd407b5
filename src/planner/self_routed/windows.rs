//! Works on a plan with many DAPs through windows: a few neighbouring trees whose DAPs may move,
//! and the trees around them, whose DAPs stay.
//!
//! Whole trees take the same routes without the rest of the mesh. Once a DAP moves they may not,
//! so the result is judged as a whole.

use super::moves::trees;
use super::search::PoleSearch;
use crate::graph::placement::Placement;
use crate::model::bits::Dense;
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::Shape;
use crate::model::mesh::parts::Piece;
use crate::routing::Area;
use rand::RngExt;
use rand::seq::SliceRandom;

/// How many DAPs may move in one window.
const CORE: std::ops::RangeInclusive<usize> = 3..=8;

/// What one window has done.
struct Change {
    removed: Vec<Pole>,
    added: Vec<Pole>,
}

/// Tries to save in windows that share no tree, and keeps the savings that hold together.
pub(in crate::planner) fn sweep(
    search: &mut PoleSearch,
    best: &Placement,
    patience: usize,
) -> Option<Placement> {
    let (mesh, daps) = (search.area.mesh, search.area.mesh.with_existing(&best.daps));
    let mut changes = changes(search, best, &daps, patience);
    while !changes.is_empty() {
        let mut chosen = Dense::new(mesh.pole_count(), daps.iter().copied());
        let moved = changes.iter().flat_map(|it| it.removed.iter().chain(&it.added));
        moved.for_each(|&pole| chosen.toggle(pole));
        let trial = search.judge(mesh.poles().filter(|&pole| chosen.contains(pole)).collect());
        if trial.is_valid() {
            return Some(trial.into_placement(search.area));
        }
        let nearest = |&meter: &Meter| {
            let apart = |&pole: &Pole| mesh.meter_points[meter].distance(mesh.pole_points[pole]);
            let least = |it: &Change| it.removed.iter().map(|pole| apart(pole).to_bits()).min();
            (0..changes.len()).min_by_key(|&place| least(&changes[place]))
        };
        let (blamed, mut places) = (Vec::from_iter(trial.failing.iter().filter_map(nearest)), 0..);
        changes.retain(|_| places.next().is_some_and(|place| !blamed.contains(&place)));
    }
    None
}

fn changes(
    search: &mut PoleSearch,
    best: &Placement,
    daps: &[Pole],
    patience: usize,
) -> Vec<Change> {
    let (mesh, shape) = (search.area.mesh, Shape::of(&best.forest));
    let mut members = mesh.per_pole(Vec::new());
    trees(&shape, &shape.order).into_iter().for_each(|(dap, meters)| members[dap] = meters);
    let (mut cutter, mut changes) = (Cutter::new(mesh), Vec::new());
    // The DAPs of windows that have changed, and the poles that those have taken.
    let mut settled = mesh.per_pole(false);
    let mut centres = Vec::from_iter(daps.iter().copied().filter(|&dap| mesh.costs[dap] > 0));
    centres.shuffle(search.random);
    for centre in centres {
        if search.effort.is_spent() {
            break;
        }
        let mut core = daps.to_vec();
        let apart = |&it: &Pole| mesh.pole_points[centre].distance(mesh.pole_points[it]).to_bits();
        core.sort_by_key(apart);
        core.truncate(search.random.random_range(CORE));
        if core.iter().any(|&dap| settled[dap]) {
            continue;
        }
        let (piece, before) = window(&mut cutter, mesh, (daps, &core), (&shape, &members));
        search.effort.spend(piece.mesh.steps_per_self_routing() + mesh.pole_count());
        let Some(budget) = piece.mesh.cost_of(&before).checked_sub(1) else { continue };
        let area = Area::new(&piece.mesh, search.area.rules);
        let found = PoleSearch::new(&area, search.effort, search.random)
            .settle(&before, budget, patience)
            .map(|it| piece.mesh.with_existing(&it.daps));
        let Some(after) = found else { continue };
        let beyond = |these: &[Pole], others: &[Pole]| {
            Vec::from_iter(
                these.iter().filter(|it| !others.contains(it)).map(|&it| piece.poles[it]),
            )
        };
        let change = Change { removed: beyond(&before, &after), added: beyond(&after, &before) };
        if change.added.iter().all(|&pole| !settled[pole]) {
            before.iter().chain(&after).for_each(|&dap| settled[piece.poles[dap]] = true);
            changes.push(change);
        }
    }
    changes
}

/// The trees of the `core` and those that they have a link to, with the window's DAPs in its own
/// numbers. DAPs outside the core count there as existing.
fn window(
    cutter: &mut Cutter,
    mesh: &Mesh,
    (daps, core): (&[Pole], &[Pole]),
    (shape, members): (&Shape, &PerPole<Vec<Meter>>),
) -> (Piece, Vec<Pole>) {
    let mut taken = mesh.per_pole(false);
    core.iter().for_each(|&dap| taken[dap] = true);
    for &meter in core.iter().flat_map(|&dap| &members[dap]) {
        mesh.uplinks.targets(meter).for_each(|pole| taken[pole] = true);
        mesh.neighbours.targets(meter).for_each(|other| taken[shape.pole[other]] = true);
    }
    let poles = Vec::from_iter(mesh.poles().filter(|&pole| taken[pole]));
    let mut meters = Vec::from_iter(poles.iter().flat_map(|&pole| &members[pole]).copied());
    meters.sort_unstable();
    let mut piece = Piece::cut(cutter, meters, poles);
    let is_dap = |&own: &Pole| daps.binary_search(&piece.poles[own]).is_ok();
    let own_daps = Vec::from_iter(piece.mesh.poles().filter(is_dap));
    for &dap in own_daps.iter().filter(|&&dap| !core.contains(&piece.poles[dap])) {
        (piece.mesh.existing[dap], piece.mesh.costs[dap]) = (true, 0);
    }
    (piece, own_daps)
}
