//! Models from the textbooks, written as a user would in `tests/fixtures/classics/`, against their known answers.

use std::sync::Arc;

use epiflux::{Model, Scenario};

use crate::support::{Estimate, curve, last, runs};

fn scenario(name: &str) -> Scenario {
    Scenario::open(format!("{}/tests/fixtures/classics/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn classic(name: &str) -> Arc<Model> {
    Model::compile(&scenario(name)).unwrap()
}

/// The share of the first agents that ends in a state.
fn final_share(model: &Arc<Model>, state: &str, replicates: u64) -> Estimate {
    let size = f64::from(model.agents());
    Estimate::mean(runs(model, replicates).iter().map(|run| f64::from(last(model, run, state)) / size))
}

/// The mean number in a state over the second half of a run, as a share of `among`.
fn endemic_share(model: &Arc<Model>, state: &str, among: f64) -> Estimate {
    Estimate::mean(runs(model, 6).iter().map(|run| {
        let late = curve(model, run, state).split_off(model.steps() as usize / 2);
        late.iter().copied().map(f64::from).sum::<f64>() / late.len() as f64 / among
    }))
}

fn iterate<T>(start: T, times: u32, step: impl Fn(T) -> T) -> T {
    (0..times).fold(start, |value, _| step(value))
}

#[test]
fn a_childhood_infection_settles_where_births_and_vaccination_put_it() {
    // mu (R0 (1 - coverage) - 1) / beta, with R0 = beta / (gamma + mu) = 5. The allowance is for the steps.
    let prevalence = |coverage: f64| 0.02 * (5.0 * (1.0 - coverage) - 1.0) / 1.5;
    endemic_share(&classic("childhood"), "I", 5000.0).allowing(0.001).is(prevalence(0.0), "no vaccine").is_not(0.05);
    let vaccinating = Model::compile(scenario("childhood").set_after(20, "coverage", 0.4).unwrap()).unwrap();
    endemic_share(&vaccinating, "I", 5000.0).allowing(0.001).is(prevalence(0.4), "vaccine").is_not(prevalence(0.0));
}

#[test]
fn a_core_group_keeps_an_infection_that_even_mixing_would_lose() {
    let groups = [(0.5, 0.8), (4.0, 0.2)];
    // The force of infection is in proportion to activity, and to the prevalence among partners.
    let prevalence = |activity: f64, among_partners: f64| 1.0 / (1.0 + 1.0 / (0.8 * activity * among_partners));
    let among_partners = iterate(1.0, 200, |before| {
        groups.iter().map(|&(activity, share)| share * activity / 1.2 * prevalence(activity, before)).sum()
    });
    let expected = groups.iter().map(|&(activity, share)| share * prevalence(activity, among_partners)).sum();
    endemic_share(&classic("core-group"), "I", 4000.0).allowing(0.004).is(expected, "prevalence").is_not(0.2);
}

#[test]
fn households_and_casual_contacts_meet_their_final_size() {
    // The chances that an agent is joined to 0, 1 and 2 of its household by links that would infect.
    let joined = [0.36, 2.0 * 0.4 * 0.36, 1.0 - 0.36 - 0.8 * 0.36];
    let attack = iterate(0.5, 200, |attack: f64| {
        let escape = 0.99 * (-0.8 * attack).exp();
        1.0 - (1..).zip(joined).map(|(size, chance)| chance * escape.powi(size)).sum::<f64>()
    });
    final_share(&classic("households"), "R", 10).is(attack, "attack rate").is_not(0.55);
}

#[test]
fn the_configuration_model_meets_its_generating_function() {
    let degrees = [(1, 0.5), (2, 0.3), (8, 0.2)];
    let transmissibility = 1.0 - 0.8_f64.powi(3);
    let safe_link = iterate(0.5, 200, |safe: f64| {
        let spared: f64 =
            degrees.iter().map(|&(links, share)| f64::from(links) * share / 2.7 * safe.powi(links - 1)).sum();
        1.0 - transmissibility + transmissibility * 0.995 * spared
    });
    let attack = 1.0 - 0.995 * degrees.iter().map(|&(links, share)| share * safe_link.powi(links)).sum::<f64>();
    final_share(&classic("configuration"), "R", 10).is(attack, "attack rate").is_not(0.47);
}

#[test]
fn malaria_settles_at_the_ross_macdonald_equilibrium() {
    // (R0 - 1) / (R0 + a c / g), with R0 = m a² b c / (r g) = 4. The allowance is for the steps.
    endemic_share(&classic("malaria"), "Ih", 1000.0).allowing(0.005).is(0.6, "prevalence").is_not(0.55);
}

#[test]
fn isolation_removes_its_share_of_what_is_passed_on_after_symptoms() {
    let attack =
        |isolated: f64| iterate(0.5, 200, |attack: f64| 1.0 - 0.995 * (-0.6 * (5.0 - 3.0 * isolated) * attack).exp());
    final_share(&classic("isolation"), "R", 10).is(attack(0.7), "attack rate").is_not(attack(0.67));
}

#[test]
fn a_fifth_never_hear_a_rumour() {
    // The allowance is for the steps, in which two spreaders can stifle each other.
    final_share(&classic("rumour"), "ignorant", 6).allowing(0.005).is(0.2032, "ignorant").is_not(0.25);
}

#[test]
fn deaths_bring_the_living_together_under_frequency_dependence() {
    // S / N(0) = S(0) / N(0) × (N / N(0))^(R0 / fatality). Were the dead still met, 0.40 would escape.
    let spared = iterate(0.1, 200, |spared: f64| 0.99 * (1.0 - 0.8 * (1.0 - spared)).powf(1.5 / 0.8));
    final_share(&classic("fatal"), "S", 4).allowing(0.01).is(spared, "never infected").is_not(0.4);
}

#[test]
fn links_that_come_and_go_meet_the_edge_based_equations() {
    // `exposure` is the mean number of a susceptible's partners who are infectious. Each is lost to transmission,
    // recovery or breaking, and they are gained by forming and by a partner's infection.
    let step = |[susceptible, infectious, exposure]: [f64; 3]| {
        let incidence = susceptible * exposure;
        let gain = 4.0 * infectious + 4.0 * incidence - 3.0 * exposure;
        [susceptible - 1e-3 * incidence, infectious + 1e-3 * (incidence - infectious), exposure + 1e-3 * gain]
    };
    let [susceptible, ..] = iterate([0.99, 0.01, 0.04], 25_000, step);
    // The allowance is for the steps. With fixed links, 0.2 would escape.
    final_share(&classic("fleeting"), "S", 3).allowing(0.012).is(susceptible, "never infected").is_not(0.2);
}

#[test]
fn closing_schools_part_way_meets_the_equations_of_two_ages() {
    let sizes = [0.25, 0.75];
    let attack = |later: f64| {
        let start = (1, sizes.map(|size| 0.995 * size), sizes.map(|size| 0.005 * size));
        let (_, susceptible, _) = iterate(start, 200, |(step, susceptible, infectious): (u32, [f64; 2], [f64; 2])| {
            let school = if step > 10 { later } else { 12.0 };
            let met = [school * infectious[0] + 2.0 * infectious[1], 6.0 * infectious[0] + 8.0 * infectious[1]];
            let spared = [0, 1].map(|age| susceptible[age] * (-0.035 * met[age] / sizes[age]).exp());
            (step + 1, spared, [0, 1].map(|age| 0.75 * infectious[age] + susceptible[age] - spared[age]))
        });
        1.0 - susceptible[0] - susceptible[1]
    };
    let closing = Model::compile(scenario("school-closure").set_after(10, "school", 2).unwrap()).unwrap();
    final_share(&closing, "R", 10).is(attack(2.0), "attack rate").is_not(attack(12.0));
}

#[test]
fn a_square_lattice_percolates_from_a_chance_of_a_half() {
    let attack =
        |chance: f64| final_share(&Model::compile(scenario("square").set("p", chance).unwrap()).unwrap(), "R", 10);
    attack(0.53).exceeds(Estimate::new(0.75, 0.0), "above the threshold");
    Estimate::new(0.25, 0.0).exceeds(attack(0.45), "below it");
}

#[test]
fn carriers_spare_as_many_as_their_lifetimes_allow() {
    // Each of five carriers lasts a geometric number of steps, and spares an agent with chance 0.95 in each.
    let spared_by_one: f64 = 0.3 * 0.95 / (1.0 - 0.7 * 0.95);
    let expected = spared_by_one.powi(5) * 100.0 / 105.0;
    final_share(&classic("carriers"), "S", 2000).is(expected, "never infected").is_not(0.95_f64.powf(5.0 / 0.3) / 1.05);
}
