//! An integer program, written once with good_lp for every solver.

use good_lp::variable::UnsolvedProblem;
use good_lp::{
    Constraint, Expression, IntoAffineExpression, ProblemVariables, SolverModel, Variable,
    VariableDefinition,
};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::HashMap;

/// Solvers return values this far from what they mean: 8.999999 for 9.
pub(super) const TOLERANCE: f64 = 1e-5;

/// The size of an integer program, as handed to the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ModelSize {
    pub variables: usize,
    pub constraints: usize,
    pub nonzeros: usize,
}

impl std::ops::Add for ModelSize {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            variables: self.variables + other.variables,
            constraints: self.constraints + other.constraints,
            nonzeros: self.nonzeros + other.nonzeros,
        }
    }
}

/// A program that minimises the cost of its priced binary variables, which is a whole number.
#[derive(Clone, Default)]
pub(crate) struct Program {
    pub(super) variables: ProblemVariables,
    pub(super) constraints: Vec<Constraint>,
    /// Has no constant, which good_lp would keep from the solvers' bounds.
    pub(super) objective: Expression,
    /// The objective with every priced variable at 1.
    pub(super) dearest: u64,
    nonzeros: usize,
}

/// A solution that has been checked against its program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values(HashMap<Variable, f64>);

impl Values {
    pub fn is_one(&self, variable: Variable) -> bool {
        self.of(variable) > 0.5
    }

    pub fn of(&self, variable: Variable) -> f64 {
        self.0[&variable]
    }
}

impl Program {
    pub fn variable(&mut self, definition: VariableDefinition) -> Variable {
        self.variables.add(definition)
    }

    /// A binary variable that adds its cost to the objective.
    pub fn priced(&mut self, definition: VariableDefinition, cost: u64) -> Variable {
        let variable = self.variable(definition.binary());
        self.objective += cost as f64 * variable;
        self.dearest += cost;
        variable
    }

    /// The same program for a file, with each step of the objective worth so much.
    pub fn in_units_of(&self, step: f64) -> Cow<'_, Self> {
        let scaled = || Self { objective: self.objective.clone() * step, ..self.clone() };
        if step == 1.0 { Cow::Borrowed(self) } else { Cow::Owned(scaled()) }
    }

    pub fn require(&mut self, constraint: Constraint) {
        let terms = constraint.expression().linear_coefficients();
        self.nonzeros += terms.filter(|&(_, coefficient)| coefficient != 0.0).count();
        self.constraints.push(constraint);
    }

    pub fn size(&self) -> ModelSize {
        let (variables, constraints) = (self.variables.len(), self.constraints.len());
        ModelSize { variables, constraints, nonzeros: self.nonzeros }
    }

    /// Hands the program to one of good_lp's back ends.
    pub(super) fn build<Model: SolverModel>(
        &self,
        objective: &Expression,
        back_end: fn(UnsolvedProblem) -> Model,
    ) -> Model {
        let problem = self.variables.clone().minimise(objective.clone());
        back_end(problem).with_all(self.constraints.iter().cloned())
    }

    /// The starting values, if every variable has one.
    pub(super) fn start(&self) -> Option<Vec<f64>> {
        self.variables.iter_variables_with_def().map(|(_, it)| it.get_initial()).collect()
    }

    /// The values and their objective, if the columns are whole where they must be, and feasible.
    pub(super) fn solution(&self, columns: &[f64]) -> Option<(Values, u64)> {
        // Looser than the solvers' own tolerance, which they apply to scaled rows.
        const SLACK: f64 = 100.0 * TOLERANCE;
        let mut values = HashMap::with_capacity(columns.len());
        for (place, (variable, definition)) in self.variables.iter_variables_with_def().enumerate()
        {
            let value = *columns.get(place)?;
            let in_range =
                (definition.get_min() - SLACK..=definition.get_max() + SLACK).contains(&value);
            if !in_range || definition.is_integer() && (value - value.round()).abs() > SLACK {
                return None;
            }
            values.insert(variable, value);
        }
        let holds = |constraint: &Constraint| {
            let excess = constraint.expression().eval_with(&values);
            excess <= SLACK && (!constraint.is_equality() || excess >= -SLACK)
        };
        let taken = (&self.objective).linear_coefficients().filter(|(it, _)| values[it] > 0.5);
        let objective = taken.map(|(_, cost)| cost as u64).sum();
        self.constraints.iter().all(holds).then_some((Values(values), objective))
    }
}
