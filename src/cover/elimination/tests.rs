//! Elimination against the solvers, on discs scattered over strips and squares.

use super::{Attempt, Shape};
use crate::budget::{Deadline, Effort};
use crate::cover::bracket::Bracket;
use crate::cover::prices::Prices;
use crate::cover::{Matrix, Rows};
use crate::instance::Point;
use crate::model::bits::Bits;
use crate::model::ids::{Id, PerPole, Pole};
use crate::solver::{Program, Solved, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The largest block of a cover by discs of radius 1. Every other seed has costs.
fn discs(seed: u64) -> Matrix {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (width, poles) = (random.random_range(2.0..9.0), random.random_range(120..260));
    let mut scatter = |count| {
        let point =
            |_| Point::new(random.random_range(0.0..width), random.random_range(0.0..70.0 / width));
        Vec::from_iter((0..count).map(point))
    };
    let (meters, poles) = (scatter(400), scatter(poles));
    let row = |meter: &Point| {
        let near = Pole::all(poles.len()).filter(|it| meter.distance(poles[it.index()]) <= 1.0);
        (near.collect::<Bits<Pole>>(), 1)
    };
    let rows = Rows::from_iter(meters.iter().map(row).filter(|(poles, _)| !poles.is_empty()));
    let cost = |_| [1, random.random_range(10..14), 1, random.random_range(900_000..1_100_000)];
    let costs: PerPole<u64> = poles.iter().map(cost).map(|it| it[seed as usize % 4]).collect();
    Matrix::reduce(&rows, &costs).blocks().pop().unwrap()
}

fn optimum(matrix: &Matrix, solver: Solver) -> u64 {
    let mut program = Program::default();
    matrix.add_to(&mut program, None, |_| String::new(), |_| String::new());
    match solver.solve(&program, &Deadline::default()).unwrap() {
        Solved::Optimal { objective, .. } => objective,
        Solved::Stopped { .. } => panic!("there is no limit"),
    }
}

/// Starts from all columns, so that no good cover hides a bound that is too high.
fn compare(seeds: std::ops::Range<u64>) {
    let (mut above_prices, mut raised_by_small_tables) = (0, 0);
    for seed in seeds.clone() {
        let matrix = discs(seed);
        let solver = Some(Solver::Cbc).filter(|it| it.is_built() && seed % 3 == 0);
        let optimum = optimum(&matrix, solver.unwrap_or(Solver::PREFERRED));
        let effort = &mut Effort::new(u64::MAX, Deadline::default());
        let (prices, priced) = Prices::find(&matrix, &matrix.columns(), u64::MAX, effort);
        let shape = Shape::new(&matrix, matrix.columns(), effort);
        let mut bracket = Bracket { bound: priced, cost: u64::MAX, cover: Vec::new() };
        bracket.take(&matrix, &Vec::from_iter(matrix.poles.ids()));
        for (most_states, is_planned) in
            [(3, false), (5, true), (10, false), (100, true), (30_000, false)]
        {
            if !bracket.is_closed() {
                Attempt { most_states, is_planned }.make(&shape, &prices, &mut bracket, effort);
            }
            assert!(bracket.bound <= optimum, "seed {seed}, {most_states} states");
            let is_chosen = |column: &_| bracket.cover.contains(&matrix.poles[*column]);
            assert!(matrix.rows.iter().all(|row| row.iter().any(is_chosen)), "seed {seed}");
            let cost: u64 = matrix.poles.ids().filter(is_chosen).map(|it| matrix.costs[it]).sum();
            assert_eq!(cost, bracket.cost, "seed {seed}");
            raised_by_small_tables += usize::from(most_states == 10 && bracket.bound > priced);
        }
        assert_eq!((bracket.bound, bracket.cost), (optimum, optimum), "seed {seed}");
        above_prices += usize::from(optimum > priced);
    }
    let count = seeds.count();
    println!(
        "{count} covers: {above_prices} are above the bound by prices, and tables of 10 states \
         raise it on {raised_by_small_tables}"
    );
    assert!(4 * above_prices > count && 8 * raised_by_small_tables > count);
}

/// With one more step on each column, a step in 10¹⁰ tells the least cover from the next.
#[test]
fn elimination_closes_to_the_step_however_large_the_costs() {
    const SCALE: u64 = 100_000_000;
    for seed in [1, 5, 9] {
        let small = discs(seed);
        let with_scale =
            |scale| Matrix { costs: small.costs.map(|it| it * scale + 1), ..small.clone() };
        let least = optimum(&with_scale(1000), Solver::PREFERRED);
        let (matrix, least) = (with_scale(SCALE), least / 1000 * SCALE + least % 1000);
        let effort = &mut Effort::new(u64::MAX, Deadline::default());
        let (prices, bound) = Prices::find(&matrix, &matrix.columns(), u64::MAX, effort);
        let shape = Shape::new(&matrix, matrix.columns(), effort);
        let mut bracket = Bracket { bound, cost: u64::MAX, cover: Vec::new() };
        bracket.take(&matrix, &Vec::from_iter(matrix.poles.ids()));
        Attempt::even(30_000).make(&shape, &prices, &mut bracket, effort);
        assert_eq!((bracket.bound, bracket.cost), (least, least), "seed {seed}");
    }
}

#[test]
fn elimination_meets_the_solvers_optimum_from_both_sides() {
    compare(0..24);
}

#[test]
#[ignore = "the long form of the test above, which scripts/sweep runs"]
fn elimination_meets_the_solvers_optimum_on_400_covers() {
    compare(0..400);
}

#[test]
fn discs_are_geometric_and_a_random_matrix_is_not() {
    let effort = &mut Effort::new(u64::MAX, Deadline::default());
    let mut is_geometric = |it: Matrix| Shape::new(&it, it.columns(), effort).is_geometric();
    assert!((0..8).map(discs).all(&mut is_geometric));
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let row = |_| (Pole::all(1000).filter(|_| random.random_bool(0.03)).collect(), 1);
    let rows = Rows::from_iter((0..200).map(row));
    assert!(!is_geometric(Matrix::reduce(&rows, &PerPole::filled(1, 1000))));
}
