//! A sweep over one or two parameters, as it fills in.

use epiflux::sweep::Findings;
use epiflux::{Error, Model, Result};
use epiflux_experiment::sweep::{Breakdown, Definition, Scale, Slice};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::studio::commands;
use crate::studio::limits;
use crate::studio::reply::{Reply, Throttle};
use crate::studio::setup::{Backend, Prepared, Setup, whole};
use crate::sweep::{Request, Values};

/// With more values of one parameter, the findings would pool them.
const MOST_VALUES: u64 = 200;
const FIGURES: [&str; 5] = ["attack_rate", "infections", "peak", "peak_step", "deaths"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    /// Each name, with its values as [`Values::Written`] takes them.
    vary: Vec<(String, String)>,
    replicates: String,
}

pub fn answer(backend: &Backend, Question { mut setup, vary, replicates }: Question, reply: &dyn Reply) -> Result<()> {
    if !(1..=2).contains(&vary.len()) {
        return Err(Error::bad_input("the studio sweeps one or two parameters"));
    }
    if !setup.branches.is_empty() {
        return Err(Error::bad_input("a run that branches cannot be swept").help("remove the branches first"));
    }
    setup.settings.retain(|name, _| vary.iter().all(|(varied, _)| varied != name));
    let prepared = backend.prepare(&setup)?;
    let replicates = whole("the number of replicates", &replicates)?.unwrap_or(1);
    limits::check("replicates", replicates, limits::REPLICATES)?;
    let request = Request {
        vary: vary.iter().map(|(name, values)| (name.clone(), Values::Written(values.clone()))).collect(),
        replicates: Some(replicates),
        seed: prepared.ensemble.seed,
        ..Request::default()
    };
    let (sweep, _) = request.prepare(prepared.scenario.clone())?;
    let layout = sweep.layout();
    let total = sweep.layout().runs();
    limits::check("points in a sweep", layout.points(), limits::SWEEP_POINTS)?;
    for factor in Definition::of(layout).factors {
        limits::check("values of a parameter", factor.levels().unwrap_or(1), MOST_VALUES)?;
    }
    let wanted = |name: &&str| FIGURES.contains(name) && (*name != "deaths" || has_deaths(&prepared.model));
    let names = layout.results().iter().map(|column| column.name.as_str()).filter(wanted);
    let mut all: Vec<Findings> = names.map(|name| Findings::new(layout, Some(name), None)).collect::<Result<_>>()?;
    check_corners(&prepared, &all[0], total)?;

    let command = commands::start("sweep", &setup, &prepared)
        .flags("vary", vary.iter().map(|(name, values)| format!("{name}={values}")))
        .flag("replicates", replicates)
        .flag("out", "sweep.csv")
        .to_string();
    let mut throttle = Throttle::new(reply);
    sweep.run(0..total, reply.control(), |row| {
        all.iter_mut().try_for_each(|findings| findings.add(&row))?;
        let first = &all[0];
        let is_last = all[0].runs() == total;
        throttle.send(is_last, || {
            let profiles = Breakdown::of(first).profiles();
            reply.send(json!({
                "done": first.runs(),
                "total": total,
                "scales": profiles.iter().map(|profile| scale(profile.scale)).collect::<Vec<_>>(),
                "figures": all.iter().map(|findings| figure(findings, is_last)).collect::<Vec<_>>(),
                "failures": first.failures(),
                "command": command,
            }))
        })
    })
}

fn has_deaths(model: &Model) -> bool {
    model.states().iter().any(|state| state.dead)
}

/// Holds the corners of the sweep to the limits: its largest runs are where each number is at an end of its range.
fn check_corners(prepared: &Prepared, findings: &Findings, runs: u64) -> Result<()> {
    let mut corners = vec![prepared.scenario.clone()];
    for Scale { name, places, words, .. } in Breakdown::of(findings).profiles().iter().map(|profile| profile.scale) {
        let ends = [places.first(), places.last()].into_iter().flatten().map(f64::to_string);
        let values: Vec<String> = if words.is_empty() { ends.collect() } else { words.clone() };
        let pairs = corners.iter().flat_map(|corner| values.iter().map(move |value| (corner.clone(), value)));
        corners = pairs.filter_map(|(mut corner, value)| corner.set(name, value).is_ok().then_some(corner)).collect();
    }
    // A point that does not compile is a failed run of the sweep.
    let mut models = corners.iter().filter_map(|corner| Model::compile(corner).ok());
    models.try_for_each(|model| limits::check_model(&model).and(limits::check_work(&model, runs)))
}

fn scale(Scale { name, places, words, .. }: &Scale) -> Value {
    json!({ "name": name, "places": places, "words": words })
}

fn figure(findings: &Findings, is_last: bool) -> Value {
    let name = findings.focus();
    if let Some(surface) = Breakdown::of(findings).surface() {
        return json!({ "name": name, "means": surface.means, "spreads": [], "threshold": null });
    }
    let slices = &Breakdown::of(findings).profiles()[0].slices;
    let mean = |slice: &Slice| (slice.runs > 0).then_some(slice.mean.value);
    let threshold = findings.threshold().filter(|_| is_last);
    json!({
        "name": name,
        "means": slices.iter().map(mean).collect::<Vec<_>>(),
        "spreads": slices.iter().map(|slice| slice.percentiles).collect::<Vec<_>>(),
        "threshold": threshold.map(|threshold| json!({ "level": threshold.level, "at": threshold.at })),
    })
}
