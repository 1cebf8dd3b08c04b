//! What holds in every run, and what must have no bearing on one.

use super::{LARGE, SMALL, View};
use crate::layers::LayerModel;
use crate::random::Vectors;
use crate::reference::cases::{Case, Edit, Family, Pools};
use crate::{Cause, Contact, Simulation};

fn check_all_families(test: impl Fn(&Case) -> bool) {
    for (pools, town) in [(Pools::None, false), (Pools::Random, false), (Pools::Random, true)] {
        Family { sizes: SMALL, steps: 10, pools, edited: true, town }.check(300, &test);
        Family { sizes: LARGE, steps: 4, pools, edited: true, town }.check(12, &test);
    }
}

fn start(case: &Case) -> Simulation {
    Simulation::new(&case.model(), case.seed, 0).unwrap()
}

fn logged(mut simulation: Simulation) -> Simulation {
    simulation.log_events();
    simulation
}

fn advance(case: &Case, simulation: &mut Simulation) -> View {
    case.edits_before(simulation.current_step() + 1).for_each(|edit| edit.apply(simulation));
    assert!(simulation.step().unwrap());
    View::of(simulation)
}

#[test]
fn logging_remembering_watching_vectors_and_cloning_change_no_result() {
    check_all_families(|case| {
        let mut unlogged = start(case);
        let mut reference = logged(unlogged.clone());
        let mut variants = vec![reference.clone(); 2];
        // Either makes a town play out the days on which nobody transmits, which it otherwise skips.
        variants[0].remember_contacts(2);
        variants[1].watch_outings();
        for vectors in Vectors::available() {
            variants.push(reference.clone());
            variants.last_mut().unwrap().use_vectors(vectors);
        }
        let mut contagion = false;
        while !reference.is_over() {
            if reference.current_step() == 2 {
                variants.push(reference.clone());
            }
            let expected = advance(case, &mut reference);
            for (index, variant) in variants.iter_mut().enumerate() {
                assert_eq!(advance(case, variant), expected, "variant {index}");
            }
            contagion |= expected.has_contagion();
            assert_eq!(advance(case, &mut unlogged), View { events: Vec::new(), ..expected });
        }
        contagion
    });
}

#[test]
fn a_run_goes_on_alike_from_its_state_alone() {
    check_all_families(|case| {
        let mut unbroken = logged(start(case));
        let mut rebuilt = unbroken.clone();
        while !unbroken.is_over() {
            rebuilt.rebuild();
            assert_eq!(advance(case, &mut rebuilt), advance(case, &mut unbroken));
        }
        unbroken.infections() > 0
    });
}

#[test]
fn threads_change_no_result_in_a_town() {
    Family { sizes: &[70_000], steps: 2, pools: Pools::Random, edited: false, town: true }.check(6, |case| {
        let mut alone = logged(start(case));
        let mut shared = alone.clone();
        shared.use_workers(std::sync::Arc::new(crate::workers::ThreadEach));
        while !alone.is_over() {
            assert!(advance(case, &mut shared) == advance(case, &mut alone));
        }
        alone.infections() > 0
    });
}

#[test]
fn policies_of_no_strength_change_nothing_in_a_town() {
    const IDLE: &str = r#"
        [policies]
        at_homes = { places = ["accommodation"], whom.count = 0, become = "V" }
        at_shops = { places = ["commercial"], whom.share = 0, set.shots = 9 }
        at_dawn = { time = "morning", whom.chance = 0, become = "I" }
        as_ever = { scale.layer0 = 1 }
    "#;
    Family { sizes: SMALL, steps: 10, pools: Pools::Random, edited: false, town: true }.check(200, |case| {
        let idle = Case::unedited(format!("{}{IDLE}", case.text), case.seed);
        let mut without = logged(start(case));
        let mut with = logged(start(&idle));
        while !without.is_over() {
            let expected = advance(case, &mut without);
            let mut view = advance(&idle, &mut with);
            view.policies_fired.truncate(expected.policies_fired.len());
            view.counters.truncate(expected.counters.len());
            assert_eq!(view, expected);
        }
        without.infections() > 0
    });
}

#[test]
fn the_infections_at_each_place_are_those_of_the_events() {
    Family { sizes: SMALL, steps: 10, pools: Pools::Random, edited: true, town: true }.check(200, |case| {
        let mut simulation = logged(start(case));
        let (town, day) = simulation.model().day().unwrap();
        let mut by_place = vec![0; day.town.plan.places.len()];
        while !simulation.is_over() {
            for event in advance(case, &mut simulation).events {
                let Cause::Contact { layer, .. } = event.cause else { continue };
                assert_eq!(event.place.is_some(), usize::from(layer) == town);
                event.place.inspect(|&place| by_place[place as usize] += 1);
            }
            assert_eq!(simulation.infections_by_place(), by_place);
        }
        by_place.iter().any(|&count| count > 0)
    });
}

