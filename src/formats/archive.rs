//! Zip and gzip files, which are never unpacked past the limit nor onto the disk.

use super::encoding::Encoding;
use super::input::{Input, Stream};
use super::limits::{self, MOST_BYTES};
use crate::error::{Error, Result};
use flate2::read::MultiGzDecoder;
use std::io::Read;
use std::path::Path;

const BLOCK_BYTES: usize = 1 << 18;

pub(super) struct Archive<'a> {
    file: &'a Path,
    zip: zip::ZipArchive<Box<dyn Stream + 'a>>,
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    /// Opens an archive, having checked that every member is sound and as small as it claims.
    /// `encoding` is the user's, which may be that of the names too.
    pub fn open(input: &'a Input, encoding: Option<Encoding>) -> Result<Self> {
        let file = input.file;
        let mut zip =
            zip::ZipArchive::new(input.stream()?).map_err(|error| damaged(file, error))?;
        let (mut names, mut total) = (Vec::new(), 0_u64);
        for index in 0..zip.len() {
            let member = zip.by_index_raw(index).map_err(|error| damaged(file, error))?;
            names.push(decoded_name(member.name_raw(), encoding));
            total = total.saturating_add(member.size());
        }
        limits::check_size(file, "the unpacked archive", total)?;
        let mut block = vec![0; BLOCK_BYTES];
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(|error| damaged(file, error))?;
            let claimed = member.size();
            let unpacked = measure(member.take(claimed + 1), &mut block);
            if unpacked.map_err(|error| damaged(file, error))? > claimed {
                return Err(damaged(file, "a member is larger than it claims"));
            }
        }
        Ok(Self { file, zip, names })
    }

    /// The members with this ending in any case, but for the shadow files that macOS adds.
    pub fn names_ending(&self, ending: &str) -> Vec<String> {
        let wanted = |name: &&String| {
            let is_shadow = |part: &str| part == "__MACOSX" || part.starts_with("._");
            let tail = &name.as_bytes()[name.len().saturating_sub(ending.len())..];
            tail.eq_ignore_ascii_case(ending.as_bytes()) && !name.split(['/', '\\']).any(is_shadow)
        };
        self.names.iter().filter(wanted).cloned().collect()
    }

    /// Hands each member that is larger than this to `look`, in blocks.
    pub fn scan_larger(
        &mut self,
        bytes: u64,
        mut look: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut block = vec![0; BLOCK_BYTES];
        for index in 0..self.zip.len() {
            let mut member = self.zip.by_index(index).map_err(|it| damaged(self.file, it))?;
            while member.size() > bytes {
                match member.read(&mut block).map_err(|it| damaged(self.file, it))? {
                    0 => break,
                    length => look(&block[..length])?,
                }
            }
        }
        Ok(())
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
    let measured = MultiGzDecoder::new(input.stream()?).take(MOST_BYTES + 1);
    let size = measure(measured, &mut vec![0; BLOCK_BYTES])
        .map_err(|cause| Error::in_file(file, format!("the gzip file cannot be read: {cause}")))?;
    limits::check_size(file, "the part unpacked so far", size)?;
    limits::read_stream(file, MultiGzDecoder::new(input.stream()?), size)
}

fn measure(mut stream: impl Read, block: &mut [u8]) -> std::io::Result<u64> {
    let mut size = 0;
    loop {
        match stream.read(block)? {
            0 => return Ok(size),
            length => size += length as u64,
        }
    }
}

/// Many writers use UTF-8 and do not say so. The format's own encoding is code page 437.
fn decoded_name(raw: &[u8], stated: Option<Encoding>) -> String {
    let dos = stated.filter(|it| matches!(it, Encoding::Dos(_))).unwrap_or(Encoding::Dos(437));
    let decoded = String::from_utf8(raw.to_vec()).or_else(|_| dos.decode(raw.to_vec()));
    decoded.unwrap_or_else(|_| String::from_utf8_lossy(raw).into_owned())
}

fn damaged(file: &Path, cause: impl std::fmt::Display) -> Error {
    Error::in_file(file, format!("the zip archive cannot be read: {cause}"))
}
