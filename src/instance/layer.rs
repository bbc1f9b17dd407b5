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
        if meters.crs != poles.crs {
            return Err(Error::Usage("only one of the two tables is in degrees".to_owned()));
        }
        let own = [&meters, &poles].map(|layer| match layer.crs {
            Crs::Metres => OwnCoordinates::default(),
            Crs::Degrees => OwnCoordinates {
                crs: layer.crs.clone(),
                points: layer.sites.iter().map(|site| site.position).collect(),
            },
        });
        let anchor = &own[usize::from(meters.sites.is_empty())];
        let plane = (anchor.crs == Crs::Degrees).then(|| TangentPlane::at_mean_of(&anchor.points));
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

    /// The positions of one kind of site, in the meters' own system.
    pub(crate) fn positions_in_meter_crs(&self, kind: Kind) -> Result<Vec<Point>> {
        Ok((0..self.sites(kind).len()).map(|place| self.own_position(kind, place)).collect())
    }

    /// Where a position in the meters' own system lies on the plane.
    pub(super) fn on_plane(&self, own: Point) -> Result<Point> {
        Ok(self.plane.as_ref().map_or(own, |plane| plane.project(own)))
    }
}
