//! The quantity of a run that a column of data counts.

use epiflux_core::{Error, Model, Result, Simulation, internal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// How many there are at a row's time.
    Prevalence,
    /// How many came in a row's period.
    Incidence,
    /// How many had come by a row's time.
    Cumulative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Term {
    State(usize),
    Infections,
}

/// A sum of terms of one kind, such as `I + H` or `new_I`.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub kind: Kind,
    terms: Vec<Term>,
}

impl Output {
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let mut known = Vec::new();
        for (prefix, kind) in [("", Kind::Prevalence), ("new_", Kind::Incidence), ("total_", Kind::Cumulative)] {
            let states =
                model.states().iter().enumerate().map(|(index, state)| (state.name.as_str(), Term::State(index)));
            let infections = (kind != Kind::Prevalence).then_some(("infections", Term::Infections));
            known.extend(states.chain(infections).map(|(name, term)| (format!("{prefix}{name}"), kind, term)));
        }
        let mut kinds = Vec::new();
        let mut terms = Vec::new();
        for name in text.split('+').map(str::trim) {
            let Some(&(_, kind, term)) = known.iter().find(|(known, ..)| known == name) else {
                let error = Error::bad_input(format!("the scenario has no output `{name}`"));
                return Err(internal::suggest(error, name, known.iter().map(|(name, ..)| name)));
            };
            if terms.contains(&term) || kinds.iter().any(|&other| other != kind) {
                return Err(Error::bad_input(format!("the terms of `{text}` cannot be added"))
                    .help("add different states, or the `new_` of different states, or their `total_`"));
            }
            kinds.push(kind);
            terms.push(term);
        }
        Ok(Self { kind: kinds[0], terms })
    }

    /// The number now or, unless it is a prevalence, the number that came in the last step.
    pub fn read(&self, simulation: &Simulation, new_infections: u64) -> u64 {
        let row = if self.kind == Kind::Prevalence { simulation.counts() } else { simulation.entries() };
        self.terms
            .iter()
            .map(|term| if let Term::State(state) = term { row[*state].into() } else { new_infections })
            .sum()
    }
}
