"""Behaviour of one's own."""

import copy

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import epiflux as ef


def on_a_path(agents=6, **more):
    return ef.Simulation(
        {
            "steps": 20,
            "parameters": {"beta": 1},
            "population": {"traits": {"open": True, "mood": "if(bernoulli(0.5), 'calm', 'wary')"}},
            "disease": {"states": ["S", "I"], "start": {"I": {"ids": [0]}}},
            "transitions": [{"from": "S", "to": "I", "caught_from": "I", "susceptibility": "open"}],
            "contacts": {"path": {"network": nx.path_graph(agents), "chance": "beta"}},
        },
        **more,
    )


def ill(sim):
    return np.flatnonzero(sim.in_state("I")).tolist()


def test_each_kind_of_edit_acts_from_the_next_step():
    edits = [
        (lambda sim: None, [0, 1, 2]),
        (lambda sim: sim.set(beta=0), [0, 1]),
        (lambda sim: sim.set_trait("open", False, 2), [0, 1]),
        (lambda sim: sim.set_state(5, "I"), [0, 1, 2, 4, 5]),
        (lambda sim: sim.remove_links([(2, 1)]), [0, 1]),
        (lambda sim: sim.add_links([(5, 0)]), [0, 1, 2, 5]),
        (lambda sim: sim.add_links([(0, *sim.add_agents(1, "S"))]), [0, 1, 2, 6]),
    ]
    start = on_a_path().run(until=1)
    for edit, expected in edits:
        sim = start.copy()
        edit(sim)
        assert ill(sim.run(until=2)) == expected
    assert ill(start) == [0, 1] and start.values == {"beta": 1}


def test_the_result_holds_the_history_of_its_branch():
    trunk = on_a_path(events=True).run(until=2)
    branch = copy.deepcopy(trunk)
    branch.set_state(5, "I")
    assert branch.run(until=3).result().counts["new_I"].tolist() == [0, 1, 1, 3]
    assert trunk.run(until=3).result().counts["new_I"].tolist() == [0, 1, 1, 1]
    assert branch.result().cases["origin"].value_counts().to_dict() == {"contact": 4, "first": 1, "imported": 1}
    assert sorted(trunk.result().tree().edges) == [(0, 1), (1, 2), (2, 3)]


def test_words_are_read_and_written_as_strings():
    sim = on_a_path(100)
    assert set(sim.trait("mood")) == {"calm", "wary"}
    sim.set_trait("mood", "calm")
    sim.set_trait("mood", ["wary", "calm"], [3, 4])
    assert np.flatnonzero(sim.trait("mood") == "wary").tolist() == [3]
    with pytest.raises(ef.InputError, match="did you mean `wary`"):
        sim.set_trait("mood", "weary")


def test_an_array_is_a_copy_that_later_steps_leave_alone():
    sim = on_a_path()
    before = sim.states
    sim.run().add_agents(1000, "S")
    assert before.tolist() == [1, 0, 0, 0, 0, 0]


def test_random_numbers_depend_on_their_keys_and_on_nothing_else():
    sim = ef.Simulation("sir", num_agents=1000).run(until=3)
    luck = sim.random("mask")
    assert np.array_equal(luck, ef.Simulation("seirh", num_agents=2000).random("mask", step=3)[:1000])
    assert np.array_equal(luck[sim.in_state("I")], sim.random("mask", sim.in_state("I")))
    others = [sim.random("shot"), sim.random("mask", step=4)]
    others += [
        ef.Simulation("sir", num_agents=1000, **key).random("mask", step=3) for key in ({"seed": 2}, {"replicate": 1})
    ]
    assert all(abs(np.corrcoef(luck, other)[0, 1]) < 4 / 1000**0.5 for other in others)
    links = sim.links()
    assert np.array_equal(sim.random("cut", links), sim.random("cut", links[:, ::-1]))
    assert len(set(sim.random("cut", links)) | set(sim.random("cut"))) == len(links) + 1000


def test_a_rule_that_reaches_nobody_leaves_the_very_same_run():
    sim = ef.Simulation("sir", num_agents=1000, events=True)
    while sim.step():
        sim.set_state(sim.random("vaccine") < 0, "R")
        sim.add_links(sim.links()[:5])
    assert_frame_equal(sim.result().events, ef.run("sir", num_agents=1000, events=True).events)


def test_a_weight_function_decides_where_agents_go():
    sim = ef.Simulation("town-seir", num_agents=400, max_energy=9, remember=1)
    sim.weigh_outing("errand", lambda metres: metres == metres.min())
    weighed, free = sim.run(until=1), ef.Simulation("town-seir", num_agents=400, max_energy=9, remember=1).run(until=1)
    assert np.array_equal(weighed.whereabouts("visit"), free.whereabouts("visit"))

    def most_shops_from_one_place(run):
        starts, ends = run.whereabouts("visit"), run.whereabouts("errand")
        return max(len(set(ends[(starts == place) & (ends != place)])) for place in set(starts))

    assert most_shops_from_one_place(weighed) == 1 < most_shops_from_one_place(free)


def test_positions_groups_and_contacts():
    lattice = ef.Simulation("lattice-sirs", width=5, height=3, initial_infected=1)
    assert np.array_equal(lattice.positions, lattice.agents[["x", "y"]]) and lattice.positions.max(0).tolist() == [4, 2]
    town = ef.Simulation("town-seir", num_agents=100)
    homes = town.places.iloc[town.homes]
    assert np.array_equal(town.positions, homes[["x", "y"]]) and set(homes["type"]) == {"accommodation"}
    city = ef.Simulation("city-covid", num_agents=300, remember=2).run(until=2)
    household = city.groups("home") == np.bincount(city.groups("home")).argmax()
    assert city.neighbours(household, "home").tolist() == np.flatnonzero(household).tolist()
    assert city.contacts(7, "community").tolist() == city.neighbours(7, "community").tolist() != []
    assert ((city.groups("school") >= 0) == ((city.trait("age") >= 6) & (city.trait("age") < 22))).all()


def test_a_change_warns_of_the_uses_that_it_does_not_reach():
    scenario = {
        "steps": 5,
        "parameters": {"n": 4},
        "population": {"size": 100},
        "disease": {"states": ["S", "I"], "start": {"I": 1}},
        "transitions": [{"from": "S", "to": "I", "caught_from": "I"}],
        "contacts": {"class": {"kind": "groups", "size": "n", "chance": "1 / n"}},
    }
    with pytest.warns(ef.ModelWarning, match="does not reach the size of a group"):
        ef.Simulation(scenario).set(n=10)
    with pytest.warns(ef.ModelWarning, match="does not reach the size of a group"):
        ef.run(scenario, set_after={2: {"n": 10}})
    with pytest.raises(ef.InputError, match="sets the number of agents"):
        ef.Simulation("city-covid", num_agents=500).set(num_agents=5000)
