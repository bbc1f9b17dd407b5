//! The one place where a user's bytes become text.

use super::encoding::Encoding::{self, Web};
use super::limits;
use crate::error::{Error, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use std::path::Path;

/// How much of a file's start shows whether it is UTF-16, or no text at all.
const SAMPLE_BYTES: usize = 512;
/// How many lines with other letters than ASCII a code page is guessed from.
const SAMPLE_LINES: usize = 2_000;

/// Text whose lines all end in `\n`.
pub(super) struct Decoded {
    pub text: String,
    /// The code page, if it was a guess.
    pub guessed: Option<Encoding>,
}

/// Reads a text file in any usual encoding and with any line end.
pub(crate) fn read(file: &Path) -> Result<String> {
    let Decoded { text, guessed } = decode(limits::read(file)?, None, file, None)?;
    if let Some(encoding) = guessed {
        eprintln!("warning: {}: not UTF-8, so read as {encoding}", file.display());
    }
    Ok(text)
}

/// A byte-order mark goes before the `stated` encoding, and that before any guess. `flag` is the
/// one with which the user can state it.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    stated: Option<Encoding>,
    file: &Path,
    flag: Option<&str>,
) -> Result<Decoded> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::in_file(file, "is UTF-32; save it as UTF-8"));
    }
    let marked = encoding_rs::Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let known = marked.map(Web).or(stated).or_else(|| unmarked_utf16(&bytes).map(Web));
    let guessed = if known.is_none() { guess_code_page(&bytes).map(Web) } else { None };
    let encoding = known.or(guessed).unwrap_or(Web(UTF_8));
    let text = encoding.decode(bytes).map(with_plain_line_ends).map_err(|valid| {
        let valid = with_plain_line_ends(valid);
        let flag = flag.filter(|_| marked.is_none());
        let other_way = flag.map(|flag| format!(", or give `import {flag}`")).unwrap_or_default();
        let cause =
            format!("holds a byte that is not {encoding}; save the file as UTF-8{other_way}");
        Error::at_line(file, line_of(&valid, valid.len()), cause)
    })?;
    Ok(Decoded { text, guessed })
}

/// The line, counted from 1, on which a byte offset lies.
pub(crate) fn line_of(text: &str, offset: usize) -> u64 {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u64
}

/// A user's text in quotes for a message: escaped, and cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Digits and separators leave every other byte of UTF-16 zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>();
    let mostly_zero =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// `None` for UTF-8, even with a stray byte: a code page would garble all its other letters.
fn guess_code_page(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    if std::str::from_utf8(bytes).is_ok() {
        return None;
    }
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    if sound >= stray {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    for line in lines.filter(|line| !line.is_ascii()).take(SAMPLE_LINES) {
        detector.feed(line, false);
    }
    Some(detector.guess(None, Utf8Detection::Deny))
}

/// Works in place. It also drops the end-of-file mark of DOS programs.
fn with_plain_line_ends(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let repeats_line_end = after_return && *byte == b'\n';
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        !repeats_line_end
    });
    String::from_utf8(bytes).expect("only ASCII was changed")
}
