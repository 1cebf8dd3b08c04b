//! The scenario language: what each feature means, and what each mistake is told.

mod advice;
mod damage;
mod defaults;
mod disease;
mod formulas;
mod fuzz;
mod policies;
mod refusals;
mod warnings;
