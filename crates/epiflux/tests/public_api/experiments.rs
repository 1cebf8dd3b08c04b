//! Ensembles, comparisons, reproduction numbers, sweeps and fits.

use std::num::NonZero;

use epiflux::compare::{self, Comparison, Pair};
use epiflux::epidemiology::{Cohorts, Origin, R0, Tree};
use epiflux::fit::{Draws, Fit, Match, Options, Period, TimeUnit};
use epiflux::sweep::{self, Design, Plan, Sweep};
use epiflux::table::{Kind, Value, csv_header, csv_row};
use epiflux::{Control, Ensemble, ErrorKind, Estimate, Model, Models, Replicate, Result, Scenario};

use crate::{lines, village, village_model};

#[test]
fn an_ensemble_streams_in_order_and_can_be_cancelled() -> Result<()> {
    let model = village_model()?;
    let control = Control::default();
    let mut ensemble = Ensemble::new(3);
    ensemble.first_replicate = 5;
    ensemble.threads = NonZero::new(2);
    let mut numbers = Vec::new();
    let keep = |number| {
        numbers.push(number);
        Ok(())
    };
    let timing = ensemble.stream(&model, &control, |record: Replicate| record.number, keep)?;
    assert_eq!(numbers, [5, 6, 7]);
    assert!(!(timing.setup + timing.simulate).is_zero());
    assert_eq!(control.steps_done(), 3 * 40);

    let models = Models::varying(&village()?, 5, |number, scenario| scenario.set("beta", number % 2).map(drop))?;
    assert_eq!(models.first().parameters()[0].value, models.of(7)?.parameters()[0].value);
    let check = |record: Replicate| assert_eq!(record.figures.infections == 0, record.number == 6);
    ensemble.stream_models(&models, &control, check, Ok)?;

    control.cancel();
    assert!(control.is_cancelled());
    assert_eq!(ensemble.stream(&model, &control, drop, Ok).unwrap_err().kind(), ErrorKind::Cancelled);
    Ok(())
}

#[test]
fn a_comparison_finds_what_is_averted() -> Result<()> {
    let careful = Model::compile(village()?.set("beta", 0.05)?)?;
    let comparison = Comparison::new(Models::fixed(&village_model()?), Models::fixed(&careful));
    let mut findings = compare::Findings::new(&comparison);
    comparison.stream(&Ensemble::new(30), &Control::default(), |pair| {
        assert_eq!(pair.cells().len(), Pair::columns().len());
        findings.add(&pair);
        Ok(())
    })?;
    assert_eq!(findings.pairs(), 30);
    assert!(findings.warnings().iter().all(|warning| !warning.is_empty()));
    // Neither the pattern nor the literal has `..`, so the type cannot gain a field.
    let Estimate { value, low, high } = findings.effects()[0].averted;
    assert!(0.0 < low && low < value && value < high);
    assert_eq!(Estimate { value, low, high }, findings.effects()[0].averted);
    Ok(())
}

#[test]
fn trees_give_reproduction_numbers() -> Result<()> {
    let model = village_model()?;
    let mut ensemble = Ensemble::new(10);
    ensemble.events = true;
    let mut cohorts = Cohorts::new(&model);
    for record in ensemble.run(&model)? {
        let tree = Tree::of(&model, &record)?;
        assert_eq!(tree.cases.iter().filter(|case| case.origin == Origin::First).count(), 10);
        assert_eq!(lines(&tree.csv(&model)), tree.cases.len());
        cohorts.add(&tree);
    }
    assert!(Tree::HEADER.starts_with("replicate,"));
    let findings = cohorts.findings();
    assert!(findings.first_case_r.unwrap().value > 1.0);
    assert!(findings.doubling_time().is_none_or(|days| days.value > 0.0));
    assert!(lines(&findings.periods_csv()) >= findings.periods.len());

    let mut r0 = R0::default();
    r0.precision = 0.02;
    let control = Control::default();
    assert!(r0.measure(&village()?, &control)?.value > 2.0);
    let calibration = r0.solve(&village()?, "beta", 1.5, &control)?;
    assert!(calibration.value < 0.3 && (calibration.r0.value - 1.5).abs() < 0.1);
    Ok(())
}

