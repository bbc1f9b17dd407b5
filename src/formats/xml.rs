//! One walk for every XML format, with a bound on nesting. No entity that a file defines is
//! expanded, and nothing that it links to is opened.

use super::encoding::Encoding;
use super::limits::{self, MOST_DEPTH, MOST_SITES};
use crate::error::{Error, Result};
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::path::Path;

/// Names have no namespace prefix.
pub(super) enum Step<'a> {
    Start(&'a str, Attributes<'a>),
    /// A run of text may come in several pieces.
    Text(&'a str),
    End(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// Empty if it is absent. The key may be given with its prefix, to tell two apart.
    pub fn get(&self, key: &str) -> Cow<'a, str> {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .flatten()
            .find(|it| it.key.local_name().into_inner() == key || it.key.into_inner() == key);
        match found.map(|it| it.value) {
            Some(raw) if raw.contains('&') => {
                unescape(&raw).map_or_else(|_| raw.to_string(), Cow::into_owned).into()
            }
            raw => raw.unwrap_or_default(),
        }
    }
}

/// Where a step stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub line: u64,
    /// 1 for the root's own start, text and end.
    pub depth: usize,
}

/// Calls `visit` with every step. Its error is the cause, to which the file and line are added.
pub(super) fn walk(
    file: &Path,
    text: &str,
    mut visit: impl FnMut(Step, Place) -> Result<(), String>,
) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut place, mut counted) = (Place { line: 1, depth: 0 }, 0);
    loop {
        let event = reader.read_event();
        let read = (reader.buffer_position() as usize).clamp(counted, text.len());
        let line_ends = text.as_bytes()[counted..read].iter().filter(|&&byte| byte == b'\n');
        (place.line, counted) = (place.line + line_ends.count() as u64, read);
        let outcome = match &event {
            Ok(Event::Start(_)) if place.depth == MOST_DEPTH => {
                Err(format!("elements are nested past the limit of {MOST_DEPTH}"))
            }
            Ok(Event::Start(tag)) => {
                place.depth += 1;
                visit(Step::Start(tag.local_name().into_inner(), Attributes(tag)), place)
            }
            Ok(Event::End(tag)) => {
                let outcome = visit(Step::End(tag.local_name().into_inner()), place);
                place.depth = place.depth.saturating_sub(1);
                outcome
            }
            Ok(Event::Text(piece)) => visit(Step::Text(piece), place),
            Ok(Event::CData(piece)) => visit(Step::Text(piece), place),
            Ok(Event::GeneralRef(entity)) => {
                let letter = entity.resolve_char_ref().ok().flatten().map(String::from);
                match letter.as_deref().or(resolve_xml_entity(entity)) {
                    Some(piece) => visit(Step::Text(piece), place),
                    None => Err(format!(
                        "the entity {} is not one of XML's own",
                        super::text::quoted(entity)
                    )),
                }
            }
            Ok(Event::Eof) if place.depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the file is cut short".to_owned()),
            Ok(_) => Ok(()),
            Err(error) => Err(format!("not sound XML: {}", error.to_string().escape_debug())),
        };
        outcome.map_err(|cause| Error::at_line(file, place.line, cause))?;
    }
}

/// Calls `visit` with the name of each start tag. This is many times quicker than a [`walk`], and
/// good enough to hold a file to a limit before any of it is stored.
pub(super) fn skim(bytes: &[u8], mut visit: impl FnMut(&[u8])) {
    for tag in bytes.split(|&byte| byte == b'<').skip(1) {
        let length = tag.iter().position(|&byte| byte <= b' ' || byte == b'>' || byte == b'/');
        if let Some(length @ 1..) = length {
            visit(tag[..length].rsplit(|&byte| byte == b':').next().unwrap_or_default());
        }
    }
}

/// Refuses a text with more of these elements than a file may have sites.
pub(super) fn check_count(file: &Path, text: &str, element: &str) -> Result<()> {
    let mut count = 0;
    if text.len() > MOST_SITES * element.len() {
        skim(text.as_bytes(), |name| count += usize::from(name == element.as_bytes()));
    }
    limits::check_sites(file, count)
}

pub(super) fn root_name(file: &Path, text: &str) -> Result<String> {
    let mut root = None;
    let walked = walk(file, text, |step, _| match step {
        Step::Start(name, _) => {
            root = Some(name.to_owned());
            Err("found".to_owned())
        }
        _ => Ok(()),
    });
    root.ok_or_else(|| walked.err().unwrap_or_else(|| Error::in_file(file, "holds no XML element")))
}

/// The code page that the first line declares. Editors save UTF-8 and leave that line as it was,
/// so it counts only for bytes that are no UTF-8.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    let Ok(Event::Decl(declaration)) = quick_xml::Reader::from_reader(bytes).read_event() else {
        return None;
    };
    let label = declaration.encoding()?.ok()?.to_lowercase();
    let counts = !label.starts_with("utf") && std::str::from_utf8(bytes).is_err();
    Encoding::named(&label).ok().filter(|_| counts)
}
