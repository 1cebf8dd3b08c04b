//! Goes to any step of a run. Draws are addressed, so stepping again from an earlier copy gives the same run.

use epiflux::{Cause, Event, Result, Simulation};
use epiflux_core::internal::memory;

use crate::studio::reply::Reply;

/// The copies together hold about this many agents at most.
const COPIED_AGENTS: u32 = 4_000_000;
const MOST_COPIES: u32 = 20;

pub struct Checkpoint {
    pub simulation: Simulation,
    /// The events of its last step.
    pub events: Vec<Event>,
}

impl Checkpoint {
    fn copy(&self) -> Result<Self> {
        Ok(Self { simulation: memory::copy_of(&self.simulation)?, events: self.events.clone() })
    }
}

pub struct Playback {
    now: Checkpoint,
    /// A step that fails leaves `now` half done.
    has_failed: bool,
    /// At steps 0, `spacing`, 2 × `spacing` and so on, as far as the run has come.
    copies: Vec<Checkpoint>,
    spacing: u32,
}

impl Playback {
    pub fn new(start: &Simulation) -> Result<Self> {
        let mut now = Checkpoint { simulation: memory::copy_of(start)?, events: Vec::new() };
        now.simulation.watch_outings();
        let copies = (COPIED_AGENTS / start.world().agents().max(1)).clamp(1, MOST_COPIES);
        Ok(Self { copies: vec![now.copy()?], now, has_failed: false, spacing: start.model().steps() / copies + 1 })
    }

    /// The run at this step, or at its end if that comes first.
    pub fn seek(&mut self, step: u32, reply: &dyn Reply) -> Result<&Checkpoint> {
        let copy = &self.copies[((step / self.spacing) as usize).min(self.copies.len() - 1)];
        if self.has_failed || !(copy.simulation.current_step()..=step).contains(&self.now.simulation.current_step()) {
            self.now = copy.copy()?;
            self.has_failed = false;
        }
        while self.now.simulation.current_step() < step {
            reply.check_wanted()?;
            if !self.now.simulation.step().inspect_err(|_| self.has_failed = true)? {
                break;
            }
            self.now.events = self.now.simulation.take_events();
            if self.now.simulation.current_step() == self.copies.len() as u32 * self.spacing {
                // Copies only save time, so one with no room is left out.
                self.copies.extend(self.now.copy().ok());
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
    pub fn new(start: &Simulation, agent: u32) -> Result<Self> {
        Ok(Self { agent, simulation: memory::copy_of(start)?, events: Vec::new() })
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
        let mut playback = Playback::new(&straight).unwrap();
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
