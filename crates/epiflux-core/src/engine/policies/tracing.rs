//! Takes up the agents whom a policy's origins have named, or finds their contacts.

use super::picks::Round;
use crate::engine::Simulation;
use crate::engine::values::Subject;
use crate::error::Result;
use crate::model::{Leads, Model, Tracing};
use crate::random::{Salt, threshold};

impl Simulation {
    /// The leads who are reached in this step. Those named while the policy is off are not followed up.
    pub(super) fn follow_leads(&mut self, model: &Model, round: Round<'_>, leads: &Leads) -> Result<Vec<u32>> {
        let mut named = std::mem::take(&mut self.policies[round.index].roll.inbox);
        if !self.policies[round.index].is_on() {
            named.clear();
        }
        named.sort_unstable();
        named.dedup();
        if let Some(tracing) = &leads.tracing {
            named = self.trace(model, round, tracing, &named)?;
        }
        for agent in named {
            let key = round.key.child(agent.into()).salted(const { Salt::of("lead's delay") });
            let due = self.step.saturating_add(self.draw_steps(model, leads.delay, agent, key)?);
            self.policies[round.index].roll.arrivals.file(due, agent);
        }
        Ok(self.policies[round.index].roll.arrivals.take_due(self.step))
    }

    /// The contacts of these cases who are found, in rising order.
    fn trace(&self, model: &Model, round: Round<'_>, tracing: &Tracing, named: &[u32]) -> Result<Vec<u32>> {
        let (mut cases, mut found, mut met) = (named.to_vec(), Vec::new(), Vec::new());
        for depth in 0..tracing.rings {
            let mut ring = Vec::new();
            for (index, layer) in model.layers.iter().enumerate() {
                let key = round.key.salted(layer.salts.recall);
                for &case in &cases {
                    met.clear();
                    self.recall(model, index, case, tracing.steps, true, &mut met)?;
                    // One draw for each pair, however often they met.
                    let key = key.child(case.into());
                    for meeting in &met {
                        let Some(chance) = tracing.chances.at(index, meeting.place_type) else { continue };
                        if key.draw(meeting.agent)
                            < threshold(self.value(model, chance, Subject::agent(meeting.agent))?)
                        {
                            ring.push(meeting.agent);
                        }
                    }
                }
            }
            ring.sort_unstable();
            ring.dedup();
            // A case is no contact of its own contacts.
            let is_case = |agent: &u32| depth > 0 && named.binary_search(agent).is_ok();
            ring.retain(|agent| found.binary_search(agent).is_err() && !is_case(agent));
            found.extend(&ring);
            found.sort_unstable();
            cases = ring;
        }
        Ok(found)
    }
}
