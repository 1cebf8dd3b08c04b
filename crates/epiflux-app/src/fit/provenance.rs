//! The JSON beside the draws: all that decides them, and what they come to.

use epiflux::Ensemble;
use epiflux::fit::{Fit, Marginal, Match, Period, Posterior};
use epiflux_core::internal;
use epiflux_experiment::fit::{Round, rounds};
use serde_json::{Map, Value, json};

use crate::provenance::{Provenance, value_of};

pub fn of_fit(fit: &Fit, posterior: &Posterior) -> Provenance {
    let options = fit.options();
    let fixed = fit.model().parameters().iter().filter(|parameter| !posterior.draws.names().contains(&parameter.name));
    let set = fixed.clone().filter(|parameter| internal::is_set(parameter));
    let fixed: Map<String, Value> = fixed.map(|parameter| (parameter.name.clone(), value_of(parameter))).collect();
    let free: Map<String, Value> = posterior.marginals.iter().map(|each| (each.name.clone(), marginal(each))).collect();
    let matches = options.matches.iter().zip(&posterior.series).map(|(each, series)| matched(each, &series.days));
    let data = json!({
        "name": fit.data().name,
        "sha256": fit.data().sha256,
        "start_date": fit.start_date().map(|date| date.to_string()),
        "dated_by_start": options.dated_by_start,
        "matches": matches.collect::<Vec<_>>(),
    });
    let effort = json!({
        "particles": options.particles,
        "most_simulations": options.simulations,
        "simulations": posterior.simulations,
        "failed_simulations": posterior.failed_simulations,
        "effective_draws": posterior.effective_draws,
        "adjusted": posterior.is_adjusted,
        "correlations": posterior.correlations,
        "generations": rounds(posterior).iter().map(round).collect::<Vec<_>>(),
        "warnings": posterior.warnings.iter().map(|warning| warning.message()).collect::<Vec<_>>(),
        "set": set.map(|parameter| &parameter.name).collect::<Vec<_>>(),
        "start_date": options.start_date.map(|date| date.to_string()),
    });
    Provenance::of_ensemble(fit.model(), &Ensemble::default())
        .without("replicates")
        .without("first_replicate")
        .without("same_world")
        .with("seed", options.seed)
        .with("parameters", fixed)
        .with("data", data)
        .with("free", free)
        .with("fit", effort)
}

fn marginal(Marginal { prior, mean, sd, median, interval, .. }: &Marginal) -> Value {
    json!({ "prior": prior, "mean": mean, "sd": sd, "median": median, "low": interval.0, "high": interval.1 })
}

fn matched(Match { output, column, reporting, delay, delay_sd, period, .. }: &Match, days: &[f64]) -> Value {
    let period = period.map(|period| if let Period::Days(days) = period { json!(days) } else { json!("since-last") });
    json!({
        "output": output, "column": column, "reporting": reporting, "delay": delay, "delay_sd": delay_sd,
        "period": period, "rows": days.len(), "first_day": days.first(), "last_day": days.last(),
    })
}

fn round(Round { tolerance, simulations, accepted, effective_draws, .. }: &Round) -> Value {
    json!({
        "tolerance": tolerance,
        "simulations": simulations,
        "accepted": accepted,
        "effective_draws": effective_draws,
    })
}
