//! Reading results folders.

use super::catch_up::catch_up;
use super::record::{Record, RunName, share_hashes};
use super::standing::Standings;
use super::store::Store;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::model::scenario::Scenario;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// The runs of one or more results folders, merged.
pub(crate) struct Results {
    /// In the order of their suite, with gaps set. Runs from different folders may share a name.
    pub records: Vec<Record>,
    /// The runs that were left out for a later one of their name in the same folder.
    pub replaced: Vec<RunName>,
    stores: Vec<(PathBuf, Store)>,
    /// The place among the stores of each run.
    homes: HashMap<Identity, usize>,
}

/// Several folders may hold a run of one id, each with a plan of its own.
type Identity = (String, u64);

fn identity(record: &Record) -> Identity {
    (record.id.clone(), record.saved_at_s.to_bits())
}

impl Results {
    /// The newest run of each name in each folder.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        Self::read(folders, false)
    }

    /// With `keeps_earlier`, also the runs that later ones have replaced.
    pub fn read(folders: &[PathBuf], keeps_earlier: bool) -> Result<Self> {
        let (mut stores, mut homes, mut records) = (Vec::new(), HashMap::new(), Vec::new());
        for (place, folder) in folders.iter().enumerate() {
            let store = Store::open(folder)?;
            let mut own = store.records()?;
            // A copy of a run in a second folder is no second run.
            own.retain(|run| *homes.entry(identity(run)).or_insert(place) == place);
            records.extend(own);
            stores.push((folder.clone(), store));
        }
        if records.is_empty() {
            let folder = folders.first().cloned().unwrap_or_default();
            return Err(Error::in_file(folder, "no run has finished yet"));
        }
        share_hashes(&mut records);
        let home = |run: &Record| homes[&identity(run)];
        let replaced = if keeps_earlier { Vec::new() } else { keep_newest(&mut records, home) };
        records.sort_by_cached_key(|run| (run.position, run.name.clone(), home(run)));
        Standings::default().set_gaps(&mut records);
        Ok(Self { records, replaced, stores, homes })
    }

    /// Over all the folders. Returns the names of the runs that it drops.
    pub fn keep_newest_of_each_name(&mut self) -> Vec<RunName> {
        keep_newest(&mut self.records, |_| 0)
    }

    /// As it was given.
    pub fn folder_of(&self, record: &Record) -> &Path {
        &self.stores[self.homes[&identity(record)]].0
    }

    /// Gives the load check to the plans that were stored without it.
    pub fn catch_up(&mut self) {
        let mut records = std::mem::take(&mut self.records);
        catch_up(&mut records, |record| self.store_of(record));
        self.records = records;
    }

    /// The sites on their plane, with their credit.
    pub fn instance(&self, record: &Record) -> Result<Instance> {
        self.store_of(record).instance(record)
    }

    pub fn scenario(&self, record: &Record) -> Result<Scenario> {
        self.store_of(record).scenario(record)
    }

    /// The run's plan file, valid or not, if it made one.
    pub fn plan_file(&self, record: &Record) -> Option<PathBuf> {
        self.store_of(record).plan_file(record)
    }

    fn store_of(&self, record: &Record) -> &Store {
        &self.stores[self.homes[&identity(record)]].1
    }
}

/// Keeps the newest run of each name within each group, and returns the names of the others.
fn keep_newest(records: &mut Vec<Record>, group: impl Fn(&Record) -> usize) -> Vec<RunName> {
    let mut by_age = Vec::from_iter(records.iter());
    by_age.sort_by(|a, b| a.saved_at_s.total_cmp(&b.saved_at_s));
    let newest: HashMap<_, _> = by_age.into_iter().map(|it| ((group(it), &it.name), it)).collect();
    let kept: HashSet<_> = newest.into_values().map(identity).collect();
    records.extract_if(.., |run| !kept.contains(&identity(run))).map(|run| run.name).collect()
}
