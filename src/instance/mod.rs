//! Meters and poles on a plane, and the ways to come by them.

pub(crate) mod builtin;
pub(crate) mod crop;
pub(crate) mod crs;
mod details;
pub(crate) mod generate;
mod layer;
mod link;
pub(crate) mod plane;
mod positions;
mod site;

pub(crate) use details::HEIGHTS_M;
pub use details::PoleDetails;
pub(crate) use layer::{Kind, Layer, check_compatible};
pub use link::{Link, LinkEnd};
pub use site::{MeterIndex, Point, PoleIndex, Site};

use crate::error::{Error, Result};
use std::collections::HashSet;
use std::sync::Arc;

/// A region: its meters, and the poles on which a DAP may stand.
#[derive(Clone, Debug)]
pub struct Instance {
    name: String,
    meters: Vec<Site>,
    poles: Vec<Site>,
    /// For each pole, or empty if all have the default.
    details: Vec<PoleDetails>,
    links: Option<Arc<Vec<Link>>>,
    credit: Option<String>,
    /// For the meters, then the poles.
    own: [layer::OwnCoordinates; 2],
    /// `None` on a local grid, which is tied to no place on earth.
    plane: Option<plane::TangentPlane>,
}

impl Instance {
    /// Makes an instance from positions in metres.
    ///
    /// # Errors
    /// If a position is not finite, or two meters or two poles share an id.
    pub fn new(name: impl Into<String>, meters: Vec<Site>, poles: Vec<Site>) -> Result<Self> {
        for (kind, sites) in [("meter", &meters), ("pole", &poles)] {
            let mut seen = HashSet::with_capacity(sites.len());
            for Site { id, position } in sites {
                if !(position.x.is_finite() && position.y.is_finite()) {
                    return Err(Error::Usage(format!("{kind} {id:?} has no finite position")));
                }
                if !seen.insert(id) {
                    return Err(Error::Usage(format!("two {kind}s have the id {id:?}")));
                }
            }
        }
        Ok(Self {
            name: name.into(),
            meters,
            poles,
            details: Vec::new(),
            links: None,
            credit: None,
            own: Default::default(),
            plane: None,
        })
    }

    /// The name that tables show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The meters, in the order of their file.
    pub fn meters(&self) -> &[Site] {
        &self.meters
    }

    /// The poles, in the order of their file.
    pub fn poles(&self) -> &[Site] {
        &self.poles
    }

    /// Whom to credit for the data, where that is known.
    pub fn credit(&self) -> Option<&str> {
        self.credit.as_deref()
    }

    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn credited(self, credit: impl Into<String>) -> Self {
        Self { credit: Some(credit.into()), ..self }
    }
}

impl std::ops::Index<MeterIndex> for Instance {
    type Output = Site;

    fn index(&self, meter: MeterIndex) -> &Site {
        &self.meters[meter.get()]
    }
}

impl std::ops::Index<PoleIndex> for Instance {
    type Output = Site;

    fn index(&self, pole: PoleIndex) -> &Site {
        &self.poles[pole.get()]
    }
}
