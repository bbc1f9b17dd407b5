//! Rule 2: route again before dropping, drop few at a time, and put back what fits.
//!
//! Each step evaluates the plan a bounded number of times, so the cost is near linear.

use super::attach::Attacher;
use super::reasons::{Draft, Limit};
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Parent;
use crate::model::rules::Rules;

const REROUTING_ROUNDS: u64 = 4;
/// The share of the failing meters that the first round drops, and its growth from round to round.
pub(super) const FIRST_DROP: f64 = 0.1;
pub(super) const DROP_GROWTH: f64 = 1.25;
const PUT_BACK_ROUNDS: u64 = 12;
/// Around a meter whose return has broken the plan, this much fewer are tried.
const CAUTION: f64 = 0.5;

struct Part<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    /// The meters that some plan might serve.
    wanted: &'a PerMeter<bool>,
}

/// A valid plan that serves more meters than rule 1's `first`, if one is found.
pub(super) fn serve_more(
    mesh: &Mesh,
    rules: &Rules,
    wanted: &PerMeter<bool>,
    first: Draft,
) -> Option<Draft> {
    let (part, to_beat) = (Part { mesh, rules, wanted }, first.served());
    let mut draft = first.clone();
    let evaluation = part.evaluate(&draft);
    Attacher::new(mesh, rules, &mut draft.forest, &evaluation).join(|meter| wanted[meter]);
    let evaluation = part.reroute(&mut draft);
    let mut evaluation = part.thin(&mut draft, evaluation);
    if draft.served() < to_beat {
        draft = first;
        evaluation = part.evaluate(&draft);
    }
    part.put_back(&mut draft, evaluation);
    (draft.served() > to_beat).then_some(draft)
}

