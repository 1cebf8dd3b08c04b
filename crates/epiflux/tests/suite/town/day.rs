//! Who meets whom in a town's day, and when a case transmits.

use std::collections::BTreeSet;

use epiflux::Cause;
use epiflux_core::internal;

use super::*;

/// Each agent exposed by day is susceptible again the next morning.
fn forgetful(steps: u32, keys: &str) -> Draft {
    let draft = Draft::new("S E I", steps).transition("S", "E", &format!("caught_from = 'I'{keys}"));
    draft.transition("E", "S", "after = 1").line("disease.infected = ['E', 'I']")
}

/// For each who could be infected at the day's first outing: its place, whether it was, and the chance of that.
fn exposures(simulation: &Simulation, chance_at: impl Fn(usize) -> f64) -> Vec<(usize, bool, f64)> {
    let seen = &simulation.whereabouts()[0];
    let agents = || seen.places.iter().map(|&place| place as usize).zip(&seen.states);
    let mut escape = vec![1.0; internal::infections_by_place(simulation).len()];
    agents().filter(|&(_, &state)| state == 2).for_each(|(place, _)| escape[place] *= 1.0 - chance_at(place));
    agents().filter(|&(_, &state)| state != 2).map(|(place, &state)| (place, state == 1, 1.0 - escape[place])).collect()
}

#[test]
fn k_cases_in_a_group_of_n_infect_with_one_minus_the_kth_power_of_one_minus_beta_over_n() {
    for (n, k, rounded) in [(5, 1, "8.0"), (30, 3, "3.9"), (100, 10, "3.9")] {
        let days = 400_000 / (n - k);
        let draft = forgetful(days, "").size(n).start("I", &format!("count = {k}"));
        let model = draft.town(HOME_AND_SHOP, &format!("chance = '0.4 / group_size', {ERRAND}")).compile();
        let chance = |group: u32| 1.0 - (1.0 - 0.4 / f64::from(group)).powi(k as i32);
        assert_eq!(format!("{:.1}", 100.0 * chance(n)), rounded);
        Estimate::share(runs(&model, 1)[0].figures.infections as usize, (days * (n - k)) as usize)
            .is(chance(n), &format!("infected in a group of {n} with {k} cases"))
            .is_not(chance(n - k));
    }
}

#[test]
fn an_agent_exposed_on_day_1_transmits_on_days_4_to_10() {
    let model = open("town-seir", "town=generated(places = 300); initial_infected=300; beta=0.2; steps=14");
    let infections = infections(&logged(&model));
    let exposed: BTreeSet<u32> = infections.iter().filter(|(day, ..)| *day == 1).map(|&(.., target)| target).collect();
    let days = infections.iter().filter(|(_, source, _)| exposed.contains(source)).map(|&(day, ..)| day);
    assert_eq!(days.collect::<BTreeSet<u32>>(), (4..=10).collect());
}

#[test]
fn transmission_can_differ_by_the_type_of_place() {
    let places = "type,x,y\naccommodation,0,0\ncommercial,100,0\neducation,0,100\n";
    let keys = "chance = \"if(place_type == 'education', 0.03, 0.01)\", \
                outings = [{ name = 'trip', types = ['commercial', 'education'] }]";
    let mut simulation = watched(&forgetful(50, "").size(2000).start("I", "count = 20").town(places, keys));
    let model = simulation.model().clone();
    let mut caught = [0; 3];
    let chance_at = |place: usize| if type_of(&model, place as u32) == "education" { 0.03 } else { 0.01 };
    let mut surprises = [Vec::new(), Vec::new(), Vec::new()];
    while simulation.step().unwrap() {
        for (place, is_caught, chance) in exposures(&simulation, chance_at) {
            surprises[place].push(f64::from(is_caught) - chance);
            caught[place] += u32::from(is_caught);
        }
    }
    assert_eq!(internal::infections_by_place(&simulation), caught);
    for surprises in surprises.into_iter().filter(|surprises| !surprises.is_empty()) {
        Estimate::mean(surprises).is(0.0, "infected at a type of place, less the chance there").is_not(0.02);
    }
}

