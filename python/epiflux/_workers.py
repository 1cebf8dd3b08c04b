"""Spreads numbered runs over the workers of an executor or of a Dask client."""

import concurrent.futures
import hashlib
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from . import _native
from ._batches import BATCHES_FOR_EACH_SLOT, POLL_SECONDS, Answer, Batches, Pool
from ._errors import Error, warn, wrong_type

if TYPE_CHECKING:  # A Dask scheduler imports this module, and should not stall on pandas.
    from ._source import Source

KEPT_JOBS = 4

Work = TypeVar("Work", _native.Sweep, _native.Comparison, _native.Fit)

# In a worker's process: the last few jobs that came with a batch.
_built: dict[str, Any] = {}
_building = threading.Lock()


def _version() -> str:
    """What a worker must share with its client. The draws can change between two builds that bear one version."""
    return f"{_native.VERSION} (draws version {_native.DRAWS_VERSION})"


def arguments(key: str, content: bytes | None, context: Any, runs: range) -> tuple[Any, ...]:
    """Those of `work`. A job's `content` is its kind, its scenarios with every input file, and its options, pickled."""
    return _version(), key, content, context, runs.start, runs.stop


def work(version: str, key: str, content: bytes | None, context: Any, start: int, stop: int) -> Answer:
    """On a worker. Its name and its arguments must stay, so that a worker of any other version can refuse."""
    if version != _version():
        raise Error(f"a worker has epiflux {_version()}, not {version}, and would give other numbers")
    worker = _dask_worker()
    plugin = worker and worker.plugins.get(key)
    job = _build(plugin.built, key, plugin.content) if plugin else _build(_built, key, content)
    if job is None:
        return None
    started = time.perf_counter()
    return job.batch(context, start, stop) if start < stop else None, time.perf_counter() - started


def _dask_worker() -> Any:
    if "distributed" not in sys.modules:
        return None
    from . import _dask

    return _dask.this_worker()


def _build(built: dict[str, Any], key: str, content: bytes | None) -> Any:
    with _building:
        if key not in built:
            if content is None:
                return None
            kind, sources, options = pickle.loads(content)
            built[key] = getattr(_native, kind)(*(source.open() for source in sources), options)
        built[key] = built.pop(key)
        for old in list(built)[:-KEPT_JOBS]:
            del built[old]
        return built[key]


class _Executor:
    """The workers of a `concurrent.futures` executor, as a `Pool`."""

    backlog = BATCHES_FOR_EACH_SLOT

    def __init__(self, executor: concurrent.futures.Executor, content: bytes) -> None:
        self._executor, self._content, self._key = executor, content, hashlib.sha256(content).hexdigest()
        self._copies = self.slots()  # How many of the first batches take the job along.
        self.pending: dict[concurrent.futures.Future[Answer], range] = {}

    def slots(self) -> int:
        # The interface does not say how many workers there are, but the common executors keep it under this name.
        return getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1

    def submit(self, context: Any, runs: range, with_job: bool) -> None:
        content = self._content if with_job or self._copies > 0 else None
        self._copies -= 1
        self.pending[self._executor.submit(work, *arguments(self._key, content, context, runs))] = runs

    def collect(self) -> list[tuple[range, Answer]]:
        done, _ = concurrent.futures.wait(self.pending, POLL_SECONDS, concurrent.futures.FIRST_COMPLETED)
        return [(self.pending.pop(future), future.result()) for future in done]


def _is_dask(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def check(executor: object) -> None:
    if executor is not None and not _is_dask(executor) and not callable(getattr(executor, "submit", None)):
        raise wrong_type("executor", "a concurrent.futures executor or a Dask client", executor)


@contextmanager
def prepared(
    kind: Callable[..., Work], sources: Sequence["Source"], options: dict[str, Any], executor: Any
) -> Iterator[tuple[Work, Batches | None]]:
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
    with _pool_of(executor, content) as pool:
        yield here, Batches(pool, here.lost if isinstance(here, _native.Sweep) else _give_up)


def _give_up(run: int) -> NoReturn:
    """To leave a run out would bias a comparison or a fit."""
    raise Error(
        "one run kills every worker that tries it\n"
        "  help: see the workers' logs. The run may need more memory than they have, or more time than their walltime"
    )


def _pool_of(executor: Any, content: bytes) -> AbstractContextManager[Pool]:
    if not _is_dask(executor):
        return _plain_pool(executor, content)
    from . import _dask

    return _dask.cluster(executor, content)


@contextmanager
def _plain_pool(executor: Any, content: bytes) -> Iterator[Pool]:
    if isinstance(executor, concurrent.futures.ProcessPoolExecutor):
        # It forks at its first task. A child that came later would share the lock on a sweep's folder, and keep it
        # if this process were killed.
        executor.submit(int)
    pool = _Executor(executor, content)
    try:
        yield pool
    finally:
        for future in pool.pending:
            future.cancel()
