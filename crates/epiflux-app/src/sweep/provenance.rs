//! The JSON beside a sweep's rows: all that decides them, and what they show.

use epiflux::sweep::{Findings, Layout};
use epiflux_experiment::sweep::{Breakdown, Definition, design_name};
use serde_json::{Map, Value, json};

use crate::Provenance;

/// All that decides a sweep's rows.
pub fn provenance(layout: &Layout) -> Provenance {
    let definition = Definition::of(layout);
    let account = definition.account;
    let varied = definition.factors.iter().map(|factor| (factor.name.clone(), json!(factor.written)));
    let measures = definition.measures.iter().map(|measure| (measure.name.clone(), json!(measure.formula)));
    let fixed = super::fixed_parameters(layout).map(|parameter| (parameter.name.clone(), json!(parameter.value)));
    Provenance::new(&account.version, account.draws_version)
        .with("title", account.title.as_str())
        .with("seed", layout.seed)
        .with("replicates", layout.replicates)
        .with("same_world", layout.same_world)
        .with("design", design_name(layout.design))
        .with("samples", layout.design.samples())
        .with("vary", varied.collect::<Map<_, _>>())
        .with("measures", measures.collect::<Map<_, _>>())
        .with("steps", definition.steps)
        .with("stop_when_clear", definition.stop_when_clear)
        .with("parameters", fixed.collect::<Map<_, _>>())
        .with("inputs", json!(account.inputs))
        .with("runs", layout.runs())
}

/// For a sweep that is complete.
pub(super) fn with_findings(findings: &Findings, failed_runs: u64) -> Provenance {
    provenance(findings.layout())
        .with("failed_runs", failed_runs)
        .with("findings", figures(findings))
        .with("complete", true)
}

fn figures(findings: &Findings) -> Value {
    let mut all = json!({ "focus": findings.focus(), "mean": findings.mean() });
    match (Breakdown::of(findings).threshold_factor(), Breakdown::of(findings).surface()) {
        (Some(along), Some(surface)) => {
            let other = &surface.scales[1 - along];
            let value = |index: usize| other.words.get(index).map_or(json!(other.places[index]), |word| json!(word));
            let entry = |(index, threshold)| json!({ "when": { &other.name: value(index) }, "threshold": threshold });
            all["thresholds"] = Breakdown::of(findings).thresholds().into_iter().enumerate().map(entry).collect();
        }
        (Some(_), None) => all["threshold"] = json!(findings.threshold()),
        (None, _) => {}
    }
    if let Some(sensitivity) = findings.sensitivity() {
        let names = Definition::of(findings.layout()).factors.iter().map(|factor| factor.name.clone());
        let parameters: Map<_, _> = names.zip(sensitivity.parameters.iter().map(|index| json!(index))).collect();
        all["sensitivity"] =
            json!({ "parameters": parameters, "chance": sensitivity.chance, "samples": sensitivity.samples });
    }
    all
}
