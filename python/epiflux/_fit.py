"""Fits a scenario to counts of cases."""

import datetime
import json
import os
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from . import _checks, _frames, _native, _plots, _workers
from ._errors import warn, wrong_type
from ._progress import progress_bar
from ._report import Reportable
from ._request import request, takes_parameters
from ._run import FIT_RECORD, file_of
from ._scenario import ScenarioLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Prior: TypeAlias = tuple[float, float] | str
ByColumn: TypeAlias = float | Prior | Mapping[str, float | Prior] | None


class FitResult(Reportable):
    """Weighted draws of the unknowns, and how well they fit."""

    __module__ = "epiflux"

    @cached_property
    def draws(self) -> pd.DataFrame:
        """A column for each unknown, and `weight`. `run` and `compare` take it as `draws`, with the fit's settings."""
        draws = _frames.frame(self._tables["draws"])
        draws.attrs[FIT_RECORD] = json.dumps(self.provenance)
        return draws

    @property
    def summary(self) -> pd.DataFrame:
        """For each unknown: its `prior`, `mean`, `sd` and `median`, and its 90% interval from `low` to `high`."""
        return _frames.estimates(self.provenance["free"])

    def plot(self, column: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the data, or one column of them, over the fitted runs: their median, in bands of 50% and 90%."""
        known = [series["column"] for series in self._facts["series"]]
        if column is not None and column not in known:
            raise _checks.unknown("matched column", column, known)
        ax = _plots.axes(ax)
        for series in self._facts["series"]:
            if column in (None, series["column"]):
                days, rows = zip(*series["band"], strict=True)
                _plots.band(ax, days, rows, f"{series['column']}, fitted", None)
                label, colour = _plots.literal(f"{series['column']}, observed"), ax.lines[-1].get_color()
                ax.plot(series["days"], series["observed"], "o", markersize=4, color=colour, label=label)
        return _plots.finish(ax, self.provenance["title"], "Day", "Count")


@takes_parameters
def fit(
    scenario: ScenarioLike,
    /,
    *,
    data: "pd.DataFrame | pd.Series[Any] | str | os.PathLike[str]",
    match: Mapping[str, str],
    free: Mapping[str, Prior] | None = None,
    reporting: ByColumn = None,
    delay: ByColumn = None,
    delay_sd: ByColumn = None,
    period: float | str | Mapping[str, float | str] | None = None,
    start_date: datetime.date | str | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    dates: str | None = None,
    dated_by_start: bool = False,
    particles: int = 500,
    simulations: int | None = None,
    adjust: bool = True,
    executor: Any = None,
    seed: int = 1,
    steps: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> FitResult:
    """Finds the parameters that fit counts of cases, and gives the same draws as `epiflux fit`.

    Args:
        data: Counts, with dates or steps in a column or in a named index.
        match: For each output, such as "I", "new_I" or "total_I", the column that counts it.
        free: For each parameter to fit, its prior: (low, high), or text such as "log_uniform(0.01, 1)".
        reporting: The chance that a case is reported. Like the next two it is a number, a prior to fit it, or a dict
            of these by column.
        delay: The mean days until it is.
        delay_sd: Their standard deviation.
        period: The days that a row of new cases covers, or "since-last". By default it is the spacing of the rows.
        start_date: The date of step 0: by default the scenario's, or the day before the data begin.
        time: The column of dates or steps.
        time_unit: What its numbers count: "steps", "days" or "weeks". By default its name says.
        dates: How to read a date such as 03/04/2020: "day-first" or "month-first".
        dated_by_start: Whether a row of new cases bears the first date of its period, and not the last.
        particles: The number of draws.
        simulations: The most to run, by default 100 for each particle.
        adjust: Whether to correct the draws by regression.
        executor: A `concurrent.futures` executor, or a Dask client. It changes no result.

    The other arguments are those of `run`.

    >>> town = ef.Scenario("mixing-seir", num_agents=500)
    >>> data = ef.run(town, beta=0.6, steps=40).counts[["step", "I"]]
    >>> fitted = ef.fit(town, data=data, match={"I": "I"}, free={"beta": (0.1, 2)}, particles=200)
    >>> bool(fitted.summary.loc["beta", "low"] < 0.6 < fitted.summary.loc["beta", "high"])
    True
    """
    asked = request(fit, locals())
    _workers.check(executor)
    priors = _checks.named("free", {} if free is None else free)
    if isinstance(start_date, datetime.date):
        start_date = start_date.strftime("%Y-%m-%d")
    plain = ("time", "time_unit", "dates", "dated_by_start", "particles", "simulations", "adjust", "seed", "threads")
    options = {name: asked.options[name] for name in plain} | {
        "data": file_of("data", data),
        "matches": _matches(match, {"reporting": reporting, "delay": delay, "delay_sd": delay_sd, "period": period}),
        "free": [(name, _prior(f"free[{name!r}]", prior)) for name, prior in priors.items()],
        "start_date": None if start_date is None else _checks.text("start_date", start_date),
        "set": list(parameters),
    }
    with (
        _workers.prepared(_native.Fit, [asked.source], options, executor) as (prepared, workers),
        progress_bar("Fitting", progress) as show,
    ):
        outcome = prepared.run(asked.options["call"], workers, show)
    warn(outcome["warnings"])
    return FitResult(outcome)


def _prior(name: str, prior: object) -> str:
    if isinstance(prior, str):
        return prior
    if not isinstance(prior, tuple | list) or len(prior) != 2:
        raise wrong_type(name, "(low, high), or text", prior)
    return ":".join(_checks.number(name, end) for end in prior)


def _matches(match: object, settings: Mapping[str, object]) -> list[dict[str, str | None]]:
    columns = {
        output: _checks.text(f"match[{output!r}]", each) for output, each in _checks.named("match", match).items()
    }
    matches: list[dict[str, str | None]] = [{"output": output, "column": each} for output, each in columns.items()]
    for name, given in settings.items():
        by_column = given if isinstance(given, Mapping) else dict.fromkeys(columns.values(), given)
        for column in by_column.keys() - columns.values():
            raise _checks.unknown(f"matched column for `{name}` called", column, columns.values())
        for each in matches:
            value = by_column.get(each["column"])
            if value is None or (name == "period" and value == "since-last"):
                each[name] = value
            elif name != "period" and isinstance(value, str | tuple | list):
                each[name] = _prior(name, value)
            else:
                each[name] = _checks.number(name, value)
    return matches
