"""A message names an option as its reader would write it: a keyword, a flag, or a control of the studio."""

import json
import re
import struct
import urllib.request
from pathlib import Path

import pandas as pd
import pytest

import epiflux as ef

FLAG = re.compile(r"(?<![\w-])--[a-z]")
DATED = pd.DataFrame({"date": ["2020-03-20", "2020-03-27", "2020-04-03"], "ill": [1, 2, 3]})


def fit(data=DATED, scenario="network-sir", **options):
    usual = {"match": {"I": "ill"}, "free": {"recovery_prob": (0, 1)}, "particles": 50, "simulations": 200}
    return ef.fit(scenario, data=data, **usual | options)


def fit_with_half_days():
    Path("half-days.toml").write_text("dt = 0.5\n" + ef.Scenario("network-sir").text)
    return fit(pd.DataFrame({"time": [1, 2, 3], "ill": [1, 2, 3]}), "half-days.toml")


def sweep(values, **options):
    return ef.sweep("network-sir", vary={"recovery_prob": values}, **options)


KEYWORDS = {
    "leave out `time_unit`": lambda: fit(time_unit="days"),
    'write time_unit="steps"': lambda: fit(pd.DataFrame({"month": [1, 2, 3], "ill": [1, 2, 3]}), time="month"),
    'write time_unit="steps", "days" or "weeks"': fit_with_half_days,
    "move `start_date` to before the data": lambda: fit(start_date="2021-01-01"),
    'dates="day-first"': lambda: fit(pd.DataFrame({"date": ["01/02/2020", "03/02/2020"], "ill": [1, 2]})),
    "write steps=15": lambda: fit(steps=3),
    'write free={"NAME": "LOW:HIGH"}': lambda: fit(free={}),
    'design="sobol"': lambda: sweep("0:1"),
    "`replicates` says how often": lambda: sweep("0.1,0.10"),
    'add design="latin-hypercube", "sobol" or "sensitivity"': lambda: sweep([0], samples=8),
    "by the parameter's own keyword and by `vary`": lambda: sweep([0], recovery_prob=0.2),
    "by the parameter's own keyword and by `free`": lambda: fit(recovery_prob=0.2),
    "by `draws`": lambda: ef.run("sir", draws=pd.DataFrame({"recovery_prob": [0.1]}), recovery_prob=0.2),
}


@pytest.mark.parametrize("words", KEYWORDS)
def test_python_is_told_the_keyword(words):
    with pytest.raises(ef.InputError, match=re.escape(words)) as raised:
        KEYWORDS[words]()
    assert not FLAG.search(str(raised.value))


def test_the_notes_of_a_fit_name_keywords():
    with pytest.warns(ef.ModelWarning) as warned:
        fitted = fit(match={"new_I": "ill"})
    text = " ".join([*repr(fitted).split(), *(str(each.message) for each in warned)])
    assert "`start_date` sets it" in text and "`dated_by_start` makes them" in text
    assert not FLAG.search(text)


def test_the_command_that_the_package_brings_is_told_the_flag(command):
    DATED.to_csv("data.csv", index=False)
    line = "fit network-sir --data data.csv --match I=ill --free recovery_prob=0:1 --time-unit days"
    assert "leave out --time-unit" in command(line, code=2)


def refusal(studio, route, question):
    """The error with which the studio answers a question of its page."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    answer = opener.open(f"{studio.url}api/{route}", json.dumps(question).encode(), timeout=60).read()
    (length,) = struct.unpack_from("<I", answer)
    return json.loads(answer[8 : 8 + length])["error"]["text"]


def test_the_studio_names_its_controls():
    with ef.studio(browser=False, port=0) as studio:
        setup = {"scenario": "network-sir"}
        one_value = {"setup": setup, "vary": [["recovery_prob", "0.1:0.1:5"]], "replicates": "1"}
        assert "use the parameter's control" in refusal(studio, "sweep", one_value)
        assert "the field Seed" in refusal(studio, "curves", setup | {"settings": {"seed": "2"}})
        with pytest.raises(ef.InputError, match="is in use") as raised:
            ef.studio(browser=False, port=int(studio.url.rstrip("/").rpartition(":")[2]))
        assert not FLAG.search(str(raised.value))
