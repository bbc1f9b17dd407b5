//! How surely a system is tied to WGS 84.

/// What is known of the shift from a system's datum to WGS 84. It never affects distances within
/// one system: only where the whole lies on the earth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "gis"), expect(dead_code, reason = "degrees need no shift"))]
pub(crate) enum Shift {
    /// Good to a few metres.
    Known,
    /// One shift serves the whole area of an older datum.
    Approximate,
    /// Taken as zero because the ellipsoid is modern, which stored folders rely on.
    Assumed,
    Unknown,
}