fn swept(plan: &Plan, level: Option<f64>) -> Result<sweep::Findings> {
    let sweep = Sweep::new(&village()?, plan)?;
    let control = Control::default();
    sweep.estimate_time(1, &control)?;
    let mut findings = sweep::Findings::new(sweep.layout(), Some("attack_rate"), level)?;
    let header = csv_header(&sweep.layout().columns);
    let commas = |line: &[u8]| line.iter().filter(|&&byte| byte == b',').count();
    sweep.run(0..sweep.layout().runs(), &control, |row| {
        assert_eq!(row.failure(), None);
        assert_eq!(commas(&csv_row(&row.cells)), commas(&header));
        findings.add(&row)
    })?;
    Ok(findings)
}

#[test]
fn a_sweep_finds_a_threshold_and_sensitivities() -> Result<()> {
    let mut grid = Plan::new(5);
    grid.vary_over("beta", [0.0, 0.1, 0.2, 0.4, 0.8]).measure("late", "at_step(10, I)");
    let findings = swept(&grid, Some(0.5))?;
    assert_eq!(findings.layout().points(), 5);
    assert!(findings.layout().results().iter().any(|column| column.name == "late" && column.kind == Kind::Real));
    assert_eq!(findings.focus(), "attack_rate");
    assert_eq!(findings.runs(), 25);
    assert_eq!(findings.blanks(), 0);
    assert_eq!(findings.failures(), None);
    assert!(findings.idle_policies().is_empty());
    assert!((0.1..0.9).contains(&findings.mean()));
    assert!(findings.threshold().unwrap().rises);

    let mut sampled = Plan::new(1);
    sampled.design = Design::Sensitivity(32);
    sampled.vary("beta", "0:0.6");
    let sensitivity = swept(&sampled, None)?.sensitivity().unwrap();
    assert_eq!(Some(sensitivity.samples), sampled.design.samples());
    assert!(sensitivity.parameters[0].total.value > sensitivity.chance.alone.value);
    assert_eq!(Value::Whole(3).number(), Some(3.0));
    Ok(())
}

#[test]
fn a_fit_gives_draws_for_projections() -> Result<()> {
    let mut scenario = Scenario::open("mixing-seir")?;
    scenario.set("num_agents", 500)?.set_steps(25);
    let mut cases = Match::new("new_I", "cases");
    cases.period = Some(Period::Days(5.0));
    let mut options = Options::new(vec![cases], vec![("beta".into(), "0.1:2".into())]);
    options.time_unit = Some(TimeUnit::Days);
    options.particles = 50;
    options.simulations = 600;
    let fit = Fit::new(&scenario, "made-up.csv", b"day,cases\n5,12\n10,35\n15,70\n20,110\n", options)?;
    assert_eq!(fit.data().name, "made-up.csv");
    assert_eq!(fit.model().agents(), 500);
    assert_eq!(fit.start_date(), fit.options().start_date);
    assert!(fit.notes().iter().all(|note| !note.is_empty()));
    assert!(fit.warnings().iter().all(|warning| !warning.message().is_empty()));
    let posterior = fit.run(&Control::default())?;
    assert_eq!(posterior.series[0].observed, [12.0, 35.0, 70.0, 110.0]);
    assert!((0.1..2.0).contains(&posterior.marginals[0].median));

    let (draws, _) = Draws::read("draws.csv", &posterior.draws.csv(), &scenario)?;
    assert_eq!(draws.names(), ["beta"]);
    assert_eq!(draws.rows().len(), draws.weights().len());
    let ensemble = Ensemble::new(4);
    let projected = draws.models(&scenario, &ensemble)?.of(2)?;
    draws.apply(&mut scenario, ensemble.seed, 2)?;
    for parameters in [projected.parameters(), scenario.parameters()] {
        let beta = parameters.iter().find(|parameter| parameter.name == "beta").unwrap();
        assert_eq!(beta.value.to_string().parse(), Ok(draws.row_of(ensemble.seed, 2)[0]));
    }
    assert!(draws.without("beta").names().is_empty());
    Ok(())
}
