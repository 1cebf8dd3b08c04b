//! `test`: a diagnostic test. The policy's other actions wait for a positive result.

use crate::compiler::{Compiler, FormulaId, Need, Scope, steps_in};
use crate::disease::StateInfo;
use crate::error::Result;
use crate::formula::Subject;
use crate::policies::acting::Acting;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Reader, View};
use crate::policies::record::Record;
use crate::policies::{Counted, CounterKind};
use crate::random::{Salt, threshold};
use crate::spec::{Names, Numeric, keys};

keys! {
    /// A test.
    pub(super) struct Spec {
        /// Tests them. The policy's other actions apply to those who are positive.
        test: TestSpec = required("test = { sensitivity = 0.9 }"),
    }
}

keys! {
    /// A diagnostic test.
    pub(super) struct TestSpec as "a test" {
        /// The states that it should find. By default the infected ones.
        finds: Option<Names> = optional(),
        /// The chance of a positive result in those states.
        sensitivity: Numeric = defaults_to(1.0),
        /// The chance of a negative result in any other.
        specificity: Numeric = defaults_to(1.0),
        /// The days until the result.
        delay: Numeric = defaults_to(0.0),
        /// The days after a positive result in which an agent is not tested.
        again_after: Numeric = defaults_to(90.0),
    }
}

#[derive(Debug)]
pub(crate) struct Test {
    /// For each state, whether the test should find it.
    pub finds: Vec<bool>,
    pub sensitivity: FormulaId,
    pub specificity: FormulaId,
    pub delay: FormulaId,
    pub again_after: FormulaId,
}

const TESTS: CounterKind = CounterKind::of_events("tests", Counted::Tests);
const DIAGNOSES: CounterKind = CounterKind::of_events("diagnoses", Counted::Diagnoses);
/// A column: the first step in which each agent can be tested.
const TESTABLE_FROM: usize = 0;
/// A schedule: the positive results that have not yet come.
const RESULTS: usize = 0;

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::Once;
    type Action = Test;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Test>> {
        let help = "vaccinate in a policy of its own, with whom = { after = \"this policy\" }";
        self.section.forbid(&["vaccinate"], "beside `test`").map_err(|error| error.help(help))?;
        let spec = self.test;
        let named = spec.finds.map(|finds| compiler.state_list(&finds)).transpose()?;
        let is_found =
            |(index, state): (u8, &StateInfo)| named.as_ref().map_or(state.infected, |all| all.contains(&index));
        Ok(Some(Test {
            finds: (0..).zip(reader.states).map(is_found).collect(),
            sensitivity: compiler.formula(&spec.sensitivity, "the sensitivity", Need::Chance, Scope::AGENT)?,
            specificity: compiler.formula(&spec.specificity, "the specificity", Need::Chance, Scope::AGENT)?,
            delay: compiler.formula(&spec.delay, "the delay", Need::Amount, Scope::DURATION)?,
            again_after: compiler.formula(&spec.again_after, "the number of days", Need::NotNegative, Scope::AGENT)?,
        }))
    }
}

impl Action for Test {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        let wording = describer.wording;
        let found = (0..).zip(&self.finds).filter(|(_, is_found)| **is_found);
        let found: Vec<&str> = found.map(|(state, _)| wording.labels.state(state)).collect();
        vec![format!(
            "tests them for {}{}{}{}, and goes on with those who are positive",
            found.join(" or "),
            wording.clause(", sensitivity", describer.unless(1.0, self.sensitivity)),
            wording.clause(", specificity", describer.unless(1.0, self.specificity)),
            describer.days(", with the result after", describer.unless(0.0, self.delay))
        )]
    }

    fn new_record(&self, agents: u32) -> Record {
        Record::new(agents, 1, 1, 0)
    }

    fn acts_late(&self, compiler: &Compiler<'_>) -> Option<&'static str> {
        (compiler.stated(self.delay).expr.constant() != Some(0.0)).then_some("a result")
    }

    fn counters(&self) -> &'static [CounterKind] {
        &[TESTS, DIAGNOSES]
    }

    /// A result that comes today frees its agent to be tested today.
    fn catch_up(&self, acting: &mut Acting<'_>) -> Result<()> {
        deliver_results(acting)
    }

    fn retain_eligible(&self, view: View<'_>, agents: &mut Vec<u32>) {
        let testable_from = &view.record.columns[TESTABLE_FROM];
        agents.retain(|&agent| testable_from.get(agent) <= view.context.clock.step());
    }

    /// The sample decides the result, whatever becomes of the agent before that comes.
    fn intercept(&self, acting: &mut Acting<'_>, agent: u32) -> Result<bool> {
        let context = acting.context();
        let subject = Subject::agent(agent);
        let key = acting.key_of(agent);
        let has_it = self.finds[context.disease.state(agent)];
        let accuracy = context.value(if has_it { self.sensitivity } else { self.specificity }, subject)?;
        let is_right = key.salted(const { Salt::of("result") }).draw(0) < threshold(accuracy);
        let is_positive = is_right == has_it;
        let delay = context.draw_steps(Some(self.delay), agent, key.salted(const { Salt::of("result's delay") }))?;
        let pause =
            if is_positive { steps_in(context.value(self.again_after, subject)?, context.clock.dt()) } else { 0.0 };

        let now = acting.step();
        let due = now.saturating_add(delay);
        let record = acting.record_mut();
        if is_positive {
            record.schedules[RESULTS].add(due, agent);
        }
        record.columns[TESTABLE_FROM].set(agent, due.saturating_add(pause as u32).max(now + 1));
        acting.count(TESTS);
        Ok(true)
    }

    fn finish(&self, acting: &mut Acting<'_>) -> Result<()> {
        deliver_results(acting)
    }
}

/// A result for the dead still counts, and still leads to its contacts.
fn deliver_results(acting: &mut Acting<'_>) -> Result<()> {
    let now = acting.step();
    for agent in acting.record_mut().schedules[RESULTS].take_due(now) {
        acting.count(DIAGNOSES);
        if acting.context().population.is_alive(agent) {
            acting.act_on(agent)?;
        } else {
            acting.note_action(agent);
        }
    }
    Ok(())
}
