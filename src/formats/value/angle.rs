//! Degrees, minutes and seconds as people write them.

use std::borrow::Cow;

const DEGREE_MARKS: [char; 5] = ['°', 'º', '˚', 'd', 'D'];
const MINUTE_MARKS: [char; 7] = ['\'', '′', '’', '‘', '´', '`', 'm'];
const SECOND_MARKS: [char; 5] = ['"', '″', '”', '“', 's'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::formats) struct Angle {
    pub degrees: f64,
    /// 0 for east or west and 1 for north or south, where a letter says so.
    pub axis: Option<usize>,
    /// It has a letter or a degree sign, so it can be nothing but an angle.
    pub is_marked: bool,
}

/// Reads `44°54'03.6"N`, `N 44° 54.06'`, `-93 12 3.6`, `44:54:03.6`, `44d54m03.6s`, `44°54'.06N` or
/// `44.901 N`.
pub(in crate::formats) fn parse(cell: &str) -> Option<Angle> {
    let cell = with_marks_last(cell.trim());
    let (text, hemisphere) = split_hemisphere(&cell);
    let unsigned = text.strip_prefix(['-', '\u{2212}']);
    let letter_is_negative = matches!(hemisphere, Some('S' | 'W'));
    if unsigned.is_some() && hemisphere.is_some() && !letter_is_negative {
        return None;
    }
    let negative = unsigned.is_some() || letter_is_negative;
    let mut rest = unsigned.or(text.strip_prefix('+')).unwrap_or(text).trim_start();
    // In the last unit that was read.
    let (mut count, mut has_fraction) = (0.0, false);
    let units: [(&[char], f64); 3] =
        [(&DEGREE_MARKS, 1.0), (&MINUTE_MARKS, 60.0), (&SECOND_MARKS, 3600.0)];
    for (marks, per_degree) in units {
        let length = rest.find(|it: char| !it.is_ascii_digit() && it != '.' && it != ',');
        let (digits, after) = rest.split_at(length.unwrap_or(rest.len()));
        let value: f64 = digits.replace(',', ".").parse().ok()?;
        let is_loose = per_degree > 1.0 && digits.starts_with(['.', ',']);
        if has_fraction || is_loose || value > if per_degree == 1.0 { 360.0 } else { 60.0 } {
            return None;
        }
        has_fraction = digits.contains(['.', ',']);
        count = count * 60.0 + value;
        let after = after.trim_start();
        let two_primes = || after.strip_prefix(MINUTE_MARKS)?.strip_prefix(MINUTE_MARKS);
        let marked = two_primes().filter(|_| per_degree == 3600.0).or(after.strip_prefix(marks));
        // Without a letter, dashes would make an angle of a date.
        let joined = after.strip_prefix(|it| it == ':' || it == '-' && hemisphere.is_some());
        rest = marked.or(joined).unwrap_or(after).trim_start();
        if rest.is_empty() {
            // To a ten-thousandth of a millimetre, which drops the noise of the division.
            let degrees = (count / per_degree * 1e12).round() / 1e12;
            return Some(Angle {
                degrees: if negative { -degrees } else { degrees },
                axis: hemisphere.map(|letter| usize::from(matches!(letter, 'N' | 'S'))),
                is_marked: hemisphere.is_some() || text.contains(&DEGREE_MARKS[..3]),
            });
        }
    }
    None
}

/// Charts put the unit's mark before the decimal point: `22'.55` is `22.55'`.
fn with_marks_last(text: &str) -> Cow<'_, str> {
    let moved = || {
        let (before, fraction) = text.split_at(text.find(['.', ','])?);
        let whole = before.trim_end_matches(|it: char| !it.is_ascii_digit());
        let marks = before[whole.len()..].trim();
        let digits = fraction[1..].bytes().take_while(u8::is_ascii_digit).count();
        let (fraction, rest) = fraction.split_at(1 + digits);
        let is_mark = |it| [&DEGREE_MARKS[..], &MINUTE_MARKS, &SECOND_MARKS].concat().contains(&it);
        (!whole.is_empty() && digits > 0 && !marks.is_empty() && marks.chars().all(is_mark))
            .then(|| format!("{whole}{fraction}{marks}{rest}"))
    };
    moved().map_or(text.into(), Cow::Owned)
}

fn split_hemisphere(text: &str) -> (&str, Option<char>) {
    let is_letter = |letter: &char| "NSEWnsew".contains(*letter);
    if let Some(letter) = text.chars().next().filter(is_letter) {
        return (text[1..].trim(), Some(letter.to_ascii_uppercase()));
    }
    let Some(letter) = text.chars().next_back().filter(is_letter) else { return (text, None) };
    let before = &text[..text.len() - 1];
    // Where `m` marks the minutes, an `s` after digits marks the seconds.
    if letter == 's' && before.contains('m') && before.ends_with(|it: char| it.is_ascii_digit()) {
        return (text, None);
    }
    (before.trim(), Some(letter.to_ascii_uppercase()))
}
