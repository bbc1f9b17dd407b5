//! HiGHS. Options, status and bound go through the inner model: good_lp drops or hides them.

use super::claim::{Claim, ROUGH_GAP, ROUGH_NODES, Request, Way, leeway};
use crate::budget::Deadline;
use highs::HighsModelStatus::{Infeasible, Optimal, ReachedInterrupt, ReachedTimeLimit};

const _: () = assert!(
    highs_sys::HIGHS_VERSION_MAJOR > 1 || highs_sys::HIGHS_VERSION_MINOR >= 16,
    "the installed HiGHS is older than 1.16, and can give wrong optima; \
     build without `--features highs-sys/discover`"
);

// An installed static HiGHS needs the C++ library, but does not tell pkg-config so.
#[cfg(target_os = "linux")]
#[link(name = "stdc++")]
#[allow(unsafe_code)]
unsafe extern "C" {}

fn failure(cause: impl std::fmt::Debug) -> String {
    format!("failed: {cause:?}")
}

/// Once HiGHS has a solution of its own, it drops each branch that is not a whole step better, to
/// within 10⁻⁶. From this objective on, its rounding errors can be larger than that.
const LEAST_DOUBTED: u64 = 100_000;

/// A large optimum counts only once a search that was told to beat it has failed.
pub(super) fn solve(request: &Request) -> Result<Claim, String> {
    let priced = |columns: Vec<f64>| Some((request.program.solution(&columns)?.1, columns));
    let (mut start, mut proven) = (request.start().and_then(priced), 0.0);
    loop {
        let to_beat = start.as_ref().map_or(u64::MAX, |it| it.0);
        let mut claim = solve_from(request, start)?;
        claim.bound = claim.bound.max(proven);
        let has_ended = request.way != Way::Rough && !claim.stopped_by_limit;
        start = priced(claim.columns.clone());
        match start {
            Some((found, _)) if has_ended && (LEAST_DOUBTED..to_beat).contains(&found) => {
                proven = claim.bound.min(found as f64) - 1.0;
            }
            _ => return Ok(claim),
        }
    }
}

/// The start is a solution's objective and columns.
fn solve_from(request: &Request, start: Option<(u64, Vec<f64>)>) -> Result<Claim, String> {
    let Request { program, objective, way, deadline } = *request;
    let mut model = program.build(objective, good_lp::highs).try_into_inner().map_err(failure)?;
    model.make_quiet();
    heed_stop(&mut model, deadline);
    // The thread count may never change within a process.
    model.set_option("threads", 1);
    if way == Way::Rough {
        model.set_option("mip_rel_gap", ROUGH_GAP);
        model.set_option("mip_max_nodes", ROUGH_NODES);
        // The relaxations are nearly whole, so these take longer than the solve itself.
        model.set_option("presolve", "off");
        model.set_option("mip_heuristic_run_feasibility_jump", false);
        model.set_option("mip_detect_symmetry", false);
    } else {
        // HiGHS calls a stop on a gap optimal. Counts are whole, so a gap under 1 is none.
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", 0.99 - leeway(program.dearest as f64));
    }
    if way >= Way::NoPresolve {
        model.set_option("presolve", "off");
    }
    if way == Way::Strict {
        model.set_option("mip_feasibility_tolerance", 1e-9);
        model.set_option("primal_feasibility_tolerance", 1e-9);
    }
    if let Some(left) = deadline.remaining() {
        model.set_option("time_limit", left.as_secs_f64());
    }
    // HiGHS is told only to beat the start. Given the start itself, it takes the objective that is
    // left of it after presolve, which can be lower, and returns the start with that bound.
    if let Some((count, _)) = start {
        model.set_option("objective_bound", count as f64 - 1.0 + leeway(count as f64));
        // A start comes from a search that these heuristics rarely beat, and they take most of the time.
        for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
            model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
        }
    }
    let solved = model.try_solve().map_err(failure)?;
    let status = solved.status();
    let trusted = matches!(status, Optimal | ReachedTimeLimit);
    let mut bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| trusted);
    let mut columns = solved.get_solution().columns().to_vec();
    let found = program.solution(&columns).map(|(_, count)| count);
    if let Some((count, start)) = start.filter(|&(count, _)| found.is_none_or(|it| it >= count)) {
        columns = start;
        bound = match status {
            Infeasible => Some(count as f64),
            // It may have kept a worse solution that it came across.
            Optimal if found.is_some() => Some(count as f64),
            _ => bound.filter(|it| it.is_finite()).map(|it| it.min(count as f64)),
        };
    }
    Ok(Claim {
        columns,
        bound: bound.unwrap_or(0.0),
        stopped_by_limit: matches!(status, ReachedTimeLimit | ReachedInterrupt),
        status: format!("{status:?}"),
    })
}

/// Has HiGHS end its search once a stop is requested. The model must not outlive the deadline.
#[allow(unsafe_code)]
fn heed_stop(model: &mut highs::Model, deadline: &Deadline) {
    use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};
    use std::ffi::{c_char, c_int, c_void};
    unsafe extern "C" fn poll(
        _: c_int,
        _: *const c_char,
        _: *const HighsCallbackDataOut,
        answer: *mut HighsCallbackDataIn,
        deadline: *mut c_void,
    ) {
        // SAFETY: HiGHS hands back the pointer below, and an answer that is null or its own.
        if let Some(answer) = unsafe { answer.as_mut() } {
            answer.user_interrupt = unsafe { &*deadline.cast::<Deadline>() }.is_stopped().into();
        }
    }
    // SAFETY: the model is live, and the callback only reads the deadline.
    unsafe {
        highs_sys::Highs_setCallback(
            model.as_mut_ptr(),
            Some(poll),
            std::ptr::from_ref(deadline).cast_mut().cast(),
        );
        highs_sys::Highs_startCallback(model.as_mut_ptr(), highs_sys::kHighsCallbackMipInterrupt);
    }
}

#[allow(unsafe_code)]
pub(super) fn version() -> String {
    use highs_sys::{Highs_versionMajor, Highs_versionMinor, Highs_versionPatch};
    // SAFETY: these functions take nothing and return constants.
    unsafe { format!("{}.{}.{}", Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch()) }
}
