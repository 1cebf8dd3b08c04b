"""Any executor gives the bits of a local run."""

import multiprocessing
import ntpath
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef
from epiflux import _batches, _workers
from epiflux._source import Source

pytestmark = pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
VARY = {"transmission_prob": "0.01:0.1:10"}


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
def test_a_pool_of_processes_with_no_shared_disk(assert_all_equal_local, start):
    Path("elsewhere").mkdir()
    with ProcessPoolExecutor(2, multiprocessing.get_context(start), os.chdir, ["elsewhere"]) as pool:
        assert_all_equal_local(pool)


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
        patch.setattr(_batches, "BATCH_SECONDS", 0)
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


def test_a_forked_process_does_not_keep_the_folder_locked(scenario):
    class Forking(ThreadPoolExecutor):
        child = None

        def submit(self, *arguments):
            if not self.child:
                self.child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[60], daemon=True)
                self.child.start()
            return super().submit(*arguments)

    with Forking(1) as pool:
        first = ef.sweep(scenario, vary=VARY, replicates=1, folder="kept", executor=pool)
    try:
        assert_frame_equal(ef.sweep(scenario, vary=VARY, replicates=1, folder="kept").runs, first.runs)
    finally:
        pool.child.kill()


def test_the_pool_of_a_killed_client_does_not_keep_the_folder_locked():
    script = """if True:
        import concurrent.futures, multiprocessing, os, epiflux as ef, epiflux._batches
        def die(*_):
            print(*(child.pid for child in multiprocessing.active_children()), flush=True)
            os._exit(0)
        ef._batches.Batches._take = die
        pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
        ef.sweep("network-sir", vary={"transmission_prob": [0.1]}, folder="kept", executor=pool)
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as client:
        orphan = int(client.stdout.readline())
    try:
        assert len(ef.sweep("network-sir", vary={"transmission_prob": [0.1]}, folder="kept").runs) == 20
    finally:
        os.kill(orphan, signal.SIGKILL)


@pytest.mark.parametrize(
    ("name", "written", "sent"),
    [
        (r"study\flu.toml", "links.txt", "study/links.txt"),
        (r"study\flu.toml", r"..\data\links.txt", "study/../data/links.txt"),
        (r"C:\study\flu.toml", "data/links.txt", "C:/study/data/links.txt"),
        (r"C:\study\flu.toml", r"D:\links.txt", "D:/links.txt"),
        (r"C:\study\flu.toml", r"\\server\share\links.txt", "//server/share/links.txt"),
        (r"C:\study\flu.toml", r"\links.txt", "C:/links.txt"),
        (r"C:\study\flu.toml", "/links.txt", "C:/links.txt"),
    ],
)
def test_a_worker_finds_the_files_that_a_client_on_windows_sends(name, written, sent):
    assert ntpath.join(ntpath.dirname(name), written).replace("\\", "/") == sent
    text = f"""steps = 1
        disease = {{ states = ["S", "I"], start.I = 1 }}
        transitions = [{{ from = "S", to = "I", caught_from = "I" }}]
        contacts.a = {{ network = '{written}', chance = 0.1 }}"""
    source = Source(name, text.encode(), files={sent: b"1 2\n2 3\n"}, is_sealed=True)
    assert "3 agents" in source.open().describe()[0]


class Fragile:
    """A pool that gives up all its batches whenever it has one that `kills`."""

    backlog = 2

    def __init__(self, kills):
        self.kills, self.pending = kills, []

    def slots(self):
        return 2

    def submit(self, context, runs, with_job):
        self.pending.append(runs)

    def collect(self):
        pending, self.pending = self.pending, []
        is_dead = any(self.kills(runs) for runs in pending)
        return [(runs, _batches.Died(1) if is_dead else (list(runs), 1e-4 * len(runs))) for runs in pending]


def test_only_the_runs_that_kill_their_workers_are_lost():
    walltimes = iter([False, False, True, True, True])
    pool = Fragile(lambda runs: 0 in runs or 7777 in runs or next(walltimes, False))
    batches = _batches.Batches(pool, lambda run: [f"lost {run}"])(None, [(5000, 9000), (0, 30)])
    expected = [f"lost {run}" if run in (0, 7777) else run for run in [*range(5000, 9000), *range(30)]]
    assert [run for batch in batches for run in batch] == expected


def test_workers_that_die_of_the_job_itself_end_the_call():
    with pytest.raises(ef.Error, match="die before their first run"):
        next(_batches.Batches(Fragile(lambda runs: True), str)(None, [(0, 10**6)]))
