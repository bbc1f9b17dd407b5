//! Several ways to split the meters into groups that all hear each other.

use crate::budget::Effort;
use crate::instance::Point;
use crate::model::bits::Dense;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Routes could keep to both sides of one split's borders, but not of this many. As many again use the
/// pairs of meters that those leave over: no two meters share a clique in more than this many splits.
pub(super) const SPLITS: usize = 8;
const UNSPLIT: [u32; 2 * SPLITS] = [u32::MAX; 2 * SPLITS];

pub(super) struct Cliques {
    /// The number of each meter's clique in each split. No number is used twice.
    of: PerMeter<[u32; 2 * SPLITS]>,
    pub count: usize,
}

impl Cliques {
    pub fn new(mesh: &Mesh, effort: &mut Effort) -> Self {
        let (mut of, mut count) = (mesh.per_meter(UNSPLIT), 0);
        let (mut seeds, random) =
            (Vec::from_iter(mesh.meters()), &mut ChaCha8Rng::seed_from_u64(0));
        for split in 0..2 * SPLITS {
            let mut free = mesh.all_meters();
            seeds.shuffle(random);
            for &seed in &seeds {
                if free.contains(seed) {
                    let may_meet = |one: Meter, other: Meter| {
                        let earlier = of[one].iter().zip(&of[other]).take(split);
                        split < SPLITS || earlier.filter(|(a, b)| a == b).count() < SPLITS
                    };
                    for member in grow(mesh, seed, &free, may_meet) {
                        free.toggle(member);
                        of[member][split] = count as u32;
                    }
                    count += 1;
                }
            }
            effort.spend(30 * mesh.neighbours.len());
        }
        Self { of, count }
    }

    /// The cliques that a hop leaves, in the first so many splits. With no relay it goes to a DAP.
    #[inline]
    pub fn left_by(
        &self,
        sender: Meter,
        relay: Option<Meter>,
        splits: usize,
    ) -> impl Iterator<Item = usize> {
        let (own, next) = (&self.of[sender][..splits], relay.map_or(&UNSPLIT, |it| &self.of[it]));
        own.iter().zip(next).filter(|(own, next)| own != next).map(|it| *it.0 as usize)
    }
}

/// Adds the free meter that is nearest to the clique's centre, while there is one that hears all of it.
fn grow(
    mesh: &Mesh,
    seed: Meter,
    free: &Dense<Meter>,
    may_meet: impl Fn(Meter, Meter) -> bool,
) -> Vec<Meter> {
    let mut candidates = Vec::from_iter(
        mesh.neighbours.targets(seed).filter(|&it| free.contains(it) && may_meet(seed, it)),
    );
    let (mut members, mut centre) = (vec![seed], mesh.meter_points[seed]);
    while let Some(&nearest) = candidates
        .iter()
        .min_by_key(|&&it| centre.squared_distance(mesh.meter_points[it]).to_bits())
    {
        members.push(nearest);
        let (new, share) = (mesh.meter_points[nearest], 1.0 / members.len() as f64);
        centre = Point::new(
            centre.x + share * (new.x - centre.x),
            centre.y + share * (new.y - centre.y),
        );
        let mut heard = mesh.neighbours.targets(nearest).peekable();
        candidates.retain(|&candidate| {
            while heard.next_if(|&it| it < candidate).is_some() {}
            heard.peek() == Some(&candidate) && may_meet(nearest, candidate)
        });
    }
    members
}
