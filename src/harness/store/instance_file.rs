//! An instance as the store keeps it: positions to the last bit, and quick to read.
//!
//! One line of JSON comes first. Then each meter and each pole has the length of its id (u32),
//! the id, and x and y in metres (f64), all little-endian.

use crate::error::{Error, Result};
use crate::harness::files::{Hasher, check_format, parse_json};
use crate::instance::{Instance, Site};
use serde::{Deserialize, Serialize};
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

const FORMAT: u32 = 1;
const LEAST_SITE_BYTES: u64 = 20;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    meters: usize,
    poles: usize,
    credit: Option<String>,
}

fn header(instance: &Instance) -> String {
    let (meters, poles) = (instance.meters().len(), instance.poles().len());
    let header =
        Header { format: FORMAT, meters, poles, credit: instance.credit().map(Into::into) };
    serde_json::to_string(&header).expect("plain data always serializes") + "\n"
}

pub(super) fn write(instance: &Instance, out: &mut impl Write) -> std::io::Result<()> {
    out.write_all(header(instance).as_bytes())?;
    for Site { id, position } in instance.meters().iter().chain(instance.poles()) {
        out.write_all(&u32::try_from(id.len()).map_err(std::io::Error::other)?.to_le_bytes())?;
        out.write_all(id.as_bytes())?;
        out.write_all(&position.x.to_le_bytes())?;
        out.write_all(&position.y.to_le_bytes())?;
    }
    out.flush()
}

/// The hash and the length of the instance's file.
pub(super) fn identify(instance: &Instance) -> (String, u64) {
    let mut hasher = Hasher::default();
    // An id too long to write fails again when the file is written.
    let _ = write(instance, &mut BufWriter::new(&mut hasher));
    let sites = instance.meters().iter().chain(instance.poles());
    let length = sites.map(|site| LEAST_SITE_BYTES + site.id.len() as u64).sum::<u64>();
    (hasher.finish(), length + header(instance).len() as u64)
}

pub(crate) fn read(file: &Path, name: &str) -> Result<Instance> {
    let content = std::fs::File::open(file).map_err(Error::io(file))?;
    let length = content.metadata().map_err(Error::io(file))?.len();
    let (mut input, mut line) = (BufReader::new(content), Vec::new());
    input.read_until(b'\n', &mut line).map_err(Error::io(file))?;
    check_format(&line, FORMAT, file)?;
    let header: Header = parse_json(&line, "a stored instance", file)?;
    let mut sites = |count: usize| -> Result<Vec<Site>> {
        let mut sites = Vec::with_capacity(count.min((length / LEAST_SITE_BYTES) as usize));
        for _ in 0..count {
            let damaged = |cause| Error::in_file(file, format!("the file is damaged: {cause}"));
            sites.push(read_site(&mut input, length).map_err(damaged)?);
        }
        Ok(sites)
    };
    let instance = Instance::new(name, sites(header.meters)?, sites(header.poles)?)?;
    Ok(match header.credit {
        Some(credit) => instance.credited(credit),
        None => instance,
    })
}

fn read_site(input: &mut impl Read, file_length: u64) -> std::io::Result<Site> {
    fn bytes<const COUNT: usize>(input: &mut impl Read) -> std::io::Result<[u8; COUNT]> {
        let mut bytes = [0; COUNT];
        input.read_exact(&mut bytes).map(|()| bytes)
    }
    let mut id = vec![0; u64::from(u32::from_le_bytes(bytes(input)?)).min(file_length) as usize];
    input.read_exact(&mut id)?;
    let id = String::from_utf8(id).map_err(std::io::Error::other)?;
    Ok(Site::new(id, f64::from_le_bytes(bytes(input)?), f64::from_le_bytes(bytes(input)?)))
}
