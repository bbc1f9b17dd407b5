//! Breadth-first search from 64 sources at once, one to each bit of a word.

use super::bits::{Bits, transpose_square};
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use rayon::prelude::*;

/// Scratch space for searches on one mesh. A search costs only what it reaches.
pub(crate) struct Wave<'a> {
    mesh: &'a Mesh,
    /// For each meter, the sources that have reached it.
    seen: PerMeter<u64>,
    /// For each meter, the sources that reach it by the coming level.
    arriving: PerMeter<u64>,
    /// The blocks of 64 meters that the last search reached.
    blocks: Vec<u32>,
    in_blocks: Vec<bool>,
    pole_seen: PerPole<u64>,
}

impl<'a> Wave<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let blocks = mesh.meter_count().div_ceil(64);
        Self {
            mesh,
            seen: PerMeter::filled(0, blocks * 64),
            arriving: PerMeter::filled(0, blocks * 64),
            blocks: Vec::new(),
            in_blocks: vec![false; blocks],
            pole_seen: mesh.per_pole(0),
        }
    }

    /// Calls `visit(meter, sources, hops)` when some of up to 64 poles first reach a meter.
    pub fn spread_from_poles(
        &mut self,
        poles: &[Pole],
        limit: u32,
        visit: impl FnMut(Meter, u64, u32),
    ) {
        let mesh = self.mesh;
        let seeds = poles.iter().enumerate().flat_map(|(bit, &pole)| {
            mesh.downlinks.targets(pole).iter().map(move |&meter| (meter, 1 << bit))
        });
        self.spread(seeds, limit, visit);
    }

    /// Calls `visit(pole, sources, hops)` when some of up to 64 meters first reach a pole.
    pub fn spread_to_poles(
        &mut self,
        meters: &[Meter],
        limit: u32,
        mut visit: impl FnMut(Pole, u64, u32),
    ) {
        let (mesh, mut pole_seen) = (self.mesh, std::mem::take(&mut self.pole_seen));
        let mut reached = Vec::new();
        let seeds = meters.iter().enumerate().map(|(bit, &meter)| (meter, 1 << bit));
        self.spread(seeds, limit, |meter, sources, hops| {
            for &pole in mesh.uplinks.targets(meter) {
                let seen = &mut pole_seen[pole];
                if *seen == 0 {
                    reached.push(pole);
                }
                if sources & !*seen != 0 {
                    visit(pole, sources & !*seen, hops);
                    *seen |= sources;
                }
            }
        });
        reached.into_iter().for_each(|pole| pole_seen[pole] = 0);
        self.pole_seen = pole_seen;
    }

    fn spread(
        &mut self,
        seeds: impl Iterator<Item = (Meter, u64)>,
        limit: u32,
        mut visit: impl FnMut(Meter, u64, u32),
    ) {
        for block in std::mem::take(&mut self.blocks) {
            self.seen.as_chunks_mut::<64>().0[block as usize].fill(0);
            self.arriving.as_chunks_mut::<64>().0[block as usize].fill(0);
            self.in_blocks[block as usize] = false;
        }
        for (meter, source) in seeds {
            self.arriving[meter] |= source;
            self.note_block(meter);
        }
        let mut frontier = Vec::new();
        for hops in 1..=limit {
            // Scanning whole blocks keeps branches out of the loop over links.
            frontier.clear();
            for meter in self.blocks.iter().flat_map(|block| block * 64..block * 64 + 64) {
                let meter = Meter::new(meter as usize);
                let fresh = self.arriving[meter] & !self.seen[meter];
                if fresh != 0 {
                    self.seen[meter] |= fresh;
                    frontier.push((meter, fresh));
                    visit(meter, fresh, hops);
                }
            }
            if hops == limit || frontier.is_empty() {
                break;
            }
            for &(meter, sources) in &frontier {
                for &other in self.mesh.neighbours.targets(meter) {
                    self.arriving[other] |= sources;
                    self.note_block(other);
                }
            }
        }
    }

    fn note_block(&mut self, meter: Meter) {
        let block = (meter.index() / 64) as u32;
        if !self.in_blocks[block as usize] {
            self.in_blocks[block as usize] = true;
            self.blocks.push(block);
        }
    }

    /// The meters that each of the last search's sources reached.
    fn reached(&mut self, sources: usize) -> Vec<Bits<Meter>> {
        let mut sets = vec![Bits::default(); sources];
        self.blocks.sort_unstable();
        for &block in &self.blocks {
            let mut square = self.seen.as_chunks::<64>().0[block as usize];
            transpose_square(&mut square);
            sets.iter_mut().zip(square).for_each(|(set, word)| set.push(block, word));
        }
        sets.iter_mut().for_each(Bits::shrink_to_fit);
        sets
    }
}

/// For each pole, the meters within so many hops.
pub(crate) fn coverage(mesh: &Mesh, limit: u32) -> PerPole<Bits<Meter>> {
    const POLES_PER_JOB: usize = 256;
    let poles: Vec<Pole> = mesh.poles().collect();
    let search = |wave: &mut Wave, poles: &[Pole]| {
        let batch = |poles: &[Pole]| {
            wave.spread_from_poles(poles, limit, |_, _, _| {});
            wave.reached(poles.len())
        };
        poles.chunks(64).flat_map(batch).collect::<Vec<_>>()
    };
    if poles.len() <= POLES_PER_JOB {
        return search(&mut Wave::new(mesh), &poles).into();
    }
    let jobs = poles.par_chunks(POLES_PER_JOB).map_init(|| Wave::new(mesh), search);
    jobs.flatten_iter().collect::<Vec<_>>().into()
}
