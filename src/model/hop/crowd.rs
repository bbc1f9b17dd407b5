//! How many of a meter's neighbours are busy, where it has very many.
//!
//! The chance of exactly k is Π(1 - p) times the k-th elementary symmetric polynomial of the odds
//! p / (1 - p). Newton's identities give those from the sums of the odds' powers, and such sums can
//! be taken a run of neighbours at a time.

use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::links::Links;

/// The longest distribution that is worked out this way.
const MOST_COUNTS: usize = 20;
/// With a neighbour that is busier, the identities would lose digits.
const MOST_BUSY: f64 = 0.2;
/// With fewer links for each meter, counting one neighbour at a time is as quick.
const FEWEST_LINKS: usize = 40;

pub(crate) struct Crowd<'a> {
    neighbours: &'a Links<Meter, Meter>,
    /// For each meter, ln(1 - p) and the powers of the odds, summed over those before it in its block
    /// of 64, and then once more for the whole block. Past a meter that is too busy they are NaN.
    totals: Vec<f64>,
    width: usize,
}

impl<'a> Crowd<'a> {
    /// For distributions of up to `longest` counts.
    pub fn new(neighbours: &'a Links<Meter, Meter>, busy: &PerMeter<f64>, longest: usize) -> Self {
        let pays = neighbours.len() >= FEWEST_LINKS * busy.len();
        let width = if pays { longest.min(MOST_COUNTS).next_multiple_of(4) } else { 0 };
        let mut totals = Vec::with_capacity(width * 65 * busy.len().div_ceil(64));
        for block in busy.chunks(64).take_while(|_| pays) {
            let mut sums = [0.0; MOST_COUNTS];
            totals.extend_from_slice(&sums[..width]);
            for &busy in block {
                let (odds, mut power) = (busy / (1.0 - busy), 1.0);
                sums[0] += if busy > MOST_BUSY { f64::NAN } else { libm::log1p(-busy) };
                for sum in &mut sums[1..width] {
                    // Far smaller powers would only turn denormal, which is slow.
                    power = if power > 1e-100 { power * odds } else { 0.0 };
                    *sum += power;
                }
                totals.extend_from_slice(&sums[..width]);
            }
        }
        Self { neighbours, totals, width }
    }

    /// Gives the chances of 0, 1, ... busy neighbours, `length` of them, and says whether it could.
    pub fn count(&self, meter: Meter, length: usize, counts: &mut Vec<f64>) -> bool {
        if length > self.width {
            return false;
        }
        let sums = match length.div_ceil(4) {
            ..=1 => self.sums::<4>(meter),
            2 => self.sums::<8>(meter),
            3 => self.sums::<12>(meter),
            4 => self.sums::<16>(meter),
            _ => self.sums::<MOST_COUNTS>(meter),
        };
        counts.clear();
        counts.push(libm::exp(sums[0]));
        for count in 1..length {
            let terms = counts.iter().zip(sums[1..=count].iter().rev());
            let alternating = terms.fold(0.0, |sum, (earlier, powers)| earlier * powers - sum);
            counts.push((alternating / count as f64).max(0.0));
        }
        !sums[0].is_nan()
    }

    /// The first `USED` sums over a meter's neighbours. A fixed number stays in registers.
    fn sums<const USED: usize>(&self, meter: Meter) -> [f64; MOST_COUNTS] {
        let mut sums = [0.0; MOST_COUNTS];
        for run in self.neighbours.runs(meter) {
            let at = |place: usize| &self.totals[(place + run.block()) * self.width..][..USED];
            let (before, after) = (at(run.first()), at(run.last() + 1));
            (0..USED).for_each(|power| sums[power] += after[power] - before[power]);
        }
        sums
    }
}
