//! What a run would have reported, against the expected counts of a steady hazard.

use epiflux::fit::{Period, TimeUnit};

use super::*;
use crate::support::*;

const AGENTS: f64 = 2000.0;

fn decay(dt: f64) -> String {
    format!(
        "dt = {dt}\nsteps = {}\nparameters.hazard = 0.1\npopulation.size = {AGENTS}\ndisease.states = ['S', 'I']\n\
         disease.infected = ['I']\ntransitions = [{{ from = 'S', to = 'I', rate = 'hazard' }}]",
        (30.0 / dt).ceil()
    )
}

/// The number expected to have fallen ill by a day.
fn by(day: f64) -> f64 {
    AGENTS * (1.0 - (-0.1 * day.max(0.0)).exp())
}

#[track_caller]
fn assert_reports(dt: f64, data: &str, matched: Match, change: fn(&mut Options), expected: &[f64]) {
    let what = format!("{} at dt {dt}", matched.output);
    let mut options = options(vec![matched], &[("hazard", "0.099999:0.100001")], 100, 400);
    change(&mut options);
    let runs =
        first_generation().simulate(&fit(&decay(dt), data, options), 0..100, &Control::default()).unwrap().accepted;
    assert_eq!(runs[0].counts.len(), expected.len());
    for (row, &expected) in expected.iter().enumerate() {
        Estimate::mean(runs.iter().map(|run| run.counts[row])).is(expected, &what).is_not(1.08 * expected + 1.0);
    }
}

fn with(output: &str, change: impl FnOnce(&mut Match)) -> Match {
    let mut matched = Match::new(output, "cases");
    change(&mut matched);
    matched
}

#[test]
fn prevalence_incidence_and_totals_are_read_at_their_days_with_any_step() {
    let data = "day,cases\n1,1\n2,1\n3,NA\n5,1\n";
    for dt in [1.0, 0.1, 0.3] {
        // The gap comes last, unless the next row holds its cases.
        let so_far = [by(1.0), by(2.0), by(5.0), by(3.0)];
        assert_reports(dt, data, with("I", |_| ()), |_| (), &so_far);
        assert_reports(dt, data, with("total_infections", |_| ()), |_| (), &so_far);
        assert_reports(
            dt,
            data,
            with("new_I", |_| ()),
            |_| (),
            &[by(1.0), by(2.0) - by(1.0), by(5.0) - by(4.0), by(3.0) - by(2.0)],
        );
        let since_last = with("new_I", |each| each.period = Some(Period::SinceLast));
        assert_reports(dt, data, since_last, |_| (), &[by(1.0), by(2.0) - by(1.0), by(5.0) - by(2.0)]);
    }
    assert_reports(0.5, "step,cases\n4,1\n", with("I+S", |_| ()), |_| (), &[AGENTS]);
    assert_reports(0.5, "step,cases\n4,1\n", with("I", |_| ()), |_| (), &[by(2.0)]);
    assert_reports(0.5, "t,cases\n4,1\n", with("I", |_| ()), |all| all.time_unit = Some(TimeUnit::Days), &[by(4.0)]);
    assert_reports(7.0, "week,cases\n1,1\n2,1\n", with("new_I", |_| ()), |_| (), &[by(7.0), by(14.0) - by(7.0)]);
}

#[test]
fn a_week_is_the_seven_days_that_end_or_begin_on_its_date() {
    let data = "date,cases\n2020-02-25,1\n2020-03-03,1\n2020-03-17,1\n";
    let new = || with("new_I", |_| ());
    let from = |day: f64| [0.0, 7.0, 21.0].map(|later| by(day + later + 7.0) - by(day + later));
    assert_reports(1.0, data, new(), |_| (), &from(0.0));
    assert_reports(1.0, data, new(), |all| all.dated_by_start = true, &from(0.0));
    assert_reports(1.0, data, new(), |all| all.start_date = "2020-02-22".parse().ok(), &from(-4.0));
    assert_reports(
        1.0,
        data,
        new(),
        |all| (all.start_date, all.dated_by_start) = ("2020-02-22".parse().ok(), true),
        &from(2.0),
    );
}

