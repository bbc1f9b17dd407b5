//! Coordinate reference systems.

use serde::{Deserialize, Serialize};

/// What a pair of coordinates means.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Crs {
    /// Ground metres on a local grid.
    #[default]
    Metres,
    /// WGS 84 longitude and latitude.
    Degrees,
}
