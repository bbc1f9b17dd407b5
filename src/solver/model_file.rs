//! Programs as MPS and LP files. HiGHS has a writer, but CBC misreads its LP section names.

use super::Program;
use crate::error::{Error, Result};
use good_lp::{Expression, IntoAffineExpression, Variable, VariableDefinition};
use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::path::Path;

const OBJECTIVE: &str = "daps";
/// GLPK reads no LP file without a row, nor a sum without a term. This names what stands in.
const PLACEHOLDER: &str = "nothing";

/// Columns with their coefficients.
type Terms = Vec<(usize, f64)>;

struct Row<'a> {
    name: &'a str,
    terms: Terms,
    /// As MPS and as LP spell it.
    sense: (&'static str, &'static str),
    limit: f64,
}

/// A program laid out for writing. Integer columns are binary, and all have a lower bound.
struct Layout<'a> {
    columns: Vec<&'a VariableDefinition>,
    objective: Terms,
    rows: Vec<Row<'a>>,
}

impl Program {
    /// Writes the program with its names: as LP if the file ends in `.lp`, or else as free MPS.
    pub fn export(&self, file: &Path) -> Result<()> {
        let write = || {
            let mut out = BufWriter::new(std::fs::File::create(file)?);
            match file.extension() {
                Some(extension) if extension == "lp" => self.layout().write_lp(&mut out)?,
                _ => self.layout().write_mps(&mut out)?,
            }
            out.flush()
        };
        write().map_err(Error::io(file))
    }

    fn layout(&self) -> Layout<'_> {
        let (variables, columns): (Vec<Variable>, _) =
            self.variables.iter_variables_with_def().unzip();
        let places: HashMap<Variable, usize> = variables.into_iter().zip(0..).collect();
        let terms = |expression: &Expression| {
            let all = expression
                .linear_coefficients()
                .map(|(variable, factor)| (places[&variable], factor));
            let mut terms: Terms = all.filter(|&(_, factor)| factor != 0.0).collect();
            terms.sort_by_key(|&(column, _)| column);
            terms
        };
        let rows = self.constraints.iter().map(|constraint| {
            let (mut terms, mut limit) =
                (terms(constraint.expression()), -constraint.expression().constant());
            // good_lp turns every row into "at most", which makes a covering row hard to read.
            let turned = terms.iter().all(|&(_, factor)| factor < 0.0);
            if turned {
                terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
                limit = -limit;
            }
            let sense = match (constraint.is_equality(), turned) {
                (true, _) => ("E", "="),
                (false, true) => ("G", ">="),
                (false, false) => ("L", "<="),
            };
            // Adding zero turns -0 into 0.
            Row { name: constraint.name().unwrap_or_default(), terms, sense, limit: limit + 0.0 }
        });
        let (rows, mut objective): (Vec<Row>, _) = (rows.collect(), terms(&self.objective));
        // Readers know only the columns that occur somewhere.
        let mut unused = vec![true; places.len()];
        rows.iter()
            .flat_map(|row| &row.terms)
            .chain(&objective)
            .for_each(|&(column, _)| unused[column] = false);
        objective
            .extend((0..unused.len()).filter(|&column| unused[column]).map(|column| (column, 0.0)));
        Layout { columns, objective, rows }
    }
}

impl Layout<'_> {
    fn write_lp(&self, out: &mut impl Write) -> std::io::Result<()> {
        write!(out, "Minimize\n {OBJECTIVE}:")?;
        self.write_terms(out, &self.objective)?;
        writeln!(out, "\nSubject To")?;
        for row in &self.rows {
            write!(out, " {}:", row.name)?;
            self.write_terms(out, &row.terms)?;
            writeln!(out, " {} {}", row.sense.1, row.limit)?;
        }
        if self.rows.is_empty() {
            write!(out, " {PLACEHOLDER}:")?;
            self.write_terms(out, &Terms::new())?;
            writeln!(out, " >= 0")?;
        }
        writeln!(out, "Bounds")?;
        for column in self
            .columns
            .iter()
            .filter(|column| !column.is_integer() && column.get_max().is_finite())
        {
            writeln!(
                out,
                " {} <= {} <= {}",
                column.get_min(),
                column.get_name(),
                column.get_max()
            )?;
        }
        writeln!(out, "Binaries")?;
        for column in self.columns.iter().filter(|column| column.is_integer()) {
            writeln!(out, " {}", column.get_name())?;
        }
        writeln!(out, "End")
    }

    fn write_terms(&self, out: &mut impl Write, terms: &Terms) -> std::io::Result<()> {
        if terms.is_empty() {
            return write!(
                out,
                " 0 {}",
                self.columns.first().map_or(PLACEHOLDER, |it| it.get_name())
            );
        }
        for (place, &(column, factor)) in terms.iter().enumerate() {
            // Some readers limit the length of a line.
            let gap = if place > 0 && place % 4 == 0 { "\n   " } else { " " };
            let size =
                if factor.abs() == 1.0 { String::new() } else { format!("{} ", factor.abs()) };
            write!(
                out,
                "{gap}{} {size}{}",
                if factor < 0.0 { '-' } else { '+' },
                self.columns[column].get_name()
            )?;
        }
        Ok(())
    }

    fn write_mps(&self, out: &mut impl Write) -> std::io::Result<()> {
        writeln!(out, "NAME dapbench FREE\nROWS\n N {OBJECTIVE}")?;
        let mut entries = vec![Vec::new(); self.columns.len()];
        self.objective
            .iter()
            .for_each(|&(column, factor)| entries[column].push((OBJECTIVE, factor)));
        for row in &self.rows {
            writeln!(out, " {} {}", row.sense.0, row.name)?;
            row.terms.iter().for_each(|&(column, factor)| entries[column].push((row.name, factor)));
        }
        writeln!(out, "COLUMNS")?;
        for integers in [false, true] {
            if integers {
                writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
            }
            for (column, entries) in
                self.columns.iter().zip(&entries).filter(|it| it.0.is_integer() == integers)
            {
                for (row, factor) in entries {
                    writeln!(out, " {} {row} {factor}", column.get_name())?;
                }
            }
        }
        writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
        for row in self.rows.iter().filter(|row| row.limit != 0.0) {
            writeln!(out, " RHS {} {}", row.name, row.limit)?;
        }
        writeln!(out, "BOUNDS")?;
        for column in self.columns.iter().filter(|column| column.get_max().is_finite()) {
            if column.get_min() != 0.0 {
                writeln!(out, " LO BOUND {} {}", column.get_name(), column.get_min())?;
            }
            writeln!(out, " UP BOUND {} {}", column.get_name(), column.get_max())?;
        }
        writeln!(out, "ENDATA")
    }
}
