//! Who sends to whom, and who hears whom.

use crate::model::ids::{Id, Meter, Per, PerMeter, PerPole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::problem::Problem;
use crate::model::scenario::Settings;

/// A routed plan on the link graph, by the mesh's numbers.
pub(super) struct Network<'a> {
    pub mesh: &'a Mesh,
    pub settings: &'a Settings,
    /// The meters in the plan.
    pub senders: Vec<Meter>,
    hops: PerMeter<Option<Hop>>,
}

#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub receiver: Parent,
    pub packet_error_rate: f64,
}

impl<'a> Network<'a> {
    /// Every route of the forest must end at a pole.
    pub fn new(problem: &'a Problem, forest: &Forest) -> Self {
        let mesh = &problem.mesh;
        let hop = |meter: Meter| {
            let receiver = forest[meter]?;
            let packet_error_rate = mesh.packet_error_rate(&problem.rules, meter, receiver);
            Some(Hop { receiver, packet_error_rate })
        };
        Self {
            mesh,
            settings: problem.scenario().settings(),
            senders: mesh.meters().filter(|&meter| forest[meter].is_some()).collect(),
            hops: mesh.meters().map(hop).collect(),
        }
    }

    pub fn hop(&self, meter: Meter) -> Hop {
        self.hops[meter].expect("only routed meters hold packets")
    }
}

/// How many transmissions each meter and pole hears in the current slot, its own included.
pub(super) struct Air<'a> {
    mesh: &'a Mesh,
    /// The slot in which each site last heard anything, and how much.
    meters: PerMeter<(u64, u32)>,
    poles: PerPole<(u64, u32)>,
}

impl<'a> Air<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, meters: mesh.per_meter((0, 0)), poles: mesh.per_pole((0, 0)) }
    }

    pub fn transmit(&mut self, meter: Meter, slot: u64) {
        fn hear<Site: Id>(
            sites: &mut Per<Site, (u64, u32)>,
            listeners: impl IntoIterator<Item = Site>,
            slot: u64,
        ) {
            for listener in listeners {
                let (when, count) = &mut sites[listener];
                *count = if *when == slot { *count + 1 } else { 1 };
                *when = slot;
            }
        }
        hear(&mut self.meters, [meter], slot);
        hear(&mut self.meters, self.mesh.neighbours.targets(meter), slot);
        hear(&mut self.poles, self.mesh.uplinks.targets(meter), slot);
    }

    pub fn heard_at(&self, site: Parent, slot: u64) -> u32 {
        let (when, count) = match site {
            Parent::Meter(meter) => self.meters[meter],
            Parent::Pole(pole) => self.poles[pole],
        };
        if when == slot { count } else { 0 }
    }
}
