import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import matplotlib
import pytest

import dapbench

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    monkeypatch.chdir(tmp_path)
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def town() -> dapbench.Problem:
    return dapbench.Problem(dapbench.Instance.generate("town", 300, poles=60, seed=1), "two-hop")


@pytest.fixture(scope="session")
def command() -> Callable[..., subprocess.CompletedProcess[str]]:
    """The installed command, beside the interpreter."""

    def run(*arguments: object) -> subprocess.CompletedProcess[str]:
        words = [Path(sys.executable).with_name("dapbench"), *arguments]
        return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)

    return run
