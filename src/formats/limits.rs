//! The stated limits on input. The limit on links is in `model::mesh`.

use crate::error::{Error, Result};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// For a file, and for what an archive unpacks to.
pub(super) const MOST_BYTES: u64 = 2 << 30;
/// For the meters, for the poles, and for the rows of a file of links.
pub(super) const MOST_SITES: usize = 20_000_000;
/// For the elements of XML, and the objects and lists of JSON.
#[cfg(feature = "gis")]
pub(super) const MOST_DEPTH: usize = 128;

/// `what` is the subject of "is ... bytes".
pub(super) fn check_size(file: &Path, what: &str, bytes: u64) -> Result<()> {
    if bytes > MOST_BYTES {
        return Err(Error::TooLarge(format!(
            "{}: {what} is {bytes} bytes, and the limit is {} GiB; leave out columns or areas \
             that are not needed",
            file.display(),
            MOST_BYTES >> 30
        )));
    }
    Ok(())
}

#[cfg(feature = "gis")]
pub(super) fn check_sites(file: &Path, count: usize) -> Result<()> {
    check_records(file, count, "sites")
}

/// For shapes that share their points, so that a file can draw far more of them than it holds.
#[cfg(feature = "gis")]
pub(super) fn check_points(file: &Path, count: usize) -> Result<()> {
    check_size(file, "the geometry", (count as u64).saturating_mul(16))
}

/// For PBF, whose blocks unpack one at a time. A real map takes several bytes for each element and
/// for each node of a way.
#[cfg(feature = "gis")]
pub(super) fn check_packing(file: &Path, elements: u64, bytes: u64) -> Result<()> {
    if elements > MOST_SITES as u64 + bytes {
        return Err(Error::TooLarge(format!(
            "{}: the limit is {MOST_SITES} elements of a map, and one more for each byte of the file",
            file.display()
        )));
    }
    Ok(())
}

/// As [`check_records`], for rows among which a header and titles may be.
pub(super) fn check_rows(file: &Path, count: usize, what: &str) -> Result<()> {
    const SPARE_ROWS: usize = 1_000;
    check_records(file, count.saturating_sub(SPARE_ROWS), what)
}

pub(super) fn check_records(file: &Path, count: usize, what: &str) -> Result<()> {
    if count > MOST_SITES {
        let file = file.display();
        return Err(Error::TooLarge(format!("{file}: the limit is {MOST_SITES} {what} in a file")));
    }
    Ok(())
}

/// Opens a file that is within the limit.
pub(super) fn open(file: &Path) -> Result<File> {
    let opened = File::open(file).map_err(Error::io(file))?;
    check_size(file, "the file", opened.metadata().map_err(Error::io(file))?.len())?;
    Ok(opened)
}

/// Reads a file that is within the limit. A pipe, which has no size, is cut off there.
pub(super) fn read(file: &Path) -> Result<Vec<u8>> {
    let opened = open(file)?;
    let size = opened.metadata().map_or(0, |metadata| metadata.len());
    read_stream(file, opened, size)
}

/// Running out of memory here is an error, not an abort.
pub(super) fn read_stream(file: &Path, stream: impl Read, expected: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let reserved = bytes.try_reserve_exact(expected as usize).map_err(std::io::Error::from);
    let read = reserved.and_then(|()| stream.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    check_size(file, "the file", read.map_err(Error::io(file))? as u64)?;
    Ok(bytes)
}
