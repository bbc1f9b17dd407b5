//! A results folder. Every file is written whole and named by a hash, so that processes can
//! share a folder and folders merge by copying.

pub(crate) mod instance_file;
mod older;

pub(super) use instance_file::read as read_instance;

use super::files::{check_format, hash_of, parse_json, write_whole};
use super::record::{FORMAT, Record, now_s, printable};
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::model::plan::Plan;
use crate::model::problem::Problem;
use crate::model::scenario::Scenario;
use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// A kind of file: its folder and extension.
#[derive(Clone, Copy)]
pub(super) struct Shelf(&'static str, &'static str);

pub(super) const INSTANCES: Shelf = Shelf("instances", "sites");
pub(super) const SCENARIOS: Shelf = Shelf("scenarios", "toml");
const RUNS: Shelf = Shelf("runs", "json");
const PLANS: Shelf = Shelf("plans", "json");
const LOGS: Shelf = Shelf("logs", "log");
const CLAIMS: Shelf = Shelf("running", "lock");

pub(crate) struct Store {
    folder: PathBuf,
    temporary: Option<TempDir>,
    plans: Plans,
}

/// Whether a store keeps the plans of its runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Plans {
    /// This saves the time of writing them.
    Dropped,
    WrittenInTheRun,
    /// By a second process, which leaves the run's measures as if they were dropped.
    WrittenAfterwards,
}

/// The sole right to make one run. It ends with the process, however that ends.
pub(super) struct Claim {
    path: PathBuf,
    _lock: File,
}

impl Drop for Claim {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

impl Store {
    /// The folder, made if need be; or with `None` one that goes when the store does.
    pub fn create(folder: Option<&Path>) -> Result<Self> {
        let store = match folder {
            Some(folder) => Self::at(&std::path::absolute(folder).map_err(Error::io(folder))?),
            None => {
                let temporary = scratch_folder()?;
                let folder = temporary.path().to_owned();
                Self { folder, temporary: Some(temporary), plans: Plans::Dropped }
            }
        };
        for Shelf(name, _) in [INSTANCES, SCENARIOS, RUNS, PLANS, LOGS, CLAIMS] {
            std::fs::create_dir_all(store.folder.join(name)).map_err(Error::io(&store.folder))?;
        }
        Ok(store)
    }

    /// A folder that `create` has made before.
    pub(super) fn open(folder: &Path) -> Result<Self> {
        if !folder.join(RUNS.0).is_dir() {
            let cause = "not a results folder; `dapbench compare --out DIR` makes one";
            return Err(Error::in_file(folder, cause));
        }
        Ok(Self::at(folder))
    }

    fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), temporary: None, plans: Plans::WrittenInTheRun }
    }

    /// Keeps plans even in a temporary store. A lasting one keeps them as it always does.
    pub fn keep_plans(&mut self, plans: Plans) {
        if self.temporary.is_some() {
            self.plans = plans;
        }
    }

    pub(super) fn plans(&self) -> Plans {
        self.plans
    }

    pub(super) fn instance(&self, record: &Record) -> Result<Instance> {
        read_instance(&self.path(INSTANCES, &record.instance_id), &record.name.instance)
    }

    /// Under the record's rule for required meters, which an older scenario file does not name.
    pub(super) fn scenario(&self, record: &Record) -> Result<Scenario> {
        let scenario = Scenario::load(self.path(SCENARIOS, &record.scenario_id))?;
        Ok(scenario.under_rule(record.required_rule))
    }

    /// The plan of a record that has a valid one, verified afresh.
    pub(super) fn valid_plan(&self, problem: &Problem, record: &Record) -> Result<Plan> {
        let file =
            self.plan_file(record).ok_or_else(|| Error::Usage("its plan is gone".to_owned()))?;
        let (plan, verification) = problem.read_plan(&file)?;
        if verification.is_valid() && record.agrees_with(&verification) {
            Ok(plan)
        } else {
            Err(Error::in_file(file, "the plan does not match its record"))
        }
    }

    pub(super) fn temporary_folder(&self) -> Option<PathBuf> {
        self.temporary.as_ref().map(|folder| folder.path().to_owned())
    }

    pub(super) fn path(&self, Shelf(name, extension): Shelf, id: &str) -> PathBuf {
        self.folder.join(name).join(format!("{id}.{extension}"))
    }

    pub fn plan_file(&self, record: &Record) -> Option<PathBuf> {
        Some(self.path(PLANS, &record.id)).filter(|file| file.is_file())
    }

    pub(super) fn log_file(&self, record: &Record) -> Option<PathBuf> {
        Some(self.path(LOGS, &record.id)).filter(|file| file.is_file())
    }

    /// The id that `add_instance` gives.
    pub(super) fn id_of(instance: &Instance) -> String {
        instance_file::identify(instance).0
    }

    /// Stores an instance once, whatever it is called, and gives its id.
    pub(super) fn add_instance(&self, instance: &Instance) -> Result<String> {
        let (id, length) = instance_file::identify(instance);
        let file = self.path(INSTANCES, &id);
        if !file.metadata().is_ok_and(|found| found.len() == length) {
            write_whole(&file, |out| instance_file::write(instance, out))?;
        }
        Ok(id)
    }

    pub(super) fn add_scenario(&self, scenario: &Scenario) -> Result<String> {
        let text = scenario.to_toml();
        let id = hash_of(&text);
        let file = self.path(SCENARIOS, &id);
        if !std::fs::read_to_string(&file).is_ok_and(|found| found == text) {
            write_whole(&file, |out| out.write_all(text.as_bytes()))?;
        }
        Ok(id)
    }

    /// `None` while another process is making the run.
    pub(super) fn claim(&self, id: &str) -> Result<Option<Claim>> {
        let path = self.path(CLAIMS, id);
        let lock = File::create(&path).map_err(Error::io(&path))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            // On a file system without locks a run may be made twice, which loses nothing.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(Claim { path, _lock: lock })),
        }
    }

    /// The record goes last, so that a stored record always has its plan.
    pub(super) fn save(
        &self,
        record: &mut Record,
        plan: Option<&Path>,
        log: Option<&Path>,
    ) -> Result<()> {
        // That of an earlier run would not match the new plan.
        let _ = std::fs::remove_file(self.path(RUNS, &record.id));
        for (shelf, source) in [(PLANS, plan), (LOGS, log)] {
            let file = self.path(shelf, &record.id);
            match source {
                Some(source) => self.write_lasting(&file, |out| {
                    std::io::copy(&mut File::open(source)?, out).map(drop)
                })?,
                None => drop(std::fs::remove_file(file)),
            }
        }
        self.save_record(record)
    }

    /// Saves a record as the newest of its name.
    pub(super) fn save_record(&self, record: &mut Record) -> Result<()> {
        record.saved_at_s = now_s();
        self.write_record(record)
    }

    /// Adds the simulated figures to the stored record, and leaves the rest of that as it is.
    pub(super) fn save_simulated(&self, record: &Record) -> Result<()> {
        match self.record(&record.id).filter(|it| it.saved_at_s == record.saved_at_s) {
            Some(stored) => self.write_record(&Record { simulated: record.simulated, ..stored }),
            // Another process has saved the run since.
            None => Ok(()),
        }
    }

    fn write_record(&self, record: &Record) -> Result<()> {
        self.write_lasting(&self.path(RUNS, &record.id), |out| {
            serde_json::to_writer(&mut *out, record)?;
            writeln!(out)
        })
    }

    fn write_lasting(
        &self,
        file: &Path,
        content: impl FnOnce(&mut std::io::BufWriter<&File>) -> std::io::Result<()>,
    ) -> Result<()> {
        write_whole(file, |out| {
            content(out)?;
            out.flush()?;
            if self.temporary.is_none() { out.get_ref().sync_data() } else { Ok(()) }
        })
    }

    /// Whether a stored run need not be made again.
    pub(super) fn is_finished(&self, record: &Record) -> bool {
        let lost_plan = || record.daps.is_some() && self.plan_file(record).is_none();
        !(record.crashed() || self.plans != Plans::Dropped && lost_plan())
    }

    pub(super) fn finished(&self, id: &str) -> Option<Record> {
        self.record(id).filter(|record| self.is_finished(record))
    }

    pub(super) fn record(&self, id: &str) -> Option<Record> {
        serde_json::from_slice(&std::fs::read(self.path(RUNS, id)).ok()?).ok().map(older::completed)
    }

    /// Every sound record, the oldest first. A damaged one is passed over with a warning.
    pub(super) fn records(&self) -> Result<Vec<Record>> {
        let folder = self.folder.join(RUNS.0);
        let mut records: Vec<Record> = Vec::new();
        for entry in std::fs::read_dir(&folder).map_err(Error::io(&folder))? {
            let file = entry.map_err(Error::io(&folder))?.path();
            if file.extension().is_none_or(|extension| extension != RUNS.1) {
                continue;
            }
            let json = std::fs::read(&file).map_err(Error::io(&file))?;
            check_format(&json, FORMAT, &file)?;
            match parse_json(&json, "a whole record", &file) {
                Ok(record) => records.push(older::completed(record)),
                Err(damage) => eprintln!("warning: skipped {}", printable(&damage.to_string())),
            }
        }
        records.sort_by(|a, b| a.saved_at_s.total_cmp(&b.saved_at_s).then(a.id.cmp(&b.id)));
        Ok(records)
    }
}

pub(super) fn scratch_folder() -> Result<TempDir> {
    tempfile::tempdir_in(std::path::absolute(std::env::temp_dir()).map_err(Error::io("TMPDIR"))?)
        .map_err(Error::io(std::env::temp_dir()))
}
