//! The encodings of text, by the names that users and files give them.

use encoding_rs::DecoderResult;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// One that web browsers know.
    Web(&'static encoding_rs::Encoding),
    /// A code page of DOS, which lives on in dbf files.
    Dos(u16),
}

impl Encoding {
    /// The encoding of a label such as `utf-8`, `cp1252`, `ANSI 1251` or `852`.
    pub fn named(label: &str) -> Result<Self, String> {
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
        let web = |name: &String| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let dos = number.parse().ok().filter(|page| DECODING_TABLE_CP_MAP.contains_key(page));
        let found = web(&name).or(web(&standard)).map(Self::Web).or(dos.map(Self::Dos));
        found.ok_or_else(|| format!("{label:?} is no known encoding; try utf-8 or windows-1252"))
    }

    /// The error is the text before the first wrong byte.
    pub(super) fn decode(self, bytes: Vec<u8>) -> Result<String, String> {
        match self {
            Self::Web(encoding) if encoding == encoding_rs::UTF_8 => String::from_utf8(bytes)
                .map_err(|error| {
                    let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                    String::from_utf8_lossy(valid).into_owned()
                }),
            Self::Web(encoding) => transcode(&bytes, encoding),
            Self::Dos(page) => {
                let table = &DECODING_TABLE_CP_MAP[&page];
                let mut letters = bytes.iter().map(|&byte| table.decode_char_checked(byte));
                let text: String = letters.by_ref().map_while(|letter| letter).collect();
                if text.chars().count() == bytes.len() { Ok(text) } else { Err(text) }
            }
        }
    }
}

impl std::fmt::Display for Encoding {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Web(encoding) => out.write_str(encoding.name()),
            Self::Dos(page) => write!(out, "code page {page}"),
        }
    }
}

fn transcode(mut bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Result<String, String> {
    const SPARE_BYTES: usize = 512;
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() / 2 + SPARE_BYTES);
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => return Ok(text),
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            (DecoderResult::Malformed(..), _) => return Err(text),
        }
    }
}
