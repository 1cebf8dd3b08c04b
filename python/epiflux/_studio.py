"""The browser app, in a process of its own."""

import html
import json
import subprocess
import sys
import tempfile
import threading
import weakref
import webbrowser
from pathlib import Path
from typing import Any, Self

from . import _checks, _native
from ._errors import Error, InputError
from ._scenario import Scenario, ScenarioLike
from ._studio_process import BAD_INPUT


class Studio:
    """A running studio. It answers at `url` until `close`, the end of a `with` block, or the end of Python."""

    __module__ = "epiflux"

    def __init__(self, arguments: list[str], folder: tempfile.TemporaryDirectory[str]) -> None:
        log = Path(folder.name, "messages")
        with log.open("wb") as messages:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "epiflux._studio_process", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=messages,
                encoding="utf-8",
            )
        self._end = weakref.finalize(self, _end, process, folder)
        try:
            address = process.stdout.readline().strip() if process.stdout else ""
            if not address:
                kind = InputError if process.wait() == BAD_INPUT else Error
                raise kind(log.read_text(encoding="utf-8").strip())
        except BaseException:
            self._end()
            raise
        self.url = address
        _running.add(self)

    def close(self) -> None:
        """Stops it."""
        self._end()
        _running.discard(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Studio at {self.url}>"

    def _repr_html_(self) -> str:
        return f'The studio is at <a href="{html.escape(self.url)}" target="_blank">{html.escape(self.url)}</a>'


# A studio goes on even if the caller keeps no name for it.
_running: set[Studio] = set()


def _end(process: subprocess.Popen[str], folder: tempfile.TemporaryDirectory[str]) -> None:
    process.terminate()
    process.communicate()
    folder.cleanup()


def studio(
    scenario: "ScenarioLike | None" = None, /, *, port: int | None = None, browser: bool = True, **parameters: Any
) -> Studio:
    """Starts the studio in the background, on a scenario or else on the gallery.

    Args:
        port: By default a free one.
        browser: Whether to open the page.
        **parameters: Values that the page starts with.

    >>> with ef.studio("sir", num_agents=500, browser=False) as running:
    ...     running.url.startswith("http://127.0.0.1:")
    True
    """
    browser = _checks.truth("browser", browser)
    port = None if port is None else _checks.whole("port", port, bits=16)
    if scenario is None and parameters:
        raise InputError(f"`{next(iter(parameters))}` cannot be set without a scenario")
    folder = tempfile.TemporaryDirectory(prefix="epiflux-")
    name = None
    if scenario is not None:
        opened = Scenario(scenario, **parameters)
        name = opened._source.name
        if opened._source.settings or name not in [preset[0] for preset in _native.presets()]:
            name = str(Path(folder.name, (Path(name).stem.strip("<>") or "scenario") + ".toml"))
            opened.save(name)
    running = Studio([json.dumps({"scenario": name, "port": port})], folder)
    if browser:
        # Some browsers return only when they close.
        threading.Thread(target=webbrowser.open, args=[running.url], daemon=True).start()
    return running
