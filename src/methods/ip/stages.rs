//! The stages on one part: the count, the poles, the routes, and last the whole program with cuts.

use super::cuts::Cutter;
use crate::budget::Effort;
use crate::error::Result;
use crate::formulations::steering::{Pressure, Routes, Siting};
use crate::formulations::{Formulation, Names, least_cover};
use crate::graph::placement::Placement;
use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::Forest;
use crate::model::rules::Rules;
use crate::proof::{Demands, LowerBound, Refuter};
use crate::run::Run;
use crate::solver::{ModelSize, Solver};
use std::cmp::{Reverse, max_by_key};
use std::collections::BTreeMap;

/// How often the routes to one set of poles are tightened and solved again, at first and at most.
const ROUTINGS: [usize; 2] = [4, 16];
/// The whole program is slow, so it joins in after one failed round for so many links.
const LINKS_PER_ROUND: usize = 100;

pub(super) struct Stages<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    solver: Solver,
    demands: Demands<'a>,
    bound: LowerBound,
    /// The count's solution, unless that has to be solved again.
    cover: Option<Vec<Pole>>,
    siting: Siting,
    refuter: Option<Refuter<'a>>,
    whole: Option<(Formulation, Cutter<'a>)>,
    best: Option<Placement>,
    rounds: usize,
    size: ModelSize,
}

impl<'a> Stages<'a> {
    pub fn new(mesh: &'a Mesh, rules: &'a Rules, solver: Solver) -> Self {
        Self {
            mesh,
            rules,
            solver,
            demands: Demands::new(mesh, rules),
            bound: LowerBound::default(),
            cover: None,
            siting: Siting::new(mesh),
            refuter: None,
            whole: None,
            best: None,
            rounds: 0,
            size: ModelSize::default(),
        }
    }

    pub fn bound(&self) -> LowerBound {
        self.bound
    }

    /// The cheapest valid plan.
    pub fn best(&self) -> Option<&Placement> {
        self.best.as_ref()
    }

    /// The size of the program with the most nonzeros so far. That for the poles holds the count's.
    pub fn size(&self) -> ModelSize {
        self.size
    }

    fn note_size(&mut self, size: ModelSize) {
        self.size = max_by_key(self.size, size, |it| it.nonzeros);
    }

    pub fn is_open(&self) -> bool {
        self.best.as_ref().is_none_or(|best| best.cost > self.bound.get())
    }

    /// Brings the bound up to date with the covering rows.
    pub fn count(&mut self, run: &mut Run) -> Result<()> {
        if self.cover.is_none() && !run.out_of_time() {
            (self.bound, self.cover) = run.timed("count", |run| {
                least_cover(&mut self.demands, self.rules, self.bound, self.solver, &run.deadline())
            })?;
        }
        Ok(())
    }

    /// One round: tries a set of poles, and learns what it can if that fails.
    pub fn seek_plan(&mut self, run: &mut Run) -> Result<()> {
        let Some(poles) = run.timed("poles", |run| self.site(run)) else { return Ok(()) };
        if !run.timed("routes", |run| self.route(&poles, run)) && !run.out_of_time() {
            run.timed("refute", |run| self.refute(&poles, run));
        }
        self.rounds += 1;
        let links = self.mesh.neighbours.len() + self.mesh.uplinks.len();
        let solves = match Formulation::check_flow_size(self.mesh) {
            Ok(()) => self.rounds.saturating_sub(links / LINKS_PER_ROUND),
            Err(_) => 0,
        };
        for _ in 0..solves {
            if self.is_open() && !run.out_of_time() {
                run.timed("whole", |run| self.solve_whole(run))?;
            }
        }
        Ok(())
    }

    /// The bound in every other round. Between those, a cost that is likelier to give a plan.
    fn next_cost(&self) -> u64 {
        let (bound, each) = (self.bound.get(), self.mesh.mean_cost());
        match &self.best {
            _ if self.rounds.is_multiple_of(2) => bound,
            Some(best) => best.cost - 1,
            None => (bound + (each << (self.rounds / 2).min(20))).min(self.mesh.costs.iter().sum()),
        }
    }

