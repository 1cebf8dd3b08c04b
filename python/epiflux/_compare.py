"""What a change averts, from paired runs."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _checks, _frames, _native, _plots, _workers
from ._errors import InputError, warn
from ._progress import progress_bar
from ._report import Reportable
from ._request import request, takes_parameters
from ._run import DrawsLike, draws_for
from ._scenario import Scenario, ScenarioLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Comparison(Reportable):
    """A row for each pair of runs, and what the change does."""

    __module__ = "epiflux"

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """`replicate`, then each figure with `_base` and with `_alt`, and the row of any `draws` as `draw`."""
        return _frames.frame(self._tables["pairs"])

    @property
    def effects(self) -> pd.DataFrame:
        """For infections, deaths and the peak: the two means, and what is `averted`, with its 90% interval."""
        return _frames.estimates({effect.pop("figure"): effect for effect in self.provenance["effects"]})

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the number infectious in both: the median, in bands of 50% and 90%."""
        ax = _plots.axes(ax)
        arms = zip(["Base", "Alternative"], [_plots.VERMILION, _plots.BLUE], self._facts["courses"], strict=True)
        for label, colour, course in arms:
            _plots.band(ax, [day for day, _ in course], [row for _, row in course], label, colour)
        ax.margins(x=0)
        return _plots.finish(ax, self.provenance["base"]["title"], "Day", "Infectious")


@takes_parameters
def compare(
    scenario: ScenarioLike,
    alternative: "ScenarioLike | None" = None,
    /,
    *,
    vs: Mapping[str, Any] | None = None,
    replicates: int = 100,
    same_world: bool = False,
    draws: DrawsLike | None = None,
    executor: Any = None,
    seed: int = 1,
    steps: int | None = None,
    stop_when_clear: bool | None = None,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Comparison:
    """Runs pairs that share their random draws, and gives the same rows as `epiflux compare`.

    Args:
        alternative: A second scenario. By default it is the first, with the values of `vs`.
        vs: Values for the alternative alone.
        replicates: How many pairs.
        executor: A `concurrent.futures` executor, or a Dask client. It changes no result.
        **parameters: Values for both. Each must have the parameter.

    The other arguments are those of `run`.

    >>> masks = ef.compare("sir", vs={"transmission_prob": 0.02}, num_agents=1000, steps=300, replicates=50)
    >>> bool(masks.effects.loc["infections", "averted_low"] > 0)
    True
    """
    asked = request(compare, locals())
    _workers.check(executor)
    if alternative is None and not vs:
        raise InputError("there is nothing to compare it with\n  help: add vs={NAME: VALUE}, or a second scenario")
    base = other = asked.source
    if alternative is not None:
        other = Scenario(alternative, **parameters)._source
        other = replace(other, steps=base.steps, stop_when_clear=base.stop_when_clear)
    other = other.with_values(_checks.named("vs", {} if vs is None else vs))
    options = {name: asked.options[name] for name in ("replicates", "seed", "same_world", "threads")}
    options["draws"] = draws_for(draws, same_world)
    options["set"] = list(base.settings)
    options["changed"] = list(other.settings)
    with (
        _workers.prepared(_native.Comparison, [base, other], options, executor) as (prepared, workers),
        progress_bar("Comparing", progress) as show,
    ):
        outcome = prepared.run(asked.options["call"], workers, show)
    warn(outcome["warnings"])
    return Comparison(outcome)
