"""Cuts numbered runs into batches for a pool of workers, and puts the answers back in order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from ._errors import Error

# Long beside the time that a message takes, and short enough that little is lost or waited for.
BATCH_SECONDS = 0.5
# One to work on, and one to start at once.
BATCHES_FOR_EACH_SLOT = 2
# Results wait for those before them, so one stuck batch must not let the rest pile up without end.
MOST_BATCHES_AHEAD = 1000
# With a timeout, Ctrl-C gets through on any system, and new workers are noticed.
POLL_SECONDS = 0.2
# A batch whose workers died is cut into this many.
PARTS = 64
# A run is blamed once this many workers have died while it was the only one under way.
DEATHS_TO_BLAME = 4


class Died(NamedTuple):
    """The pool gave a batch up, because this many workers died while they had it."""

    workers: int


Answer: TypeAlias = tuple[Any, float] | Died | None
"""A batch and the seconds that it took, or None from a worker that has yet to be sent the job."""


class Pool(Protocol):
    """Workers that all do one job."""

    backlog: int
    """How many batches to have out for each slot."""

    def slots(self) -> int:
        """How many batches can run at once."""

    def submit(self, context: Any, runs: range, with_job: bool) -> None: ...

    def collect(self) -> list[tuple[range, Answer]]:
        """The answers that have come. It waits a moment for the first."""


class Batches:
    """Hands out batches, sized by how long the earlier ones took. `lost` stands in for a run that kills its workers."""

    def __init__(self, pool: Pool, lost: Callable[[int], Any]) -> None:
        self._pool, self._lost = pool, lost
        self._size = 1
        self._context: Any = None
        self._unsent: deque[range] = deque()
        self._left = 0  # The runs in `_unsent`.
        self._pending = 0
        self._finished: dict[int, tuple[int, Any]] = {}
        # A worker takes all its batches with it, and may die of its walltime. So a suspect is tried alone.
        self._suspects: deque[range] = deque()
        self._deaths = 0  # Under the first suspect alone.
        self._is_job_sound = False

    def __call__(self, context: Any, spans: Sequence[tuple[int, int]]) -> Iterator[Any]:
        """The batches that cover the runs from each start to its stop, in that order."""
        self._context = context
        self._unsent = deque(range(start, stop) for start, stop in spans if start < stop)
        self._left = sum(map(len, self._unsent))
        for start, stop in spans:
            while start < stop:
                while start not in self._finished:
                    self._send()
                    for runs, answer in self._pool.collect():
                        self._take(runs, answer)
                start, batch = self._finished.pop(start)
                yield batch

    def _submit(self, runs: range, with_job: bool = False) -> None:
        self._pool.submit(self._context, runs, with_job)
        self._pending += 1

    def _send(self) -> None:
        if self._suspects:
            if not self._pending:
                self._submit(self._suspects[0])
            return
        slots = max(1, self._pool.slots())
        room = self._pool.backlog * slots
        while self._unsent and self._pending < room and len(self._finished) < MOST_BATCHES_AHEAD + room:
            # Towards the end they shrink, so that all workers finish together.
            size = max(1, min(self._size, max(self._size // 16, self._left // (BATCHES_FOR_EACH_SLOT * slots))))
            span = self._unsent.popleft()
            if span[size:]:
                self._unsent.appendleft(span[size:])
            self._left -= len(span[:size])
            self._submit(span[:size])

    def _take(self, runs: range, answer: Answer) -> None:
        self._pending -= 1
        if answer is None:
            self._submit(runs, with_job=True)
        elif isinstance(answer, Died):
            self._inquire(runs, answer.workers)
        else:
            self._is_job_sound = True
            self._finish(runs, answer[0])
            self._size = max(1, min(8 * self._size, int(len(runs) * BATCH_SECONDS / max(answer[1], 1e-6))))

    def _is_on_trial(self, runs: range) -> bool:
        return bool(self._suspects) and runs == self._suspects[0]

    def _finish(self, runs: range, batch: Any) -> None:
        if self._is_on_trial(runs):
            self._suspects.popleft()
            self._deaths = 0
        if runs:
            self._finished[runs.start] = (runs.stop, batch)

    def _inquire(self, runs: range, deaths: int) -> None:
        """Narrows down which run, if any, its workers died of."""
        if len(runs) > 1:
            size = -(-len(runs) // PARTS)
            for first in range(0, len(runs), size):
                self._submit(runs[first : first + size])
        elif not self._is_on_trial(runs):
            if not (self._is_job_sound or self._suspects):
                self._suspects.append(range(0))  # With no runs, a worker only builds the job.
            self._suspects.append(runs)
        elif self._deaths + deaths < DEATHS_TO_BLAME:
            self._deaths += deaths
        elif runs:
            self._finish(runs, self._lost(runs.start))
        else:
            raise Error(
                "the workers die before their first run, as they read the scenario and its files\n"
                "  help: see their logs. They may lack memory, or epiflux"
            )
