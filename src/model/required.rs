//! Which meters must be served. The answer rests on no method, seed or clock.

use super::evaluate::Evaluation;
use super::forest::{Forest, Parent, prune};
use super::ids::{Id, Meter, PerMeter, PerPole, Pole};
use super::mesh::{ANY_HOPS, Mesh, UNREACHED};
use super::reach::{ContentionFloor, Reach};
use super::rules::Rules;
use serde::{Deserialize, Serialize};

/// The number of the rule below. Plans and results name it, so a later rule leaves them valid.
pub(crate) const REQUIRED_RULE: u32 = 1;

/// Why a meter was set aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Exclusion {
    /// No chain of links reaches any pole.
    NoRoute,
    /// No route meets the target and the hop limit, even on an idle network.
    TooFar,
    /// Dropped for load or capacity with a DAP on every pole. This is not a proof.
    Congested,
}

impl std::fmt::Display for Exclusion {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::NoRoute => "no-route",
            Self::TooFar => "too-far",
            Self::Congested => "congested",
        })
    }
}

/// The sites' places in their files, which break ties.
pub(super) struct FileOrder<'a> {
    pub meters: &'a PerMeter<u32>,
    pub poles: &'a PerPole<u32>,
}

/// A valid plan with a DAP on every pole. The meters in it are the required ones.
pub(super) fn witness(mesh: &Mesh, rules: &Rules, order: &FileOrder) -> Forest {
    let mut forest = attach_shortest_first(mesh, rules, order);
    drop_until_valid(mesh, rules, &mut forest);
    forest
}

/// Drops the deepest failing meters of each DAP, again and again, until the rest is valid.
pub(crate) fn drop_until_valid(mesh: &Mesh, rules: &Rules, forest: &mut Forest) {
    loop {
        let evaluation = Evaluation::new(mesh, rules, forest);
        let shape = &evaluation.shape;
        let fails = |meter: Meter| !evaluation.is_served(rules, meter);
        let mut deepest_failure = mesh.per_pole(0);
        for &meter in shape.order.iter().filter(|&&meter| fails(meter)) {
            let deepest = &mut deepest_failure[shape.pole[meter]];
            *deepest = shape.depth[meter].max(*deepest);
        }
        if deepest_failure.iter().all(|&depth| depth == 0) {
            return;
        }
        prune(forest, shape, |meter| {
            shape.depth[meter] == deepest_failure[shape.pole[meter]] && fails(meter)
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
    for _ in 0..rules.max_hops {
        let mut offers = Vec::new();
        for &parent in &frontier {
            for (meter, _) in mesh.children_of(parent) {
                if forest[meter].is_some() {
                    continue;
                }
                // With no cap only a meter's shortest link can win, so the rest need no memory.
                match shortest.get_mut(meter) {
                    Some(Some(slot)) => {
                        let (_, rival) = offers[*slot as usize];
                        if key(meter, parent) < key(meter, rival) {
                            offers[*slot as usize] = (meter, parent);
                        }
                        continue;
                    }
                    Some(slot) => *slot = Some(offers.len() as u32),
                    None => {}
                }
                offers.push((meter, parent));
            }
        }
        offers.sort_by_cached_key(|&(meter, parent)| key(meter, parent));
        frontier.clear();
        for (meter, parent) in offers {
            let dap = match parent {
                Parent::Pole(pole) => pole,
                Parent::Meter(relay) => dap_of[relay],
            };
            if forest[meter].is_none() && served[dap] < rules.max_meters_per_dap {
                (forest[meter], dap_of[meter]) = (Some(parent), dap);
                served[dap] += 1;
                frontier.push(Parent::Meter(meter));
            }
        }
        if frontier.is_empty() {
            break;
        }
    }
    forest
}

/// The meters that the witness leaves out, each with its reason.
pub(super) fn exclusions(mesh: &Mesh, rules: &Rules, witness: &Forest) -> Vec<(Meter, Exclusion)> {
    if witness.iter().all(Option::is_some) {
        return Vec::new();
    }
    let hops = mesh.hops_from(mesh.poles(), ANY_HOPS);
    let poles: Vec<Pole> = mesh.poles().collect();
    let out_of_reach = Reach::new(mesh, rules, &ContentionFloor::default()).missed_by(&poles);
    let reason = |meter: Meter| match (hops[meter], out_of_reach.binary_search(&meter)) {
        (UNREACHED, _) => Exclusion::NoRoute,
        (_, Ok(_)) => Exclusion::TooFar,
        (_, Err(_)) => Exclusion::Congested,
    };
    let left_out = mesh.meters().filter(|&meter| witness[meter].is_none());
    left_out.map(|meter| (meter, reason(meter))).collect()
}
