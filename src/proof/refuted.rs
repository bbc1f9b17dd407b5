//! A no-good: a set of poles that is proven not to be enough.

use crate::model::ids::Pole;

/// Proof that no valid plan uses these poles alone, whichever of them it takes.
pub(crate) struct Refuted {
    pub(super) poles: Vec<Pole>,
}

impl Refuted {
    pub fn holds(&self, pole: Pole) -> bool {
        self.poles.binary_search(&pole).is_ok()
    }
}
