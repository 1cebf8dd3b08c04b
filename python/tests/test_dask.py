"""A scheduler and workers of Dask, each a process on this machine, and what can befall them."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import dask
import distributed
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef
from epiflux import _batches, _dask, _workers

pytestmark = pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
VARY = {"transmission_prob": "0.01:0.1:10"}
LOCAL_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, stack):
        self.stack, self.folder = stack, Path("elsewhere").absolute()
        self.folder.mkdir()
        self.file = str(self.folder / "scheduler.json")
        self.scheduler = self.dask("scheduler", "--port", "0")
        self.client = stack.enter_context(distributed.Client(scheduler_file=self.file, timeout=60))

    def python(self, code, *arguments):
        process = subprocess.Popen([sys.executable, "-c", code, *arguments], cwd=self.folder, stderr=subprocess.DEVNULL)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def dask(self, program, *arguments, first=""):
        code = f"{first}\nfrom distributed.cli.dask_{program} import main; main()"
        return self.python(code, *arguments, *LOCAL_ONLY, "--scheduler-file", self.file)

    def add_workers(self, count, *arguments, first=""):
        """`first` is code that each runs at its start."""
        wanted = len(self.client.nthreads()) + count
        usual = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
        workers = [self.dask("worker", *usual, *arguments, first=first) for _ in range(count)]
        self.client.wait_for_workers(wanted, timeout=120)
        return workers

    def ask(self, question):
        return self.client.run_on_scheduler(lambda dask_scheduler: question(dask_scheduler))

    def plugins(self):
        return [name for name in self.ask(lambda it: [*it.plugins, *it.worker_plugins]) if "epiflux" in name]


@pytest.fixture
def cluster(monkeypatch):
    # Dask gives a task up at the first death, and not the fourth.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    with ExitStack() as stack:
        yield Cluster(stack)


@pytest.fixture
def background():
    pool = ThreadPoolExecutor(1)
    yield pool.submit
    pool.shutdown(wait=False)


def wait_until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def test_a_cluster_gives_the_local_bits_and_refuses_a_worker_that_draws_another_way(cluster, assert_all_equal_local):
    def raise_draws_version():
        sys.modules["epiflux._native"].DRAWS_VERSION += 1

    cluster.add_workers(1, "--nthreads", "2")
    assert_all_equal_local(cluster.client)
    ours = ef.run("network-sir").provenance["draws_version"]
    cluster.client.run(raise_draws_version)
    with pytest.raises(ef.Error, match=rf"\(draws version {ours + 1}\), not .* \(draws version {ours}\)"):
        ef.sweep("network-sir", vary=VARY, executor=cluster.client)
    assert cluster.plugins() == []


def test_workers_that_are_ended_one_after_another_lose_nothing(cluster, scenario, background):
    hold = "import time, epiflux._workers as it; it._build = lambda *_: time.sleep(600)"
    doomed = cluster.add_workers(2, first=hold)
    sweep = background(ef.sweep, scenario, vary=VARY, replicates=5, executor=cluster.client)
    for left, worker in zip([1, 0], doomed, strict=True):
        wait_until(lambda: cluster.ask(lambda it: any(each.processing for each in it.workers.values())))
        worker.kill()
        wait_until(lambda left=left: len(cluster.client.nthreads()) == left)
    cluster.add_workers(1)
    assert_frame_equal(sweep.result(120).runs, ef.sweep(scenario, vary=VARY, replicates=5).runs, check_exact=True)


def test_a_run_that_kills_its_workers_is_a_row_to_try_again_or_ends_a_comparison(cluster, background, monkeypatch):
    def die_in_run_1(*arguments):
        if 1 in range(*arguments[-2:]):
            os._exit(1)
        from epiflux._workers import work

        return work(*arguments)

    def on_one_worker_after_another(work, **how):
        done, worker = background(work, "network-sir", executor=cluster.client, **how), None
        while not done.done():
            if worker is None or worker.poll() is not None:
                worker = cluster.dask("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
            time.sleep(0.05)
        worker.kill()
        return done.result()

    call = {"vary": {"transmission_prob": [0.1, 0.2, 0.3]}, "replicates": 1, "folder": "kept"}
    monkeypatch.setattr(_batches, "DEATHS_TO_BLAME", 1)
    with monkeypatch.context() as patch:
        patch.setattr(_workers, "work", die_in_run_1)
        runs = on_one_worker_after_another(ef.sweep, **call).runs
        with pytest.raises(ef.Error, match="kills every worker"):
            on_one_worker_after_another(ef.compare, vs={"transmission_prob": 0}, replicates=2)
    assert runs["error"].isna().tolist() == [True, False, True] and "died" in runs["error"][1]
    resumed = on_one_worker_after_another(ef.sweep, **call).runs
    assert_frame_equal(resumed, ef.sweep("network-sir", **call | {"folder": None}).runs, check_exact=True)


def test_a_worker_s_memory_limit_holds_for_its_threads_together(cluster):
    cluster.add_workers(1, "--nthreads", "4", "--memory-limit", "400MB")
    # There is room for one of the middle runs at a time.
    call = {"vary": {"num_agents": [1000, 5_000_000, 40_000_000]}, "replicates": 4, "steps": 1}
    runs = ef.sweep("mixing-seir", **call, executor=cluster.client).runs
    assert runs["error"].isna().tolist() == [True] * 8 + [False] * 4
    assert "not enough memory" in runs["error"][8]
    with pytest.raises(ef.InputError, match="limit of this worker"):
        ef.compare("mixing-seir", vs={"num_agents": 40_000_000}, steps=1, executor=cluster.client)
    with pytest.raises(ef.InputError, match="limit of this worker"):
        data = ef.run("mixing-seir", steps=1).counts[["step", "I"]]
        free = {"num_agents": (30_000_000, 40_000_000)}
        ef.fit("mixing-seir", data=data, match={"I": "I"}, free=free, executor=cluster.client)


def test_an_adaptive_cluster_is_asked_to_grow(cluster, background):
    # Each batch takes as long as it should.
    pace = "import time, epiflux._workers as it; build = it._build; it._build = lambda *a: time.sleep(0.5) or build(*a)"
    cluster.add_workers(1, first=pace)
    with dask.config.set({"distributed.adaptive.target-duration": "5s"}):
        sweep = background(ef.sweep, "network-sir", vary=VARY, replicates=10**7, steps=1, executor=cluster.client)
        wait_until(lambda: cluster.client.sync(cluster.client.scheduler.adaptive_target, target_duration=5) >= 3)
    cluster.scheduler.kill()
    with pytest.raises(ef.Error, match="scheduler is gone"):
        sweep.result(120)
    with pytest.raises(ef.Error, match="scheduler is gone"):
        ef.compare("network-sir", vs={"transmission_prob": 0}, executor=cluster.client)


def test_a_killed_client_leaves_nothing_behind(cluster):
    call = f"ef.sweep('network-sir', vary={VARY}, executor=distributed.Client(scheduler_file=sys.argv[1]))"
    user = cluster.python(f"import sys, distributed, epiflux as ef; {call}", cluster.file)
    wait_until(lambda: len(cluster.plugins()) == 2)
    cluster.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.remove_client("someone else"))
    assert len(cluster.plugins()) == 2
    user.kill()
    wait_until(lambda: not cluster.plugins() and not cluster.ask(lambda it: len(it.tasks)))


def test_a_worker_without_epiflux_starts_while_a_job_is_placed(cluster):
    with _dask.cluster(cluster.client, b"a job"):
        cluster.add_workers(1, first="import sys; sys.modules['epiflux'] = None")
        assert cluster.client.submit(abs, -3).result() == 3


@pytest.mark.parametrize("moment", ["plugin-add", "plugin-remove"])
def test_a_worker_that_dies_as_the_job_is_placed_or_removed_does_no_harm(cluster, moment):
    (worker,) = cluster.add_workers(1)
    cluster.client.run(lambda dask_worker: dask_worker.handlers.update({moment: lambda **_: os._exit(1)}))
    with _dask.cluster(cluster.client, b"a job"):
        assert len(cluster.plugins()) == 2
    assert worker.wait(60) == 1 and cluster.plugins() == []
