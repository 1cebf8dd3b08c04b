//! Contacts that would infect, and who the infector is where one agent has several in one step.
//!
//! Each contact is a hazard that runs through the step, so the first to arrive is each one in proportion to its hazard.

use crate::blocks::Trial;
use crate::columns::Bits;
use crate::disease::Cause;
use crate::formula::Subject;
use crate::random::{CERTAIN, Key, hazard_of};

/// A contact that infects, unless another comes first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exposure {
    pub target: u32,
    pub source: u32,
    /// An index into the infection transitions.
    pub transition: u16,
    pub layer: u16,
    arrival: Arrival,
}

/// When in the step an exposure comes.
#[derive(Clone, Copy, Debug)]
enum Arrival {
    At {
        time: f32,
        probability: f64,
    },
    /// Worked out only if another infector competes.
    From {
        draw: u32,
        /// In single precision, every hazard above 17 would round to certainty.
        probability: f64,
    },
}

impl Exposure {
    /// For a trial whose draw fell below this probability.
    #[inline(always)]
    pub fn of_trial(trial: Trial, layer: usize, transition: usize, probability: f64) -> Self {
        Self::new(trial.pair, layer, transition, Arrival::From { draw: trial.draw, probability })
    }

    /// `time` runs from 0 to 1 through the step.
    #[inline(always)]
    pub fn at_time(pair: Subject, layer: usize, transition: usize, probability: f64, time: f64) -> Self {
        Self::new(pair, layer, transition, Arrival::At { time: time as f32, probability })
    }

    #[inline(always)]
    fn new(pair: Subject, layer: usize, transition: usize, arrival: Arrival) -> Self {
        Self { target: pair.agent, source: pair.source, transition: transition as u16, layer: layer as u16, arrival }
    }

    #[inline(always)]
    pub fn cause(&self) -> Cause {
        Cause::Contact { source: self.source, layer: self.layer }
    }

    /// That with which the contact infects.
    pub fn probability(&self) -> f64 {
        let (Arrival::At { probability, .. } | Arrival::From { probability, .. }) = self.arrival;
        probability
    }

    fn time(&self) -> f64 {
        match self.arrival {
            Arrival::At { time, .. } => time.into(),
            Arrival::From { draw, probability } => {
                hazard_of(f64::from(draw) / f64::from(CERTAIN)) / hazard_of(probability)
            }
        }
    }
}

/// Chooses among competing infectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Infectors {
    /// All are clear between uses.
    marks: Bits,
}

impl Infectors {
    /// Below this many exposures, sorting them all is quicker than finding those that compete.
    const FEW: usize = 32;

    /// Leaves each target's first exposure, in the order of the targets. `layer_key` gives a layer's key for ties.
    pub fn keep_first_in_order(exposures: &mut Vec<Exposure>, layer_key: impl Fn(usize) -> Key) {
        let rank = |each: &Exposure| {
            (each.time(), layer_key(each.layer.into()).child(each.target.into()).child(each.source.into()))
        };
        exposures.sort_unstable_by_key(|exposure| exposure.target);
        exposures.dedup_by(|later, first| {
            let competes = later.target == first.target;
            if competes && rank(later) < rank(first) {
                *first = *later;
            }
            competes
        });
    }

    /// As [`Infectors::keep_first_in_order`], but in any order.
    pub fn keep_first(&mut self, exposures: &mut Vec<Exposure>, agents: u32, layer_key: impl Fn(usize) -> Key) {
        if exposures.len() < Self::FEW {
            return Self::keep_first_in_order(exposures, layer_key);
        }
        let marks = &mut self.marks;
        marks.grow_to(agents);
        let targets = exposures.iter().map(|exposure| exposure.target);
        let contested: Vec<u32> = targets.clone().filter(|&target| !marks.insert(target)).collect();
        targets.for_each(|target| marks.remove(target));
        marks.insert_all(&contested);
        let mut competing: Vec<Exposure> = exposures.extract_if(.., |exposure| marks.get(exposure.target)).collect();
        contested.into_iter().for_each(|target| marks.remove(target));
        Self::keep_first_in_order(&mut competing, layer_key);
        exposures.append(&mut competing);
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cause, Model, Scenario, Simulation};

    #[test]
    fn nearly_certain_contacts_still_share_infections_by_their_hazards() {
        let text = r#"
            steps = 1
            population.size = 2
            disease = { states = ["S", "I"], start.I = 1 }
            transitions = [{ from = "S", to = "I", caught_from = "I" }]
            contacts.strong = { network = "erdos_renyi(1)", rate = 18 }
            contacts.weak = { network = "erdos_renyi(1)", rate = 12 }
        "#;
        let model = Model::compile(&Scenario::from_text("hazards", text).unwrap()).unwrap();
        let through_strong = |&replicate: &u64| {
            let mut simulation = Simulation::new(&model, 1, replicate).unwrap();
            simulation.log_events();
            simulation.step().unwrap();
            matches!(simulation.take_events()[0].cause, Cause::Contact { layer: 0, .. })
        };
        let share = (0..2000).filter(through_strong).count() as f64 / 2000.0;
        assert!((share - 0.6).abs() < 4.0 * (0.6 * 0.4 / 2000.0_f64).sqrt(), "{share}");
    }
}
