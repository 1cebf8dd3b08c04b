//! A sweep in words.

use epiflux::sweep::{Design, Findings, Index, Layout, Sensitivity, Threshold};
use epiflux::{Error, Result};
use epiflux_experiment::sweep::{Breakdown, Definition, Profile, Scale};
use epiflux_report::{counted, readable};

use super::{charts, provenance};
use crate::ExperimentAnswer;
use crate::answer::words::{Unit, label, noun};

const MOST_ROWS: usize = 60;
const ON_INTERVALS: &str = "A 90% interval says how well these runs fix a mean or a threshold, and narrows with more \
    replicates. The middle 90% says how far single runs differ.";
const ON_PROFILES: &str = "Each curve takes the runs at one value of its parameter, whatever the values of the others. \
    So its bands hold both chance and the effect of those others.";
const ON_BOUNDARY: &str = "A threshold's 90% interval narrows with more replicates and a finer grid. The curves take the \
    runs at one value of their parameter, whatever the value of the other.";
const ON_INDICES: &str = "These are Sobol indices, with 90% intervals. Alone is the share of the variance that would \
    go, on average, if that input were known. In all adds what it does together with others. They hold for the ranges \
    that were swept. Chance is what the random draws add to the mean of a point's replicates.";

/// A finding, with the table behind it and a note on how to read that.
struct Statement {
    finding: String,
    table: Vec<Vec<String>>,
    note: &'static str,
}

/// What the rows in `findings` show. It is an error if every run failed.
pub fn answer(findings: &Findings) -> Result<ExperimentAnswer> {
    let (failed, first_failure) = findings.failures().unwrap_or_default();
    if failed == findings.runs() {
        return Err(Error::bad_input(format!("all of {} failed. The first: {first_failure}", counted(failed, "run"))));
    }
    let layout = findings.layout();
    let profiles = Breakdown::of(findings).profiles();
    let sensitivity = findings.sensitivity();
    let has_boundary = Breakdown::of(findings).thresholds().iter().any(Option::is_some);
    let Statement { finding, table, note } = match (&sensitivity, &profiles[..]) {
        _ if findings.mean().is_nan() => {
            Statement { finding: format!("No run gave {} a value.", findings.focus()), table: Vec::new(), note: "" }
        }
        (Some(sensitivity), _) => of_indices(findings, sensitivity),
        (None, [profile]) => of_one(findings, profile),
        (None, _) if has_boundary => of_boundary(findings, &profiles),
        (None, _) => of_many(findings, &profiles),
    };
    let formulas =
        Definition::of(layout).measures.iter().map(|measure| format!(" {} is {}.", measure.name, measure.formula));
    Ok(ExperimentAnswer {
        extent: extent(layout),
        finding,
        warnings: warnings(findings, sensitivity.as_ref()),
        table,
        note: note.to_owned() + &formulas.collect::<String>(),
        figures: charts::all(findings, &profiles, sensitivity.as_ref()),
        accounts: vec![Definition::of(layout).account.clone()],
        varied: Definition::of(layout).factors.iter().map(|factor| (factor.name.clone(), factor.in_words())).collect(),
        provenance: provenance::with_findings(findings, failed),
    })
}

fn extent(layout: &Layout) -> String {
    let design = match layout.design {
        Design::LatinHypercube(_) => " of a Latin hypercube".into(),
        Design::Sobol(_) => " of a Sobol sequence".into(),
        Design::Sensitivity(samples) => format!(" from {}", counted(samples, "Sobol sample")),
        _ => String::new(),
    };
    let points = counted(layout.points(), "point");
    let replicates = counted(layout.replicates, "replicate");
    let world = if layout.same_world { " in one world" } else { "" };
    format!("{points}{design}, {replicates} each{world}, seed {}", layout.seed)
}

fn warnings(findings: &Findings, sensitivity: Option<&Sensitivity>) -> Vec<String> {
    let of_all = |count: u64| format!("{} of {}", readable(count as f64, 1), counted(findings.runs(), "run"));
    let failed = findings
        .failures()
        .map(|(count, first)| format!("{} failed, and are left out. The first: {first}", of_all(count)));
    let blank = (findings.blanks() > 0)
        .then(|| format!("{} gave {} no value, and are left out", of_all(findings.blanks()), findings.focus()));
    let design = findings.layout().design;
    let indices = match (design, sensitivity) {
        (Design::Sensitivity(all), Some(found)) if found.samples < all => Some(format!(
            "the indices rest on the {} of {all} samples in which every run had a value, so they may be biased",
            found.samples
        )),
        (Design::Sensitivity(_), None) => {
            Some(format!("there are no indices: {} did not vary, or had too few values", findings.focus()))
        }
        _ => None,
    };
    let of_runs = findings.warnings().map(|(warning, runs)| format!("in {}, {warning}", of_all(runs)));
    [failed, blank, indices].into_iter().flatten().chain(findings.idle_policies()).chain(of_runs).collect()
}

