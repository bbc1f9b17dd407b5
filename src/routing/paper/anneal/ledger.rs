//! A forest with its loads, hops and penalty.
//!
//! A source's penalty is its weight times exp(sharpness · strain). Strains add up along a route, so
//! that is a product over its hops, and a change only has to be passed on towards the DAP.

use super::hop::{ByDepth, DEPTHS, Formulas, Heard, Hop, Load, MC, ZEROS, add, total};
use super::node::{Fill, Node};
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::routing::area::Area;

pub(super) struct Ledger<'a> {
    pub area: &'a Area<'a>,
    pub formulas: Formulas<'a>,
    pub nodes: PerMeter<Node>,
    pub children: PerMeter<Vec<Meter>>,
    pub weights: PerMeter<f32>,
    pub sharpness: f32,
    pub fills: PerPole<Fill>,
    /// What one meter too many costs at each DAP, as a share of the penalty.
    pub pressures: PerPole<f32>,
    /// The lambda of each meter and its neighbours. Unlike `heard` it never lags, since a step in the
    /// service time can stop a relay.
    pub offered: PerMeter<f64>,
    /// Each meter's q at the last count. It sets the meter's own sensing.
    pub contention: PerMeter<f32>,
    pub trial: Trial,
    pub depth_limit: u32,
}

/// What it takes to undo a trial.
pub(super) struct Trial {
    pub before: Vec<(Meter, Node)>,
    pub fills: Vec<(Pole, Fill)>,
    /// What meters have added to the traffic offered around them.
    pub offers: Vec<(Meter, f64)>,
    pub moves: Vec<(Meter, Parent, Parent)>,
    pub is_touched: PerMeter<bool>,
}

impl Trial {
    pub fn new(mesh: &Mesh) -> Self {
        let (before, fills, offers, moves) = Default::default();
        Self { before, fills, offers, moves, is_touched: mesh.per_meter(false) }
    }
}

impl<'a> Ledger<'a> {
    /// Every meter has a route of at most [`DEPTHS`] hops. No move takes one past the depth limit, which
    /// is no greater.
    pub fn new(area: &'a Area, formulas: Formulas<'a>, forest: &Forest, depth_limit: u32) -> Self {
        let (mesh, shape) = (area.mesh, Shape::of(forest));
        let mut children = mesh.per_meter(Vec::new());
        let node = |meter: Meter| {
            let parent = forest[meter].expect("every meter has a route");
            if let Parent::Meter(relay) = parent {
                children[relay].push(meter);
            }
            Node {
                parent,
                error_rate: mesh.error_rate(meter, parent),
                depth: shape.depth[meter],
                size: shape.size[meter],
                deepest: shape.deepest[meter],
                sources: [0; DEPTHS],
                load: Load::default(),
                told: Load::default(),
                frames: 0,
                heard: Heard::default(),
                hop: Hop::default(),
                is_stale: false,
                below: ZEROS,
                passed_on: ZEROS,
            }
        };
        let mut ledger = Self {
            area,
            formulas,
            nodes: mesh.meters().map(node).collect(),
            children,
            weights: mesh.per_meter(1.0),
            sharpness: 1.0,
            fills: mesh.per_pole(Fill::default()),
            pressures: mesh.per_pole(0.0),
            offered: PerMeter::default(),
            contention: mesh.per_meter(0.0),
            trial: Trial::new(mesh),
            depth_limit,
        };
        // Contention takes some rounds to settle. From here on, one keeps up with the moves.
        (0..3).for_each(|_| ledger.count_hops());
        ledger
    }

    pub fn forest(&self) -> Forest {
        self.nodes.map(|it| Some(it.parent))
    }

