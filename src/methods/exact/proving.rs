//! The state of the proof on each independent part, and the steps that advance it.

use crate::budget::Effort;
use crate::cover::{ALL_ATTEMPTS, Block};
use crate::error::Result;
use crate::model::ids::Pole;
use crate::planner::PartPlans;
use crate::proof::{
    CoverProof, Decision, Finding, LowerBound, MOST_METERS_TO_BRANCH, PoleSets, Refuter, Transport,
    prove_covers,
};
use crate::run::Run;
use crate::run::outcome::BUILD_PHASE;
use crate::solver::{ModelSize, Solver};

/// The share of the time left that one round of solving may take. The rest goes to plans.
const SOLVER_SHARE: f64 = 0.8;
/// The same for elimination, which comes first.
const ELIMINATION_SHARE: f64 = 0.8;
/// The same for the program with room for the meters, which is far harder and seldom decides.
const TRANSPORT_SHARE: f64 = 0.15;
/// What one of that program's entries costs a solver, in steps of effort.
const STEPS_PER_ENTRY: usize = 2000;

/// Where branching cannot decide a cover, the search for plans gets this much more work. Where
/// one DAP is all that is open, refutations get it instead for as long as they succeed.
const UNBRANCHED_BOOST: f64 = 5.0;

fn is_hard(block: &Block) -> bool {
    !block.is_solved() && block.is_large()
}

#[derive(Default)]
struct PartState<'a> {
    /// The best bound so far, and the last cover.
    proof: CoverProof,
    /// Whether that cover is a least one of the present demands, and has every meter within reach.
    settled: bool,
    size: ModelSize,
    /// The outer `None` until it has been asked whether room can bind.
    transport: Option<Option<Transport<'a>>>,
    refuter: Option<Refuter<'a>>,
    pole_sets: Option<PoleSets<'a>>,
    /// Whether a refutation has been added, and no cover has withstood one since.
    is_refuting: bool,
}

pub(super) struct Proving<'a> {
    solver: Solver,
    plans: PartPlans<'a>,
    states: Vec<PartState<'a>>,
    solves: u64,
}

impl<'a> Proving<'a> {
    pub fn new(solver: Solver, plans: PartPlans<'a>, parts: usize) -> Self {
        Self {
            solver,
            plans,
            states: (0..parts).map(|_| PartState::default()).collect(),
            solves: 0,
        }
    }

    fn bound(&self, part: usize) -> LowerBound {
        self.states[part].proof.bound.max(self.plans.planner(part).simple_bound())
    }

    fn is_open(&self, part: usize) -> bool {
        self.plans.planner(part).best().cost > self.bound(part).get()
    }

    pub fn open_parts(&self) -> Vec<usize> {
        (0..self.states.len()).filter(|&part| self.is_open(part)).collect()
    }

    pub fn publish(&mut self, run: &mut Run) {
        self.plans.offer(run);
        run.set_iterations(self.solves);
        run.prove((0..self.states.len()).map(|part| self.bound(part)).sum());
    }

    fn can_branch(&self, part: usize) -> bool {
        self.plans.planner(part).mesh().meter_count() <= MOST_METERS_TO_BRANCH
    }

    /// Whether one DAP is all that lies between plan and bound.
    fn is_close(&self, part: usize) -> bool {
        let planner = self.plans.planner(part);
        planner.best().cost <= self.bound(part).get() + planner.mesh().mean_cost()
    }

    pub fn improve_plan(&mut self, part: usize, multiple: f64, run: &mut Run) {
        let has_rival =
            self.can_branch(part) || self.is_close(part) && self.states[part].is_refuting;
        let boost = if has_rival { 1.0 } else { UNBRANCHED_BOOST };
        self.plans.improve(part, self.bound(part).get(), boost * multiple, run);
    }

