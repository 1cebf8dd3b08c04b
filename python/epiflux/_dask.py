"""What is particular to Dask. It is imported only where Dask is."""

import concurrent.futures
import contextlib
import math
import queue
import time
import uuid
from collections.abc import Iterator
from typing import Any

import dask
import distributed

from . import _batches, _native, _workers
from ._errors import Error

# An adaptive cluster asks for the threads that would clear the queue in its target duration. So the queue is kept
# this many times longer than the present threads clear in that time.
GROWTH = 3
LONGEST_BACKLOG = 1000


class Cluster:
    """The workers of a client, as a `Pool`. They have the job as the plugin of this `name`."""

    def __init__(self, client: Any, name: str, content: bytes) -> None:
        self._client, self._name, self._content = client, name, content
        adaptive = getattr(client.cluster, "_adaptive", None)
        target = getattr(adaptive, "target_duration", None) or dask.config.get("distributed.adaptive.target-duration")
        backlog = math.ceil(GROWTH * dask.utils.parse_timedelta(target) / _batches.BATCH_SECONDS)
        self.backlog = min(max(backlog, _batches.BATCHES_FOR_EACH_SLOT), LONGEST_BACKLOG)
        self._threads, self._counted = 0, float("-inf")
        self._sent = 0
        self._pending: dict[Any, range] = {}
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def slots(self) -> int:
        if time.monotonic() - self._counted > 1:
            with _connected(self._client):
                self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return self._threads

    def submit(self, context: Any, runs: range, with_job: bool) -> None:
        self._sent += 1
        arguments = _workers.arguments(self._name, self._content if with_job else None, context, runs)
        with _connected(self._client):
            # Earlier batches go first, since their rows are written first.
            future = self._client.submit(
                _workers.work, *arguments, key=f"{self._name}-{self._sent}", fifo_timeout="0 ms"
            )
            self._pending[future] = runs
            future.add_done_callback(self._done.put)

    def collect(self) -> list[tuple[range, _batches.Answer]]:
        try:
            done = [self._done.get(timeout=_batches.POLL_SECONDS)]
        except queue.Empty:
            return []
        done += [self._done.get() for _ in range(self._done.qsize())]
        # Not by `Client.get_executor`, whose futures never end if a worker dies just as its answer is fetched.
        with _connected(self._client):
            try:
                answers = self._client.gather(done)
            except distributed.KilledWorker:
                answers = [_answer(future) for future in done]
        return [(self._pending.pop(future), answer) for future, answer in zip(done, answers, strict=True)]

    def cancel(self) -> None:
        self._client.cancel(list(self._pending))


def _answer(future: Any) -> Any:
    try:
        return future.result()
    except distributed.KilledWorker as error:
        return _batches.Died(error.allowed_failures + 1)


@contextlib.contextmanager
def _connected(client: Any) -> Iterator[None]:
    """Says what Dask's own errors leave out: that the scheduler is gone."""
    try:
        if client.status != "running":
            raise ConnectionError(f"the client is {client.status}")
        yield
    except Exception as error:
        is_gone = client.status != "running" or isinstance(error, OSError)
        if not (is_gone or isinstance(error, concurrent.futures.CancelledError)):
            raise
        what = "is gone or out of reach" if is_gone else "has cancelled the work, as at a restart"
        raise Error(
            f"the Dask scheduler {what}\n"
            "  help: call again with a client that works. A sweep with `folder=` goes on where it stopped"
        ) from error


def _janitor(owner: str, name: str) -> Any:
    """For the scheduler, which would keep the plugin `name` for ever if the client `owner` were killed."""

    # A local class travels with its code, so the scheduler needs no epiflux of this version to load it.
    class Janitor(distributed.SchedulerPlugin):  # type: ignore[misc]
        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == owner:
                scheduler.remove_plugin(name)
                if name in scheduler.worker_plugins:
                    scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)

    return Janitor()


@contextlib.contextmanager
def cluster(client: Any, content: bytes) -> Iterator[Cluster]:
    """Has the scheduler give the job once to each worker, including those that join later."""
    name = f"epiflux-{uuid.uuid4().hex}"
    # Dask's own class, since a worker that cannot load a plugin does not start.
    plugin = distributed.WorkerPlugin()
    plugin.content, plugin.built = content, {}
    pool = Cluster(client, name, content)
    try:
        with _connected(client):
            client.register_plugin(_janitor(client.id, name), name=name)
            # It fails if a worker dies just then. The scheduler has it by that time, and a worker that lacks it asks.
            with contextlib.suppress(OSError):
                client.register_plugin(plugin, name=name)
        yield pool
    finally:
        # A cluster that has gone must not take the result with it, nor hide the first error.
        with contextlib.suppress(Exception), _connected(client):
            pool.cancel()
            with contextlib.suppress(OSError):
                client.unregister_worker_plugin(name)
            client.unregister_scheduler_plugin(name)


def this_worker() -> Any:
    """The Dask worker that runs this thread's task, if one does. The engine is told its limit of memory."""
    try:
        worker = distributed.get_worker()
    except ValueError:
        return None
    limit = worker.memory_manager.memory_limit
    # One that is a thread of its client has no process of its own, and nothing kills it.
    if limit and not worker.address.startswith("inproc:"):
        _native.limit_memory(int(limit * (dask.config.get("distributed.worker.memory.terminate") or 1)))
    return worker
