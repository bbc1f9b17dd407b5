//! Tells a file's format from its first bytes, which is surer than its name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    /// Also xlsx, ods and KMZ.
    Zip,
    Gzip,
    Xls,
    Shapefile,
    GeoPackage,
    Pbf,
    Xml,
    Json,
}

impl Format {
    /// The error says what the file is, and what to do with it.
    pub fn of(head: &[u8]) -> Result<Self, &'static str> {
        // Byte-order marks and the zeros of UTF-16 are not graphic.
        let first_letter = head.iter().copied().find(u8::is_ascii_graphic);
        const OTHER_ARCHIVE: &str = "is packed with neither zip nor gzip alone; unpack it first";
        Ok(match head {
            [b'P', b'K', 3 | 5, 4 | 6, ..] => Self::Zip,
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Xls,
            [0, 0, 0x27, 0x0a, ..] => Self::Shapefile,
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
            | [0xfd, b'7', b'z', b'X', b'Z', ..]
            | [b'7', b'z', 0xbc, 0xaf, ..]
            | [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(OTHER_ARCHIVE),
            _ if head.get(257..262) == Some(b"ustar") && head[256] == 0 => {
                return Err(OTHER_ARCHIVE);
            }
            [b'P', b'A', b'R', b'1', 0x15, ..] => {
                return Err(
                    "is Parquet, which is not read; convert it, as with `ogr2ogr -f CSV -lco GEOMETRY=AS_WKT new.csv old.parquet`",
                );
            }
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [b'f', b'g', b'b', 3, ..] => {
                return Err(
                    "is Arrow or FlatGeobuf, which are not read; convert it, as with `ogr2ogr new.gpkg OLD`",
                );
            }
            _ if head.starts_with(b"SQLite format 3\0") => Self::GeoPackage,
            _ if head.get(6..15) == Some(b"OSMHeader") => Self::Pbf,
            _ if first_letter == Some(b'<') => Self::Xml,
            _ if k7_preamble(head).is_some() => Self::Text,
            _ if first_letter == Some(b'{') && opens_an_object(head) => Self::Json,
            _ => Self::Text,
        })
    }
}

/// The length of the line of JSON that stands above the table in a k7 trace.
pub(super) fn k7_preamble(text: &[u8]) -> Option<usize> {
    let start = text.iter().position(u8::is_ascii_graphic).filter(|&at| text[at] == b'{')?;
    let end = start + text[start..].iter().position(|byte| b"\r\n".contains(byte))?;
    // A spreadsheet pads the line with separators.
    let last = text[..end].iter().rfind(|it| it.is_ascii_graphic() && !b",;".contains(it))?;
    let next = text[end..].iter().find(|byte| byte.is_ascii_graphic())?;
    let is_closed = |line: &[u8]| {
        let count = |mark: u8| line.iter().filter(|&&byte| byte == mark).count();
        *last == b'}' && count(b'{') == count(b'}')
    };
    (opens_an_object(text) && is_closed(&text[..end]) && *next != b'{').then_some(end)
}

/// A table's first cell may be a GUID in braces.
fn opens_an_object(head: &[u8]) -> bool {
    head.iter().filter(|byte| byte.is_ascii_graphic()).nth(1) == Some(&b'"')
}

impl std::fmt::Display for Format {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Text => "a text table",
            Self::Zip => "a zip, xlsx, ods or KMZ file",
            Self::Gzip => "a gzip file",
            Self::Xls => "an xls workbook",
            Self::Shapefile => "a shapefile",
            Self::GeoPackage => "a GeoPackage",
            Self::Pbf => "an OpenStreetMap PBF file",
            Self::Xml => "a KML, GPX or OpenStreetMap file",
            Self::Json => "GeoJSON, Esri JSON or Overpass JSON",
        })
    }
}
