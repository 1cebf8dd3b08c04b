"""Python and the command line give the same tables, messages and files."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef


def assert_same(frame, path):
    assert len(frame) > 0
    written = pd.read_csv(path, dtype={"place": str, "home": str})
    for name in written.select_dtypes(float):
        written[name] = pd.read_csv(path, dtype=str)[name].map(float)
    plain = frame.astype(object).where(frame.notna(), None)
    assert_frame_equal(plain, written.astype(object).where(written.notna(), None), check_exact=True)


@pytest.mark.parametrize("preset", ef.presets().index)
def test_every_preset(preset, command):
    command(f"run {preset} --steps 25 --replicates 2 --seed 7 --out counts.csv --events events.csv --tree cases.csv")
    result = ef.run(preset, steps=25, replicates=2, seed=7, events=True)
    for name in ("counts", "events", "cases"):
        assert_same(getattr(result, name), f"{name}.csv")
    assert result.provenance == json.loads(Path("counts.json").read_text())
    assert_frame_equal(
        ef.Simulation(preset, steps=25, seed=7, replicate=1).run().result().counts,
        result.counts.query("replicate == 1").reset_index(drop=True),
    )


def test_the_options_of_a_run(command):
    flags = (
        "--set num_agents=2000 --set test_prob=0.3 --first-replicate 5 --replicates 3 --same-world --stop-when-clear"
    )
    command(f"run city-covid {flags} --by age:0,18,65 --by-out groups.csv --counters counters.csv --rt rt.csv")
    options = {"first_replicate": 5, "replicates": 3, "same_world": True, "stop_when_clear": True}
    result = ef.run("city-covid", num_agents=2000, test_prob=0.3, by="age:0,18,65", epidemiology=True, **options)
    assert_same(result.by_group, "groups.csv")
    assert_same(result.counters, "counters.csv")
    assert_same(result.rt, "rt.csv")


def test_the_summary_and_the_report(command):
    printed = command("run sir --set num_agents=500 --replicates 4 --epidemiology --report theirs.html")
    result = ef.run("sir", num_agents=500, replicates=4, epidemiology=True)
    assert all(line in printed for line in repr(result).splitlines())
    result.report("ours.html")
    ours, theirs = (Path(name).read_text().partition("How to repeat it") for name in ("ours.html", "theirs.html"))
    assert ours[0] == theirs[0]
    assert "ef.run(" in ours[2] and "epiflux run sir --set num_agents=500" in theirs[2]
    assert result.epidemiology.loc["R0", "value"] == pytest.approx(2.7, abs=0.1)


def test_the_report_of_several_layers_and_policies(command):
    command("run city-covid --set num_agents=1000 --set test_prob=0.3 --steps 40 --replicates 3 --report theirs.html")
    ef.run("city-covid", num_agents=1000, test_prob=0.3, steps=40, replicates=3).report("ours.html")
    call = re.compile(r'<pre class="command">.*?</pre>')
    ours, theirs = (call.sub("", Path(name).read_text()) for name in ("ours.html", "theirs.html"))
    assert ours == theirs
    assert all(words in ours for words in ("Layers and policies", "Infections in", " tests, ", "draws version"))


@pytest.mark.parametrize("preset", ["city-covid", "grid-sirdv", "town-seir"])
def test_the_agents(preset, command):
    command(f"run {preset} --set num_agents=400 --steps 10 --agents-out agents.csv")
    assert_same(ef.Simulation(preset, num_agents=400, steps=10).run().agents, "agents.csv")


def test_dates_and_the_largest_replicate(command):
    Path("dated.toml").write_text('start_date = "1969-12-30"\n' + ef.Scenario("network-sir").text)
    last = 2**64 - 2
    command(f"run dated.toml --steps 5 --first-replicate {last} --out counts.csv --events events.csv")
    result = ef.run("dated.toml", steps=5, first_replicate=last, events=True)
    for name in ("counts", "events"):
        written = pd.read_csv(f"{name}.csv", usecols=["replicate", "date"], parse_dates=["date"])
        assert_frame_equal(getattr(result, name)[["replicate", "date"]], written)


def test_a_change_in_mid_run(command):
    command("run sir --set-after 20:transmission_prob=0.01 --out counts.csv")
    assert_same(ef.run("sir", set_after={20: {"transmission_prob": 0.01}}).counts, "counts.csv")
    sim = ef.Simulation("sir").run(until=20)
    sim.set(transmission_prob=0.01)
    assert_same(sim.run().result().counts, "counts.csv")


def test_a_stated_r0(command):
    command("run sir --set num_agents=2000 --r0 2 --r0-by transmission_prob --out counts.csv")
    assert_same(ef.run(ef.Scenario("sir", num_agents=2000).with_r0(2, by="transmission_prob")).counts, "counts.csv")


def test_a_sweep(command):
    flags = "--set num_agents=300 --vary transmission_prob=0.01:0.1:4 --vary recovery_prob=0.1,0.3 --seed 3"
    command(f"sweep sir {flags} --measure days=total(I) --same-world --out runs.csv")
    vary = {"transmission_prob": "0.01:0.1:4", "recovery_prob": [0.1, 0.3]}
    result = ef.sweep("sir", vary=vary, measure={"days": "total(I)"}, same_world=True, num_agents=300, seed=3)
    assert_same(result.runs, "runs.csv")


def test_a_sampled_sweep(command):
    flags = "--set num_agents=300 --vary transmission_prob=0.01:0.1 --vary initial_infected=9:10"
    command(f"sweep sir {flags} --design sensitivity --out runs.csv")
    vary = {"transmission_prob": (0.01, 0.1), "initial_infected": (9, 10)}
    result = ef.sweep("sir", vary=vary, design="sensitivity", num_agents=300)
    assert_same(result.runs, "runs.csv")
    assert result.sensitivity["total"].idxmax() == "transmission_prob"


def test_a_comparison(command):
    command("compare sir --set num_agents=300 --vs transmission_prob=0.03 --out pairs.csv")
    result = ef.compare("sir", vs={"transmission_prob": 0.03}, num_agents=300)
    assert_same(result.pairs, "pairs.csv")
    averted = (result.pairs["infections_base"] - result.pairs["infections_alt"]).mean()
    assert result.effects.loc["infections", "averted"] == pytest.approx(averted)
    other = ef.Scenario("sir", transmission_prob=0.03)
    assert_frame_equal(ef.compare("sir", other, num_agents=300).pairs, result.pairs)


def test_a_fit_and_runs_with_its_draws(command):
    scenario = ef.Scenario("mixing-seir", num_agents=400)
    counts = ef.run(scenario, beta=0.6, steps=30).counts
    data = pd.Series(counts["new_I"].to_numpy()[1:], pd.date_range("2020-02-20", periods=30, name="date"), name="cases")
    data.to_csv("data.csv")
    flags = "--match new_I=cases --free beta=0.1:2 --reporting 0.5:1 --delay 1 --particles 50 --simulations 600"
    command(f"fit mixing-seir --set num_agents=400 --data data.csv {flags} --out draws.csv")
    options = {"reporting": (0.5, 1), "delay": {"cases": 1}, "particles": 50, "simulations": 600}
    with pytest.warns(ef.ModelWarning):
        fitted = ef.fit(scenario, data=data, match={"new_I": "cases"}, free={"beta": (0.1, 2)}, **options)
    assert_same(fitted.draws, "draws.csv")
    command("run mixing-seir --draws draws.csv --replicates 5 --out counts.csv")
    for given, draws in [(scenario, fitted.draws), ("mixing-seir", fitted.draws.copy()), ("mixing-seir", "draws.csv")]:
        with pytest.warns(ef.ModelWarning, match="no use of `cases.reporting`"):
            result = ef.run(given, draws=draws, replicates=5)
        assert_same(result.counts, "counts.csv")
        assert result.provenance["agents"] == 400
    assert result.figures["draw"].tolist() == result.counts.groupby("replicate")["draw"].first().tolist()
    with pytest.warns(ef.ModelWarning) as warned:
        ef.compare("mixing-seir", vs={"beta": 0}, draws=fitted.draws[["beta"]], num_agents=500, replicates=2)
    assert "num_agents = 400, which the parameter's own keyword overrides with 500" in str(warned[0].message)


def test_a_comparison_with_draws_keeps_what_it_changes(command):
    draws = pd.DataFrame({"transmission_prob": [0.04, 0.08], "recovery_prob": [0.1, 0.2]})
    draws.to_csv("draws.csv", index=False)
    command("compare sir --set num_agents=300 --draws draws.csv --vs transmission_prob=0.02 --out pairs.csv")
    assert_same(ef.compare("sir", vs={"transmission_prob": 0.02}, draws=draws, num_agents=300).pairs, "pairs.csv")


def test_an_error_has_the_same_message(command):
    Path("flu.toml").write_text(ef.Scenario("sir").text.replace('chance = "recovery_prob"', 'chance = "recovry_prob"'))
    with pytest.raises(ef.InputError) as raised:
        ef.run("flu.toml")
    assert command("run flu.toml", code=2) == f"error: {raised.value}\n"


def test_the_pictures(command):
    for preset in ("lattice-sirs", "town-seir"):
        command(f"run {preset} --steps 4 --snapshot theirs.png --animation theirs.gif --animation-every 3")
        sim = ef.Simulation(preset, steps=4)
        sim.animate("ours.gif", every=3)
        sim.snapshot("ours.png")
        for kind in ("png", "gif"):
            assert Path(f"ours.{kind}").read_bytes() == Path(f"theirs.{kind}").read_bytes()


def test_the_command_does_not_wait_for_pandas():
    code = "import sys, epiflux.__main__; print('pandas' in sys.modules, 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False False\n"
