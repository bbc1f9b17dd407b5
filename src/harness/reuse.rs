//! The id of a run, and whether a stored run may stand for a job.

use super::files::{hash_of, hash_of_file};
use super::job::{Job, Runner};
use super::origin::Origin;
use super::os::this_program;
use super::process::Launcher;
use super::record::Record;
use super::store::Store;
use crate::error::{Error, Result};
use crate::model::required::Exclusion;
use crate::run::outcome::Status;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Which stored runs may be used in place of new ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reuse {
    All,
    /// No fingerprint can cover all that a program reads.
    NoPrograms,
    Nothing,
}

impl Reuse {
    pub fn allows(self, job: &Job) -> bool {
        self == Self::All || self == Self::NoPrograms && matches!(job.runner, Runner::Method(_))
    }
}

/// Gives runs their ids.
pub(super) struct Ids {
    origin: Origin,
    /// Stands for the code of the built-in methods, and of those compiled in beside them. It is
    /// not worth the time for runs that are not kept.
    own_code: Option<String>,
}

impl Ids {
    pub fn new(store: &Store, origin: Origin) -> Result<Self> {
        let own_code = || hash_of_file(&this_program().map_err(Error::io("this program"))?);
        Ok(Self {
            origin,
            own_code: store.temporary_folder().is_none().then(own_code).transpose()?,
        })
    }

    /// Tells one version of the job's method from another.
    pub fn of_code(&self, job: &Job) -> Option<String> {
        match &job.runner {
            Runner::Method(name) => {
                Some(hash_of(&(name, self.own_code.as_ref()?, &self.origin.solvers)))
            }
            Runner::Program(program) => Some(program.fingerprint.clone()),
        }
    }

    /// With `stored`, the id that the job would have had under that record's version and scenario file.
    pub fn of_run(&self, job: &Job, stored: Option<&Record>) -> String {
        let version = &stored.map_or(&self.origin, |it| &it.origin).version;
        let scenario_id = stored.map_or(&job.scenario_id, |it| &it.scenario_id);
        let inputs = (&job.first_rule_hash, &job.instance_id, scenario_id);
        hash_of(&(&job.name, inputs, self.of_code(job), version, job.limits, job.repeat))
    }
}

/// Finds the stored runs of jobs.
pub(super) struct Finder<'a> {
    ids: &'a Ids,
    launcher: &'a Launcher<'a>,
    /// The hashes that workers have found, by the hash under rule 1 and the rule.
    hashes: HashMap<(String, u32), Option<String>>,
}

impl<'a> Finder<'a> {
    pub fn new(ids: &'a Ids, launcher: &'a Launcher<'a>) -> Self {
        Self { ids, launcher, hashes: HashMap::new() }
    }

    /// The newest of `stored` that is this job's. Its scenario file may differ from the job's, in
    /// the rule for required meters or in naming fewer settings, if the problem is the same.
    pub fn find(&mut self, job: &Job, stored: Vec<Record>) -> Result<Option<Record>> {
        for record in stored.into_iter().rev() {
            // Poles that an earlier router left short may yet do.
            let is_older =
                record.code_id.is_none() || record.origin.version != self.ids.origin.version;
            let was_misjudged = is_older && record.status == Status::Short;
            if record.id == self.ids.of_run(job, Some(&record))
                && !was_misjudged
                && self.launcher.store.is_finished(&record)
                && self.requires_the_same(job, &record)?
            {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    /// For a record with the job's sites and settings.
    fn requires_the_same(&mut self, job: &Job, record: &Record) -> Result<bool> {
        if record.required_rule == job.required_rule {
            return Ok(true);
        }
        if record.required.is_none() || job.required_rule == 1 {
            return Ok(record.required.is_some() && record.problem == job.first_rule_hash);
        }
        // Later rules only put back what rule 1 found congested.
        if record.required_rule == 1 && !record.set_aside.contains_key(&Exclusion::Congested) {
            return Ok(true);
        }
        let hash = match self.hashes.entry((job.first_rule_hash.clone(), job.required_rule)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert(self.launcher.lifeline.shelter(|| self.launcher.problem_hash(job))?)
            }
        };
        Ok(hash.as_ref() == Some(&record.problem))
    }
}
