//! The variables and rows for links, which all programs with routing share.

use super::names::Names;
use crate::model::ids::{Meter, PerMeter, PerPole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;
use crate::solver::{Program, Values};
use good_lp::{Constraint, Expression, Variable, variable};

/// A limit that is no whole number is widened by this factor, so that a plan which only just keeps
/// to it is clear of the solvers' tolerances.
pub(super) const LEEWAY: f64 = 1.0 + 1e-4;

/// One link that a meter may send on.
pub(super) struct Link<Used = Variable> {
    pub parent: Parent,
    pub error_rate: f64,
    /// How many meters' traffic it carries.
    pub flow: Variable,
    /// The paper's y for a pole, and its q for a meter. It is `()` where a flow may split.
    pub used: Used,
}

pub(super) type Links<Used = Variable> = PerMeter<Vec<Link<Used>>>;

/// What arrives at a pole, in multiples of one meter's traffic.
#[derive(Clone, Default)]
pub(super) struct Intake {
    pub meters: Expression,
    /// With the repeats.
    pub traffic: Expression,
    pub most_repeats: f64,
}

pub(super) struct Builder<'a> {
    pub mesh: &'a Mesh,
    pub rules: &'a Rules,
    pub names: &'a Names<'a>,
    pub depth_limit: u32,
    /// The most meters whose traffic can share a link or a DAP.
    pub most_flow: f64,
    pub program: Program,
}

/// The paper's letter for a link to this parent.
pub(super) fn letter(parent: Parent) -> char {
    if matches!(parent, Parent::Pole(_)) { 'y' } else { 'q' }
}

/// The meters that a meter sends for, itself included.
pub(super) fn size<Used>(links: &[Link<Used>]) -> Expression {
    links.iter().map(|link| link.flow).sum()
}

pub(super) fn forest(links: &Links, values: &Values) -> Forest {
    links.map(|links| links.iter().find(|it| values.is_one(it.used)).map(|it| it.parent))
}

impl<'a> Builder<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules, names: &'a Names<'a>) -> Self {
        let most_flow = f64::from(rules.meters_per_dap_limit()).min(mesh.meter_count() as f64);
        let (depth_limit, program) = (mesh.depth_limit(rules), Program::default());
        Self { mesh, rules, names, depth_limit, most_flow, program }
    }

    pub fn require(&mut self, name: String, constraint: Constraint) {
        self.program.require(constraint.set_name(name));
    }

    /// A continuous variable for each meter.
    pub fn per_meter(&mut self, name: &str, least: f64, most: f64) -> PerMeter<Variable> {
        let define = |meter| variable().min(least).max(most).name(self.names.meter(name, meter));
        self.mesh.meters().map(|meter| self.program.variable(define(meter))).collect()
    }

    /// Flows and binaries for every link that a valid plan could use.
    pub fn all_links(&mut self) -> Links {
        let (mesh, relays) = (self.mesh, self.depth_limit > 1);
        let usable = |&(parent, _): &(Parent, f32)| relays || matches!(parent, Parent::Pole(_));
        let flows = self.flows(|meter| mesh.parents_of(meter).filter(usable).collect());
        self.one_parent_each(&flows)
    }

    /// Each meter sends on one more than it receives. That gives the sizes, and no ring can do it.
    pub fn flows(&mut self, parents: impl Fn(Meter) -> Vec<(Parent, f32)>) -> Links<()> {
        let mut balance = self.mesh.per_meter(Expression::default());
        let mut link = |meter: Meter, (parent, error_rate): (Parent, f32)| {
            let name = self.names.link(format_args!("f{}", letter(parent)), meter, parent);
            let flow = self.program.variable(variable().min(0).name(name));
            balance[meter] += flow;
            if let Parent::Meter(relay) = parent {
                balance[relay] -= flow;
            }
            Link { parent, error_rate: error_rate.into(), flow, used: () }
        };
        let of_meter = |meter| parents(meter).into_iter().map(|it| link(meter, it)).collect();
        let links = self.mesh.meters().map(of_meter).collect();
        for (meter, balance) in self.mesh.meters().zip(balance) {
            self.require(self.names.meter("flow", meter), balance.eq(1));
        }
        links
    }

    /// y and q, of which each meter has exactly one. Only that link carries a flow.
    pub fn one_parent_each(&mut self, flows: &Links<()>) -> Links {
        let names = self.names;
        let of_meter = |(meter, flows): (Meter, &Vec<Link<()>>)| {
            let link = |&Link { parent, error_rate, flow, .. }: &Link<()>| {
                let name = names.link(letter(parent), meter, parent);
                let used = self.program.variable(variable().binary().name(name));
                let name = names.link(format_args!("carries_{}", letter(parent)), meter, parent);
                self.require(name, (flow - self.most_flow * used).leq(0));
                Link { parent, error_rate, flow, used }
            };
            let links: Vec<Link> = flows.iter().map(link).collect();
            let taken: Expression = links.iter().map(|link| link.used).sum();
            self.require(names.meter("one_parent", meter), taken.eq(1));
            links
        };
        flows.pairs().map(of_meter).collect()
    }

    /// A meter is deeper than its parent, and no deeper than the limit.
    pub fn depths(&mut self, links: &Links) {
        let limit = f64::from(self.depth_limit);
        let depth = self.per_meter("depth", 1.0, limit);
        for (meter, links) in links.pairs() {
            for link in links {
                let Parent::Meter(relay) = link.parent else { continue };
                let deeper = depth[meter] - depth[relay] - limit * link.used;
                self.require(
                    self.names.link("deeper", meter, link.parent),
                    deeper.geq(1.0 - limit),
                );
            }
        }
    }

    pub fn intakes<Used>(&self, links: &Links<Used>) -> PerPole<Intake> {
        let mut intakes = self.mesh.per_pole(Intake::default());
        for link in links.iter().flatten() {
            if let Parent::Pole(pole) = link.parent {
                let (intake, repeats) =
                    (&mut intakes[pole], self.rules.least_repeats(link.error_rate));
                intake.meters += link.flow;
                intake.traffic += repeats * link.flow;
                intake.most_repeats = intake.most_repeats.max(repeats);
            }
        }
        intakes
    }
}
