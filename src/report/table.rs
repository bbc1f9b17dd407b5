//! A table as plain text cells, before any markup.

/// Cells hold users' text as it is. Each markup escapes it.
pub(crate) struct Table {
    pub columns: Vec<Column>,
    pub groups: Vec<Group>,
    /// Sentences to go below the table.
    pub notes: Vec<String>,
}

impl Table {
    /// The first column and those at these further places, without the notes.
    pub fn part(&self, places: &[usize]) -> Self {
        let row =
            |row: &Vec<String>| places.iter().map_while(|&it| row.get(it - 1).cloned()).collect();
        let group = |group: &Group| Group {
            label: group.label.clone(),
            rows: group.rows.iter().map(row).collect(),
        };
        Self {
            columns: [0].iter().chain(places).map(|&place| self.columns[place]).collect(),
            groups: self.groups.iter().map(group).collect(),
            notes: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    pub title: &'static str,
    pub unit: Option<&'static str>,
    /// Figures go to the right, and text to the left.
    pub is_figure: bool,
    /// Where room is short, it wraps before names do.
    pub wraps_first: bool,
}

impl Column {
    pub const fn text(title: &'static str) -> Self {
        Self { title, unit: None, is_figure: false, wraps_first: false }
    }

    pub const fn phrase(title: &'static str) -> Self {
        Self { wraps_first: true, ..Self::text(title) }
    }

    pub const fn figure(title: &'static str) -> Self {
        Self { is_figure: true, ..Self::text(title) }
    }

    pub const fn measure(title: &'static str, unit: &'static str) -> Self {
        Self { unit: Some(unit), ..Self::figure(title) }
    }

    /// The title, then the unit after `gap`.
    pub fn heading(&self, gap: char) -> String {
        self.unit.map_or_else(|| self.title.to_owned(), |unit| format!("{}{gap}{unit}", self.title))
    }
}

/// Rows that belong together, between two rules.
pub(crate) struct Group {
    /// The lines of the first column. They describe the whole group, and not the row beside them.
    pub label: Vec<String>,
    /// The cells of the other columns. A short row ends in empty cells.
    pub rows: Vec<Vec<String>>,
}

impl Group {
    /// Full rows, with the label running down the first column.
    pub fn lines(&self, columns: usize) -> impl Iterator<Item = Vec<&str>> {
        (0..self.label.len().max(self.rows.len())).map(move |line| {
            let label = self.label.get(line).map_or("", String::as_str);
            let cells = self.rows.get(line).into_iter().flatten().map(String::as_str);
            [label].into_iter().chain(cells).chain(std::iter::repeat("")).take(columns).collect()
        })
    }
}
