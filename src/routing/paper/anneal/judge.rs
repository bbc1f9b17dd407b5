//! Works out what the links that are on trial come to.
//!
//! Only the meters that matter are *followed*: they hear of each change, and their hops are worked out
//! again. The rest are charged for at the last survey's prices, as are changes too small to tell of.

use super::hop::{DEPTHS, Heard, MC, add, total};
use super::ledger::Ledger;
use super::node::Node;
use crate::model::bits::{Bits, Dense, ones};
use crate::model::ids::{Id, Meter, PerMeter};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Parent;

/// A meter tells its neighbours once its p has moved by this much, whatever that costs at present.
const NOTABLE_BUSY: f32 = 0.01;
const NOTABLE_ARRIVAL: f32 = NOTABLE_BUSY / 4.0;

/// What it costs some of a meter's neighbours when it sends more.
#[derive(Clone, Copy, Default)]
pub(super) struct Harm {
    pub arrival: f32,
    pub sensing: f32,
    pub busy: f32,
}

/// The rise in the penalty, in the summed hops of all routes, and in the cost of the DAPs' excess.
#[derive(Default)]
pub(super) struct Change {
    pub penalty: f32,
    pub hops: f32,
    pub excess: f32,
}

pub(super) struct Judge {
    pub followed: Dense<Meter>,
    /// To all neighbours, and to those that are followed.
    pub harm: PerMeter<(Harm, Harm)>,
    /// A change that costs this much is told of.
    pub notable: f32,
    neighbours: PerMeter<Bits<Meter>>,
    /// Those that the trial has made followed.
    promoted: Vec<Meter>,
    by_depth: [Vec<Meter>; DEPTHS],
}

fn sends_anew(now: &Node, before: &Node) -> bool {
    now.size != before.size || now.parent != before.parent
}

impl Judge {
    pub fn new(mesh: &Mesh) -> Self {
        Self {
            followed: Dense::new(mesh.meter_count(), []),
            harm: mesh.per_meter(Default::default()),
            notable: 0.0,
            neighbours: mesh.meters().map(|it| mesh.neighbours.targets(it).collect()).collect(),
            promoted: Vec::new(),
            by_depth: Default::default(),
        }
    }

    /// Brings the ledger up to date with its trial. With `closely`, all relays whose traffic changes
    /// are followed and tell of it, since a large branch meets its own traffic on both routes.
    pub fn weigh(&mut self, ledger: &mut Ledger, closely: bool) -> Change {
        let (mut change, relinked) = (Change::default(), ledger.trial.before.len());
        self.promoted.clear();
        for (meter, before) in &ledger.trial.before {
            let now = &ledger.nodes[*meter];
            change.hops += now.size as f32 - before.size as f32;
            if closely && sends_anew(now, before) && !self.followed.contains(*meter) {
                self.followed.toggle(*meter);
                self.promoted.push(*meter);
            }
        }
        for place in 0..relinked {
            let (meter, before) = &ledger.trial.before[place];
            if sends_anew(&ledger.nodes[*meter], before) {
                change.penalty += self.send(ledger, *meter, closely);
            }
        }
        self.find_steps(ledger);
        for place in 0..ledger.trial.before.len() {
            let (meter, before) = &ledger.trial.before[place];
            let must_tell = closely && sends_anew(&ledger.nodes[*meter], before);
            change.penalty += self.serve(ledger, *meter, must_tell);
        }
        self.pass_on(ledger);
        count_at_daps(ledger, &mut change);
        change
    }

    /// For a trial that has been weighed.
    pub fn undo(&mut self, ledger: &mut Ledger) {
        self.promoted.drain(..).for_each(|meter| self.followed.toggle(meter));
        ledger.undo_trial();
    }

    #[inline]
    fn each_listener(&self, meter: Meter, mut visit: impl FnMut(Meter)) {
        for (block, word) in self.neighbours[meter].words() {
            for bit in ones(word & self.followed.word(block)) {
                visit(Meter::new(64 * block + bit as usize));
            }
        }
    }