impl Part<'_> {
    fn evaluate(&self, draft: &Draft) -> Evaluation {
        Evaluation::new(self.mesh, self.rules, &draft.forest)
    }

    /// The routed meters that fail, parents first.
    fn failing(&self, evaluation: &Evaluation) -> Vec<Meter> {
        let routed = evaluation.shape.order.iter().copied();
        routed.filter(|&meter| !evaluation.is_served(self.rules, meter)).collect()
    }

    /// Moves branches that hold a failing meter to parents with less loss and load, while that helps.
    fn reroute(&self, draft: &mut Draft) -> Evaluation {
        let mut evaluation = self.evaluate(draft);
        for round in 0..REROUTING_ROUNDS {
            let (failing, shape) = (self.failing(&evaluation), &evaluation.shape);
            let on_failing_route = self.routes_of(&failing, draft, Some);
            let mut moved = draft.clone();
            let mut attacher = Attacher::new(self.mesh, self.rules, &mut moved.forest, &evaluation);
            for &meter in &shape.order {
                if on_failing_route[meter].is_some() && turn(meter, round) < 0.5 {
                    attacher.move_branch(meter, shape.size[meter]);
                }
            }
            if moved.forest == draft.forest {
                continue;
            }
            let after = self.evaluate(&moved);
            if self.failing(&after).len() >= failing.len() {
                break;
            }
            (*draft, evaluation) = (moved, after);
        }
        evaluation
    }

    /// Drops the deepest failing meters of each DAP, a growing share at a time, until the rest is valid.
    fn thin(&self, draft: &mut Draft, mut evaluation: Evaluation) -> Evaluation {
        let mut share = FIRST_DROP;
        loop {
            let (mut failing, shape) = (self.failing(&evaluation), &evaluation.shape);
            if failing.is_empty() {
                return evaluation;
            }
            failing.sort_by_key(|&it| {
                (shape.pole[it], std::cmp::Reverse(shape.depth[it]), turn(it, 0).to_bits())
            });
            // What a small tree cannot drop is carried over to the next.
            let (mut dropped, mut due) = (self.mesh.per_meter(false), 0.999);
            for tree in failing.chunk_by(|&a, &b| shape.pole[a] == shape.pole[b]) {
                due += share * tree.len() as f64;
                tree.iter().take(due as usize).for_each(|&meter| dropped[meter] = true);
                due -= due.floor();
            }
            draft.drop(&shape.order, |meter| {
                dropped[meter].then(|| Limit::broken_by(meter, &evaluation, self.rules)).flatten()
            });
            share = (share * DROP_GROWTH).min(1.0);
            evaluation = self.evaluate(draft);
        }
    }

    /// Tries the meters that are left out, in batches that shrink where the plan breaks.
    fn put_back(&self, draft: &mut Draft, mut evaluation: Evaluation) {
        let mut chance = self.mesh.per_meter(0.5);
        for round in 1..=PUT_BACK_ROUNDS {
            let left_out =
                self.mesh.meters().filter(|&it| self.wanted[it] && draft.forest[it].is_none());
            // The last few all get their turn, one after another.
            let few = Vec::from_iter(left_out.take(PUT_BACK_ROUNDS as usize / 2));
            let alone = (1..PUT_BACK_ROUNDS as usize / 2)
                .contains(&few.len())
                .then(|| few[round as usize % few.len()]);
            let admitted = |meter: Meter| {
                self.wanted[meter]
                    && alone.map_or(turn(meter, round) < chance[meter], |it| it == meter)
            };
            let mut trial = draft.clone();
            let joined =
                Attacher::new(self.mesh, self.rules, &mut trial.forest, &evaluation).join(admitted);
            if joined.is_empty() {
                continue;
            }
            let kept = self.withdraw_culprits(&mut trial, &joined);
            let mut crowded = self.mesh.per_meter(false);
            for &meter in joined.iter().filter(|&&it| kept.is_none() || trial.forest[it].is_none())
            {
                crowded[meter] = true;
                self.mesh.neighbours.targets(meter).for_each(|other| crowded[other] = true);
                draft.limits[meter] = trial.limits[meter];
            }
            self.mesh
                .meters()
                .filter(|&meter| crowded[meter])
                .for_each(|meter| chance[meter] *= CAUTION);
            if let Some(after) = kept.filter(|_| trial.served() > draft.served()) {
                (*draft, evaluation) = (trial, after);
            }
        }
    }

    /// Takes out the newcomers that are near a failure. Gives the evaluation if the rest is valid.
    fn withdraw_culprits(&self, trial: &mut Draft, joined: &[Meter]) -> Option<Evaluation> {
        let mut is_new = self.mesh.per_meter(false);
        joined.iter().for_each(|&meter| is_new[meter] = true);
        for _ in 0..3 {
            let evaluation = self.evaluate(trial);
            let (mut failing, shape) = (self.failing(&evaluation), &evaluation.shape);
            if failing.is_empty() {
                return Some(evaluation);
            }
            let limit = |meter| Limit::broken_by(meter, &evaluation, self.rules);
            failing.retain(|&meter| !is_new[meter]);
            // A newcomer harms a route if its own route comes within earshot of it.
            let harmed = self.routes_of(&failing, trial, limit);
            let mut blame = self.mesh.per_meter(None);
            for &meter in &shape.order {
                let onward = match trial.forest[meter] {
                    Some(Parent::Meter(relay)) => blame[relay],
                    _ => evaluation
                        .is_overloaded(self.rules, shape.pole[meter])
                        .then(|| limit(meter))
                        .flatten(),
                };
                let around = || self.mesh.neighbours.targets(meter).find_map(|it| harmed[it]);
                blame[meter] = onward.or(harmed[meter]).or_else(around);
            }
            let before = trial.served();
            trial.drop(&shape.order, |it| is_new[it].then(|| limit(it).or(blame[it])).flatten());
            if trial.served() == before || joined.iter().all(|&it| trial.forest[it].is_none()) {
                break;
            }
        }
        None
    }

    /// Marks each meter on the route of one of the sources.
    fn routes_of<T: Copy>(
        &self,
        sources: &[Meter],
        draft: &Draft,
        mark: impl Fn(Meter) -> Option<T>,
    ) -> PerMeter<Option<T>> {
        let mut marks = self.mesh.per_meter(None);
        for &source in sources {
            let (mut next, mark) = (Some(Parent::Meter(source)), mark(source));
            while let Some(Parent::Meter(meter)) =
                next.filter(|&it| !matches!(it, Parent::Meter(it) if marks[it].is_some()))
            {
                (marks[meter], next) = (mark, draft.forest[meter]);
            }
        }
        marks
    }
}

/// A number from 0 to 1 that spreads evenly over neighbouring meters, and differs from round to round.
fn turn(meter: Meter, round: u64) -> f64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    const SILVER: u64 = 0x6A09_E667_F3BC_C908;
    let position =
        (meter.index() as u64).wrapping_mul(GOLDEN).wrapping_add(round.wrapping_mul(SILVER));
    (position >> 11) as f64 / (1_u64 << 53) as f64
}
