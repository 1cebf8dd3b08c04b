//! Weights for an outing's places that a caller computes, in place of a formula.

use std::sync::Arc;

use super::Day;
use super::destinations::Destinations;
use crate::error::{Error, find};
use crate::parameter::Shown;

/// The weight of each place of an outing, from each place that an agent can be at.
///
/// ```
/// # use epiflux_core as epiflux;
/// use epiflux::{Error, Model, OutingWeights, Scenario, Simulation};
///
/// let model = Model::compile(Scenario::open("town-seir")?.set("num_agents", 300)?)?;
/// let near = |distances: &[f64]| Ok::<_, Error>(distances.iter().map(|metres| 1.0 / (100.0 + metres)).collect());
/// let weights = OutingWeights::new(&model, "errand", near)?;
/// Simulation::new(&model, 1, 0)?.weigh_outing(&weights)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OutingWeights {
    outing: usize,
    destinations: Arc<Destinations>,
    /// For each origin, the weight of a place in each cluster, as a share of the greatest.
    rows: Arc<[Vec<f64>]>,
}

/// Equal only to its own clones, which is quick to see.
impl PartialEq for OutingWeights {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rows, &other.rows)
    }
}

impl OutingWeights {
    /// As [`OutingWeights::new`], for the model's town.
    pub(crate) fn of_day<E: From<Error>>(
        day: &Day,
        outing: &str,
        mut weigh: impl FnMut(&[f64]) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        let index = find("outing", outing, day.outings.iter().map(|outing| outing.name.as_str()))?;
        let destinations = &day.outings[index].destinations;
        let mut rows = vec![Vec::new(); 2 * destinations.town.distances.zones];
        for &origin in &destinations.origins {
            let zone = origin / 2;
            let is_alone = origin % 2 == 1;
            let row = &mut rows[origin as usize];
            if !row.is_empty() {
                continue;
            }
            let others = || destinations.clusters.iter().enumerate().filter(|(_, to)| !(is_alone && to.zone == zone));
            let metres: Vec<f64> = others().map(|(_, &cluster)| destinations.metres(zone, cluster)).collect();
            let weights = if metres.is_empty() { Vec::new() } else { weigh(&metres)? };
            check(outing, &metres, &weights)?;
            let greatest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            row.resize(destinations.clusters.len(), 0.0);
            others().zip(weights).for_each(|((cluster, _), weight)| row[cluster] = weight / greatest);
        }
        Ok(Self { outing: index, destinations: Arc::clone(destinations), rows: rows.into() })
    }

    /// The index of its outing, if it was made for this day.
    pub(super) fn outing_of(&self, day: &Day) -> Result<usize, Error> {
        match day.outings.get(self.outing) {
            Some(outing) if Arc::ptr_eq(&outing.destinations, &self.destinations) => Ok(self.outing),
            _ => Err(Self::of_another_model()),
        }
    }

    pub(crate) fn of_another_model() -> Error {
        Error::bad_input("these weights were made for another model")
    }

    pub(super) fn of(&self, origin: u32, cluster: u16) -> f64 {
        self.rows[origin as usize][usize::from(cluster)]
    }
}

fn check(outing: &str, metres: &[f64], weights: &[f64]) -> Result<(), Error> {
    let wrong = weights.iter().zip(metres).find(|(weight, _)| !(0.0..f64::INFINITY).contains(*weight));
    let fault = match wrong {
        _ if weights.len() != metres.len() => format!("{} weights for {} distances", weights.len(), metres.len()),
        Some((&weight, &metres)) => format!("{} at {} metres", Shown(weight), Shown(metres)),
        None => return Ok(()),
    };
    Err(Error::bad_input(format!("the weight function of `{outing}` gave {fault}"))
        .help("give one finite weight of 0 or more for each distance"))
}
