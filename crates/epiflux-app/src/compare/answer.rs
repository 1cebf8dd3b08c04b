//! A comparison in words and charts.

use epiflux::Estimate;
use epiflux::compare::{Effect, Findings};
use epiflux_experiment::compare::{courses, differences};
use epiflux_experiment::{Account, Setting};
use epiflux_report::{Axis, Hue, Plot, counted, readable, round_spacing};
use serde_json::json;

use super::Comparison;
use crate::ExperimentAnswer;
use crate::answer::Figure;
use crate::answer::words::{Unit, label};

const NOTE: &str = "Averted is the base less the alternative, so a negative number means that the change makes things \
    worse. Its 90% interval is for the mean over all possible runs, and narrows with more replicates; a single outbreak \
    can differ far more. Both runs of a pair share their random draws. Unpaired runs says how many runs of each, with \
    unrelated draws, would be as precise.";

impl Comparison {
    /// What the pairs in `findings` show.
    pub fn answer(&self, findings: &Findings) -> ExperimentAnswer {
        let base = Account::new(&self.base, self.arms.base.first());
        let mut alternative = Account::new(&self.alternative, self.arms.alternative.first());
        alternative.warnings.extend_from_slice(&self.draws.warnings);
        let seed = self.ensemble.seed;
        let changed = base.parameters.iter().filter_map(|ours| {
            let theirs = alternative.parameters.iter().find(|theirs| theirs.name == ours.name)?;
            let old = value_in_words(ours);
            let new = value_in_words(theirs);
            (old != new).then_some((&ours.name, old, new))
        });
        let settings: Vec<String> =
            changed.clone().map(|(name, old, new)| format!("{name} from {old} to {new}")).collect();
        let subject = match alternative.inputs.first().filter(|&file| Some(file) != base.inputs.first()) {
            Some(file) => format!("The alternative, {},", file.name),
            None if settings.is_empty() || settings.len() > 3 => "The alternative".into(),
            None => format!("Changing {}", settings.join(" and ")),
        };
        let effects = findings.effects();
        let sentences = effects.iter().enumerate().map(|(index, effect)| {
            format!("{} {}.", if index == 0 { &subject } else { "It" }, effect_in_words(effect))
        });
        let header = ["", "Base", "Alternative", "Averted", "90% interval", "Pairs better, worse", "Unpaired runs"];
        ExperimentAnswer {
            extent: format!("{} of runs, seed {seed}", counted(findings.pairs(), "pair")),
            finding: sentences.chain(gain_from_pairing(&effects[0], findings.pairs())).collect::<Vec<_>>().join(" "),
            warnings: findings.warnings(),
            table: [header.map(String::from).into()].into_iter().chain(effects.iter().map(row)).collect(),
            note: NOTE.into(),
            figures: vec![differences_figure(&effects), courses_figure(findings)],
            varied: changed
                .map(|(name, old, new)| (name.clone(), format!("{old} in the base, {new} in the alternative")))
                .collect(),
            provenance: self.provenance().with("effects", json!(effects)).with("complete", true),
            accounts: vec![base, alternative],
        }
    }
}

/// The rest of a sentence whose subject is the change.
fn effect_in_words(effect: &Effect) -> String {
    let Effect { figure, averted, share_averted, .. } = *effect;
    let what = if figure == "peak" { "the peak" } else { figure };
    if effect.better + effect.worse == 0 {
        return format!("leaves {what} as {} in every pair", if figure == "peak" { "it was" } else { "they were" });
    }
    if averted.low <= 0.0 && averted.high >= 0.0 {
        let (value, interval) = Unit::Plain.estimate(averted);
        return format!("has no clear effect on {what} ({value} averted, 90% interval {interval})");
    }
    let helps = averted.value > 0.0;
    let (size, interval) = Unit::Plain.estimate(if helps {
        averted
    } else {
        Estimate { value: -averted.value, low: -averted.high, high: -averted.low }
    });
    let action = match (figure, helps) {
        ("peak", true) => format!("lowers the peak by {size}"),
        ("peak", false) => format!("raises the peak by {size}"),
        (_, true) => format!("averts {size} {figure}"),
        (_, false) => format!("adds {size} {figure}"),
    };
    let interval = if averted.low.is_finite() { format!(" (90% interval {interval})") } else { String::new() };
    let share =
        if effect.base > 0.0 { format!(", or {}", Unit::Share.show(share_averted.value.abs())) } else { String::new() };
    format!("{action}{interval}{share}")
}

