//! Writes one table in each format, straight from the formats' own documents.

use crate::support::zipped;
use serde_json::{Map, Value, json};

#[derive(Clone, Debug)]
pub enum Entry {
    Text(String),
    Number(f64),
    /// A stored number, which a workbook shows with this unit. Under `%` it is a fraction.
    Shown(f64, &'static str),
}

/// The first row is the header. In a layer, the columns `lon` and `lat` become the geometry too.
pub type Table = Vec<Vec<Entry>>;

impl Entry {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) | Self::Shown(number, _) => number.to_string(),
        }
    }
}

pub fn csv(table: &Table, separator: u8, decimal_comma: bool) -> Vec<u8> {
    let mut out = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    let cell = |entry: &Entry| match entry {
        Entry::Number(_) if decimal_comma => entry.text().replace('.', ","),
        _ => entry.text(),
    };
    table.iter().for_each(|row| out.write_record(row.iter().map(cell)).unwrap());
    out.into_inner().unwrap()
}

fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}

/// An xlsx file from the XML of its rows, its styles and its shared strings.
pub fn workbook(rows: &str, styles: &str, strings: &str) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        let one = format!(r#"<Relationship Id="a" Type="{RELATION}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{one}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="Sheet1" sheetId="1" r:id="a"/></sheets>"#;
    zipped(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/a.xml").as_bytes()),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATION}">{sheets}</workbook>"#).as_bytes(),
        ),
        ("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>").as_bytes()),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>").as_bytes()),
        (
            "xl/worksheets/a.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").as_bytes(),
        ),
    ])
}

