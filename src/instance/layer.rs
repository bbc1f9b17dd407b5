//! Sites in the user's own coordinates.

use super::crs::Crs;
use super::site::{Point, Site};
use crate::error::{Error, Result};

/// The meters or the poles of a region, with positions in the coordinates of `crs`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    pub crs: Crs,
    pub sites: Vec<Site>,
}

/// Which of an instance's two lists a site belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Meter,
    Pole,
}

impl Kind {
    /// `1 meter`, `2 meters`.
    pub fn counted(self, count: usize) -> String {
        format!("{count} {self}{}", if count == 1 { "" } else { "s" })
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Meter => "meter",
            Self::Pole => "pole",
        })
    }
}

/// The coordinates that one list of sites came in.
#[derive(Clone, Debug, Default)]
pub(super) struct OwnCoordinates {
    pub crs: Crs,
    /// Empty when they are the plane's own metres.
    pub points: Vec<Point>,
}

impl Layer {
    /// Moves the sites to metres or WGS 84 degrees, and returns where they were.
    pub(super) fn standardise(&mut self) -> OwnCoordinates {
        if self.crs == Crs::Metres {
            return OwnCoordinates::default();
        }
        let converter = self.crs.converter();
        let convert = |site: &mut Site| {
            let standard = converter.to_standard(site.position);
            std::mem::replace(&mut site.position, standard)
        };
        OwnCoordinates {
            crs: self.crs.clone(),
            points: self.sites.iter_mut().map(convert).collect(),
        }
    }
}

/// Refuses a local grid beside a system that is tied to the earth.
pub(crate) fn check_compatible(meters: &Crs, poles: &Crs) -> Result<()> {
    if meters.is_local() == poles.is_local() {
        return Ok(());
    }
    let local = if meters.is_local() { Kind::Meter } else { Kind::Pole };
    Err(Error::Usage(format!(
        "the meters are in {meters} and the poles in {poles}, and only one of them is tied to the \
         earth; give the EPSG code of the {local}s with `import --{local}s-crs`"
    )))
}
