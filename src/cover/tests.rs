//! Bit sets, searches and reductions against plain loops.

use super::local_search::cheap_cover;
use super::prices::Prices;
use super::ranking::Ranking;
use super::rounds::{Rounds, WINDOW};
use super::{Matrix, Rows};
use crate::budget::Deadline;
use crate::budget::Effort;
use crate::graph::wave::coverage;
use crate::instance::generate::{Layout, Recipe};
use crate::model::bits::{Bits, transpose};
use crate::model::ids::{Column, Id, Per, PerPole, Pole, Row};
use crate::model::mesh::UNREACHED;
use crate::{Problem, Scenario};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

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

/// A street whose rows each hold some of eight neighbouring poles, and its least cost.
fn long_street(seed: u64) -> (Matrix, u64) {
    const POLES: usize = 1500;
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let costs: PerPole<u64> =
        (0..POLES).map(|_| random.random_range(3..=3 + seed % 2 * 4)).collect();
    // The least cost so far for each choice of the last eight poles, the latest in the lowest bit.
    let (mut rows, mut least) = (Rows::default(), [0; 256]);
    for (pole, &cost) in costs.pairs() {
        let (mut members, mut need) = (0_usize, 0);
        if pole.index() >= 7 {
            (0..6).for_each(|_| members |= 1 << random.random_range(0..8));
            need = random.random_range(1..=1 + seed as u32 % 3).min(members.count_ones());
            let back = (0..8).rev().filter(|back| members >> back & 1 == 1);
            rows.push(back.map(|back| Pole::new(pole.index() - back)).collect(), need);
        }
        least = std::array::from_fn(|choice| {
            let before = least[choice >> 1].min(least[choice >> 1 | 128]);
            let is_met = (choice & members).count_ones() >= need;
            if is_met { before + cost * (choice as u64 & 1) } else { u64::MAX / 2 }
        });
    }
    (Matrix::reduce(&rows, &costs), least.into_iter().min().unwrap())
}

#[test]
fn windows_come_near_the_optimum_and_give_the_same_cover_on_any_number_of_threads() {
    for seed in 0..4 {
        let (matrix, least) = long_street(seed);
        let search = |threads: usize| {
            let effort = &mut Effort::new(40_000_000, Deadline::default());
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let cover = pool.install(|| Rounds::default().search(&matrix, &[], 0, effort, random));
            (cover, effort.spent())
        };
        let (cover, steps) = search(1);
        assert_eq!((cover.clone(), steps), search(3), "seed {seed}");
        assert!(cover.len() > WINDOW, "seed {seed}");
        for (row, &need) in matrix.rows.iter().zip(&matrix.needs) {
            let held = row.iter().filter(|it| cover.binary_search(it).is_ok()).count();
            assert!(held >= need as usize, "seed {seed}");
        }
        let cost = matrix.cost_of(&cover);
        assert!((least..=least + least / 100).contains(&cost), "seed {seed}: {cost} for {least}");
    }
}

#[test]
fn a_ranking_knows_its_two_least_keys() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let (mut ranking, mut keys) = (Ranking::new(40), BTreeMap::new());
    for step in 0..3000 {
        let column = Column::new(random.random_range(0..40));
        if random.random_bool(0.3) && keys.remove(&column).is_some() {
            ranking.remove(column);
        } else {
            keys.insert(column, random.random_range(0..1000) * 3000 + step);
            ranking.set(column, keys[&column]);
        }
        let least = |spared| keys.keys().copied().min_by_key(|&it| (it == spared, keys[&it]));
        let first = least(Column::ABSENT);
        assert_eq!(ranking.least(Column::ABSENT), first);
        assert_eq!(first.and_then(|it| ranking.least(it)), first.and_then(least));
    }
}
