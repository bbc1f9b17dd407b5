//! The fixed hash that settles ties in a mesh that routes itself. Stored plans depend on every bit.

use super::forest::Parent;
use crate::instance::Site;
use crate::model::ids::{Meter, Per, PerMeter, PerPole, Pole};

/// A hash of each site's id. Empty where routes are planned.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ties {
    meters: PerMeter<u64>,
    poles: PerPole<u64>,
}

impl Ties {
    /// The sites are in the order of the mesh.
    pub fn new<'a>(
        meters: impl Iterator<Item = &'a Site>,
        poles: impl Iterator<Item = &'a Site>,
    ) -> Self {
        Self {
            meters: meters.map(|site| fnv1a(b'm', &site.id)).collect(),
            poles: poles.map(|site| fnv1a(b'p', &site.id)).collect(),
        }
    }

    /// Of two links that give equal costs, the one with the lower number goes first.
    #[inline]
    pub fn of_link(&self, meter: Meter, parent: Parent) -> u64 {
        let far = match parent {
            Parent::Pole(pole) => self.poles[pole],
            Parent::Meter(relay) => self.meters[relay],
        };
        mix(self.meters[meter] ^ far.rotate_left(32))
    }

    pub(super) fn restricted(&self, meters: &[Meter], poles: &[Pole]) -> Self {
        Self {
            meters: Per::from_iter(meters.iter().map_while(|&it| self.meters.get(it).copied())),
            poles: Per::from_iter(poles.iter().map_while(|&it| self.poles.get(it).copied())),
        }
    }
}

/// A meter and a pole may have the same id, so a letter for the kind comes first.
fn fnv1a(kind: u8, id: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    [kind].into_iter().chain(id.bytes()).fold(0xcbf2_9ce4_8422_2325, step)
}

/// The output function of SplitMix64.
#[inline]
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
