import pickle
from typing import Any

import numpy as np
import pytest

from dapbench import InputError, Instance, Plan, Problem, Run


def best(problem: Problem) -> Plan:
    plan = problem.solve("exact-highs").plan
    assert plan
    return plan


def test_reach_is_that_of_the_links_where_only_hops_bind(town: Problem) -> None:
    problem = Problem(
        town.instance, "two-hop", link_model="range", pole_range_m=60, meter_range_m=40
    )
    uplinks = problem.links("poles")
    within_two_hops = (uplinks + problem.links("meters") @ uplinks).toarray() > 0
    assert np.array_equal(problem.reach().toarray(), within_two_hops)
    assert np.array_equal(problem.required, within_two_hops.any(axis=1))
    assert 0 < problem.required.sum() < 300


def test_a_cover_that_lacks_a_pole_is_short_of_its_meters(town: Problem) -> None:
    fewer = best(town).daps[1:]
    plan = town.route(fewer)
    uncovered = town.required & (town.reach()[:, fewer].sum(axis=1) == 0)
    assert (plan.valid, plan.status) == (False, "short")
    assert plan.unserved.tolist() == np.flatnonzero(uncovered).tolist()
    assert [it.site for it in plan.violations] == town.meter_ids[plan.unserved].tolist()


def test_poles_may_come_in_any_usual_form(town: Problem) -> None:
    daps = best(town).daps
    mask = np.isin(np.arange(60), daps)
    by_id = town.poles_by_id(town.pole_ids[daps])
    forms: list[Any] = [daps.tolist(), set(daps), iter(daps), daps.astype("u1"), mask, by_id]
    for poles in forms:
        plan = town.route(poles)
        assert plan.valid and sorted(plan.daps) == sorted(daps)
    assert town.route(daps, effort="best", start=town.route(daps[1:])).valid
    assert len(town.route([]).unserved) == town.required.sum()


def test_routes_of_ones_own_are_verified(town: Problem) -> None:
    plan = best(town)
    assert town.plan(plan.daps, plan.parent, plan.pole).valid
    parent, meter = plan.parent.copy(), np.flatnonzero(plan.hops == 2)[0]
    parent[parent[meter]] = meter
    assert "ring" in {it.rule for it in town.plan(plan.daps, parent, plan.pole).violations}


def test_each_meter_has_its_figures(town: Problem) -> None:
    table = best(town).to_frame().query("required")
    assert (table[["reliability_mc", "reliability_nc"]] >= 0.9).all(axis=None)
    assert (table["parent"].isna() == (table["hops"] == 1)).all()
    assert set(table["hops"]) == {1, 2}


def test_a_function_runs_in_this_process(town: Problem) -> None:
    daps = best(town).daps

    def three_offers(problem: Problem, run: Run) -> None:
        assert (run.seed, run.out_of_time()) == (4, False)
        assert [run.offer(it) for it in (daps, daps[1:], range(60))] == [True, False, True]

    assert town.solve(three_offers, seed=4).cost == len(daps)
    assert town.solve(lambda problem, run: daps[1:]).status == "short"


def test_simulation_and_outages_come_as_tables(town: Problem) -> None:
    plan = best(town)
    delivered = town.simulate(plan, hours=3).categories
    assert delivered["category"].tolist() == ["mc", "nc"]
    assert np.allclose(delivered["on_time"], delivered["analytic"], atol=0.02)
    outages = town.outages(plan)
    assert outages["meters"].sum() == town.required.sum()
    assert (outages["out_of_reach"] > 0).all()


def test_one_dap_of_the_tradeoff_is_the_best_of_all_poles(town: Problem) -> None:
    most = max(300 - len(town.route([pole]).unserved) for pole in range(60))
    everyone, one = town.tradeoff(serve=1, budget=[1]).to_dict("records")
    assert (everyone["cost"], everyone["plan"].valid) == (best(town).cost, True)
    assert (one["served"], one["status"]) == (most - (~town.required).sum(), "optimal")


def test_a_plan_pickles_with_its_problem(town: Problem) -> None:
    plan = best(town)
    copy = pickle.loads(pickle.dumps(plan))
    assert (copy.problem.hash, copy.problem.scenario.name) == (town.hash, "two-hop")
    assert copy.valid and np.array_equal(copy.parent, plan.parent)


def test_arrays_are_read_only(town: Problem) -> None:
    for array in (town.costs, town.required, town.instance.pole_positions, town.route([0]).daps):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.route([60]), "there is no pole 60: the instance has 60"),
        (lambda it: it.route([-1]), "there is no pole -1"),
        (lambda it: it.route([0.5]), "must hold indices"),
        (lambda it: it.route([2**70]), "must hold indices"),
        (lambda it: it.route(["p1"]), "poles_by_id"),
        (lambda it: it.route([[1, 2]]), "one dimension"),
        (lambda it: it.route([True, False]), "2 bools for 60 poles"),
        (lambda it: it.route([0], effort="hard"), "'quick' or 'best'"),
        (lambda it: it.route([0], start=Problem("urban-161").route([0])), "other meters or poles"),
        (lambda it: it.plan([0], [-1], [0]), "each of 300 meters"),
        (lambda it: it.plan([0], [300] * 300, [0] * 300), "there is no meter 300"),
        (lambda it: it.poles_by_id(["x"]), "pole 'x' is not in the instance"),
        (lambda it: it.solve(seed=-1), "`seed` must lie between"),
        (lambda it: it.solve(time_limit=float("nan")), "above 0"),
        (lambda it: it.solve(threads=0), "`threads` must lie between"),
        (lambda it: it.simulate(it.route([])), "nothing to simulate"),
        (lambda it: it.simulate(it.plan([], [-1] * 300, [0] * 300)), "cannot be simulated"),
        (lambda it: it.simulate(best(it), hours=-1), "must lie above 0"),
        (lambda it: it.tradeoff(serve=95), "0.95 is 95%"),
        (lambda it: it.read_plan("none.json"), "none.json: No such file"),
        (lambda it: Instance.generate("moon", 5), "invalid value 'moon'"),
    ],
)
def test_bad_input_is_an_exception(town: Problem, call: Any, message: str) -> None:
    with pytest.raises(InputError, match=message):
        call(town)