pub fn xlsx(table: &Table) -> Vec<u8> {
    let (mut codes, mut styles, mut count) = (String::new(), String::new(), 0);
    let mut cell = |entry: &Entry| match entry {
        Entry::Text(text) => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, escaped(text)),
        Entry::Number(number) => format!("<c><v>{number}</v></c>"),
        Entry::Shown(number, unit) => {
            let code = match *unit {
                "%" => "0.0%".to_owned(),
                "€" => r"#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]".to_owned(),
                "$" => r#"_("$"* #,##0.00_)"#.to_owned(),
                "\"" | "'" => format!("0.0\\{unit}"),
                _ => format!("General\" {unit}\""),
            };
            count += 1;
            codes +=
                &format!(r#"<numFmt numFmtId="{}" formatCode="{}"/>"#, 163 + count, escaped(&code));
            styles += &format!(r#"<xf numFmtId="{}"/>"#, 163 + count);
            format!(r#"<c s="{count}"><v>{number}</v></c>"#)
        }
    };
    let row =
        |row: &Vec<Entry>| format!("<row>{}</row>", String::from_iter(row.iter().map(&mut cell)));
    let rows = String::from_iter(table.iter().map(row));
    workbook(
        &rows,
        &format!(r#"<numFmts>{codes}</numFmts><cellXfs><xf numFmtId="0"/>{styles}</cellXfs>"#),
        "",
    )
}

pub fn ods(table: &Table) -> Vec<u8> {
    let cell = |entry: &Entry| {
        let (kind, shown) = match *entry {
            Entry::Text(_) => ("string\"", entry.text()),
            Entry::Number(_) => ("float\"", entry.text()),
            Entry::Shown(number, "%") => ("percentage\"", format!("{:.1}%", number * 100.0)),
            Entry::Shown(number, "€") => {
                (r#"currency" currency="EUR""#, format!("{number:.2} €"))
            }
            Entry::Shown(number, unit) => ("float\"", format!("{number:.1} {unit}")),
        };
        let (value, shown) = (escaped(&entry.text()), escaped(&shown));
        format!(r#"<table-cell value="{value}" value-type="{kind}><p>{shown}</p></table-cell>"#)
    };
    let row = |row: &Vec<Entry>| {
        format!("<table-row>{}</table-row>", String::from_iter(row.iter().map(cell)))
    };
    let content =
        format!("<table name='Sheet1'>{}</table>", String::from_iter(table.iter().map(row)));
    zipped(&[("mimetype", b""), ("content.xml", content.as_bytes())])
}

fn position(table: &Table, row: &[Entry]) -> [f64; 2] {
    ["lon", "lat"].map(|axis| {
        let column = table[0].iter().position(|name| name.text() == axis);
        column.map_or(0.0, |at| row[at].text().parse().unwrap())
    })
}

pub fn geojson(table: &Table) -> Vec<u8> {
    let value = |entry: &Entry| match entry {
        Entry::Text(text) if text.is_empty() => Value::Null,
        Entry::Text(text) => json!(text),
        Entry::Number(number) | Entry::Shown(number, _) => json!(number),
    };
    let feature = |row: &Vec<Entry>| {
        let properties =
            Map::from_iter(table[0].iter().map(Entry::text).zip(row.iter().map(value)));
        let geometry = json!({"type": "Point", "coordinates": position(table, row)});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    };
    let features = Vec::from_iter(table[1..].iter().map(feature));
    json!({"type": "FeatureCollection", "features": features}).to_string().into_bytes()
}

/// A zipped shapefile, whose names are cut to ten bytes.
pub fn shapefile(table: &Table) -> Vec<u8> {
    const WIDTH: usize = 40;
    const PRJ: &str = r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
        PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]"#;
    let (names, rows) = table.split_first().unwrap();
    let padded = |bytes: &[u8], length: usize, with: u8| {
        Vec::from_iter(bytes.iter().copied().chain(std::iter::repeat(with)).take(length))
    };
    let sizes =
        [33 + 32 * names.len(), 1 + WIDTH * names.len()].map(|it| (it as u16).to_le_bytes());
    let header =
        [&[3, 126, 1, 1][..], &(rows.len() as u32).to_le_bytes(), &sizes.concat()].concat();
    let mut dbf = padded(&header, 32, 0);
    for (column, name) in names.iter().enumerate() {
        let is_text =
            rows.iter().any(|row| matches!(&row[column], Entry::Text(it) if !it.is_empty()));
        dbf.extend(padded(name.text().as_bytes(), 10, 0));
        dbf.extend(padded(&[0, if is_text { b'C' } else { b'N' }, 0, 0, 0, 0, WIDTH as u8], 22, 0));
    }
    dbf.push(b'\r');
    let mut shp = std::io::Cursor::new(Vec::new());
    let mut shapes = shapefile::ShapeWriter::new(&mut shp);
    for row in rows {
        dbf.push(b' ');
        dbf.extend(row.iter().flat_map(|it| padded(it.text().as_bytes(), WIDTH, b' ')));
        let [x, y] = position(table, row);
        shapes.write_shape(&shapefile::Point::new(x, y)).unwrap();
    }
    drop(shapes);
    zipped(&[("a.shp", shp.get_ref()), ("a.dbf", &dbf), ("a.prj", PRJ.as_bytes())])
}

/// A map of so many bare nodes at one point, in one block that is not compressed.
pub fn pbf_of_nodes(count: usize) -> Vec<u8> {
    fn number(value: usize) -> Vec<u8> {
        let rests = std::iter::successors(Some(value), |it| Some(it >> 7).filter(|&it| it > 0));
        rests.map(|it| (it & 127) as u8 | if it > 127 { 128 } else { 0 }).collect()
    }
    let field = |key: u8, bytes: &[u8]| [&[key << 3 | 2][..], &number(bytes.len()), bytes].concat();
    let block = |kind: &[u8], content: &[u8]| {
        let blob = field(1, content);
        let header = [field(1, kind), vec![3 << 3], number(blob.len())].concat();
        [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
    };
    let nodes = [(1, 2), (8, 0), (9, 0)].map(|(key, step)| field(key, &vec![step; count]));
    let data = [field(1, &field(1, b"")), field(2, &field(2, &nodes.concat()))].concat();
    [block(b"OSMHeader", &field(4, b"DenseNodes")), block(b"OSMData", &data)].concat()
}
