//! Where every reader hands in its records, so that none is dropped without an account.

use super::names;
use super::source::{Options, Source};
use crate::error::{Error, Result};
use crate::formats::text::{self, quoted};
use crate::formats::{formula, limits};
use crate::instance::crs::Crs;
use crate::instance::{Kind, Layer, Point, Site};
use encoding_rs::Encoding;
use std::collections::BTreeMap;
use std::path::Path;

/// How many of the records skipped for one reason are named.
const EXAMPLES: usize = 5;
const LINE: &str = "line";

/// What was read of one file, and what was not.
#[derive(Debug, Default)]
pub(crate) struct Account {
    /// The format, and the choices made in reading it.
    pub read_as: Vec<String>,
    /// By reason.
    pub skipped: BTreeMap<&'static str, Skipped>,
    /// Guesses that could be wrong, and each bad row that was left out.
    pub warnings: Vec<String>,
    pub credit: Option<&'static str>,
}

#[derive(Debug, Default)]
pub(crate) struct Skipped {
    pub count: usize,
    /// Where the first few stand.
    pub examples: Vec<String>,
}

/// One row or feature.
pub(in crate::formats) struct Record<'a> {
    /// `None` if the file has no such column.
    pub kind: Option<&'a str>,
    pub id: Option<&'a str>,
    /// The position, or what is wrong with it.
    pub position: Result<Point, String>,
}

/// The sites of one kind, as they are read from one file.
pub(in crate::formats) struct Intake<'a> {
    pub source: &'a Source,
    pub kind: Kind,
    /// What the file's records are called in messages.
    pub unit: &'static str,
    /// What the file itself says its coordinates are.
    pub claimed_crs: Option<Crs>,
    pub account: Account,
    pub(super) sites: Vec<Site>,
    /// The line or record number of each site.
    pub(super) places: Vec<u64>,
    /// Records of this kind, bad ones too, so that mending one does not renumber the rest.
    seen: usize,
    /// A layer that was picked for this kind needs no `kind` column.
    has_own_layer: bool,
}

impl<'a> Intake<'a> {
    pub fn new(source: &'a Source, kind: Kind) -> Self {
        Self {
            source,
            kind,
            unit: LINE,
            claimed_crs: None,
            account: Account::default(),
            sites: Vec::new(),
            places: Vec::new(),
            seen: 0,
            has_own_layer: false,
        }
    }

