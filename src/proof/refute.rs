//! Decides sets of poles, one at a time: by an argument that is then widened, or else by branching.

use super::deep::DeepRoutes;
use super::inquiry::{Decision, Inquiry};
use super::refuted::Refuted;
use crate::budget::Effort;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::forest::Parent;
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::rules::Rules;

/// Widening stops at this many poles that each save the set on their own.
const MOST_HELPFUL_POLES: usize = 3;

/// A refutation that takes in more poles while it still holds, in groups that halve.
struct Widening {
    refuted: Refuted,
    is_by_deep_routes: bool,
    /// The next one is last.
    groups: Vec<Vec<Pole>>,
    looks: usize,
    helpful_poles: usize,
}

enum Work<'a> {
    Widening(Widening),
    Branching(Box<Inquiry<'a>>),
}

pub(crate) struct Refuter<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    deep_routes: Option<DeepRoutes<'a>>,
    /// The set that is still open, and how far it has got.
    open: Option<(Vec<Pole>, Work<'a>)>,
    /// Where widening by deep routes takes more looks than it adds poles, it rests for ever more
    /// refutations: so many at present, of which so many are left.
    rest: u32,
    rest_left: u32,
}

impl<'a> Refuter<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        let deep_routes = DeepRoutes::new(mesh, rules);
        Self { mesh, rules, deep_routes, open: None, rest: 0, rest_left: 0 }
    }

    pub fn is_working_on(&self, poles: &[Pole]) -> bool {
        self.open.as_ref().is_some_and(|it| it.0 == poles)
    }

    pub fn is_widening(&self) -> bool {
        matches!(self.open, Some((_, Work::Widening(_))))
    }

    /// Works on these poles, which are in rising order, from where the last call left them. A
    /// refutation is widened by as many of the `others` as it can be.
    pub fn pursue(
        &mut self,
        poles: &[Pole],
        others: impl FnOnce() -> Vec<Pole>,
        effort: &mut Effort,
    ) -> Decision {
        let work = match self.open.take().filter(|it| it.0 == poles) {
            Some((_, begun)) => begun,
            None => self.begin(poles, others, effort),
        };
        let unfinished = match work {
            Work::Branching(mut inquiry) => match inquiry.pursue(effort) {
                Decision::Open => Work::Branching(inquiry),
                decided => return decided,
            },
            Work::Widening(mut widening) => {
                self.widen(&mut widening, effort);
                if widening.groups.is_empty() {
                    let gain = widening.refuted.poles.len() - poles.len();
                    if widening.is_by_deep_routes && widening.looks > 0 {
                        self.rest = if gain < widening.looks { 4 * self.rest + 4 } else { 0 };
                        self.rest_left = self.rest;
                    }
                    return Decision::Refuted(widening.refuted);
                }
                Work::Widening(widening)
            }
        };
        self.open = Some((poles.to_vec(), unfinished));
        Decision::Open
    }

    /// A refutation that needs no branching, widened for as long as the effort lasts.
    pub fn refute(&mut self, poles: &[Pole], effort: &mut Effort) -> Option<Refuted> {
        let all_poles = self.mesh.poles();
        let Work::Widening(mut widening) = self.begin(poles, || all_poles.collect(), effort) else {
            return None;
        };
        self.widen(&mut widening, effort);
        Some(widening.refuted)
    }

    fn blame_deep_routes(&self, poles: &[Pole], effort: &mut Effort) -> Option<Meter> {
        self.deep_routes.as_ref()?.blame(poles, effort)
    }

    fn begin(
        &mut self,
        poles: &[Pole],
        others: impl FnOnce() -> Vec<Pole>,
        effort: &mut Effort,
    ) -> Work<'a> {
        let (mesh, too_deep) = (self.mesh, self.blame_deep_routes(poles, effort));
        let blamed =
            match too_deep.map_or_else(|| Inquiry::new(mesh, self.rules, poles, effort), Err) {
                Ok(inquiry) => return Work::Branching(Box::new(inquiry)),
                Err(blamed) => blamed,
            };
        let (refuted, is_by_deep_routes) = (Refuted { poles: poles.to_vec() }, too_deep.is_some());
        let mut groups = Vec::new();
        if is_by_deep_routes && self.rest_left > 0 {
            self.rest_left -= 1;
        } else {
            // Poles far from the blamed meter get their turn first.
            let (mut others, hops) = (others(), mesh.hops_to_poles(blamed, ANY_HOPS));
            others.retain(|&pole| !refuted.holds(pole));
            others.sort_by_key(|&it| (hops[it], mesh.distance(blamed, Parent::Pole(it)).to_bits()));
            groups.extend((!others.is_empty()).then_some(others));
        }
        Work::Widening(Widening { refuted, is_by_deep_routes, groups, looks: 0, helpful_poles: 0 })
    }

    fn widen(&self, widening: &mut Widening, effort: &mut Effort) {
        let Widening { refuted, is_by_deep_routes, groups, looks, helpful_poles } = widening;
        while let Some(group) = groups.pop_if(|_| !effort.is_spent()) {
            let mut wider = [&refuted.poles[..], &group].concat();
            wider.sort_unstable();
            *looks += 1;
            let still_fails = match is_by_deep_routes {
                true => self.blame_deep_routes(&wider, effort).is_some(),
                false => Inquiry::new(self.mesh, self.rules, &wider, effort).is_err(),
            };
            if still_fails {
                refuted.poles = wider;
            } else if group.len() > 1 {
                groups.extend(group.chunks(group.len().div_ceil(2)).map(<[Pole]>::to_vec));
            } else {
                *helpful_poles += 1;
                groups.retain(|_| *helpful_poles < MOST_HELPFUL_POLES);
            }
        }
    }
}
