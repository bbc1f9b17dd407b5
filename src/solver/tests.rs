//! The traps of the two solvers: limits, gaps, tolerances and empty programs.

use super::{Claim, Deadline, Program, Request, Solved, Solver, Way};
use good_lp::{Expression, Variable, variable};
use rand::{RngExt, SeedableRng};
use std::time::Duration;

const SOLVERS: [Solver; 2] = [Solver::Highs, Solver::Cbc];

/// Cover the edges of a ring with its corners. The relaxation says half; the optimum rounds up.
fn ring(corners: usize) -> Program {
    let mut program = Program::default();
    let chosen: Vec<Variable> = (0..corners).map(|_| program.priced(variable(), 1)).collect();
    for corner in 0..corners {
        program.require((chosen[corner] + chosen[(corner + 1) % corners]).geq(1));
    }
    program
}

/// A random cover that no solver proves in a moment, in which the first 60 columns are a solution.
fn hard_cover() -> Program {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut program = Program::default();
    let chosen: Vec<Variable> = (0..400).map(|_| program.priced(variable(), 1)).collect();
    for row in 0..900 {
        let others = (0..12).map(|_| chosen[random.random_range(60..400)]);
        let columns: std::collections::HashSet<_> = others.chain([chosen[row % 60]]).collect();
        program.require(columns.into_iter().sum::<Expression>().geq(1));
    }
    program
}

fn said(columns: &[f64], bound: f64, stopped_by_limit: bool) -> Claim {
    Claim { columns: columns.to_vec(), bound, stopped_by_limit, status: "Optimal".into() }
}

fn claim(columns: &[f64], bound: f64, stopped_by_limit: bool) -> Result<Solved, String> {
    said(columns, bound, stopped_by_limit).check(&ring(3))
}

/// A ring of three that starts from an optimum.
fn started_ring() -> Program {
    let mut program = Program::default();
    let chosen = [1, 1, 0].map(|start| program.priced(variable().initial(start), 1));
    (0..3).for_each(|it| program.require((chosen[it] + chosen[(it + 1) % 3]).geq(1)));
    program
}

/// One answer of each inconsistent kind for [`started_ring`].
fn wrong_answer(kind: usize) -> Result<Claim, String> {
    match kind {
        0 => Ok(said(&[1.0, 1.0, 0.0], 1.0, false)),
        1 => Ok(said(&[1.0, 0.0, 0.0], 1.0, false)),
        2 => Ok(said(&[1.0; 3], 3.0, false)),
        3 => Ok(said(&[], 3.0, true)),
        4 => Ok(said(&[], f64::INFINITY, false)),
        _ => Err("failed".into()),
    }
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
            [true, spare].map(|chosen| program.priced(variable().initial(chosen), 1));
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

#[test]
fn after_wrong_answers_each_further_way_is_tried_and_gives_the_optimum() {
    let (program, deadline) = (&started_ring(), &Deadline::default());
    for (first, wrong) in SOLVERS.into_iter().flat_map(|it| (1..6).map(move |wrong| (it, wrong))) {
        for kind in 0..6 {
            let mut asked = Vec::new();
            let solved = first.solve_by(program, deadline, |solver, way| {
                assert!(!asked.contains(&(solver, way)));
                asked.push((solver, way));
                match asked.len() <= wrong {
                    true => wrong_answer(kind),
                    false => solver.ask(&Request {
                        program,
                        objective: &program.objective,
                        way,
                        deadline,
                    }),
                }
            });
            assert!(matches!(solved, Ok(Solved::Optimal { objective: 2, .. })), "{asked:?}");
            assert_eq!((asked.len(), asked[0]), (wrong + 1, (first, Way::Usual)));
            assert_eq!(asked[wrong].0 == first, wrong < 4, "{asked:?}");
        }
    }
}

#[test]
fn if_every_answer_is_wrong_the_error_names_both_solvers() {
    let solved =
        Solver::Cbc.solve_by(&started_ring(), &Deadline::default(), |_, _| wrong_answer(0));
    let message = solved.err().unwrap().to_string();
    assert!(message.contains("cbc ended with") && message.contains("highs ended with"));
}

#[test]
fn steering_follows_its_own_objective_with_or_without_whole_variables() {
    for (solver, whole) in SOLVERS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let mut program = Program::default();
        let define = || if whole { variable().binary() } else { variable().min(0) };
        let [dear, cheap] = [program.variable(define()), program.variable(define())];
        program.require((dear + cheap).geq(1));
        let values = solver.steer(&program, &(90 * dear + 7 * cheap), &Deadline::default());
        assert!(values.is_some_and(|it| it.is_one(cheap) && !it.is_one(dear)), "{solver:?}");
    }
}