fn place(scale: &Scale, index: usize) -> String {
    let number = || readable(scale.places[index], if scale.is_pooled { 3 } else { 6 });
    scale.words.get(index).cloned().unwrap_or_else(number)
}

/// The places of the lowest and the highest mean, each in words with that mean.
fn extremes(profile: &Profile, unit: Unit) -> [String; 2] {
    let known = || profile.slices.iter().map(|slice| slice.mean.value).enumerate().filter(|(_, mean)| mean.is_finite());
    let near = if profile.scale.is_pooled { "near" } else { "at" };
    let say =
        |(index, mean)| format!("{} {near} {} = {}", unit.show(mean), profile.scale.name, place(profile.scale, index));
    let by_mean = |one: &(usize, f64), other: &(usize, f64)| one.1.total_cmp(&other.1);
    [known().min_by(by_mean), known().max_by(by_mean)].map(|found| found.map(say).unwrap_or_default())
}

fn passing(threshold: &Threshold, unit: Unit) -> String {
    format!("{} through {}", if threshold.rises { "rises" } else { "falls" }, unit.show(threshold.level))
}

/// For a sweep of one parameter.
fn of_one(findings: &Findings, profile: &Profile) -> Statement {
    let focus = findings.focus();
    let unit = Unit::of(findings.focus());
    let name = &profile.scale.name;
    let [lowest, highest] = extremes(profile, unit);
    let finding = match findings.threshold() {
        Some(threshold) => {
            let (at, interval) = Unit::Plain.estimate(threshold.at);
            let coarse = " Most of the change falls between two neighbouring values: sweep between them to narrow it.";
            let again = " Further on, it passes that level again.";
            format!(
                "The mean {} {} at {name} = {at} (90% interval {interval}). It ranges from {lowest} to {highest}.{}{}",
                noun(focus),
                passing(&threshold, unit),
                if threshold.is_coarse { coarse } else { "" },
                if threshold.passes_again { again } else { "" },
            )
        }
        None if lowest.split(' ').next() == highest.split(' ').next() => {
            let which = if profile.slices.iter().all(|slice| slice.runs > 0) { "" } else { " that gave a result" };
            format!("The mean {} is {} at every value of {name}{which}.", noun(focus), unit.show(findings.mean()))
        }
        None => {
            let unclear =
                Breakdown::of(findings).threshold_factor().map_or("", |_| " These runs show no clear threshold.");
            format!("The mean {} ranges from {lowest} to {highest}.{unclear}", noun(focus))
        }
    };
    let layout = findings.layout();
    let is_shown = |name: &str| {
        name == "attack_rate" || Definition::of(layout).measures.iter().any(|measure| measure.name == name)
    };
    let columns = layout.results().iter().map(|column| column.name.as_str()).enumerate();
    let others: Vec<(usize, &str)> = columns.filter(|&(_, name)| name != focus && is_shown(name)).collect();
    let header = [name, label(focus), "90% interval", "Middle 90% of runs"].into_iter();
    let header = header.chain(others.iter().map(|(_, name)| label(name))).map(String::from).collect();
    let rows = profile.slices.iter().enumerate().map(|(index, slice)| {
        let [low, .., high] = slice.percentiles.map(|value| unit.show(value));
        let range = if slice.runs > 1 { format!("{low} to {high}") } else { "none".into() };
        let interval = unit.estimate(slice.mean).1;
        let means = others.iter().map(|&(column, name)| Unit::of(name).show(slice.means[column]));
        [place(profile.scale, index), unit.show(slice.mean.value), interval, range].into_iter().chain(means).collect()
    });
    let table = if profile.slices.len() > MOST_ROWS { Vec::new() } else { [header].into_iter().chain(rows).collect() };
    Statement { finding, table, note: ON_INTERVALS }
}

