//! The states and their roles.

use super::{DiseaseSpec, Transitions};
use crate::compiler::Compiler;
use crate::error::Result;
use crate::limits;
use crate::spec::{Names, Text};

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

/// Refuses names that the compiler would take, but that are a slip or would clash in the output.
pub(crate) fn check_state_names(states: &Names) -> Result<()> {
    let names = &states.values;
    if !(1..=limits::STATES).contains(&names.len()) {
        return Err(states.expected(&format!("from 1 to {} states", limits::STATES)));
    }
    for name in names {
        let text = name.as_str();
        if names.len() == 1 && text.contains([',', ' ']) {
            let error = name.place.error(format!("`{text}` cannot be the name of a state"));
            return Err(error.help("give each state its own quotes: states = [\"S\", \"I\", \"R\"]"));
        }
        let is_column = |other: &Text| Some(other.as_str()) == text.strip_prefix("new_");
        if text == "replicate" || (text.starts_with("new_") && names.iter().any(is_column)) {
            return Err(name
                .place
                .error(format!("`{text}` is already a column of the counts"))
                .help("give this state another name"));
        }
    }
    Ok(())
}

/// For each state, whether one or more of `moves` lead to it from any of `starts`.
pub(crate) fn reached(count: usize, starts: impl IntoIterator<Item = u8>, moves: &[(u8, u8)]) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut open: Vec<u8> = starts.into_iter().collect();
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
    let infections = &transitions.infections;
    let transmits = |state: u8| transitions.transmits(state);
    let incubates = |state: u8| !transmits(state) && !transitions.is_susceptible(state);
    let progressions = transitions.spontaneous.iter().filter(|each| incubates(each.from));
    let moves: Vec<(u8, u8)> = progressions.flat_map(|each| each.outcome.targets().map(|to| (each.from, to))).collect();
    let backward: Vec<(u8, u8)> = moves.iter().map(|&(from, to)| (to, from)).collect();
    let will_transmit = reached(count, infections.iter().map(|each| each.source), &backward);
    let follows_infection = reached(count, infections.iter().flat_map(|each| each.outcome.targets()), &moves);
    let mut infected: Vec<bool> =
        (0..count).map(|state| transmits(state as u8) || (will_transmit[state] && follows_infection[state])).collect();
    for infection in infections {
        let targets = infection.outcome.targets();
        let goes_on = |state: u8| transmits(state) || will_transmit[usize::from(state)];
        let is_dead_end = !targets.clone().any(goes_on);
        for state in targets.filter(|&state| is_dead_end || goes_on(state)) {
            infected[usize::from(state)] = true;
        }
    }
    infected
}

pub(crate) fn read_roles(
    spec: &DiseaseSpec,
    transitions: &Transitions,
    compiler: &mut Compiler<'_>,
) -> Result<Vec<StateInfo>> {
    let stated = |role: &Option<Names>| role.as_ref().map(|names| compiler.state_list(names)).transpose();
    let infected = stated(&spec.infected)?;
    let infectious = stated(&spec.infectious)?;
    let dead = stated(&spec.dead)?;
    let implied = implied_infected(compiler.states.len(), transitions);
    let mut states = Vec::new();
    for (state, item) in (0_u8..).zip(&spec.states.values) {
        let listed = |role: &Option<Vec<u8>>| role.as_ref().map(|states| states.contains(&state));
        let transmits = transitions.transmits(state);
        let has_way_out = transitions.outcomes().any(|(from, _)| from == state);
        let infectious = listed(&infectious).unwrap_or(transmits);
        let is_dead = listed(&dead) == Some(true);
        let info = StateInfo {
            name: item.as_str().to_owned(),
            susceptible: transitions.is_susceptible(state),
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