    /// Works out every hop afresh.
    pub fn count_hops(&mut self) {
        let Self { area, formulas, nodes, .. } = self;
        for (node, contention) in nodes.iter_mut().zip(self.contention.iter_mut()) {
            *contention = node.heard.contention();
            formulas.send(node.size, node.error_rate, *contention, &mut node.load);
        }
        let (mesh, outside) = (area.mesh, |of: &PerMeter<f64>, it| *of.get(it).unwrap_or(&0.0));
        self.offered = mesh.neighbours.sums(&nodes.map(|it| it.load.arrival[MC].into()));
        self.fills.fill(Fill::default());
        let (mut sum, mut running_sums) = (Heard::default(), vec![Heard::default()]);
        for (meter, node) in mesh.meters().zip(nodes.iter_mut()) {
            let (offered, arrival) = (&mut self.offered[meter], node.load.arrival[MC]);
            *offered += f64::from(arrival) + outside(&area.outside.arrival, meter);
            node.frames = formulas.frames(*offered, node.depth);
            node.load.busy[MC] = arrival * formulas.service(*offered, node.depth, node.frames);
            node.told = node.load;
            sum.add(&Heard::of(&node.load), 1.0);
            running_sums.push(sum);
            if let Parent::Pole(pole) = node.parent {
                self.fills[pole] = self.fills[pole].with(node, 1.0);
            }
        }
        for (meter, node) in mesh.meters().zip(nodes.iter_mut()) {
            let (arrival, busy) = (&area.outside.arrival, &area.outside.busy);
            node.heard = Heard::crowd(outside(arrival, meter), outside(busy, meter));
            for run in mesh.neighbours.runs(meter) {
                node.heard.add(&running_sums[run.last() + 1], 1.0);
                node.heard.add(&running_sums[run.first()], -1.0);
            }
            node.hop = formulas.hop(&node.load, &node.heard, node.error_rate, node.depth);
        }
    }

    /// Adds up all penalties afresh. `order` has parents first.
    pub fn count_penalty(&mut self, order: &[Meter]) -> f32 {
        order.iter().rev().for_each(|&meter| self.gather(meter));
        self.nodes.iter().filter(|it| it.depth == 1).map(|it| total(&it.passed_on)).sum()
    }

    /// Sets a meter's sources and penalties from those of its children.
    pub fn gather(&mut self, meter: Meter) {
        let (mut below, mut sources, mut deepest) = (ZEROS, [0; DEPTHS], self.nodes[meter].depth);
        let above = deepest as usize - 1;
        sources[above] = 1;
        self.formulas.categories().for_each(|it| below[it][above] = self.weights[meter]);
        for child in self.children[meter].iter().map(|&it| &self.nodes[it]) {
            deepest = deepest.max(child.deepest);
            add(&mut below, &child.passed_on, 1.0);
            sources.iter_mut().zip(child.sources).for_each(|(count, more)| *count += more);
        }
        let node = &mut self.nodes[meter];
        (node.below, node.sources, node.deepest) = (below, sources, deepest);
        self.nodes[meter].passed_on = self.after_hop(meter);
    }

    /// What a meter would now pass on.
    #[inline]
    pub fn after_hop(&self, meter: Meter) -> ByDepth {
        let node = &self.nodes[meter];
        let mut penalties = self.formulas.factors(&node.hop, node.span(), self.sharpness);
        for (factor, below) in
            penalties.as_flattened_mut().iter_mut().zip(node.below.as_flattened())
        {
            *factor *= below.max(0.0);
        }
        penalties
    }

    /// By how many meters a DAP is too full.
    pub fn excess(&self, fill: Fill) -> f32 {
        let (channel, cap) = (self.formulas.channel, self.area.rules.max_meters_per_dap as f32);
        let by_traffic = (1.001 * fill.arrival - channel.capacity() as f32) / channel.rate as f32;
        (fill.meters - cap).max(by_traffic).max(0.0)
    }

    /// What it costs when a DAP's fill changes, as a share of the penalty.
    pub fn cost_of_filling(&self, pole: Pole, before: Fill, after: Fill) -> f32 {
        self.pressures[pole] * (self.excess(after) - self.excess(before))
    }
}
