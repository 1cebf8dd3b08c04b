"""Any executor gives the bits of a local run."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import distributed
import networkx as nx
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef
from epiflux import _workers

pytestmark = pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
VARY = {"transmission_prob": "0.01:0.1:10"}


@pytest.fixture
def scenario():
    """Its network is in a folder that no worker starts in."""
    nx.write_edgelist(nx.barabasi_albert_graph(2000, 3, seed=1), "links.txt", data=False)
    return ef.Scenario("sir", network="links.txt")


def assert_all_equal_local(scenario, executor):
    data = ef.run(scenario, steps=15).counts[["step", "I"]]
    fitting = {"match": {"I": "I"}, "free": {"recovery_prob": (0, 1)}, "particles": 50, "simulations": 400}
    Path("ages.csv").write_text("age,share\n0-39,1\n40-79,1\n")
    tables = {"ages": ["seattle_ages", "ages.csv", "absent.csv", {"20-29": 1, "30-39": 1}]}
    for table, work in [
        ("runs", lambda **how: ef.sweep(scenario, vary=VARY, replicates=5, **how)),
        ("runs", lambda **how: ef.sweep("city-covid", vary=tables, num_agents=200, replicates=2, **how)),
        ("pairs", lambda **how: ef.compare(scenario, vs={"recovery_prob": 0.3}, replicates=30, same_world=True, **how)),
        ("draws", lambda **how: ef.fit(scenario, data=data, **fitting, **how)),
    ]:
        there, here = work(executor=executor), work()
        assert_frame_equal(getattr(there, table), getattr(here, table), check_exact=True)
        assert (there.provenance, there._page) == (here.provenance, here._page)


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
def test_a_pool_of_processes_with_no_shared_disk(scenario, start):
    Path("elsewhere").mkdir()
    with ProcessPoolExecutor(2, multiprocessing.get_context(start), os.chdir, ["elsewhere"]) as pool:
        assert_all_equal_local(scenario, pool)


class Counting(ThreadPoolExecutor):
    """Notes each batch, and fails once it has had `most`."""

    def __init__(self, most=10**9):
        super().__init__(2)
        self.most, self.runs, self.copies = most, [], 0

    def submit(self, function, version, key, content, context, start, stop):
        if len(self.runs) == self.most:
            raise ConnectionError("the cluster has gone")
        self.runs.append(range(start, stop))
        self.copies += content is not None
        return super().submit(function, version, key, content, context, start, stop)


def test_work_goes_out_in_batches_and_the_files_once_for_each_worker(scenario):
    with Counting() as pool:
        ef.sweep(scenario, vary=VARY, replicates=100, steps=5, executor=pool)
    assert {run for batch in pool.runs for run in batch} == set(range(1000))
    assert len(pool.runs) < 200 and pool.copies == 2


def test_workers_python_and_the_command_share_one_folder(scenario, command, monkeypatch):
    with Counting(most=50) as pool, pytest.raises(ConnectionError), monkeypatch.context() as patch:
        patch.setattr(_workers, "BATCH_SECONDS", 0)
        ef.sweep(scenario, vary=VARY, folder="kept", executor=pool)
    shutil.copytree("kept", "copy")
    with Counting() as pool:
        resumed = ef.sweep(scenario, vary=VARY, folder="kept", executor=pool)
    assert pool.runs[0].start > 0
    command("sweep sir --set network=links.txt --vary transmission_prob=0.01:0.1:10 --folder copy")
    local = ef.sweep(scenario, vary=VARY).runs
    for result in (resumed, ef.merge("copy"), ef.sweep(scenario, vary=VARY, folder="copy")):
        assert_frame_equal(result.runs, local, check_exact=True)
    with pytest.raises(ef.InputError, match="was begun with"):
        ef.sweep(scenario, vary=VARY, folder="kept", seed=2)


def test_a_worker_of_another_version_refuses():
    with pytest.raises(ef.Error, match="would give other numbers"):
        _workers.work("0.0.0", "key", None, None, 0, 1)


def start(stack, folder, *arguments):
    process = subprocess.Popen([sys.executable, "-m", *arguments], cwd=folder, stderr=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


@contextmanager
def dask_cluster(*names):
    """A client, and the process of each named worker."""
    folder = Path("elsewhere").absolute()
    folder.mkdir()
    local_only = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local_only += ["--scheduler-file", str(folder / "scheduler.json")]
    with ExitStack() as stack:
        start(stack, folder, "distributed.cli.dask_scheduler", "--port", "0", *local_only)
        worker = ["distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".", *local_only]
        workers = [start(stack, folder, *worker, "--name", name) for name in names]
        client = stack.enter_context(distributed.Client(scheduler_file=local_only[-1], timeout=60))
        client.wait_for_workers(len(names), timeout=120)
        yield client, workers


def test_a_dask_worker_that_draws_another_way_refuses(scenario):
    def raise_draws_version():
        sys.modules["epiflux._native"].DRAWS_VERSION += 1

    with dask_cluster("only") as (client, _):
        ours = ef.sweep(scenario, vary=VARY, replicates=1, executor=client).provenance["draws_version"]
        client.run(raise_draws_version)
        with pytest.raises(ef.Error, match=rf"\(draws version {ours + 1}\), not .* \(draws version {ours}\)"):
            ef.sweep(scenario, vary=VARY, replicates=1, executor=client)


def test_a_dask_cluster_that_loses_a_worker(scenario):
    with dask_cluster("victim", "survivor") as (client, (victim, _)):
        assert_all_equal_local(scenario, client)

        def is_victim_busy(dask_scheduler):
            return any(each.name == "victim" and each.processing for each in dask_scheduler.workers.values())

        def kill_in_mid_batch():
            while not is_over.is_set():
                if client.run_on_scheduler(is_victim_busy):
                    return victim.kill()
                time.sleep(0.01)

        is_over, killer = threading.Event(), threading.Thread(target=kill_in_mid_batch)
        killer.start()
        try:
            survived = ef.sweep(scenario, vary=VARY, replicates=300, executor=client, folder="kept")
        finally:
            is_over.set()
            killer.join()
        assert victim.poll() is not None and len(client.nthreads()) == 1
        assert list(client.run(lambda: len(sys.modules["epiflux._workers"].placed)).values()) == [0]
    assert_frame_equal(survived.runs, ef.sweep(scenario, vary=VARY, replicates=300).runs, check_exact=True)
