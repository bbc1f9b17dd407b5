//! Changes of links that can be kept or undone.

use super::hop::add;
use super::ledger::{Ledger, Trial};
use super::node::Node;
use crate::model::ids::Meter;
use crate::model::mesh::forest::Parent;

impl Ledger<'_> {
    pub fn is_touched(&self, meter: Meter) -> bool {
        self.trial.is_touched[meter]
    }

    /// A meter that the trial is about to change.
    #[inline]
    pub fn touch(&mut self, meter: Meter) -> &mut Node {
        if !std::mem::replace(&mut self.trial.is_touched[meter], true) {
            self.trial.before.push((meter, self.nodes[meter]));
        }
        &mut self.nodes[meter]
    }

    #[inline]
    pub fn depth_under(&self, parent: Parent) -> u32 {
        match parent {
            Parent::Pole(_) => 1,
            Parent::Meter(relay) => self.nodes[relay].depth + 1,
        }
    }

    /// Whether a meter's branch may lie at this depth.
    #[inline]
    pub fn fits(&self, meter: Meter, depth: u32) -> bool {
        let node = &self.nodes[meter];
        node.deepest + depth - node.depth <= self.depth_limit.max(node.deepest)
    }

    /// Whether the parent is the meter, or one that it relays for.
    pub fn is_in_branch(&self, meter: Meter, mut parent: Parent) -> bool {
        while let Parent::Meter(relay) = parent
            && self.nodes[relay].depth > self.nodes[meter].depth
        {
            parent = self.nodes[relay].parent;
        }
        parent == Parent::Meter(meter)
    }

    /// Gives a meter another parent on trial, unless that makes a ring or too long a route. Loads and
    /// penalties are left behind.
    pub fn relink(&mut self, meter: Meter, to: Parent, error_rate: f32) -> bool {
        let (from, depth) = (self.nodes[meter].parent, self.depth_under(to));
        if !self.fits(meter, depth) || self.is_in_branch(meter, to) {
            return false;
        }
        self.carry(meter, -1);
        self.move_child(meter, from, to);
        self.trial.moves.push((meter, from, to));
        let node = self.touch(meter);
        (node.parent, node.error_rate, node.is_stale) = (to, error_rate, true);
        if depth != node.depth {
            self.shift(meter, depth);
        }
        self.carry(meter, 1);
        true
    }

    /// Adds a meter's branch to the relays above it, or takes it away.
    fn carry(&mut self, meter: Meter, times: i16) {
        let Node { mut parent, sources, size, passed_on, .. } = self.nodes[meter];
        if let Parent::Meter(relay) = parent {
            add(&mut self.touch(relay).below, &passed_on, times.into());
        }
        while let Parent::Meter(relay) = parent {
            let node = self.touch(relay);
            node.size = node.size.wrapping_add_signed(i32::from(times) * size as i32);
            for (count, more) in node.sources.iter_mut().zip(sources) {
                *count = count.wrapping_add_signed(times * more as i16);
            }
            node.deepest = node.sources.iter().rposition(|&it| it > 0).unwrap_or(0) as u32 + 1;
            parent = node.parent;
        }
    }

    fn move_child(&mut self, meter: Meter, from: Parent, to: Parent) {
        if let Parent::Meter(relay) = from {
            self.children[relay].retain(|&child| child != meter);
        }
        if let Parent::Meter(relay) = to {
            self.children[relay].push(meter);
        }
    }

    fn shift(&mut self, meter: Meter, depth: u32) {
        self.touch(meter).depth = depth;
        for place in 0..self.children[meter].len() {
            self.shift(self.children[meter][place], depth + 1);
        }
        self.gather(meter);
    }

    /// Adds to the traffic that is offered at a meter and around it.
    pub fn offer(&mut self, meter: Meter, more: f64) {
        self.offered[meter] += more;
        let offered: &mut [f64] = &mut self.offered;
        for run in self.area.mesh.neighbours.runs(meter) {
            offered[run.first()..=run.last()].iter_mut().for_each(|it| *it += more);
        }
    }

    pub fn keep_trial(&mut self) {
        let Trial { before, fills, offers, moves, is_touched } = &mut self.trial;
        before.iter().for_each(|(meter, _)| is_touched[*meter] = false);
        before.clear();
        fills.clear();
        offers.clear();
        moves.clear();
    }

    pub fn undo_trial(&mut self) {
        while let Some((meter, from, to)) = self.trial.moves.pop() {
            self.move_child(meter, to, from);
        }
        while let Some((meter, more)) = self.trial.offers.pop() {
            self.offer(meter, -more);
        }
        self.trial.before.iter().for_each(|(meter, node)| self.nodes[*meter] = *node);
        self.trial.fills.iter().for_each(|&(pole, fill)| self.fills[pole] = fill);
        self.keep_trial();
    }
}
