//! Branch and cut for covering problems, which writes its proof in VeriPB's cutting planes.
//!
//! Floating point only suggests multipliers and branches. Every inequality is worked out in integers,
//! as the checker will do again.

mod branching;
mod cuts;
mod inequality;
mod lemma;
mod reduce;
mod relaxation;
mod simplex;
mod syntax;
mod tree;

pub(super) use lemma::Lemma;
pub(super) use reduce::Row;
pub(super) use syntax::{sum, terms};

use crate::budget::Deadline;

/// Bounds the cost of covering the rows, which are numbered from `first_id` in the problem's file.
/// `costs` go by variable, and so does `cover`, which meets the rows.
pub(super) fn prove(
    rows: &[Row],
    costs: &[u64],
    cover: &[bool],
    first_id: usize,
    deadline: &Deadline,
) -> Lemma {
    let (blocks, mut lemma) = (reduce::blocks(rows, costs, deadline), Lemma::default());
    for (block, share) in blocks.iter().zip(shares(blocks.iter().map(|it| it.rows.len()))) {
        lemma.add(lemma::prove_block(block, costs, cover, first_id, &deadline.share(share)));
    }
    lemma
}

/// For tasks of rising sizes, the share of the time then left that each may take.
pub(super) fn shares(sizes: impl Iterator<Item = usize> + Clone) -> impl Iterator<Item = f64> {
    let mut left: usize = sizes.clone().sum();
    sizes.map(move |size| {
        // Most small tasks end at once, so a hard one among them can have more than its due.
        let share = (size as f64 / left as f64).max(0.25);
        left -= size;
        share
    })
}