#[test]
fn the_luck_of_a_contact_does_not_depend_on_how_the_place_was_chosen() {
    // Agent by agent, most proposals of a place are turned down, and so are most attempts to infect.
    let near: String = (0..4).map(|shop| format!("commercial,100,{shop}\n")).collect();
    let places = format!("type,x,y\naccommodation,0,0\n{near}commercial,200,0\n");
    let outing = "name = 'errand', types = ['commercial'], weight = 'if(keen or distance > 150, 1, 0.1)'";
    let draft = forgetful(15, ", infectiousness = 'if(keen, 1, 0.3)'").size(100_000).with_trait("keen", "false");
    let draft = draft.start("I", "count = 1000").town(&places, &format!("chance = 0.02, outings = [{{ {outing} }}]"));
    let mut simulation = watched(&draft);
    let keen = simulation.add_agent("S").unwrap();
    simulation.set_trait(keen, "keen", 1.0).unwrap();
    let mut surprises = Vec::new();
    while simulation.step().unwrap() {
        let in_small_groups = exposures(&simulation, |_| 0.02 * 0.3).into_iter().filter(|&(.., chance)| chance < 0.9);
        surprises.extend(in_small_groups.map(|(_, is_caught, chance)| f64::from(is_caught) - chance));
    }
    Estimate::mean(surprises).is(0.0, "infected at a near shop, less the chance there").is_not(0.006);
}

#[test]
fn the_restricted_stay_home_and_meet_visitors_and_a_priority_comes_before_the_outing() {
    let places = "type,x,y\naccommodation,0,0\naccommodation,100,0\nward,0,9000\nward,0,-9500\n";
    let keys = "chance = 1, restricted = \"state == 'I'\", priority = { types = ['ward'], when = 'seeking' }, \
                outings = [{ name = 'visit', types = ['accommodation'], range = 100, who = 'sociable' }]";
    let draft = forgetful(1, "").size(200).start("I", "count = 1").with_trait("seeking", "bernoulli(0.5)");
    let mut simulation = watched(&draft.with_trait("sociable", "bernoulli(0.5)").town(places, keys));
    let case = simulation.states().iter().position(|&state| state == 2).unwrap();
    simulation.set_trait(case as u32, "seeking", 1.0).unwrap();
    advance(&mut simulation, 1);
    let seen = &simulation.whereabouts()[0];
    let world = simulation.world();
    let homes = world.homes().unwrap();
    let places = &internal::town(simulation.model()).unwrap().plan.places;
    assert_eq!(seen.places[case], homes[case]);
    for agent in (0..200).filter(|&agent| agent != case) {
        let is = |name| world.trait_values(name).unwrap()[agent] == 1.0;
        let place = seen.places[agent];
        if is("seeking") {
            assert_eq!(places[place as usize].at[1] - places[homes[agent] as usize].at[1], 9000.0);
        } else {
            assert_eq!(place != homes[agent], is("sociable"));
        }
        assert_eq!(seen.states[agent] == 1, place == homes[case]);
    }
}

#[test]
fn a_seeker_at_a_priority_place_stays_there() {
    let places = "type,x,y\naccommodation,0,0\ncommercial,10,0\nward,0,500\nward,0,510\n";
    let outings = "outings = [{ name = 'a', types = ['commercial'] }, { name = 'b', types = ['commercial'] }]";
    let keys = format!("chance = 0, priority = {{ types = ['ward'], when = true }}, {outings}");
    let mut simulation = watched(&Draft::si(1).size(5).town(places, &keys));
    advance(&mut simulation, 1);
    let [first, second] = simulation.whereabouts() else { panic!("the day has two outings") };
    assert!(first.places.iter().all(|&place| type_of(simulation.model(), place) == "ward"));
    assert_eq!(first.places, second.places);
}

#[test]
fn each_clinic_serves_up_to_its_capacity_and_favours_no_ids() {
    let places = "type,x,y\naccommodation,0,0\naccommodation,900,0\nward,0,50\nward,900,50\n";
    let draft = Draft::new("S V", 1).size(200);
    let draft = draft.town(places, "chance = 0, outings = [{ name = 'trip', types = ['ward'], range = 50 }]");
    let model = draft.policy("shots", "places = ['ward'], whom.count = 20, become = 'V'").compile();
    let mean_id = |replicate| {
        let mut simulation = Simulation::new(&model, 1, replicate).unwrap();
        simulation.log_events();
        advance(&mut simulation, 1);
        let events = simulation.take_events();
        assert!(events.iter().all(|event| event.cause == Cause::Policy(0)));
        assert_eq!((events.iter().filter(|event| event.place == events[0].place).count(), events.len()), (20, 40));
        events.iter().map(|event| f64::from(event.agent)).sum::<f64>() / 40.0
    };
    Estimate::mean((0..2000).map(mean_id)).is(99.5, "mean id of those served").is_not(98.0);
}

#[test]
fn a_town_in_which_nobody_has_energy_has_no_infections() {
    for preset in ["town-seir", "town-workday", "town-seiqrdv"] {
        let model = open(preset, "num_agents=200; max_energy=0; beta=100; steps=5");
        assert_eq!(runs(&model, 1)[0].figures.infections, 0);
    }
}
