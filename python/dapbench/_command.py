"""Calling the package's own `dapbench` program."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from dapbench._errors import Error, InputError, warn
from dapbench._progress import Bar

PROGRAM = str(Path(__file__).with_name("bin") / "dapbench")
BAD_INPUT = 2


def flags(**values: object) -> list[str]:
    """`time_limit=5` as `--time-limit=5`. True is a bare flag, and a list is joined by commas."""
    words = []
    for key, value in values.items():
        flag = "--" + key.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            words.append(f"{flag}={','.join(map(str, value))}")
        elif value is not None and value is not False:
            words.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
    return words


def output(*arguments: str, progress: bool = False, warns: bool = True) -> str:
    """What the command prints. Its errors become exceptions, and its warnings Python's."""
    bar, remarks = Bar(progress), []
    # Otherwise the order of a set of strings would differ between two runs of one seed.
    environment = {"PYTHONHASHSEED": "0", **os.environ}
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as printed,
        subprocess.Popen(
            [PROGRAM, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=environment,
        ) as process,
    ):
        try:
            for line in process.stderr or ():
                if line.startswith('{"'):
                    bar.on_event(json.loads(line))
                else:
                    remarks.append(line)
            process.wait()
        except BaseException:
            # The program then ends its runs, and keeps those that have finished.
            process.send_signal(signal.SIGTERM)
            process.wait()
            raise
        finally:
            bar.close()
        printed.seek(0)
        text = printed.read()
    _pass_on("".join(remarks), process.returncode, warns)
    return text


def _pass_on(remarks: str, exit_code: int, warns: bool) -> None:
    if exit_code == -signal.SIGINT:
        raise KeyboardInterrupt
    if exit_code not in (0, 1, BAD_INPUT):
        raise Error(f"dapbench ended with status {exit_code}:\n{remarks}")
    parts = re.split(r"^(error|warning|note): ", remarks, flags=re.MULTILINE)
    for kind, message in zip(parts[1::2], map(str.strip, parts[2::2]), strict=True):
        if kind == "error" and exit_code == BAD_INPUT:
            raise InputError(re.split(r"\n\n(Usage:|For more information)", message)[0])
        if warns and kind == "note":
            print(f"note: {message}", file=sys.stderr)
        elif warns:
            warn(message)
    if exit_code == BAD_INPUT:
        raise InputError(remarks.strip())
