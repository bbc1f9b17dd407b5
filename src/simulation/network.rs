//! Who sends to whom, and who hears whom.

use crate::model::forest::Parent;
use crate::model::mesh::Mesh;
use crate::model::problem::Problem;
use crate::model::scenario::Settings;

/// A routed plan on the link graph, by the mesh's numbers.
pub(super) struct Network<'a> {
    pub mesh: &'a Mesh,
    pub settings: &'a Settings,
    /// The meters in the plan.
    pub senders: Vec<u32>,
    hops: Vec<Option<Hop>>,
}

#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub receiver: Parent,
    pub packet_error_rate: f64,
}

impl<'a> Network<'a> {
    /// Every route of the forest must end at a pole.
    pub fn new(problem: &'a Problem, forest: &[Option<Parent>]) -> Self {
        let mesh = &problem.mesh;
        let hop = |meter: u32| {
            let receiver = forest[meter as usize]?;
            let packet_error_rate = mesh.packet_error_rate(&problem.rules, meter, receiver);
            Some(Hop { receiver, packet_error_rate })
        };
        Self {
            mesh,
            settings: problem.scenario().settings(),
            senders: mesh.meters().filter(|&meter| forest[meter as usize].is_some()).collect(),
            hops: mesh.meters().map(hop).collect(),
        }
    }

    pub fn hop(&self, meter: u32) -> Hop {
        self.hops[meter as usize].expect("only routed meters hold packets")
    }
}

/// How many transmissions each meter and pole hears in the current slot, its own included.
pub(super) struct Air<'a> {
    mesh: &'a Mesh,
    /// The slot in which each site last heard anything, and how much. Meters come before poles.
    heard: Vec<(u64, u32)>,
}

impl<'a> Air<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, heard: vec![(0, 0); mesh.meter_count() + mesh.pole_count()] }
    }

    pub fn transmit(&mut self, meter: u32, slot: u64) {
        let (meters, poles) = self.heard.split_at_mut(self.mesh.meter_count());
        let hear = |sites: &mut [(u64, u32)], listeners: &[u32]| {
            for &listener in listeners {
                let (when, count) = &mut sites[listener as usize];
                *count = if *when == slot { *count + 1 } else { 1 };
                *when = slot;
            }
        };
        hear(meters, &[meter]);
        hear(meters, self.mesh.neighbours.targets(meter));
        hear(poles, self.mesh.uplinks.targets(meter));
    }

    pub fn heard_at(&self, site: Parent, slot: u64) -> u32 {
        let (when, count) = self.heard[match site {
            Parent::Meter(meter) => meter as usize,
            Parent::Pole(pole) => self.mesh.meter_count() + pole as usize,
        }];
        if when == slot { count } else { 0 }
    }
}
