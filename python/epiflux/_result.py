"""The result of `run`, or of a `Simulation` so far."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _checks, _frames, _native, _plots
from ._errors import InputError
from ._ids import Labels
from ._report import Reportable

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes


class Result(Reportable):
    """The tables of one or more replicates, with the columns that the command line writes."""

    __module__ = "epiflux"

    def __init__(self, outcome: "_native.Outcome", nodes: Labels) -> None:
        super().__init__(outcome)
        self._names = _frames.Names(nodes, self._facts["has_text_ids"])

    def _table(self, name: str, needs: str = "", nullable: Collection[str] = ()) -> pd.DataFrame:
        if name not in self._tables:
            raise InputError(f"this result has no `{name}`\n  help: run with {needs}")
        return _frames.frame(self._tables[name], nullable)

    @cached_property
    def counts(self) -> pd.DataFrame:
        """`replicate`, `step`, the number in each state, and as `new_<state>` the entries to each in that step."""
        return self._table("counts")

    @cached_property
    def figures(self) -> pd.DataFrame:
        """For each `replicate`, its `attack_rate`, `infections`, `peak`, `peak_step` and `deaths`."""
        return self._table("figures")

    @cached_property
    def counters(self) -> pd.DataFrame:
        """For each replicate and step, the infections in each layer and what each policy did."""
        return self._table("counters")

    @cached_property
    def by_group(self) -> pd.DataFrame:
        """As `counts`, with a row for each group. It needs `by`."""
        return self._table("by_group", 'by="TRAIT"')

    @cached_property
    def events(self) -> pd.DataFrame:
        """Every change of state, with the infector as `source`. It needs `events=True`."""
        frame = self._table("events", "events=True", nullable=["source"])
        for name in ("from", "to"):
            frame[name] = frame[name].cat.set_categories([state["name"] for state in self._facts["states"]])
        return self._names.restore(frame, ["agent", "source"])

    @cached_property
    def cases(self) -> pd.DataFrame:
        """Every infection, with its `parent`, its `generation` and its `offspring`. It needs `events=True`."""
        frame = self._table("cases", "events=True", nullable=["parent", "source", "end_step"])
        return self._names.restore(frame, ["agent", "source"])

    def tree(self, replicate: int | None = None) -> "networkx.DiGraph[int]":
        """Who infected whom in one replicate, by default the first. It needs `events=True`.

        The nodes are the numbers of `cases`, since an agent can be infected twice. Each has its `agent`, `step`,
        `origin` and `generation`. An edge leads from the infector, and has its `layer`.

        >>> tree = ef.run("sir", num_agents=200, events=True).tree()
        >>> sum(parents == 0 for case, parents in tree.in_degree)
        10
        """
        import networkx

        numbers = self.figures["replicate"].tolist()
        number = numbers[0] if replicate is None else _checks.whole("replicate", replicate)
        if number not in numbers:
            raise InputError(f"`replicate` cannot be {number}\n  help: this result has {numbers[0]} to {numbers[-1]}")
        cases = self.cases[self.cases["replicate"] == number].set_index("case")
        caught = cases[cases["parent"].notna()]
        tree: networkx.DiGraph[int] = networkx.DiGraph()
        about: Any = cases[["agent", "step", "origin", "generation"]].to_dict("index")
        tree.add_nodes_from(about.items())
        for parent, case, layer in zip(caught["parent"].tolist(), caught.index, caught["layer"], strict=True):
            tree.add_edge(parent, case, layer=layer)
        return tree

    @cached_property
    def rt(self) -> pd.DataFrame:
        """R over time, by the day of infection, pooled over the replicates. It needs `epidemiology=True`."""
        return self._table("rt", "epidemiology=True")

    @cached_property
    def epidemiology(self) -> pd.DataFrame:
        """R0, the dispersion, the generation interval and more, with 90% intervals. It needs `epidemiology=True`."""
        return self._table("epidemiology", "epidemiology=True").astype({"figure": str}).set_index("figure")

    @property
    def timing(self) -> dict[str, float]:
        """`setup_seconds` and `simulate_seconds`, as the command line gives them. A `Simulation` has none."""
        return dict(self._facts["timing"])

    def plot(self, columns: str | Sequence[str] | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws columns of `counts` over time, by default the states: the median, in bands of 50% and 90%.

        >>> ax = ef.run("sir", num_agents=500, replicates=5).plot(["I", "new_I"])
        >>> [line.get_label() for line in ax.lines]
        ['I', 'new_I']
        """
        colours = {state["name"]: state["colour"] for state in self._facts["states"]}
        known = [*colours, *(f"new_{name}" for name in colours)]
        names = [columns] if isinstance(columns, str) else list(colours if columns is None else columns)
        for name in names:
            if name not in known:
                raise _checks.unknown("column", name, known)
        ax, counts = _plots.axes(ax), self._in_full()
        days = counts.index.get_level_values(1) * self.provenance["dt"]
        used = {line.get_color() for line in ax.lines}
        for name in names:
            rows = _plots.percentiles(counts[name], days)
            # A second result on the same axes takes other colours.
            colour = colours.get(name)
            _plots.band(ax, rows.index, rows, name, None if colour in used else colour)
        ax.margins(x=0)
        return _plots.finish(ax, self.provenance["title"], "Day", "Agents")

    def _in_full(self) -> pd.DataFrame:
        """The counts by replicate and step. A replicate that stopped early stays as it ended."""
        counts = self.counts.drop(columns="date") if self._facts["has_dates"] else self.counts
        counts = counts.set_index(["replicate", "step"])
        full = counts.reindex(pd.MultiIndex.from_product([counts.index.unique(level) for level in range(2)]))
        return full.fillna({f"new_{state['name']}": 0 for state in self._facts["states"]}).ffill()
