//! The bytes that a reader works on: a file, or what was unpacked from one.

use super::limits;
use crate::error::Result;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

/// Enough to get past the blank lines before a document, and past the first line of a k7 trace.
const HEAD_BYTES: u64 = 1 << 16;

pub(super) trait Stream: Read + Seek + Send {}
impl<T: Read + Seek + Send> Stream for T {}

pub(super) struct Input<'a> {
    /// The user's file, which messages name.
    pub file: &'a Path,
    pub unpacked: Option<Vec<u8>>,
}

impl Input<'_> {
    pub fn stream(&self) -> Result<Box<dyn Stream + '_>> {
        Ok(match &self.unpacked {
            Some(bytes) => Box::new(Cursor::new(bytes)),
            None => Box::new(BufReader::new(limits::open(self.file)?)),
        })
    }

    pub fn head(&self) -> Result<Vec<u8>> {
        limits::read_stream(self.file, self.stream()?.take(HEAD_BYTES), HEAD_BYTES)
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        self.unpacked.map_or_else(|| limits::read(self.file), Ok)
    }
}
