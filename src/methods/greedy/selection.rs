//! Phase 1: again and again, take the pole that covers the most meters still uncovered, for
//! its cost.

use crate::graph::wave::{Wave, coverage};
use crate::model::bits::{Bits, Dense, ones};
use crate::model::ids::{Meter, PerPole, Pole};
use crate::model::mesh::Mesh;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Selection<'a> {
    /// For each pole, the meters within the hop limit.
    pub coverage: PerPole<Bits<Meter>>,
    costs: &'a PerPole<u64>,
    hop_limit: u32,
    wave: Wave<'a>,
}

/// A pole's standing when it was last looked at. Since then it can only have fallen.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of the meters gained for each unit of cost, which sort as that number does.
    gain: u64,
    /// Summed over the meters gained. It is worked out only for a tie, and `None` sorts first.
    total_hops: Reverse<Option<u64>>,
    pole: Reverse<Pole>,
}

impl<'a> Selection<'a> {
    pub fn new(mesh: &'a Mesh, hop_limit: u32) -> Self {
        Self {
            coverage: coverage(mesh, hop_limit),
            costs: &mesh.costs,
            hop_limit,
            wave: Wave::new(mesh),
        }
    }

    /// Adds poles to `daps` until they cover all the `uncovered` meters that a free pole can.
    pub fn cover(&mut self, mut uncovered: Dense<Meter>, daps: &mut Vec<Pole>) {
        let mut free = self.coverage.map(|_| true);
        daps.iter().for_each(|&dap| free[dap] = false);
        let free = free.ids().filter(|&pole| free[pole]);
        let mut queue: BinaryHeap<Candidate> =
            free.filter_map(|pole| self.rate(pole, &uncovered)).collect();
        let mut tied = Vec::new();
        while let Some(top) = queue.pop() {
            let Reverse(pole) = top.pole;
            match self.rate(pole, &uncovered) {
                Some(now) if now.gain == top.gain && top.total_hops.0.is_none() => tied.push(now),
                Some(now) if now.gain == top.gain => {
                    self.coverage[pole].remove_from(&mut uncovered);
                    daps.push(pole);
                }
                fallen => queue.extend(fallen),
            }
            let Some(gain) = tied.first().map(|candidate| candidate.gain) else { continue };
            let next = queue.peek().filter(|next| next.gain == gain);
            if next.is_none_or(|next| next.total_hops.0.is_some()) {
                match (&mut tied[..], next) {
                    ([alone], None) => alone.total_hops = Reverse(Some(0)),
                    (tied, _) => self.count_hops(tied, &uncovered),
                }
                queue.extend(tied.drain(..));
            }
        }
    }

    fn rate(&self, pole: Pole, uncovered: &Dense<Meter>) -> Option<Candidate> {
        let meters = self.coverage[pole].count_in(uncovered);
        // Among free poles, the meters alone decide.
        let gain = (meters as f64 / (self.costs[pole] as f64).max(1e-12)).to_bits();
        (meters > 0).then_some(Candidate { gain, total_hops: Reverse(None), pole: Reverse(pole) })
    }

    /// Searches from the tied poles or from the meters that they gain, whichever are fewer.
    fn count_hops(&mut self, tied: &mut [Candidate], uncovered: &Dense<Meter>) {
        let poles: Vec<Pole> = tied.iter().map(|candidate| candidate.pole.0).collect();
        let mut meters = Vec::new();
        if self.coverage[poles[0]].count_in(uncovered) < poles.len() {
            let mut unlisted = uncovered.clone();
            for &pole in &poles {
                let gained = self.coverage[pole].within(&unlisted);
                gained.remove_from(&mut unlisted);
                meters.extend(gained.iter());
            }
        }
        let mut totals = vec![0; poles.len()];
        if (1..poles.len()).contains(&meters.len()) {
            meters.sort_unstable();
            for batch in meters.chunks(64) {
                self.wave.spread_to_poles(batch, self.hop_limit, |pole, sources, hops| {
                    if let Ok(place) = poles.binary_search(&pole) {
                        totals[place] += u64::from(hops * sources.count_ones());
                    }
                });
            }
        } else {
            for (batch, totals) in poles.chunks(64).zip(totals.chunks_mut(64)) {
                let mut tally = Tally::default();
                self.wave.spread_from_poles(batch, self.hop_limit, |meter, sources, hops| {
                    if hops != tally.hops {
                        std::mem::replace(&mut tally, Tally { hops, ..Tally::default() })
                            .add_to(totals);
                    }
                    tally.count(if uncovered.contains(meter) { sources } else { 0 });
                });
                tally.add_to(totals);
            }
        }
        tied.iter_mut().zip(totals).for_each(|(it, total)| it.total_hops = Reverse(Some(total)));
    }
}

/// How many meters each of 64 sources reaches at some hop count, with a word for each binary digit.
#[derive(Default)]
struct Tally {
    hops: u32,
    digits: [u64; 32],
}

impl Tally {
    fn count(&mut self, sources: u64) {
        let (mut carry, mut digits) = (sources, self.digits.iter_mut());
        while let Some(digit) = digits.next().filter(|_| carry != 0) {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
    }

    fn add_to(self, total_hops: &mut [u64]) {
        for (place, digit) in self.digits.into_iter().enumerate() {
            ones(digit)
                .for_each(|source| total_hops[source as usize] += u64::from(self.hops) << place);
        }
    }
}