/// A sentence on how many runs the common random numbers saved.
fn gain_from_pairing(effect: &Effect, pairs: u64) -> Option<String> {
    let runs = effect.unpaired_runs;
    runs.is_finite().then(|| {
        format!(
            "Without pairing, this precision on infections would have taken {} of each, not {}.",
            counted(runs.round() as u64, "run"),
            readable(pairs as f64, 1)
        )
    })
}

fn value_in_words(setting: &Setting) -> String {
    match &setting.drawn_from {
        Some(file) => format!("the draws in {file}"),
        None => setting.value.to_string(),
    }
}

fn row(effect: &Effect) -> Vec<String> {
    let (averted, interval) = Unit::Plain.estimate(effect.averted);
    let base = Unit::Plain.show(effect.base);
    let alternative = Unit::Plain.show(effect.alternative);
    let better = readable(effect.better as f64, 1);
    let worse = readable(effect.worse as f64, 1);
    let unpaired = readable(effect.unpaired_runs.round(), 1);
    vec![label(effect.figure).into(), base, alternative, averted, interval, format!("{better} and {worse}"), unpaired]
}

fn differences_figure(effects: &[Effect]) -> Figure {
    let plot = |effect: &Effect| {
        let title = if effect.figure == "peak" {
            "Fall in the peak".into()
        } else {
            format!("{} averted", label(effect.figure))
        };
        let Estimate { value, low, high } = effect.averted;
        let bars = histogram(differences(effect));
        let side = |wanted: fn(f64) -> bool| bars.iter().copied().filter(move |bar| wanted(bar[0].midpoint(bar[1])));
        Plot::new(Axis::whole(&title).with(value - 5.0).with(value + 5.0), Axis::whole("Pairs").with(0.0))
            .height(if effects.len() > 2 { 120 } else { 160 })
            .bars(Hue::Series(0), "Alternative better", side(|middle| middle > 0.0))
            .bars(Hue::Series(1), "Worse", side(|middle| middle < 0.0))
            .bars(Hue::Series(2), "The same", side(|middle| middle == 0.0))
            .marker(Hue::Ink, "Mean, 90% interval", value, [low, high])
    };
    Figure {
        title: "What the alternative averts, pair by pair".into(),
        plots: effects.iter().map(plot).collect(),
        columns: 1,
    }
}

/// The bars of a histogram of whole numbers. Zero has a bar of its own, so that no bar holds both gains and losses.
fn histogram(values: &[f64]) -> Vec<[f64; 4]> {
    let least = values.iter().copied().fold(f64::MAX, f64::min);
    let most = values.iter().copied().fold(f64::MIN, f64::max);
    let wanted = (2.5 * (values.len() as f64).sqrt()).clamp(8.0, 80.0);
    let width = round_spacing(((most - least) / wanted).max(1.0));
    let mut places: Vec<i64> =
        values.iter().map(|value| (value.signum() * (value.abs() / width).ceil()) as i64).collect();
    places.sort_unstable();
    let bar = |same: &[i64]| {
        let side = same[0].signum() as f64;
        let place = same[0].abs() as f64;
        // The bar of zero must be wide enough to see.
        let zero = (width / 5.0).max(0.5);
        let near = ((place - 1.0) * width + 0.5).max(zero) + width * 0.03;
        let far = place * width + 0.5 - width * 0.03;
        let [left, right] = if side == 0.0 { [-zero * 0.94, zero * 0.94] } else { [side * near, side * far] };
        [left, right, 0.0, same.len() as f64]
    };
    places.chunk_by(|one, other| one == other).map(bar).collect()
}

fn courses_figure(findings: &Findings) -> Figure {
    let mut plot = Plot::new(Axis::linear("Days"), Axis::whole("Infectious").with(0.0)).height(260);
    for ((name, hue), course) in
        [("Base", Hue::Series(1)), ("Alternative", Hue::Series(0))].into_iter().zip(courses(findings))
    {
        plot = plot.line(hue, &format!("{name}: median"), course.iter().map(|(day, spread)| [*day, spread[2]]));
        plot = plot.band(
            hue,
            &format!("{name}: middle 90%"),
            course.iter().map(|(day, spread)| [*day, spread[0], spread[4]]),
        );
    }
    Figure { title: "The outbreak with and without the change".into(), plots: vec![plot], columns: 1 }
}
