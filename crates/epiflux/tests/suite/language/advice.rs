//! Warnings of results that are not what the user meant. Their advice, taken word for word, must give the right ones.

use crate::support::*;

/// What the one warning says between `from` and the first `to` after it, with both.
#[track_caller]
fn advised(draft: &Draft, from: &str, to: &str) -> String {
    let model = draft.compile();
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    let text = warning.to_string();
    let rest = &text[text.rfind(from).unwrap_or_else(|| panic!("{text}"))..];
    rest[..rest.find(to).map_or(rest.len(), |end| end + to.len())].trim().to_owned()
}

#[track_caller]
fn assert_quiet(draft: &Draft) {
    let model = draft.compile();
    assert!(model.warnings().is_empty(), "{}", model.warnings()[0]);
}

/// Two SIS diseases that do nothing to each other, but for the infections of S.
fn two_diseases(layer: &str) -> Draft {
    let draft = Draft::new("S A B AB", 1500).size(4000).line("dt = 0.1").with_trait("age", "uniform(15, 80)");
    let draft = draft.start("A", "count = 1000").start("B", "count = 1000").layer("all", layer);
    let draft = draft.transition("B", "AB", "caught_from = ['A', 'AB']");
    let draft = draft.transition("A", "AB", "caught_from = ['B', 'AB']");
    let draft = draft.transition("A", "S", "rate = 0.1").transition("B", "S", "rate = 0.1");
    draft.transition("AB", "{ A = 0.5, B = 0.5 }", "rate = 0.2")
}

fn assert_both_at_one_half(draft: &Draft) {
    assert_quiet(draft);
    let model = draft.compile();
    let all = runs(&model, 8);
    for state in ["A", "B"] {
        let of_run = |run| (last(&model, run, state) + last(&model, run, "AB")) as f64 / 4000.0;
        Estimate::mean(all.iter().map(of_run)).allowing(0.01).is(0.5, state).is_not(0.45);
    }
}

#[test]
fn the_advice_on_two_infections_through_one_contact_gives_each_its_prevalence() {
    let by_rate = "kind = 'well-mixed', rate = '0.2 / N'";
    for layer in [by_rate, "kind = 'well-mixed', meetings = 'poisson(0.4 * dt)', chance = 0.5"] {
        for when in ["", ", when = 'age >= 15'"] {
            let losing = two_diseases(layer).transition("S", "A", &format!("caught_from = ['A', 'AB']{when}"));
            assert_warns(&losing.transition("S", "B", "caught_from = ['B', 'AB']").compile(), "lost where S meets AB");
        }
        let losing = two_diseases(layer).transition("S", "A", "caught_from = ['A', 'AB']");
        let advice = advised(&losing.transition("S", "B", "caught_from = ['B', 'AB']"), "to = {", "\n");
        let (branches, keys) = advice["to = ".len()..advice.len() - 1].split_once("}, ").unwrap();
        let mended = two_diseases(layer).transition("S", "A", "caught_from = 'A'");
        let mended = mended.transition("S", "B", "caught_from = 'B'");
        assert_both_at_one_half(&mended.transition("S", &format!("{branches}}}"), keys));
    }
    let branches = "{ A = \"if(source.state == 'AB', 0.5, source.state == 'A')\", B = 'rest' }";
    let keys = "caught_from = ['A', 'B', 'AB'], infectiousness = \"if(state == 'AB', 2, 1)\"";
    assert_both_at_one_half(&two_diseases(by_rate).transition("S", branches, keys));
}

#[test]
fn only_a_condition_that_can_lose_another_disease_is_warned_of() {
    let draft = Draft::new("S A B I", 5).size(100).start("I", "count = 9").with_trait("age", "uniform(0, 80)");
    let draft = draft.with_trait("a", "bernoulli(0.5)").with_trait("b", "bernoulli(0.5)");
    let draft = draft.layer("all", "kind = 'well-mixed', chance = 0.01");
    let with = |draft: Draft, whens: [&str; 2]| {
        let keys = whens.map(|when| format!("caught_from = 'I', when = '{when}'"));
        draft.transition("S", "A", &keys[0]).transition("S", "B", &keys[1])
    };
    for whens in
        [["age < 10", "age < 65"], ["source.age < 10", "source.age < 65"], ["source.a", "source.b and not source.a"]]
    {
        assert_quiet(&with(draft.clone(), whens));
    }
    let advice = advised(&with(draft.clone(), ["source.a", "source.b"]), "caught_from = \"I\"", " }");
    let mended = draft.transition("S", "{ A = 0.5, B = 'rest' }", advice.trim_end_matches('}'));
    assert_quiet(&with(mended, ["source.a", "source.b"]));

    let by_age = two_diseases("kind = 'well-mixed', rate = '0.2 / N'");
    let by_age = by_age.transition("S", "A", "caught_from = ['A', 'AB'], when = 'age < 40'");
    assert_quiet(&by_age.transition("S", "B", "caught_from = ['B', 'AB'], when = 'age >= 40'"));
}

