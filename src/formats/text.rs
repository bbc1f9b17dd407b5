//! The one place where a user's bytes become text.

use crate::error::{Error, Result};
use std::path::Path;

/// Reads a text file.
pub(crate) fn read(file: &Path) -> Result<String> {
    std::fs::read_to_string(file).map_err(Error::io(file))
}

/// The line, counted from 1, on which a byte offset lies.
pub(crate) fn line_of(text: &str, offset: usize) -> u64 {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u64
}
