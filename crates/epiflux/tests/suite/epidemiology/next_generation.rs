//! R0 where cases are of several types, infect without a contact, or live by a calendar.

use epiflux::Control;
use epiflux::epidemiology::{Cohorts, Findings, R0, Tree};

use super::estimate;
use crate::support::*;

fn how() -> R0 {
    let mut how = R0::default();
    how.precision = 0.01;
    how
}

#[track_caller]
fn r0(draft: &Draft) -> Estimate {
    let measured = how().measure(&draft.scenario().unwrap(), &Control::default()).unwrap();
    // A case meets a few agents twice, and cases that share a run compete.
    estimate(Some(measured)).allowing(0.005 * measured.value)
}

fn solve(draft: &Draft, r0: f64) -> epiflux::Result<f64> {
    Ok(how().solve(&draft.scenario()?, "beta", r0, &Control::default())?.value)
}

fn findings(draft: &Draft) -> Findings {
    let model = draft.compile();
    let mut cohorts = Cohorts::new(&model);
    cohorts.add(&Tree::of(&model, &logged(&model)).unwrap());
    cohorts.findings()
}

fn meeting(draft: Draft, meetings: &str) -> Draft {
    draft.layer("all", &format!("kind = 'well-mixed', meetings = \"poisson({meetings})\", chance = 1"))
}

/// Each case lasts four days.
fn sir() -> Draft {
    Draft::sir(20, "after = 4").size(10_000).start("I", "count = 5")
}

/// The dominant eigenvalue.
fn eigenvalue([[a, b], [c, d]]: [[f64; 2]; 2]) -> f64 {
    (a + d) / 2.0 + ((a - d).powi(2) / 4.0 + b * c).sqrt()
}

#[test]
fn nobody_is_immune_whichever_state_comes_first() {
    let draft = Draft::new("M S I R", 9).size(5000).line("parameters.beta = 1");
    let draft = draft.start("I", "count = 5").start("S", "share = 0.1").start("R", "share = 0.89");
    let draft = draft.transition("M", "S", "after = 120").transition("S", "I", "caught_from = 'I'");
    let draft = meeting(draft.transition("I", "R", "after = 5"), "beta");
    r0(&draft).is(5.0, "R0 with M first").is_not(0.5);
    Estimate::new(solve(&draft, 15.0).unwrap(), 0.02).is(3.0, "beta for R0 15").is_not(30.0);
}

#[test]
fn nobody_becomes_immune_or_is_imported_while_a_case_lasts() {
    let draft = sir().transition("S", "R", "rate = 0.2").transition("S", "I", "rate = 0.001");
    let draft = draft.transition("R", "I", "rate = 0.0001");
    r0(&meeting(draft, "0.5")).is(2.0, "R0 beside vaccination by a rate").is_not(1.5);
}

#[test]
fn a_contact_that_only_immunises_is_no_case() {
    let draft = Draft::new("S I R", 9).size(10_000).transition("S", "{ I = 0.5, R = 'rest' }", "caught_from = 'I'");
    r0(&meeting(draft.transition("I", "R", "after = 4"), "1")).is(2.0, "R0 where half fall ill").is_not(1.0);
}

#[test]
fn a_case_counts_with_its_relapses_and_its_latency() {
    let draft = Draft::new("S I L R", 9).size(10_000).transition("S", "I", "caught_from = 'I'");
    let draft = draft.transition("I", "{ L = 0.5, R = 'rest' }", "after = 2").transition("L", "I", "after = 3");
    r0(&meeting(draft, "0.5")).is(2.0, "R0 with two bouts on average").is_not(1.0);

    let draft = Draft::new("S L I R", 9).size(10_000).transition("S", "{ I = 0.2, L = 'rest' }", "caught_from = 'I'");
    let draft = draft.transition("L", "I", "caught_from = 'I'").transition("L", "{ I = 0.5, R = 'rest' }", "after = 5");
    r0(&meeting(draft.transition("I", "R", "after = 4"), "1")).is(2.4, "R0 with reactivation").is_not(0.8);
}

/// 2,000 hosts and 8,000 vectors, of whom half start infected or immune.
fn hosts_and_vectors() -> Draft {
    let draft = Draft::new("Sh Ih Rh Sv Iv", 60).size(10_000).line("parameters.beta = 5");
    let draft = draft.start("Ih", "count = 20").start("Rh", "count = 1000");
    let draft = draft.start("Sv", "count = 4000").start("Iv", "count = 4000");
    let draft = draft.transition("Sh", "Ih", "caught_from = 'Iv', susceptibility = 0.25");
    let draft = draft.transition("Sv", "Iv", "caught_from = 'Ih'");
    meeting(draft.transition("Ih", "Rh", "after = 3").transition("Iv", "Sv", "after = 2"), "beta")
}

