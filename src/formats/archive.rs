//! Zip and gzip files, which are never unpacked past the limit nor onto the disk.

use super::input::{Input, Stream};
use super::limits::{self, MOST_BYTES};
use crate::error::{Error, Result};
use flate2::read::MultiGzDecoder;
use std::io::Read;
use std::path::Path;

pub(super) struct Archive<'a> {
    file: &'a Path,
    zip: zip::ZipArchive<Box<dyn Stream + 'a>>,
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    /// Opens an archive, having checked that every member is sound and as small as it claims.
    pub fn open(input: &'a Input) -> Result<Self> {
        let file = input.file;
        let mut zip =
            zip::ZipArchive::new(input.stream()?).map_err(|error| damaged(file, error))?;
        let (mut names, mut total) = (Vec::new(), 0_u64);
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(|error| damaged(file, error))?;
            names.push(String::from_utf8_lossy(member.name_raw()).into_owned());
            total = total.saturating_add(member.size());
        }
        limits::check_size(file, "the unpacked archive", total)?;
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(|error| damaged(file, error))?;
            let claimed = member.size();
            let unpacked = std::io::copy(&mut member.take(claimed + 1), &mut std::io::sink());
            if unpacked.map_err(|error| damaged(file, error))? > claimed {
                return Err(damaged(file, "a member is larger than it claims"));
            }
        }
        Ok(Self { file, zip, names })
    }

    /// The members with this ending in any case, but for the shadow files that macOS adds.
    pub fn names_ending(&self, ending: &str) -> Vec<String> {
        let wanted = |name: &&String| {
            name.to_ascii_lowercase().ends_with(ending) && !name.starts_with("__MACOSX/")
        };
        self.names.iter().filter(wanted).cloned().collect()
    }

    /// Leaves a member out of every later listing.
    pub fn hide(&mut self, name: &str) {
        self.names.iter_mut().filter(|it| it.eq_ignore_ascii_case(name)).for_each(String::clear);
    }

    /// The content of the member with this name in any case, if there is one.
    pub fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(index) = self.names.iter().position(|it| it.eq_ignore_ascii_case(name)) else {
            return Ok(None);
        };
        let member = self.zip.by_index(index).map_err(|error| damaged(self.file, error))?;
        let size = member.size();
        limits::read_stream(self.file, member, size).map(Some)
    }
}

/// A gzip file states no size that can be trusted, so it is measured before any of it is kept.
pub(super) fn gunzip(input: &Input) -> Result<Vec<u8>> {
    let file = input.file;
    let mut measured = MultiGzDecoder::new(input.stream()?).take(MOST_BYTES + 1);
    let (mut size, mut block) = (0, vec![0; 1 << 18]);
    loop {
        match measured.read(&mut block) {
            Ok(0) => break,
            Ok(length) => size += length as u64,
            Err(cause) => {
                return Err(Error::in_file(file, format!("the gzip file cannot be read: {cause}")));
            }
        }
    }
    limits::check_size(file, "the part unpacked so far", size)?;
    limits::read_stream(file, MultiGzDecoder::new(input.stream()?), size)
}

fn damaged(file: &Path, cause: impl std::fmt::Display) -> Error {
    Error::in_file(file, format!("the zip archive cannot be read: {cause}"))
}
