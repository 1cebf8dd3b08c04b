//! Doses, and the protection that they give.

use crate::support::*;

const SEEDS: f64 = 0.002;

/// Each case has one step in which to meet a Poisson number of others, with the mean `r0`.
fn vaccinated_outbreak(r0: f64, coverage: f64, vaccine: &str) -> Estimate {
    let draft = Draft::sir(80, "after = 1").size(10_000).start("I", &format!("share = {SEEDS}"));
    let keys = format!(
        "time = 'morning', at_most = 1, whom = {{ state = 'S', share = {coverage} }}, vaccinate = {{ {vaccine} }}"
    );
    let draft = draft.layer("all", &format!("kind = 'well-mixed', meetings = 'poisson({r0})', chance = 1"));
    attack_rate(&draft.policy("shots", &keys).compile(), 40).allowing(0.0005)
}

/// The attack rate, where a share of the agents has its susceptibility multiplied by a factor.
fn final_size(r0: f64, share: f64, factor: f64) -> f64 {
    let caught = |size: f64, factor: f64| 1.0 - (-r0 * size * factor).exp();
    (0..2000)
        .fold(1.0, |size, _| SEEDS + (1.0 - SEEDS) * (share * caught(size, factor) + (1.0 - share) * caught(size, 1.0)))
}

#[test]
fn outbreaks_end_at_the_herd_immunity_threshold() {
    // With an R0 of 4 it is three quarters.
    let [below, above] = [0.65, 0.85].map(|coverage| {
        let size = vaccinated_outbreak(4.0, coverage, "efficacy = 1");
        size.is(final_size(4.0, coverage, 0.0), "attack rate").is_not(final_size(4.0, 0.75, 0.0)).value
    });
    assert!(below > 50.0 * SEEDS && above < 3.0 * SEEDS);
}

#[test]
fn leaky_and_all_or_nothing_vaccines_each_follow_their_final_size_equation() {
    let leaky = final_size(3.0, 0.8, 0.5);
    let all_or_nothing = final_size(3.0, 0.8 * 0.5, 0.0);
    vaccinated_outbreak(3.0, 0.8, "efficacy = 0.5").is(leaky, "leaky").is_not(all_or_nothing);
    vaccinated_outbreak(3.0, 0.8, "efficacy = 0.5, protection = 'all-or-nothing'")
        .is(all_or_nothing, "all or nothing")
        .is_not(leaky);
}

fn people(steps: u32) -> Draft {
    Draft::new("S", steps).size(100).with_trait("age", "uniform(0, 90)").with_trait("seen", "0")
}

#[test]
fn three_hundred_doses_for_a_hundred_people_vaccinate_a_hundred() {
    let draft = people(3).policy("shots", "whom.per_day = 300, vaccinate.efficacy = 1");
    assert_eq!(draft.counted("shots_doses"), [100, 0, 0]);
}

#[test]
fn a_share_that_is_vaccinated_again_and_again_is_warned_of() {
    let keys = "whom.share = 0.5, vaccinate.efficacy = 1";
    let [endless, once] = ["", "at_most = 'dt', "].map(|end| people(3).policy("shots", &format!("{end}{keys}")));
    assert_eq!([endless.counted("shots_doses"), once.counted("shots_doses")], [[50, 25, 12], [50, 0, 0]]);
    assert_warns(&endless.compile(), "in every step");
    assert!(once.compile().warnings().is_empty());
}

#[test]
fn the_oldest_who_qualify_come_first() {
    let keys = "whom = { where = 'age < 70', first = 'age', per_day = 10 }, vaccinate.efficacy = 1, set.seen = 'step'";
    let draft = people(3).policy("shots", keys);
    let mut queue: Vec<(f64, f64)> = draft.final_values("age").into_iter().zip(draft.final_values("seen")).collect();
    assert!(queue.iter().all(|&(age, step)| age < 70.0 || step == 0.0));
    queue.retain(|&(age, _)| age < 70.0);
    queue.sort_by(|one, other| other.0.total_cmp(&one.0));
    assert!((0..).zip(queue).all(|(rank, (_, step))| step == if rank < 30 { f64::from(rank / 10 + 1) } else { 0.0 }));
}

#[test]
fn second_shots_come_at_their_interval_before_first_ones_and_after_the_campaign_has_stopped() {
    let keys = "whom.per_day = 30, vaccinate = { efficacy = [0.5, 0.9], interval = 2 }, set.seen = '10 * seen + step'";
    let draft = people(9).policy("shots", keys);
    assert_eq!(draft.counted("shots_doses"), [30, 30, 30, 30, 30, 10, 30, 10, 0]);
    let seen = draft.final_values("seen");
    assert_eq!(
        [13.0, 24.0, 57.0, 68.0].map(|steps| seen.iter().filter(|&&its| its == steps).count()),
        [30, 30, 30, 10]
    );
    assert_eq!(people(5).policy("shots", &format!("at_most = 1, {keys}")).counted("shots_doses"), [30, 0, 30, 0, 0]);
}

#[test]
fn protection_begins_at_its_onset_rises_with_the_second_shot_and_halves() {
    let keys = "time = 'morning', vaccinate = { efficacy = [0.5, 0.75], interval = 4, onset = 2, half_life = 2 }";
    let draft = Draft::star(10_000, 9, "chance = 0.1").policy("shots", keys);
    let mut left = 10_000;
    let root = 0.5_f64.sqrt();
    let protection = [0.0, 0.0, 0.5, 0.5 * root, 0.25, 0.25 * root, 0.75, 0.75 * root, 0.375];
    let reading =
        draft.clone().with_trait("seen", "0").policy("look", "time = 'morning', set.seen = 'protection.shots'");
    let mut simulation = begin(&reading.compile());
    for (caught, protection) in draft.counted("infections_star").into_iter().zip(protection) {
        let risk = Estimate::share(caught as usize, left).is(0.1 * (1.0 - protection), "risk");
        risk.is_not(if protection > 0.3 { 0.1 } else { 0.05 });
        left -= caught as usize;
        advance(&mut simulation, 1);
        assert!((simulation.world().trait_values("seen").unwrap()[1] - protection).abs() < 1e-6);
    }
}

#[test]
fn all_or_nothing_protects_the_same_agents_however_often_they_are_exposed() {
    let keys = "time = 'morning', vaccinate = { efficacy = 0.6, protection = 'all-or-nothing' }";
    let caught = Draft::star(5000, 4, "chance = 1").policy("shots", keys).counted("infections_star");
    Estimate::share(caught[0] as usize, 5000).is(0.4, "unprotected").is_not(0.6);
    assert_eq!(caught[1..], [0; 3]);
}

#[test]
fn an_agent_whom_a_later_shot_moves_back_draws_its_next_stay_afresh() {
    // All go from S to A or B at once, and the second shot brings them back to S.
    let draft = Draft::new("S A B", 6)
        .size(4000)
        .with_trait("first", "0")
        .transition("S", "{ A = 0.5, B = 0.5 }", "after = 1")
        .policy(
            "jab",
            "time = 'morning', whom.state = 'S', vaccinate = { efficacy = [0, 0], interval = 3 }, \
             set.first = \"state == 'A'\", become = 'S'",
        );
    let mut simulation = begin(&draft.compile());
    advance(&mut simulation, 6);
    let firsts = simulation.world().trait_values("first").unwrap();
    let same = firsts.iter().zip(simulation.states()).map(|(&first, &state)| (first == 1.0) == (state == 1));
    Estimate::mean(same).is(0.5, "the same branch twice").is_not(1.0);
}
