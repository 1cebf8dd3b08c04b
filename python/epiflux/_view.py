"""The half of `Simulation` that only reads."""

import json
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _checks, _frames, _native
from ._errors import InputError
from ._ids import Labels

Agents: TypeAlias = ArrayLike


def frozen(content: bytes, kind: type[Any]) -> NDArray[Any]:
    """It cannot be made writeable, so a write that would change nothing raises."""
    return np.frombuffer(content, dtype=kind)


def _numbers(content: bytes) -> NDArray[np.int64]:
    return frozen(content, np.int64)


class View:
    """Agents are numbered from 0. Each array is a read-only copy, with an item for each agent, living or dead."""

    _native: _native.Simulation
    _nodes: Labels

    @cached_property
    def _model(self) -> dict[str, Any]:
        return dict(json.loads(self._native.about()))

    @property
    def current_step(self) -> int:
        """The number of steps taken."""
        return self._native.current_step()

    @property
    def size(self) -> int:
        """The number of agents, living or dead."""
        return self._native.size()

    @property
    def state_names(self) -> tuple[str, ...]:
        """The states, in the scenario's order."""
        return tuple(self._model["states"])

    @property
    def states(self) -> NDArray[np.uint8]:
        """Each agent's state, as an index into `state_names`."""
        return frozen(self._native.states(), np.uint8)

    @property
    def counts(self) -> dict[str, int]:
        """The number of agents in each state.

        >>> ef.Simulation("sir").counts
        {'S': 9990, 'I': 10, 'R': 0}
        """
        return dict(zip(self._model["states"], self._native.counts(), strict=True))

    def in_state(self, state: str, /, *more: str) -> NDArray[np.bool_]:
        """For each agent, whether it is in any of these states.

        >>> int(ef.Simulation("sir").in_state("I", "R").sum())
        10
        """
        states = self.states
        mask: NDArray[np.bool_] = states == self._native.state(_checks.text("state", state))
        for other in more:
            mask |= states == self._native.state(_checks.text("state", other))
        return mask

    @property
    def trait_names(self) -> tuple[str, ...]:
        """The traits, in the scenario's order."""
        return tuple(self._model["traits"])

    def trait(self, name: str) -> NDArray[Any]:
        """Each agent's value: a string if the trait holds words, and else a float. A truth is 0 or 1."""
        content, words = self._native.trait_values(_checks.text("name", name))
        values = frozen(content, np.float64)
        if words is not None:
            values = np.array(words)[values.astype(np.intp)]
            values.flags.writeable = False
        return values

    @property
    def ids(self) -> NDArray[Any]:
        """Each agent's node in your graph or id in your file. Without one, it is the agent's number."""
        names = _frames.Names(self._nodes, self._model["has_text_ids"])
        ids = np.fromiter(map(names.node, self._native.ids()), dtype=np.int64 if names.are_numbers else object)
        ids.flags.writeable = False
        return ids

    @property
    def agents(self) -> pd.DataFrame:
        """A row for each agent: its id, its first and last state so far, its cell or home, its groups and traits."""
        names = _frames.Names(self._nodes, self._model["has_text_ids"])
        return names.restore(_frames.frame(self._native.agents()), ["agent"])

    @property
    def positions(self) -> NDArray[np.float64]:
        """Each agent's x and y: its cell on a grid, or in a town its home, in metres."""
        return frozen(self._native.positions(), np.float64).reshape(-1, 2)

    @property
    def places(self) -> pd.DataFrame:
        """A town's places: `id`, `name`, `type`, `x` and `y` in metres, and the `infections` there so far."""
        return pd.DataFrame(self._native.places(), columns=["id", "name", "type", "x", "y", "infections"])

    @property
    def homes(self) -> NDArray[np.int64]:
        """Each agent's home in a town, as a row of `places`."""
        return _numbers(self._native.homes())

    def whereabouts(self, outing: str) -> NDArray[np.int64]:
        """Each agent's row of `places` at an outing of the last step. It needs `remember=1` or more."""
        return _numbers(self._native.whereabouts(_checks.text("outing", outing)))

    def groups(self, layer: str) -> NDArray[np.int64]:
        """Each agent's household or group in a layer, or -1 if it is in none."""
        return _numbers(self._native.groups(self._layer(layer)))

    def links(self, layer: str | None = None) -> NDArray[np.int64]:
        """A row for each link, with its lower agent first. The layer need not be named if there is only one.

        >>> ef.Simulation("sir", num_agents=100).links().shape
        (500, 2)
        """
        return _numbers(self._native.links(self._layer(layer))[0]).reshape(-1, 2)

    def link_weights(self, layer: str | None = None) -> NDArray[np.float64]:
        """One for each row of `links`, where the network has weights."""
        weights = self._native.links(self._layer(layer))[1]
        if weights is None:
            raise InputError(f"the links of `{self._layer(layer)}` have no weights")
        return frozen(weights, np.float64)

    def neighbours(self, agents: Agents, layer: str | None = None) -> NDArray[np.int64]:
        """Those linked to any of these agents, each once and in rising order."""
        return _numbers(self._native.neighbours(self._layer(layer), self._agents("agents", agents)))

    def contacts(self, agents: Agents, layer: str | None = None) -> NDArray[np.int64]:
        """Those whom any of these agents met in the last `remember` steps, each once and in rising order.

        In a crowd it is a sample of those present, which holds whoever infected the agent or was infected by it,
        unless such contacts would infect more than half as many as are recalled.
        """
        return _numbers(self._native.contacts(self._layer(layer), self._agents("agents", agents)))

    def random(self, name: str, keys: ArrayLike | None = None, *, step: int | None = None) -> NDArray[np.float64]:
        """A number between 0 and 1 for each agent, for the decision called `name`.

        It follows from the seed, the replicate, the name, the step and the agent, and from nothing else. So asking
        twice gives the same, and a rule that uses it stays paired between scenarios.

        Args:
            keys: Only these agents, or any whole numbers, or rows of two agents such as `links` gives.
            step: The present one by default. With a fixed step, each agent keeps its number for the whole run.

        >>> sim = ef.Simulation("sir")
        >>> bool(sim.random("vaccine")[7] == sim.random("vaccine", [7])[0])
        True
        """
        occasion = self.current_step if step is None else _checks.whole("step", step)
        subjects = None
        if keys is not None:
            given = _checks.array("keys", keys)
            if given.ndim == 2:
                ends = np.sort(self._pairs("keys", given), axis=1).astype(np.uint64)
                subjects = (ends[:, 0] + np.uint64(1)) << np.uint64(32) | ends[:, 1]
            else:
                subjects = self._agents("keys", given, 2**32).astype(np.uint64)
        return frozen(self._native.random(_checks.text("name", name), occasion, subjects), np.float64)

    def _layer(self, layer: str | None) -> str:
        layers: list[str] = self._model["layers"]
        if layer is None and len(layers) != 1:
            raise InputError(f"`layer` must be given\n  help: this scenario has {', '.join(layers) or 'none'}")
        return layers[0] if layer is None else _checks.text("layer", layer)

    def _agents(self, name: str, agents: Agents, limit: int | None = None) -> NDArray[np.uint32]:
        """From a mask, one number, or several."""
        given, limit = _checks.array(name, agents), limit or self.size
        if given.dtype.kind == "b" and given.ndim > 0:
            return np.flatnonzero(_checks.one_for_each(name, given, self.size, "agents")).astype(np.uint32)
        if given.size and given.dtype.kind not in "iu":
            raise TypeError(f"`{name}` must hold the numbers of agents or be a mask, but it holds {given.dtype}")
        if given.ndim > 1:
            raise InputError(f"`{name}` has the shape {given.shape}, and must have one dimension")
        if given.size and not 0 <= given.min() <= given.max() < limit:
            wrong = given.min() if given.min() < 0 else given.max()
            raise InputError(f"`{name}` holds {wrong}\n  help: agents are numbered from 0 to {limit - 1}")
        return given.astype(np.uint32).reshape(-1)

    def _pairs(self, name: str, pairs: ArrayLike) -> NDArray[np.uint32]:
        given = _checks.array(name, pairs)
        if given.size and (given.ndim != 2 or given.shape[1] != 2 or given.dtype.kind == "b"):
            raise InputError(f"`{name}` has the shape {given.shape}, and must have a row of two agents for each link")
        return self._agents(name, given.reshape(-1)).reshape(-1, 2)
