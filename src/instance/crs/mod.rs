//! Coordinate reference systems, and conversion between them and WGS 84 degrees.

#[cfg(feature = "gis")]
mod datum;
#[cfg(feature = "gis")]
mod identify;
mod shift;
#[cfg(feature = "gis")]
mod system;
#[cfg(feature = "gis")]
mod wkt;

pub(crate) use shift::Shift;

use super::site::Point;
use serde::{Deserialize, Serialize};

/// WGS 84, without and with a height.
const WGS84_CODES: [u32; 2] = [4326, 4979];

/// Ends the sentence "X ..." about a format or a system that this build leaves out.
#[cfg(not(feature = "gis"))]
pub(crate) const NEEDS_GIS: &str =
    "needs the `gis` feature, which this build leaves out; build dapbench with `--features gis`";

/// What a pair of coordinates means. East always comes first, whatever order EPSG defines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum Crs {
    /// Ground metres on a local grid.
    #[default]
    Metres,
    /// Ground feet on a local grid. Survey feet differ by two parts in a million.
    Feet,
    /// WGS 84 longitude and latitude.
    Degrees,
    /// Any other system that is tied to the earth.
    #[cfg(feature = "gis")]
    Defined(system::System),
}

impl Crs {
    pub fn from_code(code: u32) -> Result<Self, String> {
        if WGS84_CODES.contains(&code) {
            return Ok(Self::Degrees);
        }
        #[cfg(feature = "gis")]
        return system::System::from_code(code).map(Self::Defined);
        #[cfg(not(feature = "gis"))]
        Err(format!("EPSG:{code} {NEEDS_GIS}"))
    }

    /// From a PROJ string or WKT.
    #[cfg(feature = "gis")]
    fn from_definition(text: &str) -> Result<Self, String> {
        let read = if text.starts_with('+') { system::System::new } else { identify::from_wkt };
        let system = read(text)?;
        let is_wgs84 = system.code == Some(WGS84_CODES[0]);
        Ok(if is_wgs84 { Self::Degrees } else { Self::Defined(system) })
    }

    #[cfg(not(feature = "gis"))]
    fn from_definition(_: &str) -> Result<Self, String> {
        Err(format!("a PROJ string or WKT {NEEDS_GIS}"))
    }

    /// Whether this is a grid that is tied to no place on earth.
    pub fn is_local(&self) -> bool {
        matches!(self, Self::Metres | Self::Feet)
    }

    /// Whether coordinates are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        match self {
            #[cfg(feature = "gis")]
            Self::Defined(system) => system.is_geographic(),
            _ => *self == Self::Degrees,
        }
    }

    pub fn shift(&self) -> Shift {
        match self {
            #[cfg(feature = "gis")]
            Self::Defined(system) => system.shift(),
            _ => Shift::Known,
        }
    }

    /// The PROJ string of a system other than degrees or a local grid.
    pub fn definition(&self) -> Option<&str> {
        match self {
            #[cfg(feature = "gis")]
            Self::Defined(system) => Some(&system.definition),
            _ => None,
        }
    }

    /// Converts to and from standard coordinates: metres on a local grid, or else WGS 84 degrees.
    pub fn converter(&self) -> Converter {
        match self {
            Self::Metres | Self::Degrees => Converter::Scale(1.0),
            Self::Feet => Converter::Scale(0.3048),
            #[cfg(feature = "gis")]
            Self::Defined(system) => Converter::Projection(system.projection()),
        }
    }
}

impl std::str::FromStr for Crs {
    type Err = String;

    /// Reads a unit, an EPSG code in any of its spellings, a PROJ string, or WKT.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.starts_with('+') || text.contains(['[', '(']) {
            return Self::from_definition(text);
        }
        let whole = text.to_lowercase();
        let name = horizontal_part(&whole);
        let last = name.rsplit([':', '/']).next().unwrap_or_default();
        let is_code = last == name || name.contains("epsg") || name.starts_with("esri:");
        match (last, last.parse()) {
            ("metres" | "meters" | "m", _) => Ok(Self::Metres),
            ("feet" | "ft", _) => Ok(Self::Feet),
            ("degrees" | "wgs84" | "crs84" | "crs84h", _) => Ok(Self::Degrees),
            (_, Ok(code)) if is_code => Self::from_code(code),
            _ => Err(format!(
                "{text:?} is no coordinate system; give degrees, metres, feet, EPSG:CODE, a PROJ \
                 string or WKT"
            )),
        }
    }
}

/// The first system of `EPSG:3067+3900`, or of a compound URN or URL.
fn horizontal_part(name: &str) -> &str {
    let parts = name.strip_prefix("urn:ogc:def:crs,").unwrap_or(name);
    let parts = parts.split_once("crs-compound?1=").map_or(parts, |(_, parts)| parts);
    let is_compound = parts != name || name.contains("epsg");
    parts.split(['+', ',', '&']).next().filter(|_| is_compound).unwrap_or(name)
}

impl std::fmt::Display for Crs {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Metres => out.write_str("metres"),
            Self::Feet => out.write_str("feet"),
            Self::Degrees => out.write_str("degrees"),
            #[cfg(feature = "gis")]
            Self::Defined(system) => match system.code {
                Some(code) => write!(out, "EPSG:{code}"),
                None => out.write_str(&system.definition),
            },
        }
    }
}

impl TryFrom<String> for Crs {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        #[cfg(feature = "gis")]
        if let Some(Ok(code)) = text.strip_prefix("EPSG:").map(str::parse)
            && !WGS84_CODES.contains(&code)
        {
            return system::System::as_listed(code).map(Self::Defined);
        }
        text.parse()
    }
}

impl From<Crs> for String {
    fn from(crs: Crs) -> Self {
        crs.to_string()
    }
}

/// See [`Crs::converter`]. A position outside the system's domain comes out as NaN.
pub(crate) enum Converter {
    Scale(f64),
    #[cfg(feature = "gis")]
    Projection(system::Projection),
}

impl Converter {
    pub fn to_standard(&self, own: Point) -> Point {
        match self {
            Self::Scale(scale) => Point::new(own.x * scale, own.y * scale),
            #[cfg(feature = "gis")]
            Self::Projection(projection) => projection.to_degrees(own),
        }
    }

    pub fn to_own(&self, standard: Point) -> Point {
        match self {
            Self::Scale(scale) => Point::new(standard.x / scale, standard.y / scale),
            #[cfg(feature = "gis")]
            Self::Projection(projection) => projection.to_own(standard),
        }
    }
}
