"""What Python says of an R0 that needs a word, or that cannot be had."""

import math

import pytest

import epiflux as ef

SIR = """
steps = 30
parameters.beta = 0.5
population = { size = 2000, traits.W = 0 }
disease = { states = ["S", "I", "R"], start.I = 5 }
contacts.all = { kind = "well-mixed", meetings = "poisson(beta * (1 + cos(2 * pi * day / 365)))", chance = 1 }
[[transitions]]
from = "S"
to = "I"
caught_from = "I"
[[transitions]]
from = "I"
to = "R"
after = 4
"""
RESERVOIR = """
[[transitions]]
from = "S"
to = "I"
rate = "W"
[policies.water]
set.W = "I / N"
"""


def test_an_r0_of_one_season_comes_with_a_warning() -> None:
    scenario = ef.Scenario.from_text(SIR)
    with pytest.warns(ef.ModelWarning, match="at the start of the run"):
        assert scenario.r0().value == pytest.approx(4, rel=0.03)
    with pytest.warns(ef.ModelWarning, match="at the start of the run"):
        assert scenario.with_r0(2, by="beta").values["beta"] == pytest.approx(0.25, rel=0.03)


def test_a_missing_r0_comes_with_its_reason() -> None:
    scenario = ef.Scenario.from_text(SIR + RESERVOIR)
    with pytest.raises(ef.InputError, match="the policy `water`"):
        scenario.r0()
    with pytest.warns(ef.ModelWarning, match="the policy `water`|no R over time") as said:
        result = ef.run(scenario, epidemiology=True)
    assert len(said) == 2
    assert math.isnan(result.epidemiology["value"]["R0"])
