//! The one place where a user's bytes become text.

use super::limits;
use crate::error::{Error, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::path::Path;

/// How much of a file's start shows whether it is UTF-16, or no text at all.
const SAMPLE_BYTES: usize = 512;
/// How many lines with other letters than ASCII a code page is guessed from.
const SAMPLE_LINES: usize = 2_000;

/// Text whose lines all end in `\n`.
pub(super) struct Decoded {
    pub text: String,
    /// The code page, if it was a guess.
    pub guessed: Option<&'static Encoding>,
}

/// Reads a text file in any usual encoding and with any line end.
pub(crate) fn read(file: &Path) -> Result<String> {
    let Decoded { text, guessed } = decode(limits::read(file)?, None, file)?;
    if let Some(encoding) = guessed {
        eprintln!("warning: {}: not UTF-8, so read as {}", file.display(), encoding.name());
    }
    Ok(text)
}

/// A byte-order mark goes before the `stated` encoding, and that before any guess.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    stated: Option<&'static Encoding>,
    file: &Path,
) -> Result<Decoded> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::in_file(file, "is UTF-32; save it as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let known = marked.or(stated).or_else(|| unmarked_utf16(&bytes));
    let guessed = if known.is_none() { guess_code_page(&bytes) } else { None };
    let encoding = known.or(guessed).unwrap_or(UTF_8);
    let decoded = if encoding == UTF_8 {
        String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            String::from_utf8_lossy(valid).into_owned()
        })
    } else {
        transcode(&bytes, encoding)
    };
    let text = decoded.map(with_plain_line_ends).map_err(|valid| {
        let valid = with_plain_line_ends(valid);
        let cause = format!(
            "holds a byte that is not {}; save the file as UTF-8, or for a table give \
             `import --encoding`",
            encoding.name()
        );
        Error::at_line(file, line_of(&valid, valid.len()), cause)
    })?;
    Ok(Decoded { text, guessed })
}

/// The encoding of a label such as `utf-8`, `cp1252`, `ANSI 1251` or `932`.
pub(crate) fn encoding_named(label: &str) -> Result<&'static Encoding, String> {
    let name = label.trim().to_lowercase();
    let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let standard = match number {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "65001" => "utf-8".to_owned(),
        _ if number.starts_with("8859") => format!("iso{number}"),
        _ => format!("windows-{number}"),
    };
    [name, standard]
        .iter()
        .find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()))
        .ok_or_else(|| format!("{label:?} is no known encoding; try utf-8 or windows-1252"))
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
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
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
fn guess_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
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

/// The error is the text before the first wrong byte.
fn transcode(mut bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() / 2 + SAMPLE_BYTES);
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => return Ok(text),
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            (DecoderResult::Malformed(..), _) => return Err(text),
        }
    }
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
