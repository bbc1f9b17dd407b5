//! What sets one pole apart from another: its cost, its height, and a DAP that stands there already.

use super::{Instance, PoleIndex};
use crate::error::{Error, Result};

/// Sums of a million such costs are still far from overflow.
const MOST_COST: f64 = 1e15;
/// The antenna heights that the path-loss models take, in metres.
pub(crate) const HEIGHTS_M: std::ops::RangeInclusive<f64> = 0.1..=200.0;

/// A pole's cost, height and existing DAP. By default it is bare, and costs 1.
///
/// ```
/// use dapbench::{Instance, PoleDetails, PoleIndex, Site};
///
/// let poles = vec![Site::new("mast", 0.0, 0.0), Site::new("depot", 900.0, 0.0)];
/// let mast = PoleDetails::default().with_cost(2500.0).with_height_m(18.0);
/// let depot = PoleDetails::default().with_existing(true);
/// let town = Instance::new("town", vec![], poles)?.with_pole_details(vec![mast, depot])?;
/// assert_eq!(town.pole_details(PoleIndex::new(0)).cost, 2500.0);
/// assert!(town.pole_details(PoleIndex::new(1)).existing);
/// # Ok::<(), dapbench::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PoleDetails {
    /// What a new DAP costs here, from 0 to 10¹⁵, in any currency.
    pub cost: f64,
    /// Whether a DAP stands here already. It is then in every plan, and costs nothing.
    pub existing: bool,
    /// The antenna's height from 0.1 to 200 m, in place of the scenario's `dap_height_m`.
    pub height_m: Option<f64>,
}

impl Default for PoleDetails {
    fn default() -> Self {
        Self { cost: 1.0, existing: false, height_m: None }
    }
}

impl PoleDetails {
    /// The same pole at another cost.
    pub fn with_cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// The same pole with or without a DAP on it.
    pub fn with_existing(self, existing: bool) -> Self {
        Self { existing, ..self }
    }

    /// The same pole with an antenna height of its own.
    pub fn with_height_m(self, height_m: f64) -> Self {
        Self { height_m: Some(height_m), ..self }
    }

    /// Says what is impossible, if anything is.
    pub(crate) fn check(&self) -> Result<(), String> {
        if !(0.0..=MOST_COST).contains(&self.cost) {
            return Err(format!(
                "a cost must lie between 0 and {MOST_COST:e}, and is {:?}",
                self.cost
            ));
        }
        match self.height_m.filter(|height| !HEIGHTS_M.contains(height)) {
            Some(height) => Err(format!(
                "a height must lie between {} and {} m, and is {height:?}",
                HEIGHTS_M.start(),
                HEIGHTS_M.end()
            )),
            None => Ok(()),
        }
    }
}

impl Instance {
    /// Gives each pole its details, in the order of [`Self::poles`].
    ///
    /// # Errors
    /// If there is not one for each pole, or a cost or a height is impossible.
    pub fn with_pole_details(self, mut details: Vec<PoleDetails>) -> Result<Self> {
        if details.len() != self.poles.len() {
            let (given, poles) = (details.len(), self.poles.len());
            return Err(Error::Usage(format!("there are details for {given} of {poles} poles")));
        }
        for (pole, details) in self.poles.iter().zip(&details) {
            details.check().map_err(|why| Error::Usage(format!("pole {:?}: {why}", pole.id)))?;
        }
        if details.iter().all(|it| *it == PoleDetails::default()) {
            details = Vec::new();
        }
        Ok(Self { details, ..self })
    }

    /// A pole's cost, height and existing DAP.
    pub fn pole_details(&self, pole: PoleIndex) -> PoleDetails {
        self.details.get(pole.get()).copied().unwrap_or_default()
    }

    /// Whether any pole's details differ from the default.
    pub fn has_pole_details(&self) -> bool {
        !self.details.is_empty()
    }

    /// The poles on which a DAP stands already, in the instance's order.
    pub fn existing_daps(&self) -> impl Iterator<Item = PoleIndex> + '_ {
        (0..self.details.len()).filter(|&place| self.details[place].existing).map(PoleIndex::new)
    }

    /// Each pole's details, in the instance's order.
    pub(crate) fn all_pole_details(&self) -> impl Iterator<Item = PoleDetails> + Clone + '_ {
        (0..self.poles.len()).map(|place| self.pole_details(PoleIndex::new(place)))
    }
}
