//! Holds a plan to each rule in turn.

use super::violation::{Rule, Violation};
use crate::instance::{LinkEnd, MeterIndex, PoleIndex};
use crate::model::bits::Dense;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::plan::{Plan, Route};
use crate::model::problem::Problem;
use crate::model::problem::wiring::why_no_link;
use crate::model::reach::redundancy::Redundancy;

pub(super) struct Findings {
    /// In the order of the rules.
    pub violations: Vec<Violation>,
    /// The known poles that the plan lists, each once.
    pub daps: Vec<Pole>,
    pub evaluation: Evaluation,
}

/// `known` is taken only if its forest is the very one that the plan comes to.
pub(super) fn audit(
    problem: &Problem,
    plan: &Plan,
    known: Option<(Forest, Evaluation)>,
) -> Findings {
    let mut audit = Audit {
        problem,
        violations: Vec::new(),
        has_dap: problem.mesh.per_pole(false),
        claimed_pole: problem.mesh.per_meter(None),
        forest: problem.mesh.per_meter(None),
    };
    plan.daps.iter().for_each(|&pole| audit.take_dap(pole));
    for route in &plan.routes {
        if let Err(violation) = audit.take_route(route) {
            audit.violations.push(violation);
        }
    }
    let evaluation = match known {
        Some((forest, evaluation)) if forest == audit.forest => evaluation,
        _ => Evaluation::new(&problem.mesh, &problem.rules, &audit.forest),
    };
    audit.check_dead_ends(&evaluation);
    audit.check_meters(&evaluation);
    audit.check_daps(&evaluation);
    let daps = Vec::from_iter(problem.mesh.poles().filter(|&pole| audit.has_dap[pole]));
    audit.check_redundancy(&daps);
    if problem.rules.routes_itself {
        audit.check_parents(&daps);
    }
    audit.violations.sort_by_key(|violation| violation.rule);
    Findings { violations: audit.violations, daps, evaluation }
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

    /// Works out the routes that the plan's meters take by themselves. The others are not there.
    fn check_parents(&mut self, daps: &[Pole]) {
        let (problem, mesh) = (self.problem, &self.problem.mesh);
        let listed = mesh.meters().filter(|&meter| self.claimed_pole[meter].is_some());
        let own = mesh.self_routes(&problem.rules, daps, &Dense::new(mesh.meter_count(), listed));
        let name = |parent| match parent {
            Some(Parent::Meter(relay)) => format!("meter {:?}", self.meter_id(relay)),
            Some(Parent::Pole(pole)) => format!("pole {:?}", self.pole_id(pole)),
            None => "no parent".to_owned(),
        };
        let meters = problem.required().filter_map(|meter| problem.mesh_meter(meter));
        let wrong = meters.filter(|&it| self.forest[it].is_some() && self.forest[it] != own[it]);
        let violations = Vec::from_iter(wrong.map(|meter| {
            let (said, real) = (name(self.forest[meter]), name(own[meter]));
            let how = format!("is routed through {said}, and by itself it takes {real}");
            Rule::WrongParent.broken_by_meter(self.meter_id(meter), how)
        }));
        self.violations.extend(violations);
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
