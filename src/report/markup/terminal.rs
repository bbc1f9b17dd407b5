//! Tables for a terminal, never wider than 100 columns, piped or not.

use super::fit::{Part, parts, wrap};
use crate::harness::record::printable;
use crate::report::table::{Group, Table};
use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Width, presets};

const WIDTH: usize = 100;

pub(crate) fn render(tables: &[Table]) -> String {
    tables.iter().map(render_one).collect::<Vec<_>>().join("\n")
}

fn render_one(table: &Table) -> String {
    let notes = table.notes.iter().flat_map(|note| wrap(&printable(note), WIDTH));
    let lines = parts(table, WIDTH).into_iter().flat_map(|part| grid(&part));
    lines.chain(notes).map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn grid(part @ Part { table, widths }: &Part) -> Vec<String> {
    let mut grid = comfy_table::Table::new();
    let mut style = presets::UTF8_HORIZONTAL_ONLY;
    if !part.has_tall_groups() {
        style = style.row_separator(comfy_table::LineStyle::none());
    }
    grid.load_style(style).set_content_arrangement(ContentArrangement::Disabled);
    grid.set_header(table.columns.iter().map(|column| column.heading('\n')));
    grid.add_rows(table.groups.iter().map(|group| stacked_cells(group, widths.len())));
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

/// One cell of several lines for each column.
fn stacked_cells(group: &Group, columns: usize) -> Vec<String> {
    let lines = Vec::from_iter(group.lines(columns));
    let cell = |place| Vec::from_iter(lines.iter().map(|line: &Vec<&str>| line[place])).join("\n");
    (0..columns).map(cell).collect()
}
