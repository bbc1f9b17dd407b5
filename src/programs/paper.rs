//! The paper's program: its variables and rows. `docs/exact.md` writes them out.

use super::names::Names;
use crate::error::{Error, Result};
use crate::model::forest::{Forest, Parent};
use crate::model::ids::{Meter, PerMeter};
use crate::model::mesh::{Mesh, UNREACHED};
use crate::model::paper::csma::{self, Access};
use crate::model::paper::tdma;
use crate::model::problem::Problem;
use crate::model::rules::{Channel, Rules};
use crate::model::scenario::Category;
use crate::model::shared::Situation;
use crate::solver::{Program, Values};
use good_lp::{Constraint, Expression, Variable, variable};
use std::collections::BTreeMap;

/// Larger programs take gigabytes, and no solver gets anywhere with them.
const MOST_NONZEROS: usize = 5_000_000;
/// How many meters are looked at to estimate the size.
const SAMPLE: usize = 32;
/// A hop's loss below this is left out, which only loosens the program and spares the solvers.
const LEAST_LOSS: f64 = 1e-6;

/// Meters, each with some parents. No valid plan gives every one of the meters one of its parents.
pub(crate) type Cut = Vec<(Meter, Vec<Parent>)>;

/// One link that a meter may send on.
struct Link {
    parent: Parent,
    error_rate: f64,
    /// The paper's y for a pole, and its q for a meter.
    used: Variable,
    /// How many meters' traffic it carries.
    flow: Variable,
}

pub(crate) struct Formulation {
    pub program: Program,
    links: PerMeter<Vec<Link>>,
}

impl Formulation {
    /// # Errors
    /// [`Error::TooLarge`], at once, past [`MOST_NONZEROS`].
    pub fn new(problem: &Problem, names: &Names) -> Result<Self> {
        let (mesh, rules) = (&problem.mesh, &problem.rules);
        let depth_limit = mesh.depth_limit(rules);
        check_size(mesh, depth_limit)?;
        let mut builder = Builder { mesh, rules, names, depth_limit, program: Program::default() };
        let links = builder.links();
        builder.daps(&links);
        builder.flows(&links);
        builder.ancestors(&links);
        rules.channels().for_each(|channel| builder.reliability(channel, &links));
        Ok(Self { program: builder.program, links })
    }

    pub fn forest(&self, values: &Values) -> Forest {
        let chosen =
            |links: &Vec<Link>| links.iter().find(|it| values.is_one(it.used)).map(|it| it.parent);
        self.links.iter().map(chosen).collect()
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

/// The other meters that could relay for a meter within the depth limit.
fn possible_ancestors(mesh: &Mesh, meter: Meter, depth_limit: u32) -> impl Iterator<Item = Meter> {
    let depths = mesh.hops_to_meters(meter, depth_limit);
    mesh.meters().filter(move |&other| other != meter && depths[other] != UNREACHED)
}

fn check_size(mesh: &Mesh, depth_limit: u32) -> Result<()> {
    let stride = mesh.meter_count().div_ceil(SAMPLE).max(1);
    let sampled =
        mesh.meters().step_by(stride).map(|it| possible_ancestors(mesh, it, depth_limit).count());
    let (pairs, links) =
        (stride * sampled.sum::<usize>(), mesh.neighbours.len() + mesh.uplinks.len());
    let (variables, constraints, nonzeros) =
        (2 * pairs + 2 * links, 7 * pairs / 2 + 4 * links, 9 * pairs + 17 * links);
    if nonzeros <= MOST_NONZEROS {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the paper's program would have about {variables} variables, {constraints} constraints \
         and {nonzeros} nonzeros, and the limit is {MOST_NONZEROS} nonzeros"
    )))
}

struct Builder<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    names: &'a Names<'a>,
    depth_limit: u32,
    program: Program,
}

