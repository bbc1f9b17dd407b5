import pickle
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pytest

from dapbench import DapbenchWarning, InputError, Instance, Problem, Scenario

METERS = pd.DataFrame(
    {"id": ["a", "b", "c"], "lon": [26.95, 26.951, 26.953], "lat": [60.53, 60.531, 60.53]}
)
POLES = pd.DataFrame({"id": ["p", "q"], "lon": [26.9505, 26.952], "lat": [60.53, 60.5305]})


def points(table: pd.DataFrame) -> Any:
    shapes = geopandas.points_from_xy(table["lon"], table["lat"])
    return geopandas.GeoDataFrame(table[["id"]], geometry=shapes, crs=4326)


def test_arrays_keep_every_digit_and_are_numbered() -> None:
    meters, poles = np.random.default_rng(0).uniform(0, 900, (2, 40, 2))
    instance = Instance.from_sites(meters, poles, name="a/b")
    assert np.array_equal(instance.meter_positions, meters)
    assert np.array_equal(instance.pole_positions, poles)
    assert (instance.name, instance.pole_ids[7]) == ("a/b", "7")


def test_tables_give_the_problem_of_their_files(tmp_path: Any) -> None:
    METERS.to_csv("meters.csv", index=False)
    POLES.to_csv("poles.csv", index=False)
    for meters, poles in [
        (METERS, POLES),
        (METERS.set_index("id"), POLES.set_index("id")),
        (points(METERS), points(POLES)),
        (points(METERS).set_index("id").geometry, POLES),
    ]:
        assert Problem(Instance.from_sites(meters, poles)).hash == Problem(tmp_path).hash


@pytest.mark.parametrize("crs", [3067, 3857, "+proj=utm +zone=35 +datum=WGS84"])
def test_a_projection_agrees_with_proj(crs: object) -> None:
    projected = Instance.from_sites(points(METERS).to_crs(crs), points(POLES))
    expected = Instance.from_sites(METERS, POLES).meter_positions
    assert np.allclose(projected.meter_positions, expected, atol=0.01)


def test_details_come_from_columns_or_arguments() -> None:
    poles = POLES.assign(cost=[5, 7], existing=[False, True], height_m=[np.nan, 12])
    instance = Instance.from_sites(METERS, poles)
    assert (instance.costs.tolist(), instance.existing.tolist()) == ([5, 0], [False, True])
    assert np.array_equal(instance.heights_m, [np.nan, 12], equal_nan=True)
    assert Instance.from_sites(METERS, poles, cost=2.5, existing=False).costs.tolist() == [2.5, 2.5]


def test_own_links_decide_the_routes() -> None:
    links = [(0, 1, "meter", 0.0), (1, 0, "pole", 0.02)]
    instance = Instance.from_sites([[0, 0], [5000, 0], [9, 9]], [[9000, 0]], links=links)
    problem = Problem(instance, link_model="file")
    assert problem.route([0]).hops.tolist() == [2, 1, 0]
    assert problem.links("meters").toarray().tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert problem.links("poles", "packet_error_rate").data.tolist() == [0.02]
    assert list(problem.set_aside().loc[2]) == ["2", "no-route", "range"]
    with pytest.warns(DapbenchWarning, match="own links are not used"):
        Problem(instance)


def test_odd_ids_survive_saving_and_pickling() -> None:
    ids = ["007", "=1+1", "'=1", "'-5", "'x", "a,b", 'q"', "two\nlines", "Ärla 東", "NA"]
    poles = pd.DataFrame({"id": ids, "x": np.arange(len(ids)) * 50.0, "y": 0.0})
    instance = Instance.from_sites([[0, 10]], poles)
    assert instance.pole_ids.tolist() == ids
    assert pickle.loads(pickle.dumps(instance)).pole_ids.tolist() == ids


@pytest.mark.parametrize(
    ("meters", "more", "message"),
    [
        ([[0, 0], [np.nan, 9]], {}, r"^meters, row 1: "),
        ([[0, 0], [np.inf, 9]], {}, r"^meters, row 1: "),
        ([1, 2, 3], {}, r"shape \(n, 2\)"),
        ("meters.csv", {}, "neither a DataFrame nor an array"),
        (METERS[["lon", "lat"]].to_numpy(), {}, 'look like degrees; give `crs="degrees"`'),
        (METERS.assign(id="a"), {}, '^meters, row 1: duplicate id: "a" is also at row 0'),
        (METERS.rename(columns={"lon": "east"}), {}, "there must be columns"),
        (points(METERS).to_crs(3067).buffer(5), {}, "row 0: the geometry is no point"),
        ([[1e6, 1e6]], {}, "^the meters and the poles lie far apart.* each as a GeoDataFrame"),
        ([[0, 0]], {"cost": [1, 2]}, r"`cost` has the shape \(2,\) for 1 poles"),
        ([[0, 0]], {"cost": -1}, "^poles, row 0: .*cost"),
        ([[0, 0]], {"crs": "furlongs"}, "^crs: .*no coordinate system"),
        ([[0, 0]], {"links": [(0, 4, "pole", 0.1)]}, "^links, row 0: "),
        ([[0, 0]], {"links": [(0, 0, "pole", 7)]}, "between 0 and 1"),
        ([[0, 0]], {"links": [(0, 0)]}, "each row must hold"),
    ],
)
def test_bad_sites_name_the_argument(meters: Any, more: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message) as raised:
        Instance.from_sites(meters, [[100, 100]], **more)
    assert "--" not in str(raised.value)
    assert ".csv," not in str(raised.value)


def test_settings_take_python_values() -> None:
    scenario = Scenario(
        "four-hop", max_hops=None, reliability=np.float64(0.95), delay_model="shared-channel"
    )
    assert scenario.name == "four-hop+max_hops=none+reliability=0.95+delay_model=shared-channel"
    assert "max_hops" not in scenario.settings
    traffic = scenario.settings["traffic"][:2]
    assert Scenario(traffic=traffic).settings["traffic"] == traffic
