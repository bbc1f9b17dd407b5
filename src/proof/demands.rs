//! The rows of the covering problem: sets of poles of which every valid plan uses so many.
//!
//! Over many hops, a row for every meter would be slow to find and mostly dominated. So rows are
//! added only for meters that a candidate cover misses. Any share of the rows gives a valid bound.

use super::floor::own_load;
use super::refuted::Refuted;
use crate::budget::Effort;
use crate::cover::{Block, Matrix, Rows};
use crate::graph::wave::coverage;
use crate::model::bits::{Dense, transpose};
use crate::model::ids::{Meter, Per, Pole, Row};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::reach::Reach;
use crate::model::reach::redundancy::Redundancy;
use crate::model::rules::Rules;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Up to this many hops, all rows are found at the start, by hop count.
const SHALLOW: u32 = 8;

/// Only proofs enter: a meter's reach, or a [`Refuted`] set of poles.
pub(crate) struct Demands<'a> {
    mesh: &'a Mesh,
    reach: Reach<'a>,
    /// `None` if one DAP in reach is enough.
    redundancy: Option<Redundancy<'a>>,
    /// Meters nearer than this to each other have much the same row.
    alike_m: f64,
    rows: Rows,
    /// The meter behind each row, or `None` for a refutation.
    meters: Per<Row, Option<Meter>>,
    matrix: Matrix,
    /// Those of the matrix, smallest first.
    blocks: Vec<Block>,
}

impl<'a> Demands<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules) -> Self {
        let reach = Reach::new(mesh, rules, &own_load(mesh, rules));
        let hops = reach.max_hops();
        let alike_m = rules.meter_radio.range_m() * f64::from(hops) / 6.0;
        let redundancy = (rules.redundancy > 1).then(|| Redundancy::new(mesh, rules));
        let (rows, meters, matrix, blocks) = Default::default();
        let mut demands = Self { mesh, reach, redundancy, alike_m, rows, meters, matrix, blocks };
        if hops <= SHALLOW {
            let sets = transpose(&coverage(mesh, hops), mesh.meter_count());
            let need = |meter| demands.redundancy.as_ref().map_or(1, |it| it.needs()[meter]);
            demands.rows = sets.into_iter().zip(mesh.meters().map(need)).collect();
            demands.meters = mesh.meters().map(Some).collect();
            demands.reduce();
        }
        demands
    }

    /// Whether all poles together reach every meter, as they do under a problem's own rules.
    pub fn can_be_met(mesh: &Mesh, rules: &Rules) -> bool {
        Reach::new(mesh, rules, &own_load(mesh, rules))
            .missed_by(&Vec::from_iter(mesh.poles()))
            .is_empty()
    }

    pub fn mesh(&self) -> &'a Mesh {
        self.mesh
    }

    /// The rows over all poles, by origin.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// Whether routes are short enough for every meter to have had a row from the start.
    pub fn is_shallow(&self) -> bool {
        self.reach.max_hops() <= SHALLOW
    }

    /// Whether these rules alone make routes that short.
    pub fn would_be_shallow(rules: &Rules) -> bool {
        rules.depth_limit() <= SHALLOW
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn blocks_mut(&mut self) -> &mut [Block] {
        &mut self.blocks
    }

    /// The blocks' best covers together, with all free poles.
    pub fn best_cover(&self) -> Vec<Pole> {
        self.mesh.with_free_poles(self.blocks.iter().flat_map(Block::cover).copied().collect())
    }

    /// Whether every meter's row is known, so that any cover reaches all meters.
    pub fn has_all_rows(&self) -> bool {
        self.is_shallow() && self.reach.goes_by_hops()
    }

    /// The meter behind a row of [`Self::matrix`], by the row's origin.
    pub fn meter_behind(&self, origin: Row) -> Option<Meter> {
        self.meters[origin]
    }

    /// Demands a pole outside a set that cannot serve all meters.
    pub fn add_refutation(&mut self, refuted: &Refuted) {
        self.rows.push(self.mesh.poles().filter(|&pole| !refuted.holds(pole)).collect(), 1);
        self.meters.push(None);
        self.reduce();
    }

    /// Whether the poles cover the rows found so far.
    pub fn rows_hold(&self, poles: &[Pole]) -> bool {
        let chosen = Dense::new(self.mesh.pole_count(), poles.iter().copied());
        self.rows
            .sets
            .iter()
            .zip(&self.rows.needs)
            .all(|(row, &need)| row.count_in(&chosen) >= need as usize)
    }

    /// Whether every meter has enough of the poles within reach. If not, rows are added that they
    /// do not cover. The poles include all that are free.
    pub fn accept(&mut self, poles: &[Pole], effort: &mut Effort) -> bool {
        let (mesh, steps) = (self.mesh, self.reach.steps_per_search());
        let short = self.redundancy.as_ref().map_or(Vec::new(), |it| it.short_of(poles));
        let redundancy = self.redundancy.as_ref().filter(|_| !short.is_empty());
        let mut missed = if short.is_empty() { self.reach.missed_by(poles) } else { short };
        effort.spend(steps);
        if missed.is_empty() {
            return true;
        }
        let hops = mesh.hops_from(poles.iter().copied(), ANY_HOPS);
        missed.sort_by_key(|&meter| (Reverse(hops[meter]), mesh.neighbours.count(meter)));
        while let Some(&meter) = missed.first() {
            match redundancy {
                Some(rule) => self.rows.push(rule.poles_of(meter).collect(), rule.needs()[meter]),
                None => self.rows.push(self.reach.poles_of(meter).collect(), 1),
            }
            self.meters.push(Some(meter));
            effort.spend(steps);
            let here = mesh.meter_points[meter];
            missed.retain(|&other| here.distance(mesh.meter_points[other]) > self.alike_m);
            if effort.is_late() {
                break;
            }
        }
        self.reduce();
        false
    }

    fn reduce(&mut self) {
        let kept = self.rows.undominated(self.mesh.pole_count());
        self.meters = kept.iter().map(|&row| self.meters[row]).collect();
        self.rows.keep(&kept);
        self.matrix = Matrix::reduce(&self.rows, &self.mesh.costs);
        let by_pole = self.blocks.drain(..).map(|it| (it.matrix.poles.first().copied(), it));
        let mut known = BTreeMap::from_iter(by_pole);
        let block = |matrix: Matrix| {
            let same = known.remove(&matrix.poles.first().copied());
            same.filter(|it| it.matrix.is_like(&matrix)).unwrap_or_else(|| Block::new(matrix))
        };
        self.blocks = self.matrix.blocks().into_iter().map(block).collect();
    }
}