    /// Renews a meter's arrivals and sensing, and returns what is charged for them at the prices.
    fn send(&self, ledger: &mut Ledger, meter: Meter, must_tell: bool) -> f32 {
        let (node, (to_all, to_followed)) = (&mut ledger.nodes[meter], self.harm[meter]);
        let before = node.load;
        ledger.formulas.send(node.size, node.error_rate, ledger.contention[meter], &mut node.load);
        let (now, told) = (node.load, node.told);
        let more = now.arrival[MC] - before.arrival[MC];
        let mut charge = to_all.arrival * more + to_all.sensing * (now.sensing - before.sensing);
        let (arrival, sensing) = (now.arrival[MC] - told.arrival[MC], now.sensing - told.sensing);
        let untold = to_followed.arrival * arrival + to_followed.sensing * sensing;
        if must_tell || untold.abs() > self.notable || arrival.abs() > NOTABLE_ARRIVAL {
            charge -= untold;
            (node.told.arrival, node.told.sensing) = (now.arrival, now.sensing);
            self.each_listener(meter, |listener| {
                let node = ledger.touch(listener);
                node.heard.arrival += f64::from(arrival);
                node.heard.sensing += f64::from(sensing);
                node.is_stale = true;
            });
        }
        ledger.offer(meter, more.into());
        ledger.trial.offers.push((meter, more.into()));
        charge
    }

    /// Takes in the followed meters whose backlog now fills another number of frames.
    fn find_steps(&self, ledger: &mut Ledger) {
        for place in 0..ledger.trial.offers.len() {
            self.each_listener(ledger.trial.offers[place].0, |listener| {
                let node = &ledger.nodes[listener];
                if ledger.formulas.frames(ledger.offered[listener], node.depth) != node.frames {
                    ledger.touch(listener);
                }
            });
        }
    }

    /// The same as [`Self::send`], for the mission-critical p.
    fn serve(&self, ledger: &mut Ledger, meter: Meter, must_tell: bool) -> f32 {
        let (node, (to_all, to_followed)) = (&mut ledger.nodes[meter], self.harm[meter]);
        let (arrival, told) = (node.load.arrival[MC], node.told.busy[MC]);
        node.frames = ledger.formulas.frames(ledger.offered[meter], node.depth);
        let offered = node.heard.arrival + f64::from(arrival);
        let busy = arrival * ledger.formulas.service(offered, node.depth, node.frames);
        let mut charge = to_all.busy * (busy - std::mem::replace(&mut node.load.busy[MC], busy));
        let untold = to_followed.busy * (busy - told);
        if must_tell || untold.abs() > self.notable || (busy - told).abs() > NOTABLE_BUSY {
            charge -= untold;
            node.told.busy[MC] = busy;
            let mut more = Heard::busy_terms(busy);
            more.iter_mut().zip(Heard::busy_terms(told)).for_each(|(more, told)| *more -= told);
            self.each_listener(meter, |listener| {
                let node = ledger.touch(listener);
                node.heard.busy.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
                node.is_stale = true;
            });
        }
        charge
    }

    /// Renews the hops that have changed, and then the penalties, from the deepest meters up.
    fn pass_on(&mut self, ledger: &mut Ledger) {
        for &(meter, _) in &ledger.trial.before {
            let (node, formulas) = (&mut ledger.nodes[meter], &ledger.formulas);
            if std::mem::take(&mut node.is_stale) {
                node.hop = formulas.hop(&node.load, &node.heard, node.error_rate, node.depth);
            } else {
                formulas.queue(&mut node.hop, &node.load);
            }
            self.by_depth[node.depth as usize - 1].push(meter);
        }
        for above in (0..DEPTHS).rev() {
            while let Some(meter) = self.by_depth[above].pop() {
                let (mut more, node) = (ledger.after_hop(meter), &mut ledger.nodes[meter]);
                let before = std::mem::replace(&mut node.passed_on, more);
                add(&mut more, &before, -1.0);
                if let Parent::Meter(relay) = node.parent {
                    if !ledger.is_touched(relay) {
                        self.by_depth[above - 1].push(relay);
                    }
                    add(&mut ledger.touch(relay).below, &more, 1.0);
                }
            }
        }
    }
}

fn count_at_daps(ledger: &mut Ledger, change: &mut Change) {
    let Ledger { trial, nodes, fills, .. } = ledger;
    for (meter, before) in &trial.before {
        for (node, times) in [(before, -1.0), (&nodes[*meter], 1.0)] {
            let Parent::Pole(pole) = node.parent else { continue };
            if trial.fills.iter().all(|it| it.0 != pole) {
                trial.fills.push((pole, fills[pole]));
            }
            change.penalty += times * total(&node.passed_on);
            fills[pole] = fills[pole].with(node, times);
        }
    }
    let more = |&(pole, before)| ledger.cost_of_filling(pole, before, ledger.fills[pole]);
    change.excess = ledger.trial.fills.iter().map(more).sum();
}