#[test]
fn between_hosts_and_vectors_r0_is_for_one_generation() {
    let expected = (5.0 * 3.0 * 0.8 * 5.0 * 2.0 * 0.2 * 0.25_f64).sqrt();
    r0(&hosts_and_vectors()).is(expected, "R0 of hosts and vectors").is_not(0.2 * 12.0 + 0.8 * 0.5);
    Estimate::new(solve(&hosts_and_vectors(), 2.0 * expected).unwrap(), 0.1).is(10.0, "beta").is_not(20.0);
    let found = findings(&hosts_and_vectors());
    assert!(found.early_r.is_some() && found.line_dies_out.is_none() && found.growth_rate.is_none());
}

#[test]
fn groups_that_a_trait_tells_apart_have_the_eigenvalue_of_their_matrix() {
    for (matrix, wrong) in [([[1.0, 0.1], [0.1, 0.2]], 2.8), ([[0.0, 2.0], [0.125, 0.0]], 4.25)] {
        let layer = format!("matrix = {matrix:?}, by = 'luck', bands = [0, 0.5], chance = 1");
        let draft = sir().with_trait("luck", "uniform(0, 1)").layer("all", &layer);
        r0(&draft).is(4.0 * eigenvalue(matrix), &layer).is_not(wrong);
    }
}

#[test]
fn where_the_active_are_also_met_more_r0_grows_with_their_variance() {
    let draft = sir().with_trait("activity", "gamma(mean = 0.5, sd = 0.5)");
    let keys = "kind = 'well-mixed', meetings = 'poisson(activity)', chance = 1";
    r0(&draft.clone().layer("all", &format!("{keys}, popularity = 'activity'"))).is(4.0, "with popularity").is_not(2.0);
    r0(&draft.layer("all", keys)).is(2.0, "without it").is_not(4.0);
}

#[test]
fn many_groups_that_are_alike_do_not_raise_r0() {
    let matrix: Vec<Vec<f64>> = (0..20).map(|row| (0..20).map(|at| f64::from(at == row) * 0.5).collect()).collect();
    let layer = format!("matrix = {matrix:?}, by = 'zone', bands = {:?}, chance = 1", (0..20).collect::<Vec<_>>());
    r0(&sir().with_trait("zone", "uniform_whole(0, 19)").layer("all", &layer)).is(2.0, "R0 of 20 zones").is_not(2.15);
}

#[test]
fn several_susceptible_states_count_by_their_numbers() {
    let draft = Draft::new("S V I J R", 9).size(10_000).start("V", "share = 0.6").start("I", "count = 1");
    let keys = "caught_from = ['I', 'J']";
    let draft = draft.transition("S", "I", keys).transition("V", "J", &format!("{keys}, susceptibility = 0.5"));
    let draft = meeting(draft.transition("I", "R", "after = 6").transition("J", "R", "after = 2"), "1");
    r0(&draft).is(0.4 * 6.0 + 0.6 * 0.5 * 2.0, "R0 with a leaky vaccine").is_not(0.7 * 3.6);
}

#[test]
fn of_several_variants_r0_is_the_highest_among_those_that_start() {
    let draft = Draft::new("S A B R", 9).size(10_000).transition("S", "A", "caught_from = 'A'");
    let draft = draft.transition("S", "B", "caught_from = 'B'");
    let draft = meeting(draft.transition("A", "R", "after = 4").transition("B", "R", "after = 6"), "0.5");
    r0(&draft.clone().start("A", "count = 1")).is(2.0, "A alone").is_not(3.0);
    r0(&draft.clone().start("B", "count = 1")).is(3.0, "B alone").is_not(2.0);
    r0(&draft.start("A", "count = 1").start("B", "count = 1")).is(3.0, "both").is_not(2.5);
}

#[test]
fn a_condition_that_compares_the_two_parties_still_has_cases() {
    let draft = Draft::new("S I R", 9).size(10_000).with_trait("male", "bernoulli(0.2)");
    let draft = draft.transition("S", "I", "caught_from = 'I', when = 'source.male != male'");
    r0(&meeting(draft.transition("I", "R", "after = 4"), "2")).is(8.0 * 0.4, "R0 between the sexes").is_not(8.0 * 0.32);
}

