//! Rows with no count get a band, and change no draw.

use epiflux::fit::{Match, Period};
use epiflux_experiment::fit::band;

use super::{fit, options, run};
use crate::support::assert_says;

/// Of 1,000, a share `chance` falls ill each day.
const DECAY: &str = r#"
    steps = 12
    parameters.chance = { value = 0.5, min = 0, max = 1 }
    population.size = 1000
    disease.states = ["S", "I"]
    transitions = [{ from = "S", to = "I", chance = "chance" }]
"#;

/// Fits the exact means at a chance of 0.1 on the days `known`, and gives each day of the band with its median.
fn medians(matched: &Match, truth: impl Fn(f64) -> f64, known: &[u32], empty: &[u32]) -> Vec<(f64, f64)> {
    let fitted = |empty: &[u32]| {
        let known = known.iter().map(|&day| format!("{day},{:.0}\n", truth(day.into())));
        let rows: String = known.chain(empty.iter().map(|day| format!("{day},NA\n"))).collect();
        let options = options(vec![matched.clone()], &[("chance", "0.05:0.2")], 100, 1500);
        run(&fit(DECAY, &format!("day,cases\n{rows}"), options))
    };
    let (with, without) = (fitted(empty), fitted(&[]));
    assert_eq!((&with.draws, &with.series[0].percentiles), (&without.draws, &without.series[0].percentiles));
    band(&with.series[0]).into_iter().map(|(day, percentiles)| (day, percentiles[2])).collect()
}

#[test]
fn empty_rows_get_the_band_of_what_would_have_been_reported() {
    let left = |day: f64| 1000.0 * 0.9_f64.powf(day);
    let kinds: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("S", &|day| left(day) / 2.0),
        ("total_I", &|day| (1000.0 - left(day)) / 2.0),
        ("new_I", &|day| (left(day - 2.0) - left(day)) / 2.0),
    ];
    for (output, truth) in kinds {
        let mut matched = Match::new(output, "cases");
        matched.reporting = Some("0.5".into());
        let found = medians(&matched, truth, &[2, 4, 8], &[6, 10, 12]);
        assert_eq!(found.iter().map(|(day, _)| *day).collect::<Vec<_>>(), [2.0, 4.0, 6.0, 8.0, 10.0, 12.0]);
        assert!(found.iter().all(|&(day, median)| (median / truth(day) - 1.0).abs() < 0.1), "{output}: {found:?}");
    }
}

#[test]
fn an_empty_row_whose_cases_another_row_holds_gets_none() {
    for (period, expected) in
        [(Period::Days(3.0), &[3.0, 6.0, 9.0][..]), (Period::SinceLast, &[3.0, 6.0, 7.0, 8.0, 9.0])]
    {
        let mut matched = Match::new("new_I", "cases");
        matched.period = Some(period);
        let truth = |day: f64| 1000.0 * (0.9_f64.powf(day - 3.0) - 0.9_f64.powf(day));
        let found = medians(&matched, truth, &[3, 6], &[1, 2, 4, 5, 7, 8, 9]);
        assert_eq!(found.iter().map(|(day, _)| *day).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn empty_rows_after_the_end_of_the_run_are_noted() {
    let options = options(vec![Match::new("I", "cases")], &[("chance", "0:1")], 50, 500);
    assert_says(&fit(DECAY, "day,cases\n1,100\n13,NA\n", options).notes()[0], "from day 13 on");
}
