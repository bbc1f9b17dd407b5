"""Maturin's build backend, with the `dapbench` program added to the package.

Maturin builds either an extension or a program. Runs must be made by the program, since a
Python process around each would add to its time and memory.

DAPBENCH_CARGO_FLAGS goes to both builds, as in "--no-default-features --features cbc".
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import maturin

PROGRAM = Path("python/dapbench/bin/dapbench")
COMMAND = Path("python/data/scripts/dapbench")
Settings = dict[str, Any] | None

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
build_sdist = maturin.build_sdist
prepare_metadata_for_build_wheel = maturin.prepare_metadata_for_build_wheel
prepare_metadata_for_build_editable = maturin.prepare_metadata_for_build_editable


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return _build(maturin.build_wheel, wheel_directory, config_settings, metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return _build(maturin.build_editable, wheel_directory, config_settings, metadata_directory)


def _build(hook: Callable[..., str], folder: str, settings: Settings, metadata: str | None) -> str:
    """With the same flags for both builds, the library is compiled once."""
    flags = shlex.split(os.environ.get("DAPBENCH_CARGO_FLAGS", ""))
    _build_program(flags)
    # A source archive does not keep this mode, and pip takes it from the wheel.
    COMMAND.chmod(0o755)
    # Maturin would leave a copy in target/wheels, which is for wheels that can be passed on.
    with tempfile.TemporaryDirectory() as scratch:
        arguments = [*maturin.get_maturin_pep517_args(settings), *flags, "--out", scratch]
        return hook(folder, {"maturin.build-args": arguments}, metadata)


def _build_program(flags: list[str]) -> None:
    if not shutil.which("cargo"):
        sys.exit("Building dapbench needs Rust 1.95 or later. Install it with rustup.")
    build = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    built = subprocess.run([*build, *flags], stdout=subprocess.PIPE, text=True, check=False)
    if built.returncode:
        sys.exit("The build failed. docs/building.md lists the system packages that it needs.")
    (program,) = filter(
        None, (json.loads(it).get("executable") for it in built.stdout.splitlines())
    )
    PROGRAM.parent.mkdir(exist_ok=True)
    PROGRAM.unlink(missing_ok=True)
    shutil.copy(program, PROGRAM)
