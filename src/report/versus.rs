//! Method against method: wins, ties and losses, and whether chance could explain them.

use super::summary::grouped;
use super::table::{Column, Group, Table};
use crate::harness::gate::signed_rank::{MOST_EXACT, holm, relative_lead, two_sided_p};
use crate::harness::record::{Record, any_costs};
use serde::Serialize;
use std::collections::BTreeMap;

/// Two methods, from the side of the first. `docs/tables.md` explains each field.
#[derive(Debug, Serialize)]
pub(crate) struct Matchup {
    method: String,
    against: String,
    problems: usize,
    wins: usize,
    ties: usize,
    losses: usize,
    run_wins: usize,
    run_ties: usize,
    run_losses: usize,
    p_value: f64,
    p_holm: f64,
}

/// The costs of a method's valid plans on one problem, by seed.
type Costs = BTreeMap<u64, Option<f64>>;

/// Each pair of methods that have a problem in common.
pub(crate) fn matchups(records: &[Record]) -> Vec<Matchup> {
    let by_method = grouped(records, |run| &run.name.method);
    let methods = Vec::from_iter(by_method.iter().map(|it| (&it[0].name.method, costs(it))));
    let mut matchups = Vec::new();
    for (place, (method, ours)) in methods.iter().enumerate() {
        for (against, theirs) in &methods[place + 1..] {
            let shared = ours.iter().filter_map(|(problem, it)| Some((it, theirs.get(problem)?)));
            matchups.push(matchup(method, against, &Vec::from_iter(shared)));
        }
    }
    matchups.retain(|it| it.problems > 0);
    let adjusted = holm(&Vec::from_iter(matchups.iter().map(|it| it.p_value)));
    matchups.into_iter().zip(adjusted).map(|(it, p_holm)| Matchup { p_holm, ..it }).collect()
}

/// By the problem's hash, so that one problem under two names costs once.
fn costs<'a>(runs: &[&'a Record]) -> BTreeMap<&'a str, Costs> {
    let mut problems = BTreeMap::<&str, Costs>::new();
    for run in runs {
        problems.entry(&run.problem).or_default().entry(run.name.seed).or_insert(run.valid_cost());
    }
    problems
}

fn matchup(method: &str, against: &str, problems: &[(&Costs, &Costs)]) -> Matchup {
    let all = |costs: &Costs| Vec::from_iter(costs.values().copied());
    let leads =
        Vec::from_iter(problems.iter().map(|(ours, theirs)| lead(&all(ours), &all(theirs))));
    let run_leads = problems.iter().flat_map(|(ours, theirs)| {
        ours.iter().filter_map(|(seed, &cost)| Some(lead(&[cost], &[*theirs.get(seed)?])))
    });
    let [wins, ties, losses] = tally(&leads);
    let [run_wins, run_ties, run_losses] = tally(&Vec::from_iter(run_leads));
    let p_value = two_sided_p(&leads);
    Matchup {
        method: method.to_owned(),
        against: against.to_owned(),
        problems: problems.len(),
        wins,
        ties,
        losses,
        run_wins,
        run_ties,
        run_losses,
        p_value,
        p_holm: p_value,
    }
}

/// How far our runs on a problem are ahead of theirs, from -1 to 1. To have a valid plan more
/// often is the whole lead. Otherwise it is the difference of the mean costs, over the larger.
fn lead(ours: &[Option<f64>], theirs: &[Option<f64>]) -> f64 {
    let solved = |runs: &[Option<f64>]| runs.iter().flatten().count();
    let total = |runs: &[Option<f64>]| runs.iter().flatten().sum::<f64>();
    let (our_share, their_share) = (solved(ours) * theirs.len(), solved(theirs) * ours.len());
    if our_share != their_share {
        return if our_share > their_share { 1.0 } else { -1.0 };
    }
    // One division, so that equal leads in whole numbers are equal to the last bit.
    relative_lead(total(ours) * solved(theirs) as f64, total(theirs) * solved(ours) as f64)
}

fn tally(leads: &[f64]) -> [usize; 3] {
    [f64::gt, f64::eq, f64::lt].map(|is| leads.iter().filter(|lead| is(lead, &0.0)).count())
}

pub(super) fn table(records: &[Record]) -> Table {
    let mut columns = vec![Column::text("Method"), Column::text("Against")];
    columns.extend(["Problems", "Wins", "Ties", "Losses", "Runs W-T-L", "p"].map(Column::figure));
    columns.push(Column::measure("p", "(Holm)"));
    let group = |it: Matchup| {
        let mut row = vec![it.against];
        row.extend([it.problems, it.wins, it.ties, it.losses].map(|count| count.to_string()));
        row.push(format!("{}-{}-{}", it.run_wins, it.run_ties, it.run_losses));
        row.extend([it.p_value, it.p_holm].map(chance));
        Group { label: vec![it.method], rows: vec![row] }
    };
    let groups = Vec::from_iter(matchups(records).into_iter().map(group));
    let less = if any_costs(records) { "less cost" } else { "fewer DAPs" };
    let note = match groups.is_empty() {
        true => "No two methods have a problem in common.".to_owned(),
        false => format!(
            "A method wins a problem with a valid plan on more of its seeds, or else with {less} \
             in the mean. Runs are matched by seed. p is from Wilcoxon's two-sided \
             signed-rank test over the problems (exact for up to {MOST_EXACT} that are not tied), \
             and Holm's allows for the number of rows."
        ),
    };
    Table { columns, groups, notes: vec![note] }
}

fn chance(p: f64) -> String {
    match p {
        ..1e-15 => "<1e-15".to_owned(),
        ..0.001 => format!("{p:.1e}"),
        _ => format!("{p:.3}"),
    }
}