    /// Hands the parts' demands to the solver, and routes the covers that it returns.
    pub fn solve_covers(&mut self, parts: &[usize], multiple: f64, run: &mut Run) -> Result<()> {
        let mut started = 0;
        while let Some(&part) = parts.get(started).filter(|_| !run.out_of_time()) {
            let (mut effort, bound) = (self.plans.effort(part, multiple, run), self.bound(part));
            let planner = self.plans.planner_mut(part);
            run.timed(BUILD_PHASE, |_| planner.cover_demands(bound.get(), &mut effort));
            self.states[part].size = planner.demands().matrix().size();
            started += 1;
        }
        self.tell_size(run);
        self.publish(run);
        self.narrow(&parts[..started], multiple, run);
        let (parts, idle): (Vec<usize>, Vec<usize>) =
            parts[..started].iter().partition(|&&part| self.is_worth_solving(part));
        for part in idle {
            let cover = self.plans.planner_mut(part).demands().best_cover();
            self.note_proof(part, CoverProof { cover, ..CoverProof::default() });
            self.states[part].settled = true;
        }
        let demands = parts.iter().filter_map(|&part| self.plans.planner(part).known_demands());
        let (demands, deadline) = (Vec::from_iter(demands), run.deadline().share(SOLVER_SHARE));
        let proofs = run.timed("solver", |_| prove_covers(&demands, self.solver, &deadline))?;
        self.solves += 1;
        for (&part, proof) in parts.iter().zip(proofs) {
            let (least, cover) = self.note_proof(part, proof);
            if self.is_open(part) {
                let mut effort = self.plans.effort(part, multiple, run);
                let reaches_all = self.plans.planner_mut(part).take_cover(cover, &mut effort);
                // A solve that ran out of time would only run out of time again.
                self.states[part].settled = reaches_all || !least;
            }
        }
        self.publish(run);
        Ok(())
    }

    /// Where capacity gives a bound that a known cover meets, no hard cover can raise it.
    fn is_worth_solving(&self, part: usize) -> bool {
        self.plans.planner(part).known_demands().is_some_and(|demands| {
            demands.mesh().cost_of(&demands.best_cover()) > self.bound(part).get()
                || !demands.blocks().iter().any(is_hard)
        })
    }

    /// Takes turns between elimination and the local search on the large blocks. On thin ones that is
    /// far quicker than a solver, and on the rest it gives a bound before the solver has one.
    fn narrow(&mut self, parts: &[usize], multiple: f64, run: &mut Run) {
        let deadline = run.deadline().share(ELIMINATION_SHARE);
        for (attempts, search) in [(0, 1.0), (4, 5.0), (5, 10.0), (ALL_ATTEMPTS, 0.0)] {
            for &part in parts {
                if !self.is_worth_solving(part) {
                    continue;
                }
                let (mut effort, bound) =
                    (self.plans.effort(part, search * multiple, run), self.bound(part).get());
                let planner = self.plans.planner_mut(part);
                let unlimited = &mut Effort::new(u64::MAX, deadline.clone());
                let is_cheaper = run.timed("elimination", |_| {
                    planner.narrow_demands(attempts, Block::is_large, unlimited)
                });
                let is_due = |it: &Block| is_hard(it) && (attempts == 0 || it.has_attempts_left());
                if is_cheaper || planner.demands().blocks().iter().any(is_due) {
                    run.timed("improve", |_| {
                        planner.improve_cover(bound, &mut effort);
                        planner.cover_demands(bound, &mut effort);
                    });
                }
            }
            self.publish(run);
        }
    }

    /// Returns whether the proof's cover meets its bound, and that cover.
    fn note_proof(
        &mut self,
        part: usize,
        CoverProof { bound, cover }: CoverProof,
    ) -> (bool, Vec<Pole>) {
        let least = self.plans.planner(part).mesh().cost_of(&cover) == bound.get();
        let known = &mut self.states[part].proof;
        *known = CoverProof { bound: bound.max(known.bound), cover: cover.clone() };
        (least, cover)
    }

    fn tell_size(&self, run: &mut Run) {
        run.set_model_size(self.states.iter().fold(ModelSize::default(), |sum, it| sum + it.size));
    }

