//! The arguments that name one problem.

use crate::error::Result;
use crate::harness::answer::Answer;
use crate::instance::Instance;
use crate::model::problem::Problem;
use crate::model::problem::warnings::tell_once;
use crate::model::scenario::Scenario;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct ProblemArgs {
    /// A built-in name, a folder with meters.csv and poles.csv, or one table with a `kind` column
    pub instance: PathBuf,
    /// A built-in scenario or a TOML file
    #[arg(long, value_name = "NAME|FILE", default_value = "paper")]
    pub scenario: PathBuf,
    /// Change one setting of the scenario (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub changes: Vec<String>,
}

impl ProblemArgs {
    pub fn load_scenario(&self) -> Result<Scenario> {
        Scenario::load(&self.scenario)?.with(&self.changes)
    }

    /// A plan or a list of poles, and the problem under the rule for required meters that it names.
    pub fn load_with(&self, file: &Path) -> Result<(Problem, Answer)> {
        let (scenario, instance) = (self.load_scenario()?, Instance::load(&self.instance)?);
        let answer = Answer::read(file, &instance)?;
        let rule = answer.file.required_rule.unwrap_or(scenario.settings().required_rule);
        tell_once(&instance, &scenario);
        Ok((Problem::new(instance, scenario.under_rule(rule))?, answer))
    }

    pub fn load(&self) -> Result<Problem> {
        let (scenario, instance) = (self.load_scenario()?, Instance::load(&self.instance)?);
        tell_once(&instance, &scenario);
        Problem::new(instance, scenario)
    }
}
