//! Branch and bound, which refutes that some cover costs less than a target, and logs each step.
//!
//! `@cheap` says that the cost is below the target unless the [`goal`] variable is 1. Each node derives
//! the clause that it is 1, or one of the decisions above the node is wrong. The root's is `@n0_0`.

use super::branching::Pseudocosts;
use super::relaxation::{Dual, MOST_STEPS, Relaxation, SCALES};
use super::syntax::{multiple, sum};
use crate::budget::Deadline;
use std::collections::BTreeSet;

/// A search stops at this many bytes of proof, and at this depth.
const MOST_BYTES: usize = 500_000_000;
const MOST_DEPTH: usize = 1000;

/// A proof that no cover costs less than `bound`.
#[derive(Default)]
pub(super) struct Refutation {
    pub bound: u64,
    pub steps: String,
    /// The rows and cuts that the steps use.
    pub rows: BTreeSet<usize>,
    pub nodes: usize,
}

/// The name of the variable which says that the block of these columns costs at least the target.
pub(super) fn goal(names: &[String]) -> String {
    format!("z{}", &names[0][1..])
}

pub(super) struct Tree<'a> {
    pub relaxation: Relaxation,
    /// The cost of the best cover known.
    pub best: u64,
    names: &'a [String],
    pseudocosts: Pseudocosts,
    decisions: Vec<(usize, bool)>,
    /// The depths at which reduced costs have fixed columns.
    fixing_depths: Vec<usize>,
    proof: Refutation,
}

impl<'a> Tree<'a> {
    pub fn new(relaxation: Relaxation, best: u64, names: &'a [String]) -> Self {
        let (decisions, fixing_depths, proof) = Default::default();
        let pseudocosts = Pseudocosts::new(names.len());
        Self { relaxation, best, names, pseudocosts, decisions, fixing_depths, proof }
    }

    /// The proof that the present multipliers give, which takes no search.
    pub fn at_root(&mut self) -> Refutation {
        self.proof =
            Refutation { bound: self.relaxation.bound(), nodes: 1, ..Refutation::default() };
        if self.close_by_bound().is_none() {
            self.proof.bound = 0;
        }
        std::mem::take(&mut self.proof)
    }

    /// Proves the target, or the cost of a cover that turns up below it. `None` at a limit.
    pub fn prove(&mut self, target: u64, deadline: &Deadline) -> Option<Refutation> {
        self.proof = Refutation { bound: target, ..Refutation::default() };
        self.refute(None, deadline).map(|()| std::mem::take(&mut self.proof))
    }

    /// Closes the present node. `parent` has the objective above it, and the value there of the
    /// column that was decided last.
    fn refute(&mut self, parent: Option<(f64, f64)>, deadline: &Deadline) -> Option<()> {
        let is_too_large = self.proof.steps.len() > MOST_BYTES || self.decisions.len() > MOST_DEPTH;
        if is_too_large || deadline.has_passed() {
            return None;
        }
        self.proof.nodes += 1;
        let Relaxation { rows, in_use, simplex, .. } = &mut self.relaxation;
        let is_open = |column: usize| simplex.fixed[column] != Some(false);
        if let Some(&row) = in_use.iter().find(|&&row| !rows[row].holds_with(is_open)) {
            self.proof.rows.insert(row);
            self.conclude(&format!("@r{row}"));
            return Some(());
        }
        let enough = self.proof.bound as f64 - 0.97;
        simplex.solve(enough, MOST_STEPS, deadline);
        if let Some(((objective, from), &(column, to))) = parent.zip(self.decisions.last()) {
            self.pseudocosts.note(column, from, to, simplex.objective().min(enough) - objective);
        }
        self.best = self.best.min(self.relaxation.rounded_cost().unwrap_or(u64::MAX));
        self.proof.bound = self.proof.bound.min(self.best);
        self.close_by_bound().or_else(|| self.branch(enough, deadline))
    }

