//! `vaccinate`: a course of shots, and the protection against infection that they give.

use crate::blocks::Trial;
use crate::compiler::{Compiler, FormulaId, Need, Scope};
use crate::context::Setting;
use crate::error::Result;
use crate::formula::Subject;
use crate::policies::acting::Acting;
use crate::policies::action::{Action, ActionSpec, Describer, Effect, Prospect, Reader, View};
use crate::policies::record::Record;
use crate::policies::{Counted, CounterKind};
use crate::random::Salt;
use crate::spec::{Choice, Numeric, OneOrMore, Options, keys};

keys! {
    /// A vaccine.
    pub(super) struct Spec {
        /// Gives each one course of a vaccine.
        vaccinate: VaccineSpec = required("vaccinate = { efficacy = 0.9 }"),
    }
}

keys! {
    /// A vaccine.
    pub(super) struct VaccineSpec as "`vaccinate`" {
        /// The protection against infection, or a list with its value after each shot.
        efficacy: OneOrMore<Numeric> = required("efficacy = 0.9, or efficacy = [0.5, 0.9] for two shots"),
        /// Gives only this many of the shots that `efficacy` lists.
        shots: Option<Numeric> = optional(),
        /// The days between shots.
        interval: Option<Numeric> = optional(),
        /// The days from a shot to its effect.
        onset: Numeric = defaults_to(0.0),
        /// The days in which the efficacy halves. By default it lasts.
        half_life: Option<Numeric> = optional(),
        /// Whether the efficacy lowers each contact's chance, or is the share who are protected.
        protection: Choice<Protection> = defaults_to("leaky"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protection {
    Leaky,
    AllOrNothing,
}

impl Options for Protection {
    const WHAT: &str = "protection";
    const ALL: &[(&str, Self)] = &[("leaky", Self::Leaky), ("all-or-nothing", Self::AllOrNothing)];
}

#[derive(Debug)]
pub(crate) struct Vaccine {
    /// After each shot that is given.
    pub efficacies: Vec<FormulaId>,
    pub interval: Option<FormulaId>,
    pub onset: FormulaId,
    pub half_life: Option<FormulaId>,
    pub protection: Protection,
}

const DOSES: CounterKind = CounterKind::of_events("doses", Counted::Doses);
// Columns: an agent's shots, those that have taken effect, the step in which the last did, and its efficacy as the bits
// of an `f32`.
const SHOTS: usize = 0;
const SHOTS_IN_EFFECT: usize = 1;
const PROTECTED_IN: usize = 2;
const EFFICACY: usize = 3;
// Schedules: later shots, and shots that have not yet taken effect.
const NEXT_SHOTS: usize = 0;
const ONSETS: usize = 1;
// Numbers: the half-life in this step, and all shots that have taken effect.
const HALF_LIFE: usize = 0;
const ALL_IN_EFFECT: usize = 1;

impl ActionSpec for Spec {
    const EFFECT: Effect = Effect::Once;
    type Action = Vaccine;

    fn compile(self, reader: &Reader<'_>, compiler: &mut Compiler<'_>) -> Result<Option<Vaccine>> {
        let spec = self.vaccinate;
        let vaccine = Vaccine {
            efficacies: spec.read_efficacies(compiler)?,
            interval: compiler.optional(spec.interval.as_deref(), "the interval", Need::Amount, Scope::DURATION)?,
            onset: compiler.formula(&spec.onset, "the onset", Need::Amount, Scope::DURATION)?,
            half_life: compiler.optional(spec.half_life.as_deref(), "the half-life", Need::Positive, Scope::STEP)?,
            protection: compiler.choice(&spec.protection)?,
        };
        if let Some(share) = reader.endless_share {
            let finding = share.error("this share of those who are left is vaccinated in every step, until all are");
            compiler
                .warn(finding.help("to give it once, add at_most = \"dt\"; for a pace, give `per_day` or `chance`"));
        }
        Ok(Some(vaccine))
    }
}

impl VaccineSpec {
    fn read_efficacies(&self, compiler: &mut Compiler<'_>) -> Result<Vec<FormulaId>> {
        let read = |each: &Numeric| compiler.formula(each, "the efficacy", Need::Chance, Scope::AGENT);
        let mut efficacies: Vec<FormulaId> = self.efficacy.values.iter().map(read).collect::<Result<_>>()?;
        match efficacies.len() {
            0 => return Err(self.efficacy.expected("an efficacy for each shot")),
            1 if self.shots.is_none() => self.section.forbid(&["interval"], "with one shot")?,
            1 => {}
            _ => _ = self.section.require("interval", "interval = 21, the days between shots")?,
        }
        if let Some(shots) = &self.shots {
            let need = Need::Whole { min: 1.0, max: efficacies.len() as f64 };
            let help = "give from 1 to as many shots as `efficacy` lists values, as in efficacy = [0.5, 0.9]";
            efficacies.truncate(compiler.constant(shots, "`shots`", need).map_err(|error| error.help(help))? as usize);
        }
        Ok(efficacies)
    }
}

impl Action for Vaccine {
    fn describe(&self, describer: Describer<'_>) -> Vec<String> {
        let efficacies: Vec<String> =
            self.efficacies.iter().map(|&efficacy| describer.wording.value(efficacy)).collect();
        vec![format!(
            "vaccinates them: {} protection of {}{}{}{}",
            if self.protection == Protection::Leaky { "leaky" } else { "all-or-nothing" },
            efficacies.join(", then "),
            describer.days(", with shots apart by", self.interval.filter(|_| efficacies.len() > 1)),
            describer.days(", taking effect after", describer.unless(0.0, self.onset)),
            describer.days(", halving every", self.half_life)
        )]
    }

    fn new_record(&self, agents: u32) -> Record {
        Record::new(agents, 4, 2, 2)
    }

    fn acts_late(&self, _compiler: &Compiler<'_>) -> Option<&'static str> {
        (self.efficacies.len() > 1).then_some("a later shot")
    }

    fn counters(&self) -> &'static [CounterKind] {
        &[DOSES]
    }

    fn begin_step(&self, acting: &mut Acting<'_>) -> Result<()> {
        if let Some(half_life) = self.half_life {
            acting.record_mut().numbers[HALF_LIFE] = acting.context().value(half_life, Subject::NOBODY)?;
        }
        Ok(())
    }

    /// Later shots come before first ones, and the longest overdue first.
    fn catch_up(&self, acting: &mut Acting<'_>) -> Result<()> {
        let doses = acting.allowance()?;
        let now = acting.step();
        let mut used = 0;
        while used < doses
            && let Some((step, mut due)) = acting.record_mut().schedules[NEXT_SHOTS].take_first(now)
        {
            let picker = acting.picker();
            due.retain(|&agent| picker.context.population.is_alive(agent));
            let mut served = picker.front_of(&due, doses - used)?;
            served.sort_unstable();
            let next_shots = &mut acting.record_mut().schedules[NEXT_SHOTS];
            due.into_iter()
                .filter(|agent| served.binary_search(agent).is_err())
                .for_each(|agent| next_shots.add(step, agent));
            used += served.len();
            served.into_iter().try_for_each(|agent| acting.act_on(agent))?;
        }
        acting.spend(used);
        Ok(())
    }

    fn retain_eligible(&self, view: View<'_>, agents: &mut Vec<u32>) {
        let shots = &view.record.columns[SHOTS];
        agents.retain(|&agent| shots.get(agent) == 0);
    }

    fn apply(&self, acting: &mut Acting<'_>, agent: u32) -> Result<()> {
        let context = acting.context();
        let key = acting.key_of(agent);
        let onset = context.draw_steps(Some(self.onset), agent, key.salted(const { Salt::of("onset") }))?;
        let interval = context.draw_steps(self.interval, agent, key.salted(const { Salt::of("interval") }))?;
        let now = acting.step();
        let record = acting.record_mut();
        let shots = record.columns[SHOTS].get(agent) + 1;
        record.columns[SHOTS].set(agent, shots);
        record.schedules[ONSETS].add(now.saturating_add(onset), agent);
        if (shots as usize) < self.efficacies.len() {
            record.schedules[NEXT_SHOTS].add(now.saturating_add(interval.max(1)), agent);
        }
        acting.count(DOSES);
        Ok(())
    }

    /// The shots that are due take effect.
    fn finish(&self, acting: &mut Acting<'_>) -> Result<()> {
        let now = acting.step();
        let coming_step = acting.context().clock.coming_step();
        while let Some((_, agents)) = acting.record_mut().schedules[ONSETS].take_first(now) {
            for agent in agents {
                let earlier = acting.record().columns[SHOTS_IN_EFFECT].get(agent);
                let efficacy = acting.context().value(self.efficacies[earlier as usize], Subject::agent(agent))?;
                let record = acting.record_mut();
                record.columns[SHOTS_IN_EFFECT].set(agent, earlier + 1);
                record.columns[PROTECTED_IN].set(agent, coming_step);
                record.columns[EFFICACY].set(agent, (efficacy as f32).to_bits());
                record.numbers[ALL_IN_EFFECT] += 1.0;
            }
        }
        Ok(())
    }

    fn damps_contacts(&self, prospect: Prospect<'_>) -> bool {
        prospect.record.numbers[ALL_IN_EFFECT] > 0.0
    }

    fn contact_factor(&self, view: View<'_>, _setting: Setting, pair: Subject) -> Result<f64> {
        Ok(1.0 - self.protection(view, pair.agent))
    }

    fn damp_all(&self, view: View<'_>, _setting: Setting, trials: &[Trial], factors: &mut [f64]) {
        trials.iter().for_each(|trial| view.record.columns[EFFICACY].prefetch(trial.pair.agent));
        factors
            .iter_mut()
            .zip(trials)
            .for_each(|(factor, trial)| *factor *= 1.0 - self.protection(view, trial.pair.agent));
    }

    fn protects(&self) -> bool {
        true
    }

    /// Under all-or-nothing each agent has one draw for life, so a second shot protects the same agents and more.
    #[inline]
    fn protection(&self, view: View<'_>, agent: u32) -> f64 {
        let View { context, salt, record, .. } = view;
        let clock = context.clock;
        let mut efficacy = f64::from(f32::from_bits(record.columns[EFFICACY].get(agent)));
        if efficacy == 0.0 {
            return 0.0;
        }
        if self.half_life.is_some() {
            let steps = clock.coming_step().saturating_sub(record.columns[PROTECTED_IN].get(agent));
            efficacy *= libm::exp2(-(f64::from(steps) * clock.dt()) / record.numbers[HALF_LIFE]);
        }
        match self.protection {
            Protection::Leaky => efficacy,
            Protection::AllOrNothing => {
                let luck = clock.lifelong_key().salted(salt).salted(const { Salt::of("take") }).unit(agent.into());
                f64::from(luck < efficacy)
            }
        }
    }
}
