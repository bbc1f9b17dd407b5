"""What the benchmark scripts share."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

Record = dict[str, Any]

BUILT = Path(__file__).resolve().parent.parent / "target" / "release" / "dapbench"
DAPBENCH = os.environ.get("DAPBENCH", str(BUILT))


def dapbench(*arguments: object) -> str:
    command = [DAPBENCH, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def run(*arguments: object) -> Record:
    """Makes one run with `dapbench compare`, and returns its record."""
    records: list[Record] = json.loads(dapbench("compare", "-q", "--format", "json", *arguments))
    return records[0]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(text: list[str], numbers: list[str]) -> None:
    row(*text, *numbers)
    row(*[":--"] * len(text), *["--:"] * len(numbers))
