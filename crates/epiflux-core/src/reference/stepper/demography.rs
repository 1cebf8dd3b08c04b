//! Births and natural deaths.

use super::Reference;
use crate::Cause;
use crate::formula::{Expr, Variable};
use crate::random::{Salt, round_fairly, threshold};

impl Reference<'_> {
    pub(super) fn die_and_give_birth(&mut self) {
        let alive: Vec<u32> = self.living().collect();
        if let Some((chance, state)) = self.model.population.demography.deaths {
            for &agent in &alive {
                let draw = self.step_key().salted(const { Salt::of("deaths") }).child(agent.into()).draw(0);
                if draw < threshold(self.of_agent(Some(chance), agent)) {
                    self.enter(agent, state, Cause::NaturalDeath);
                }
            }
        }
        if let births @ Some(_) = self.model.population.demography.births {
            let expected = self.of_step(births) * alive.len() as f64;
            for _ in 0..round_fairly(expected, self.step_key().salted(const { Salt::of("births") })) {
                self.add_agent(0);
            }
        }
    }

    pub(super) fn add_agent(&mut self, state: u8) {
        let known = |variable| match variable {
            Variable::Parameter(index) => Some(self.parameters[usize::from(index)]),
            _ => None,
        };
        let formulas: Vec<Expr> = self.model.formulas.iter().map(|formula| formula.expr.fold(&known)).collect();
        self.world.add_agent(&formulas, &[]).unwrap();
        for (spots, layer) in self.spots.iter_mut().zip(self.world.layers.iter()) {
            spots.extend(layer.spots().and_then(<[_]>::last));
        }
        self.welcome(state);
    }
}