#[test]
fn reports_are_thinned_and_delayed() {
    let data = "day,cases\n2,1\n4,1\n8,1\n";
    let late = |each: &mut Match| (each.reporting, each.delay) = (Some("0.4".into()), Some("2.5".into()));
    let so_far = [2.0, 4.0, 8.0].map(|day| 0.4 * by(day - 2.5));
    assert_reports(0.2, data, with("I", late), |_| (), &so_far);
    assert_reports(0.2, data, with("total_I", late), |_| (), &so_far);
    // With an sd equal to its mean the delay is exponential, and two exponential waits have a known sum.
    let spread = with("total_I", |each| (each.delay, each.delay_sd) = (Some("2".into()), Some("2".into())));
    let reported = |day: f64| AGENTS * (1.0 - (0.5 * (-0.1 * day).exp() - 0.1 * (-0.5 * day).exp()) / 0.4);
    assert_reports(0.2, data, spread, |_| (), &[2.0, 4.0, 8.0].map(reported));
}

#[test]
fn the_share_reported_and_the_delay_can_be_fitted() {
    let rows: String =
        (1..=12).map(f64::from).map(|day| format!("{day},{:.0}\n", 0.3 * (by(day - 3.0) - by(day - 4.0)))).collect();
    let matched = with("new_I", |each| (each.reporting, each.delay) = (Some("0.05:1".into()), Some("0:8".into())));
    let posterior = run(&fit(&decay(1.0), &format!("day,cases\n{rows}"), options(vec![matched], &[], 200, 5000)));
    assert_eq!(posterior.draws.names(), ["cases.reporting", "cases.delay"]);
    for (marginal, truth) in posterior.marginals.iter().zip([0.3, 3.0]) {
        let (low, high) = marginal.interval;
        assert!(low - 0.03 * truth < truth && truth < high + 0.03 * truth && high - low < 0.3 * truth, "{marginal:?}");
    }
}

#[test]
fn sparse_counts_do_not_favour_runs_with_none() {
    // Ten cases in 30 days, of 2,000 agents.
    let rows: String = (1..=30).map(|day| format!("{day},{}\n", u8::from(day % 3 == 0))).collect();
    let mut options = options(vec![with("new_I", |_| ())], &[("hazard", "log_uniform(0.00001, 0.001)")], 200, 1600);
    options.adjust = false;
    let posterior = run(&fit(&decay(1.0), &format!("day,cases\n{rows}"), options));
    // Under this prior the expected number has a gamma posterior, with a mean and a variance of 10.
    let expected =
        Estimate::new(posterior.marginals[0].mean * 30.0 * AGENTS, (10.0 / posterior.effective_draws).sqrt());
    expected.allowing(1.0).is(10.0, "expected cases").is_not(6.0);
}

#[test]
fn the_start_is_the_stated_one_or_the_scenario_s_or_the_day_before_the_data() {
    let start = |line: &str, stated: &str| {
        let mut options = options(vec![with("I", |_| ())], &[("hazard", "0:1")], 100, 400);
        options.start_date = stated.parse().ok();
        let fit = fit(&format!("{line}\n{}", decay(1.0)), "date,cases\n2020-03-01,1\n", options);
        (
            fit.start_date().unwrap().to_string(),
            fit.model().start_date().map(|date| date.to_string()),
            fit.notes().len(),
        )
    };
    assert_eq!(start("", ""), ("2020-02-29".into(), None, 1));
    assert_eq!(start("start_date = 2020-02-20", ""), ("2020-02-20".into(), Some("2020-02-20".into()), 0));
    assert_eq!(start("start_date = 2020-02-20", "2020-02-10"), ("2020-02-10".into(), Some("2020-02-10".into()), 0));
}
