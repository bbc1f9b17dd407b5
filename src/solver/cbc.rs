//! CBC. What it claims once its time has run out is taken with care.

use super::claim::{Claim, ROUGH_GAP, ROUGH_NODES, Request, Way};
use coin_cbc::raw::{SecondaryStatus, Status};
use std::time::Duration;

/// CBC's clock and ours differ a little, so a solve that ends this near the limit may have hit it.
const CLOCK_SLACK: Duration = Duration::from_millis(20);

pub(super) fn solve(request: &Request) -> Claim {
    let Request { program, objective, way, deadline } = *request;
    let mut problem = program.build(objective, good_lp::coin_cbc);
    let model = problem.as_inner_mut();
    model.set_parameter("log", "0");
    model.set_parameter("slog", "0");
    // A limit that expires in preprocessing makes CBC call a feasible program infeasible.
    model.set_parameter("preprocess", "off");
    if way == Way::Rough {
        model.set_parameter("ratioGap", &ROUGH_GAP.to_string());
        model.set_parameter("maxNodes", &ROUGH_NODES.to_string());
        model.set_parameter("cuts", "off");
    }
    if way >= Way::NoStart {
        model.remove_initial_solution();
    }
    if way >= Way::NoPresolve {
        model.set_parameter("presolve", "off");
    }
    if way == Way::Strict {
        model.set_parameter("cuts", "off");
        model.set_parameter("integerTolerance", "1e-9");
        model.set_parameter("primalTolerance", "1e-9");
    }
    if let Some(left) = deadline.remaining() {
        model.set_parameter("timeMode", "elapsed");
        model.set_parameter("seconds", &left.as_secs_f64().to_string());
    }
    let solution = model.solve();
    let raw = solution.raw();
    let (status, detail) = (raw.status(), raw.secondary_status());
    let out_of_time = detail == SecondaryStatus::StoppedOnTime;
    let stopped_by_limit =
        out_of_time || deadline.remaining().is_some_and(|left| left < CLOCK_SLACK);
    // "Infeasible" is also how CBC says that the relaxation cannot beat the start.
    let start = request.start().filter(|_| detail == SecondaryStatus::LinearRelaxationInfeasible);
    let searched_all =
        status == Status::Finished && (detail == SecondaryStatus::HasSolution || start.is_some());
    let bound = if out_of_time {
        // The bound means nothing before the first relaxation is solved, and a search that was cut
        // short is not taken to have closed the gap.
        let open =
            |&bound: &f64| raw.is_initial_solve_proven_optimal() && bound <= raw.obj_value() - 1.0;
        Some(raw.best_possible_value()).filter(open)
    } else {
        (searched_all && raw.is_proven_optimal() && !stopped_by_limit).then(|| raw.obj_value())
    };
    Claim {
        // With no solution, these are the fractional values of the relaxation.
        columns: start.unwrap_or_else(|| raw.col_solution().to_vec()),
        bound: bound.unwrap_or(0.0),
        stopped_by_limit,
        status: format!("{status:?} ({detail:?})"),
    }
}

pub(super) fn version() -> String {
    coin_cbc::raw::Model::version().to_owned()
}
