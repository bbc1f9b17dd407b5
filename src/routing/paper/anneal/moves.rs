//! One sweep of moves. Prices propose them, and the judge decides.

use super::judge::Judge;
use super::ledger::Ledger;
use super::survey::Survey;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::forest::Parent;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

/// A branch is major if it has this share of the penalty at stake, or this many meters. Others only
/// take moves that gain.
const MAJOR_STAKE: f32 = 0.01;
const MAJOR_SIZE: u32 = 12;
const MOST_TURNS: f32 = 4.0;
const MINOR_CHANCE: f32 = 0.5;
/// Prices misjudge a major branch, so its move is tried even if it seems to lose this share of the stake.
const DOUBT: f32 = 0.1;
/// How many parents are priced for one proposal.
const SAMPLE: usize = 12;
const DETOUR_CHANCE: f32 = 0.4;
const HANDOVER_CHANCE: f32 = 0.15;
/// The steps of effort for a proposal, and for each meter that a trial touches.
const STEPS_PER_PROPOSAL: usize = 500;
const STEPS_PER_TOUCH: usize = 350;

/// A parent with its link's error rate.
pub(super) type Uplink = (Parent, f32);

pub(super) struct Sweep<'a, 'area> {
    pub ledger: &'a mut Ledger<'area>,
    pub judge: &'a mut Judge,
    pub survey: &'a Survey,
    pub uplinks: &'a PerMeter<Vec<Uplink>>,
    pub fewest_hops: &'a PerMeter<u32>,
    pub random: &'a mut ChaCha8Rng,
}

impl Sweep<'_, '_> {
    /// `heat` is the share of its stake that a major move may lose, in the mean. Returns the steps taken.
    pub fn run(&mut self, heat: f32) -> usize {
        let (mut major, mut minor) = (Vec::new(), Vec::new());
        for (meter, node) in self.ledger.nodes.pairs() {
            let stake = self.survey.stake(self.ledger, meter) / (MAJOR_STAKE * self.survey.penalty);
            let luck: f32 = self.random.random();
            if stake >= 1.0 || node.size >= MAJOR_SIZE {
                let turns = stake.sqrt().min(MOST_TURNS) + luck;
                major.extend(std::iter::repeat_n((meter, Some(heat)), turns as usize));
            } else if luck < MINOR_CHANCE {
                minor.push((meter, None));
            }
        }
        major.shuffle(self.random);
        minor.shuffle(self.random);
        let turns = major.into_iter().chain(minor);
        turns.map(|(it, heat)| STEPS_PER_PROPOSAL + STEPS_PER_TOUCH * self.offer(it, heat)).sum()
    }

    /// Tries one move, and returns how many meters that touched. A minor branch has no heat.
    fn offer(&mut self, meter: Meter, heat: Option<f32>) -> usize {
        let (survey, node) = (self.survey, &self.ledger.nodes[meter]);
        if node.depth != survey.prices[meter].depth {
            return 0;
        }
        let (stake, [luck, doubt, kind]) =
            (survey.stake(self.ledger, meter), self.random.random::<[f32; 3]>());
        let tolerated = stake * heat.map_or(-0.01, |heat| -heat * (1.0 - luck).ln());
        let now = survey.cost(self.ledger, meter, node.parent, node.depth)
            + node.error_rate * survey.prices[meter].per_error_rate;
        let limit = now + tolerated + heat.map_or(0.0, |_| DOUBT * stake * doubt);
        let proposed = match heat {
            Some(_) if kind < DETOUR_CHANCE => self.detour(meter, limit),
            Some(_) if kind > 1.0 - HANDOVER_CHANCE && node.size > 2 => self.hand_over(meter),
            _ => self
                .best_uplink(meter, meter, limit)
                .filter(|&(parent, error_rate)| self.ledger.relink(meter, parent, error_rate))
                .map(drop),
        };
        if proposed.is_none() {
            self.ledger.undo_trial();
            return 0;
        }
        let change = self.judge.weigh(self.ledger, heat.is_some());
        let touched = self.ledger.trial.before.len();
        if survey.cost_of(&change) < tolerated {
            self.ledger.keep_trial();
        } else {
            self.judge.undo(self.ledger);
        }
        touched
    }

