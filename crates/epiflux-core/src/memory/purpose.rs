//! What memory is wanted for, and what a user can do if there is none.

use super::Shortage;
use crate::error::Error;

/// How the message of every error for lack of memory starts.
pub const SHORT_OF_MEMORY: &str = "there is not enough memory for ";

/// Something that takes much memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The log of a run's changes of state.
    Events,
    /// A transmission tree.
    Cases,
    /// Counts split by group.
    GroupCounts,
    /// A row of counts for each step.
    Steps,
    /// Who met whom, for tracing.
    History,
    /// Agents who join a run.
    Newcomers,
    /// Links whose number shows only once they are drawn.
    Links,
    /// The contacts that infect in one step, of which each target keeps the first.
    Exposures,
    /// A town's places, streets and distances.
    Town,
    /// The pixels of a picture.
    Picture,
    /// Results that are kept from run to run.
    Results,
    /// A copy of a run, or of a part of it, that a caller asks for.
    Copy,
}

impl Purpose {
    /// Whether its memory is soon given back or used again.
    pub(super) fn is_passing(self) -> bool {
        matches!(self, Self::Exposures | Self::Links | Self::Picture)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Events => (
                "the log of events",
                "use fewer agents, steps or replicates; the command line keeps only one step's events",
            ),
            Self::Cases => ("the record of who infected whom", "use fewer steps or agents"),
            Self::GroupCounts => (
                "the counts by group",
                "use fewer groups, steps or replicates, or have the command line write them to a file",
            ),
            Self::Steps => ("the counts of every step", "use fewer steps"),
            Self::History => {
                ("the contacts that tracing remembers", "look fewer days back, or use fewer agents or contacts")
            }
            Self::Newcomers => {
                ("the agents who are born or added", "lower the births or use fewer steps: the dead take memory too")
            }
            Self::Copy => {
                ("this copy of the run's data", "use fewer agents or steps, or drop earlier copies and results")
            }
            Self::Exposures => (
                "the contacts that infect in one step",
                "use fewer agents, fewer contacts for each, or a lower chance with shorter steps",
            ),
            Self::Town => ("the town", "use fewer places or zones"),
            Self::Picture => ("a picture", "leave it out, or draw it as SVG where that is offered"),
            Self::Links => ("the links of a layer", "use fewer agents, or fewer links for each"),
            Self::Results => (
                "the results that have gathered",
                "use fewer runs or steps, or have the command line write the results to a file",
            ),
        }
    }

    pub(super) fn error(self, shortage: Shortage) -> Error {
        let (what, advice) = self.words();
        shortage.error(what, "", advice)
    }

    /// The error where this has left no room for something else.
    pub fn blame(self) -> Error {
        let (what, advice) = self.words();
        Error::bad_input(format!("{SHORT_OF_MEMORY}{what}")).help(advice)
    }
}

impl Shortage {
    /// The figures are in the help, so that the message, which a sweep keeps, is the same on every machine.
    pub fn error(self, what: &str, need: &str, advice: &str) -> Error {
        Error::bad_input(format!("{SHORT_OF_MEMORY}{what}")).help(format!("{advice} ({need}{self})"))
    }
}

impl Error {
    /// Whether the same work might succeed with more memory.
    pub(crate) fn is_short_of_memory(&self) -> bool {
        self.message().contains(SHORT_OF_MEMORY)
    }
}

/// A number of bytes, in words.
pub(crate) fn amount(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}
