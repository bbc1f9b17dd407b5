//! What a worker has found so far, kept on disk so that it outlives a kill.
//!
//! The journal only grows, by one whole state a line. Plans take turns in two files, and a line
//! names a plan only once that is complete. So a kill at any moment leaves a sound last state.

use crate::error::{Error, Result};
use crate::harness::cautions::Cautions;
use crate::instance::{MeterIndex, PoleIndex};
use crate::model::plan::verifier::Verification;
use crate::model::plan::verifier::violation::Rule;
use crate::model::plan::{Plan, Route};
use crate::model::required::{Exclusion, Limit};
use crate::run::outcome::{Findings, Status};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

const JOURNAL: &str = "journal";
const DIRECT_LINK: usize = u32::MAX as usize;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct State {
    /// When the answer was last improved, on the clock of the time limit.
    pub answered_s: Option<f64>,
    pub load_s: Option<f64>,
    pub required: Option<usize>,
    pub set_aside: BTreeMap<Exclusion, usize>,
    pub set_aside_by_limit: BTreeMap<Limit, usize>,
    /// The problem's hash, if it is not that of rule 1.
    pub own_hash: Option<String>,
    /// Once a second worker has looked at a valid plan.
    pub cautions: Option<Cautions>,
    pub findings: Findings,
    /// The time that the method took, if it returned.
    pub method_s: Option<f64>,
    /// The time that the verifier takes for one plan of a method in Rust.
    pub check_s: Option<f64>,
    /// When a program's own work began, since 1970.
    pub program_began_at_s: Option<f64>,
    /// The time before that, apart from loading.
    pub uncharged_s: f64,
    /// The program passed its memory limit unseen, so any answer may be from after that.
    pub answers_are_void: bool,
    pub answer_warning: Option<String>,
    pub checkpoint: Option<Checkpoint>,
    /// What the verifier says of the final plan.
    pub judgement: Option<Judgement>,
    /// Why the method failed.
    pub failure: Option<String>,
    /// The worker has nothing more to do.
    pub complete: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Checkpoint {
    turn: u8,
    daps: usize,
    added_later: usize,
    routes: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Judgement {
    pub status: Status,
    pub daps: Option<usize>,
    pub cost: Option<f64>,
    pub unserved: Option<usize>,
    pub max_hops: Option<u32>,
    pub fault: Option<String>,
}

impl Judgement {
    pub fn of(verification: &Verification, cost_bound: Option<f64>) -> Self {
        match (Status::of_plan(verification, cost_bound), verification.violations()) {
            (Status::Invalid, [only]) => Self::invalid(only.message.clone()),
            (Status::Invalid, all @ [first, more @ ..]) => {
                // Missing meters alone would only make the plan short.
                let cause = all.iter().find(|it| it.rule != Rule::MissingMeter).unwrap_or(first);
                Self::invalid(format!("{} (and {} more)", cause.message, more.len()))
            }
            (status, _) => Self {
                status,
                daps: Some(verification.daps()),
                cost: Some(verification.cost()),
                unserved: Some(verification.unserved()),
                max_hops: Some(verification.max_hops()),
                fault: None,
            },
        }
    }

    pub fn invalid(fault: String) -> Self {
        let (status, fault) = (Status::Invalid, Some(fault));
        Self { status, daps: None, cost: None, unserved: None, max_hops: None, fault }
    }
}

impl State {
    /// The last whole state. Each line holds only the improvements that are new.
    pub fn read(scratch: &Path) -> Self {
        let journal = std::fs::read(scratch.join(JOURNAL)).unwrap_or_default();
        let (mut last, mut improvements) = (Self::default(), Vec::new());
        for line in journal.split(|&byte| byte == b'\n') {
            if let Ok(state) = serde_json::from_slice(line) {
                last = state;
                improvements.append(&mut last.findings.improvements);
            }
        }
        last.findings.improvements = improvements;
        last
    }
}

pub(super) struct Journal {
    pub state: State,
    scratch: PathBuf,
    file: File,
    improvements_written: usize,
}

impl Journal {
    /// Goes on from the last state, if there is one.
    pub fn open(scratch: &Path) -> Result<Self> {
        let (path, state) = (scratch.join(JOURNAL), State::read(scratch));
        let file =
            File::options().create(true).append(true).open(&path).map_err(Error::io(path))?;
        let improvements_written = state.findings.improvements.len();
        Ok(Self { state, scratch: scratch.to_owned(), file, improvements_written })
    }

    pub fn commit(&mut self) -> Result<()> {
        let all = std::mem::take(&mut self.state.findings.improvements);
        self.state.findings.improvements =
            all.iter().skip(self.improvements_written).copied().collect();
        // The line break comes first, to part this line from a torn one.
        let mut line = vec![b'\n'];
        serde_json::to_writer(&mut line, &self.state).expect("plain data always serializes");
        self.improvements_written = all.len();
        self.state.findings.improvements = all;
        self.file.write_all(&line).map_err(Error::io(self.scratch.join(JOURNAL)))
    }

    /// Writes a plan, which the next commit makes the one to fall back on.
    pub fn stash(&mut self, plan: &Plan) -> Result<()> {
        let turn = self.state.checkpoint.map_or(0, |last| 1 - last.turn);
        let file = self.plan_file(turn);
        let poles = plan.daps.iter().chain(&plan.added_later).map(|pole| pole.get());
        let routes = plan.routes.iter().flat_map(|route| {
            [route.meter.get(), route.parent.map_or(DIRECT_LINK, MeterIndex::get), route.pole.get()]
        });
        let write = || {
            // Some file systems flush a truncated file to disk when it is closed.
            let content = File::options().create(true).write(true).truncate(false).open(&file)?;
            let mut out = BufWriter::new(content);
            poles
                .chain(routes)
                .try_for_each(|place| out.write_all(&(place as u32).to_le_bytes()))?;
            out.flush()
        };
        write().map_err(Error::io(&file))?;
        let (daps, added_later, routes) =
            (plan.daps.len(), plan.added_later.len(), plan.routes.len());
        self.state.checkpoint = Some(Checkpoint { turn, daps, added_later, routes });
        Ok(())
    }

    pub fn stashed_plan(&self) -> Result<Option<Plan>> {
        let Some(checkpoint) = self.state.checkpoint else { return Ok(None) };
        let file = self.plan_file(checkpoint.turn);
        let bytes = std::fs::read(&file).map_err(Error::io(&file))?;
        let mut places = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) as usize);
        let daps = places.by_ref().take(checkpoint.daps).map(PoleIndex::new).collect();
        let added_later =
            places.by_ref().take(checkpoint.added_later).map(PoleIndex::new).collect();
        let routes = std::iter::from_fn(|| {
            let (meter, parent, pole) = (places.next()?, places.next()?, places.next()?);
            let parent = (parent != DIRECT_LINK).then(|| MeterIndex::new(parent));
            Some(Route::new(MeterIndex::new(meter), parent, PoleIndex::new(pole)))
        });
        Ok(Some(Plan { daps, added_later, routes: routes.take(checkpoint.routes).collect() }))
    }

    fn plan_file(&self, turn: u8) -> PathBuf {
        self.scratch.join(format!("checkpoint-{turn}"))
    }
}
