"""The result of a sweep."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _checks, _frames, _plots
from ._errors import InputError
from ._report import Reportable
from ._scenario import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SweepResult(Reportable):
    """A row for each run, and what they show."""

    __module__ = "epiflux"

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The varied parameters, `replicate`, the figures, the measures, and `error`: why a run failed, if it did."""
        return _frames.frame(self._tables["runs"])

    @property
    def threshold(self) -> Estimate | None:
        """Where the mean of the focus first clearly passes the level, if one parameter is varied and it does."""
        found = self.provenance["findings"].get("threshold")
        return Estimate(*np.array([found["at"][key] for key in Estimate._fields], float).tolist()) if found else None

    @property
    def sensitivity(self) -> pd.DataFrame:
        """For each parameter and for chance, the share of the variance that it explains `alone`, and in `total`."""
        found = self.provenance["findings"].get("sensitivity")
        if found is None:
            raise InputError(
                'this sweep has no indices\n  help: they need design="sensitivity", and a focus that varies'
            )
        rows = {**found["parameters"], "(chance)": found["chance"]}
        return _frames.estimates(rows).astype(float)

    def plot(self, parameter: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the focus along a parameter: the median, in bands of 50% and 90%. Of two, by default, a map of means.

        >>> ef.sweep("sir", vary={"transmission_prob": "0:0.1:5"}, num_agents=300).plot().get_ylabel()
        'attack_rate'
        """
        profiles = {profile["name"]: profile for profile in self._facts["profiles"]}
        if parameter is not None and parameter not in profiles:
            raise _checks.unknown("varied parameter", parameter, profiles)
        ax, title, focus = _plots.axes(ax), self.provenance["title"], self.provenance["findings"]["focus"]
        if parameter is None and self._facts["surface"]:
            across, up = self._facts["surface"]["scales"]
            means = np.array(self._facts["surface"]["means"], dtype=float).reshape(len(up["places"]), -1)
            cells = ax.pcolormesh(_edges(across), _edges(up), means, cmap="magma_r")
            ax.figure.colorbar(cells, ax=ax, label=_plots.literal(f"Mean {focus}"))
            _mark(ax, "x", across)
            _mark(ax, "y", up)
            return _plots.finish(ax, title, across["name"], up["name"])
        profile = profiles[parameter or next(iter(profiles))]
        if profile["words"]:
            lowest, low, median, high, highest = np.array(profile["percentiles"], dtype=float).T
            ax.vlines(profile["places"], lowest, highest, color=_plots.BLUE)
            ax.vlines(profile["places"], low, high, color=_plots.BLUE, linewidth=5)
            ax.plot(profile["places"], median, "o", color=_plots.BLUE, markerfacecolor="white", markersize=8)
            ax.margins(x=0.2)
        else:
            _plots.band(ax, profile["places"], profile["percentiles"], "", None if ax.lines else _plots.BLUE)
        _mark(ax, "x", profile)
        return _plots.finish(ax, title, profile["name"], focus)


def _edges(scale: dict[str, Any]) -> Any:
    """Halfway between its places."""
    places = np.log(scale["places"]) if scale["is_log"] else np.array(scale["places"], dtype=float)
    gaps = np.diff(places) if len(places) > 1 else np.ones(1)
    edges = np.concatenate([places[:1] - gaps[:1] / 2, (places[:-1] + places[1:]) / 2, places[-1:] + gaps[-1:] / 2])
    return np.exp(edges) if scale["is_log"] else edges


def _mark(ax: "Axes", axis: str, scale: dict[str, Any]) -> None:
    if scale["is_log"]:
        ax.set(**{f"{axis}scale": "log"})
    if scale["words"]:
        ax.set(**{f"{axis}ticks": scale["places"], f"{axis}ticklabels": list(map(_plots.literal, scale["words"]))})