/// Presolve removes the spare column of such a start, which must not pass for a better solution.
#[test]
fn a_start_with_a_dominated_column_is_beaten_at_the_first_try() {
    for (solver, corners) in SOLVERS.into_iter().flat_map(|it| [(it, 15), (it, 31)]) {
        let mut program = Program::default();
        let spare = program.priced(variable().initial(1), 1);
        let chosen: Vec<Variable> =
            (0..corners).map(|it| program.priced(variable().initial(it % 4 == 0), 1)).collect();
        for first in 0..corners {
            let four: Expression = (0..4).map(|it| chosen[(first + it) % corners]).sum();
            program.require((four + f64::from(first == 0) * spare).geq(1));
        }
        let (program, deadline) = (&program, &Deadline::default());
        let request = Request { program, objective: &program.objective, way: Way::Usual, deadline };
        let solved = solver.ask(&request).unwrap().check(program).unwrap();
        let least = corners.div_ceil(4);
        assert!(matches!(solved, Solved::Optimal { objective, .. } if objective == least as u64));
    }
}

/// Rings of nearly equal seven-digit costs, beside columns that every solution needs. Returns the
/// optimum, by enumeration. With `started`, the start is the next best solution.
fn dear_rings(seed: u64, forced: &[u64], started: bool) -> (Program, u64) {
    let (mut random, mut program) =
        (rand_chacha::ChaCha8Rng::seed_from_u64(seed), Program::default());
    let define = |start: bool| if started { variable().initial(start) } else { variable() };
    let mut least = forced.iter().sum();
    for &cost in forced {
        let column = program.priced(define(true), cost);
        program.require(Expression::from(column).geq(1));
    }
    for ring in 0..4 {
        let costs: [u64; 11] = std::array::from_fn(|_| random.random_range(9_999_990..10_000_000));
        let rows = |first: usize| [0, 1, 3].map(|step| (first + step) % 11);
        let covers = (0..1 << 11)
            .filter(|set| (0..11).all(|it| rows(it).iter().any(|at| set >> at & 1 == 1)));
        let cost = |set: u64| (0..11).map(|at| (set >> at & 1) * costs[at]).sum::<u64>();
        let mut covers = Vec::from_iter(covers.map(|set| (cost(set), set)));
        covers.sort_unstable();
        covers.dedup_by_key(|it| it.0);
        least += covers[0].0;
        let start = covers[usize::from(ring == 0)].1;
        let chosen = Vec::from_iter(
            (0..11).map(|at| program.priced(define(start >> at & 1 == 1), costs[at])),
        );
        (0..11).for_each(|it| {
            program.require(rows(it).map(|at| chosen[at]).iter().sum::<Expression>().geq(1))
        });
    }
    (program, least)
}

#[test]
fn objectives_past_a_hundred_billion_steps_are_exact() {
    let many = Vec::from_iter((0..12_000).map(|it| 9_999_999 - it % 7));
    let forced = [(&many[..], 1), (&[], 30), (&[300_000_000_001], 6), (&[9_999_999_999_999], 6)];
    for (forced, seed) in
        forced.into_iter().flat_map(|(it, seeds)| (0..seeds).map(move |seed| (it, seed)))
    {
        for (solver, started) in SOLVERS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let ((program, least), deadline) =
                (&dear_rings(seed, forced, started), &Deadline::default());
            let request =
                Request { program, objective: &program.objective, way: Way::Usual, deadline };
            let found =
                solver.ask(&request).and_then(|it| it.check(program)).map(|solved| match solved {
                    Solved::Optimal { objective, .. } => Some(objective),
                    Solved::Stopped { .. } => None,
                });
            assert_eq!(found, Ok(Some(*least)), "{solver:?}, seed {seed}, started: {started}");
        }
    }
}

#[test]
fn a_large_bound_from_a_search_that_was_cut_short_keeps_its_whole_margin() {
    let (program, least) = dear_rings(0, &[1_000_000_000_000], false);
    let Ok(Solved::Stopped { bound, .. }) = said(&[], least as f64, true).check(&program) else {
        panic!("a stopped search has a bound")
    };
    assert_eq!(bound, least - 10);
}
