"""A progress bar for terminals and notebooks."""

import html
import shutil
import sys
from typing import Any

WIDTH = 24


class Bar:
    """It needs no widgets in a notebook, and stays silent where output goes to a file."""

    def __init__(self, shown: bool) -> None:
        self._in_notebook = shown and _in_notebook()
        self._in_terminal = shown and not self._in_notebook and sys.stderr.isatty()
        self._display: Any = None
        self._done = self._total = self._reused = 0

    def on_event(self, event: dict[str, Any]) -> None:
        """Takes a line of `--progress json`."""
        if event["event"] == "begin":
            self._done, self._total, self._reused = 0, event["total"], event["reused"]
            self._draw("")
        elif event["event"] == "start":
            self._draw(f"{event['instance']} / {event['method']}")
        elif event["event"] == "finish":
            self._done = event["done"]
            self._draw("")

    def close(self) -> None:
        if self._in_terminal and self._total + self._reused:
            print(file=sys.stderr)

    def _draw(self, running: str) -> None:
        reused = f", {self._reused} reused" if self._reused else ""
        text = f"{self._done}/{self._total} runs{reused}  {running}".rstrip()
        share = self._done / self._total if self._total else 1.0
        if self._in_notebook:
            bar = f'<progress value="{share:.3f}"></progress> {html.escape(text)}'
            self._show({"text/html": bar, "text/plain": text})
        elif self._in_terminal:
            printable = "".join(it if it.isprintable() else "?" for it in text)
            line = f"{'#' * round(share * WIDTH):-<{WIDTH}} {printable}"
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)

    def _show(self, content: dict[str, str]) -> None:
        if self._display is None:
            display = sys.modules["IPython.display"].display
            self._display = display(content, raw=True, display_id=True)
        else:
            self._display.update(content, raw=True)


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    return hasattr(shell, "kernel")
