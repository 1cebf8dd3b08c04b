//! A comparison in words and charts.

use epiflux::Estimate;
use epiflux::compare::{Effect, Findings};
use epiflux_experiment::{Account, compare};

use super::words::{Unit, label};
use super::{Answer, Figure};
use crate::{Axis, Hue, Plot, Report, readable};
use crate::{counted, numbers::Ticks};

const NOTE: &str = "Averted is the base less the alternative, so a negative number means that the change makes things \
    worse. Its 90% interval is for the mean over all possible runs, and narrows with more replicates; a single outbreak \
    can differ far more. Both runs of a pair share their random draws. Unpaired runs says how many runs of each, with \
    unrelated draws, would be as precise.";

impl Answer {
    /// Of the pairs so far, which were run with this seed.
    pub fn of_comparison(findings: &Findings, base: &Account, alternative: &Account, seed: u64) -> Self {
        let changed = base.parameters.iter().filter_map(|ours| {
            let theirs = alternative.parameters.iter().find(|theirs| theirs.name == ours.name)?;
            let [old, new] = [ours, theirs].map(|setting| match &setting.drawn_from {
                Some(file) => format!("the draws in {file}"),
                None => setting.value.to_string(),
            });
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
        let sentences = effects
            .iter()
            .enumerate()
            .map(|(index, effect)| format!("{} {}.", if index == 0 { &subject } else { "It" }, does(effect)));
        let header = ["", "Base", "Alternative", "Averted", "90% interval", "Pairs better, worse", "Unpaired runs"];
        Self {
            title: base.title.clone(),
            extent: format!("{} of runs, seed {seed}", counted(findings.pairs(), "pair")),
            finding: sentences.chain(worth(&effects[0], findings.pairs())).collect::<Vec<_>>().join(" "),
            warnings: findings.warnings(),
            table: [header.map(String::from).into()].into_iter().chain(effects.iter().map(row)).collect(),
            note: NOTE.into(),
            figures: vec![differences(&effects), courses(findings)],
            accounts: vec![base.clone(), alternative.clone()],
            varied: changed
                .map(|(name, old, new)| (name.clone(), format!("{old} in the base, {new} in the alternative")))
                .collect(),
        }
    }
}

/// The rest of a sentence whose subject is the change.
fn does(effect: &Effect) -> String {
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

fn worth(effect: &Effect, pairs: u64) -> Option<String> {
    let runs = effect.unpaired_runs;
    runs.is_finite().then(|| {
        format!(
            "Without pairing, this precision on infections would have taken {} of each, not {}.",
            counted(runs.round() as u64, "run"),
            readable(pairs as f64, 1)
        )
    })
}

fn row(effect: &Effect) -> Vec<String> {
    let (averted, interval) = Unit::Plain.estimate(effect.averted);
    let [base, alternative] = [effect.base, effect.alternative].map(|mean| Unit::Plain.show(mean));
    let [better, worse, unpaired] =
        [effect.better as f64, effect.worse as f64, effect.unpaired_runs.round()].map(|count| readable(count, 1));
    vec![label(effect.figure).into(), base, alternative, averted, interval, format!("{better} and {worse}"), unpaired]
}

fn differences(effects: &[Effect]) -> Figure {
    let plot = |effect: &Effect| {
        let title = if effect.figure == "peak" {
            "Fall in the peak".into()
        } else {
            format!("{} averted", label(effect.figure))
        };
        let Estimate { value, low, high } = effect.averted;
        let bars = histogram(compare::differences(effect));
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

/// Of whole numbers. Zero has a bar of its own, so that no bar holds both gains and losses.
fn histogram(values: &[f64]) -> Vec<[f64; 4]> {
    let (least, most) =
        values.iter().fold((f64::MAX, f64::MIN), |(least, most), &value| (least.min(value), most.max(value)));
    let wanted = (2.5 * (values.len() as f64).sqrt()).clamp(8.0, 80.0);
    let width = Ticks::spaced(((most - least) / wanted).max(1.0)).spacing;
    let mut places: Vec<i64> =
        values.iter().map(|value| (value.signum() * (value.abs() / width).ceil()) as i64).collect();
    places.sort_unstable();
    let bar = |same: &[i64]| {
        let (side, place) = (same[0].signum() as f64, same[0].abs() as f64);
        // The bar of zero must be wide enough to see.
        let zero = (width / 5.0).max(0.5);
        let [near, far] = [((place - 1.0) * width + 0.5).max(zero) + width * 0.03, place * width + 0.5 - width * 0.03];
        let [left, right] = if side == 0.0 { [-zero * 0.94, zero * 0.94] } else { [side * near, side * far] };
        [left, right, 0.0, same.len() as f64]
    };
    places.chunk_by(|one, other| one == other).map(bar).collect()
}

fn courses(findings: &Findings) -> Figure {
    let mut plot = Plot::new(Axis::linear("Days"), Axis::whole("Infectious").with(0.0)).height(260);
    for ((name, hue), course) in
        [("Base", Hue::Series(1)), ("Alternative", Hue::Series(0))].into_iter().zip(compare::courses(findings))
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

/// The lines of the two descriptions that differ.
pub(super) fn add_changes(page: &mut Report, base: &Account, alternative: &Account) {
    let only_in = |heading: &str, ours: &Account, theirs: &Account| {
        let own = ours.description.lines().filter(|line| !theirs.description.lines().any(|other| other == *line));
        // A line that is not indented is a heading, unless it ends as a sentence does.
        let own = own.filter(|line| line.starts_with(' ') || line.ends_with('.'));
        let lines: String = own.map(|line| format!("\n  {}", line.trim())).collect();
        (!lines.is_empty()).then(|| format!("{heading}{lines}"))
    };
    let blocks =
        [only_in("Only in the base", base, alternative), only_in("Only in the alternative", alternative, base)];
    let blocks: Vec<String> = blocks.into_iter().flatten().collect();
    if !blocks.is_empty() {
        page.heading("What the alternative changes").outline(&blocks.join("\n\n"));
    }
    let is_new = |name: &str| base.parameters.iter().all(|known| known.name != name);
    let new = alternative.parameters.iter().filter(|parameter| is_new(&parameter.name));
    let rows: Vec<_> =
        new.map(|parameter| [parameter.name.clone(), parameter.value.to_string(), parameter.about.clone()]).collect();
    if !rows.is_empty() {
        page.table(&["Parameter of the alternative alone", "Value", "Meaning"], &rows);
    }
}
