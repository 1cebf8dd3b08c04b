//! Turns a sweep's rows into its outputs, whether they come from runs or from a folder.

use std::path::PathBuf;

use epiflux::sweep::{Findings, Layout, Row};
use epiflux::{Control, Error, ErrorKind, Result};
use epiflux_experiment::sweep::{Breakdown, Definition, Merge, design_name};
use epiflux_report::Answer;
use serde_json::{Map, Value, json};

use super::options::Question;
use crate::answers::{Files, Outputs};
use crate::report;
use crate::text::counted;

pub struct Results<'a> {
    pub files: Files,
    findings: Findings,
    question: &'a Question,
}

impl<'a> Results<'a> {
    pub fn new(layout: &Layout, question: &'a Question, outputs: &Outputs, inputs: Vec<PathBuf>) -> Result<Self> {
        let findings = Findings::new(layout, question.focus.as_deref(), question.level)?;
        Ok(Self { files: outputs.create(inputs, &layout.columns)?, findings, question })
    }

    /// Cancels the sweep once nobody is left to read it.
    pub fn add(&mut self, row: Row, control: &Control) -> Result<()> {
        self.findings.add(&row)?;
        self.files.push(row.cells)?;
        if self.files.are_unwanted() {
            control.cancel();
        }
        Ok(())
    }

    pub fn gather_from(mut self, merge: &Merge, control: &Control) -> Result<()> {
        match merge.read(control, |row| self.add(row, control)) {
            // The folder still holds every row.
            Err(error) if !self.files.are_unwanted() => Err(error),
            outcome => self.end(outcome),
        }
    }

    pub fn end(self, outcome: Result<()>) -> Result<()> {
        let Self { files, findings, question } = self;
        let layout = findings.layout();
        match outcome {
            Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
            _ if files.are_unwanted() => Ok(()),
            Err(error) => files.keep_finished(record(layout), layout.runs(), "run").and(Err(error)),
            Ok(()) => {
                let record = finished_record(&findings)?;
                files.commit(&Answer::of_sweep(&findings), record, &command(layout, question))
            }
        }
    }
}

/// With the findings. It is an error if every run failed.
pub fn finished_record(findings: &Findings) -> Result<Value> {
    let (failed, first) = findings.failures().unwrap_or_default();
    if failed == findings.runs() {
        return Err(Error::bad_input(format!("all of {} failed. The first: {first}", counted(failed, "run"))));
    }
    let mut record = record(findings.layout());
    record["failed_runs"] = failed.into();
    record["findings"] = figures(findings);
    Ok(record)
}

/// All that decides the rows.
fn record(layout: &Layout) -> Value {
    let account = Definition::of(layout).account;
    let fixed = account
        .parameters
        .iter()
        .filter(|parameter| Definition::of(layout).factors.iter().all(|factor| factor.name != parameter.name));
    json!({
        "version": account.version,
        "title": account.title,
        "seed": layout.seed,
        "replicates": layout.replicates,
        "same_world": layout.same_world,
        "design": design_name(layout.design),
        "samples": layout.design.samples(),
        "vary": Definition::of(layout).factors.iter().map(|factor| (factor.name.clone(), json!(factor.written))).collect::<Map<_, _>>(),
        "measures": Definition::of(layout).measures.iter().map(|each| (each.name.clone(), json!(each.formula))).collect::<Map<_, _>>(),
        "steps": Definition::of(layout).steps,
        "stop_when_clear": Definition::of(layout).stop_when_clear,
        "parameters": fixed.map(|parameter| (parameter.name.clone(), json!(parameter.value))).collect::<Map<_, _>>(),
        "inputs": account.inputs,
        "runs": layout.runs(),
    })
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

/// The sweep in one go. It is made from the layout, so that it is the same however the runs were shared out.
fn command(layout: &Layout, question: &Question) -> String {
    let scenario = Definition::of(layout).account.inputs.first().map_or("", |input| &input.name);
    let mut words =
        vec!["sweep".to_owned(), if scenario.starts_with('-') { format!("./{scenario}") } else { scenario.into() }];
    let mut flag =
        |name: &str, value: Option<String>| words.extend(value.into_iter().flat_map(|value| [name.to_owned(), value]));
    for parameter in &Definition::of(layout).account.parameters {
        let is_fixed =
            parameter.is_set && Definition::of(layout).factors.iter().all(|factor| factor.name != parameter.name);
        flag("--set", is_fixed.then(|| format!("{}={}", parameter.name, parameter.value)));
    }
    Definition::of(layout)
        .factors
        .iter()
        .for_each(|factor| flag("--vary", Some(format!("{}={}", factor.name, factor.written))));
    Definition::of(layout)
        .measures
        .iter()
        .for_each(|each| flag("--measure", Some(format!("{}={}", each.name, each.formula))));
    flag("--design", layout.design.samples().map(|_| design_name(layout.design).into()));
    flag("--samples", layout.design.samples().map(|samples| samples.to_string()));
    flag("--steps", Definition::of(layout).steps.map(|steps| steps.to_string()));
    flag("--replicates", Some(layout.replicates.to_string()));
    flag("--seed", Some(layout.seed.to_string()));
    flag("--focus", question.focus.clone());
    flag("--level", question.level.map(|level| level.to_string()));
    flag("--report", Some("sweep.html".into()));
    words.extend((Definition::of(layout).stop_when_clear == Some(true)).then(|| "--stop-when-clear".into()));
    words.extend(layout.same_world.then(|| "--same-world".into()));
    report::command(words.iter())
}
