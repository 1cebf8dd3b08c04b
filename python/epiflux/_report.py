"""What all results have in common: a display, a report and a record of what decided them."""

import base64
import copy
import html
import json
import os
from pathlib import Path
from typing import Any

from . import _native
from ._errors import wrong_type


class Reportable:
    """The base of every result."""

    def __init__(self, outcome: "_native.Outcome") -> None:
        self._tables = outcome["tables"]
        self._facts: dict[str, Any] = json.loads(outcome["facts"])
        self._text, self._chart, self._page = outcome["text"], outcome["chart"], outcome["page"]

    @property
    def provenance(self) -> dict[str, Any]:
        """All that decided the numbers: the version, the seed, the parameters and the checksums of the inputs."""
        return copy.deepcopy(dict(self._facts["provenance"]))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML page to hand on, as the command line does. It works offline."""
        if not isinstance(path, str | os.PathLike):
            raise wrong_type("path", "a path", path)
        _native.write_report(Path(path), self._page)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        # As an image, the chart's styles and ids cannot meet those of the notebook.
        source = "data:image/svg+xml;base64," + base64.b64encode(self._chart.encode()).decode()
        chart = f'<img alt="Chart of the result" style="max-width: 100%" src="{source}">' if self._chart else ""
        return f"<pre>{html.escape(repr(self))}</pre>{chart}"
