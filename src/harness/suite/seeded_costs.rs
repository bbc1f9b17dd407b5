//! Made-up costs and existing DAPs for an instance that has none. Stored results depend on each draw.

use crate::error::{Error, Result};
use crate::instance::Instance;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde::Deserialize;

const LEAST_COST: u64 = 1000;
const MOST_COST: u64 = 5000;
const COST_STEP: u64 = 100;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { seed = 1, existing = 5 }")]
pub(super) struct SeededCosts {
    #[serde(default)]
    seed: u64,
    /// How many poles have a DAP already.
    #[serde(default)]
    existing: usize,
}

impl SeededCosts {
    /// Replaces the poles' costs and existing DAPs, and keeps their heights.
    pub fn apply(self, instance: Instance) -> Result<Instance> {
        let (Self { seed, existing }, meters, poles) = (self, instance.meters(), instance.poles());
        if existing > poles.len().min(meters.len()) {
            return Err(Error::Usage(format!(
                "`existing` is {existing}, and {:?} has {} poles and {} meters",
                instance.name(),
                poles.len(),
                meters.len()
            )));
        }
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut below = |count: u64| random.next_u64() % count;
        let mut details = Vec::from_iter(instance.all_pole_details().map(|pole| {
            let cost = LEAST_COST + COST_STEP * below((MOST_COST - LEAST_COST) / COST_STEP + 1);
            pole.with_cost(cost as f64).with_existing(false)
        }));
        // A utility's DAPs stand where its meters are.
        for _ in 0..existing {
            let meter = meters[below(meters.len() as u64) as usize].position;
            let distance = |&place: &usize| meter.distance(poles[place].position).to_bits();
            let bare = (0..poles.len()).filter(|&place| !details[place].existing);
            let nearest = bare.min_by_key(distance).expect("there are enough poles");
            details[nearest].existing = true;
        }
        let name = format!("{}-c{seed}e{existing}", instance.name());
        Ok(instance.with_pole_details(details)?.named(name))
    }
}
