//! The files of a certificate. `docs/certificates.md` describes each, and `check.py` reads them.

use super::covering::Covering;
use super::prover::{sum, terms};
use crate::error::{Error, Result};
use crate::formats::formula::escape;
use crate::model::ids::Meter;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const FORMAT: u32 = 1;
pub(super) const CHECKER: &str = "check.py";
pub(super) const PROOF: &str = "proof.pbp";
const SUMMARY: &str = "certificate.json";

type Writing = fn(&Covering, &mut dyn Write) -> io::Result<()>;

/// The summary comes first, so that a folder that was left half written is known for a certificate's.
const FILES: [(&str, Writing); 7] = [
    (SUMMARY, summary),
    ("poles.csv", poles),
    ("meters.csv", meters),
    ("rows.csv", rows),
    ("problem.opb", problem),
    (PROOF, proof),
    (CHECKER, |_, out| out.write_all(include_bytes!("check.py"))),
];

/// Makes the folder. An earlier certificate may be replaced, but no other files, such as an instance's.
pub(super) fn prepare(folder: &Path) -> Result<()> {
    let taken = FILES.iter().map(|it| folder.join(it.0)).find(|file| file.exists());
    match taken.filter(|_| !folder.join(SUMMARY).exists()) {
        Some(file) => {
            Err(Error::in_file(file, "is no part of a certificate; choose another folder"))
        }
        None => std::fs::create_dir_all(folder).map_err(Error::io(folder)),
    }
}

pub(super) fn write(covering: &Covering, folder: &Path) -> Result<()> {
    FILES.into_iter().try_for_each(|(name, write)| {
        let file = folder.join(name);
        let written = File::create(&file).map(BufWriter::new).and_then(|mut out| {
            write(covering, &mut out)?;
            out.flush()
        });
        written.map_err(Error::io(file))
    })
}

fn summary(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    let (problem, rules) = (covering.problem, &covering.problem.rules);
    let meters = problem.required_count().max(1) as u32;
    let limit = |value: u32, setting: u32, set: &str, derived: &str| match value {
        _ if value >= meters => {
            serde_json::json!({"value": meters, "from": "the number of meters"})
        }
        _ => {
            serde_json::json!({"value": value, "from": if value == setting { set } else { derived }})
        }
    };
    let summary = serde_json::json!({
        "format": FORMAT,
        "instance": problem.instance().name(),
        "scenario": problem.scenario().name(),
        "problem": problem.hash(),
        "hop_limit": limit(covering.hop_limit(), rules.max_hops, "max_hops", "the deadlines"),
        "meters_per_dap": limit(
            covering.meters_per_dap(), rules.max_meters_per_dap, "max_meters_per_dap", "a DAP's slots"
        ),
        "cost_step": problem.cost_of_steps(1),
        "bound": covering.lemma.bound,
    });
    writeln!(out, "{summary:#}")
}

fn poles(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["pole", "id", "cost", "in_plan"])?;
    for (site, variable) in covering.problem.instance().poles().iter().zip(1..) {
        let (cost, in_plan) = (covering.costs[variable], u8::from(covering.in_plan[variable]));
        table.serialize((variable, escape(&site.id), cost, in_plan))?;
    }
    table.flush()
}

fn meters(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    let (problem, mut table) = (covering.problem, csv::Writer::from_writer(out));
    table.write_record(["meter", "id", "need", "poles", "meters"])?;
    for (place, meter) in problem.required().filter_map(|it| Some((it, problem.mesh_meter(it)?))) {
        let poles = list(problem.mesh.uplinks.targets(meter).map(|it| covering.variable(it)));
        let relays = meter_list(covering, problem.mesh.neighbours.targets(meter));
        let id = escape(&problem.instance()[place].id);
        table.serialize((place.get() + 1, id, covering.needs[meter], poles, relays))?;
    }
    table.flush()
}

fn rows(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "meters")?;
    let mut lists = covering.rows.iter().map(|it| meter_list(covering, it.0.iter().copied()));
    lists.try_for_each(|list| writeln!(out, "{list}"))
}

fn meter_list(covering: &Covering, meters: impl Iterator<Item = Meter>) -> String {
    list(meters.map(|meter| covering.problem.meter_at(meter).get() + 1))
}

fn list(numbers: impl Iterator<Item = usize>) -> String {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    Vec::from_iter(numbers.iter().map(usize::to_string)).join(" ")
}

fn problem(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    let Covering { costs, rows, .. } = covering;
    writeln!(out, "* #variable= {} #constraint= {}", costs.len() - 1, rows.len())?;
    writeln!(out, "min: {};", terms((1..costs.len()).map(|it| (costs[it], format!("x{it}")))))?;
    rows.iter().try_for_each(|(_, row)| {
        let left = terms(row.variables.iter().map(|it| (1, format!("x{it}"))));
        writeln!(out, "{left}>= {} ;", row.need)
    })
}

fn proof(covering: &Covering, out: &mut dyn Write) -> io::Result<()> {
    let Covering { lemma, rows, .. } = covering;
    writeln!(out, "pseudo-Boolean proof version 3.0\nf {};", rows.len())?;
    out.write_all(lemma.steps.as_bytes())?;
    match &lemma.labels[..] {
        [] => writeln!(out, "rup >= 0;")?,
        labels => writeln!(out, "pol {};", sum(labels))?,
    }
    writeln!(out, "output NONE;\nconclusion BOUNDS {} : -1 INF;", lemma.bound)?;
    writeln!(out, "end pseudo-Boolean proof;")
}
