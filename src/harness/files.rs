//! Writing files whole, hashing them, and checking their format version.

use crate::error::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::fs::{File, Permissions};
use std::io::{BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Writes a file so that readers see all of it or none, whenever the writer is killed.
pub(crate) fn write_whole(
    file: &Path,
    content: impl FnOnce(&mut BufWriter<&File>) -> std::io::Result<()>,
) -> Result<()> {
    let write = || {
        let folder = file.parent().filter(|it| !it.as_os_str().is_empty());
        let draft = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder.unwrap_or(Path::new(".")))?;
        let mut out = BufWriter::new(draft.as_file());
        content(&mut out)?;
        out.flush()?;
        drop(out);
        draft.persist(file).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(Error::io(file))
}

/// Takes bytes through [`Write`], and gives a short hash of them.
#[derive(Default)]
pub(super) struct Hasher(Sha256);

impl Hasher {
    pub fn finish(self) -> String {
        self.0.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub(super) fn hash_of(value: &impl Serialize) -> String {
    let mut hasher = Hasher::default();
    serde_json::to_writer(&mut hasher, value).expect("plain data always serializes");
    hasher.finish()
}

pub(super) fn hash_of_file(file: &Path) -> Result<String> {
    let mut hasher = Hasher::default();
    let mut content = File::open(file).map_err(Error::io(file))?;
    std::io::copy(&mut content, &mut hasher).map_err(Error::io(file))?;
    Ok(hasher.finish())
}

/// Refuses a file from a later version, before its other fields can be misread.
pub(super) fn check_format(json: &[u8], known: u32, file: &Path) -> Result<()> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    match serde_json::from_slice(json) {
        Ok(Versioned { format }) if !(1..=known).contains(&format) => {
            Err(unknown_format(file, format, known))
        }
        _ => Ok(()),
    }
}

pub(super) fn unknown_format(file: &Path, found: u32, known: u32) -> Error {
    let cause = format!("the format is {found}, and this version reads {known}; upgrade dapbench");
    Error::in_file(file, cause)
}

/// Parses JSON; `what` says what the file should have been.
pub(super) fn parse_json<T: DeserializeOwned>(json: &[u8], what: &str, file: &Path) -> Result<T> {
    serde_json::from_slice(json).map_err(|error| {
        Error::at_line(file, error.line().max(1) as u64, format!("not {what}: {error}"))
    })
}

/// A JSON object with a format and one list, an item on each line so that it diffs well.
pub(super) fn write_versioned_list<T: Serialize>(
    file: &Path,
    format: u32,
    key: &str,
    items: impl IntoIterator<Item = T>,
) -> Result<()> {
    write_whole(file, |out| {
        write!(out, "{{\"format\": {format}, \"{key}\": [")?;
        for (position, item) in items.into_iter().enumerate() {
            out.write_all(if position == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut *out, &item)?;
        }
        out.write_all(b"\n]}\n")
    })
}
