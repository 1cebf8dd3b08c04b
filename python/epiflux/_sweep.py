"""Runs a scenario over many values of its parameters."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks, _native, _workers
from ._errors import InputError, warn, wrong_type
from ._progress import progress_bar
from ._request import request, takes_parameters
from ._scenario import ScenarioLike
from ._source import Source
from ._sweep_result import SweepResult
from ._tables import Data


@takes_parameters
def sweep(
    scenario: ScenarioLike,
    /,
    *,
    vary: Mapping[str, Any],
    replicates: int | None = None,
    design: str = "grid",
    samples: int | None = None,
    same_world: bool = False,
    measure: Mapping[str, str] | None = None,
    focus: str | None = None,
    level: float | None = None,
    folder: str | os.PathLike[str] | None = None,
    executor: Any = None,
    seed: int = 1,
    steps: int | None = None,
    stop_when_clear: bool | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> SweepResult:
    """Runs a scenario over values of its parameters, and gives the same rows as `epiflux sweep`.

    Args:
        vary: For each parameter: its values; a dict of them by name, for graphs and tables; (low, high), in a design
            that samples; or text such as "0.01:0.1:10" or "0.001:0.1:5:log".
        replicates: The runs at each point: by default 20 on a grid, and else 1.
        design: "grid", "latin-hypercube", "sobol", or "sensitivity" for Sobol indices.
        samples: How many a design other than the grid takes, by default 512.
        same_world: Whether the runs at a point share its population and contacts of replicate 0.
        measure: More columns, such as {"beds": "highest(H)"}.
        focus: The column that the finding and the plot are about: by default the first measure, else `attack_rate`.
        level: The threshold is where that column's mean passes this. By default it is halfway.
        folder: Keeps the rows as they finish. The same call goes on where it stopped, with any executor or none.
        executor: A `concurrent.futures` executor, or a Dask client. It changes no result.
        threads: By default all cores, or with an executor 1 for each batch.

    The other arguments are those of `run`.

    >>> result = ef.sweep("sir", vary={"transmission_prob": [0.0, 0.2]}, replicates=5, num_agents=500)
    >>> result.runs.groupby("transmission_prob")["attack_rate"].mean().round(2).tolist()
    [0.02, 1.0]
    """
    asked = request(sweep, locals())
    _workers.check(executor)
    if not isinstance(folder, str | os.PathLike | None):
        raise wrong_type("folder", "a path", folder)
    source, varied = _varied(asked.source, vary, is_sampled=design != "grid")
    formulas = _checks.named("measure", measure or {}).items()
    options = {
        "set": list(parameters),
        "vary": varied,
        "measures": [(name, _checks.text(f"measure[{name!r}]", formula)) for name, formula in formulas],
        "design": asked.options["design"],
        "samples": asked.options["samples"],
        "replicates": asked.options["replicates"],
        "seed": asked.options["seed"],
        "same_world": asked.options["same_world"],
        "threads": asked.options["threads"],
    }
    with (
        _workers.prepared(_native.Sweep, [source], options, executor) as (prepared, workers),
        progress_bar("Sweeping", progress) as show,
    ):
        outcome = prepared.run(_question(focus, level, asked.options["call"]), folder, workers, show)
    warn(outcome["warnings"])
    return SweepResult(outcome)


def merge(*folders: str | os.PathLike[str], focus: str | None = None, level: float | None = None) -> SweepResult:
    """Reads the finished sweep in a `folder`, or in several that hold its shards, as `epiflux merge` does."""
    paths = [Path(folder) for folder in folders]
    call = f"ef.merge({', '.join(repr(str(path)) for path in paths)}, focus={focus!r}, level={level!r})"
    outcome = _native.merge(paths, _question(focus, level, call))
    warn(outcome["warnings"])
    return SweepResult(outcome)


def _question(focus: object, level: object, call: str) -> dict[str, Any]:
    return {
        "focus": None if focus is None else _checks.text("focus", focus),
        "level": None if level is None else float(_checks.number("level", level)),
        "call": call,
    }


def _varied(source: Source, vary: object, *, is_sampled: bool) -> tuple[Source, list[tuple[str, Any]]]:
    """The scenario with the data among the values, and each parameter's values as text."""
    varied: list[tuple[str, Any]] = []
    for name, values in _checks.named("vary", vary).items():
        is_number = source.parameter(name).kind in ("real", "whole")
        if is_sampled and is_number and isinstance(values, tuple) and len(values) == 2:
            values = ":".join(_checks.number(name, end) for end in values)
        if isinstance(values, str):
            varied.append((name, values))
            continue
        is_one_array = isinstance(values, np.ndarray) and values.ndim != 1
        if not isinstance(values, Iterable) or isinstance(values, set | frozenset) or is_one_array:
            raise wrong_type(f"vary[{name!r}]", "a list, a range, a dict or text", values)
        texts = []
        for label, value in values.items() if isinstance(values, Mapping) else enumerate(values):
            setting = source.setting(name, value)
            if isinstance(setting, Data):
                file = f"<{label}>" if isinstance(values, Mapping) else f"<{name} {label}>"
                if source.files.get(file, setting.content) != setting.content:
                    raise InputError(f"`{label}` names two different things in this sweep")
                source, setting = source.with_data({file: setting}), file
            texts.append(setting)
        if not texts:
            raise InputError(f"`vary[{name!r}]` has no values")
        varied.append((name, texts))
    return source, varied
