//! A run that is edited between its steps, and branched.

use std::sync::Arc;

use epiflux::{Ensemble, Error, Model, OutingWeights, Result, Simulation};

use super::Hashes;

pub fn hashes(ensemble: &Ensemble, model: &Arc<Model>) -> Result<Hashes> {
    let mut hashes = Hashes::default();
    let mut simulation = ensemble.simulation(model, 0)?;
    simulation.log_events();
    simulation.watch_outings();
    let mut record = simulation.begin_record()?;
    loop {
        // The clone runs first, so that anything it wrongly shares shows in the original.
        if simulation.current_step() == 9 {
            let mut branch = simulation.clone();
            branch.set_parameter("p", 0.9)?;
            change_states(&mut branch, &["I", "S"])?;
            change_links(&mut branch, &mut hashes);
            hashes.add_record(&branch.run(&Default::default())?);
            hashes.add_world(&branch)?;
        }
        edit(&mut simulation, &mut hashes)?;
        if !simulation.step_on_record(&mut record)? {
            break;
        }
        hashes.add_meetings(&simulation)?;
    }
    hashes.add_record(&record);
    hashes.add_world(&simulation)?;
    Ok(hashes)
}

/// Most steps get one kind of edit, so that no other edit can refresh a cache that this one forgot.
fn edit(simulation: &mut Simulation, hashes: &mut Hashes) -> Result<()> {
    match simulation.current_step() {
        0 => {
            simulation.set_state(7, "I")?;
            weigh_outing(simulation, "a")?;
        }
        1 | 10 => simulation.set_parameter("p", 0.2)?,
        2 | 11 => {
            let shots = f64::from(simulation.current_step());
            for agent in chosen(simulation, 0.3) {
                // Beyond any value so far, so the bounds on chances must grow.
                simulation.set_trait(agent, "shots", shots)?;
            }
        }
        3 => simulation.remember_contacts(3),
        4 | 13 => change_links(simulation, hashes),
        5 | 12 => change_states(simulation, &["S", "I", "D", "S", "E", "R", "V", "J"])?,
        6 | 14 => simulation.set_parameters([("p", 1.0), ("q", 0.1)])?,
        7 => {
            // A full lattice refuses them.
            hashes.world.add(simulation.add_agents(12, "S").is_ok());
            hashes.world.add(simulation.add_agent("I").unwrap_or(u32::MAX));
        }
        8 => weigh_outing(simulation, "b")?,
        15 => simulation.remember_contacts(1),
        _ => {}
    }
    Ok(())
}

fn chosen(simulation: &Simulation, share: f64) -> Vec<u32> {
    let luck = simulation.random("chosen", simulation.current_step().into());
    (0..simulation.world().agents()).filter(|&agent| luck(agent.into()) < share).collect()
}

fn change_states(simulation: &mut Simulation, states: &[&str]) -> Result<()> {
    let mut changes = chosen(simulation, 0.3).into_iter().zip(states.iter().cycle());
    changes.try_for_each(|(agent, state)| simulation.set_state(agent, state))
}

/// Removes a third of each layer's links and adds a hub, where the layer allows it.
fn change_links(simulation: &mut Simulation, hashes: &mut Hashes) {
    let model = Arc::clone(simulation.model());
    for layer in model.layer_names() {
        let Ok(links) = simulation.world().links(layer) else { continue };
        let removed: Vec<[u32; 2]> = links.pairs.into_iter().step_by(3).collect();
        let added: Vec<[u32; 2]> = (8..simulation.world().agents()).step_by(5).map(|agent| [agent, 7]).collect();
        let weights = links.weights.map(|_| vec![4.0; added.len()]);
        for count in [simulation.remove_links(layer, &removed), simulation.add_links(layer, &added, weights.as_deref())]
        {
            hashes.world.add(count.map_or(u64::MAX, |count| count as u64));
        }
    }
}

/// Does nothing if there is no such outing.
fn weigh_outing(simulation: &mut Simulation, outing: &str) -> Result<()> {
    let weigh = |metres: &[f64]| Ok::<_, Error>(metres.iter().map(|metres| 1.0 / (50.0 + metres)).collect());
    let Ok(weights) = OutingWeights::new(simulation.model(), outing, weigh) else { return Ok(()) };
    simulation.weigh_outing(&weights)
}
