//! The two whole programs, to which cuts are added as their solutions fail.

use super::builder::{Builder, Links, forest, size};
use super::names::Names;
use super::paper;
use super::poles::Poles;
use crate::budget::Deadline;
use crate::error::{Error, Result};
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;
use crate::proof::{Demands, LowerBound, most_meters_per_dap};
use crate::solver::{ModelSize, Program, Solver, Values};
use good_lp::Expression;

/// Larger programs take gigabytes, and no solver gets anywhere with them.
const MOST_NONZEROS: usize = 5_000_000;

/// Meters, each with some parents. No valid plan gives every one of the meters one of its parents.
pub(crate) type Cut = Vec<(Meter, Vec<Parent>)>;

pub(crate) struct Formulation {
    pub program: Program,
    poles: Poles,
    links: Links,
}

impl Formulation {
    /// The paper's program in its own variables.
    ///
    /// # Errors
    /// [`Error::TooLarge`], at once, past [`MOST_NONZEROS`].
    pub fn paper(mesh: &Mesh, rules: &Rules, names: &Names) -> Result<Self> {
        let mut builder = Builder::new(mesh, rules, names);
        check_size("the paper's program", paper::estimated_size(mesh, builder.depth_limit))?;
        let (links, poles) = (builder.all_links(), builder.poles());
        builder.redundancy(&poles);
        builder.daps(&poles, &links);
        builder.ancestors(&links);
        builder.depths(&links);
        builder.losses(&links);
        Ok(Self { program: builder.program, poles, links })
    }

    /// # Errors
    /// [`Error::TooLarge`] if the flow program would be past [`MOST_NONZEROS`].
    pub fn check_flow_size(mesh: &Mesh) -> Result<()> {
        let links = mesh.neighbours.len() + mesh.uplinks.len();
        let size = ModelSize { variables: 2 * links, constraints: 4 * links, nonzeros: 16 * links };
        check_size("the flow program", size)
    }

    /// Our program: no ancestors, but covering rows, a known bound and rows on airtime.
    pub fn flow(demands: &Demands, rules: &Rules, least: LowerBound, names: &Names) -> Self {
        let mesh = demands.mesh();
        let mut builder = Builder::new(mesh, rules, names);
        builder.most_flow = builder.most_flow.min(most_meters_per_dap(rules).into());
        let (links, poles) = (builder.all_links(), builder.poles());
        builder.covering(&poles, demands);
        builder.at_least(&poles, least);
        builder.redundancy(&poles);
        builder.daps(&poles, &links);
        if f64::from(builder.depth_limit) < builder.most_flow {
            builder.depths(&links);
        }
        builder.losses(&links);
        builder.airtime(&links);
        Self { program: builder.program, poles, links }
    }

    /// A solution's forest and poles.
    pub fn plan(&self, values: &Values) -> (Forest, Vec<Pole>) {
        (forest(&self.links, values), self.poles.chosen(values))
    }

    /// A solution that costs no more than this, and with few transmissions.
    pub fn light_plan(
        &self,
        cost: u64,
        solver: Solver,
        deadline: &Deadline,
    ) -> Option<(Forest, Vec<Pole>)> {
        let mut program = self.program.clone();
        program.require(self.poles.cost.clone().leq(cost as f64));
        let sent: Expression = self.links.iter().map(|links| size(links)).sum();
        Some(self.plan(&solver.steer(&program, &sent, deadline)?))
    }

    pub fn forbid(&mut self, cut: &Cut) {
        let mut taken = Expression::default();
        for (meter, parents) in cut {
            let links = self.links[*meter].iter().filter(|link| parents.contains(&link.parent));
            links.for_each(|link| taken += link.used);
        }
        self.program.require(taken.leq(cut.len() as f64 - 1.0));
    }
}

fn check_size(program: &str, size: ModelSize) -> Result<()> {
    let ModelSize { variables, constraints, nonzeros } = size;
    if nonzeros <= MOST_NONZEROS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "{program} would have about {variables} variables, {constraints} constraints \
         and {nonzeros} nonzeros, and the limit is {MOST_NONZEROS} nonzeros"
    )))
}