#[test]
fn events_and_arrivals_account_for_every_state_count_and_entry() {
    check_all_families(|case| {
        let mut simulation = logged(start(case));
        let mut states = simulation.states().to_vec();
        let mut contagion = false;
        while !simulation.is_over() {
            let view = advance(case, &mut simulation);
            let mut entries = vec![0; view.counts.len()];
            for edit in case.edits_before(simulation.current_step()) {
                if let Edit::Arrival(name) = edit {
                    let state = simulation.model().state(name).unwrap();
                    states.push(state);
                    entries[usize::from(state)] += 1;
                }
            }
            for event in &view.events {
                assert_eq!(event.step, simulation.current_step());
                assert_eq!(std::mem::replace(&mut states[event.agent as usize], event.to), event.from);
                entries[usize::from(event.to)] += 1;
            }
            // The rest are newborn.
            entries[0] += (view.states.len() - states.len()) as u32;
            states.resize(view.states.len(), 0);
            let mut counts = vec![0; view.counts.len()];
            states.iter().for_each(|&state| counts[usize::from(state)] += 1);
            assert_eq!((&view.states, &view.counts, simulation.entries()), (&states, &counts, &entries[..]));
            contagion |= view.has_contagion();
        }
        contagion
    });
}

#[test]
fn the_infector_and_the_infected_remember_each_other_unless_too_few_of_a_crowd_are_recalled() {
    check_all_families(|case| {
        let mut simulation = logged(start(case));
        let mut events = Vec::new();
        simulation.remember_contacts(simulation.model().steps() as usize);
        while !simulation.is_over() {
            events.extend(advance(case, &mut simulation).events);
        }
        let mut contagion = false;
        for event in events {
            let Cause::Contact { source, layer } = event.cause else { continue };
            let LayerModel { name: layer, is_crowd, recalled, .. } = &simulation.model().layers[usize::from(layer)];
            let is_sure = !is_crowd || f64::from(simulation.world().agents()) <= *recalled;
            for (one, other) in [(source, event.agent), (event.agent, source)].into_iter().filter(|_| is_sure) {
                let contacts = simulation.contacts_of(one, layer).unwrap();
                assert!(contacts.contains(&Contact { step: event.step, agent: other }), "{one} forgot {event:?}");
            }
            contagion = true;
        }
        contagion
    });
}

#[test]
fn over_many_lifetimes_links_go_both_ways_and_the_dead_have_none_where_they_change() {
    for (pools, town) in [(Pools::None, false), (Pools::Random, false), (Pools::Random, true)] {
        Family { sizes: SMALL, steps: 80, pools, edited: false, town }.check(150, |case| {
            let is_kept = |line: &&str| !line.starts_with("births") && !line.starts_with("deaths");
            let text = case.text.lines().filter(is_kept).fold(String::new(), |text, line| text + line + "\n");
            let births = if text.contains("\"lattice\"") { "" } else { "births = 0.08" };
            let turnover = format!("[population]\n{births}\ndeaths = {{ chance = 0.06, to = \"D\" }}");
            let mut simulation = start(&Case::unedited(text.replace("[population]", &turnover), case.seed));
            while simulation.step().unwrap() {
                check_links(&simulation);
            }
            simulation.infections() > 0
        });
    }
}

fn check_links(simulation: &Simulation) {
    let world = simulation.world();
    let is_dead = |agent: u32| simulation.model().states()[usize::from(simulation.states()[agent as usize])].dead;
    assert_eq!(simulation.counts().iter().sum::<u32>(), world.agents());
    assert!((0..world.agents()).all(|agent| is_dead(agent) != world.population.is_alive(agent)));
    for (model, layer) in simulation.model().layers.iter().zip(world.layers.iter()) {
        let Some(links) = layer.links() else { continue };
        let comes_and_goes = model.redraw_every.is_some()
            || (model.properties.changes && (layer.groups().is_none() || world.agents() > simulation.model().agents()));
        for agent in 0..world.agents() {
            let others = links.neighbours_of(agent);
            assert!(!(comes_and_goes && is_dead(agent)) || others.is_empty(), "agent {agent} in {}", model.name);
            for (index, &other) in others.iter().enumerate() {
                assert!(
                    other != agent && !others[..index].contains(&other) && links.neighbours_of(other).contains(&agent)
                );
                assert!(layer.groups().is_none_or(|groups| groups[agent as usize] == groups[other as usize]));
            }
        }
    }
}
