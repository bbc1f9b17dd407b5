//! Breadth-first search from 64 sources at once, one to each bit of a word.

use super::front::Front;
use crate::model::bits::{Bits, transpose_square};
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::links::Run;
use rayon::prelude::*;

/// Scratch space for searches on one mesh. A search costs only what it reaches.
pub(crate) struct Wave<'a> {
    mesh: &'a Mesh,
    meters: Front<Meter>,
    poles: Front<Pole>,
}

impl<'a> Wave<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, meters: Front::new(mesh.meter_count()), poles: Front::new(mesh.pole_count()) }
    }

    /// Calls `visit(meter, sources, hops)` when some of up to 64 poles first reach a meter.
    pub fn spread_from_poles(
        &mut self,
        poles: &[Pole],
        limit: u32,
        mut visit: impl FnMut(Meter, u64, u32),
    ) {
        for (bit, &pole) in poles.iter().enumerate() {
            self.meters.mark(self.mesh.downlinks.runs(pole), 1 << bit);
        }
        spread(self.mesh, &mut self.meters, limit, &mut |level, hops| {
            level.iter().for_each(|&(meter, sources)| visit(meter, sources, hops));
        });
    }

    /// Calls `visit(pole, sources, hops)` when some of up to 64 meters first reach a pole.
    pub fn spread_to_poles(
        &mut self,
        meters: &[Meter],
        limit: u32,
        mut visit: impl FnMut(Pole, u64, u32),
    ) {
        let (mesh, poles) = (self.mesh, &mut self.poles);
        for (bit, &meter) in meters.iter().enumerate() {
            self.meters.mark(&[Run::of(meter)], 1 << bit);
        }
        poles.forget();
        spread(mesh, &mut self.meters, limit, &mut |level, hops| {
            level
                .iter()
                .for_each(|&(meter, sources)| poles.mark(mesh.uplinks.runs(meter), sources));
            poles.advance(|pole, sources| visit(pole, sources, hops));
        });
    }

    /// The meters that each of the last search's sources reached.
    fn reached(&mut self, sources: usize) -> Vec<Bits<Meter>> {
        let mut sets = vec![Bits::default(); sources];
        self.meters.reached.sort_unstable();
        for &block in &self.meters.reached {
            let mut square = self.meters.seen[block];
            transpose_square(&mut square);
            sets.iter_mut().zip(square).for_each(|(set, word)| set.push(block as u32, word));
        }
        sets.iter_mut().for_each(Bits::shrink_to_fit);
        sets
    }
}

/// The meters that some sources reach with one hop count, each with those sources.
type Level = [(Meter, u64)];

/// Starts from the marks, and visits each level with its hop count.
fn spread(mesh: &Mesh, front: &mut Front<Meter>, limit: u32, visit: &mut dyn FnMut(&Level, u32)) {
    front.forget();
    let mut level = Vec::new();
    front.advance(|meter, sources| level.push((meter, sources)));
    if limit == 0 {
        return front.forget();
    }
    for hops in 1.. {
        visit(&level, hops);
        if hops == limit || level.is_empty() {
            break;
        }
        level.drain(..).for_each(|(meter, it)| front.mark(mesh.neighbours.runs(meter), it));
        front.advance(|meter, sources| level.push((meter, sources)));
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