    /// Rules out least covers one after another, for as long as that works and the effort lasts.
    pub fn raise_bound(&mut self, part: usize, multiple: f64, run: &mut Run) -> Result<()> {
        let boost =
            if self.is_close(part) && !self.can_branch(part) { UNBRANCHED_BOOST } else { 1.0 };
        if self.plans.planner(part).rules().routes_itself {
            let mut effort = self.plans.effort(part, UNBRANCHED_BOOST * multiple, run);
            run.timed("enumerate", |_| self.enumerate(part, &mut effort));
        }
        let mut effort = self.plans.effort(part, boost * multiple, run);
        while self.is_open(part) && !effort.is_spent() {
            if self.states[part].settled
                && run.timed("transport", |_| self.has_room(part, &mut effort))
                && !self.refute(part, &mut effort, run)
            {
                break;
            }
            effort.spend(self.plans.planner(part).steps_per_round());
            match &self.states[part].transport {
                Some(Some(transport)) if transport.binds() => {
                    self.solve_transport(part, &mut effort, run)?
                }
                _ => self.solve_covers(&[part], multiple, run)?,
            }
        }
        Ok(())
    }

    /// Judges the sets of poles that cost about as much as the bound, where the mesh routes itself.
    fn enumerate(&mut self, part: usize, effort: &mut Effort) {
        while self.is_open(part) && !effort.is_spent() {
            let costs = (self.bound(part), self.plans.planner(part).best().cost);
            let (state, planner) = (&mut self.states[part], self.plans.planner_mut(part));
            let new = || PoleSets::new(planner.mesh(), planner.rules());
            match state.pole_sets.get_or_insert_with(new).pursue(planner.demands(), costs, effort) {
                Finding::Plan(forest, poles) => _ = planner.adopt(forest, &poles),
                Finding::Bound(bound) => state.proof.bound = bound.max(state.proof.bound),
                Finding::Open => break,
            }
        }
    }

    /// Whether the meters can be shared out over the last cover. One that has just been found to
    /// allow that is routed.
    fn has_room(&mut self, part: usize, effort: &mut Effort) -> bool {
        let (state, planner) = (&mut self.states[part], self.plans.planner_mut(part));
        let transport =
            state.transport.get_or_insert_with(|| Transport::new(planner.mesh(), planner.rules()));
        let is_known =
            state.refuter.as_ref().is_some_and(|it| it.is_working_on(&state.proof.cover));
        let Some(transport) = transport.as_mut().filter(|_| !is_known) else { return true };
        let has_room = transport.accept(&state.proof.cover);
        if has_room && transport.binds() {
            planner.take_siting(&state.proof.cover, effort);
        }
        has_room
    }

    fn solve_transport(&mut self, part: usize, effort: &mut Effort, run: &mut Run) -> Result<()> {
        let planner = self.plans.planner(part);
        let (Some(Some(transport)), Some(demands)) =
            (&self.states[part].transport, planner.known_demands())
        else {
            return Ok(());
        };
        let deadline = run.deadline().share(TRANSPORT_SHARE);
        let (proof, size) = run.timed("transport", |_| {
            transport.prove(demands, &planner.best().daps, self.solver, &deadline)
        })?;
        (self.solves, self.states[part].size) = (self.solves + 1, size);
        effort.spend(STEPS_PER_ENTRY * size.nonzeros);
        let (least, cover) = self.note_proof(part, proof);
        self.states[part].settled =
            self.plans.planner_mut(part).demands().accept(&cover, effort) || !least;
        self.tell_size(run);
        self.publish(run);
        Ok(())
    }

    /// Works on the last cover, and says whether it has been refuted.
    fn refute(&mut self, part: usize, effort: &mut Effort, run: &mut Run) -> bool {
        let (state, planner) = (&mut self.states[part], self.plans.planner_mut(part));
        let cover = &state.proof.cover;
        let (mesh, cost, best) =
            (planner.mesh(), planner.mesh().cost_of(cover), planner.best().cost);
        let Some(demands) = planner.known_demands().filter(|_| cost < best) else { return false };
        // The bound rises by a DAP once all covers that are about as cheap are ruled out.
        let others = || demands.rows().contenders(&mesh.costs, best.min(cost + mesh.mean_cost()));
        let refuter = state.refuter.get_or_insert_with(|| Refuter::new(mesh, planner.rules()));
        match run.timed("refute", |_| refuter.pursue(cover, others, effort)) {
            Decision::Refuted(refuted) => {
                planner.demands().add_refutation(&refuted);
                state.is_refuting = true;
                return true;
            }
            Decision::Served(forest) => _ = planner.adopt(forest, cover),
            Decision::Open => state.is_refuting &= refuter.is_widening(),
        }
        false
    }
}
