//! What a run counts in each step, beside the states.

/// What a [`Counter`](crate::Counter) counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// Infections through a layer.
    Infections,
    /// 1 if a policy was on, and else 0.
    On,
    /// Agents on whom a policy acted.
    Picked,
    /// Tests taken.
    Tests,
    /// Positive results that came, true or false.
    Diagnoses,
    /// Shots given.
    Doses,
    /// Living agents who were under a policy. Its sum times `dt` is the days spent under it.
    Under,
    /// Agents who qualified for a policy whose places were all taken.
    Waiting,
}

/// All that is said of one kind of counter. An action declares those of its own in its own file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CounterKind {
    /// Its part of a column's name.
    pub name: &'static str,
    /// What follows its total in a summary.
    pub unit: &'static str,
    /// The nearest of the public sorts.
    pub counted: Counted,
    /// Whether it counts who or what is in some condition, so that its total is in days.
    pub is_lasting: bool,
}

impl CounterKind {
    pub const INFECTIONS: Self = Self::of_events("infections", Counted::Infections);
    pub(super) const PICKED: Self = Self::of_events("picked", Counted::Picked);
    pub(super) const ON: Self = Self { name: "on", unit: "days on", counted: Counted::On, is_lasting: true };
    pub(super) const UNDER: Self =
        Self { name: "under", unit: "agent-days under it", counted: Counted::Under, is_lasting: true };
    pub(super) const WAITING: Self =
        Self { name: "waiting", unit: "agent-days without a place", counted: Counted::Waiting, is_lasting: true };

    /// Its name is its unit too.
    pub(super) const fn of_events(name: &'static str, counted: Counted) -> Self {
        Self { name, unit: name, counted, is_lasting: false }
    }
}
