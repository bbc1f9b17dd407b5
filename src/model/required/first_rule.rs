//! Rule 1: attach by fewest hops, and drop the deepest failing meters until the plan is valid.

use super::reasons::{Draft, Limit};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;

/// The sites' places in their files, which break ties.
pub(crate) struct FileOrder<'a> {
    pub meters: &'a PerMeter<u32>,
    pub poles: &'a PerPole<u32>,
}

/// A valid plan with a DAP on every pole. The meters in it are the required ones.
pub(super) fn witness(mesh: &Mesh, rules: &Rules, order: &FileOrder) -> Draft {
    made_valid(mesh, rules, attach_shortest_first(mesh, rules, order))
}

/// Drops the deepest failing meters of each DAP, again and again, until the rest is valid.
pub(crate) fn drop_until_valid(mesh: &Mesh, rules: &Rules, forest: &mut Forest) {
    *forest = made_valid(mesh, rules, std::mem::take(forest)).forest;
}

fn made_valid(mesh: &Mesh, rules: &Rules, forest: Forest) -> Draft {
    let mut draft = Draft::new(forest);
    loop {
        let evaluation = Evaluation::new(mesh, rules, &draft.forest);
        let shape = &evaluation.shape;
        let fails = |meter: Meter| !evaluation.is_served(rules, meter);
        let mut deepest_failure = mesh.per_pole(0);
        for &meter in shape.order.iter().filter(|&&meter| fails(meter)) {
            let deepest = &mut deepest_failure[shape.pole[meter]];
            *deepest = shape.depth[meter].max(*deepest);
        }
        if deepest_failure.iter().all(|&depth| depth == 0) {
            return draft;
        }
        draft.drop(&shape.order, |meter| {
            let deepest = shape.depth[meter] == deepest_failure[shape.pole[meter]];
            deepest.then(|| Limit::broken_by(meter, &evaluation, rules)).flatten()
        });
    }
}

fn attach_shortest_first(mesh: &Mesh, rules: &Rules, order: &FileOrder) -> Forest {
    let mut forest: Forest = mesh.per_meter(None);
    let mut dap_of = mesh.per_meter(Pole::ABSENT);
    let mut served = mesh.per_pole(0);
    let place = |parent| match parent {
        Parent::Pole(pole) => order.poles[pole],
        Parent::Meter(relay) => order.meters[relay],
    };
    // Lengths are not negative, so their bits sort as they do.
    let key = |meter: Meter, parent| {
        (mesh.distance(meter, parent).to_bits(), order.meters[meter], place(parent))
    };
    let uncapped = rules.max_meters_per_dap as usize >= mesh.meter_count();
    let mut shortest = PerMeter::filled(None, if uncapped { mesh.meter_count() } else { 0 });
    let mut frontier: Vec<Parent> = mesh.poles().map(Parent::Pole).collect();
    let (mut waiting, mut nearest) = (mesh.all_meters(), mesh.per_meter(f64::INFINITY));
    for _ in 0..rules.max_hops {
        let mut offers = Vec::new();
        for &parent in &frontier {
            mesh.visit_children(parent, &mut waiting, |meter, _| {
                if uncapped {
                    let square = mesh.squared_distance(meter, parent);
                    if square > (1.0 + 1e-9) * nearest[meter] {
                        return false;
                    }
                    nearest[meter] = square.min(nearest[meter]);
                }
                let offer = (key(meter, parent), meter, parent);
                // With no cap only a meter's shortest link can win, so the rest need no memory.
                match shortest.get_mut(meter) {
                    Some(Some(slot)) => {
                        let rival: &mut (_, _, _) = &mut offers[*slot as usize];
                        if offer.0 < rival.0 {
                            *rival = offer;
                        }
                        return false;
                    }
                    Some(slot) => *slot = Some(offers.len() as u32),
                    None => {}
                }
                offers.push(offer);
                false
            });
        }
        offers.sort_unstable_by_key(|offer| offer.0);
        frontier.clear();
        for (_, meter, parent) in offers {
            let dap = match parent {
                Parent::Pole(pole) => pole,
                Parent::Meter(relay) => dap_of[relay],
            };
            if forest[meter].is_none() && served[dap] < rules.max_meters_per_dap {
                (forest[meter], dap_of[meter]) = (Some(parent), dap);
                served[dap] += 1;
                waiting.toggle(meter);
                frontier.push(Parent::Meter(meter));
            }
        }
        if frontier.is_empty() {
            break;
        }
    }
    forest
}
