//! `--only`: picking problems of a suite by name.

use crate::error::{Error, Result};
use glob::Pattern;

const NAMED_EXAMPLES: usize = 3;

pub(super) struct Only<'a> {
    /// Each glob's text, and whether it has matched a problem.
    globs: Vec<(&'a str, Pattern, bool)>,
    examples: Vec<String>,
}

impl<'a> Only<'a> {
    pub fn new(globs: &'a [String]) -> Result<Self> {
        let glob = |text: &'a String| match Pattern::new(text) {
            Ok(pattern) => Ok((text.as_str(), pattern, false)),
            Err(cause) => Err(Error::Usage(format!("--only {text:?} is no glob: {}", cause.msg))),
        };
        Ok(Self { globs: globs.iter().map(glob).collect::<Result<_>>()?, examples: Vec::new() })
    }

    pub fn takes_all(&self) -> bool {
        self.globs.is_empty()
    }

    /// A problem is called `INSTANCE` or `INSTANCE/SCENARIO`, with the scenario's name or label.
    pub fn takes(&mut self, instance: &str, scenario: &str, label: Option<&str>) -> bool {
        let mut names =
            vec![instance.to_owned(), format!("{instance}/{}", label.unwrap_or(scenario))];
        if self.examples.len() < NAMED_EXAMPLES {
            self.examples.push(names[1].clone());
        }
        // Tables put spaces around the slash.
        names.extend([format!("{instance}/{scenario}"), names[1].replacen('/', " / ", 1)]);
        let mut takes = self.takes_all();
        for (text, pattern, has_matched) in &mut self.globs {
            if names.iter().any(|name| name == text || pattern.matches(name)) {
                (takes, *has_matched) = (true, true);
            }
        }
        takes
    }

    /// A glob that has matched nothing is a slip.
    pub fn check_all_matched(&self) -> Result<()> {
        match self.globs.iter().find(|(_, _, has_matched)| !has_matched) {
            Some((text, ..)) => Err(Error::Usage(format!(
                "--only {text:?} matches no problem; it takes INSTANCE or INSTANCE/SCENARIO, such \
                 as {:?}",
                self.examples
            ))),
            None => Ok(()),
        }
    }
}
