//! The integer programs as files for other solvers.

use crate::budget::{Deadline, Effort};
use crate::error::{Error, Result};
use crate::formulations::{Formulation, Names, least_cover, reach_row};
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::parts::independent_parts;
use crate::model::problem::Problem;
use crate::model::rules::Rules;
use crate::planner::{cover_all_meters, cover_known_rows};
use crate::proof::{Demands, LowerBound, fewest_daps, prove_covers};
use crate::solver::{ModelSize, Program, Solved, Solver};
use good_lp::Expression;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Model {
    /// The covering bound of exact-highs and exact-cbc, before any refutation
    Cover,
    /// The flow program of ip-highs and ip-cbc, before any cut
    Flow,
    /// The paper's program of paper-highs and paper-cbc, before any cut
    Ip,
}

pub(crate) struct Exported {
    pub size: ModelSize,
    /// What HiGHS makes of the program, if that was asked for.
    pub solved: Option<Solved>,
}

/// Writes a model as MPS, as LP or as a hitting-set problem, by the file's extension.
pub(crate) fn export(
    problem: &Problem,
    model: Model,
    file: &Path,
    solve: bool,
    deadline: &Deadline,
) -> Result<Exported> {
    let program = if file.extension().is_some_and(|it| it == "hgr") {
        if model != Model::Cover {
            return Err(Error::Usage("a .hgr file holds only --model cover".to_owned()));
        }
        export_hitting_set(problem, file, deadline)?
    } else {
        let names = Names::of(problem);
        let program = match model {
            Model::Cover => cover_program(problem, &names, deadline)?,
            Model::Ip => Formulation::paper(&problem.mesh, &problem.rules, &names)?.program,
            Model::Flow => flow_program(problem, &names, deadline)?,
        };
        program.in_units_of(problem.cost_of_steps(1)).export(file)?;
        program
    };
    let solved = solve.then(|| Solver::PREFERRED.solve(&program, deadline)).transpose()?;
    Ok(Exported { size: program.size(), solved })
}

/// It has the covering rows that its count calls for.
fn flow_program(problem: &Problem, names: &Names, deadline: &Deadline) -> Result<Program> {
    let (mesh, rules) = (&problem.mesh, &problem.rules);
    Formulation::check_flow_size(mesh)?;
    let (mut demands, least) = (Demands::new(mesh, rules), LowerBound::by_capacity(mesh, rules));
    least_cover(&mut demands, rules, least, Solver::PREFERRED, deadline)?;
    Ok(Formulation::flow(&demands, rules, least, names).program)
}

/// Rows are added until a least cover reaches every meter, so more rows would not change the optimum.
fn enough_demands<'a>(
    mesh: &'a Mesh,
    rules: &'a Rules,
    deadline: &Deadline,
    random: &mut ChaCha8Rng,
) -> Result<Demands<'a>> {
    let (mut demands, mut cover) = (Demands::new(mesh, rules), Vec::new());
    while !demands.has_all_rows() {
        let (effort, cost) =
            (&mut Effort::new(100_000_000, deadline.clone()), mesh.cost_of(&cover));
        let Some(start) = cover_all_meters(&mut demands, &cover, cost, effort, random) else {
            break;
        };
        cover_known_rows(&mut demands, &start, u64::MAX, effort, random);
        cover = prove_covers(&[&demands], Solver::PREFERRED, deadline)?.remove(0).cover;
        if demands.accept(&cover, effort) {
            break;
        }
    }
    Ok(demands)
}

/// Writes the cover in PACE 2025's hitting-set format, and returns it as a program. Vertex 7 is the
/// instance's seventh pole.
fn export_hitting_set(problem: &Problem, file: &Path, deadline: &Deadline) -> Result<Program> {
    let refusal = |what: &str| {
        Error::Usage(format!("a .hgr file cannot hold {what}; let --out end in .mps or .lp"))
    };
    if problem.mesh.costs.iter().any(|&cost| cost != 1) {
        return Err(refusal("unequal costs or existing DAPs"));
    }
    if problem.rules.redundancy > 1 {
        return Err(refusal("a redundancy above 1"));
    }
    let (mut program, mut random) = (Program::default(), ChaCha8Rng::seed_from_u64(0));
    let mut lines = String::new();
    for part in independent_parts(&problem.mesh) {
        let demands = enough_demands(&part.mesh, &problem.rules, deadline, &mut random)?;
        let matrix = demands.matrix();
        matrix.add_to(&mut program, None, |_| String::new(), |_| String::new());
        let vertices =
            matrix.poles.map(|&it| (problem.pole_at(part.poles[it]).get() + 1).to_string());
        for row in &matrix.rows {
            lines += &Vec::from_iter(row.iter().map(|&it| vertices[it].as_str())).join(" ");
            lines.push('\n');
        }
    }
    let (vertices, sets) = (problem.instance().poles().len(), program.size().constraints);
    std::fs::write(file, format!("p hs {vertices} {sets}\n{lines}")).map_err(Error::io(file))?;
    Ok(program)
}

fn cover_program(problem: &Problem, names: &Names, deadline: &Deadline) -> Result<Program> {
    let (mut program, mut random) = (Program::default(), ChaCha8Rng::seed_from_u64(0));
    for part in independent_parts(&problem.mesh) {
        let demands = enough_demands(&part.mesh, &problem.rules, deadline, &mut random)?;
        let pole_name = |pole: Pole| names.pole("x", part.poles[pole]);
        let row_name = |origin| {
            let meter = demands.meter_behind(origin).expect("nothing has been refuted");
            names.meter(reach_row(demands.rows().needs[origin]), part.meters[meter])
        };
        let chosen = demands.matrix().add_to(&mut program, None, pole_name, row_name);
        let free = part.mesh.with_free_poles(Vec::new()).len();
        let needed = fewest_daps(&part.mesh, &problem.rules).saturating_sub(free);
        if needed > usize::from(free == 0) {
            // A dominated pole covers nothing new, but it can still add capacity.
            let spare = (part.poles.pairs())
                .filter(|&(local, _)| part.mesh.costs[local] > 0)
                .filter(|(local, _)| demands.matrix().poles.binary_search(local).is_err())
                .map(|(local, &pole)| {
                    program.priced(
                        good_lp::variable().name(names.pole("x", pole)),
                        part.mesh.costs[local],
                    )
                });
            let all: Expression = chosen.into_iter().chain(spare).sum();
            program.require(
                all.geq(needed as f64)
                    .set_name(names.meter("capacity", part.meters[Meter::new(0)])),
            );
        }
    }
    Ok(program)
}
