//! Visits every agent and every contact, and evaluates every formula in full.
//!
//! It shares the addresses of its draws with the engine, and the world's layers, but none of the engine's code. Only in a
//! pooled layer does it draw differently: there each pair has a draw of its own. So has each choice of a place in a town.

mod changes;
mod contacts;
mod demography;
mod edits;
mod first_cases;
mod formulas;
mod policies;
mod spontaneous;
mod town;
mod tracing;

use std::sync::Arc;

use crate::clock::Order;
use crate::disease::StateRules;
use crate::layers::Spot;
use crate::layers::walkers::Walk;
use crate::model::Model;
use crate::policies::Time;
use crate::random::{Key, Salt, Vectors, threshold};
use crate::{Cause, Event, Whereabouts, World};

#[derive(Default)]
struct Agent {
    state: u8,
    /// The nights since it entered its state, and since it was last infected. A night is a step's own transitions.
    streak: u32,
    since_infection: Option<u32>,
    /// The streak at which each timer of its state runs out.
    due: Vec<u32>,
    /// Each state that it has left, in order.
    history: Vec<u8>,
    /// How often it has been moved where no transition could: by an edit, or by a policy after it left its target.
    jumps: u32,
    place: u32,
    energy: u32,
    /// For each outing that is fixed, the weight of each place. Once it has gone, only that place has any.
    haunts: Vec<Vec<f64>>,
    /// For each policy.
    records: Vec<policies::Record>,
}

pub(super) struct Reference<'m> {
    model: &'m Model,
    key: Key,
    step: u32,
    /// Whether this step's night is still to come.
    is_daytime: bool,
    outing: Option<usize>,
    agents: Vec<Agent>,
    parameters: Vec<f64>,
    /// The counts that formulas read.
    opening_counts: Vec<u32>,
    policies: Vec<policies::Status>,
    /// Each step so far, if any policy traces or it `remembers`.
    past: Vec<tracing::Past>,
    pub remembers: bool,
    pub policies_fired: Vec<bool>,
    pub world: World,
    /// For each layer, each agent's position if it has a grid. The world has only those at the start.
    pub spots: Vec<Vec<Spot>>,
    pub events: Vec<Event>,
    pub infections: u64,
    pub whereabouts: Vec<Whereabouts>,
}

impl<'m> Reference<'m> {
    pub fn new(model: &'m Arc<Model>, seed: u64, replicate: u64) -> Self {
        let world = World::generate(model, seed, replicate, Vectors::OFF).unwrap();
        let mut reference = Self {
            model,
            key: Key::of_run(seed, replicate),
            step: 0,
            is_daytime: false,
            outing: None,
            agents: Vec::new(),
            parameters: model.parameters().iter().map(|parameter| parameter.number(model.words())).collect(),
            opening_counts: Vec::new(),
            policies: vec![policies::Status::default(); model.policies.len()],
            past: Vec::new(),
            remembers: false,
            policies_fired: vec![false; model.policies.len()],
            spots: world.layers.iter().map(|layer| layer.spots().unwrap_or_default().to_vec()).collect(),
            world,
            events: Vec::new(),
            infections: 0,
            whereabouts: Vec::new(),
        };
        let states = reference.first_states();
        let count = |state| states.iter().filter(|&&other| other == state).count() as u32;
        reference.opening_counts = (0..model.disease.rules.len() as u8).map(count).collect();
        let dead: Vec<u32> = (0..)
            .zip(&states)
            .filter(|(_, state)| model.disease.rules[usize::from(**state)].dead)
            .map(|(agent, _)| agent)
            .collect();
        // The first stays can read the degrees that these leave.
        reference.world.layers.drop_dead(&dead);
        states.into_iter().for_each(|state| reference.welcome(state));
        reference.report_deaths();
        reference
    }

    /// In a town, agents take the places in `guide`, each of which must be one that they could have chosen.
    /// With no guide they choose for themselves.
    pub fn step(&mut self, guide: Option<&[Whereabouts]>) {
        self.make_later_settings();
        self.step += 1;
        self.opening_counts = self.counts();
        self.world.renew_layers(self.step, Vectors::OFF, |_, _| ()).unwrap();
        self.switch_policies();
        self.is_daytime = true;
        self.apply_policies(|time| matches!(time, Time::Morning));
        self.count_those_under();
        self.note_links();
        if let Some((layer, day)) = self.model.day() {
            self.spend_day(layer, day, guide);
        }
        self.is_daytime = false;
        for agent in &mut self.agents {
            agent.streak += 1;
            agent.since_infection = agent.since_infection.map(|nights| nights + 1);
        }
        match self.model.timeline.order {
            Order::Synchronous => self.all_at_once(),
            Order::Shuffled => {
                let positions = self.step_key().salted(Salt::of("order"));
                let mut queue: Vec<u32> = self.everyone().collect();
                queue.sort_by_key(|&agent| positions.bits(agent));
                queue.into_iter().for_each(|agent| self.take_turn(agent, None));
            }
            Order::Sampled => {
                for turn in self.everyone() {
                    let key = self.step_key().salted(Salt::of("turn")).child(turn.into());
                    self.take_turn(key.scaled(self.agents.len() as u64) as u32, Some(key));
                }
            }
        }
        self.let_a_step_pass();
        self.apply_policies(|time| matches!(time, Time::Evening));
        self.die_and_give_birth();
        self.report_deaths();
    }

