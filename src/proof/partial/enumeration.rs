//! The complete search of a tiny problem: each set of poles, with each set of meters.
//!
//! Under load, only this can show that fewer meters can be served than are in reach.

use super::frontier::Frontier;
use crate::budget::Effort;
use crate::model::bits::ones;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::cutter::Cutter;
use crate::model::mesh::forest::Forest;
use crate::model::mesh::parts::Piece;
use crate::model::reach::redundancy::Redundancy;
use crate::model::rules::Rules;
use crate::proof::inquiry::{Decision, Inquiry};
use std::cmp::Reverse;

const MOST_METERS: usize = 16;
/// Those that have a link and no DAP.
const MOST_POLES: usize = 12;

impl Frontier {
    /// Makes the frontier exact, from the cheapest sets on for as long as the effort lasts. `known`
    /// gives the most meters that a verified plan serves within a budget. Returns the plans that beat
    /// those, with their poles, or `None` if the problem is too large.
    pub fn enumerate(
        &mut self,
        (mesh, rules): (&Mesh, &Rules),
        known: impl Fn(u64) -> usize,
        effort: &mut Effort,
    ) -> Option<Vec<(Forest, Vec<Pole>)>> {
        let is_choice = |&pole: &Pole| !mesh.existing[pole] && mesh.downlinks.count(pole) > 0;
        let choices = Vec::from_iter(mesh.poles().filter(is_choice));
        (mesh.meter_count() <= MOST_METERS && choices.len() <= MOST_POLES).then_some(())?;
        let of_mask = |mask| Vec::from_iter(ones(mask).map(|bit| choices[bit as usize]));
        let mut pole_sets =
            Vec::from_iter((0..1 << choices.len()).map(|it| mesh.with_existing(&of_mask(it))));
        pole_sets.sort_by_cached_key(|daps| mesh.cost_of(daps));
        let mut meter_sets = Vec::from_iter(0..1_u64 << mesh.meter_count());
        meter_sets.sort_by_key(|mask| Reverse(mask.count_ones()));
        let (redundancy, mut found, mut most) = (Redundancy::new(mesh, rules), Vec::new(), 0);
        for daps in pole_sets {
            let cost = mesh.cost_of(&daps);
            self.raise(most + 1, cost);
            most = most.max(known(cost));
            let barred = [redundancy.reach().missed_by(&daps), redundancy.short_of(&daps)].concat();
            let barred = barred.into_iter().fold(0, |mask, meter| mask | 1 << meter.index());
            let sizes = most as u32 + 1..=self.most_served(cost) as u32;
            let open = |mask: &&u64| *mask & barred == 0 && sizes.contains(&mask.count_ones());
            for &mask in meter_sets.iter().filter(open) {
                let meters = ones(mask).map(|bit| Meter::new(bit as usize)).collect();
                let forest = valid_routes(mesh, rules, meters, &daps, effort);
                if effort.is_spent() {
                    return Some(found);
                }
                if let Some(forest) = forest {
                    most = mask.count_ones() as usize;
                    found.push((forest, daps));
                    break;
                }
            }
        }
        Some(found)
    }
}

/// Routes on which just these meters are served. `None` proves that there are none, unless the effort
/// has run out.
fn valid_routes(
    mesh: &Mesh,
    rules: &Rules,
    meters: Vec<Meter>,
    daps: &[Pole],
    effort: &mut Effort,
) -> Option<Forest> {
    let piece = Piece::cut(&mut Cutter::new(mesh), meters, daps.to_vec());
    let (own, poles) = (&piece.mesh, Vec::from_iter(piece.mesh.poles()));
    let forest = if rules.routes_itself {
        let forest = own.self_routes(rules, &poles, &own.all_meters());
        Evaluation::new(own, rules, &forest).serves_all(rules).then_some(forest)?
    } else {
        match Inquiry::new(own, rules, &poles, effort).ok()?.pursue(effort) {
            Decision::Served(forest) => forest,
            _ => return None,
        }
    };
    let mut whole = mesh.per_meter(None);
    piece.put(&forest, &mut whole);
    Some(whole)
}
