"""Runs CP-SAT and SCIP beside dapbench, each with one thread, on the cover that dapbench exports.

The peers get the reduced covering program ready made, and are timed on reading and solving it.
dapbench is timed on its whole run. A peer's status is on that program; "Routed" is what the
verifier says of its poles. Start this through `benches/peers solvers`.
"""

import argparse
import csv
import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pyscipopt
from ortools.linear_solver.python import model_builder

from common import copy_input, dapbench, header, routed_status, row, run

TOLERANCE = 1e-6


@dataclass
class Answer:
    """What a peer claims. `chosen` names the variables at 1, and is None without a solution."""

    chosen: set[str] | None
    bound: float


def read_model(file: Path) -> model_builder.Model:
    model = model_builder.Model()
    if not model.import_from_mps_file(str(file)):
        raise SystemExit(f"{file} is not a model in MPS")
    if not all(it.is_integral and it.upper_bound == 1 for it in model.get_variables()):
        raise SystemExit(f"{file} is not a cover; `export-model --model cover` writes one")
    return model


def cp_sat(file: Path, limit: float) -> Answer:
    model, solver = read_model(file), model_builder.Solver("sat")
    # A lone worker needs the fuller relaxation to have the covering rows in its LP.
    solver.set_solver_specific_parameters("num_workers: 1 linearization_level: 2")
    solver.set_time_limit_in_seconds(limit)
    status = solver.solve(model)
    if status not in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE):
        return Answer(None, 0)
    chosen = {it.name for it in model.get_variables() if solver.value(it) > 0.5}
    return Answer(chosen, solver.best_objective_bound)


def scip(file: Path, limit: float) -> Answer:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(file))
    model.setParams({"limits/time": limit, "lp/threads": 1, "parallel/maxnthreads": 1})
    model.optimize()
    if model.getNSols() == 0:
        return Answer(None, model.getDualbound())
    return Answer(
        {it.name for it in model.getVars() if model.getVal(it) > 0.5}, model.getDualbound()
    )


PEERS: dict[str, Callable[[Path, float], Answer]] = {"CP-SAT": cp_sat, "SCIP": scip}


def judge(answer: Answer, bound: int, file: Path) -> str:
    """The status, from the model's own rows and not from the peer's word."""
    if answer.chosen is None:
        return "timeout"
    model = read_model(file).export_to_proto()
    values = [variable.name in answer.chosen for variable in model.variable]
    for rule in model.constraint:
        total = sum(values[at] * factor for at, factor in zip(rule.var_index, rule.coefficient))
        if not rule.lower_bound - TOLERANCE <= total <= rule.upper_bound + TOLERANCE:
            return "invalid"
    return "optimal" if len(answer.chosen) == bound else "feasible"


def shown(count: int | None) -> object:
    return "-" if count is None else count


def run_peers(
    name: str, file: Path, limit: float, our_time: float | None, route: Callable[[set[str]], str]
) -> None:
    read_model(file)
    for peer, solve in PEERS.items():
        started = time.perf_counter()
        answer = solve(file, limit)
        seconds = time.perf_counter() - started
        bound = max(0, math.ceil(answer.bound - TOLERANCE))
        daps = None if answer.chosen is None else len(answer.chosen)
        statuses = (
            judge(answer, bound, file),
            "-" if answer.chosen is None else route(answer.chosen),
        )
        ratio = "-" if our_time is None else f"{seconds / our_time:.2f}"
        row(name, peer, *statuses, shown(daps), bound, f"{seconds:.2f}", ratio)


def pole_ids(variables: set[str], poles: Path) -> list[str]:
    """A variable is x(ID), or x(LABEL#ROW) where the id is not plain."""
    with poles.open(newline="") as file:
        ids = [pole["id"] for pole in csv.DictReader(file)]
    labels = [
        name.removeprefix("x(").removesuffix(")").partition("#") for name in sorted(variables)
    ]
    return [ids[int(number) - 1] if number else label for label, _, number in labels]


def compare(problem: list[str], method: str, limit: float, model: Path | None) -> None:
    ours = run(*problem, "--methods", method, "--time-limit", limit, "--threads", 1)
    name, counts = f"`{ours['instance']}`", [shown(ours[it]) for it in ("daps", "lower_bound")]
    row(name, f"`{method}`", ours["status"], ours["status"], *counts, f"{ours['wall_s']:.2f}", 1)
    with tempfile.TemporaryDirectory() as folder:
        if model is None:
            model = Path(folder, "cover.mps")
            dapbench("export-model", *problem, "--out", model, "--time-limit", limit)
        copy_input(problem, Path(folder, "input"))

        def route(variables: set[str]) -> str:
            return routed_status(problem, pole_ids(variables, Path(folder, "input", "poles.csv")))

        run_peers(name, model, limit, ours["wall_s"], route)


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers solvers", description=__doc__)
    parser.add_argument("inputs", nargs="+", help="instances, or exported covers ending in .mps")
    parser.add_argument("--model", type=Path, help="the one instance's cover, exported earlier")
    parser.add_argument("--scenario", default="four-hop")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--method", default="exact-highs")
    parser.add_argument("--time-limit", type=float, default=60.0)
    options = parser.parse_args()
    if options.model and (len(options.inputs) > 1 or options.inputs[0].endswith(".mps")):
        parser.error("--model belongs to one instance")
    if any(str(name).endswith(".lp") for name in [*options.inputs, options.model]):
        parser.error("export the cover as .mps, which both peers read")
    settings = ["--scenario", options.scenario, *(f"--set={change}" for change in options.set)]
    header(["Instance", "Method", "Status", "Routed"], ["DAPs", "Bound", "Time (s)", "× ours"])
    for name in options.inputs:
        if name.endswith(".mps"):
            run_peers(f"`{Path(name).name}`", Path(name), options.time_limit, None, lambda _: "-")
        else:
            compare([name, *settings], options.method, options.time_limit, options.model)


if __name__ == "__main__":
    main()
