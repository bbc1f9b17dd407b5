//! After Rolim et al., as Aalamifar and Lampe describe it: cut the area into squares, solve each
//! square's cover, and merge by removing redundant poles. It looks at hop counts only.

use crate::budget::Deadline;
use crate::cover::{Holders, Matrix};
use crate::error::Result;
use crate::graph::wave::coverage;
use crate::instance::Point;
use crate::model::bits::{Bits, transpose};
use crate::model::ids::{Column, Id, Meter, Per, PerMeter, PerPole, Pole, Row};
use crate::model::mesh::{ANY_HOPS, Mesh};
use crate::model::problem::Problem;
use crate::routing::{Area, route_or_drop};
use crate::run::outcome::BUILD_PHASE;
use crate::run::{Method, Run};
use crate::solver::{Program, Solver};
use std::collections::BTreeMap;

/// The hop limit in the paper's comparison with this method. It holds where the scenario has none.
const USUAL_HOPS: u32 = 4;
/// The squares are the largest that hold no more meters than this, which a solver handles at once.
const METERS_PER_SQUARE: usize = 500;

pub(super) struct Grid;

impl Method for Grid {
    fn name(&self) -> &str {
        "grid"
    }

    fn description(&self) -> &str {
        "after Rolim et al.: a cover for each square of a grid, merged"
    }

    fn solve(&self, problem: &Problem, run: &mut Run<'_>) -> Result<()> {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let hops = problem.scenario().max_hops().unwrap_or(USUAL_HOPS).min(rules.depth_limit());
        let rows = run.timed(BUILD_PHASE, |_| poles_in_reach(mesh, hops));
        let squares = squares(&mesh.meter_points, rules.pole_radio.range_m());
        run.set_solver(Solver::PREFERRED);
        run.set_iterations(squares.len() as u64);
        let mut merge = Merge::new(transpose(&rows, mesh.pole_count()), mesh.meter_count());
        for square in squares {
            let rows: Per<Row, Bits<Pole>> =
                square.iter().map(|&meter| rows[meter].clone()).collect();
            let cover = run.timed("solver", |run| least_cover(&rows, &run.deadline()))?;
            cover.into_iter().for_each(|pole| merge.set(pole, true));
        }
        let daps = run.timed("merge", |_| merge.finish());
        let forest =
            run.timed("route", |run| route_or_drop(&Area::new(mesh, rules), &daps, run.deadline()));
        run.offer(problem.plan_with_spares(forest, &[]));
        Ok(())
    }
}

/// For each meter the poles within so many hops, or its nearest ones if there are none.
fn poles_in_reach(mesh: &Mesh, hops: u32) -> PerMeter<Bits<Pole>> {
    let mut rows = transpose(&coverage(mesh, hops), mesh.meter_count());
    let fewest = mesh.hops_from(mesh.poles(), ANY_HOPS);
    for (meter, row) in mesh.meters().zip(rows.iter_mut()).filter(|(_, row)| row.is_empty()) {
        let fewest = fewest[meter];
        let hops = mesh.hops_to_poles(meter, fewest);
        *row = mesh.poles().filter(|&pole| hops[pole] == fewest).collect();
    }
    rows
}

/// The meters of each square. Squares stop shrinking at `least_side`, since meters may be stacked.
fn squares(points: &PerMeter<Point>, least_side: f64) -> Vec<Vec<Meter>> {
    let Some((low, high)) = Point::extent(points.iter().copied()) else { return Vec::new() };
    let mut side = (high.x - low.x).max(high.y - low.y) + 1.0;
    loop {
        let mut squares: BTreeMap<(u64, u64), Vec<Meter>> = BTreeMap::new();
        for (meter, point) in points.pairs() {
            let square = (((point.x - low.x) / side) as u64, ((point.y - low.y) / side) as u64);
            squares.entry(square).or_default().push(meter);
        }
        if side <= least_side || squares.values().all(|meters| meters.len() <= METERS_PER_SQUARE) {
            return squares.into_values().collect();
        }
        side *= 0.75;
    }
}

/// The fewest poles that cover the rows. Past the deadline, a pole from each row that matters.
fn least_cover(rows: &Per<Row, Bits<Pole>>, deadline: &Deadline) -> Result<Vec<Pole>> {
    let mut poles: Vec<Pole> = rows.iter().flat_map(Bits::iter).collect();
    poles.sort_unstable();
    poles.dedup();
    let local = |row: &Bits<Pole>| {
        row.iter().map(|pole| Pole::new(poles.partition_point(|&it| it < pole))).collect()
    };
    let matrix = Matrix::reduce(
        &rows.iter().map(|row| (local(row), 1)).collect(),
        &Per::filled(1, poles.len()),
    );
    let mut program = Program::default();
    let variables = matrix.add_to(&mut program, None, |_| String::new(), |_| String::new());
    let columns: Vec<Column> = match Solver::PREFERRED.solve(&program, deadline)?.values() {
        Some(values) => variables.ids().filter(|&it| values.is_one(variables[it])).collect(),
        None => matrix.rows.iter().map(|row| row[0]).collect(),
    };
    Ok(columns.into_iter().map(|column| poles[matrix.poles[column].index()]).collect())
}

struct Merge {
    columns: PerPole<Bits<Meter>>,
    chosen: PerPole<bool>,
    /// The chosen poles that cover each meter.
    covering: PerMeter<Holders<Pole>>,
    /// For each pole, the meters that it alone covers.
    alone: PerPole<u32>,
}

impl Merge {
    fn new(columns: PerPole<Bits<Meter>>, meters: usize) -> Self {
        let poles = columns.len();
        Self {
            columns,
            chosen: Per::filled(false, poles),
            covering: Per::filled(Holders::default(), meters),
            alone: Per::filled(0, poles),
        }
    }

    fn set(&mut self, pole: Pole, chosen: bool) {
        if std::mem::replace(&mut self.chosen[pole], chosen) == chosen {
            return;
        }
        for meter in self.columns[pole].iter() {
            let holders = &mut self.covering[meter];
            holders.only().inspect(|&only| self.alone[only] -= 1);
            if chosen {
                holders.add(pole)
            } else {
                holders.remove(pole)
            }
            holders.only().inspect(|&only| self.alone[only] += 1);
        }
    }

    /// Removes those of the poles that are redundant when their turn comes, and returns them.
    fn remove_redundant(&mut self, mut poles: Vec<Pole>) -> Vec<Pole> {
        poles.retain(|&pole| {
            let redundant = self.chosen[pole] && self.alone[pole] == 0;
            if redundant {
                self.set(pole, false);
            }
            redundant
        });
        poles
    }

    /// Removes redundant poles, and takes each other pole that can replace two or more.
    fn finish(mut self) -> Vec<Pole> {
        let poles = self.columns.ids();
        self.remove_redundant(poles.clone().collect());
        for pole in poles.clone() {
            if self.chosen[pole] {
                continue;
            }
            let covering = self.columns[pole].iter().map(|meter| self.covering[meter]);
            let mut rivals: Vec<Pole> = covering.filter_map(Holders::only).collect();
            rivals.dedup();
            self.set(pole, true);
            let removed = self.remove_redundant(rivals);
            if removed.len() < 2 {
                removed.into_iter().for_each(|rival| self.set(rival, true));
                self.set(pole, false);
            }
        }
        self.remove_redundant(poles.clone().collect());
        poles.filter(|&pole| self.chosen[pole]).collect()
    }
}
