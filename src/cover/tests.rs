//! Bit sets, searches and reductions against plain loops.

use super::local_search::cheap_cover;
use super::prices::Prices;
use super::{Matrix, Rows};
use crate::budget::Deadline;
use crate::budget::Effort;
use crate::graph::wave::coverage;
use crate::instance::generate::{Layout, Recipe};
use crate::model::bits::{Bits, transpose};
use crate::model::ids::{Id, Per, PerPole, Pole, Row};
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

/// The least cost of any set of columns that gives each row as many as it needs.
fn least_cover<T: Id>(rows: &[Vec<T>], needs: &[u32], costs: &[u64]) -> u64 {
    let has = |chosen: u32, column: usize| chosen >> column & 1 == 1;
    let meets = |chosen: u32, (row, &need): (&Vec<T>, &u32)| {
        row.iter().filter(|it| has(chosen, it.index())).count() as u32 >= need
    };
    let covers = |&chosen: &u32| rows.iter().zip(needs).all(|row| meets(chosen, row));
    let cost =
        |chosen: u32| (0..costs.len()).filter(|&it| has(chosen, it)).map(|it| costs[it]).sum();
    (0..1_u32 << costs.len()).filter(covers).map(cost).min().unwrap()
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
    let mut priced_to_the_optimum = 0;
    for seed in 0..400 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let sets = random_rows(random, 25, 12, 0.05 + 0.1 * (seed % 7) as f64);
        let needs =
            sets.map(|set| random.random_range(1..=1 + seed as u32 % 3).min(set.len() as u32));
        let costs: PerPole<u64> =
            (0..12).map(|_| if seed % 2 == 0 { 1 } else { random.random_range(0..9) }).collect();
        let listed = sets.map(|set| Vec::from_iter(set.iter()));
        let optimum = least_cover(&listed, &needs, &costs);
        let matrix = Matrix::reduce(&Rows { sets, needs: needs.clone() }, &costs);
        let by_blocks =
            matrix.blocks().into_iter().map(|it| least_cover(&it.rows, &it.needs, &it.costs));
        assert_eq!(by_blocks.sum::<u64>(), optimum, "seed {seed}");
        let effort = &mut Effort::new(u64::MAX, Deadline::default());
        let priced = Prices::find(&matrix, &matrix.columns(), u64::MAX, effort).1;
        assert!(matrix.disjoint_rows().max(priced) <= optimum, "seed {seed}");
        priced_to_the_optimum += usize::from(priced == optimum);
        let cover = cheap_cover(&matrix, &[], 0, 2000, effort, random);
        for (row, &need) in listed.iter().zip(&needs) {
            assert!(
                row.iter().filter(|&&it| costs[it] == 0 || cover.contains(&it)).count()
                    >= need as usize,
                "seed {seed}"
            );
        }
        assert_eq!(cover.iter().map(|&pole| costs[pole]).sum::<u64>(), optimum, "seed {seed}");
    }
    assert!(priced_to_the_optimum > 300, "{priced_to_the_optimum}");
}
