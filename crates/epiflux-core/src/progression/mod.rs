//! Decides the course of a disease within an agent: who leaves a state without a contact, when, and for which.

mod outcomes;
mod spontaneous;

pub(crate) use outcomes::{choose_branch, choose_branches, draw_due_steps};
pub(crate) use spontaneous::{Firing, Progression, ProgressionBounds};
