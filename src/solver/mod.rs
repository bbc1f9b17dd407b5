//! One outcome type over HiGHS and CBC.

mod deadline;

pub(crate) use deadline::Deadline;

/// The name and version of each solver.
pub(crate) fn versions() -> [(&'static str, String); 2] {
    #[allow(unsafe_code)]
    // SAFETY: these functions take nothing and return constants.
    let (major, minor, patch) = unsafe {
        use highs_sys::{Highs_versionMajor, Highs_versionMinor, Highs_versionPatch};
        (Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch())
    };
    let cbc = coin_cbc::raw::Model::version().to_owned();
    [("highs", format!("{major}.{minor}.{patch}")), ("cbc", cbc)]
}
