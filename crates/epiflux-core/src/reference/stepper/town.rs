//! A day in a town: each agent weighs every place, and each pair at a place is tried.

use epiflux_data::town::Town;

use super::Reference;
use super::contacts::first_to_arrive;
use super::formulas::About;
use crate::Whereabouts;
use crate::layers::town::{Day, Outing};
use crate::policies::{Site, Time};
use crate::random::{Key, Salt, round_fairly};

impl<'m> Reference<'m> {
    pub(super) fn spend_day(&mut self, layer: usize, day: &'m Day, guide: Option<&[Whereabouts]>) {
        self.everyone().for_each(|agent| self.wake(day, agent));
        self.whereabouts.clear();
        for (index, outing) in day.outings.iter().enumerate() {
            self.outing = Some(index);
            for agent in self.active() {
                self.go_out(day, index, agent, guide.map(|guide| guide[index].places[agent as usize]));
            }
            self.meet_at_places(layer);
            self.apply_policies(|time| matches!(time, Time::AtPlaces { .. }));
            self.whereabouts.push(Whereabouts {
                outing: outing.name.clone(),
                places: self.agents.iter().map(|agent| agent.place).collect(),
                states: self.states(),
                in_group: self.everyone().map(|agent| self.is_active(agent)).collect(),
            });
            self.active().into_iter().for_each(|agent| self.agents[agent as usize].energy -= 1);
        }
        self.outing = None;
    }

    fn wake(&mut self, day: &Day, agent: u32) {
        let key = self.step_key().child(agent.into()).salted(const { Salt::of("energy") });
        let draw = |energy| round_fairly(self.evaluate(Some(energy), About::agent(agent), key), key);
        self.agents[agent as usize].energy = day.energy.map_or(u32::MAX, draw);
        self.agents[agent as usize].place = self.world.homes().unwrap()[agent as usize];
        if self.agent(agent).haunts.is_empty() {
            let weigh = |outing: &Outing| if outing.fixed { self.weigh(outing, agent) } else { Vec::new() };
            self.agents[agent as usize].haunts = day.outings.iter().map(weigh).collect();
        }
    }

    fn go_out(&mut self, day: &Day, index: usize, agent: u32, guide: Option<u32>) {
        let outing = &day.outings[index];
        let from = self.agent(agent).place;
        let is_restricted = day.restricted.is_some() && self.holds(day.restricted, agent);
        let to = if is_restricted || self.is_kept_in(agent, self.step_key(), agent) {
            from
        } else if let Some(priority) = day.priorities.iter().find(|priority| self.holds(Some(priority.when), agent)) {
            self.nearest(&priority.types, from)
        } else if !self.holds(outing.who, agent) {
            from
        } else if outing.fixed {
            let mut weights = std::mem::take(&mut self.agents[agent as usize].haunts[index]);
            let chosen = self.choose(&mut weights, agent, guide);
            self.agents[agent as usize].haunts[index] = weights;
            chosen.unwrap_or(from)
        } else {
            self.choose(&mut self.weigh(outing, agent), agent, guide).unwrap_or(from)
        };
        let to = self.arrival(from, to);
        assert_eq!(guide.unwrap_or(to), to, "agent {agent} at `{}` in step {}", outing.name, self.step);
        self.agents[agent as usize].place = to;
    }

    /// The weight of each of the town's places, from where the agent now is.
    fn weigh(&self, outing: &Outing, agent: u32) -> Vec<f64> {
        let from = self.agent(agent).place;
        let range = outing.range.map_or(f64::INFINITY, |range| self.of_step(Some(range)));
        let mut weights = vec![0.0; self.town().plan.places.len()];
        for place in self.places_of(&outing.types).filter(|&place| place != from && self.metres(from, place) <= range) {
            let about = About { distance: Some(self.metres(from, place)), ..About::agent(agent) };
            weights[place as usize] = self.evaluate(outing.weight, about, Key::default());
        }
        weights
    }