/// For a sweep of two parameters that has a threshold along one of them.
fn of_boundary(findings: &Findings, profiles: &[Profile]) -> Statement {
    let unit = Unit::of(findings.focus());
    let along = Breakdown::of(findings).threshold_factor().unwrap_or(0);
    let thresholds = Breakdown::of(findings).thresholds();
    let name = &profiles[along].scale.name;
    let other = profiles[1 - along].scale;
    let found: Vec<(usize, Threshold)> =
        (0..).zip(&thresholds).filter_map(|(index, found)| Some((index, (*found)?))).collect();
    let say = |&(index, threshold): &(usize, Threshold)| {
        let (at, interval) = Unit::Plain.estimate(threshold.at);
        format!("{name} = {at} (90% interval {interval}) when {} = {}", other.name, place(other, index))
    };
    let last = found[1..].last().map(|last| format!(", and at {}", say(last))).unwrap_or_default();
    let without = match thresholds.len() - found.len() {
        0 => String::new(),
        count => format!(
            " It does not clearly pass that level for {count} of the {} values of {}.",
            thresholds.len(),
            other.name
        ),
    };
    let level = unit.show(found[0].1.level);
    let finding = format!("The mean {} passes {level} at {}{last}.{without}", noun(findings.focus()), say(&found[0]));
    let row = |(index, threshold): (usize, &Option<Threshold>)| {
        let (at, interval) = threshold.map_or(("none".into(), String::new()), |found| Unit::Plain.estimate(found.at));
        vec![place(other, index), at, interval]
    };
    let header = vec![other.name.clone(), format!("Threshold in {name}"), "90% interval".into()];
    let table = [header].into_iter().chain(thresholds.iter().enumerate().map(row)).collect();
    let table = if thresholds.len() > MOST_ROWS { Vec::new() } else { table };
    Statement { finding, table, note: ON_BOUNDARY }
}

/// For a sweep of several parameters with no threshold.
fn of_many(findings: &Findings, profiles: &[Profile]) -> Statement {
    let unit = Unit::of(findings.focus());
    let what = noun(findings.focus());
    let reach = |profile: &&Profile| {
        let means = || profile.slices.iter().map(|slice| slice.mean.value);
        means().fold(f64::NAN, f64::max) - means().fold(f64::NAN, f64::min)
    };
    let widest =
        profiles.iter().max_by(|one, other| reach(one).total_cmp(&reach(other))).filter(|widest| reach(widest) > 0.0);
    let most = widest.map(|profile| {
        let [lowest, highest] = extremes(profile, unit);
        format!(" Its mean changes most along {}: from {lowest} to {highest}.", profile.scale.name)
    });
    let finding =
        format!("Over all runs, the mean {what} is {}.{}", unit.show(findings.mean()), most.unwrap_or_default());
    let header = vec!["Lowest mean".into(), "Highest mean".into()];
    let rows = profiles.iter().map(|profile| extremes(profile, unit).into());
    Statement { finding, table: [header].into_iter().chain(rows).collect(), note: ON_PROFILES }
}

/// The parameters from the most to the least important, then chance.
pub(super) fn ranked<'a>(layout: &'a Layout, sensitivity: &Sensitivity) -> Vec<(&'a str, Index)> {
    let mut all: Vec<_> = Definition::of(layout)
        .factors
        .iter()
        .map(|factor| factor.name.as_str())
        .zip(sensitivity.parameters.iter().copied())
        .collect();
    all.sort_by(|one, other| other.1.total.value.total_cmp(&one.1.total.value));
    all.push(("(chance)", sensitivity.chance));
    all
}

/// For a sweep that gives Sobol indices.
fn of_indices(findings: &Findings, sensitivity: &Sensitivity) -> Statement {
    let inputs = ranked(findings.layout(), sensitivity);
    let percent = |share: f64| format!("{:.0}%", share * 100.0);
    let range = |index: epiflux::Estimate| format!("{} to {}", percent(index.low), percent(index.high));
    let (name, first) = inputs[0];
    let as_important: Vec<&str> = inputs[1..inputs.len() - 1]
        .iter()
        .filter(|(_, other)| other.total.high >= first.total.low)
        .map(|(name, _)| *name)
        .collect();
    let doubt = if as_important.is_empty() {
        String::new()
    } else {
        format!(" These samples cannot rank it above {}.", as_important.join(" or "))
    };
    let finding = format!(
        "Of the parameters, {name} matters most to the {}. It has a part in {} of the variance (90% interval {}), and \
         accounts for {} alone.{doubt} Chance has a part in {}.",
        noun(findings.focus()),
        percent(first.total.value),
        range(first.total),
        percent(first.alone.value),
        percent(sensitivity.chance.total.value),
    );
    let header = ["Input", "Alone", "90% interval", "In all", "90% interval"].map(String::from).into();
    let row = |&(name, Index { alone, total, .. }): &(&str, Index)| {
        vec![name.into(), percent(alone.value), range(alone), percent(total.value), range(total)]
    };
    Statement { finding, table: [header].into_iter().chain(inputs.iter().map(row)).collect(), note: ON_INDICES }
}