    fn close_by_bound(&mut self) -> Option<()> {
        let is_decided = self.relaxation.simplex.fixed.iter().all(Option::is_some);
        let is_hopeful = self.relaxation.simplex.objective() > self.proof.bound as f64 - 1.5;
        let scales =
            is_decided.then_some(1).into_iter().chain(SCALES.into_iter().filter(|_| is_hopeful));
        let mut duals = scales.map(|scale| self.relaxation.dual(scale));
        let dual = duals.find(|it| it.room_below(self.proof.bound) < 0)?;
        let label = self.derive(&dual);
        self.conclude(&label);
        self.proof.steps += &format!("del id {label};\n");
        Some(())
    }

    fn branch(&mut self, enough: f64, deadline: &Deadline) -> Option<()> {
        let (depth, before) = (self.decisions.len(), self.relaxation.simplex.fixed.clone());
        let fixing = self.fix_by_reduced_costs();
        let simplex = &self.relaxation.simplex;
        let closed = match self.pseudocosts.choose(simplex, enough, deadline) {
            Some(column) => {
                let parent = Some((simplex.objective(), simplex.columns()[column]));
                [true, false].into_iter().try_for_each(|value| {
                    self.relaxation.simplex.fixed[column] = Some(value);
                    self.decisions.push((column, value));
                    let closed = self.refute(parent, deadline);
                    self.decisions.pop();
                    closed
                })
            }
            None => None,
        };
        let children = format!("@n{0}_1 @n{0}_0", depth + 1);
        self.conclude(&children);
        self.proof.steps += &format!("del id {children} {};\n", fixing.unwrap_or_default());
        self.fixing_depths.pop_if(|it| *it == depth);
        self.relaxation.simplex.fixed = before;
        closed
    }

    /// Fixes the columns whose other value would cost too much, as unit propagation will on the
    /// inequality of the returned label. One column is left free, to branch on.
    fn fix_by_reduced_costs(&mut self) -> Option<String> {
        let dual = self.relaxation.dual(SCALES[1]);
        let (room, fixed) = (dual.room_below(self.proof.bound), &mut self.relaxation.simplex.fixed);
        let mut dear = Vec::from_iter((0..fixed.len()).filter(|&it| fixed[it].is_none()));
        let free = dear.len();
        dear.retain(|&column| dual.reduced_costs[column].abs() > room);
        dear.truncate(free.saturating_sub(1));
        // Each use lengthens the proof by as much as a leaf does.
        if dear.len() * 20 <= free {
            return None;
        }
        dear.into_iter().for_each(|column| fixed[column] = Some(dual.reduced_costs[column] < 0));
        self.fixing_depths.push(self.decisions.len());
        Some(self.derive(&dual))
    }

    fn derive(&mut self, dual: &Dual) -> String {
        self.proof.rows.extend(dual.rows.iter().map(|it| it.0));
        let rows = dual.rows.iter().map(|&(row, times)| multiple(format_args!("@r{row}"), times));
        let terms = Vec::from_iter(rows.chain([multiple("@cheap", dual.scale)]));
        let label = format!("@d{}", self.decisions.len());
        self.proof.steps += &format!("{label} pol {};\n", sum(&terms));
        label
    }

    /// Derives this node's clause, since its decisions lead to a conflict in the `reasons`.
    fn conclude(&mut self, reasons: &str) {
        let wrong = |&(column, value): &(usize, bool)| {
            format!("1 {}{} ", if value { "~" } else { "" }, self.names[column])
        };
        let clause = String::from_iter(self.decisions.iter().map(wrong));
        let fixings = String::from_iter(self.fixing_depths.iter().map(|it| format!("@d{it} ")));
        let side = self.decisions.last().map_or(0, |it| u8::from(it.1));
        let (depth, goal) = (self.decisions.len(), goal(self.names));
        self.proof.steps +=
            &format!("@n{depth}_{side} rup 1 {goal} {clause}>= 1 : ~ {fixings}{reasons};\n");
    }
}