#[test]
fn the_step_that_is_advised_gives_the_outbreak_of_continuous_time() {
    let sir = |clock: &str| {
        let draft = Draft::default().line(clock).line("disease.states = ['S', 'I', 'R']").size(10_000);
        let draft = draft.transition("S", "I", "caught_from = 'I'").transition("I", "R", "rate = 0.5");
        draft.start("I", "count = 200").layer("links", "network = 'erdos_renyi(10 / 9999)', rate = 0.075")
    };
    // Bond percolation, with the chance that a link infects before the case ends.
    let r0 = 10.0 * 0.075 / 0.575_f64;
    let expected = (0..500).fold(1.0, |size: f64, _| 1.0 - 0.98 * (-r0 * size).exp());
    let coarse = sir("steps = 80");
    assert_warns(&coarse.compile(), "a stay in I lasts 2.54 days on average, 27% more");
    attack_rate(&coarse.compile(), 10).is_not(expected).is_not(1.2 * expected);
    let fine = sir(&advised(&coarse, "dt = ", "\n").replace(" and ", "\n"));
    assert_quiet(&fine);
    attack_rate(&fine.compile(), 10).allowing(0.02).is(expected, "the attack rate").is_not(1.2 * expected);
}

#[test]
fn a_step_is_too_long_only_beside_a_rate_that_it_distorts() {
    let sir = |recovery: &str, layer: &str| {
        Draft::sir(9, recovery)
            .size(1000)
            .start("I", "count = 5")
            .with_trait("age", "uniform(0, 80)")
            .layer("all", layer)
    };
    let (slow, by_step) = ("kind = 'well-mixed', rate = '0.3 / N'", "network = 'erdos_renyi(0.01)', chance = 0.2");
    let by_count = |beta| {
        Draft::new("S I", 9).size(99).line("disease.infectious = ['I']").start("I", "count = 5").transition(
            "S",
            "I",
            &format!("rate = '{beta} * I / N'"),
        )
    };
    for (draft, gist) in [
        (sir("rate = 0.2", slow), "10% more"),
        (sir("rate = 'age / 80'", slow), "a stay in I"),
        (sir("rate = 0.15", slow).transition("I", "S", "rate = 0.15"), "a rate of 0.3 a day"),
        (sir("rate = 0.3", "kind = 'well-mixed', meetings = 'poisson(dt)', chance = 1"), "write dt = 0.1"),
        (sir("rate = 0.8", by_step), "a `chance` of 0.8"),
        (sir("after = 5", "kind = 'well-mixed', rate = '0.9 / N'"), "a case infects about 0.9 a day"),
        (sir("after = 5", "network = 'watts_strogatz(10, 0.1)', rate = 0.2"), "a case infects about 2 a day"),
        (by_count(0.9), "a case infects about 0.9 a day"),
    ] {
        assert_warns(&draft.compile(), gist);
        assert_quiet(&draft.line("dt = 0.1"));
    }
    for draft in [sir("rate = 0.14", slow), sir("chance = 0.9", by_step), sir("rate = 0.25", by_step), by_count(0.3)] {
        assert_quiet(&draft);
    }
    assert_quiet(&sir("rate = 0.8", by_step).order("sampled"));
}

#[test]
fn an_agent_who_calls_no_meetings_is_isolated_by_the_advice() {
    let town = |infection: &str, keys: &str| {
        let draft = Draft::new("S I R", 40).size(1000).with_trait("q", "bernoulli(0.5)");
        let draft = draft.start("I", "count = 20, where = 'not q'").transition("I", "R", "after = 5");
        let draft = draft.transition("S", "I", &format!("caught_from = 'I', {infection}"));
        draft.layer("all", &format!("kind = 'well-mixed', {keys}"))
    };
    let infected_in_quarantine = |draft: &Draft| {
        let mut simulation = begin(&draft.compile());
        advance(&mut simulation, 40);
        assert!(simulation.infections() > 100);
        let agents = simulation.states().iter().zip(simulation.world().trait_values("q").unwrap());
        agents.filter(|&(&state, &q)| state != 0 && q != 0.0).count()
    };
    let keys = "meetings = 'if(q, 0, poisson(1))', chance = 1, turn = 'both'";
    let open = town("when = true", keys);
    assert!(infected_in_quarantine(&open) > 100);
    let isolated = town(&advised(&open, "susceptibility = ", "\n").replace(" and ", ", "), keys);
    assert_quiet(&isolated);
    assert_eq!(infected_in_quarantine(&isolated), 0);

    let with = |keys: &str| town("when = true", keys);
    assert_warns(&with("meetings = 'poisson(1 - q)', chance = 1").compile(), "so it can be infected\n");
    assert_warns(&with("meetings = \"state != 'I'\", chance = 1, turn = 'both'").compile(), "so it can infect");
    for keys in [
        "meetings = 'poisson(1 + q)', chance = 1",
        "meetings = 'if(step > 5, 0, 1 + q)', chance = 1",
        "meetings = \"if(state == 'I', 3, 0)\", chance = 1",
        "meetings = 'if(days_in_state > 2, 0, 3)', chance = 1",
        "meetings = 'poisson(1 - q)', popularity = '1 - q', chance = 1",
        "meetings = 'poisson(1 - q)', chance = '1 - target.q'",
    ] {
        assert_quiet(&with(keys));
    }
}
