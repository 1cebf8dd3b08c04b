"""Runs replicates."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from . import _checks, _native, _tables
from ._errors import InputError, warn, wrong_type
from ._progress import progress_bar
from ._request import request, takes_parameters
from ._result import Result
from ._scenario import ScenarioLike
from ._source import Source

DrawsLike: TypeAlias = pd.DataFrame | str | os.PathLike[str]
# The key, in the `attrs` of a fit's draws, of what the command line writes beside them.
FIT_RECORD = "epiflux_fit"


@takes_parameters
def run(
    scenario: ScenarioLike,
    /,
    *,
    replicates: int = 1,
    seed: int = 1,
    steps: int | None = None,
    stop_when_clear: bool | None = None,
    first_replicate: int = 0,
    same_world: bool = False,
    events: bool = False,
    epidemiology: bool = False,
    by: str | None = None,
    set_after: Mapping[int, Mapping[str, Any]] | None = None,
    draws: DrawsLike | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Result:
    """Runs a preset, a file, a dict or a `Scenario`, and gives the same numbers as `epiflux run`.

    Args:
        replicates: How many runs.
        seed: With a replicate's number, it decides every draw.
        steps: In place of the scenario's.
        stop_when_clear: Whether a run ends once no one is infected and the policies have finished, in place of the
            scenario's.
        first_replicate: The number of the first, to repeat any one alone.
        same_world: Whether all run on the population and contacts of replicate 0.
        events: Whether to keep every change of state, for `Result.events`, `cases` and `tree`.
        epidemiology: Whether to measure R0, R over time and more, for `Result.epidemiology` and `rt`.
        by: A trait, or bands of it such as "age:0,18,65", for `Result.by_group`.
        set_after: For a step, the parameters that change once it is done: {30: {"beta": 0.01}}.
        draws: A table such as `FitResult.draws`. Each replicate takes its parameters from a row, picked by weight,
            and the column `draw` says which. The settings of the fit that made them are used too.
        threads: All cores by default. It changes no result.
        progress: Whether to show a bar. By default it shows in a terminal or a notebook.
        **parameters: Values for the scenario's parameters.

    >>> result = ef.run("network-sir", replicates=20, seed=1, transmission_prob=0.2)
    >>> list(result.counts.columns)
    ['replicate', 'step', 'S', 'I', 'R', 'new_S', 'new_I', 'new_R']
    >>> len(result.figures)
    20
    """
    asked = request(run, locals())
    options = asked.options | {"draws": draws_for(draws, same_world), "set": list(asked.source.settings)}
    options["set_after"] = [] if set_after is None else _later(asked.source, set_after)
    if set_after and epidemiology:
        raise InputError("`set_after` and `epidemiology` cannot go together: R0 is measured with fixed parameters")
    with progress_bar("Running", progress) as show:
        outcome = _native.run(asked.source.open(), options, show)
    warn(outcome["warnings"])
    return Result(outcome, asked.source.nodes)


def _later(source: Source, set_after: object) -> list[tuple[int, str, str]]:
    if not isinstance(set_after, Mapping):
        raise wrong_type("set_after", "a dict by step", set_after)
    return [
        (_checks.whole("set_after", step, bits=32), *setting)
        for step, values in set_after.items()
        for setting in source.changes(_checks.named(f"set_after[{step}]", values))
    ]


def draws_for(draws: object, same_world: bool) -> tuple[tuple[str, bytes], bytes | None] | None:
    if draws is None:
        return None
    if same_world:
        raise InputError("`draws` and `same_world` cannot go together: each draw has a world of its own")
    if isinstance(draws, str | os.PathLike):
        return _native.read_draws(Path(draws))
    record = draws.attrs.get(FIT_RECORD) if isinstance(draws, pd.DataFrame | pd.Series) else None
    return file_of("draws", draws), record.encode() if isinstance(record, str) else None


def file_of(name: str, table: object) -> tuple[str, bytes]:
    """The name and the bytes of a table that is not part of a scenario."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table), _native.read_file(Path(table))
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise wrong_type(name, "a data frame or a path", table)
    return f"<{name}>", _tables.table(name, table, gaps=name == "data").content
