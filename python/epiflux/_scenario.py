"""Scenarios: presets, files, and those built in Python."""

import contextlib
import html
import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from . import _checks, _native, _saving
from ._document import Document
from ._errors import InputError, warn, wrong_type
from ._source import Parameter, Source

ScenarioLike: TypeAlias = "Scenario | str | os.PathLike[str] | Mapping[str, Any]"


class Estimate(NamedTuple):
    """A figure and its 90% interval. What is not known is NaN."""

    value: float
    low: float
    high: float


def presets() -> pd.DataFrame:
    """The built-in scenarios, by name.

    >>> ef.presets().loc["sir", "title"]
    'SIR on a contact network'
    """
    return pd.DataFrame(_native.presets(), columns=["name", "title", "about"]).set_index("name")


class Scenario:
    """A model and the values of its parameters. It never changes: `set` gives a new one.

    `source` is a preset's name, the path of a TOML file, or a dict with the keys of such a file. In a dict, and as a
    parameter's value, a graph, a matrix, an array or a data frame can stand for a file.

    >>> decay = ef.Scenario({
    ...     "steps": 10,
    ...     "parameters": {"pace": 0.5},
    ...     "population": {"size": 100},
    ...     "disease": {"states": ["I", "R"]},
    ...     "transitions": [{"from": "I", "to": "R", "chance": "pace"}],
    ... })
    >>> int(ef.run(decay, pace=1).counts["R"].iloc[-1])
    100
    """

    __module__ = "epiflux"
    _source: Source

    def __init__(self, source: ScenarioLike, /, **parameters: Any) -> None:
        if isinstance(source, Scenario):
            opened = source._source
        elif isinstance(source, Mapping):
            document = Document(source)
            opened = Source("<scenario>", document.text.encode()).with_data(document.data)
        elif isinstance(source, str) and "\n" in source:
            raise InputError("this scenario is neither a name nor a path\n  help: give TOML to Scenario.from_text")
        elif isinstance(source, str | os.PathLike):
            opened = Source(os.fsdecode(source), _native.read_scenario(os.fsdecode(source)))
        else:
            raise wrong_type("scenario", "a preset's name, a path, a dict or a Scenario", source)
        self._source = opened.with_values(parameters)

    @classmethod
    def _of(cls, source: Source) -> "Scenario":
        scenario = cls.__new__(cls)
        scenario._source = source
        return scenario

    @classmethod
    def from_text(cls, text: str) -> "Scenario":
        """Reads TOML. Paths in it start at the current folder."""
        return cls(cls._of(Source("<scenario>", _checks.text("text", text).encode())))

    def set(self, /, **parameters: Any) -> "Scenario":
        """The same scenario with these values.

        >>> ef.Scenario("sir").set(num_agents=500).values["num_agents"]
        500
        """
        return Scenario(self, **parameters)

    @property
    def title(self) -> str:
        """The title, or the file's name if it has none."""
        return self._source.open().title()

    @property
    def text(self) -> str:
        """Its TOML, without the values set since."""
        return self._source.open().text()

    def to_dict(self) -> dict[str, Any]:
        """`text` as a dict, to change and give to `Scenario`. Paths in it then start at the current folder.

        >>> lasting = ef.Scenario("sir").to_dict()
        >>> lasting["transitions"].append({"from": "R", "to": "S", "after": 30})
        >>> bool(ef.run(lasting).counts["new_S"].any())
        True
        """
        return tomllib.loads(self.text)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a TOML file with the values in force, and beside it a CSV file for each graph or data frame."""
        _saving.save(self._source, Path(path))

    @property
    def values(self) -> dict[str, float | bool | str]:
        """The value in force of each parameter."""
        return {name: parameter.value for name, parameter in self._source.parameters.items()}

    @property
    def parameters(self) -> pd.DataFrame:
        """Each parameter's `value`, its `default`, what is `allowed`, and what it is `about`."""
        rows = pd.DataFrame(list(self._source.parameters.values()), columns=list(Parameter._fields), dtype=object)
        return rows.drop(columns="kind").set_index("name")

    def describe(self) -> str:
        """Finds mistakes without running, and says in words what the model does, as `epiflux check` does.

        >>> ef.Scenario("sir").describe().splitlines()[0]
        'SIR on a contact network'
        """
        description, doubts = self._source.open().describe()
        warn(doubts)
        return description

    def r0(self, *, threads: int | None = None) -> Estimate:
        """Measures the mean number that a typical lone case infects, with nobody immune and no policy.

        It is for one generation, so between hosts and vectors it is the root of the figure from host to host.

        >>> round(ef.Scenario("sir", num_agents=2000).r0().value)
        3
        """
        figures, doubts = self._source.open().r0(_threads(threads))
        warn(doubts)
        return Estimate(*figures)

    def with_r0(self, r0: float, *, by: str, threads: int | None = None) -> "Scenario":
        """The same scenario, with the parameter `by` at the value that gives this R0.

        >>> tuned = ef.Scenario("sir", num_agents=2000).with_r0(2.5, by="transmission_prob")
        >>> round(tuned.values["transmission_prob"], 2)
        0.05
        """
        goal = float(_checks.number("r0", r0))
        value, doubts = self._source.open().solve_r0(goal, _checks.text("by", by), _threads(threads))
        warn(doubts)
        return self.set(**{by: value})

    def __getstate__(self) -> Source:
        """With the files that it reads, so that it runs anywhere."""
        opened = self._source.open()
        opened.keep_files()
        with contextlib.suppress(InputError):  # It comes again when the scenario is run.
            opened.describe()
        files = {name: content for name, content in opened.files().items() if isinstance(content, bytes)}
        return replace(self._source, files={**self._source.files, **files})

    def __setstate__(self, source: Source) -> None:
        self._source = source

    def __repr__(self) -> str:
        values = self.values
        settings = "".join(f", {name}={values[name]!r}" for name in self._source.settings)
        return f"ef.Scenario({self._source.name!r}{settings})"

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            return f"<p><b>{html.escape(self.title)}</b></p>{self.parameters.to_html(index_names=False)}"


def _threads(threads: object) -> int | None:
    return None if threads is None else _checks.whole("threads", threads, 1, 32)
