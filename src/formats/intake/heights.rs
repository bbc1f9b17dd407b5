//! A column of antenna heights.

use super::names::words;
use super::quantity::{Column, Doubt, Reading, UnitChoice, cell_is};
use super::source::Source;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::unit::Unit;
use crate::formats::value::written::{Written, is_all_nines, is_unknown};
use crate::instance::{HEIGHTS_M, PoleDetails};

const FLAG: &str = "--height-unit m|ft|in|cm|mm";
/// How the words end that a unit is run together with, as in `POLEHTFT`.
const STEMS: [&str; 10] =
    ["height", "hgt", "ht", "length", "len", "agl", "höhe", "hoehe", "hauteur", "altura"];
/// Few poles and street lamps are taller than this in metres, or shorter in feet.
const TALL: f64 = 15.0;
/// A meter's own antenna is higher.
const LOW_M: f64 = 1.5;

/// A height in metres for each pole that has one.
pub(super) fn read(mut column: Column, source: &Source) -> Result<Reading<Option<f64>>, Doubt> {
    let (heading, by_flag) = (column.heading, source.details.height_unit);
    if by_flag.is_some() {
        column.drop_common_format();
    }
    let named = units_in(heading);
    let mut choice =
        UnitChoice::new((heading, named.first().copied()), (FLAG, by_flag), Unit::METRES);
    let values =
        Vec::from_iter(column.cells.iter().map(|it| height_m(heading, &mut choice, (it.0, &it.1))));
    choice.check()?;

    let mut heights = Vec::from_iter(values.iter().flatten().flatten().copied());
    heights.sort_by(f64::total_cmp);
    let quartile = |at: usize| heights.get(heights.len().saturating_sub(1) * at / 4).copied();
    let (middle, upper) = (quartile(2).unwrap_or(TALL), quartile(3).unwrap_or(TALL));
    let unclear = if named.len() > 1 && !choice.has_flag() {
        Some("under a heading that names several units")
    } else if choice.is_assumed() && middle > *HEIGHTS_M.end() {
        Some("and most are too high for metres")
    } else if choice.is_assumed() && class_place(heading).is_some() {
        Some("and poles with a class are often measured in feet")
    } else {
        None
    };
    let first = values.iter().position(|it| matches!(it, Ok(Some(_))));
    if let Some((why, (place, cell))) = unclear.zip(first.map(|at| &column.cells[at])) {
        let cause =
            format!("{}, {why}; give the unit with `import {FLAG}`", cell_is(heading, cell));
        return Err(Doubt { place: *place, cause });
    }

    let mut warnings = Vec::from_iter(choice.overruled());
    if choice.is_assumed() && (middle > TALL || upper > 1.5 * TALL) {
        warnings.push(format!(
            "heights such as {upper} look like feet, and are read as metres; `import --height-unit \
             ft` or `--height-unit m` says which"
        ));
    } else if upper < LOW_M && !choice.has_flag() && !source.is_in_folder() {
        warnings.push(format!(
            "heights such as {upper} m are very low; `import {FLAG}` gives their unit"
        ));
    }
    // In a folder, an empty cell is the way to ask for the scenario's height.
    let is_meant = |at: usize| source.is_in_folder() && column.cells[at].1 == Cell::Empty;
    let unknown = (0..values.len()).filter(|&at| values[at] == Ok(None) && !is_meant(at));
    warnings.extend(column.counted(unknown).map(|poles| {
        format!("the height is unknown for {poles}, so the scenario's `dap_height_m` is used")
    }));

    let checked = |value: Result<Option<f64>, String>| {
        let height_m = value?;
        PoleDetails { height_m, ..PoleDetails::default() }.check().map(|()| height_m)
    };
    let how = format!("from {} {}", quoted(heading), choice.told(|unit| unit.name.to_owned()));
    Ok(Reading { values: values.into_iter().map(checked).collect(), how, warnings })
}

