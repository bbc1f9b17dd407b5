"""What the benchmark scripts share."""

import json
import os
import shlex
import subprocess
import tempfile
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


def run_script(problem: list[str], script: str, file: str) -> Record:
    """Runs a shell script as a method, on the input folder, the plan and a file of ours."""
    command = shlex.join(["sh", "-c", script, "sh", "{input}", "{plan}", file])
    return run(*problem, "--methods", "peer", "--program", f"peer={command}")


def copy_input(problem: list[str], folder: Path) -> None:
    """Makes a folder of the files that dapbench hands to any outside program."""
    run_script(problem, """cp -r "$1" "$3" && echo '{"daps": []}' >"$2" """, str(folder))


def routed_status(problem: list[str], poles: list[str]) -> str:
    """What the verifier says of these poles, once dapbench has routed to them."""
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump({"daps": poles}, file)
        file.flush()
        return str(run_script(problem, 'cp "$3" "$2"', file.name)["status"])


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(text: list[str], numbers: list[str]) -> None:
    row(*text, *numbers)
    row(*[":--"] * len(text), *["--:"] * len(numbers))
