//! Where every reader hands in its records, so that none is dropped without an account.

use super::account::Account;
use super::costs::MarkHint;
use super::details::{self, DetailCells};
use super::labels::Labels;
use super::source::{Options, Source};
use super::survey::Survey;
use crate::error::{Error, Result};
use crate::formats::encoding::Encoding;
use crate::formats::text;
use crate::instance::crs::Crs;
use crate::instance::{Kind, Layer, PoleDetails, Site};
use std::fmt::Display;
use std::path::Path;

const LINE: &str = "line";

/// Where a site came from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// Its line or record number.
    pub place: u64,
    /// From 1 among the records of its kind, bad ones too, so that mending one renumbers no other.
    pub number: usize,
}

/// The records that should have been sites. They stop the import once the whole file is read, so
/// that the message can say how many there are.
#[derive(Default)]
pub(super) struct BadRows {
    /// The first one's place and fault.
    pub first: Option<(u64, String)>,
    pub count: usize,
}

/// The sites of one kind or the links, as they are read from one file.
pub(in crate::formats) struct Intake<'a> {
    pub source: &'a Source,
    pub kind: Kind,
    /// What the file's records are called in messages.
    pub unit: &'static str,
    /// What the file itself says its coordinates are.
    pub claimed_crs: Option<Crs>,
    pub account: Account,
    /// What the columns mean. A reader sets this before it adds a record.
    pub labels: Labels,
    /// The columns of x and y as flags would name them, in a table that has such.
    pub axis_columns: Option<[String; 2]>,
    /// Positions are bare pairs as they were written, and either number may be east.
    pub order_is_open: bool,
    /// Some bad rows are sites that only need mending, so leaving them out is no advice.
    pub has_mendable_rows: bool,
    pub mark_hint: MarkHint,
    /// Present where the records are links, which have no kind, ids or positions of their own.
    pub links: Option<Survey<'a>>,
    /// For each site once the file is screened, or empty if no column has any.
    pub details: Vec<PoleDetails>,
    /// For every record of this kind, if any column has details.
    pub(super) detail_cells: Vec<DetailCells>,
    /// Each with the id from the first column of ids.
    pub(super) sites: Vec<Site>,
    pub(super) origins: Vec<Origin>,
    /// For each further column of ids, its value in every record of this kind.
    pub(super) spare_ids: Vec<Vec<Box<str>>>,
    pub(super) bad_rows: BadRows,
    /// A layer that was picked for this kind needs no `kind` column.
    pub(super) has_own_layer: bool,
    /// A layer has been picked by its name, so that the name does not hold for those within it.
    #[cfg(feature = "gis")]
    pub(super) has_named_layer: bool,
    pub(super) seen: usize,
}

impl<'a> Intake<'a> {
    pub fn new(source: &'a Source, kind: Kind) -> Self {
        Self {
            source,
            kind,
            unit: LINE,
            claimed_crs: None,
            account: Account::default(),
            labels: Labels::default(),
            axis_columns: None,
            order_is_open: false,
            has_mendable_rows: false,
            mark_hint: MarkHint::default(),
            links: None,
            details: Vec::new(),
            detail_cells: Vec::new(),
            sites: Vec::new(),
            origins: Vec::new(),
            spare_ids: Vec::new(),
            bad_rows: BadRows::default(),
            has_own_layer: false,
            #[cfg(feature = "gis")]
            has_named_layer: false,
            seen: 0,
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

    /// Takes the system that a file names. If that is unusable, the user must name one.
    pub fn claim_crs(&mut self, claimed: Result<Crs, String>) -> Result<()> {
        match claimed {
            Ok(crs) => self.claimed_crs = Some(crs),
            Err(_) if self.source.crs.is_some() || self.links.is_some() => {}
            Err(cause) => {
                let flag = self.flag("crs");
                return Err(self.error(format!("{cause}; name the system with `import {flag}`")));
            }
        }
        Ok(())
    }

    /// What the records are: `meters`, `poles` or `links`.
    pub fn subject(&self) -> String {
        if self.links.is_some() { "links".to_owned() } else { format!("{}s", self.kind) }
    }

    /// Whether the records must say which kind they are.
    fn needs_kinds(&self) -> bool {
        self.source.holds_both && !self.has_own_layer
    }

    /// The spelling of a flag that changes how these records are read, and no others.
    pub fn flag(&self, name: &str) -> String {
        if self.needs_kinds() {
            format!("--{name}")
        } else {
            format!("--{}-{name}", self.subject())
        }
    }

    pub fn error(&self, cause: impl ToString) -> Error {
        Error::in_file(self.file(), cause)
    }

    pub fn error_at(&self, place: u64, cause: impl Display) -> Error {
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
    pub fn decode(&mut self, bytes: Vec<u8>, stated: Option<Encoding>) -> Result<String> {
        // The layer is not chosen yet, and a file of both kinds has one encoding.
        let flag = if self.source.holds_both { "--encoding".into() } else { self.flag("encoding") };
        let stated = self.options().encoding.or(stated);
        let decoded = text::decode(bytes, stated, self.file(), Some(&flag))?;
        if let Some(name) = decoded.guessed {
            self.warn(format!(
                "not UTF-8, so read as {name}; if ids look wrong, give `import {flag}`"
            ));
        }
        Ok(decoded.text)
    }

    /// Finds out what the columns mean. `names_a_kind` tells whether a column's first value is
    /// `meter` or `pole`.
    pub fn name_columns(
        &mut self,
        columns: &[String],
        names_a_kind: impl Fn(usize) -> bool,
    ) -> Result<()> {
        if let Some(links) = &mut self.links {
            self.labels.of_links = links.name_columns(columns)?;
            return Ok(());
        }
        let kind = (self.kind, self.needs_kinds());
        self.labels = Labels::find(self.source, kind, columns, names_a_kind)?;
        if self.kind == Kind::Pole {
            let (found, warning) = details::find_columns(self.source, columns)?;
            self.labels.details = found;
            warning.into_iter().for_each(|warning| self.warn(warning));
        }
        Ok(())
    }

    /// A record that should have been a site: an error in the end, unless the user said to skip such.
    pub fn reject(&mut self, place: u64, reason: &'static str, cause: impl Display) {
        if self.options().skip_bad_rows {
            let warning = self.error_at(place, format!("left out: {cause}"));
            self.account.warnings.push(warning.to_string());
            self.skip_at(place, reason);
        } else {
            self.bad_rows.count += 1;
            self.bad_rows.first.get_or_insert_with(|| (place, cause.to_string()));
        }
    }

    /// Rejects sites that were taken, each given by its index and with its fault.
    pub(super) fn remove(&mut self, reason: &'static str, faults: Vec<(usize, String)>) {
        let mut kept = vec![true; self.sites.len()];
        for (index, cause) in faults {
            self.reject(self.origins[index].place, reason, cause);
            kept[index] = false;
        }
        let (mut for_sites, mut for_origins) = (kept.iter(), kept.iter());
        self.sites.retain(|_| for_sites.next() == Some(&true));
        self.origins.retain(|_| for_origins.next() == Some(&true));
    }

    /// A record that is rightly no site.
    pub fn skip_at(&mut self, place: u64, reason: &'static str) {
        self.account.skip(format!("{} {place}", self.unit), reason);
    }

    pub fn finish(self) -> (Layer, Account) {
        (Layer { crs: self.crs().clone(), sites: self.sites }, self.account)
    }
}