impl Builder<'_> {
    fn require(&mut self, name: String, constraint: Constraint) {
        self.program.require(constraint.set_name(name));
    }

    /// The most meters whose traffic can share a link.
    fn most_flow(&self) -> f64 {
        f64::from(self.rules.meters_per_dap_limit()).min(self.mesh.meter_count() as f64)
    }

    /// y and q, of which each meter has exactly one.
    fn links(&mut self) -> PerMeter<Vec<Link>> {
        let (mesh, names) = (self.mesh, self.names);
        let of_meter = |meter: Meter| {
            let usable = |&(parent, _): &(Parent, f32)| {
                self.depth_limit > 1 || matches!(parent, Parent::Pole(_))
            };
            let parents: Vec<(Parent, f32)> = mesh.parents_of(meter).filter(usable).collect();
            let link = |(parent, error_rate): (Parent, f32)| {
                let (letter, flow) =
                    if matches!(parent, Parent::Pole(_)) { ("y", "fy") } else { ("q", "fq") };
                let used = self
                    .program
                    .variable(variable().binary().name(names.link(letter, meter, parent)));
                let flow =
                    self.program.variable(variable().min(0).name(names.link(flow, meter, parent)));
                Link { parent, error_rate: error_rate.into(), used, flow }
            };
            let links: Vec<Link> = parents.into_iter().map(link).collect();
            let taken: Expression = links.iter().map(|link| link.used).sum();
            self.require(names.meter("one_parent", meter), taken.eq(1));
            links
        };
        mesh.meters().map(of_meter).collect()
    }

    /// x, with y only to a chosen pole, and each DAP's capacity.
    fn daps(&mut self, links: &PerMeter<Vec<Link>>) {
        let (mesh, rules, names) = (self.mesh, self.rules, self.names);
        let traffic_room = rules.traffic_per_dap();
        for pole in mesh.poles() {
            let (chosen, parent) =
                (self.program.counted(variable().name(names.pole("x", pole))), Parent::Pole(pole));
            let (mut meters, mut traffic, mut most_repeats) =
                (Expression::default(), Expression::default(), 1.0_f64);
            for &meter in mesh.downlinks.targets(pole) {
                let link =
                    links[meter].iter().find(|it| it.parent == parent).expect("links go both ways");
                self.require(names.link("has_dap", meter, parent), (link.used - chosen).leq(0));
                meters += link.flow;
                traffic += link.flow / (1.0 - link.error_rate);
                most_repeats = most_repeats.max(1.0 / (1.0 - link.error_rate));
            }
            self.require(names.pole("meters", pole), meters.leq(self.most_flow() * chosen));
            if traffic_room < self.most_flow() * most_repeats {
                self.require(names.pole("capacity", pole), traffic.leq(traffic_room * chosen));
            }
        }
    }

    /// Each meter sends on one more than it receives. That gives the sizes, and no ring can do it.
    fn flows(&mut self, links: &PerMeter<Vec<Link>>) {
        let mut balance = self.mesh.per_meter(Expression::default());
        for (meter, links) in self.mesh.meters().zip(links) {
            for link in links {
                balance[meter] += link.flow;
                if let Parent::Meter(relay) = link.parent {
                    balance[relay] -= link.flow;
                }
                let carries =
                    if matches!(link.parent, Parent::Pole(_)) { "carries_y" } else { "carries_q" };
                let only_if_used = (link.flow - self.most_flow() * link.used).leq(0);
                self.require(self.names.link(carries, meter, link.parent), only_if_used);
            }
        }
        for (meter, balance) in self.mesh.meters().zip(balance) {
            self.require(self.names.meter("flow", meter), balance.eq(1));
        }
    }

    /// z, the products w of z and y, and the depths. The parents decide the plan, so z need not be
    /// whole, which makes the solvers several times quicker.
    fn ancestors(&mut self, links: &PerMeter<Vec<Link>>) {
        let (mesh, names, limit) = (self.mesh, self.names, f64::from(self.depth_limit));
        let mut per_meter = |name: &str, least: f64, most: f64| -> PerMeter<Variable> {
            let define = |meter| variable().min(least).max(most).name(names.meter(name, meter));
            mesh.meters().map(|meter| self.program.variable(define(meter))).collect()
        };
        let (direct, depth) = (per_meter("direct", 0.0, 1.0), per_meter("depth", 1.0, limit));
        let mut ancestor: BTreeMap<(Meter, Meter), Variable> = BTreeMap::new();
        for (meter, links) in mesh.meters().zip(links) {
            let to_poles = links.iter().filter(|link| matches!(link.parent, Parent::Pole(_)));
            let to_poles: Expression = to_poles.map(|link| link.used).sum();
            self.require(names.meter("is_direct", meter), to_poles.eq(direct[meter]));
            let mut connected = Expression::from(direct[meter]);
            for other in possible_ancestors(mesh, meter, self.depth_limit) {
                let name = |prefix| names.link(prefix, meter, Parent::Meter(other));
                let above = self.program.variable(variable().clamp(0, 1).name(name("z")));
                let product = self.program.variable(variable().clamp(0, 1).name(name("w")));
                self.require(name("w_z"), (product - above).leq(0));
                self.require(name("w_y"), (product - direct[other]).leq(0));
                self.require(name("w_both"), (above + direct[other] - product).leq(1));
                if let Some(&below) = ancestor.get(&(other, meter)) {
                    self.require(name("one_way"), (above + below).leq(1));
                }
                ancestor.insert((meter, other), above);

                connected += product;
            }
            self.require(names.meter("connected", meter), connected.eq(1));

            for link in links {
                let Parent::Meter(relay) = link.parent else { continue };
                let name = |prefix| names.link(prefix, meter, link.parent);
                self.require(name("parent_above"), (link.used - ancestor[&(meter, relay)]).leq(0));
                let deeper = depth[meter] - depth[relay] - limit * link.used;
                self.require(name("deeper"), deeper.geq(1.0 - limit));
            }
        }
    }

    /// A meter's loss, -ln(reliability), is at least its parent's and its link's on an idle network.
    /// Each link gets the allowance of its sender's least depth, which no source behind it exceeds.
    fn reliability(&mut self, channel: &Channel, links: &PerMeter<Vec<Link>>) {
        let (mesh, rules, names) = (self.mesh, self.rules, self.names);
        let fewest_hops = mesh.hops_from(mesh.poles(), self.depth_limit);
        let allowed = -rules.target.ln();
        let link_losses = |(links, &fewest): (&Vec<Link>, &u32)| -> Vec<f64> {
            let loss = |link: &Link| {
                let depth = match link.parent {
                    Parent::Pole(_) => fewest,
                    Parent::Meter(relay) => fewest_hops[relay] + 1,
                };
                // In shares of the allowed loss. More than all of it is as bad as it gets.
                let share = (idle_loss(rules, channel, link.error_rate, depth) / allowed).min(2.0);
                if share < LEAST_LOSS { 0.0 } else { share }
            };
            links.iter().map(loss).collect()
        };
        let losses: Vec<Vec<f64>> = links.iter().zip(&fewest_hops).map(link_losses).collect();
        if losses.iter().flatten().all(|loss| loss * f64::from(self.depth_limit) <= 1.0) {
            return;
        }
        let prefix = format!("loss_{}", channel.category).to_lowercase();
        let define = |meter| variable().clamp(0, 1).name(names.meter(&prefix, meter));
        let total: PerMeter<Variable> =
            mesh.meters().map(|it| self.program.variable(define(it))).collect();
        for ((meter, links), losses) in mesh.meters().zip(links).zip(losses) {
            for (link, loss) in links.iter().zip(losses) {
                let row = match link.parent {
                    Parent::Pole(_) => (total[meter] - loss * link.used).geq(0),
                    Parent::Meter(relay) => {
                        (total[meter] - total[relay] - (1.0 + loss) * link.used).geq(-1)
                    }
                };
                let kind = if matches!(link.parent, Parent::Pole(_)) { "y" } else { "q" };
                self.require(names.link(&format!("{prefix}_{kind}"), meter, link.parent), row);
            }
        }
    }
}

fn idle_loss(rules: &Rules, channel: &Channel, error_rate: f64, depth: u32) -> f64 {
    if let Some(shared) = &channel.shared {
        return -shared.hop(&Situation { error_rate, ..Situation::default() }).delivered.ln();
    }
    let (slots, mut delay) = (channel.slots_after_wait(depth, 0.0), Vec::new());
    if channel.category == Category::MissionCritical {
        let mut delays = tdma::Delays::default();
        delays.set_neighbours(std::iter::empty(), slots);
        delays.hop(error_rate, rules.attempts, slots, &mut delay);
    } else {
        csma::Delays::default().hop(rules, Access::new(0.0, error_rate), slots, &mut delay);
    }
    -delay.iter().sum::<f64>().ln()
}
