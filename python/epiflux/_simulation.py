"""One run that you step and change yourself."""

import copy
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks, _native
from ._errors import InputError, warn, wrong_type
from ._request import request, takes_parameters
from ._result import Result
from ._scenario import ScenarioLike
from ._view import Agents, View, frozen


class Simulation(View):
    """One run, which you can read and change between its steps. Left alone, it is that replicate of `run`.

    Where a method takes agents, it takes a mask, a number, or an array of numbers. A change that is refused changes
    nothing.

    Args:
        replicate: With the seed, its number decides every draw.
        remember: For how many steps to keep who met whom, for `contacts` and `whereabouts`.

    The other arguments are those of `run`.

    >>> sim = ef.Simulation("sir", num_agents=1000)
    >>> while sim.step():
    ...     sim.set_state(sim.in_state("S") & (sim.random("vaccine") < 0.1), "R")
    >>> bool(sim.result().figures["attack_rate"][0] < 0.2)
    True
    """

    __module__ = "epiflux"

    @takes_parameters
    def __init__(
        self,
        scenario: ScenarioLike,
        /,
        *,
        seed: int = 1,
        replicate: int = 0,
        steps: int | None = None,
        stop_when_clear: bool | None = None,
        events: bool = False,
        by: str | None = None,
        remember: int = 0,
        **parameters: Any,
    ) -> None:
        asked = request(Simulation.__init__, locals())
        self._source, self._nodes = asked.source, asked.source.nodes
        self._native = _native.Simulation(asked.source.open(), asked.options)
        warn(self._model["warnings"])

    def step(self) -> bool:
        """Takes one step and gives True, or gives False if the run is over."""
        return self._native.step()

    def run(self, until: int | None = None) -> Self:
        """Steps to the end, or until `current_step` is `until`.

        >>> ef.Simulation("sir").run(until=20).current_step
        20
        """
        last = 2**32 if until is None else _checks.whole("until", until, self.current_step, 32)
        while self._native.current_step() < last and self._native.step():
            pass
        return self

    def result(self) -> Result:
        """The steps so far. A change shows in the row of the step that follows it."""
        outcome = self._native.result()
        warn(outcome["warnings"])
        return Result(outcome, self._nodes)

    def copy(self) -> Self:
        """A branch that goes on by itself, with the same history and the same draws to come.

        >>> as_is = ef.Simulation("sir").run(until=20)
        >>> masked = as_is.copy()
        >>> masked.set(transmission_prob=0.01)
        >>> masked.run().counts["S"] > as_is.run().counts["S"]
        True
        """
        branch = type(self).__new__(type(self))
        branch.__dict__.update(self.__dict__, _native=self._native.copy())
        return branch

    def set(self, /, **parameters: Any) -> None:
        """Changes parameters from the next step on. One that is read only at the start is refused.

        A `ModelWarning` names each use that the change does not reach, such as a trait that is already drawn.
        """
        warn(self._native.set_parameters(self._source.changes(parameters)))

    @property
    def values(self) -> dict[str, float | bool | str]:
        """The value in force of each parameter."""
        return {row[0]: row[2] for row in self._native.parameters()}

    def set_state(self, agents: Agents, state: str) -> None:
        """Moves agents to a state. They draw its timers as if they had entered it at the end of the last step."""
        self._native.set_state(self._agents("agents", agents), _checks.text("state", state))

    def set_trait(self, name: str, values: ArrayLike, agents: Agents | None = None) -> None:
        """Gives a trait one value, or one for each of `agents`, which by default are all.

        >>> sim = ef.Simulation("city-covid", num_agents=1000)
        >>> sim.set_trait("shedding", 0, sim.trait("age") < 10)
        >>> sim.set_trait("shedding", sim.trait("shedding") / 2)
        """
        chosen = np.arange(self.size, dtype=np.uint32) if agents is None else self._agents("agents", agents)
        words = self._native.words_of(_checks.text("name", name))
        if words is not None:
            given = _checks.array("values", values)
            used, positions = np.unique(given.astype(str), return_inverse=True)
            for word in used:
                if word not in words:
                    raise _checks.unknown(f"word in `values` that `{name}` can hold:", word, words)
            values = np.array([words[word] for word in used], dtype=float)[positions].reshape(given.shape)
        numbers = _checks.one_for_each("values", _checks.finite("values", values), len(chosen), "agents")
        self._native.set_trait(name, chosen, numbers)

    def add_agents(self, count: int, state: str) -> NDArray[np.int64]:
        """Adds agents, and gives their numbers. Each draws its traits and its cell or home, and has no links."""
        first = self.size
        self._native.add_agents(_checks.whole("count", count, bits=32), _checks.text("state", state))
        return np.arange(first, self.size, dtype=np.int64)

    def add_links(self, pairs: ArrayLike, layer: str | None = None, *, weights: ArrayLike | None = None) -> int:
        """Links each row's two agents, and gives how many links are new. One that exists takes the new weight.

        `weights` must be given if, and only if, the network has weights.
        """
        ends = self._pairs("pairs", pairs)
        if weights is not None:
            weights = _checks.one_for_each("weights", _checks.finite("weights", weights), len(ends), "pairs")
        return self._native.add_links(self._layer(layer), ends, weights)

    def remove_links(self, pairs: ArrayLike, layer: str | None = None) -> int:
        """Removes the link between each row's two agents, and gives how many there were.

        >>> sim = ef.Simulation("sir")
        >>> links = sim.links()
        >>> cut = sim.remove_links(links[sim.in_state("I")[links].any(axis=1)])
        >>> sim.run().counts["R"]
        10
        """
        return self._native.remove_links(self._layer(layer), self._pairs("pairs", pairs))

    def weigh_outing(self, outing: str, weight: Callable[[NDArray[np.float64]], ArrayLike]) -> None:
        """Makes agents choose the places of a town's outing by your function, in place of the scenario's `weight`.

        It is called now, once for each place or zone that an agent can start from, with the metres from there to
        every other that the outing leads to. It gives a weight of 0 or more for each. The `range` still holds.

        >>> sim = ef.Simulation("town-seir", num_agents=500)
        >>> sim.weigh_outing("errand", lambda metres: np.exp(-metres / 300))
        """
        if not callable(weight):
            raise wrong_type("weight", "a function", weight)

        def checked(content: bytes) -> NDArray[np.float64]:
            metres = frozen(content, np.float64)
            name = "weight(distances)"
            weights = _checks.one_for_each(name, _checks.finite(name, weight(metres.copy())), len(metres), "distances")
            if (weights < 0).any():
                where = f"{weights.min()} at {metres[weights.argmin()]:g} metres"
                raise InputError(f"`{name}` has {where}\n  help: give weights of 0 or more")
            return weights

        self._native.weigh_outing(_checks.text("outing", outing), checked)

    def snapshot(self, path: str | os.PathLike[str]) -> None:
        """Draws the agents on their grid or in their town as a PNG file, or a town as SVG."""
        self._native.snapshot(Path(path))

    def animate(
        self, path: str | os.PathLike[str], rule: Callable[[Self], object] | None = None, *, every: int = 1
    ) -> None:
        """Runs to the end, and writes a GIF with a frame for `every` so many steps. It calls `rule` after each step."""

        def advance() -> bool:
            has_stepped = self.step()
            if has_stepped and rule is not None:
                rule(self)
            return has_stepped

        note = self._native.animate(Path(path), _checks.whole("every", every, 1, 32), advance)
        warn([note] if note else [])

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        branch = memo[id(self)] = self.copy()
        own = {key: each for key, each in vars(self).items() if key not in ("_native", "_source", "_nodes", "_model")}
        vars(branch).update(copy.deepcopy(own, memo))
        return branch

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be pickled: send its scenario and seed, or its result()")

    def __repr__(self) -> str:
        counts = ", ".join(f"{state} {count:,}" for state, count in self.counts.items())
        return f"<Simulation of {self._model['title']!r} at step {self.current_step}: {counts}>"
