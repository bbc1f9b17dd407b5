//! Fits a table into so many characters, for the markups that cannot do so themselves.

use crate::harness::record::printable;
use crate::report::table::{Column, Group, Table};

/// The label column wraps to make room for the others, down to this.
const LEAST_LABEL_WIDTH: usize = 18;
const LEAST_TEXT_WIDTH: usize = 11;

/// Some of a table's columns, with long cells wrapped onto further rows.
pub(super) struct Part {
    pub table: Table,
    pub widths: Vec<usize>,
}

impl Part {
    /// Whether groups need rules between them.
    pub fn has_tall_groups(&self) -> bool {
        self.table.groups.iter().any(|group| group.label.len().max(group.rows.len()) > 1)
    }
}

/// Columns that do not fit go on in a further part, beside the names again.
pub(super) fn parts(table: &Table, room: usize) -> Vec<Part> {
    let (widths, count) = (fitted_widths(table, room), table.columns.len());
    let fitting = (1..=count).rfind(|&end| total(&widths[..end]) <= room).unwrap_or(0);
    let names = if table.columns.get(1).is_some_and(|it| !it.is_figure) { 2 } else { 1 };
    if fitting == count || fitting <= names {
        let groups = table.groups.iter().map(|group| wrapped(group, &widths)).collect();
        let table = Table { columns: table.columns.clone(), groups, notes: Vec::new() };
        return vec![Part { table, widths }];
    }
    let places = [Vec::from_iter(1..fitting), Vec::from_iter((1..names).chain(fitting..count))];
    places.iter().flat_map(|places| parts(&table.part(places), room)).collect()
}

fn total(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + widths.len() - 1
}

/// Each column's width, with any room to spare in front of it. Only text columns give way.
fn fitted_widths(table: &Table, room: usize) -> Vec<usize> {
    let columns = &table.columns;
    let heading_width = |it: &Column| it.heading('\n').lines().map(width_of).max().unwrap_or(0);
    let mut widths = Vec::from_iter(columns.iter().map(heading_width));
    let mut least = vec![LEAST_TEXT_WIDTH; columns.len()];
    least[0] = LEAST_LABEL_WIDTH;
    for line in table.groups.iter().flat_map(|group| group.lines(columns.len())) {
        for (place, cell) in line.into_iter().map(printable).enumerate() {
            widths[place] = widths[place].max(width_of(&cell));
            if columns[place].wraps_first {
                least[place] = cell.split(' ').map(width_of).fold(least[place], usize::max);
            }
        }
    }
    let mut giving = Vec::from_iter((0..columns.len()).filter(|&it| !columns[it].is_figure));
    giving.sort_by_key(|&place| !columns[place].wraps_first);
    for place in giving {
        let excess = total(&widths).saturating_sub(room);
        widths[place] -= excess.min(widths[place].saturating_sub(least[place]));
    }
    if total(&widths) + widths.len() <= room {
        let last = widths.len() - 1;
        let pads = |place: usize| {
            table.columns[place].is_figure || place < last && !table.columns[place + 1].is_figure
        };
        (0..=last).filter(|&place| pads(place)).for_each(|place| widths[place] += 1);
    }
    widths
}

fn wrapped(group: &Group, widths: &[usize]) -> Group {
    let label = group.label.iter().flat_map(|line| wrap(&printable(line), widths[0]));
    let rows = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths[1..]).map(|(cell, &it)| wrap_cell(cell, it));
        let cells = Vec::from_iter(cells);
        let height = cells.iter().map(Vec::len).max().unwrap_or(0);
        let row = |line| cells.iter().map(|it| it.get(line).cloned().unwrap_or_default()).collect();
        Vec::from_iter((0..height).map(row))
    };
    Group { label: label.collect(), rows: group.rows.iter().flat_map(rows).collect() }
}

/// An indented cell keeps its indent on every line.
fn wrap_cell(cell: &str, width: usize) -> Vec<String> {
    let (indent, text) = cell.strip_prefix("  ").map_or(("", cell), |text| ("  ", text));
    let lines = wrap(&printable(text), width.saturating_sub(indent.len()));
    lines.into_iter().map(|line| format!("{indent}{line}")).collect()
}

/// Breaks after a space or a plus where it can, and anywhere where it must.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_inclusive([' ', '+']) {
        let fits_alone = width_of(word.trim_end()) <= width;
        if fits_alone && width_of(&line) + width_of(word.trim_end()) > width {
            lines.push(std::mem::take(&mut line));
        }
        for character in word.chars() {
            line.push(character);
            if !fits_alone && width_of(line.trim_end()) > width {
                line.pop();
                lines.push(std::mem::replace(&mut line, character.to_string()));
            }
        }
    }
    lines.into_iter().chain([line]).map(|line| line.trim_end().to_owned()).collect()
}

fn width_of(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}
