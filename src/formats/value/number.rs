//! Numbers as people write them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

/// Marks that group thousands whatever the decimal mark is.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// The value of a cell, if it is a finite number with this decimal mark.
pub(in crate::formats) fn parse(cell: &str, decimal: DecimalMark) -> Option<f64> {
    let plain = (decimal == DecimalMark::Point || !cell.contains('.')).then(|| cell.parse().ok());
    plain.flatten().or_else(|| parse_spelled(cell, decimal)).filter(|value| value.is_finite())
}

fn parse_spelled(cell: &str, decimal: DecimalMark) -> Option<f64> {
    let (mark, thousands) = match decimal {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let cell = cell.trim_end_matches('°');
    let (sign, unsigned) = match cell.strip_prefix(['-', '\u{2212}']) {
        Some(unsigned) => ("-", unsigned),
        None => ("", cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, "0"));
    let group_mark = whole.chars().find(|it| *it == thousands || GROUP_MARKS.contains(it));
    let groups: Vec<&str> = whole.split(group_mark.unwrap_or(thousands)).collect();
    let (first, rest) = groups.split_first()?;
    let grouped_in_threes = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    let sound = (rest.is_empty() || grouped_in_threes)
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && !unsigned.is_empty()
        && !fraction.is_empty();
    sound.then(|| format!("{sign}{digits}.{fraction}").parse().ok()).flatten()
}

/// The value under either decimal mark, for telling numbers from words.
pub(in crate::formats) fn parse_any(cell: &str) -> Option<f64> {
    parse(cell, DecimalMark::Point).or_else(|| parse(cell, DecimalMark::Comma))
}

/// What one cell shows of a table's decimal mark.
pub(in crate::formats) enum Evidence {
    Nothing,
    Certain(DecimalMark),
    /// `1,234` or `1.234`: this is the decimal mark, or else it groups thousands.
    Ambiguous(DecimalMark),
}

pub(in crate::formats) fn evidence(cell: &str) -> Evidence {
    if !cell.contains(['.', ',']) {
        return Evidence::Nothing;
    }
    match (parse(cell, DecimalMark::Point), parse(cell, DecimalMark::Comma)) {
        (None, None) => Evidence::Nothing,
        (Some(_), None) => Evidence::Certain(DecimalMark::Point),
        (None, Some(_)) => Evidence::Certain(DecimalMark::Comma),
        _ if cell.contains('.') => Evidence::Ambiguous(DecimalMark::Point),
        _ => Evidence::Ambiguous(DecimalMark::Comma),
    }
}
