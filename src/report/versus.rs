//! Method against method: wins, ties and losses, and whether chance could explain them.

use super::paired_test::{MOST_EXACT, holm, signed_rank_p};
use super::summary::grouped;
use super::table::{Column, Group, Table};
use crate::harness::record::Record;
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

/// The DAPs of a method's valid plans on one problem, by seed.
type Counts = BTreeMap<u64, Option<usize>>;

/// Each pair of methods that have a problem in common.
pub(crate) fn matchups(records: &[Record]) -> Vec<Matchup> {
    let by_method = grouped(records, |run| &run.name.method);
    let methods = Vec::from_iter(by_method.iter().map(|it| (&it[0].name.method, counts(it))));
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

/// By the problem's hash, so that one problem under two names counts once.
fn counts<'a>(runs: &[&'a Record]) -> BTreeMap<&'a str, Counts> {
    let mut problems = BTreeMap::<&str, Counts>::new();
    for run in runs {
        problems.entry(&run.problem).or_default().entry(run.name.seed).or_insert(run.valid_daps());
    }
    problems
}

fn matchup(method: &str, against: &str, problems: &[(&Counts, &Counts)]) -> Matchup {
    let all = |counts: &Counts| Vec::from_iter(counts.values().copied());
    let leads =
        Vec::from_iter(problems.iter().map(|(ours, theirs)| lead(&all(ours), &all(theirs))));
    let run_leads = problems.iter().flat_map(|(ours, theirs)| {
        ours.iter().filter_map(|(seed, &daps)| Some(lead(&[daps], &[*theirs.get(seed)?])))
    });
    let [wins, ties, losses] = tally(&leads);
    let [run_wins, run_ties, run_losses] = tally(&Vec::from_iter(run_leads));
    let p_value = signed_rank_p(&leads);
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
/// often is the whole lead. Otherwise it is the difference of the mean counts, over the larger.
fn lead(ours: &[Option<usize>], theirs: &[Option<usize>]) -> f64 {
    let solved = |runs: &[Option<usize>]| runs.iter().flatten().count();
    let daps = |runs: &[Option<usize>]| runs.iter().flatten().sum::<usize>();
    let (our_share, their_share) = (solved(ours) * theirs.len(), solved(theirs) * ours.len());
    if our_share != their_share {
        return if our_share > their_share { 1.0 } else { -1.0 };
    }
    // One division of whole numbers, so that equal leads are equal to the last bit.
    let (we_need, they_need) = (daps(ours) * solved(theirs), daps(theirs) * solved(ours));
    (they_need as f64 - we_need as f64) / we_need.max(they_need).max(1) as f64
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
    let note = match groups.is_empty() {
        true => "No two methods have a problem in common.".to_owned(),
        false => format!(
            "A method wins a problem with a valid plan on more of its seeds, or else with fewer \
             DAPs in the mean. Runs are matched by seed. p is from Wilcoxon's two-sided \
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
