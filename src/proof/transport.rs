//! Who can be assigned to whom, where a DAP takes only so many meters.
//!
//! For any set of meters, each DAP takes no more of them than its limit, nor more than lie within
//! the hop limit of it. A greatest flow finds a set for which a cover has too little room.

use super::bound::{CoverProof, LowerBound};
use super::demands::Demands;
use super::floor::most_meters_per_dap;
use crate::budget::Deadline;
use crate::error::Result;
use crate::graph::wave::coverage;
use crate::model::bits::{Bits, Dense, transpose};
use crate::model::ids::{Meter, Per, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::rules::Rules;
use crate::solver::{ModelSize, Program, Solver};
use good_lp::{Expression, variable};
use petgraph::algo::ford_fulkerson;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// Past this many pairs of a meter and a pole, the coverage takes too much memory.
const MOST_PAIRS: usize = 2_000_000_000;

pub(crate) struct Transport<'a> {
    mesh: &'a Mesh,
    per_dap: usize,
    coverage: PerPole<Bits<Meter>>,
    /// For each set of meters found so far, its size and what each pole can take of it.
    rows: Vec<(usize, Vec<(Pole, usize)>)>,
}

impl<'a> Transport<'a> {
    /// `None` if one DAP could take all meters, or the mesh is too large.
    pub fn new(mesh: &'a Mesh, rules: &Rules) -> Option<Self> {
        let per_dap = most_meters_per_dap(rules) as usize;
        (per_dap < mesh.meter_count() && mesh.meter_count() * mesh.pole_count() <= MOST_PAIRS).then(
            || Self {
                mesh,
                per_dap,
                coverage: coverage(mesh, mesh.depth_limit(rules)),
                rows: Vec::new(),
            },
        )
    }

    /// Whether some cover has been found to have too little room.
    pub fn binds(&self) -> bool {
        !self.rows.is_empty()
    }

    /// Whether every meter can be assigned to one of the poles. If not, rows are added that they break.
    pub fn accept(&mut self, poles: &[Pole]) -> bool {
        let crowds = self.crowds(poles);
        for crowd in &crowds {
            let members = Dense::new(self.mesh.meter_count(), crowd.iter().copied());
            let room = self
                .coverage
                .pairs()
                .map(|(pole, it)| (pole, it.count_in(&members).min(self.per_dap)));
            self.rows.push((crowd.len(), room.filter(|&(_, room)| room > 0).collect()));
        }
        crowds.is_empty()
    }

    /// Sets of meters that are too many for the poles that reach them. They share no such pole.
    fn crowds(&self, poles: &[Pole]) -> Vec<Vec<Meter>> {
        let reached: Per<usize, Bits<Meter>> =
            poles.iter().map(|&it| self.coverage[it].clone()).collect();
        // Meters with the same DAPs in reach are one group.
        let mut groups: BTreeMap<Vec<usize>, Vec<Meter>> = BTreeMap::new();
        for (meter, daps) in transpose(&reached, self.mesh.meter_count()).pairs() {
            groups.entry(daps.iter().collect()).or_default().push(meter);
        }
        let mut graph = DiGraph::<(), u64>::new();
        let (source, sink) = (graph.add_node(()), graph.add_node(()));
        let dap_nodes = Vec::from_iter(poles.iter().map(|_| graph.add_node(())));
        dap_nodes.iter().for_each(|&dap| _ = graph.add_edge(dap, sink, self.per_dap as u64));
        // Each group's edge from the source is directly followed by those to its DAPs.
        let mut first_edges = Vec::new();
        for (daps, meters) in &groups {
            let (node, size) = (graph.add_node(()), meters.len() as u64);
            first_edges.push(graph.add_edge(source, node, size).index());
            daps.iter().for_each(|&dap| _ = graph.add_edge(node, dap_nodes[dap], size));
        }
        let (_, flows) = ford_fulkerson(&graph, source, sink);
        // A group is crowded if some of it is left over, or if it uses a DAP that a crowded group reaches.
        let (mut full, mut joined) =
            (vec![false; poles.len()], UnionFind::<usize>::new(poles.len() + 1));
        let (mut open, mut crowded) = (Vec::from_iter(groups.iter().zip(first_edges)), Vec::new());
        loop {
            let found = Vec::from_iter(open.extract_if(.., |((daps, meters), edge)| {
                let uses_full =
                    daps.iter().zip(&flows[*edge + 1..]).any(|(&dap, &flow)| full[dap] && flow > 0);
                uses_full || flows[*edge] < meters.len() as u64
            }));
            if found.is_empty() {
                break;
            }
            for ((daps, meters), _) in found {
                let first = daps.first().copied().unwrap_or(poles.len());
                daps.iter().for_each(|&dap| (full[dap], _) = (true, joined.union(first, dap)));
                crowded.push((first, meters));
            }
        }
        let mut crowds: BTreeMap<usize, Vec<Meter>> = BTreeMap::new();
        crowded
            .into_iter()
            .for_each(|(dap, meters)| crowds.entry(joined.find(dap)).or_default().extend(meters));
        crowds.into_values().collect()
    }

    /// The least poles that meet the demands and the rows found so far. No column is left out, since
    /// a dominated pole still adds room. `start` holds the DAPs of a valid plan.
    pub fn prove(
        &self,
        demands: &Demands,
        start: &[Pole],
        solver: Solver,
        deadline: &Deadline,
    ) -> Result<(CoverProof, ModelSize)> {
        let (mesh, mut program) = (self.mesh, Program::default());
        let define = |pole: Pole| {
            let taken = mesh.costs[pole] == 0 || start.binary_search(&pole).is_ok();
            program.priced(variable().initial(taken), mesh.costs[pole])
        };
        let chosen: PerPole<_> = mesh.poles().map(define).collect();
        for (poles, &need) in demands.rows().sets.iter().zip(&demands.rows().needs) {
            program.require(
                poles.iter().map(|pole| chosen[pole]).sum::<Expression>().geq(f64::from(need)),
            );
        }
        for (meters, room) in &self.rows {
            let taken: Expression =
                room.iter().map(|&(pole, room)| room as f64 * chosen[pole]).sum();
            program.require(taken.geq(*meters as f64));
            let daps: Expression = room.iter().map(|&(pole, _)| chosen[pole]).sum();
            program.require(daps.geq(meters.div_ceil(self.per_dap) as f64));
        }
        let solved = solver.solve(&program, deadline)?;
        let cover = match solved.values() {
            Some(values) => mesh.poles().filter(|&pole| values.is_one(chosen[pole])).collect(),
            None => start.to_vec(),
        };
        let proof = CoverProof {
            bound: LowerBound::by_relaxation(&solved),
            cover: mesh.with_free_poles(cover),
        };
        Ok((proof, program.size()))
    }
}
