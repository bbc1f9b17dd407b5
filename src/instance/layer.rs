//! Sites in the user's own coordinates, and their way onto the instance's plane.

use super::crs::Crs;
use super::plane::TangentPlane;
use super::{Instance, Point, Site};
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
    crs: Crs,
    /// Empty when they are the plane's own metres.
    points: Vec<Point>,
}

impl Instance {
    /// Puts two layers on one plane, and remembers their own coordinates.
    pub(crate) fn from_layers(name: &str, mut meters: Layer, mut poles: Layer) -> Result<Self> {
        check_compatible(&meters.crs, &poles.crs)?;
        let own = [meters.standardise(), poles.standardise()];
        let plane = (!meters.crs.is_local()).then(|| {
            let anchor = if meters.sites.is_empty() { &poles } else { &meters };
            TangentPlane::at_mean_of(anchor.sites.iter().map(|site| site.position))
        });
        if let Some(plane) = &plane {
            for site in meters.sites.iter_mut().chain(&mut poles.sites) {
                site.position = plane.project(site.position);
            }
        }
        Ok(Self { own, plane, ..Self::new(name, meters.sites, poles.sites)? })
    }

    pub(crate) fn sites(&self, kind: Kind) -> &[Site] {
        match kind {
            Kind::Meter => &self.meters,
            Kind::Pole => &self.poles,
        }
    }

    /// The system that the user's file was in.
    pub(crate) fn crs(&self, kind: Kind) -> &Crs {
        &self.own[kind as usize].crs
    }

    /// The position of a site as the user's file gave it.
    pub(crate) fn own_position(&self, kind: Kind, place: usize) -> Point {
        let own = self.own[kind as usize].points.get(place);
        own.copied().unwrap_or(self.sites(kind)[place].position)
    }

    /// The positions of one kind of site in another system, which is local if theirs is.
    pub(crate) fn positions_in(&self, crs: &Crs, kind: Kind) -> Vec<Point> {
        let own = (0..self.sites(kind).len()).map(|place| self.own_position(kind, place));
        if self.crs(kind) == crs {
            return own.collect();
        }
        let (from, to) = (self.crs(kind).converter(), crs.converter());
        own.map(|at| to.to_own(from.to_standard(at))).collect()
    }

    /// Where a position in the meters' own system lies on the plane.
    pub(super) fn on_plane(&self, own: Point) -> Point {
        let standard = self.crs(Kind::Meter).converter().to_standard(own);
        self.plane.as_ref().map_or(standard, |plane| plane.project(standard))
    }
}

impl Layer {
    /// Moves the sites to metres or WGS 84 degrees, and returns where they were.
    fn standardise(&mut self) -> OwnCoordinates {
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

/// Refuses two systems whose sites cannot be placed rightly relative to each other.
pub(crate) fn check_compatible(meters: &Crs, poles: &Crs) -> Result<()> {
    let obstacle = if meters.is_local() != poles.is_local() {
        "only one of them is tied to the earth; give the other's EPSG code with \
         `import --meters-crs` or `--poles-crs`"
    } else if meters == poles
        || meters.is_local()
        || meters.has_known_datum() && poles.has_known_datum()
    {
        return Ok(());
    } else {
        "the shift between their datums is not known; convert one file, or give a PROJ string \
         with +towgs84 to `import --meters-crs` or `--poles-crs`"
    };
    Err(Error::Usage(format!(
        "the meters are in {meters} and the poles in {poles}, and {obstacle}"
    )))
}
