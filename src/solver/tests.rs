//! The traps of the two solvers: limits, gaps, tolerances and empty programs.

use super::{Claim, Deadline, Program, Solved, Solver};
use good_lp::{Expression, Variable, variable};
use rand::{RngExt, SeedableRng};
use std::time::Duration;

const SOLVERS: [Solver; 2] = [Solver::Highs, Solver::Cbc];

/// Cover the edges of a ring with its corners. The relaxation says half; the optimum rounds up.
fn ring(corners: usize) -> Program {
    let mut program = Program::default();
    let chosen: Vec<Variable> = (0..corners).map(|_| program.counted(variable())).collect();
    for corner in 0..corners {
        program.require((chosen[corner] + chosen[(corner + 1) % corners]).geq(1));
    }
    program
}

/// A random cover that no solver proves in a moment, in which the first 60 columns are a solution.
fn hard_cover() -> Program {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut program = Program::default();
    let chosen: Vec<Variable> = (0..400).map(|_| program.counted(variable())).collect();
    for row in 0..900 {
        let others = (0..12).map(|_| chosen[random.random_range(60..400)]);
        let columns: std::collections::HashSet<_> = others.chain([chosen[row % 60]]).collect();
        program.require(columns.into_iter().sum::<Expression>().geq(1));
    }
    program
}

fn claim(columns: &[f64], bound: f64, stopped_by_limit: bool) -> crate::Result<Solved> {
    let claim = Claim { columns: columns.to_vec(), bound, stopped_by_limit, status: String::new() };
    Solver::Cbc.check(&ring(3), &claim)
}

#[test]
fn both_solvers_prove_an_optimum_above_the_relaxation() {
    for solver in SOLVERS {
        let solved = solver.solve(&ring(9), &Deadline::default()).unwrap();
        assert!(matches!(solved, Solved::Optimal { objective: 5, .. }), "{solver:?}");
    }
}

#[test]
fn a_start_is_proven_or_beaten() {
    for (solver, spare) in SOLVERS.into_iter().flat_map(|solver| [(solver, false), (solver, true)])
    {
        let mut program = Program::default();
        let [first, second] =
            [true, spare].map(|chosen| program.counted(variable().initial(chosen)));
        program.require((first + second).geq(1));
        let solved = solver.solve(&program, &Deadline::default()).unwrap();
        assert!(matches!(solved, Solved::Optimal { objective: 1, .. }), "{solver:?} {spare}");
    }
}

#[test]
fn an_empty_program_needs_nothing() {
    for solver in SOLVERS {
        let solved = solver.solve(&Program::default(), &Deadline::default()).unwrap();
        assert!(matches!(solved, Solved::Optimal { objective: 0, .. }));
    }
}

#[test]
fn a_limit_reads_neither_as_optimal_nor_as_infeasible() {
    let program = hard_cover();
    for (solver, milliseconds) in
        SOLVERS.into_iter().flat_map(|it| [0, 1, 20, 40, 60].map(|ms| (it, ms)))
    {
        let deadline = Deadline::after(Some(Duration::from_millis(milliseconds)));
        let solved = solver.solve(&program, &deadline).unwrap();
        assert!(
            matches!(solved, Solved::Stopped { bound: 0..=60, .. }),
            "{solver:?} {milliseconds}"
        );
        assert!(deadline.was_hit());
    }
}

#[test]
fn a_fractional_or_infeasible_point_is_no_solution() {
    for columns in [[0.5, 0.5, 0.5], [1.0, 0.0, 0.0]] {
        assert!(matches!(claim(&columns, 1.5, true), Ok(Solved::Stopped { best: None, bound: 2 })));
    }
}

#[test]
fn a_bound_is_rounded_up_only_past_the_tolerance() {
    let columns = [1.0, 0.999_999, 0.0];
    assert!(matches!(claim(&columns, 1.000_001, true), Ok(Solved::Stopped { bound: 1, .. })));
    assert!(matches!(claim(&columns, 1.999_999, false), Ok(Solved::Optimal { objective: 2, .. })));
}

#[test]
fn a_placeholder_is_no_bound() {
    for bound in [1e50, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
        assert!(matches!(claim(&[1.0; 3], bound, true), Ok(Solved::Stopped { bound: 0, .. })));
    }
}

#[test]
fn an_open_gap_or_a_bound_above_the_solution_is_an_error() {
    assert!(claim(&[1.0; 3], 2.0, false).is_err());
    assert!(claim(&[1.0, 1.0, 0.0], 3.0, true).is_err());
    assert!(claim(&[], 0.0, false).is_err());
}
