//! HiGHS. Options, status and bound go through the inner model: good_lp drops or hides them.

use super::{Claim, Deadline, Program};
use crate::error::{Error, Result};
use highs::HighsModelStatus;

fn failure(cause: impl std::fmt::Debug) -> Error {
    Error::Method(format!("HiGHS failed: {cause:?}"))
}

pub(super) fn solve(program: &Program, deadline: &Deadline) -> Result<Claim> {
    let mut model = program.build(good_lp::highs).try_into_inner().map_err(failure)?;
    model.make_quiet();
    // The thread count may never change within a process.
    model.set_option("threads", 1);
    // HiGHS calls a stop on a gap optimal. Counts are whole, so a gap under 1 is none.
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", 0.99);
    if let Some(left) = deadline.remaining() {
        model.set_option("time_limit", left.as_secs_f64());
    }
    if let Some(start) = program.start() {
        model.try_set_solution(Some(&start), None, None, None).map_err(failure)?;
        // A start comes from a search that these heuristics rarely beat, and they take most of the time.
        for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
            model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
        }
    }
    let solved = model.try_solve().map_err(failure)?;
    let status = solved.status();
    let trusted = matches!(status, HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit);
    let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| trusted);
    Ok(Claim {
        columns: solved.get_solution().columns().to_vec(),
        bound: bound.unwrap_or(0.0),
        stopped_by_limit: status == HighsModelStatus::ReachedTimeLimit,
        status: format!("{status:?}"),
    })
}

#[allow(unsafe_code)]
pub(super) fn version() -> String {
    use highs_sys::{Highs_versionMajor, Highs_versionMinor, Highs_versionPatch};
    // SAFETY: these functions take nothing and return constants.
    unsafe { format!("{}.{}.{}", Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch()) }
}
