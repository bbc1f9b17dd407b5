//! A covering problem as an integer program.

use super::matrix::Matrix;
use crate::model::ids::{Column, Per, Pole, Row};
use crate::solver::{ModelSize, Program};
use good_lp::{Expression, Variable, variable};

impl Matrix {
    pub fn size(&self) -> ModelSize {
        ModelSize {
            variables: self.poles.len(),
            constraints: self.rows.len(),
            nonzeros: self.nonzeros(),
        }
    }

    /// Adds the problem to a program, and returns each column's variable. `start` is a known cover
    /// in rising order. The closures name a pole's variable, and a row by its origin.
    pub fn add_to(
        &self,
        program: &mut Program,
        start: Option<&[Pole]>,
        pole_name: impl Fn(Pole) -> String,
        row_name: impl Fn(Row) -> String,
    ) -> Per<Column, Variable> {
        let column = |(pole, &cost): (&Pole, &u64)| {
            let definition = variable().name(pole_name(*pole));
            let definition = match start {
                Some(cover) => definition.initial(cover.binary_search(pole).is_ok()),
                None => definition,
            };
            program.priced(definition, cost)
        };
        let chosen: Per<Column, Variable> =
            self.poles.iter().zip(&self.costs).map(column).collect();
        for (number, row) in self.rows.pairs() {
            let covering: Expression = row.iter().map(|&column| chosen[column]).sum();
            program.require(
                covering
                    .geq(f64::from(self.needs[number]))
                    .set_name(row_name(self.origins[number])),
            );
        }
        chosen
    }
}
