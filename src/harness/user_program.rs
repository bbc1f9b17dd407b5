//! A user's program as a method: the files that it gets, and the answer that it gives.

use super::files::{hash_of, hash_of_file};
use super::limits::Limits;
use super::os::tie_to_parent;
use crate::error::{Error, Result};
use crate::instance::{Instance, Site};
use crate::model::plan::Plan;
use crate::model::plan::file::PlanFile;
use crate::model::plan::verifier::Verification;
use crate::model::plan::verifier::violation::Rule;
use crate::model::problem::Problem;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;

/// A program may never end, so it always has a limit.
pub(super) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

const INPUT: &str = "input";
const ANSWER: &str = "answer";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    executable: PathBuf,
    arguments: Vec<String>,
    /// Where it runs.
    folder: PathBuf,
    wants_links: bool,
    /// Changes when the command or any file that it names does.
    pub fingerprint: String,
}

impl Program {
    /// `words` are the command, never read by a shell. `also` lists further files of the program.
    pub fn new(
        words: &[String],
        folder: &Path,
        also: &[PathBuf],
        wants_links: bool,
    ) -> Result<Self> {
        let Some((name, arguments)) = words.split_first() else {
            return Err(Error::Usage("the command is empty".to_owned()));
        };
        let folder = std::path::absolute(folder.join(".")).map_err(Error::io(folder))?;
        let executable = find_executable(name, &folder)?;
        let named = arguments.iter().map(|word| folder.join(word)).filter(|file| file.is_file());
        let files = [executable.clone()].into_iter().chain(named).chain(also.iter().cloned());
        let hashes: Vec<String> = files.map(|file| hash_of_file(&file)).collect::<Result<_>>()?;
        let fingerprint = hash_of(&(words, hashes, wants_links));
        let mut arguments = arguments.to_vec();
        if !arguments.iter().any(|word| word.contains("{input}") || word.contains("{plan}")) {
            arguments.extend(["{input}".to_owned(), "{plan}".to_owned()]);
        }
        Ok(Self { executable, arguments, folder, wants_links, fingerprint })
    }

    /// Splits a command at spaces, with quotes as in a shell.
    pub fn split(command: &str) -> Result<Vec<String>> {
        shlex::split(command)
            .ok_or_else(|| Error::Usage(format!("the command {command:?} has an unclosed quote")))
    }

    pub(super) fn write_inputs(&self, problem: &Problem, scratch: &Path) -> Result<()> {
        let (folder, instance) = (scratch.join(INPUT), problem.instance());
        std::fs::create_dir(&folder).map_err(Error::io(&folder))?;
        let scenario = folder.join("scenario.toml");
        std::fs::write(&scenario, problem.scenario().to_toml()).map_err(Error::io(&scenario))?;
        let meters = instance.meters().iter().map(site_row);
        write_table(&folder.join("meters.csv"), &["id", "x", "y"], meters)?;
        write_poles(instance, &folder.join("poles.csv"))?;
        let takes_links = problem.scenario().settings().takes_listed_links();
        if instance.has_pole_details() || takes_links {
            let description = folder.join("instance.toml");
            std::fs::write(&description, "format = 2\n").map_err(Error::io(&description))?;
        }
        let required = problem.required().map(|meter| [&instance[meter].id]);
        write_table(&folder.join("required.csv"), &["id"], required)?;
        // Links that no model gives are part of the problem.
        if !self.wants_links && !takes_links {
            return Ok(());
        }
        let links = problem.required().flat_map(|from| {
            let id = &instance[from].id;
            let meters = problem.neighbours(from);
            let meters = meters.map(move |(to, rate)| (id, &instance[to].id, "meter", rate));
            let poles = problem.poles_in_range(from);
            poles.map(move |(to, rate)| (id, &instance[to].id, "pole", rate)).chain(meters)
        });
        write_table(&folder.join("links.csv"), &["from", "to", "kind", "packet_error_rate"], links)
    }

