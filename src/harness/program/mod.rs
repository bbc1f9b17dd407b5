//! A user's program as a method: its command, and what tells one version of it from another.

mod input;
mod params;
mod placeholders;
mod sources;

pub(super) use input::Terms;
pub(crate) use params::Params;
pub(crate) use sources::Sources;

use super::files::hash_of;
use super::record::printable;
use crate::error::{Error, Result};
use crate::model::problem::Problem;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// A program may never end, so it always has a limit.
pub(super) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// What a program is given of its run's scratch folder.
pub(super) const INPUT_FOLDER: &str = "input";
pub(super) const ANSWER_FILE: &str = "answer";
pub(super) const START_FILE: &str = "start";

/// What a suite or the command line says of a program.
#[derive(Default)]
pub(crate) struct Declared {
    /// The command, which no shell reads.
    pub words: Vec<String>,
    /// Where it runs.
    pub folder: PathBuf,
    /// Further files of the program.
    pub files: Vec<PathBuf>,
    pub without_links: bool,
    /// Stands for the command and all its files.
    pub fingerprint: Option<String>,
    pub memory_note: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    executable: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    wants_links: bool,
    /// Changes when the command, a parameter or a file of the program does.
    pub fingerprint: String,
    /// A folder with more files than the fingerprint can cover.
    pub crowded_folder: Option<PathBuf>,
    /// For people. `None` where a declared fingerprint says that it does not matter.
    pub command: Option<String>,
    pub params: Params,
    pub memory_note: Option<String>,
}

impl Declared {
    /// Splits a command at spaces, with quotes as in a shell.
    pub fn split(command: &str) -> Result<Vec<String>> {
        shlex::split(command)
            .ok_or_else(|| Error::Usage(format!("the command {command:?} has an unclosed quote")))
    }

    /// Such a placeholder reaches the program as it is, which is seldom meant.
    pub fn warn_of_unknown_placeholders(&self, method: &str, params: &Params) {
        let braced = |names: &mut dyn Iterator<Item = &str>| {
            Vec::from_iter(names.map(|name| format!("{{{name}}}"))).join(", ")
        };
        let named = self.words.iter().flat_map(|word| placeholders::unknown(word));
        let unknown = BTreeSet::from_iter(named.filter(|&name| !params.0.contains_key(name)));
        if !unknown.is_empty() {
            let own = params.0.keys().map(String::as_str);
            let line = format!(
                "the command of {method:?} holds {}, which is passed on as it is; the placeholders \
                 are {}",
                braced(&mut unknown.into_iter()),
                braced(&mut placeholders::OF_A_RUN.into_iter().chain(own))
            );
            eprintln!("warning: {}", printable(&line));
        }
    }

    /// The program with one combination of its parameters.
    pub fn program(&self, params: Params, sources: &mut Sources) -> Result<Program> {
        let filled = |word: &String| placeholders::fill(word, |name| params.text_of(name));
        let words = Vec::from_iter(self.words.iter().map(filled));
        let Some((name, arguments)) = words.split_first() else {
            return Err(Error::Usage("the command is empty".to_owned()));
        };
        let folder = std::path::absolute(self.folder.join(".")).map_err(Error::io(&self.folder))?;
        let (executable, wants_links) = (find_executable(name, &folder)?, !self.without_links);
        let (code, crowded_folder) = match &self.fingerprint {
            Some(declared) => (hash_of(&(declared, wants_links)), None),
            None => {
                let files = sources.files(&executable, &words, &folder, &self.files)?;
                (hash_of(&(&words, files.hashes, wants_links)), files.crowded_folder)
            }
        };
        let fingerprint = if params.0.is_empty() { code } else { hash_of(&(code, &params)) };
        let mut arguments = arguments.to_vec();
        let files = [placeholders::INPUT, placeholders::PLAN];
        if !files.iter().any(|name| placeholders::is_in(&arguments, name)) {
            arguments.extend(files.map(|name| format!("{{{name}}}")));
        }
        Ok(Program {
            executable,
            arguments,
            folder,
            wants_links,
            fingerprint,
            crowded_folder,
            command: self.fingerprint.is_none().then(|| shown(&words)),
            params,
            memory_note: self.memory_note.clone(),
        })
    }
}

impl Program {
    /// Whether it makes a file to say when its own work starts.
    pub(super) fn marks_its_start(&self) -> bool {
        placeholders::is_in(&self.arguments, placeholders::START)
    }

    /// Writes its input, and gives the command that runs it.
    pub(super) fn prepare(
        &self,
        problem: &Problem,
        scratch: &Path,
        terms: &Terms,
    ) -> Result<Command> {
        let folder = scratch.join(INPUT_FOLDER);
        input::write_problem(problem, &folder, self.wants_links)?;
        input::write_terms(problem, &folder, terms, &self.params)?;
        let path = |name: &str| Some(scratch.join(name).to_string_lossy().into_owned());
        let value_of = |name: &str| match name {
            placeholders::INPUT => path(INPUT_FOLDER),
            placeholders::PLAN => path(ANSWER_FILE),
            placeholders::START => path(START_FILE),
            placeholders::SEED => Some(terms.seed.to_string()),
            placeholders::TIME_LIMIT => Some(format!("{:.3}", terms.time_left_s)),
            _ => None,
        };
        let mut command = Command::new(&self.executable);
        command.args(self.arguments.iter().map(|word| placeholders::fill(word, value_of)));
        command.current_dir(&self.folder);
        Ok(command)
    }
}

fn shown(words: &[String]) -> String {
    let quoted = |word: &String| match word.is_empty() || word.contains(char::is_whitespace) {
        true => format!("{word:?}"),
        false => word.clone(),
    };
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

fn find_executable(name: &str, folder: &Path) -> Result<PathBuf> {
    let runs = |file: &PathBuf| {
        file.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
    };
    let (found, place) = if name.contains('/') {
        (Some(folder.join(name)).filter(runs), format!("from {}", folder.display()))
    } else {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let mut places = std::env::split_paths(&path).map(|place| folder.join(place).join(name));
        (places.find(runs), format!("on the PATH (a file of your own is written ./{name})"))
    };
    found.ok_or_else(|| Error::Usage(format!("no executable file {name:?} was found {place}")))
}
