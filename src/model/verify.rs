//! The verifier. It works everything out from the problem and the plan, and knows no method.

use super::evaluate::Evaluation;
use super::forest::{Forest, Parent};
use super::ids::{Meter, PerMeter, PerPole, Pole};
use super::plan::{Plan, Route};
use super::problem::{Numbering, Problem};
use super::redundancy::Redundancy;
use super::scenario::Category;
use super::violation::{Rule, Violation};
use super::wiring::why_no_link;
use crate::instance::{LinkEnd, MeterIndex, PoleIndex};
use std::sync::Arc;

/// What the full model says of a plan.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(super) violations: Vec<Violation>,
    daps: usize,
    cost_steps: u64,
    cost: f64,
    /// By the mesh's numbers.
    pub(crate) evaluation: Evaluation,
    meters: Arc<Numbering<Meter>>,
}

/// How a routed meter fares. A category with no traffic has no figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Service {
    /// Hops to the DAP.
    pub hops: u32,
    /// The chance that a mission-critical packet arrives on time.
    pub reliability_mc: Option<f64>,
    /// The chance that a non-critical packet arrives on time.
    pub reliability_nc: Option<f64>,
    /// The mean wait in the meter's mission-critical queue, in slots.
    pub queue_wait_mc: Option<f64>,
    /// The mean wait in the meter's non-critical queue, in slots.
    pub queue_wait_nc: Option<f64>,
}

impl Verification {
    /// Whether the plan serves every required meter and breaks no rule.
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// Whether the plan leaves required meters out, and the rest is valid.
    pub fn is_short(&self) -> bool {
        !self.is_valid() && self.unserved() == self.violations.len()
    }

    /// Every broken rule, those that can cause others first.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of DAPs, used or not.
    pub fn daps(&self) -> usize {
        self.daps
    }

    /// What the new DAPs cost, used or not.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// That cost in the mesh's steps.
    #[allow(dead_code)]
    pub(crate) fn cost_steps(&self) -> u64 {
        self.cost_steps
    }

    /// The number of required meters that have no route.
    pub fn unserved(&self) -> usize {
        self.violations.iter().filter(|violation| violation.rule == Rule::MissingMeter).count()
    }

    /// The hops of the longest route.
    pub fn max_hops(&self) -> u32 {
        self.evaluation.shape.max_hops()
    }

    /// How a meter fares, if its route reaches a pole. The problem is the one that gave this result.
    pub fn service(&self, _problem: &Problem, meter: MeterIndex) -> Option<Service> {
        let meter = self.meters.in_mesh(meter.get())?;
        let hops = *self.evaluation.shape.depth.get(meter).filter(|&&hops| hops > 0)?;
        let critical = self.evaluation.of(Category::MissionCritical);
        let other = self.evaluation.of(Category::NonCritical);
        Some(Service {
            hops,
            reliability_mc: critical.map(|traffic| traffic.reliability[meter]),
            reliability_nc: other.map(|traffic| traffic.reliability[meter]),
            queue_wait_mc: critical.map(|traffic| traffic.wait[meter]),
            queue_wait_nc: other.map(|traffic| traffic.wait[meter]),
        })
    }
}

impl Problem {
    /// Judges a plan by the full model.
    pub fn verify(&self, plan: &Plan) -> Verification {
        let mut audit = Audit {
            problem: self,
            violations: Vec::new(),
            has_dap: self.mesh.per_pole(false),
            claimed_pole: self.mesh.per_meter(None),
            forest: self.mesh.per_meter(None),
        };
        plan.daps.iter().for_each(|&pole| audit.take_dap(pole));
        for route in &plan.routes {
            if let Err(violation) = audit.take_route(route) {
                audit.violations.push(violation);
            }
        }
        let evaluation = Evaluation::new(&self.mesh, &self.rules, &audit.forest);
        audit.check_dead_ends(&evaluation);
        audit.check_meters(&evaluation);
        audit.check_daps(&evaluation);
        let daps = Vec::from_iter(self.mesh.poles().filter(|&pole| audit.has_dap[pole]));
        audit.check_redundancy(&daps);
        let cost_steps = daps.iter().map(|&pole| self.mesh.costs[pole]).sum();
        audit.violations.sort_by_key(|violation| violation.rule);
        Verification {
            violations: audit.violations,
            daps: plan.daps.len(),
            cost_steps,
            cost: self.cost_of_steps(cost_steps),
            evaluation,
            meters: Arc::clone(&self.meters),
        }
    }
}

