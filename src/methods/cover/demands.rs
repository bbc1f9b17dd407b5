//! The rows of the covering problem: sets of poles of which every valid plan uses one.
//!
//! Over many hops, a row for every meter would be slow to find and mostly dominated. So rows are
//! added only for meters that a candidate cover misses. Any share of the rows gives a valid bound.

use super::bits::{Bits, dense, toggle, transpose};
use super::local_search::small_cover;
use super::matrix::{Matrix, undominated_rows};
use super::wave::coverage;
use crate::instance::Point;
use crate::methods::effort::Effort;
use crate::methods::proof::{Refuted, least_contention};
use crate::methods::routing::shortest_forest;
use crate::model::forest::Shape;
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::reach::Reach;
use crate::model::rules::Rules;
use rand_chacha::ChaCha8Rng;
use std::cmp::Reverse;

/// Up to this many hops, all rows are found at the start, by hop count.
const SHALLOW: u32 = 8;

/// Only proofs enter: a meter's reach, or a [`Refuted`] set of poles.
pub(crate) struct Demands<'a> {
    mesh: &'a Mesh,
    reach: Reach<'a>,
    /// Meters nearer than this to each other have much the same row.
    alike_m: f64,
    rows: Vec<Bits>,
    /// The meter behind each row, or `None` for a refutation.
    meters: Vec<Option<u32>>,
    matrix: Matrix,
    /// Kept, because it is asked for far more often than the matrix changes.
    disjoint_rows: usize,
}

