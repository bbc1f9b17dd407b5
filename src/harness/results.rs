//! Reading results folders.

use super::catch_up::catch_up;
use super::record::{Record, share_hashes};
use super::standing::Standings;
use super::store::Store;
use crate::error::{Error, Result};
use crate::instance::Instance;
use crate::model::scenario::Scenario;
use std::collections::HashMap;
use std::path::PathBuf;

/// The runs of one or more results folders, merged.
pub(crate) struct Results {
    /// The newest run of each name, in the order of their suite, with gaps set.
    pub records: Vec<Record>,
    stores: Vec<Store>,
}

impl Results {
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let (mut stores, mut all) = (Vec::new(), Vec::new());
        for folder in folders {
            let store = Store::open(folder)?;
            all.extend(store.records()?);
            stores.push(store);
        }
        share_hashes(&mut all);
        all.sort_by(|a, b| a.saved_at_s.total_cmp(&b.saved_at_s));
        let newest: HashMap<_, _> = all.into_iter().map(|it| (it.name.clone(), it)).collect();
        let mut records: Vec<Record> = newest.into_values().collect();
        if records.is_empty() {
            let folder = folders.first().cloned().unwrap_or_default();
            return Err(Error::in_file(folder, "no run has finished yet"));
        }
        records.sort_by(|a, b| (a.position, &a.name).cmp(&(b.position, &b.name)));
        Standings::default().set_gaps(&mut records);
        Ok(Self { records, stores })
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

    /// Several folders may hold a run of one id, each with a plan of its own.
    fn store_of(&self, record: &Record) -> &Store {
        let holds = |store: &&Store| {
            store.record(&record.id).is_some_and(|it| it.saved_at_s == record.saved_at_s)
        };
        self.stores[1..].iter().find(holds).unwrap_or(&self.stores[0])
    }
}
