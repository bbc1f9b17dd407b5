"""Python and the command line agree, and open each other's files."""

import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

import dapbench

PROBLEMS = 50
METHODS = ["greedy", "search", "exact-highs"]
#: The fields of a record that no clock or gauge touches.
SETTLED = """instance scenario method seed problem id instance_id scenario_id meters poles required
    set_aside status daps cost cost_bound lower_bound best_cost gap max_hops iterations
    load_warning time_limit_s threads version solvers""".split()  # noqa: SIM905

pytestmark = pytest.mark.filterwarnings("ignore::dapbench.DapbenchWarning")


def settled(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{field: record[field] for field in SETTLED} for record in records]


@pytest.mark.parametrize("seed", range(PROBLEMS))
def test_hashes_plans_and_records_are_the_same(seed: int, command: Any) -> None:
    pick = random.Random(seed).choice
    meters, region = pick([40, 80, 150]), pick(["rural", "urban", "town", "kotka", "ieee9500"])
    if region in ("kotka", "ieee9500"):
        instance, making = dapbench.Instance(region).crop(meters, seed=seed), "crop"
    else:
        instance, making = dapbench.Instance.generate(region, meters, seed=seed), "generate"
    command(making, region, "--meters", meters, "--seed", seed, "--out", instance.name)
    scenario = pick(["paper", "two-hop", "four-hop", "indoor", "capped", "stress", "busy"])
    choices: list[dict[str, object]] = [{}, {"redundancy": 2}, {"routing": "self"}]
    settings = {"penetration_db": pick([6, 12.5]), "max_hops": pick([2, 3])} | pick(choices)
    problem, method = dapbench.Problem(instance, scenario, **settings), METHODS[seed % 3]
    flags = [f"--scenario={scenario}", *(f"--set={key}={it}" for key, it in settings.items())]

    run = ["compare", instance.name, *flags, "--methods", method, "--seed", seed, "--format=json"]
    (theirs,) = json.loads(command(*run, "--out=theirs").stdout)
    ours = dapbench.compare(problem, methods=method, seeds=seed, out="ours")
    assert theirs["problem"] == problem.hash
    assert settled(ours.records) == settled([theirs])

    outcome = problem.solve(method, seed=seed)
    assert outcome.plan
    assert (outcome.status, outcome.cost_bound) == (theirs["status"], theirs["cost_bound"])
    outcome.plan.save("solved.json")
    assert Path("solved.json").read_text() == Path(f"theirs/plans/{theirs['id']}.json").read_text()

    poles = outcome.plan.daps[1:] if seed % 2 and len(outcome.plan.daps) > 1 else outcome.plan.daps
    Path("poles").write_text(json.dumps({"daps": problem.pole_ids[poles].tolist()}))
    command("route", instance.name, "poles", *flags, "--effort=quick", "--plan=their-routes.json")
    problem.route(poles).save("our-routes.json")
    assert Path("our-routes.json").read_text() == Path("their-routes.json").read_text()

    opened = dapbench.Results("theirs")
    assert settled(opened.records) == settled([theirs])
    assert opened.plan().parent.tolist() == outcome.plan.parent.tolist()
    assert json.loads(command("report", "ours", "--format=json").stdout) == ours.records


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (lambda: dapbench.Problem("nowhere"), ["nowhere"]),
        (lambda: dapbench.Problem("bad.csv"), ["bad.csv"]),
        (lambda: dapbench.Problem("kotka", "calm"), ["kotka", "--scenario=calm"]),
        (lambda: dapbench.Problem("kotka", hops=2), ["kotka", "--set=hops=2"]),
        (lambda: dapbench.Problem("kotka", reliability=2), ["kotka", "--set=reliability=2"]),
        (lambda: dapbench.Problem("rural-47").solve("luck"), ["rural-47", "--methods=luck"]),
        (lambda: dapbench.compare("nowhere"), ["nowhere"]),
    ],
)
def test_errors_have_the_same_message(call: Any, arguments: list[str], command: Any) -> None:
    Path("bad.csv").write_text("id,kind,x,y\na,meter,0,0\nb,pole,east,0\n")
    with pytest.raises(dapbench.InputError) as raised:
        call()
    assert command("compare", *arguments).stderr == f"error: {raised.value}\n"


def test_the_package_and_its_program_have_one_version(command: Any) -> None:
    module = subprocess.check_output([sys.executable, "-m", "dapbench", "--version"], text=True)
    assert command("--version").stdout == module == f"dapbench {dapbench.__version__}\n"
