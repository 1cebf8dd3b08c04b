//! Recorded contacts, played again step by step and in a loop.

use std::sync::{Arc, OnceLock};

use epiflux_data::{Ids, TimedContacts};

use crate::error::{Error, Result};
use crate::links::Network;
use crate::parameter::Shown;

const DAY: f64 = 86_400.0;
/// All worlds share the networks of the first steps, up to this many offsets in all.
const MOST_KEPT: usize = 50_000_000;

#[derive(Debug)]
pub(super) struct Replay {
    name: String,
    file: Arc<TimedContacts>,
    /// The seconds in one unit of the file's times.
    unit: f64,
    /// The seconds in a step, and in one round of the loop.
    step: f64,
    period: f64,
    agents: u32,
    /// The agent of each of the file's ids.
    numbers: Vec<u32>,
    kept: Vec<OnceLock<Arc<Network>>>,
}

impl Replay {
    /// The loop is a whole number of days, so that nights stay nights.
    pub fn new(name: String, file: Arc<TimedContacts>, unit: f64, dt: f64, everyone: &Ids) -> Result<Self> {
        let times = file.contacts.first().zip(file.contacts.last()).map_or(0.0, |(first, last)| last.0 - first.0);
        let period = ((times + file.resolution) * unit / DAY - 1e-9).ceil().max(1.0) * DAY;
        if !period.is_finite() {
            return Err(Error::bad_input(format!("the times of {name} span too long")));
        }
        let step = dt * DAY;
        let agents = everyone.len() as u32;
        let numbers = file.ids.iter().filter_map(|id| everyone.find(id)).map(|agent| agent as u32).collect();
        let steps = period / step;
        let mut kept = Vec::new();
        if (steps - steps.round()).abs() < 1e-6 && steps.round() * (f64::from(agents) + 30.0) <= MOST_KEPT as f64 {
            kept.resize_with(steps.round() as usize, OnceLock::new);
        }
        Ok(Self { name, file, unit, step, period, agents, numbers, kept })
    }

    /// The pairs who met in this step. A link's weight is the number of its records.
    pub fn network(&self, step: u32, agents: u32) -> Result<Arc<Network>> {
        let index = (step as usize - 1).checked_rem(self.kept.len()).filter(|_| agents == self.agents);
        let Some(index) = index else { return self.gather(f64::from(step - 1), agents).map(Arc::new) };
        if let Some(network) = self.kept[index].get() {
            return Ok(Arc::clone(network));
        }
        let network = Arc::new(self.gather(index as f64, agents)?);
        Ok(Arc::clone(self.kept[index].get_or_init(|| network)))
    }

    /// The network of the step that comes after this many.
    fn gather(&self, steps: f64, agents: u32) -> Result<Network> {
        let contacts = &self.file.contacts;
        // The records before a moment, over all rounds. A record on a boundary belongs to the later step, however `dt` rounds.
        let before = |steps: f64| {
            let moment = steps * self.step - 1e-3 * self.file.resolution * self.unit;
            let within = contacts
                .partition_point(|contact| (contact.0 - contacts[0].0) * self.unit < moment.rem_euclid(self.period));
            (moment.div_euclid(self.period) * contacts.len() as f64 + within as f64) as u64
        };
        let first = before(steps);
        let count = before(steps + 1.0) - before(steps);
        let rounds = count / contacts.len() as u64;
        let rest = count % contacts.len() as u64;
        let record = |offset: u64| {
            let (_, one, other) = contacts[((first + offset) % contacts.len() as u64) as usize];
            ([one, other].map(|id| self.numbers[id as usize]), rounds + u64::from(offset < rest))
        };
        let mut records: Vec<([u32; 2], u64)> = (0..count.min(contacts.len() as u64)).map(record).collect();
        records.sort_unstable();
        let pairs = records.chunk_by(|one, other| one.0 == other.0);
        let (links, weights): (Vec<[u32; 2]>, Vec<f64>) =
            pairs.map(|pair| (pair[0].0, pair.iter().map(|record| record.1).sum::<u64>() as f64)).unzip();
        let mut network = Network::from_pairs(agents, links.as_slice())?;
        network.weigh(&links, &weights);
        Ok(network)
    }

    /// The length of one round of the loop.
    pub fn days(&self) -> f64 {
        self.period / DAY
    }

    pub fn describe(&self) -> String {
        format!(
            "the {} records of {} agents in {}, at least {} s apart, played in a loop of {} days",
            self.file.contacts.len(),
            self.file.ids.len(),
            self.name,
            Shown(self.file.resolution * self.unit),
            Shown(self.days())
        )
    }
}