    pub fn file(&self) -> &'a Path {
        &self.source.file
    }

    pub fn options(&self) -> &'a Options {
        &self.source.options
    }

    pub fn crs(&self) -> &Crs {
        self.source.crs.as_ref().or(self.claimed_crs.as_ref()).unwrap_or(&Crs::Metres)
    }

    /// Takes the system that a GIS file names. If that is unusable, the user must name one.
    pub fn claim_crs(&mut self, claimed: Result<Crs, String>) -> Result<()> {
        match claimed {
            Ok(crs) => self.claimed_crs = Some(crs),
            Err(_) if self.source.crs.is_some() => {}
            Err(cause) => return Err(self.error(format!("{cause}; name it with `import --crs`"))),
        }
        Ok(())
    }

    /// Whether the records must say which kind they are.
    pub fn needs_kinds(&self) -> bool {
        self.source.holds_both && !self.has_own_layer
    }

    pub fn error(&self, cause: impl ToString) -> Error {
        Error::in_file(self.file(), cause)
    }

    pub fn error_at(&self, place: u64, cause: impl std::fmt::Display) -> Error {
        match self.unit {
            LINE => Error::at_line(self.file(), place, cause),
            unit => self.error(format!("{unit} {place}: {cause}")),
        }
    }

    pub fn note(&mut self, how: impl Into<String>) {
        self.account.read_as.push(how.into());
    }

    pub fn warn(&mut self, doubt: impl ToString) {
        self.account.warnings.push(self.error(doubt).to_string());
    }

    /// Turns bytes into text, by the user's encoding or else the one that the file states.
    pub fn decode(&mut self, bytes: Vec<u8>, stated: Option<&'static Encoding>) -> Result<String> {
        let decoded = text::decode(bytes, self.options().encoding.or(stated), self.file())?;
        if let Some(encoding) = decoded.guessed {
            let name = encoding.name();
            self.warn(format!(
                "not UTF-8, so read as {name}; if ids look wrong, give `import --encoding`"
            ));
        }
        Ok(decoded.text)
    }

    /// Picks among a file's sheets or layers: the one asked for, named after the kind, or alone.
    pub fn choose_layer(&mut self, layers: &[String]) -> Result<usize> {
        let fits = |layer: &str| match &self.source.layer {
            Some(wanted) => layer.eq_ignore_ascii_case(wanted),
            None => layers.len() == 1 || names::mentions_only(layer, self.kind),
        };
        let fitting: Vec<usize> = (0..layers.len()).filter(|&at| fits(&layers[at])).collect();
        let [chosen] = fitting[..] else {
            let (kind, layers) = (self.kind, names::listed(layers));
            return Err(self.error(format!(
                "`import --{kind}s-layer` must say which layer or sheet holds the {kind}s; there \
                 are {layers}"
            )));
        };
        self.has_own_layer = layers.len() > 1;
        self.note(format!("layer {}", quoted(&layers[chosen])));
        Ok(chosen)
    }

    pub fn add(&mut self, place: u64, record: Record) -> Result<()> {
        if let Some(word) = record.kind {
            match names::kind_of(word) {
                Some(kind) if kind == self.kind => {}
                Some(_) if self.source.holds_both => return Ok(()),
                Some(other) => {
                    let reason = "marked as the other kind";
                    if !self.account.skipped.contains_key(reason) {
                        self.warn(format!("rows marked {other} are not read as {}s", self.kind));
                    }
                    self.skip_at(place, reason);
                    return Ok(());
                }
                None => {
                    let cause = format!("the kind {} is neither meter nor pole", quoted(word));
                    return self.reject(place, "unknown kind", cause);
                }
            }
        }
        self.seen += 1;
        limits::check_sites(self.file(), self.seen)?;
        let position = match record.position {
            Ok(position) => position,
            Err(cause) => return self.reject(place, "no usable position", cause),
        };
        let id = match record.id.filter(|_| !self.options().number_ids).map(trimmed) {
            Some("") => {
                let cause = "the id is empty (`import --id-column` or `--number-ids` gives others)";
                return self.reject(place, "empty id", cause);
            }
            Some(id) if self.options().escaped_ids => formula::unescape(id).to_owned(),
            Some(id) => id.to_owned(),
            None => self.seen.to_string(),
        };
        self.sites.push(Site { id, position });
        self.places.push(place);
        Ok(())
    }

    /// A record that should have been a site: an error, unless the user said to skip such.
    pub fn reject(
        &mut self,
        place: u64,
        reason: &'static str,
        cause: impl std::fmt::Display,
    ) -> Result<()> {
        if !self.options().skip_bad_rows {
            let cause = format!("{cause}; mend it, or leave it out with `import --skip-bad-rows`");
            return Err(self.error_at(place, cause));
        }
        self.account.warnings.push(self.error_at(place, format!("left out: {cause}")).to_string());
        self.skip_at(place, reason);
        Ok(())
    }

    /// A record that is rightly no site.
    pub fn skip_at(&mut self, place: u64, reason: &'static str) {
        self.skip(format!("{} {place}", self.unit), reason);
    }

    pub fn skip(&mut self, label: String, reason: &'static str) {
        let skipped = self.account.skipped.entry(reason).or_default();
        skipped.count += 1;
        if skipped.examples.len() < EXAMPLES {
            skipped.examples.push(label);
        }
    }

    pub fn finish(self) -> (Layer, Account) {
        (Layer { crs: self.crs().clone(), sites: self.sites }, self.account)
    }
}

/// Without the spaces and NULs that pad a value.
pub(in crate::formats) fn trimmed(value: &str) -> &str {
    value.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0')
}