fn height_m(
    heading: &str,
    choice: &mut UnitChoice,
    (place, cell): (u64, &Cell),
) -> Result<Option<f64>, String> {
    if is_unknown(cell) {
        return Ok(None);
    }
    let spelled = cell.spelled();
    let fault = |why: &str| format!("{}, {why}", cell_is(heading, cell));
    let parts = spelled.split_once(['-', '/', '–']).filter(|(first, _)| !first.is_empty());
    let written = match (class_place(heading).zip(parts), cell) {
        (Some((place, (first, second))), Cell::Text(_)) => {
            Written::of_text([second, first][place].trim())
        }
        _ => match feet_and_inches(&spelled) {
            Some(feet) => return Ok(Some(choice.convert((place, cell), feet, Some(Unit::FEET)))),
            None => Written::of(cell),
        },
    };
    let written = written.filter(|it| it.readings().next().is_some()).ok_or_else(|| {
        fault(match parts {
            Some(_) => {
                "which is not one number (a height and a class need a heading such as \
                        `Height-Class (ft)`)"
            }
            None => "which is not a decimal number",
        })
    })?;
    let own = Unit::length(&written.label);
    if own.is_none() && !written.label.is_empty() {
        return Err(fault("which is in no known unit of length"));
    }
    // The two readings of `10.668` differ a thousandfold, so the range tells which is meant.
    let is_possible =
        |number: &f64| HEIGHTS_M.contains(&own.unwrap_or(choice.bare()).apply(*number));
    let possible = written.readings().filter(is_possible).reduce(f64::max);
    let number = possible.or(written.readings().reduce(f64::min)).unwrap_or_default();
    let is_stand_in =
        possible.is_none() && (number == 0.0 || number == -1.0 || is_all_nines(number));
    Ok((!is_stand_in).then(|| choice.convert((place, cell), number, own)))
}

/// The feet in `29' 6"`, `29'-6"` or `29 ft 6 in`.
fn feet_and_inches(text: &str) -> Option<f64> {
    let (feet, rest) = text.split_at(text.find(|it: char| !it.is_ascii_digit())?);
    let (mark, rest) = rest.split_at(rest.find(|it: char| it.is_ascii_digit())?);
    Unit::length(mark.trim_matches([' ', '-', ','])).filter(|&it| it == Unit::FEET)?;
    let written = Written::of_text(rest)?;
    let is_inches = written.label.is_empty() || Unit::length(&written.label) == Some(Unit::INCHES);
    // `1'000` is a thousand in Switzerland.
    let inches = written.small().filter(|&it| is_inches && it < 12.0 && !rest.starts_with("00"))?;
    Some(feet.parse::<f64>().ok()? + inches / 12.0)
}

/// Where a heading such as `Height-Class` puts the class: first (0) or second (1).
fn class_place(heading: &str) -> Option<usize> {
    let name = words(heading).concat();
    let class = name.find("class").or(name.find("cls"))?;
    Some(usize::from(STEMS.iter().filter_map(|stem| name.find(stem)).all(|stem| stem < class)))
}

/// The units that a heading names. What stands in brackets goes first.
fn units_in(heading: &str) -> Vec<Unit> {
    let glued = |word: &String| {
        let after = |stem: &&str| Unit::length(word.rsplit_once(stem)?.1);
        let ends_in_feet = word.ends_with("feet") || word == "hft";
        STEMS.iter().find_map(after).or(ends_in_feet.then_some(Unit::FEET))
    };
    let named = |text: &str| {
        let mut words = words(text);
        // But for the last word, `in` is a preposition.
        let last = words.pop_if(|it| it == "in" && !text.ends_with('_'));
        let words = words.into_iter().filter(|it| it != "in").chain(last);
        let units = words.filter_map(|word| Unit::length(&word).or_else(|| glued(&word)));
        let mut units = Vec::from_iter(units.chain(Unit::length(text.trim())));
        units.dedup();
        units.pop_if(|it| *it == Unit::INCHES && text.to_lowercase().contains("ft"));
        units
    };
    let brackets = heading.split(['(', '[']).skip(1).filter_map(|it| it.split([')', ']']).next());
    brackets.chain([heading]).map(named).find(|units| !units.is_empty()).unwrap_or_default()
}
