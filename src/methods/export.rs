//! The two integer programs as files for other solvers.

use super::cover::Demands;
use super::effort::Effort;
use super::ip::Formulation;
use super::parts::independent_parts;
use super::proof::{LowerBound, prove_covers};
use crate::error::Result;
use crate::model::forest::Parent;
use crate::model::problem::Problem;
use crate::solver::{Deadline, ModelSize, Program, Solved, Solver};
use good_lp::Expression;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::path::Path;

/// Two ids and a prefix must fit the 100 characters that CBC allows a name in an LP file.
const LONGEST_ID: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Model {
    /// The covering bound of exact-highs and exact-cbc, before any refutation
    Cover,
    /// The paper's program of ip-highs and ip-cbc, before any cut
    Ip,
}

pub(crate) struct Exported {
    pub size: ModelSize,
    /// What HiGHS makes of the program, if that was asked for.
    pub solved: Option<Solved>,
}

/// Writes a model as MPS or LP, by the file's extension.
pub(crate) fn export(
    problem: &Problem,
    model: Model,
    file: &Path,
    solve: bool,
    deadline: &Deadline,
) -> Result<Exported> {
    let names = Names(Some(problem));
    let program = match model {
        Model::Cover => cover_program(problem, &names, deadline)?,
        Model::Ip => Formulation::new(problem, &names)?.program,
    };
    program.export(file)?;
    let solved = solve.then(|| Solver::Highs.solve(&program, deadline)).transpose()?;
    Ok(Exported { size: program.size(), solved })
}

/// Rows are added until a least cover reaches every meter, so more rows would not change the optimum.
fn cover_program(problem: &Problem, names: &Names, deadline: &Deadline) -> Result<Program> {
    let (mut program, mut random) = (Program::default(), ChaCha8Rng::seed_from_u64(0));
    for part in independent_parts(&problem.mesh) {
        let mut demands = Demands::new(&part.mesh, &problem.rules);
        let mut cover = Vec::new();
        while !demands.has_all_rows() {
            let effort = &mut Effort::new(100_000_000, deadline.clone());
            let Some(start) = demands.cover(&cover, cover.len(), effort, &mut random) else {
                break;
            };
            let start = demands.cover_rows(&start, usize::MAX, effort, &mut random);
            cover = prove_covers(&[(&demands, &start)], Solver::Highs, deadline)?.remove(0).cover;
            if demands.accept(&cover, effort) {
                break;
            }
        }
        let pole_name = |pole: u32| names.pole("x", part.poles[pole as usize]);
        let row_name = |origin| {
            let meter = demands.meter_behind(origin).expect("nothing has been refuted");
            names.meter("reach", part.meters[meter as usize])
        };
        let chosen = demands.matrix().add_to(&mut program, None, pole_name, row_name);
        let needed = LowerBound::by_capacity(&part.mesh, &problem.rules).get();
        if needed > 1 {
            // A dominated pole covers nothing new, but it can still add capacity.
            let spare = (part.poles.iter().zip(0..))
                .filter(|(_, local)| demands.matrix().poles.binary_search(local).is_err())
                .map(|(&pole, _)| program.counted(good_lp::variable().name(names.pole("x", pole))));
            let all: Expression = chosen.into_iter().chain(spare).sum();
            program
                .require(all.geq(needed as f64).set_name(names.meter("capacity", part.meters[0])));
        }
    }
    Ok(program)
}

/// Names for variables and rows, made of the user's ids and safe in MPS and LP files.
pub(super) struct Names<'a>(Option<&'a Problem>);

impl Names<'_> {
    /// Empty names, for a program that is only solved.
    pub fn none() -> Self {
        Self(None)
    }

    pub fn meter(&self, prefix: &str, meter: u32) -> String {
        self.name(prefix, &[Parent::Meter(meter)])
    }

    pub fn pole(&self, prefix: &str, pole: u32) -> String {
        self.name(prefix, &[Parent::Pole(pole)])
    }

    pub fn link(&self, prefix: &str, meter: u32, parent: Parent) -> String {
        self.name(prefix, &[Parent::Meter(meter), parent])
    }

    fn name(&self, prefix: &str, sites: &[Parent]) -> String {
        let Some(problem) = self.0 else { return String::new() };
        let label = |site: &Parent| match *site {
            Parent::Meter(meter) => {
                let meter = problem.meter_at(meter);
                safe_label(&problem.instance()[meter].id, meter.get())
            }
            Parent::Pole(pole) => {
                let pole = problem.pole_at(pole);
                safe_label(&problem.instance()[pole].id, pole.get())
            }
        };
        format!("{prefix}({})", Vec::from_iter(sites.iter().map(label)).join(","))
    }
}

/// The id itself if it is plain. Otherwise its plain characters, and its row number to keep it apart.
fn safe_label(id: &str, place: usize) -> String {
    let plain = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
    let label: String = id.chars().take(LONGEST_ID).map(plain).collect();
    if label == id { label } else { format!("{label}#{}", place + 1) }
}
