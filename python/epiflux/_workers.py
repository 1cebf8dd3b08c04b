"""Spreads numbered runs over the workers of an executor or of a Dask client."""

import concurrent.futures
import hashlib
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native
from ._errors import Error, warn, wrong_type
from ._source import Source

# Long beside the time that a message takes, and short enough that little is lost or waited for.
BATCH_SECONDS = 0.5
# One to work on, and one to start at once.
BATCHES_FOR_EACH_SLOT = 2
# Results wait for those before them, so one stuck batch must not let the rest pile up without end.
MOST_BATCHES_AHEAD = 1000
KEPT_JOBS = 4


Work = TypeVar("Work", _native.Sweep, _native.Comparison, _native.Fit)


@dataclass(frozen=True)
class Job:
    """The kind of work, its scenarios with every input file, and its options, pickled. `key` is their checksum."""

    key: str
    content: bytes


# In a worker's process: the jobs that a Dask client has placed there, and the last few that were built.
placed: dict[str, bytes] = {}
built: dict[str, Any] = {}
_building = threading.Lock()


def _version() -> str:
    """What a worker must share with its client. The draws can change between two builds that bear one version."""
    return f"{_native.VERSION} (draws version {_native.DRAWS_VERSION})"


def work(
    version: str, key: str, content: bytes | None, context: Any, start: int, stop: int
) -> tuple[Any, float] | None:
    """On a worker: a batch and the seconds that it took, or None if the job has yet to be sent here."""
    if version != _version():
        raise Error(f"a worker has epiflux {_version()}, not {version}, and would give other numbers")
    with _building:
        if key not in built:
            content = content or placed.get(key)
            if content is None:
                return None
            kind, sources, options = pickle.loads(content)
            built[key] = getattr(_native, kind)(*(source.open() for source in sources), options)
        batches = built[key] = built.pop(key)
        for old in list(built)[:-KEPT_JOBS]:
            built.pop(old, None)
    started = time.perf_counter()
    return batches.batch(context, start, stop), time.perf_counter() - started


class Workers:
    """Hands out batches, sized by how long the earlier ones took."""

    def __init__(self, executor: concurrent.futures.Executor, slots: Callable[[], int], job: Job, copies: int) -> None:
        self._executor, self._slots, self._job = executor, slots, job
        self._copies = copies  # How many of the first batches take the job along.
        self._size = 1
        self._pending: dict[concurrent.futures.Future[Any], tuple[int, int]] = {}

    def __call__(self, context: Any, start: int, stop: int) -> Iterator[Any]:
        """The batches that cover these runs, in order."""
        finished: dict[int, tuple[int, Any]] = {}
        sent = start
        while start < stop:
            room = BATCHES_FOR_EACH_SLOT * max(1, self._slots())
            while sent < stop and len(self._pending) < room and len(finished) < MOST_BATCHES_AHEAD + room:
                # Towards the end they shrink, so that all workers finish together.
                end = sent + max(1, min(self._size, max(self._size // 16, (stop - sent) // room), stop - sent))
                self._submit(context, sent, end, self._copies > 0)
                sent, self._copies = end, self._copies - 1
            # With a timeout, Ctrl-C gets through on any system, and new workers are noticed.
            for future in concurrent.futures.wait(self._pending, 0.2, concurrent.futures.FIRST_COMPLETED).done:
                (first, end), answer = self._pending.pop(future), future.result()
                if answer is None:
                    self._submit(context, first, end, True)
                    continue
                finished[first] = (end, answer[0])
                self._size = max(1, min(8 * self._size, int((end - first) * BATCH_SECONDS / max(answer[1], 1e-6))))
            while start in finished:
                start, batch = finished.pop(start)
                yield batch

    def _submit(self, context: Any, start: int, stop: int, with_job: bool) -> None:
        content = self._job.content if with_job else None
        future = self._executor.submit(work, _version(), self._job.key, content, context, start, stop)
        self._pending[future] = (start, stop)

    def cancel(self) -> None:
        for future in self._pending:
            future.cancel()


def _is_dask(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def check(executor: object) -> None:
    if executor is not None and not _is_dask(executor) and not callable(getattr(executor, "submit", None)):
        raise wrong_type("executor", "a concurrent.futures executor or a Dask client", executor)


@contextmanager
def prepared(
    kind: Callable[..., Work], sources: Sequence[Source], options: dict[str, Any], executor: Any
) -> Iterator[tuple[Work, Workers | None]]:
    """Builds the work here, which checks it and reads its files, and then readies the executor's workers for it."""
    opened = [source.open() for source in sources]
    for scenario in opened if executor is not None else ():
        scenario.keep_files()
    here = kind(*opened, options)
    warn(here.warnings())
    if executor is None:
        yield here, None
        return
    sealed = [source.sealed(scenario) for source, scenario in zip(sources, opened, strict=True)]
    content = pickle.dumps((kind.__name__, sealed, options | {"threads": options["threads"] or 1}))
    with _workers_of(executor, Job(hashlib.sha256(content).hexdigest(), content)) as workers:
        try:
            yield here, workers
        finally:
            workers.cancel()


@contextmanager
def _workers_of(executor: Any, job: Job) -> Iterator[Workers]:
    if _is_dask(executor):
        from . import _dask

        with _dask.placing(executor, job):
            yield Workers(executor.get_executor(pure=False), _dask.Slots(executor), job, copies=0)
        return
    # The interface does not say how many workers there are, but the common executors keep it under this name.
    slots = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    yield Workers(executor, lambda: slots, job, copies=slots)
