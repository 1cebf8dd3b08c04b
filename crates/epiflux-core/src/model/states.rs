//! The states: their roles, and the rules of each, laid out for the engine.

use super::policies::{Origin, Policy, followers};
use super::transitions::{Exit, Timing, Transitions};
use super::{Order, Turnover};
use crate::compiler::Compiler;
use crate::error::Result;
use crate::limits;
use crate::random::Salt;
use crate::spec::{Item, Section};

/// A state and its roles, which the file states or the transitions imply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateInfo {
    /// Its name, which is also that of its column.
    pub name: String,
    /// An agent in it can be infected by contact.
    pub susceptible: bool,
    /// Entering it from a state that is not infected counts as an infection.
    pub infected: bool,
    /// It counts toward the peak.
    pub infectious: bool,
    /// An agent in it meets nobody, never leaves, and is not counted in `N`.
    pub dead: bool,
}

/// Exits that are tried as one.
#[derive(Debug)]
pub(crate) enum Way {
    Chance(Exit),
    /// They compete as hazards.
    Rates(Vec<Exit>),
    /// The earliest wins. Each has the column of due steps at its own index.
    Timers(Vec<Exit>),
}

impl Way {
    pub fn exits(&self) -> &[Exit] {
        match self {
            Self::Chance(exit) => std::slice::from_ref(exit),
            Self::Rates(exits) | Self::Timers(exits) => exits,
        }
    }

    pub fn salt(&self) -> Salt {
        match self {
            Self::Chance(exit) => exit.salt,
            Self::Rates(_) => const { Salt::of("rates") },
            Self::Timers(_) => const { Salt::of("timers") },
        }
    }
}

/// What the engine needs to know of one state.
#[derive(Debug)]
pub(crate) struct Rules {
    pub salt: Salt,
    /// In the order in which they are tried.
    pub ways: Vec<Way>,
    pub has_timers: bool,
    /// Whether its one way out is a timer that nothing can hold back, so that its list alone says who leaves.
    pub has_lone_timer: bool,
    /// Indices of the routes that infect an agent in this state.
    pub routes: Vec<usize>,
    pub transmits: bool,
    pub infected: bool,
    pub dead: bool,
    /// Whether the engine keeps a list of the agents in it.
    pub listed: bool,
    /// Whether an agent can come back to it, and must then draw afresh.
    pub counts_stays: bool,
    /// For each state, whether transitions and policies can take an agent from here to there.
    pub leads_to: Vec<bool>,
    /// The policies that take up those who enter it.
    pub followers: Vec<usize>,
}

impl Rules {
    pub fn timers(&self) -> &[Exit] {
        self.ways.iter().find(|way| matches!(way, Way::Timers(_))).map_or(&[], Way::exits)
    }

    pub fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.ways.iter().flat_map(Way::exits)
    }
}

pub(super) fn names(disease: &Section) -> Result<&[Item]> {
    let item = disease.require("states", "states = [\"S\", \"I\", \"R\"]")?;
    let names = item.list();
    if !(1..=limits::STATES).contains(&names.len()) {
        return Err(item.expected(&format!("from 1 to {} states", limits::STATES)));
    }
    for name in names {
        let text = name.text()?;
        if names.len() == 1 && text.contains([',', ' ']) {
            let error = name.place.error(format!("`{text}` cannot be the name of a state"));
            return Err(error.help("give each state its own quotes: states = [\"S\", \"I\", \"R\"]"));
        }
        let is_column = |other: &Item| other.text().ok() == text.strip_prefix("new_");
        if text == "replicate" || (text.starts_with("new_") && names.iter().any(is_column)) {
            return Err(name
                .place
                .error(format!("`{text}` is already a column of the counts"))
                .help("give this state another name"));
        }
    }
    Ok(names)
}

/// For each state, whether one or more of `moves` lead to it from any of `starts`.
fn reached(count: usize, starts: impl IntoIterator<Item = u8>, moves: &[(u8, u8)]) -> Vec<bool> {
    let (mut seen, mut open) = (vec![false; count], starts.into_iter().collect::<Vec<u8>>());
    while let Some(state) = open.pop() {
        for &(_, to) in moves.iter().filter(|(from, _)| *from == state) {
            if !std::mem::replace(&mut seen[usize::from(to)], true) {
                open.push(to);
            }
        }
    }
    seen
}

/// The states that transmit, and those on the way from an infection to one of them.
fn implied_infected(count: usize, transitions: &Transitions) -> Vec<bool> {
    let routes = &transitions.routes;
    let transmits = |state: u8| routes.iter().any(|route| route.source == state);
    let incubates = |state: u8| !transmits(state) && !routes.iter().any(|route| route.from == state);
    let exits = transitions.exits.iter().filter(|exit| incubates(exit.from));
    let moves: Vec<(u8, u8)> = exits.flat_map(|exit| exit.outcome.targets().map(|to| (exit.from, to))).collect();
    let backward: Vec<(u8, u8)> = moves.iter().map(|&(from, to)| (to, from)).collect();
    let will_transmit = reached(count, routes.iter().map(|route| route.source), &backward);
    let follows_infection = reached(count, routes.iter().flat_map(|route| route.outcome.targets()), &moves);
    let mut infected: Vec<bool> =
        (0..count).map(|state| transmits(state as u8) || (will_transmit[state] && follows_infection[state])).collect();
    for route in routes {
        let goes_on = |&state: &u8| transmits(state) || will_transmit[usize::from(state)];
        let is_dead_end = !route.outcome.targets().any(|state| goes_on(&state));
        route
            .outcome
            .targets()
            .filter(|state| is_dead_end || goes_on(state))
            .for_each(|state| infected[usize::from(state)] = true);
    }
    infected
}