    /// Runs the program to its end. The supervisor holds it to its limits.
    pub(super) fn call(
        &self,
        problem: &Problem,
        scratch: &Path,
        seed: u64,
        time_left: Option<Duration>,
        limits: Limits,
    ) -> Result<ExitStatus> {
        let (input, scenario) = (scratch.join(INPUT), problem.scenario());
        let seconds = time_left.unwrap_or(DEFAULT_TIME_LIMIT).as_secs_f64();
        let facts = serde_json::json!({
            "format": 1,
            "instance": problem.instance().name(),
            "scenario": scenario.name(),
            "seed": seed,
            "time_limit_s": seconds,
            "memory_limit_mb": limits.memory_limit_mb,
            "threads": limits.threads,
            "reliability": scenario.reliability(),
            "required_rule": problem.required_rule(),
            "redundancy": scenario.settings().redundancy,
            "max_hops": scenario.max_hops(),
            "max_meters_per_dap": scenario.max_meters_per_dap(),
        });
        std::fs::write(input.join("run.json"), format!("{facts:#}\n"))
            .map_err(Error::io(&input))?;
        let fill = |word: &String| {
            word.replace("{seed}", &seed.to_string())
                .replace("{time_limit}", &format!("{seconds:.3}"))
                .replace("{input}", &input.to_string_lossy())
                .replace("{plan}", &scratch.join(ANSWER).to_string_lossy())
        };
        let mut command = Command::new(&self.executable);
        command.args(self.arguments.iter().map(fill)).current_dir(&self.folder);

        tie_to_parent(&mut command);
        command.status().map_err(Error::io(&self.executable))
    }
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

fn site_row(Site { id, position }: &Site) -> (&str, f64, f64) {
    (id, position.x, position.y)
}

fn write_poles(instance: &Instance, file: &Path) -> Result<()> {
    let sites = instance.poles().iter().map(site_row);
    if !instance.has_pole_details() {
        return write_table(file, &["id", "x", "y"], sites);
    }
    let details = instance.all_pole_details().map(|it| (it.cost, it.existing, it.height_m));
    write_table(file, &["id", "x", "y", "cost", "existing", "height_m"], sites.zip(details))
}

fn write_table<Row: Serialize>(
    file: &Path,
    header: &[&str],
    mut rows: impl Iterator<Item = Row>,
) -> Result<()> {
    let mut write = || -> csv::Result<()> {
        let mut out = csv::WriterBuilder::new().has_headers(false).from_path(file)?;
        out.write_record(header)?;
        rows.try_for_each(|row| out.serialize(row))?;
        Ok(out.flush()?)
    };
    write().map_err(|cause| Error::in_file(file, cause))
}

pub(super) fn has_answer(scratch: &Path) -> bool {
    scratch.join(ANSWER).is_file()
}

/// When the answer was last written or moved into place, since 1970. Unlike the time of
/// modification, this does not come along with a copied file.
pub(super) fn answered_at_s(scratch: &Path) -> Option<f64> {
    let file = scratch.join(ANSWER);
    let changed = |it: std::fs::Metadata| it.ctime() as f64 + it.ctime_nsec() as f64 / 1e9;
    // The answer may be a link, which was made before or after what it points to.
    Some(changed(file.metadata().ok()?).max(changed(file.symlink_metadata().ok()?)))
}

/// The program's plan, routed by us if it only names poles, and verified. A bound in the file is
/// ignored, like every other claim.
pub(super) fn read_answer(
    problem: &Problem,
    scratch: &Path,
) -> Result<Option<(Plan, Verification)>, String> {
    if !has_answer(scratch) {
        return Ok(None);
    }
    let text = File::open(scratch.join(ANSWER)).and_then(std::io::read_to_string);
    let text = text.map_err(|cause| format!("the answer cannot be read: {cause}"))?;
    let text = text.trim_start_matches('\u{feff}');
    let origin = Path::new("the answer");
    let answer = if text.trim_start().starts_with('{') {
        PlanFile::parse(text, origin)
    } else {
        let poles: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        PlanFile::parse(&serde_json::json!({ "daps": poles }).to_string(), origin)
    };
    let answer = answer.map_err(|cause| cause.to_string())?;
    let (named, verification) = answer.verify(problem);
    if answer.routes.is_some() && !verification.is_valid() {
        check_rule(&answer, problem)?;
    }
    let names_sound_poles = verification.violations().iter().all(|it| {
        matches!(it.rule, Rule::MissingMeter | Rule::MissingExistingDap | Rule::Redundancy)
    });
    if answer.routes.is_some() || !names_sound_poles {
        return Ok(Some((named, verification)));
    }
    // Every pole that the program names counts, whether or not our routes use it.
    let (daps, routes) = (problem.with_existing(&named.daps), problem.route(&named.daps).routes);
    let plan = Plan { daps, routes, ..named };
    let verification = problem.verify(&plan);
    Ok(Some((plan, verification)))
}

/// An answer is judged by the run's rule for required meters. This says so where the answer names
/// a rule that requires other meters.
fn check_rule(answer: &PlanFile, problem: &Problem) -> Result<(), String> {
    let own = problem.required_rule();
    let named = answer.required_rule.unwrap_or(own);
    match problem.under_rule(named) {
        Ok(Some(other)) if named != own && other.hash() != problem.hash() => Err(format!(
            "the answer is for `required_rule` {named}, and the run is under rule {own}, which \
             requires other meters: serve those of required.csv"
        )),
        _ => Ok(()),
    }
}
