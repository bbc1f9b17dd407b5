//! Several ways to split the meters into groups that all hear each other.

use crate::budget::Effort;
use crate::instance::Point;
use crate::model::bits::Dense;
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::Mesh;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Routes could keep to both sides of one split's borders, but not of this many.
pub(super) const SPLITS: usize = 8;

pub(super) struct Cliques {
    /// The number of each meter's clique in each split. No number is used twice.
    of: PerMeter<[u32; SPLITS]>,
    pub count: usize,
}

impl Cliques {
    pub fn new(mesh: &Mesh, effort: &mut Effort) -> Self {
        let (mut of, mut count) = (mesh.per_meter([0; SPLITS]), 0);
        let (mut seeds, random) =
            (Vec::from_iter(mesh.meters()), &mut ChaCha8Rng::seed_from_u64(0));
        for split in 0..SPLITS {
            let mut free = mesh.all_meters();
            seeds.shuffle(random);
            for &seed in &seeds {
                if free.contains(seed) {
                    for member in grow(mesh, seed, &free) {
                        free.toggle(member);
                        of[member][split] = count as u32;
                    }
                    count += 1;
                }
            }
            effort.spend(4 * mesh.neighbours.len());
        }
        Self { of, count }
    }

    /// The cliques that a hop leaves. It goes to a DAP if there is no relay.
    #[inline]
    pub fn left_by(&self, sender: Meter, relay: Option<Meter>) -> impl Iterator<Item = usize> {
        let next = relay.map_or([u32::MAX; SPLITS], |relay| self.of[relay]);
        self.of[sender]
            .into_iter()
            .zip(next)
            .filter(|(own, next)| own != next)
            .map(|it| it.0 as usize)
    }
}

/// Adds the free meter that is nearest to the clique's centre, while there is one that hears all of it.
fn grow(mesh: &Mesh, seed: Meter, free: &Dense<Meter>) -> Vec<Meter> {
    let mut candidates =
        Vec::from_iter(mesh.neighbours.targets(seed).filter(|&it| free.contains(it)));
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
            heard.peek() == Some(&candidate)
        });
    }
    members
}
