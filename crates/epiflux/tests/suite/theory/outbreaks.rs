//! The size, course and fate of whole outbreaks.

use crate::support::*;

/// The least fixed point in 0..1 of a rising function.
fn fixed_point(function: impl Fn(f64) -> f64) -> f64 {
    (0..10_000).fold(0.0, |value, _| function(value))
}

fn final_size(r0: f64, first_cases: f64) -> f64 {
    fixed_point(|size| 1.0 - (1.0 - first_cases) * (-r0 * size).exp())
}

#[test]
fn the_attack_rate_solves_the_final_size_equation() {
    for r0 in [1.5, 2.5] {
        let settings = format!("num_agents=20000; initial_infected=200; recovery_prob=0.25; beta={}", r0 * 0.25);
        // The equation is the limit of a large population, with an error of the order of 1 / N.
        attack_rate(&open("mixing-seir", &settings), 100)
            .allowing(10.0 / 20_000.0)
            .is(final_size(r0, 0.01), &format!("final size at R0 {r0}"))
            .is_not(final_size(r0 * 1.02, 0.01));
    }
}

#[test]
fn an_outbreak_dies_out_as_often_as_its_branching_process() {
    // A case makes Poisson(beta) contacts in each of a geometric number of steps.
    let extinction = |beta: f64| {
        fixed_point(|chance| {
            let one_step = (beta * (chance - 1.0)).exp();
            0.5 * one_step / (1.0 - 0.5 * one_step)
        })
    };
    let model = open("mixing-seir", "num_agents=1000; initial_infected=1; beta=1; recovery_prob=0.5; onset_prob=1");
    Estimate::mean(runs(&model, 6000).iter().map(|run| run.figures.attack_rate < 0.2))
        .allowing(5.0 / 1000.0)
        .is(extinction(1.0), "chance to die out")
        .is_not(extinction(1.15));
}

/// The chance of each number of further cases in a Reed-Frost chain.
fn reed_frost(susceptible: usize, infectious: usize, chance: f64) -> Vec<f64> {
    let mut sizes = vec![0.0; susceptible + 1];
    let escape = (1.0 - chance).powi(infectious as i32);
    sizes[0] = escape.powi(susceptible as i32);
    let mut choices = 1.0;
    for cases in 1..=susceptible {
        choices *= (susceptible + 1 - cases) as f64 / cases as f64;
        let now = choices * (1.0 - escape).powi(cases as i32) * escape.powi((susceptible - cases) as i32);
        for (further, later) in reed_frost(susceptible - cases, cases, chance).into_iter().enumerate() {
            sizes[cases + further] += now * later;
        }
    }
    sizes
}

#[test]
fn small_groups_follow_the_exact_chain_binomial() {
    for contacts in ["network = 'erdos_renyi(1)'", "kind = 'well-mixed'"] {
        let group = Draft::sir(6, "after = 1").size(6).start("I", "count = 1");
        let records = runs(&group.layer("group", &format!("{contacts}, chance = 0.25")).compile(), 100_000);
        let share = |cases| Estimate::mean(records.iter().map(|run| run.figures.infections == cases));
        for (cases, exact) in (0..).zip(reed_frost(5, 1, 0.25)) {
            share(cases).is(exact, &format!("{contacts}: {cases} further cases"));
        }
        share(5).is_not(reed_frost(5, 1, 0.265)[5]);
    }
}

#[test]
fn a_random_network_has_its_threshold_where_degree_times_transmissibility_is_one() {
    for r0 in [0.5, 0.8, 1.25, 2.0] {
        let layer = format!("network = 'erdos_renyi(5 / 19999)', chance = '1 - sqrt(1 - {r0} / 5)'");
        let model = Draft::sir(300, "after = 2").size(20_000).start("I", "count = 100").layer("net", &layer).compile();
        // As for the final size, but the error of order 1 / N grows near the threshold.
        attack_rate(&model, 60)
            .allowing(20.0 / 20_000.0)
            .is(final_size(r0, 0.005), &format!("random network at R0 {r0}"))
            .is_not(final_size(r0 * 1.2, 0.005));
    }
}

/// The shares in S, E and I on day 30 in an infinite population. As the step shrinks, this solves the SEIR equation.
fn seir_recurrence(beta: f64, steps_a_day: u32) -> [f64; 3] {
    let chance = |rate: f64| -(-rate / f64::from(steps_a_day)).exp_m1();
    (0..30 * steps_a_day).fold([0.99, 0.0, 0.01], |[s, e, i], _| {
        let infection = s * chance(beta * i);
        let onset = e * chance(1.0 / 3.0);
        let recovery = i * chance(1.0 / 5.0);
        [s - infection, e + infection - onset, i + onset - recovery]
    })
}

fn seir_agents(beta: f64, steps_a_day: u32) -> [Estimate; 3] {
    let model = Draft::new("S E I R", 30 * steps_a_day)
        .line(&format!("dt = '1 / {steps_a_day}'"))
        .size(40_000)
        .start("I", "share = 0.01")
        .transition("S", "E", "caught_from = 'I'")
        .transition("E", "I", "rate = '1 / 3'")
        .transition("I", "R", "rate = '1 / 5'")
        .layer("all", &format!("kind = 'well-mixed', meetings = 'poisson({beta} * dt)', chance = 1"))
        .compile();
    let records = runs(&model, 120);
    ["S", "E", "I"].map(|state| Estimate::mean(records.iter().map(|run| f64::from(last(&model, run, state)) / 4e4)))
}

#[test]
fn the_agents_approach_the_seir_equation_as_the_step_shrinks() {
    let equation = seir_recurrence(0.6, 10_000);
    let wrong = seir_recurrence(0.62, 10_000);
    let [coarse, _, finest] = [1, 4, 32].map(|steps_a_day| {
        let agents = seir_agents(0.6, steps_a_day);
        for (share, expected) in agents.into_iter().zip(seir_recurrence(0.6, steps_a_day)) {
            share.is(expected, &format!("SEIR recurrence at dt 1/{steps_a_day}"));
        }
        agents
    });
    // The step's own error, which the recurrence gives exactly.
    let allowance = |state: usize| (seir_recurrence(0.6, 32)[state] - equation[state]).abs();
    for (state, name) in ["S", "E", "I"].into_iter().enumerate() {
        finest[state].allowing(allowance(state)).is(equation[state], &format!("SEIR equation, {name}"));
    }
    finest[0].allowing(allowance(0)).is_not(wrong[0]);
    coarse[0].allowing(allowance(0)).is_not(equation[0]);
    seir_agents(0.0, 32)[0].allowing(allowance(0)).is_not(equation[0]);
}

#[test]
fn one_paired_run_is_worth_six_unpaired_ones() {
    let sizes = |chance: f64, seed| -> Vec<f64> {
        let model = open("sir", &format!("num_agents=2000; initial_infected=20; transmission_prob={chance}"));
        let mut ensemble = epiflux::Ensemble::new(400);
        ensemble.seed = seed;
        ensemble.run(&model).unwrap().iter().map(|run| run.figures.attack_rate).collect()
    };
    let base = sizes(0.05, 1);
    let gain = |other: Vec<f64>| {
        let differences: Vec<f64> = base.iter().zip(&other).map(|(one, other)| one - other).collect();
        (variance(&base) + variance(&other)) / variance(&differences)
    };
    let paired = gain(sizes(0.048, 1));
    let unpaired = gain(sizes(0.048, 2));
    println!("pairing gain: {paired:.2} with one seed, {unpaired:.2} with two");
    assert!(paired >= 6.0 && unpaired < 1.5, "{paired} with one seed, {unpaired} with two");
}