    /// The best of a sample of the sender's other parents for a meter's branch, if it costs less than
    /// the limit. The sender is the meter, or is to be its parent.
    fn best_uplink(&mut self, meter: Meter, sender: Meter, mut limit: f32) -> Option<Uplink> {
        let (ledger, uplinks, mut best) = (&*self.ledger, &self.uplinks[sender], None);
        let (node, stride) = (&ledger.nodes[meter], 1 + uplinks.len() / SAMPLE);
        let deepest = node.depth + 1 + u32::from(node.size < 4);
        // A link to a DAP is listed first, and is always worth a look.
        let first = 1 + self.random.random_range(0..stride as u32) as usize;
        for &(parent, error_rate) in
            uplinks.iter().take(1).chain(uplinks.iter().skip(first).step_by(stride))
        {
            let depth = ledger.depth_under(parent) + u32::from(sender != meter);
            if parent == ledger.nodes[sender].parent
                || depth > deepest
                || !ledger.fits(meter, depth)
            {
                continue;
            }
            let cost = self.survey.cost(ledger, meter, parent, depth)
                + error_rate * self.survey.prices[meter].per_error_rate;
            if cost < limit && [meter, sender].iter().all(|&it| !ledger.is_in_branch(it, parent)) {
                (best, limit) = (Some((parent, error_rate)), cost);
            }
        }
        best
    }

    fn any_neighbour(&mut self, meter: Meter) -> Option<(Meter, f32)> {
        match *self.uplinks[meter].choose(self.random)? {
            (Parent::Meter(other), error_rate) => Some((other, error_rate)),
            (Parent::Pole(_), _) => None,
        }
    }

    /// Leads a branch through a smaller one, which takes another parent for it.
    fn detour(&mut self, meter: Meter, limit: f32) -> Option<()> {
        let (depth, size) = (self.ledger.nodes[meter].depth, self.ledger.nodes[meter].size);
        let (via, error_rate) = (0..6).find_map(|_| {
            let farthest = depth - u32::from(self.random.random_bool(0.8));
            self.any_neighbour(meter).filter(|&(via, _)| {
                self.fewest_hops[via] <= farthest
                    && self.ledger.nodes[via].size <= size
                    && !self.ledger.is_in_branch(meter, Parent::Meter(via))
            })
        })?;
        let prices = &self.survey.prices;
        let between =
            size as f32 * prices[via].own_load + error_rate * prices[meter].per_error_rate;
        let (parent, onward_error_rate) = self.best_uplink(meter, via, limit - between)?;
        (self.ledger.relink(via, parent, onward_error_rate)
            && self.ledger.relink(meter, Parent::Meter(via), error_rate))
        .then_some(())
    }

    /// Hands a relay's children to a neighbour, which shifts a busy route sideways or merges two.
    fn hand_over(&mut self, meter: Meter) -> Option<()> {
        let (heir, _) = self.any_neighbour(meter)?;
        let (mesh, ledger) = (self.ledger.area.mesh, &mut *self.ledger);
        let children = ledger.children[meter].clone();
        let largest = *children.iter().max_by_key(|&&child| ledger.nodes[child].size)?;
        mesh.neighbours.error_rate(largest, heir)?;
        let (parent, depth) = (ledger.nodes[meter].parent, ledger.nodes[meter].depth);
        let (own_parent, own_depth) = (ledger.nodes[heir].parent, ledger.nodes[heir].depth);
        match self.uplinks[heir].iter().find(|it| it.0 == parent && parent != own_parent) {
            Some(&(_, error_rate)) if own_depth != depth || self.random.random() => {
                ledger.relink(heir, parent, error_rate)
            }
            _ => own_depth <= depth,
        }
        .then_some(())?;
        for child in children {
            if let Some(error_rate) = mesh.neighbours.error_rate(child, heir)
                && (child == largest || error_rate < ledger.nodes[child].error_rate + 0.01)
            {
                ledger.relink(child, Parent::Meter(heir), error_rate);
            }
        }
        Some(())
    }
}
