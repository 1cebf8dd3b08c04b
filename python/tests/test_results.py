"""Results plot, show, report and pickle."""

import datetime
import pickle
import re
import urllib.request
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef

TITLE = "<script>$x^$ & y"
SCENARIO = ef.Scenario(ef.Scenario("sir").to_dict() | {"title": TITLE}, num_agents=300)
KINDS = {
    "counts": lambda: ef.run(SCENARIO, replicates=3),
    "runs": lambda: ef.sweep(SCENARIO, vary={"transmission_prob": np.linspace(0, 0.1, 6)}),
    "pairs": lambda: ef.compare(SCENARIO, vs={"transmission_prob": 0.03}, replicates=30),
    "draws": lambda: ef.fit(
        SCENARIO,
        data=ef.run(SCENARIO, steps=20).counts[["step", "I"]],
        match={"I": "I"},
        free={"transmission_prob": (0, 0.2)},
        particles=50,
        simulations=500,
    ),
}


@pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
@pytest.mark.parametrize("table", KINDS)
def test_each_result_survives_pickling_and_keeps_the_users_text_as_text(table):
    original = KINDS[table]()
    result = pickle.loads(pickle.dumps(original))
    assert_frame_equal(getattr(result, table), getattr(original, table))
    result.report("report.html")
    for page in (result._repr_html_(), Path("report.html").read_text(), SCENARIO._repr_html_()):
        assert "&lt;script&gt;" in page and "<script>" not in page
    assert TITLE in repr(result)
    ax = result.plot()
    ax.figure.savefig("plot.png")
    assert len(ax.collections) >= 2


def test_the_plot_shows_the_median_by_day_and_keeps_runs_that_stopped():
    scenario = ef.Scenario("sir").to_dict() | {"dt": 0.5}
    options = {"num_agents": 100, "initial_infected": 1, "replicates": 9}
    stopped = ef.run(scenario, stop_when_clear=True, **options)
    assert stopped.counts.groupby("replicate").size().nunique() > 1
    days, drawn = stopped.plot("R").lines[0].get_data()
    medians = ef.run(scenario, **options).counts.groupby("step")["R"].median()[: len(days)]
    assert list(drawn) == medians.tolist() and list(days) == (medians.index / 2).tolist()


@pytest.mark.filterwarnings("ignore::epiflux.ModelWarning")
def test_a_sweep_maps_two_parameters_and_finds_the_threshold_of_one():
    result = ef.sweep(SCENARIO, vary={"transmission_prob": "0.01:0.1:3:log", "initial_infected": [1, 30]})
    means = result.runs.groupby(["initial_infected", "transmission_prob"])["attack_rate"].mean()
    assert np.allclose(result.plot().collections[0].get_array().ravel(), means)
    assert result.threshold is None
    threshold = KINDS["runs"]().threshold
    assert 0.02 <= threshold.low < threshold.value < threshold.high <= 0.06


def test_dates_are_dates():
    counts = ef.run(ef.Scenario("sir").to_dict() | {"start_date": datetime.date(2020, 2, 28)}, steps=2).counts
    assert counts["date"].dt.day.tolist() == [28, 29, 1]


def test_a_policy_that_never_fired_warns():
    scenario = ef.Scenario("sir").to_dict() | {"policies": {"late": {"start": "I > N", "scale": {"network": 0}}}}
    with pytest.warns(ef.ModelWarning, match="`late`"):
        ef.run(scenario, steps=3)


def test_tracing_in_too_large_a_crowd_warns_wherever_it_is_run(tmp_path):
    scenario = {
        "steps": 2,
        "parameters": {"p": 0.1},
        "population": {"size": 600, "traits": {"school": "uniform_whole(1, 2)"}},
        "disease": {"states": ["S", "I"], "start": {"I": 1}},
        "transitions": [{"from": "S", "to": "I", "caught_from": "I"}],
        "contacts": {"school": {"kind": "groups", "by": "school", "chance": "p"}},
        "policies": {"home": {"whom": {"contacts_of": "I"}, "days": 5, "transmission": 0}},
    }
    for words, ask in [
        ("more than half", lambda: ef.run(scenario)),
        ("more than half", lambda: ef.Simulation(scenario).run().result()),
        ("more than half", lambda: ef.compare(scenario, vs={"p": 0.2}, replicates=2)),
        (
            "in 2 of 4 runs, .* more than half",
            lambda: ef.sweep(scenario, vary={"p": [0, 0.1]}, replicates=2, folder=tmp_path),
        ),
    ]:
        with pytest.warns(ef.ModelWarning) as caught:
            ask()
        assert any(re.search(words, str(warning.message)) for warning in caught)


def test_the_studio_serves_its_page_until_it_is_closed():
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with ef.studio(SCENARIO, browser=False, port=0) as studio:
        assert b"epiflux" in fetch(studio.url, timeout=10).read()
        port = int(studio.url.rstrip("/").rpartition(":")[2])
        with pytest.raises(ef.InputError, match="in use"):
            ef.studio(port=port, browser=False)
    with ef.studio(port=port, browser=False) as again:
        assert again.url == studio.url