pub(super) fn roles(
    disease: &Section,
    transitions: &Transitions,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<StateInfo>> {
    let stated = |role| disease.get(role).map(|item| compiler.state_list(item)).transpose();
    let (infected, infectious, dead) = (stated("infected")?, stated("infectious")?, stated("dead")?);
    let implied = implied_infected(compiler.states.len(), transitions);
    let mut states = Vec::new();
    for (state, item) in (0_u8..).zip(names(disease)?) {
        let listed = |role: &Option<Vec<u8>>| role.as_ref().map(|states| states.contains(&state));
        let transmits = transitions.routes.iter().any(|route| route.source == state);
        let has_way_out = transitions.outcomes().any(|(from, _)| from == state);
        let (infectious, is_dead) = (listed(&infectious).unwrap_or(transmits), listed(&dead) == Some(true));
        let info = StateInfo {
            name: item.text()?.to_owned(),
            susceptible: transitions.routes.iter().any(|route| route.from == state),
            infected: listed(&infected).unwrap_or((implied[usize::from(state)] && !is_dead) || infectious),
            infectious,
            dead: is_dead,
        };
        let name = &info.name;
        if info.dead && (has_way_out || transmits || info.infected) {
            let message =
                format!("`{name}` is dead, so it cannot be infected, transmit, or have a transition out of it");
            return Err(item.place.error(message).help("put such agents in a state of their own that is not dead"));
        }
        if !info.infected && (transmits || info.infectious) {
            return Err(item
                .place
                .error(format!("`{name}` is infectious, but not listed as infected"))
                .help("add it to `infected`"));
        }
        if dead.is_none() && !has_way_out && ["d", "dead", "deceased", "died"].contains(&name.to_lowercase().as_str()) {
            let finding = item.place.error(format!("agents in `{name}` count as living, and still meet others"));
            compiler
                .warn(finding.help(format!("add dead = [\"{name}\"] under [disease], or dead = [] if that is meant")));
        }
        states.push(info);
    }
    Ok(states)
}

fn ways(state: u8, transitions: &Transitions) -> Vec<Way> {
    let mut ways = Vec::new();
    for exit in transitions.exits.iter().filter(|exit| exit.from == state).cloned() {
        let group = ways.iter_mut().find_map(|way| match (way, exit.timing) {
            (Way::Rates(group), Timing::Rate) | (Way::Timers(group), Timing::After) => Some(group),
            _ => None,
        });
        match (group, exit.timing) {
            (Some(group), _) => group.push(exit),
            (None, Timing::Chance) => ways.push(Way::Chance(exit)),
            (None, Timing::Rate) => ways.push(Way::Rates(vec![exit])),
            (None, Timing::After) => ways.push(Way::Timers(vec![exit])),
        }
    }
    ways
}

pub(super) fn rules(
    states: &[StateInfo],
    transitions: &Transitions,
    policies: &[Policy],
    turnover: &Turnover,
    order: Order,
) -> Vec<Rules> {
    let mut moves: Vec<(u8, u8)> =
        transitions.outcomes().flat_map(|(from, outcome)| outcome.targets().map(move |to| (from, to))).collect();
    for policy in policies {
        let living = (0..states.len() as u8).filter(|&from| policy.reaches(from) && !states[usize::from(from)].dead);
        moves.extend(
            living
                .flat_map(|from| policy.becomes.iter().map(move |&(to, _)| (from, to)))
                .filter(|(from, to)| from != to),
        );
    }
    moves.extend(turnover.deaths.iter().flat_map(|&(_, to)| {
        (0..states.len() as u8).filter(|&from| !states[usize::from(from)].dead).map(move |from| (from, to))
    }));
    moves.sort_unstable();
    moves.dedup();
    let rules_of = |(state, info): (u8, &StateInfo)| {
        let ways = ways(state, transitions);
        let transmits = transitions.routes.iter().any(|route| route.source == state);
        let listed = order != Order::Sampled && (transmits || !ways.is_empty());
        let draws_by_stay = listed
            || ways.iter().any(|way| matches!(way, Way::Timers(_)))
            || transitions.outcomes().any(|(from, outcome)| from == state && !outcome.is_plain());
        let leads_to = reached(states.len(), [state], &moves);
        Rules {
            salt: Salt::of("state").and(&info.name),
            routes: (0..transitions.routes.len()).filter(|&route| transitions.routes[route].from == state).collect(),
            counts_stays: draws_by_stay && leads_to[usize::from(state)],
            has_timers: ways.iter().any(|way| matches!(way, Way::Timers(_))),
            has_lone_timer: order == Order::Synchronous
                && matches!(&ways[..], [Way::Timers(timers)] if matches!(timers[..], [Exit { when: None, .. }])),
            followers: followers(policies, Origin::State(state)),
            infected: info.infected,
            dead: info.dead,
            ways,
            transmits,
            listed,
            leads_to,
        }
    };
    (0..).zip(states).map(rules_of).collect()
}
