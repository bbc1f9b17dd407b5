//! The choice among a file's sheets, layers or members.

use super::names::{listed, mentions_only, same_name, words};
use super::records::Intake;
use crate::error::{Error, Result};
use crate::formats::text::quoted;

impl<'a> Intake<'a> {
    /// The layer that the user named, unless that was an archive's member and has been found.
    pub fn wanted_layer(&self) -> Option<&'a str> {
        self.source.layer.as_deref().filter(|_| !self.has_named_layer)
    }

    /// Records that a layer was picked by its name, and whether there were others.
    pub fn take_layer(&mut self, among_others: bool) {
        self.has_named_layer = true;
        self.has_own_layer |= among_others;
    }

    /// Whether a layer is the one asked for, or else is named after the kind.
    pub fn is_named_layer(&self, layer: &str) -> bool {
        match self.wanted_layer() {
            Some(wanted) => same_name(layer, wanted),
            None => self.is_subject_of(layer),
        }
    }

    /// Whether a name such as `utility_poles` speaks of these records.
    pub fn is_subject_of(&self, name: &str) -> bool {
        match self.links {
            Some(_) => words(name).iter().any(|word| word == "link" || word == "links"),
            None => mentions_only(name, self.kind),
        }
    }

    /// Picks among a file's sheets or layers: the one asked for, named after the kind, or alone.
    pub fn choose_layer(&mut self, layers: &[String]) -> Result<usize> {
        if layers.is_empty() {
            return Err(self.error("holds no sheet or layer with data"));
        }
        let alone = layers.len() == 1 && self.wanted_layer().is_none();
        let fits = |at: &usize| alone || self.is_named_layer(&layers[*at]);
        let [chosen] = Vec::from_iter((0..layers.len()).filter(fits))[..] else {
            return Err(match self.source.layer {
                Some(_) if self.has_named_layer => {
                    self.error("holds a file with several layers or sheets; unpack it first")
                }
                _ => self.unclear_layer(&listed(layers)),
            });
        };
        self.take_layer(layers.len() > 1);
        self.note(format!("layer {}", quoted(&layers[chosen])));
        Ok(chosen)
    }

    pub fn unclear_layer(&self, listed: &str) -> Error {
        let subject = self.subject();
        self.error(format!(
            "`import --{subject}-layer` must say which layer, sheet or file holds the {subject}; \
             there are {listed}"
        ))
    }
}
