//! What runs, but may not be what the user meant.

use super::refusals::with_line;
use crate::support::*;

#[test]
fn a_sound_scenario_has_no_warning_and_each_slip_has_one() {
    for sound in [
        "",
        "[policies.brief]\nstart = 8\nstop = 9\nbecome = 'R'",
        "[policies.cure]\nwhom.state = 'I'\ntest.delay = 2\nbecome.R = \"state == 'I'\"",
    ] {
        assert!(with_line(21, sound).unwrap().warnings().is_empty());
    }
    for (line, text, gist) in [
        (20, "chance = 0.1", "the parameter `beta` is never used"),
        (8, "states = ['S', 'I', 'R', 'V']", "no agent can ever be in `V`"),
        (13, "chance = 0.1", "nothing is caught through `friends`"),
        (17, "after = 'normal(5, 3)'", "can come out negative"),
        (17, "after = 0.3", "a stay lasts at least one step"),
        (21, "meetings = 'normal(1, 1)'", "can come out negative"),
        (21, "[[transitions]]\nfrom = 'S'\nto = 'R'\ncaught_from = 'I'", "this infection never happens"),
        (21, "[policies.late]\nstart = 'step > 10'\nbecome = 'R'", "holds in none of the 10 steps"),
        (21, "[policies.cure]\nwhom.state = 'I'\ntest.delay = 2\nbecome = 'R'", "with a result, `cure` moves"),
        (
            21,
            "[policies.jab]\nwhom.state = 'S'\nvaccinate = { efficacy = [0, 1], interval = 3 }\nbecome = 'R'",
            "with a later shot, `jab` moves",
        ),
        (21, "[policies.over]\nstop = 0\nbecome = 'R'", "its `stop` always holds"),
        (21, "[policies.empty]\nstart = 8\nstop = 8\nbecome = 'R'", "its `stop` holds by the time"),
    ] {
        let model = with_line(line, text).unwrap();
        assert_warns(&model, gist);
        assert_eq!(model.warnings().len(), 1, "{text}");
    }
}

#[test]
fn a_disease_with_no_first_cases_is_warned_of() {
    assert_warns(&with_line(9, "").unwrap(), "give first cases under `start`");
}

#[test]
fn a_state_that_sounds_dead_is_warned_of_until_the_file_says_what_it_is() {
    let draft = Draft::new("A D", 5).size(9).transition("A", "D", "chance = 0.1");
    assert_warns(&draft.compile(), "agents in `D` count as living");
    assert!(draft.clone().line("disease.dead = []").compile().warnings().is_empty());
    let revival = draft.line("disease.dead = ['D']").policy("revival", "whom.state = 'D', become = 'A'");
    assert_warns(&revival.compile(), "policies do not reach the dead");
}

#[test]
fn what_a_network_file_overrides_or_offers_in_vain_is_warned_of() {
    let with = |rows| Draft::si(1).start("I", "count = 1").links("net", rows, "chance = 1");
    assert!(with("1,2\n2,3\n").size(3).compile().warnings().is_empty());
    assert_warns(&with("1,2\n2,3\n").size(50).compile(), "the size of 50 is not used");
    assert_warns(&with("1,2,0.5\n2,3,1.5\n").compile(), "have weights, which are not used");
    assert_warns(&with("from,to\nAnn,bo\nann,cy\n").compile(), "net.csv: the ids");
}

#[test]
fn unused_and_unreachable_are_judged_on_the_file_and_not_on_settings() {
    assert!(open("grid-sirdv", "exposed_time=0; death_rate=0; vaccination_rate=0").warnings().is_empty());
}

#[test]
fn a_setting_that_only_a_disabled_policy_reads_is_warned_of() {
    assert_warns(&open("city-covid", "lockdown_strength=0.9"), "no effect while the policy `lockdown` is not enabled");
    for settings in ["lockdown_strength=0.9; lockdown_start=20", "lockdown_start=0", "num_agents=900"] {
        assert!(open("city-covid", settings).warnings().is_empty(), "{settings}");
    }
}

#[test]
fn far_too_many_agents_for_a_town_are_warned_of() {
    assert_warns(&open("town-seir", "town=generated(places = 50); num_agents=20000"), "all places are crowded");
    assert!(open("town-seir", "town=generated(places = 50); num_agents=500").warnings().is_empty());
}

#[test]
fn cases_that_are_infected_by_a_rate_are_counted_or_warned_of() {
    let draft = Draft::new("S E I R", 200)
        .size(3000)
        .start("I", "count = 30")
        .transition("S", "E", "rate = '0.3 * I / N'")
        .transition("E", "I", "after = 2")
        .transition("I", "R", "after = 6");
    assert_warns(&draft.compile(), r#"add infected = ["E", "I"] and infectious = ["I"]"#);
    let counted = draft.line("disease.infected = ['E', 'I']");
    assert_warns(&counted.compile(), "missing from the peak");
    let whole = counted.line("disease.infectious = ['I']").compile();
    assert!(whole.warnings().is_empty());
    // The final size at an R0 of 1.8.
    attack_rate(&whole, 20).is(0.7375, "attack rate").is_not(0.0);
}