    fn all_at_once(&mut self) {
        self.living().collect::<Vec<_>>().into_iter().for_each(|agent| self.note_turn(agent, None));
        let infections: Vec<_> = self.living().flat_map(|agent| self.meet(agent, None)).collect();
        let transitions: Vec<_> =
            self.everyone().map(|agent| self.spontaneous_transition(agent, self.stay_step_key(agent))).collect();
        let infections = contacts::first_to_arrive(infections);
        for (agent, transition) in self.everyone().zip(transitions) {
            match (infections.get(&agent), transition) {
                (Some(infection), _) => self.infect(agent, infection),
                (None, Some(transition)) => self.follow(agent, &transition.outcome, Cause::Transition),
                (None, None) => {}
            }
        }
        self.everyone().for_each(|agent| self.walk(agent, None));
    }

    /// Under the sampled order the draws of a turn follow from its own key.
    fn take_turn(&mut self, agent: u32, turn: Option<Key>) {
        if self.rules(agent).dead {
            return;
        }
        self.note_turn(agent, turn);
        let infections = contacts::first_to_arrive(self.meet(agent, turn));
        for (&target, infection) in &infections {
            self.infect(target, infection);
        }
        if !infections.contains_key(&agent)
            && let Some(transition) = self.spontaneous_transition(agent, turn.unwrap_or(self.stay_step_key(agent)))
        {
            self.follow(agent, &transition.outcome, Cause::Transition);
        }
        self.walk(agent, turn);
    }

    fn walk(&mut self, agent: u32, turn: Option<Key>) {
        let (key, lane) = turn.map_or((self.step_key(), agent), |key| (key, 0));
        for (index, layer) in self.model.layers.iter().enumerate() {
            let Some(walk) = layer.kind_as::<Walk>() else { continue };
            let stay = walk.stay.map_or(0.0, |stay| self.of_agent(Some(stay), agent));
            let can_move = !self.rules(agent).dead && !self.is_kept_in(agent, key, lane);
            if can_move && key.salted(layer.salts.own("stay")).draw(lane) >= threshold(stay) {
                let spot = &mut self.spots[index][agent as usize];
                *spot = walk.from(*spot, key.salted(layer.salts.own("direction")).bits(lane));
            }
        }
    }

    pub fn states(&self) -> Vec<u8> {
        self.agents.iter().map(|agent| agent.state).collect()
    }

    pub fn counts(&self) -> Vec<u32> {
        let count = |state| self.agents.iter().filter(|agent| agent.state == state).count() as u32;
        (0..self.model.disease.rules.len() as u8).map(count).collect()
    }

    pub fn attack_rate(&self) -> f64 {
        self.agents.iter().filter(|agent| agent.since_infection.is_some()).count() as f64 / self.agents.len() as f64
    }

    fn everyone(&self) -> std::ops::Range<u32> {
        0..self.agents.len() as u32
    }

    fn living(&self) -> impl Iterator<Item = u32> {
        self.everyone().filter(|&agent| !self.rules(agent).dead)
    }

    fn agent(&self, agent: u32) -> &Agent {
        &self.agents[agent as usize]
    }

    fn rules(&self, agent: u32) -> &'m StateRules {
        &self.model.disease.rules[usize::from(self.agent(agent).state)]
    }

    fn step_key(&self) -> Key {
        self.key.salted(const { Salt::of("step") }).child(self.step.into())
    }

    /// Each outing draws afresh.
    fn moment_key(&self) -> Key {
        self.outing().map_or(self.step_key(), |outing| self.step_key().salted(outing.salt))
    }

    /// Each stay in a state draws afresh, and its draws do not depend on when it began.
    fn stay_key(&self, agent: u32) -> Key {
        let Agent { state, history, jumps, .. } = self.agent(agent);
        let rules = self.rules(agent);
        // Where only a jump leads back to a state, the number of jumps tells the stays apart.
        let counted = *jumps == 0 || rules.counts_stays;
        let earlier_stays = history.iter().filter(|&left| counted && left == state).count() as u64;
        let key = self.key.salted(rules.salt).child(0).child(earlier_stays << 32 | u64::from(agent));
        if *jumps == 0 { key } else { key.child(u64::from(*jumps) << 32) }
    }

    fn stay_step_key(&self, agent: u32) -> Key {
        self.stay_key(agent).aged(self.agent(agent).streak)
    }
}
