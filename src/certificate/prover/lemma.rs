//! Bounds one block, and writes the proof from the problem's rows on.

use super::reduce::Block;
use super::relaxation::{MOST_STEPS, Relaxation};
use super::syntax::{multiple, sum, terms};
use super::tree::{Refutation, Tree, goal};
use crate::budget::Deadline;

/// The share of a block's time that its cuts may take.
const CUT_SHARE: f64 = 0.5;
/// The bound is raised in about so many steps, so that a search which is cut short leaves one.
const RAISES: u64 = 4;

/// A bound on the cost of some variables, with its proof.
#[derive(Default)]
pub(in crate::certificate) struct Lemma {
    pub bound: u64,
    /// The cost of the best cover known. The bound can be no higher.
    pub cover_cost: u64,
    pub nodes: usize,
    pub steps: String,
    /// The labels of inequalities that add up to the bound.
    pub labels: Vec<String>,
}

impl Lemma {
    /// Takes in a lemma on other variables.
    pub fn add(&mut self, other: Self) {
        self.bound += other.bound;
        self.cover_cost += other.cover_cost;
        self.nodes += other.nodes;
        self.steps += &other.steps;
        self.labels.extend(other.labels);
    }
}

/// `costs` and `cover` go by variable, and the problem's rows are numbered from `first_id`.
pub(super) fn prove_block(
    block: &Block,
    costs: &[u64],
    cover: &[bool],
    first_id: usize,
    deadline: &Deadline,
) -> Lemma {
    let name =
        |group: &Vec<usize>| format!("{}{}", if group.len() > 1 { 'y' } else { 'x' }, group[0]);
    let names = Vec::from_iter(block.groups.iter().map(name));
    let taken = block.groups.iter().filter(|group| group.iter().any(|&it| cover[it]));
    let best = taken.map(|group| costs[group[0]]).sum();
    let costs = block.groups.iter().map(|group| costs[group[0]]).collect();
    let mut tree = Tree::new(Relaxation::new(costs, block.rows.clone()), best, &names);
    let proof = search(&mut tree, deadline);
    let mut lemma =
        Lemma { bound: proof.bound, cover_cost: tree.best, nodes: proof.nodes, ..Lemma::default() };
    if proof.bound > 0 {
        let label = format!("@b{}", block.groups[0][0]);
        let writer = Writer { block, relaxation: &tree.relaxation, names: &names, first_id };
        lemma.steps = writer.steps(proof, &label);
        lemma.labels.push(label);
    }
    lemma
}

fn search(tree: &mut Tree, deadline: &Deadline) -> Refutation {
    tree.relaxation.simplex.solve(tree.best as f64 - 0.9, MOST_STEPS, deadline);
    tree.best = tree.best.min(tree.relaxation.rounded_cost().unwrap_or(u64::MAX));
    tree.relaxation.tighten(tree.best, &deadline.share(CUT_SHARE));
    let mut proof = tree.at_root();
    let raise = (tree.best - proof.bound).div_ceil(RAISES);
    while proof.bound < tree.best {
        let Some(better) = tree.prove(tree.best.min(proof.bound + raise), deadline) else { break };
        proof = better;
    }
    proof
}

struct Writer<'a> {
    block: &'a Block,
    relaxation: &'a Relaxation,
    names: &'a [String],
    first_id: usize,
}

impl Writer<'_> {
    fn steps(&self, mut proof: Refutation, label: &str) -> String {
        let Relaxation { costs, cuts, .. } = self.relaxation;
        for (place, cut) in cuts.iter().enumerate().rev() {
            if proof.rows.contains(&(self.block.rows.len() + place)) {
                proof.rows.extend(&cut.rows);
            }
        }
        let groups = || (0..costs.len()).filter(|&column| self.is_group(column));
        let mut steps = String::from_iter(groups().map(|column| self.definition(column)));
        steps.extend(proof.rows.iter().map(|&row| format!("@r{row} {};\n", self.derivation(row))));
        steps += &self.reached(proof.bound);
        steps += &proof.steps;
        steps += &format!("{label} pol @dear @n0_0 {} * +;\n", proof.bound);
        let paid = groups().map(|column| multiple(format_args!("@o{column}"), costs[column]));
        let parts = Vec::from_iter(paid.chain([label.to_owned()]));
        if parts.len() > 1 {
            steps += &format!("{label} pol {};\n", sum(&parts));
        }
        steps
    }

    fn is_group(&self, column: usize) -> bool {
        self.block.groups[column].len() > 1
    }

    /// A new variable, which is 1 if (`@i`) and only if (`@o`) one of its group is.
    fn definition(&self, column: usize) -> String {
        let (group, name) = (&self.block.groups[column], &self.names[column]);
        let members = |sign| terms(group.iter().map(|it| (1, format!("{sign}x{it}"))));
        format!(
            "@i{column} red {size} {name} {}>= {size} : {name} -> 1;\n\
             @o{column} red 1 ~{name} {}>= 1 : {name} -> 0;\n",
            members("~"),
            members(""),
            size = group.len()
        )
    }

    /// A new variable, which is 1 if (`@cheap`) and only if (`@dear`) the block costs at least so much.
    fn reached(&self, bound: u64) -> String {
        let (costs, name) = (&self.relaxation.costs, goal(self.names));
        let cost = |sign| {
            terms(costs.iter().zip(self.names).map(|(cost, it)| (cost, format!("{sign}{it}"))))
        };
        let saved = costs.iter().sum::<u64>() - bound + 1;
        format!(
            "@dear red {bound} ~{name} {}>= {bound} : {name} -> 0;\n\
             @cheap red {saved} {name} {}>= {saved} : {name} -> 1;\n",
            cost(""),
            cost("~")
        )
    }

    fn derivation(&self, row: usize) -> String {
        let Some(inequality) = self.block.rows.get(row) else {
            let cut = &self.relaxation.cuts[row - self.block.rows.len()];
            let rows = sum(&Vec::from_iter(cut.rows.iter().map(|row| format!("@r{row}"))));
            let lowered = cut.lowered.iter().map(|&column| format!("~{} + ", self.names[column]));
            return format!("pol {rows} {}2 d s", String::from_iter(lowered));
        };
        let columns = || inequality.terms.iter().map(|it| it.0);
        let (left, need) = (terms(columns().map(|it| (1, &self.names[it]))), inequality.need);
        let origin = self.first_id + self.block.origins[row];
        let groups = columns().filter(|&it| self.is_group(it));
        match String::from_iter(groups.map(|column| format!("@i{column} "))).as_str() {
            "" => format!("ia {left}>= {need} : {origin}"),
            groups => format!("rup {left}>= {need} : ~ {groups}{origin}"),
        }
    }
}
