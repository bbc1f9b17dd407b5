//! Refutes sets of poles with no branching, and widens each refutation by as many poles as it can.

use super::deep::DeepRoutes;
use super::inquiry::Inquiry;
use crate::budget::Effort;
use crate::model::forest::Parent;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;

/// Widening stops at this many poles that each save the set on their own.
const MOST_HELPFUL_POLES: usize = 3;

/// Proof that no valid plan uses these poles alone, whichever of them it takes.
pub(crate) struct Refuted {
    pub(super) poles: Vec<Pole>,
}

impl Refuted {
    pub fn holds(&self, pole: Pole) -> bool {
        self.poles.binary_search(&pole).is_ok()
    }
}

pub(crate) struct Refuter<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    deep_routes: Option<DeepRoutes<'a>>,
    /// Where widening by deep routes takes more looks than it adds poles, it rests for ever more
    /// refutations: so many at present, of which so many are left.
    rest: u32,
    rest_left: u32,
}

impl<'a> Refuter<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        Self { mesh, rules, deep_routes: DeepRoutes::new(mesh, rules), rest: 0, rest_left: 0 }
    }

    /// Starts the search over the routings to these poles, which are in rising order.
    ///
    /// # Errors
    /// If they fail with no branching. That is widened by one group of the `others` after another.
    pub fn open(
        &mut self,
        poles: &[Pole],
        others: impl FnOnce() -> Vec<Vec<Pole>>,
        effort: &mut Effort,
    ) -> Result<Inquiry<'a>, Refuted> {
        let (mesh, rules, mut refuted) = (self.mesh, self.rules, Refuted { poles: poles.to_vec() });
        if let Some(routes) = &self.deep_routes
            && let Some(blamed) = routes.blame(poles, effort)
        {
            if let Some(left) = self.rest_left.checked_sub(1) {
                self.rest_left = left;
                return Err(refuted);
            }
            let fails = |poles: &[Pole], effort: &mut Effort| routes.blame(poles, effort).is_some();
            let looks = widen(&mut refuted, mesh, blamed, others(), fails, effort);
            self.rest =
                if refuted.poles.len() - poles.len() < looks { 4 * self.rest + 4 } else { 0 };
            self.rest_left = self.rest;
            return Err(refuted);
        }
        Inquiry::new(mesh, rules, poles, effort).map_err(|blamed| {
            let fails = |poles: &[Pole], effort: &mut Effort| {
                Inquiry::new(mesh, rules, poles, effort).is_err()
            };
            widen(&mut refuted, mesh, blamed, others(), fails, effort);
            refuted
        })
    }
}

/// Adds poles while the set still fails: in groups that halve, those far from the blamed meter first.
/// Returns how many sets it has looked at.
fn widen(
    refuted: &mut Refuted,
    mesh: &Mesh,
    blamed: Meter,
    mut others: Vec<Vec<Pole>>,
    fails: impl Fn(&[Pole], &mut Effort) -> bool,
    effort: &mut Effort,
) -> usize {
    let hops = mesh.hops_to_poles(blamed, ANY_HOPS);
    let distance = |pole: Pole| mesh.distance(blamed, Parent::Pole(pole)).to_bits();
    for group in &mut others {
        group.retain(|&pole| !refuted.holds(pole));
        group.sort_by_key(|&pole| (hops[pole], distance(pole)));
    }
    let mut groups =
        Vec::from_iter(others.iter().rev().map(Vec::as_slice).filter(|it| !it.is_empty()));
    let (mut looks, mut helpful_poles) = (0, 0);
    // A refutation that is not widened rules out next to nothing, so that gets some work in any case.
    let mut spare_looks = 2 * groups.last().map_or(0, |it| it.len().ilog2() as usize) + 2;
    while let Some(group) = groups.pop().filter(|_| helpful_poles < MOST_HELPFUL_POLES) {
        if effort.is_spent() && spare_looks == 0 || effort.is_late() {
            break;
        }
        (looks, spare_looks) = (looks + 1, spare_looks - usize::from(effort.is_spent()));
        let mut wider = [&refuted.poles, group].concat();
        wider.sort_unstable();
        match fails(&wider, effort) {
            true => refuted.poles = wider,
            false if group.len() > 1 => groups.extend(group.chunks(group.len().div_ceil(2))),
            false => helpful_poles += 1,
        }
    }
    looks
}
