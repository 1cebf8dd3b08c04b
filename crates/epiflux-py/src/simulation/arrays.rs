//! What Python reads of a run, as the bytes of arrays.

use epiflux::Simulation;
use epiflux_core::internal;
use epiflux_data::town::Plan;

use crate::failure::{Failure, Result};

/// Its id, name, type, x, y and infections.
pub type PlaceRow = (String, String, String, f64, f64, u32);

/// As 64-bit integers, in which NumPy's arithmetic does not wrap.
pub fn wholes(numbers: impl IntoIterator<Item = impl Into<i64>>) -> Vec<u8> {
    numbers.into_iter().map(|number| number.into().to_ne_bytes()).collect::<Vec<_>>().into_flattened()
}

pub fn reals(numbers: impl IntoIterator<Item = f64>) -> Vec<u8> {
    numbers.into_iter().map(f64::to_ne_bytes).collect::<Vec<_>>().into_flattened()
}

/// All whom `partners` gives for these agents: each once, in rising order.
pub fn distinct<Partners: Iterator<Item = u32>>(
    simulation: &Simulation,
    agents: Vec<u32>,
    partners: impl Fn(u32) -> epiflux::Result<Partners>,
) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    let tidy = |all: &mut Vec<u32>| {
        all.sort_unstable();
        all.dedup();
    };
    for agent in agents {
        all.extend(partners(agent)?);
        // In large groups, the repeats would far outnumber the agents.
        if all.len() > 2 * simulation.world().agents() as usize {
            tidy(&mut all);
        }
    }
    tidy(&mut all);
    Ok(wholes(all))
}

pub fn town(simulation: &Simulation) -> Result<(&Plan, &[u32])> {
    let town = internal::town(simulation.model()).map(|town| &town.plan).zip(simulation.world().homes());
    town.ok_or_else(|| Failure::bad_input("this scenario has no town", "town-seir is one that has"))
}

pub fn positions(simulation: &Simulation) -> Result<Vec<u8>> {
    if let Ok((plan, homes)) = town(simulation) {
        return Ok(reals(homes.iter().flat_map(|&home| plan.places[home as usize].at)));
    }
    let Some((cells, (width, _))) = simulation.world().cells().zip(simulation.model().grid_size()) else {
        return Err(Failure::bad_input("these agents have no positions", "they have on a grid, and in a town"));
    };
    Ok(reals(cells.iter().flat_map(|cell| [cell % width, cell / width].map(f64::from))))
}

pub fn places(simulation: &Simulation) -> Result<Vec<PlaceRow>> {
    let plan = town(simulation)?.0;
    let rows = plan.places.iter().zip(internal::infections_by_place(simulation)).map(|(place, &infections)| {
        let kind = plan.types[usize::from(place.kind)].clone();
        (place.id.clone(), place.name.clone(), kind, place.at[0], place.at[1], infections)
    });
    Ok(rows.collect())
}

pub fn whereabouts(simulation: &Simulation, outing: &str) -> Result<Vec<u8>> {
    town(simulation)?;
    let all = simulation.whereabouts();
    let Some(seen) = all.iter().find(|seen| seen.outing == outing) else {
        let names: Vec<&str> = all.iter().map(|seen| seen.outing.as_str()).collect();
        let help =
            if all.is_empty() { "take a step first".into() } else { format!("write one of: {}", names.join(", ")) };
        return Err(Failure::bad_input(format!("the last step had no outing `{outing}`"), help));
    };
    Ok(wholes(seen.places.iter().copied()))
}

pub fn groups(simulation: &Simulation, layer: &str) -> Result<Vec<u8>> {
    let refusal = || Failure::bad_input(format!("`{layer}` has no groups"), "name a layer of groups or households");
    let groups = simulation.world().groups(layer)?.ok_or_else(refusal)?;
    Ok(wholes(groups.iter().map(|&group| if group == u32::MAX { -1 } else { i64::from(group) })))
}
