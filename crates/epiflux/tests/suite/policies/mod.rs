//! Policies: when they are on, whom they reach, and what each kind does.

mod amounts;
mod city;
mod crowds;
mod ending;
mod idle;
mod past;
mod restrictions;
mod testing;
mod timing;
mod tracing;
mod vaccines;

use crate::support::*;

impl Draft {
    /// One run's value of a counter, from step 1 on.
    fn counted(&self, name: &str) -> Vec<u32> {
        let model = self.compile();
        counter(&model, &runs(&model, 1)[0], name).split_off(1)
    }

    /// Each agent's value of a trait at the end of one run.
    fn final_values(&self, name: &str) -> Vec<f64> {
        let mut simulation = begin(&self.compile());
        while simulation.step().unwrap() {}
        simulation.world().trait_values(name).unwrap().to_vec()
    }

    /// Agent 0 is infectious for good, and linked to this many others, who enter E when it infects them.
    fn star(leaves: u32, steps: u32, strength: &str) -> Self {
        let rows: String = (1..=leaves).map(|leaf| format!("0,{leaf}\n")).collect();
        let draft = Self::new("S E I", steps).transition("S", "E", "caught_from = 'I'").start("I", "ids = [0]");
        draft.links("star", &rows, strength)
    }
}