    /// Whoever finds a place closed stays where it was.
    fn arrival(&self, from: u32, to: u32) -> u32 {
        let sites = [Site::Layer(self.model.day().unwrap().0), Site::PlaceType(self.kind_of(to))];
        if sites.into_iter().any(|site| self.is_closed(site)) { from } else { to }
    }

    /// Nothing if no place has any weight. Only the places that it may have chosen keep theirs.
    fn choose(&self, weights: &mut [f64], agent: u32, guide: Option<u32>) -> Option<u32> {
        let key = self.moment_key().salted(const { Salt::of("reference choice") }).child(agent.into());
        let mut luck = key.unit(0) * weights.iter().sum::<f64>();
        let own = (0..).zip(&*weights).find_map(|(place, weight)| {
            luck -= weight;
            (luck < 0.0).then_some(place)
        })?;
        let from = self.agent(agent).place;
        for (place, weight) in (0..).zip(&mut *weights) {
            *weight *= f64::from(guide.map_or(place == own, |seen| self.arrival(from, place) == seen));
        }
        Some(weights.iter().position(|&weight| weight > 0.0).map_or(own, |place| place as u32))
    }

    /// Distances through zones tie, and say nothing of the agent's own zone: there a straight line decides.
    fn nearest(&self, types: &str, from: u32) -> u32 {
        let Town { plan, distances } = self.town();
        let least = self.places_of(types).map(|place| self.metres(from, place)).fold(f64::INFINITY, f64::min);
        let near = self.places_of(types).filter(|&place| {
            self.metres(from, place) == least || distances.zone_of[place as usize] == distances.zone_of[from as usize]
        });
        let apart = |place: u32| {
            let [x, y] = plan.places[place as usize].at;
            let [from_x, from_y] = plan.places[from as usize].at;
            (x - from_x).powi(2) + (y - from_y).powi(2)
        };
        near.min_by(|&one, &other| apart(one).total_cmp(&apart(other))).unwrap()
    }

    fn meet_at_places(&mut self, layer: usize) {
        let mut infections = Vec::new();
        for place in 0..self.town().plan.places.len() as u32 {
            let group = self.group_at(place);
            self.note_group(layer, Some(self.kind_of(place)), group.clone());
            for &agent in &group {
                infections.extend(self.meet_group(layer, agent, &group, self.moment_key().child(agent.into())));
            }
        }
        for (target, infection) in first_to_arrive(infections) {
            self.infect(target, &infection);
        }
    }

    fn is_active(&self, agent: u32) -> bool {
        !self.rules(agent).dead && self.agent(agent).energy > 0
    }

    fn active(&self) -> Vec<u32> {
        self.everyone().filter(|&agent| self.is_active(agent)).collect()
    }

    pub(super) fn group_at(&self, place: u32) -> Vec<u32> {
        self.everyone().filter(|&agent| self.agent(agent).place == place && self.is_active(agent)).collect()
    }

    /// `types` are in words, as in "workplace or education".
    pub(super) fn places_of(&self, types: &str) -> impl Iterator<Item = u32> {
        let places = 0..self.town().plan.places.len() as u32;
        let names: Vec<&str> = types.split(" or ").collect();
        places.filter(move |&place| names.contains(&self.type_of(place)))
    }

    pub(super) fn type_of(&self, place: u32) -> &'m str {
        &self.town().plan.types[self.kind_of(place)]
    }

    pub(super) fn kind_of(&self, place: u32) -> usize {
        self.town().plan.places[place as usize].kind.into()
    }

    fn metres(&self, from: u32, to: u32) -> f64 {
        let distances = &self.town().distances;
        let [from, to] = [from, to].map(|place| distances.zone_of[place as usize] as usize);
        distances.metres[from * distances.zones + to].into()
    }

    pub(super) fn outing(&self) -> Option<&'m Outing> {
        Some(&self.model.day()?.1.outings[self.outing?])
    }

    fn town(&self) -> &'m Town {
        self.model.town().unwrap()
    }
}