impl<'a> Demands<'a> {
    pub fn new(mesh: &'a Mesh, rules: &Rules) -> Self {
        let reach = Reach::new(mesh, rules, &least_contention(mesh, rules));
        let hops = reach.max_hops();
        let alike_m = rules.meter_radio.range_m() * f64::from(hops) / 6.0;
        let (rows, meters, matrix) = Default::default();
        let mut demands = Self { mesh, reach, alike_m, rows, meters, matrix, disjoint_rows: 0 };
        if hops <= SHALLOW {
            demands.rows = transpose(&coverage(mesh, hops), mesh.meter_count());
            demands.meters = mesh.meters().map(Some).collect();
            demands.reduce();
        }
        demands
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// [`Matrix::disjoint_rows`] of the matrix.
    pub fn disjoint_rows(&self) -> usize {
        self.disjoint_rows
    }

    /// Whether every meter's row is known, so that any cover reaches all meters.
    pub fn has_all_rows(&self) -> bool {
        self.reach.max_hops() <= SHALLOW && self.reach.goes_by_hops()
    }

    /// The meter behind a row of [`Self::matrix`], by the row's origin.
    pub fn meter_behind(&self, origin: u32) -> Option<u32> {
        self.meters[origin as usize]
    }

    /// Demands a pole outside a set that cannot serve all meters.
    pub fn add_refutation(&mut self, refuted: &Refuted) {
        self.rows.push(self.mesh.poles().filter(|&pole| !refuted.holds(pole)).collect());
        self.meters.push(None);
        self.reduce();
    }

    /// Whether the poles reach every meter. If not, rows are added that they do not cover.
    pub fn accept(&mut self, poles: &[u32], effort: &mut Effort) -> bool {
        let mesh = self.mesh;
        let mut missed = self.reach.missed_by(poles);
        effort.spend(self.reach.steps_per_search());
        if missed.is_empty() {
            return true;
        }
        let hops = mesh.hops_from(poles.iter().copied(), ANY_HOPS);
        missed.sort_by_key(|&meter| {
            (Reverse(hops[meter as usize]), mesh.neighbours.targets(meter).len())
        });
        while let Some(&meter) = missed.first() {
            self.rows.push(self.reach.poles_of(meter).collect());
            self.meters.push(Some(meter));
            effort.spend(self.reach.steps_per_search());
            let here = mesh.meter_points[meter as usize];
            missed.retain(|&other| here.distance(mesh.meter_points[other as usize]) > self.alike_m);
            if effort.is_late() {
                break;
            }
        }
        self.reduce();
        false
    }

    /// A small cover of the rows found so far.
    pub fn cover_rows(
        &self,
        start: &[u32],
        enough: usize,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Vec<u32> {
        let (blocks, start) = (self.matrix.blocks(), &self.as_columns(start));
        let mut cover = Vec::new();
        let mut entries_left = self.matrix.nonzeros();
        for (place, block) in blocks.iter().enumerate() {
            let last = place + 1 == blocks.len();
            let wanted = if last { enough.saturating_sub(cover.len()) } else { 0 };
            let (share, rows) =
                (block.nonzeros() as f64 / entries_left as f64, block.rows.len() as u64);
            entries_left -= block.nonzeros();
            let enough = wanted.max(block.disjoint_rows());
            cover.extend(effort.lend(share, |effort| {
                small_cover(block, start, enough, 200 + rows * rows, effort, random)
            }));
        }
        cover.sort_unstable();
        cover
    }

    /// A small set of poles that reaches every meter, or `None` at the deadline. The search
    /// stops early at `enough` poles.
    pub fn cover(
        &mut self,
        start: &[u32],
        enough: usize,
        effort: &mut Effort,
        random: &mut ChaCha8Rng,
    ) -> Option<Vec<u32>> {
        let (mut cover, mut enough) = (start.to_vec(), enough);
        loop {
            let share = if self.reach.max_hops() <= SHALLOW { 1.0 } else { 0.2 };
            let previous = cover;
            cover = effort.lend(share, |effort| self.cover_rows(&previous, enough, effort, random));
            cover = self.centred(cover, effort);
            if self.accept(&cover, effort) {
                return Some(cover);
            }
            if effort.is_late() {
                return None;
            }
            // More rows never make a cover smaller.
            enough = enough.max(cover.len());
        }
    }

    /// Each pole, or a column of the matrix that covers all its rows.
    fn as_columns(&self, poles: &[u32]) -> Vec<u32> {
        let matrix = &self.matrix;
        let column = |&pole: &u32| {
            if matrix.poles.binary_search(&pole).is_ok() {
                return Some(pole);
            }
            let rows = matrix.rows.iter().zip(&matrix.origins);
            let mut rows = rows.filter(|(_, origin)| self.rows[**origin as usize].contains(pole));
            let mut common = rows.next()?.0.clone();
            rows.for_each(|(row, _)| common.retain(|column| row.binary_search(column).is_ok()));
            common.first().map(|&column| matrix.poles[column as usize])
        };
        let mut columns: Vec<u32> = poles.iter().filter_map(column).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Moves each pole of a cover as near to the middle of its meters as the rows allow. A central
    /// pole gives shorter routes, and misses fewer of the meters whose rows are not yet known.
    pub fn centred(&self, mut cover: Vec<u32>, effort: &mut Effort) -> Vec<u32> {
        let mesh = self.mesh;
        let shape = Shape::of(&shortest_forest(mesh, &cover, None));
        effort.spend(3 * mesh.neighbours.len() + self.rows.len() * cover.len());
        let mut clusters = vec![Vec::new(); mesh.pole_count()];
        for &meter in &shape.order {
            clusters[shape.pole[meter as usize] as usize].push(mesh.meter_points[meter as usize]);
        }
        let (mut chosen, columns) = (
            dense(mesh.pole_count(), cover.iter().copied()),
            transpose(&self.rows, mesh.pole_count()),
        );
        for pole in &mut cover {
            let Some((low, high)) = Point::extent(clusters[*pole as usize].iter().copied()) else {
                continue;
            };
            let middle = Point::new(0.5 * (low.x + high.x), 0.5 * (low.y + high.y));
            let rows = columns[*pole as usize].iter().map(|row| &self.rows[row as usize]);
            let mut only_its_own = rows.filter(|row| row.count_in(&chosen) == 1);
            let Some(mut able) = only_its_own.next().cloned() else { continue };
            only_its_own.for_each(|row| able.intersect(row));
            let distance = |&pole: &u32| middle.distance(mesh.pole_points[pole as usize]).to_bits();
            let central = able.iter().min_by_key(distance).unwrap_or(*pole);
            toggle(&mut chosen, *pole);
            toggle(&mut chosen, central);
            *pole = central;
        }
        cover.sort_unstable();
        cover
    }

    fn reduce(&mut self) {
        let kept = undominated_rows(&self.rows, self.mesh.pole_count());
        self.meters = kept.iter().map(|&row| self.meters[row as usize]).collect();
        self.rows = kept.iter().map(|&row| std::mem::take(&mut self.rows[row as usize])).collect();
        self.matrix = Matrix::reduce(&self.rows, self.mesh.pole_count());
        self.disjoint_rows = self.matrix.disjoint_rows();
    }
}
