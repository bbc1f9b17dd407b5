//! An instance as the store keeps it: positions to the last bit, and quick to read.
//!
//! One line of JSON comes first. Then each meter and each pole has the length of its id (u32),
//! the id, and x and y in metres (f64), all little-endian.
//!
//! Format 2 is written only for an instance with more. If it has details, each pole's cost and
//! height (f64, 0 for none) and existing DAP (u8) follow. Then each link has its meter and its other
//! end (u32), whether that is a pole (u8), and its error rate (f64).

use crate::error::{Error, Result};
use crate::harness::files::{Hasher, check_format, parse_json};
use crate::instance::{Instance, Link, LinkEnd, MeterIndex, PoleDetails, PoleIndex, Site};
use serde::{Deserialize, Serialize};
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

const SITES_FORMAT: u32 = 1;
const NETWORK_FORMAT: u32 = 2;
const LEAST_SITE_BYTES: u64 = 20;
const DETAILS_BYTES: usize = 17;
const LINK_BYTES: usize = 17;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    meters: usize,
    poles: usize,
    credit: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    details: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    links: Option<usize>,
}

fn header(instance: &Instance) -> String {
    let (meters, poles) = (instance.meters().len(), instance.poles().len());
    let (details, links) = (instance.has_pole_details(), instance.links().map(<[_]>::len));
    let format = if details || links.is_some() { NETWORK_FORMAT } else { SITES_FORMAT };
    let header =
        Header { format, meters, poles, credit: instance.credit().map(Into::into), details, links };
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
    for pole in instance.all_pole_details().filter(|_| instance.has_pole_details()) {
        out.write_all(&pole.cost.to_le_bytes())?;
        out.write_all(&pole.height_m.unwrap_or(0.0).to_le_bytes())?;
        out.write_all(&[pole.existing.into()])?;
    }
    for link in instance.links().unwrap_or_default() {
        let (to, is_pole) = match link.to {
            LinkEnd::Meter(meter) => (meter.get(), false),
            LinkEnd::Pole(pole) => (pole.get(), true),
        };
        out.write_all(&(link.from.get() as u32).to_le_bytes())?;
        out.write_all(&(to as u32).to_le_bytes())?;
        out.write_all(&[is_pole.into()])?;
        out.write_all(&link.packet_error_rate.to_le_bytes())?;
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
    let details = if instance.has_pole_details() { instance.poles().len() } else { 0 };
    let network = details * DETAILS_BYTES + instance.links().map_or(0, <[_]>::len) * LINK_BYTES;
    (hasher.finish(), length + (header(instance).len() + network) as u64)
}

pub(crate) fn read(file: &Path, name: &str) -> Result<Instance> {
    let content = std::fs::File::open(file).map_err(Error::io(file))?;
    let length = content.metadata().map_err(Error::io(file))?.len();
    let (mut input, mut line) = (BufReader::new(content), Vec::new());
    input.read_until(b'\n', &mut line).map_err(Error::io(file))?;
    check_format(&line, NETWORK_FORMAT, file)?;
    let header: Header = parse_json(&line, "a stored instance", file)?;
    let damaged = |cause| Error::in_file(file, format!("the file is damaged: {cause}"));
    let mut sites = |count: usize| -> Result<Vec<Site>> {
        let mut sites = Vec::with_capacity(count.min((length / LEAST_SITE_BYTES) as usize));
        for _ in 0..count {
            sites.push(read_site(&mut input, length).map_err(damaged)?);
        }
        Ok(sites)
    };
    let instance = Instance::new(name, sites(header.meters)?, sites(header.poles)?)?;
    let instance = with_network(instance, &header, &mut input).map_err(damaged)?;
    Ok(match header.credit {
        Some(credit) => instance.credited(credit),
        None => instance,
    })
}

fn with_network(
    mut instance: Instance,
    header: &Header,
    input: &mut impl Read,
) -> std::io::Result<Instance> {
    if header.details {
        let details = (0..header.poles).map(|_| read_details(input)).collect::<Result<_, _>>()?;
        instance = instance.with_pole_details(details).map_err(std::io::Error::other)?;
    }
    if let Some(count) = header.links {
        let links = (0..count).map(|_| read_link(input)).collect::<Result<_, _>>()?;
        instance = instance.with_links(links).map_err(std::io::Error::other)?;
    }
    Ok(instance)
}

fn read_details(input: &mut impl Read) -> std::io::Result<PoleDetails> {
    let (cost, height_m) = (f64::from_le_bytes(bytes(input)?), f64::from_le_bytes(bytes(input)?));
    let height_m = Some(height_m).filter(|&height| height != 0.0);
    Ok(PoleDetails { cost, height_m, existing: bytes(input)? != [0] })
}

fn read_link(input: &mut impl Read) -> std::io::Result<Link> {
    let from = MeterIndex::new(u32::from_le_bytes(bytes(input)?) as usize);
    let to = u32::from_le_bytes(bytes(input)?) as usize;
    let to = match bytes(input)? {
        [0] => LinkEnd::Meter(MeterIndex::new(to)),
        _ => LinkEnd::Pole(PoleIndex::new(to)),
    };
    Ok(Link::new(from, to, f64::from_le_bytes(bytes(input)?)))
}

fn bytes<const COUNT: usize>(input: &mut impl Read) -> std::io::Result<[u8; COUNT]> {
    let mut bytes = [0; COUNT];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn read_site(input: &mut impl Read, file_length: u64) -> std::io::Result<Site> {
    let mut id = vec![0; u64::from(u32::from_le_bytes(bytes(input)?)).min(file_length) as usize];
    input.read_exact(&mut id)?;
    let id = String::from_utf8(id).map_err(std::io::Error::other)?;
    Ok(Site::new(id, f64::from_le_bytes(bytes(input)?), f64::from_le_bytes(bytes(input)?)))
}
