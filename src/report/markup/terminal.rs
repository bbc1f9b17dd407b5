//! Tables for a terminal, never wider than 100 columns, piped or not.

use crate::harness::record::printable;
use crate::report::table::{Column, Group, Table};
use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Width, presets};

const WIDTH: usize = 100;
/// The label column wraps to make room for the others, down to this.
const LEAST_LABEL_WIDTH: usize = 18;
const LEAST_TEXT_WIDTH: usize = 11;

pub(crate) fn render(tables: &[Table]) -> String {
    tables.iter().map(render_one).collect::<Vec<_>>().join("\n")
}

fn render_one(table: &Table) -> String {
    let notes = table.notes.iter().flat_map(|note| wrap(&printable(note), WIDTH));
    lines(table).into_iter().chain(notes).map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// Columns that do not fit go on below, beside the names again.
fn lines(table: &Table) -> Vec<String> {
    let (widths, count) = (fitted_widths(table), table.columns.len());
    let fitting = (1..=count).rfind(|&end| total(&widths[..end]) <= WIDTH).unwrap_or(0);
    let names = if table.columns.get(1).is_some_and(|it| !it.is_figure) { 2 } else { 1 };
    if fitting == count || fitting <= names {
        return grid(table, &widths);
    }
    let below = Vec::from_iter((1..names).chain(fitting..count));
    [lines(&table.part(&Vec::from_iter(1..fitting))), lines(&table.part(&below))].concat()
}

fn grid(table: &Table, widths: &[usize]) -> Vec<String> {
    let mut grid = comfy_table::Table::new();
    let mut style = presets::UTF8_HORIZONTAL_ONLY;
    if table.groups.iter().all(|group| group.label.len().max(group.rows.len()) == 1) {
        style = style.row_separator(comfy_table::LineStyle::none());
    }
    grid.load_style(style).set_content_arrangement(ContentArrangement::Disabled);
    grid.set_header(table.columns.iter().map(|column| column.heading('\n')));
    grid.add_rows(table.groups.iter().map(|group| stacked_cells(group, widths)));
    for ((column, model), width) in grid.column_iter_mut().zip(&table.columns).zip(widths) {
        column.set_padding((0, 0));
        column.set_constraint(ColumnConstraint::Absolute(Width::Fixed(*width as u16)));
        column.set_cell_alignment(if model.is_figure {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    grid.lines().collect()
}

fn total(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + widths.len() - 1
}

/// Each column's width, with any room to spare in front of it. Only text columns give way.
fn fitted_widths(table: &Table) -> Vec<usize> {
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
        let excess = total(&widths).saturating_sub(WIDTH);
        widths[place] -= excess.min(widths[place].saturating_sub(least[place]));
    }
    if total(&widths) + widths.len() <= WIDTH {
        let last = widths.len() - 1;
        let pads = |place: usize| {
            table.columns[place].is_figure || place < last && !table.columns[place + 1].is_figure
        };
        (0..=last).filter(|&place| pads(place)).for_each(|place| widths[place] += 1);
    }
    widths
}

/// One cell of several lines for each column, wrapped here so that rows stay level.
fn stacked_cells(group: &Group, widths: &[usize]) -> Vec<String> {
    let label = group.label.iter().flat_map(|line| wrap(&printable(line), widths[0]));
    let mut columns = vec![Vec::new(); widths.len()];
    columns[0].extend(label);
    for row in &group.rows {
        for ((lines, cell), &width) in columns[1..].iter_mut().zip(row).zip(&widths[1..]) {
            lines.extend(wrap(&printable(cell), width));
        }
        let height = columns[1..].iter().map(Vec::len).max().unwrap_or(0);
        columns[1..].iter_mut().for_each(|lines| lines.resize(height, String::new()));
    }
    columns.into_iter().map(|lines| lines.join("\n")).collect()
}

/// Breaks after a space or a plus where it can, and anywhere where it must.
fn wrap(text: &str, width: usize) -> Vec<String> {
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
