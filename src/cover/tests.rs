//! Bit sets, searches and reductions against plain loops.

use super::Matrix;
use super::local_search::small_cover;
use crate::budget::Deadline;
use crate::budget::Effort;
use crate::graph::bits::{Bits, transpose};
use crate::graph::wave::coverage;
use crate::instance::generate::{Layout, Recipe};
use crate::model::ids::{Id, Per, Pole, Row};
use crate::model::mesh::UNREACHED;
use crate::{Problem, Scenario};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random_rows(
    random: &mut ChaCha8Rng,
    count: usize,
    poles: u32,
    density: f64,
) -> Per<Row, Bits<Pole>> {
    let row = |_| {
        let certain = random.random_range(0..poles);
        (0..poles)
            .filter(|&pole| pole == certain || random.random_bool(density))
            .map(|it| Pole::new(it as usize))
            .collect()
    };
    (0..count).map(row).collect()
}

fn least_cover<T: Id>(rows: &[Vec<T>], columns: usize) -> usize {
    let covers = |chosen: &u32| {
        rows.iter().all(|row| row.iter().any(|column| chosen >> column.index() & 1 == 1))
    };
    (0..1_u32 << columns).filter(covers).map(u32::count_ones).min().unwrap() as usize
}

#[test]
fn transposing_keeps_every_entry() {
    let rows = random_rows(&mut ChaCha8Rng::seed_from_u64(1), 150, 200, 0.1);
    for (pole, column) in transpose(&rows, 200).pairs() {
        let expected = rows.ids().filter(|&row| rows[row].iter().any(|it| it == pole));
        assert!(column.iter().eq(expected));
    }
}

#[test]
fn coverage_is_what_one_search_at_a_time_finds() {
    let instance = Recipe::new(Layout::Uniform, 1200, 3).generate().unwrap();
    let mesh = Problem::new(instance, Scenario::default()).unwrap().mesh;
    for limit in [1, 5] {
        for (pole, covered) in coverage(&mesh, limit).pairs() {
            let hops = mesh.hops_from([pole], limit);
            assert!(covered.iter().eq(mesh.meters().filter(|&meter| hops[meter] != UNREACHED)));
        }
    }
}

#[test]
fn reduction_keeps_the_optimum_and_local_search_finds_it() {
    for seed in 0..200 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let rows = random_rows(random, 25, 12, 0.05 + 0.05 * (seed % 6) as f64);
        let optimum =
            least_cover(&Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter()))), 12);
        let matrix = Matrix::reduce(&rows, 12);
        let by_blocks = matrix.blocks().into_iter().map(|it| least_cover(&it.rows, it.poles.len()));
        assert_eq!(by_blocks.sum::<usize>(), optimum, "seed {seed}");
        assert!(matrix.disjoint_rows() <= optimum, "seed {seed}");
        let priced = matrix.priced_bound(&Deadline::default());
        assert!((optimum - 1..=optimum).contains(&priced), "seed {seed}");
        let cover = small_cover(
            &matrix,
            &[],
            0,
            500,
            &mut Effort::new(u64::MAX, Deadline::default()),
            random,
        );
        assert!(rows.iter().all(|row| row.iter().any(|pole| cover.contains(&pole))), "seed {seed}");
        assert_eq!(cover.len(), optimum, "seed {seed}");
    }
}