    /// Poles that have every meter within reach, unless time has run out.
    fn site(&mut self, run: &Run) -> Option<Vec<Pole>> {
        let (cost, deadline) = (self.next_cost(), run.deadline());
        while let Some(poles) =
            self.siting.solve(&self.demands, self.rules, cost, self.solver, &deadline)
        {
            self.note_size(self.siting.size);
            if self.demands.accept(&poles, &mut Effort::new(0, deadline.clone())) {
                return Some(poles);
            }
        }
        self.cover.clone()
    }

    /// Whether a valid routing to these poles was found.
    fn route(&mut self, poles: &[Pole], run: &Run) -> bool {
        let Self { mesh, rules, .. } = *self;
        let (mut routes, mut pressure) = (Routes::new(mesh, rules, poles), Pressure::new(mesh));
        let mut nearest_miss: Option<(usize, Evaluation)> = None;
        for _ in 0..(ROUTINGS[0] + self.rounds).min(ROUTINGS[1]) {
            let Some(forest) = routes.solve(&pressure, self.solver, &run.deadline()) else { break };
            self.note_size(routes.size);
            let Some(evaluation) = self.judge(&forest, poles) else { return true };
            pressure.tighten(mesh, rules, &forest, &evaluation, &routes.fewest_hops);
            let failing = mesh.meters().filter(|&it| !evaluation.is_served(rules, it)).count();
            if nearest_miss.as_ref().is_none_or(|&(fewest, _)| failing < fewest) {
                nearest_miss = Some((failing, evaluation));
            }
        }
        if let Some((_, evaluation)) = nearest_miss {
            self.blame(&evaluation);
        }
        false
    }

    /// Keeps a valid forest if it is the best so far, and gives the evaluation of any other.
    fn judge(&mut self, forest: &Forest, poles: &[Pole]) -> Option<Evaluation> {
        let evaluation = Evaluation::new(self.mesh, self.rules, forest);
        if !evaluation.serves_all(self.rules) {
            return Some(evaluation);
        }
        let placement = Placement::new(self.mesh, self.rules, forest.clone(), poles);
        if self.best.as_ref().is_none_or(|best| placement.cost < best.cost) {
            self.best = Some(placement);
        }
        None
    }

    /// Tells the siting of the deepest failing meter of each tree.
    fn blame(&mut self, evaluation: &Evaluation) {
        let shape = &evaluation.shape;
        let fails = |&it: &Meter| shape.is_routed(it) && !evaluation.is_served(self.rules, it);
        let mut failing = Vec::from_iter(self.mesh.meters().filter(fails));
        failing.sort_by_key(|&meter| Reverse(shape.depth[meter]));
        let deepest = BTreeMap::from_iter(failing.iter().rev().map(|&it| (shape.pole[it], it)));
        deepest.into_iter().for_each(|(pole, meter)| self.siting.note_failure(meter, pole));
    }

    /// Adds a covering row if the load on these poles is proven too much. The search over
    /// routings is left to the whole program.
    fn refute(&mut self, poles: &[Pole], run: &Run) {
        let effort = &mut Effort::new(u64::MAX, run.deadline());
        let refuter = self.refuter.get_or_insert_with(|| Refuter::new(self.mesh, self.rules));
        if let Some(refuted) = refuter.refute(poles, effort) {
            self.demands.add_refutation(&refuted);
            self.cover = None;
        }
    }

    /// Solves the whole program for the count and then for light routes, and cuts off what fails.
    fn solve_whole(&mut self, run: &Run) -> Result<()> {
        let Self { mesh, rules, solver, .. } = *self;
        let (mut whole, cutter) = self.whole.take().unwrap_or_else(|| {
            let whole = Formulation::flow(&self.demands, rules, self.bound, &Names::NONE);
            (whole, Cutter::new(mesh, rules))
        });
        let deadline = run.deadline();
        self.size = max_by_key(self.size, whole.program.size(), |it| it.nonzeros);
        let solved = solver.solve(&whole.program, &deadline)?;
        self.bound = self.bound.max(LowerBound::by_relaxation(&solved));
        let mut plan = solved.values().map(|values| whole.plan(values));
        for is_light in [false, true] {
            if is_light && self.is_open() {
                plan = whole.light_plan(self.bound.get(), solver, &deadline);
            }
            if let Some((failed, _)) =
                plan.take().filter(|(it, poles)| self.judge(it, poles).is_some())
            {
                cutter.cuts(&failed, &deadline).iter().for_each(|cut| whole.forbid(cut));
            }
        }
        self.whole = Some((whole, cutter));
        Ok(())
    }
}
