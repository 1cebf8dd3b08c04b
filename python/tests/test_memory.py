"""What outgrows the memory raises an exception, and Python goes on."""

import subprocess
import sys

import pytest

PRELUDE = """
import resource, psutil, pytest, epiflux as ef

# The package imports NumPy and pandas when it is first used.
ef.run("sir", steps=1).counts
MORE = 100_000_000
used = psutil.Process().memory_info()
{limit}

endemic = {{
    "steps": 5000,
    "population": {{"size": 20_000, "traits": {{"zone": "uniform_whole(1, 1000)"}}}},
    "disease": {{"states": ["S", "I"], "start": {{"I": 5000}}}},
    "transitions": [{{"from": "S", "to": "I", "caught_from": "I"}}, {{"from": "I", "to": "S", "chance": 0.3}}],
    "contacts": {{"c": {{"kind": "groups", "size": 3000, "chance": 0.0005}}}},
}}

def refused(words):
    return pytest.raises(ef.InputError, match="not enough memory for " + words)
"""
LIMITS = {
    "addresses": "resource.setrlimit(resource.RLIMIT_AS, (used.vms + MORE, used.vms + MORE))",
    "worker": "ef._native.limit_memory(used.rss + MORE)",
}
TRIALS = """
# The events and their tree pile up together, and the threads decide which finds no room.
with refused("the (log of events|record of who infected whom)"):
    ef.run(endemic, events=True, replicates=3, threads=3)
simulation = ef.Simulation(endemic, by="zone")
with refused("the links"):
    simulation.links("c")
with refused("the agents who are born or added"):
    simulation.add_agents(50_000_000, "S")
with refused("this copy"):
    copies = []
    for _ in range(2000):
        copies.append(simulation.copy())
del copies
with refused("the counts by group"):
    while simulation.step():
        pass
del simulation
assert len(ef.run(endemic, events=True, steps=5).events) > 10_000
"""
# The kernel holds a cap on addresses, and a worker's limit is ours to hold. `getrusage` may give the parent's peak.
PEAK = """
peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
assert peak < used.rss + MORE, peak - used.rss
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, addresses cannot be capped")
@pytest.mark.parametrize("limit", LIMITS)
def test_what_cannot_fit_raises_an_error_and_leaves_room_for_what_can(limit):
    script = PRELUDE.format(limit=LIMITS[limit]) + TRIALS + (PEAK if limit == "worker" else "")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
