//! The first replicate's counts, and the ensemble's bands as they form.

use std::collections::BTreeSet;

use epiflux::{Counted, Figures, Model, Replicate, Result};
use epiflux_core::internal;
use epiflux_core::internal::memory::{self, Purpose};
use epiflux_report::{Curves, Role, State};
use serde_json::json;

use crate::pictures::{self, fault};
use crate::studio::reply::{Message, Reply, Throttle};
use crate::studio::setup::{Backend, Setup};

/// [`Curves`] takes whole numbers, so the attack rate goes in as so many parts of the whole.
const PARTS: f64 = 1e9;

/// A name, the parts that one unit is counted in, and how to read the figure.
type Figure = (&'static str, f64, fn(&Figures) -> f64);

const FIGURES: [Figure; 4] = [
    ("attackRate", PARTS, |run| run.attack_rate),
    ("peak", 1.0, |run| run.peak.into()),
    ("peakStep", 1.0, |run| run.peak_step.into()),
    ("deaths", 1.0, |run| run.deaths.into()),
];

pub fn answer(backend: &Backend, setup: Setup, reply: &dyn Reply) -> Result<()> {
    let prepared = backend.prepare(&setup)?;
    let model = &prepared.model;
    let total = prepared.ensemble.replicates;
    let mut gathered = Gathered::new(model, &pictures::states(model))?;
    let mut throttle = Throttle::new(reply);
    let deliver = |replicate| {
        gathered.add(replicate)?;
        throttle.send(gathered.done == total, || reply.send(gathered.message(total)))
    };
    prepared.ensemble.stream(model, reply.control(), |replicate| replicate, deliver).map(drop)
}

struct Gathered<'a> {
    model: &'a Model,
    done: u64,
    first: Option<Replicate>,
    counts: Curves,
    entries: Curves,
    /// One row, with a column for each figure.
    figures: Curves,
    sums: [f64; FIGURES.len()],
    fired: Vec<bool>,
    warnings: BTreeSet<String>,
}

impl<'a> Gathered<'a> {
    fn new(model: &'a Model, states: &[State]) -> Result<Self> {
        let curves = |states: &[State]| Curves::new(states, 1.0).map_err(fault);
        Ok(Self {
            model,
            done: 0,
            first: None,
            counts: curves(states)?,
            entries: curves(states)?,
            figures: curves(&FIGURES.map(|(name, ..)| State::new(name, Role::Other)))?,
            sums: Default::default(),
            warnings: BTreeSet::new(),
            fired: vec![false; model.policy_names().count()],
        })
    }

    fn add(&mut self, replicate: Replicate) -> Result<()> {
        // The curves keep its counts and its entries.
        let _room = memory::claim(2.0 * memory::bytes_of(&replicate), Purpose::Results)?;
        // A run that stopped early stays as it was, and so has no more entries.
        let mut entries = replicate.entries.clone();
        entries.resize((self.model.steps() as usize + 1) * self.model.states().len(), 0);
        let figures = FIGURES.map(|(_, parts, read)| (read(&replicate.figures) * parts).round() as u32);
        let added = self.counts.add(&replicate.counts).and(self.entries.add(&entries));
        added.and(self.figures.add(&figures)).map_err(fault)?;
        self.sums.iter_mut().zip(FIGURES).for_each(|(sum, (.., read))| *sum += read(&replicate.figures));
        self.fired.iter_mut().zip(&replicate.policies_fired).for_each(|(ever, now)| *ever |= now);
        self.warnings.extend(internal::new_warnings(self.model, &replicate.warnings).cloned());
        self.done += 1;
        self.first.get_or_insert(replicate);
        Ok(())
    }

    fn message(&self, total: u64) -> Message {
        let first = self.first.as_ref().expect("a message follows a replicate");
        let figure = |(index, (name, parts, read)): (usize, Figure)| {
            let [low, .., high] = self.figures.percentiles(index)[0].map(|value| value / parts);
            let mean = self.sums[index] / self.done as f64;
            (name.to_owned(), json!({ "run": read(&first.figures), "mean": mean, "low": low, "high": high }))
        };
        let figures: serde_json::Map<_, _> = FIGURES.into_iter().enumerate().map(figure).collect();
        let mut policies = Vec::new();
        let enabled = internal::policies_enabled(self.model);
        for (index, (name, is_enabled)) in self.model.policy_names().zip(enabled).enumerate() {
            let is_idle = is_enabled && !self.fired[index];
            policies.push(json!({ "name": name, "isIdle": is_idle, "periods": self.periods(first, index) }));
        }
        let Self { done, warnings, .. } = self;
        Message::new(
            json!({ "done": done, "total": total, "figures": figures, "policies": policies, "warnings": warnings }),
        )
        .wholes("counts", first.counts.iter().copied())
        .wholes("entries", first.entries.iter().copied())
        .reals("countBands", self.bands(&self.counts))
        .reals("entryBands", self.bands(&self.entries))
    }

    /// Five percentiles for each step of the first state, then for each step of the next, and so on.
    fn bands(&self, curves: &Curves) -> Vec<f32> {
        let of_states = (0..self.model.states().len()).flat_map(|state| curves.percentiles(state));
        of_states.flatten().map(|value| value as f32).collect()
    }

    /// The first and the last step of each time that the policy was on, if it ever did anything.
    fn periods(&self, run: &Replicate, policy: usize) -> Vec<[usize; 2]> {
        let counters = self.model.counters();
        let column = counters.iter().position(|counter| counter.counted == Counted::On && counter.owner == policy);
        let Some(column) = column.filter(|_| run.policies_fired[policy]) else { return Vec::new() };
        let is_on = |(step, row): (usize, &[u32])| (row[column] > 0).then_some(step);
        let steps: Vec<usize> = run.counters.chunks(counters.len()).enumerate().filter_map(is_on).collect();
        steps.chunk_by(|step, next| step + 1 == *next).map(|steps| [steps[0], steps[steps.len() - 1]]).collect()
    }
}
