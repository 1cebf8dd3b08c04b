//! Goes to any step of a run. Draws are addressed, so stepping again from an earlier copy gives the same run.

use epiflux::{Cause, Event, Result, Simulation};

use crate::studio::reply::Reply;

/// The copies together hold about this many agents at most.
const COPIED_AGENTS: u32 = 4_000_000;
const MOST_COPIES: u32 = 20;

#[derive(Clone)]
pub struct Checkpoint {
    pub simulation: Simulation,
    /// The events of its last step.
    pub events: Vec<Event>,
}

pub struct Playback {
    now: Checkpoint,
    /// At steps 0, `spacing`, 2 × `spacing` and so on, as far as the run has come.
    copies: Vec<Checkpoint>,
    spacing: u32,
}

impl Playback {
    pub fn new(start: &Simulation) -> Self {
        let mut now = Checkpoint { simulation: start.clone(), events: Vec::new() };
        now.simulation.watch_outings();
        let copies = (COPIED_AGENTS / start.world().agents().max(1)).clamp(1, MOST_COPIES);
        Self { copies: vec![now.clone()], now, spacing: start.model().steps() / copies + 1 }
    }

    /// The run at this step, or at its end if that comes first.
    pub fn seek(&mut self, step: u32, reply: &dyn Reply) -> Result<&Checkpoint> {
        let copy = &self.copies[((step / self.spacing) as usize).min(self.copies.len() - 1)];
        if !(copy.simulation.current_step()..=step).contains(&self.now.simulation.current_step()) {
            self.now = copy.clone();
        }
        while self.now.simulation.current_step() < step {
            reply.check_wanted()?;
            // A step that fails is left half done, so the playback then goes back to the start.
            if !self.now.simulation.step().inspect_err(|_| self.now = self.copies[0].clone())? {
                break;
            }
            self.now.events = self.now.simulation.take_events();
            if self.now.simulation.current_step() == self.copies.len() as u32 * self.spacing {
                self.copies.push(self.now.clone());
            }
        }
        Ok(&self.now)
    }
}

/// The events that concern one agent. They come from a run of its own, so that no log of everyone's is kept.
pub struct AgentHistory {
    pub agent: u32,
    simulation: Simulation,
    events: Vec<Event>,
}

impl AgentHistory {
    pub fn new(start: &Simulation, agent: u32) -> Self {
        Self { agent, simulation: start.clone(), events: Vec::new() }
    }

    /// Its own changes and the infections that it caused, up to this step.
    pub fn until(&mut self, step: u32, reply: &dyn Reply) -> Result<&[Event]> {
        let agent = self.agent;
        let concerns = |event: &Event| {
            event.agent == agent || matches!(event.cause, Cause::Contact { source, .. } if source == agent)
        };
        while self.simulation.current_step() < step && self.simulation.step()? {
            self.events.extend(self.simulation.take_events().into_iter().filter(concerns));
            reply.check_wanted()?;
        }
        Ok(&self.events[..self.events.partition_point(|event| event.step <= step)])
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use epiflux::{Control, Model, Scenario};

    use super::*;

    #[derive(Default)]
    struct Unheard(Control);

    impl Reply for Unheard {
        fn control(&self) -> &Control {
            &self.0
        }

        fn deliver(&self, _: Vec<u8>) -> bool {
            true
        }

        fn elapsed(&self) -> Duration {
            Duration::ZERO
        }
    }

    #[test]
    fn any_order_of_steps_shows_the_run_that_was_never_interrupted() {
        let mut scenario = Scenario::open("grid-sirdv").unwrap();
        scenario.set("num_agents", 500).unwrap().set_after(30, "ptrans", 0.05).unwrap();
        let mut straight = Simulation::new(&Model::compile(&scenario).unwrap(), 3, 0).unwrap();
        let mut playback = Playback::new(&straight);
        let seen = |run: &Simulation| (run.states().to_vec(), run.world().cells());
        let mut steps = vec![seen(&straight)];
        while straight.step().unwrap() {
            steps.push(seen(&straight));
        }
        let reply = Unheard::default();
        for step in [40, 41, 7, 100, 0, 30, 31, 36, 35, 1000] {
            assert_eq!(seen(&playback.seek(step, &reply).unwrap().simulation), steps[step.min(100) as usize], "{step}");
        }
    }
}