#[test]
fn infections_by_a_rate_count_and_imports_do_not() {
    let draft = Draft::new("S E I R", 40).size(1000).line("parameters.beta = 0.5").start("I", "count = 5");
    let draft = draft.transition("E", "I", "after = 2").transition("I", "R", "after = 4");
    let alone = draft.clone().transition("S", "E", "rate = 'beta * I / (S + E + I + R) + 0.001'");
    r0(&alone).is(2.0, "R0 by a rate alone").is_not(8.0);
    Estimate::new(solve(&alone, 4.0).unwrap(), 0.012).is(1.0, "beta").is_not(0.5);
    assert!(findings(&alone).runs_died_out.is_none());

    let draft = meeting(draft.transition("S", "E", "caught_from = 'I'"), "0.25");
    let both = draft.clone().transition("S", "E", "chance = 'beta * I / N'");
    r0(&both).is(3.0, "R0 by a chance and by contact").is_not(1.0);
    let found = findings(&both);
    assert!(found.line_dies_out.is_none() && found.periods.iter().all(|period| period.r.is_none()));
    assert!(found.runs_died_out.is_some() && !found.is_cut_short);

    let fearful = draft.transition("S", "R", "rate = '0.1 * I / N'").line("population.traits.b = 'beta'");
    r0(&fearful).is(1.0, "R0 where cases make others take care");
    assert!(findings(&fearful).early_r.is_some());
}

#[test]
fn what_cases_do_by_way_of_a_policy_leaves_no_r0() {
    let draft = meeting(sir().line("parameters.beta = 0.2"), "beta").with_trait("W", "0");
    let reservoir = draft.clone().transition("S", "I", "rate = '0.3 * W'");
    for draft in [
        reservoir.clone().policy("water", "set.W = 'W + 0.07 * (I / N - W)'"),
        reservoir.clone().policy("water", "start = 'I > 0', set.W = 0.1"),
        draft.clone().policy("water", "whom = { state = 'S', chance = 'I / N' }, become = 'I'"),
    ] {
        assert_says(solve(&draft, 2.0).unwrap_err(), "by way of the policy `water`");
        assert!(findings(&draft).line_dies_out.is_none());
    }
    let sampling = reservoir.clone().transition("S", "R", "rate = 1").transition("R", "S", "rate = 1, set.W = 'I / N'");
    assert_says(solve(&sampling, 2.0).unwrap_err(), "by way of the trait `W`");
    // A source that owes nothing to the cases only imports them.
    r0(&reservoir.policy("water", "start = 5, set.W = 0.1")).is(0.8, "R0 beside a tainted well").is_not(1.0);
}

#[test]
fn r0_is_the_mean_over_a_week_a_day_or_a_recording() {
    for date in ["2025-01-05", "2025-01-09"] {
        let draft = meeting(sir().line(&format!("start_date = {date}")), "if(weekday <= 5, 3, 0)");
        r0(&draft).is(12.0 * 5.0 / 7.0, date).is_not(12.0).is_not(6.0);
    }
    for time_of_day in ["day % 1", "day - floor(day)"] {
        let draft = Draft::sir(9, "after = 0.25").size(10_000).line("dt = 0.125");
        r0(&meeting(draft, &format!("if({time_of_day} < 0.5, 2, 0)"))).is(2.0, time_of_day).is_not(4.0);
    }
    // Each has one partner, on the first day of three.
    let pairs: String = (0..500).map(|pair| format!("0,{},{}\n", 2 * pair, 2 * pair + 1)).collect();
    let draft = Draft::sir(9, "after = 1").file("met.csv", &format!("time,source,target\n{pairs}1,0,1\n50,0,1\n"));
    let draft = draft.layer("met", "network = \"recorded('met.csv', seconds = 3600)\", chance = '1 + 0 * weight'");
    r0(&draft).is(1.0 / 3.0, "R0 of a recording").is_not(1.0);
}

#[test]
fn with_seasons_r0_is_that_of_the_start() {
    let draft = meeting(sir().line("start_date = 2025-01-09"), "(1 + 0.5 * cos(2 * pi * day / 365)) * (weekday <= 5)");
    r0(&draft).is(6.0 * 5.0 / 7.0, "R0 in the first week of winter").is_not(4.0 * 5.0 / 7.0);
}

#[test]
fn a_search_keeps_a_world_only_if_the_parameter_leaves_it_as_it_is() {
    let mut how = how();
    how.world_seed = Some(3);
    let draft = Draft::sir(9, "after = 1").size(5000).line("parameters.beta = 0.5").with_trait("own", "uniform(0, 1)");
    for draft in [
        draft.clone().layer("all", "network = 'erdos_renyi(0.002)', chance = 'beta'"),
        draft.clone().layer("all", "network = 'erdos_renyi(beta / 500)', chance = 1"),
        draft.clone().layer("all", "matrix = [['10 * beta']], by = 'own', bands = [0], chance = 1"),
        meeting(draft.with_trait("busy", "10 * beta"), "busy"),
    ] {
        let mut scenario = draft.scenario().unwrap();
        let found = how.solve(&scenario, "beta", 2.0, &Control::default()).unwrap();
        let afresh = how.measure(scenario.set("beta", found.value).unwrap(), &Control::default());
        Estimate::new(found.value, 0.003).is(0.2, "beta");
        estimate(afresh.ok()).is(2.0, "R0 in a new world").is_not(2.2);
    }
}
