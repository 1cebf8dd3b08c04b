"""What the tests of executors and of Dask share."""

from pathlib import Path

import networkx as nx
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef


@pytest.fixture
def scenario():
    """Its network is in a folder that no worker starts in."""
    nx.write_edgelist(nx.barabasi_albert_graph(2000, 3, seed=1), "links.txt", data=False)
    return ef.Scenario("sir", network="links.txt")


@pytest.fixture
def assert_all_equal_local(scenario):
    """Checks sweeps, comparisons and a fit on an executor."""
    data = ef.run(scenario, steps=15).counts[["step", "I"]]
    data["I"] = data["I"].mask(data["step"] > 13)
    fitting = {"match": {"I": "I"}, "free": {"recovery_prob": (0, 1)}, "particles": 50, "simulations": 400}
    draws = ef.fit(scenario, data=data, **fitting).draws
    Path("ages.csv").write_text("age,share\n0-39,1\n40-79,1\n")
    tables = {"ages": ["seattle_ages", "ages.csv", "absent.csv", {"20-29": 1, "30-39": 1}]}
    works = [
        ("runs", lambda **how: ef.sweep(scenario, vary={"transmission_prob": "0.01:0.1:10"}, replicates=5, **how)),
        ("runs", lambda **how: ef.sweep("city-covid", vary=tables, num_agents=200, replicates=2, **how)),
        ("pairs", lambda **how: ef.compare(scenario, vs={"recovery_prob": 0.3}, replicates=30, same_world=True, **how)),
        ("pairs", lambda **how: ef.compare("sir", vs={"transmission_prob": 0}, replicates=5, draws=draws, **how)),
        ("draws", lambda **how: ef.fit(scenario, data=data, **fitting, **how)),
    ]

    def check(executor):
        for table, work in works:
            there, here = work(executor=executor), work()
            assert_frame_equal(getattr(there, table), getattr(here, table), check_exact=True)
            assert (there.provenance, there._page) == (here.provenance, here._page)

    return check