struct Audit<'a> {
    problem: &'a Problem,
    violations: Vec<Violation>,
    has_dap: PerPole<bool>,
    /// Set for each meter that the plan has a route for, sound or not.
    claimed_pole: PerMeter<Option<PoleIndex>>,
    /// The sound links of the plan.
    forest: Forest,
}

const UNKNOWN: &str = "is not in the instance";

impl<'a> Audit<'a> {
    fn meter_id(&self, mesh_meter: Meter) -> &'a str {
        &self.problem.instance()[self.problem.meter_at(mesh_meter)].id
    }

    fn pole_id(&self, mesh_pole: Pole) -> &'a str {
        &self.problem.instance()[self.problem.pole_at(mesh_pole)].id
    }

    fn known_pole(&self, pole: PoleIndex) -> Result<Pole, Violation> {
        let unknown = || Rule::UnknownId.broken_by_pole(&format!("#{}", pole.get()), UNKNOWN);
        self.problem.mesh_pole(pole).ok_or_else(unknown)
    }

    fn required_meter(&self, meter: MeterIndex) -> Result<Meter, Violation> {
        self.problem.mesh_meter(meter).ok_or_else(|| {
            match self.problem.instance().meters().get(meter.get()) {
                Some(site) => Rule::ExcludedMeter
                    .broken_by_meter(&site.id, "was set aside, so it may neither send nor relay"),
                None => Rule::UnknownId.broken_by_meter(&format!("#{}", meter.get()), UNKNOWN),
            }
        })
    }

    fn take_dap(&mut self, pole: PoleIndex) {
        match self.known_pole(pole) {
            Ok(pole) if std::mem::replace(&mut self.has_dap[pole], true) => {
                let id = self.pole_id(pole);
                self.violations
                    .push(Rule::Duplicate.broken_by_pole(id, "is listed twice as a DAP"));
            }
            Ok(_) => {}
            Err(violation) => self.violations.push(violation),
        }
    }

    fn take_route(&mut self, route: &Route) -> Result<(), Violation> {
        let meter = self.required_meter(route.meter)?;
        let id = self.meter_id(meter);
        if self.claimed_pole[meter].is_some() {
            return Err(Rule::Duplicate.broken_by_meter(id, "has more than one route"));
        }
        self.claimed_pole[meter] = Some(route.pole);
        let pole = self.known_pole(route.pole)?;
        let (parent, end) = match route.parent {
            Some(relay) => (Parent::Meter(self.required_meter(relay)?), LinkEnd::Meter(relay)),
            None => (Parent::Pole(pole), LinkEnd::Pole(route.pole)),
        };
        let problem = self.problem;
        if !problem.mesh.has_link(&problem.rules, meter, parent) {
            let inputs = (problem.instance(), problem.scenario().settings());
            let how = why_no_link(inputs, &problem.rules, (route.meter, end));
            return Err(Rule::LinkOutOfRange.broken_by_meter(id, how));
        }
        self.forest[meter] = Some(parent);
        if !self.has_dap[pole] {
            let how = format!("is routed to pole {:?}, which has no DAP", self.pole_id(pole));
            return Err(Rule::UnchosenPole.broken_by_meter(id, how));
        }
        Ok(())
    }

    /// Follows each route that reaches no pole, and blames the place where it goes wrong.
    fn check_dead_ends(&mut self, evaluation: &Evaluation) {
        let mut walked_from = PerMeter::filled(None, self.forest.len());
        for start in self.problem.mesh.meters().filter(|&meter| !evaluation.shape.is_routed(meter))
        {
            let mut meter = start;
            while walked_from[meter].is_none() {
                walked_from[meter] = Some(start);
                let Some(Parent::Meter(relay)) = self.forest[meter] else { break };
                let (id, relay_id) = (self.meter_id(meter), self.meter_id(relay));
                if self.claimed_pole[relay].is_none() {
                    let how = format!("sends to {relay_id:?}, which has no route");
                    self.violations.push(Rule::BrokenRoute.broken_by_meter(id, how));
                } else if walked_from[relay] == Some(start) {
                    let how = format!("sends to {relay_id:?}, which closes a ring of parents");
                    self.violations.push(Rule::Ring.broken_by_meter(id, how));
                }
                meter = relay;
            }
        }
    }

    fn check_meters(&mut self, evaluation: &Evaluation) {
        let (problem, shape) = (self.problem, &evaluation.shape);
        let rules = &problem.rules;
        for meter in problem.required().filter_map(|meter| problem.mesh_meter(meter)) {
            let id = self.meter_id(meter);
            let Some(claimed) = self.claimed_pole[meter] else {
                self.violations.push(Rule::MissingMeter.broken_by_meter(id, "has no route"));
                continue;
            };
            if !shape.is_routed(meter) {
                continue;
            }
            if claimed != problem.pole_at(shape.pole[meter]) {
                let (said, real) =
                    (&problem.instance()[claimed].id, self.pole_id(shape.pole[meter]));
                let how = format!("names pole {said:?}, but its route ends at {real:?}");
                self.violations.push(Rule::WrongPole.broken_by_meter(id, how));
            }
            if shape.depth[meter] > rules.max_hops {
                let how = format!(
                    "takes {} hops, and the limit is {}",
                    shape.depth[meter], rules.max_hops
                );
                self.violations.push(Rule::TooManyHops.broken_by_meter(id, how));
            }
            for traffic in
                evaluation.traffic.iter().filter(|it| it.reliability[meter] < rules.target)
            {
                let (category, reached) = (traffic.channel.category, traffic.reliability[meter]);
                let how =
                    format!("has {category} reliability {reached:.6}, below {}", rules.target);
                self.violations.push(Rule::Reliability.broken_by_meter(id, how));
            }
        }
    }

    /// A meter with no route is blamed for that alone, so that a short plan stays short.
    fn check_redundancy(&mut self, daps: &[Pole]) {
        let rule = Redundancy::new(&self.problem.mesh, &self.problem.rules);
        let mut short = rule.shortfalls(daps);
        short.retain(|&(meter, _)| self.claimed_pole[meter].is_some());
        short.sort_by_key(|&(meter, _)| self.problem.meter_at(meter));
        for (meter, count) in short {
            let how = format!("needs {} DAPs in reach, and has {count}", rule.needs()[meter]);
            self.violations.push(Rule::Redundancy.broken_by_meter(self.meter_id(meter), how));
        }
    }

    fn check_daps(&mut self, evaluation: &Evaluation) {
        let most_meters = self.problem.rules.max_meters_per_dap;
        for pole in self.problem.mesh.poles() {
            let (id, served) = (self.pole_id(pole), evaluation.served[pole]);
            if self.problem.mesh.existing[pole] && !self.has_dap[pole] {
                let how = "has a DAP already, which the plan must list";
                self.violations.push(Rule::MissingExistingDap.broken_by_pole(id, how));
            }
            if served > most_meters {
                let how = format!("serves {served} meters, and the limit is {most_meters}");
                self.violations.push(Rule::Overload.broken_by_pole(id, how));
            }
            for traffic in &evaluation.traffic {
                let (load, capacity) = (traffic.dap_load[pole], traffic.channel.capacity());
                if load > capacity {
                    let category = traffic.channel.category;
                    let how =
                        format!("gets {load:.4} {category} packets a slot, above {capacity:.4}");
                    self.violations.push(Rule::Overload.broken_by_pole(id, how));
                }
            }
        }
    }
}
