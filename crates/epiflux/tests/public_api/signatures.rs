//! The type of every item. These are checked by compiling, and never called.
#![allow(dead_code, clippy::type_complexity)]

use std::alloc::GlobalAlloc;
use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::num::NonZero;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use epiflux::{
    Cause, Contact, Control, Counted, Counter, Date, Disk, Ensemble, Error, ErrorKind, Estimate, Event, Figures,
    GroupCounts, Grouping, Input, LargePages, Links, Model, Models, OutingWeights, Parameter, ParameterKind,
    ParameterValue, Preset, Replicate, Resolver, Result, Scenario, Simulation, StateInfo, Timing, VERSION, Warning,
    Whereabouts, World,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The traits that a private field can take away unseen.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            check::<$type>()
        };
    };
}

/// A raw pointer, unlike a reference, is not coerced through `Deref`.
macro_rules! fields {
    ($type:ty, $($field:ident: $its_type:ty),+ $(,)?) => {
        const _: fn(&$type) = |value| {
            $(let _: *const $its_type = &raw const value.$field;)+
        };
    };
}

implements!(OutingWeights: Auto + Clone + Debug + PartialEq);

fn outing_weights_new<E: From<Error>>(
    model: &Model,
    outing: &str,
    weigh: impl FnMut(&[f64]) -> Result<Vec<f64>, E>,
) -> Result<OutingWeights, E> {
    OutingWeights::new::<E>(model, outing, weigh)
}

implements!(Control: Auto + Debug + Default);
const _: fn(&Control) = Control::cancel;
const _: fn(&Control) -> bool = Control::is_cancelled;
const _: fn(&Control) -> u64 = Control::steps_done;

implements!(Cause: Auto + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
const _: &[Cause] = &[Cause::Transition, Cause::Edit, Cause::NaturalDeath];
const _: fn(u32, u16) -> Cause = |source, layer| Cause::Contact { source, layer };
const _: fn(u16) -> Cause = Cause::Policy;

implements!(Contact: Auto + Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord);
fields!(Contact, step: u32, agent: u32);

implements!(Event: Auto + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
fields!(Event, step: u32, agent: u32, from: u8, to: u8, cause: Cause, place: Option<u32>);

implements!(GroupCounts: Auto + Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
fields!(GroupCounts, step: u32, group: String, counts: Vec<u32>, entries: Vec<u32>);

implements!(Grouping: Auto + Clone + Debug + PartialEq);
const _: fn(&Model, &str) -> Result<Grouping> = Grouping::parse;
const _: fn(&Grouping) -> &str = Grouping::name;

implements!(Links: Auto + Clone + Debug + PartialEq);
fields!(Links, pairs: Vec<[u32; 2]>, weights: Option<Vec<f64>>);

implements!(Simulation: Send + Sync + Unpin + Clone + Debug);
const _: fn(&mut Simulation) = Simulation::watch_outings;
const _: fn(&Simulation) -> &[Whereabouts] = Simulation::whereabouts;
const _: fn(&mut Simulation, u32, &str) -> Result<()> = Simulation::set_state;
const _: fn(&mut Simulation, u32, &str, f64) -> Result<()> = Simulation::set_trait;

fn simulation_set_parameter(simulation: &mut Simulation, name: &str, value: impl Display) -> Result<()> {
    Simulation::set_parameter(simulation, name, value)
}

fn simulation_set_parameters(
    simulation: &mut Simulation,
    settings: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
) -> Result<()> {
    Simulation::set_parameters(simulation, settings)
}

const _: fn(&mut Simulation, &str) -> Result<u32> = Simulation::add_agent;
const _: fn(&mut Simulation, u32, &str) -> Result<()> = Simulation::add_agents;
const _: fn(&mut Simulation, &str, &[[u32; 2]], Option<&[f64]>) -> Result<usize> = Simulation::add_links;
const _: fn(&mut Simulation, &str, &[[u32; 2]]) -> Result<usize> = Simulation::remove_links;

fn simulation_random(simulation: &Simulation, name: &str, occasion: u64) -> impl Fn(u64) -> f64 + Copy + use<> {
    Simulation::random(simulation, name, occasion)
}

const _: fn(&mut Simulation, &OutingWeights) -> Result<()> = Simulation::weigh_outing;
const _: fn(&mut Simulation, usize) = Simulation::remember_contacts;
const _: fn(&Simulation, u32, &str) -> Result<Vec<Contact>> = Simulation::contacts_of;
const _: fn(&Simulation) -> &[Parameter] = Simulation::parameters;
const _: fn(&Arc<Model>, u64, u64) -> Result<Simulation> = Simulation::new;
const _: fn(&mut Simulation) -> Result<bool> = Simulation::step;
const _: fn(&Simulation) -> bool = Simulation::is_over;
const _: fn(&Simulation) -> &Arc<Model> = Simulation::model;
const _: fn(&Simulation) -> &World = Simulation::world;
const _: fn(&Simulation) -> u64 = Simulation::replicate;
const _: fn(&Simulation) -> u32 = Simulation::current_step;
const _: fn(&Simulation) -> &[u8] = Simulation::states;
const _: fn(&Simulation) -> &[u32] = Simulation::counts;
const _: fn(&Simulation) -> &[u32] = Simulation::entries;
const _: fn(&Simulation) -> u64 = Simulation::infections;
const _: fn(&Simulation) -> f64 = Simulation::attack_rate;

fn simulation_policies_fired(simulation: &Simulation) -> impl Iterator<Item = bool> {
    Simulation::policies_fired(simulation)
}

fn simulation_counters(simulation: &Simulation) -> impl Iterator<Item = u32> {
    Simulation::counters(simulation)
}

const _: fn(&mut Simulation) = Simulation::log_events;
const _: fn(&mut Simulation) -> Vec<Event> = Simulation::take_events;
const _: fn(&mut Simulation, &Control) -> Result<Replicate> = Simulation::run;
const _: fn(&mut Simulation) -> Result<Replicate> = Simulation::begin_record;
const _: fn(&mut Simulation, &mut Replicate) -> Result<bool> = Simulation::step_on_record;

implements!(Whereabouts: Auto + Clone + Debug + PartialEq + Eq);
fields!(Whereabouts, outing: String, places: Vec<u32>, states: Vec<u8>, in_group: Vec<bool>);

// It is `jiff::civil::Date`.
implements!(Date: Auto + Copy + Debug + Display + Ord + std::hash::Hash + std::str::FromStr);

implements!(Error: Auto + Clone + Debug + std::error::Error + Display);

fn error_bad_input(message: impl Into<String>) -> Error {
    Error::bad_input(message)
}

fn error_failure(message: impl Into<String>) -> Error {
    Error::failure(message)
}

fn error_help(error: Error, help: impl Into<String>) -> Error {
    Error::help(error, help)
}

const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Option<usize> = Error::line;

implements!(ErrorKind: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: &[ErrorKind] = &[ErrorKind::BadInput, ErrorKind::Cancelled, ErrorKind::Failure];

const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
const _: fn(Result<u8, i8>) -> std::result::Result<u8, i8> = |result| result;

implements!(Warning: Auto + Clone + Debug + Display);
const _: fn(&Warning) -> Option<usize> = Warning::line;
const _: fn(&Warning) -> &str = Warning::message;

implements!(Ensemble: Auto + Clone + Debug + Default);
fields!(
    Ensemble,
    replicates: u64, first_replicate: u64, seed: u64, same_world: bool, events: bool, by: Option<Grouping>,
    threads: Option<NonZero<usize>>,
);
const _: fn(u64) -> Ensemble = Ensemble::new;
const _: fn(&Ensemble, &Arc<Model>) -> Result<Vec<Replicate>> = Ensemble::run;

fn ensemble_stream<T: Send>(
    ensemble: &Ensemble,
    model: &Arc<Model>,
    control: &Control,
    prepare: impl Fn(Replicate) -> T + Sync,
    deliver: impl FnMut(T) -> Result<()> + Send,
) -> Result<Timing> {
    Ensemble::stream::<T>(ensemble, model, control, prepare, deliver)
}

fn ensemble_stream_models<T: Send>(
    ensemble: &Ensemble,
    models: &Models,
    control: &Control,
    prepare: impl Fn(Replicate) -> T + Sync,
    deliver: impl FnMut(T) -> Result<()> + Send,
) -> Result<Timing> {
    Ensemble::stream_models::<T>(ensemble, models, control, prepare, deliver)
}

const _: fn(&Ensemble, &Arc<Model>, u64) -> Result<Simulation> = Ensemble::simulation;

implements!(Estimate: Auto + Clone + Copy + Debug + PartialEq + Serialize);
fields!(Estimate, value: f64, low: f64, high: f64);

implements!(Models: Send + Sync + Unpin + Clone + Debug);
const _: fn(&Arc<Model>) -> Models = Models::fixed;

fn models_varying(
    scenario: &Scenario,
    first: u64,
    adjust: impl Fn(u64, &mut Scenario) -> Result<()> + Send + Sync + 'static,
) -> Result<Models> {
    Models::varying(scenario, first, adjust)
}

const _: fn(&Models) -> &Arc<Model> = Models::first;
const _: fn(&Models, u64) -> Result<Arc<Model>> = Models::of;

implements!(Timing: Auto + Clone + Copy + Debug + Default);
fields!(Timing, setup: Duration, simulate: Duration);

implements!(LargePages: Auto + Clone + Copy + Debug + Default + GlobalAlloc);
const _: LargePages = LargePages;

implements!(Counted: Auto + Clone + Copy + Debug + PartialEq + Eq);
const _: &[Counted] = &[
    Counted::Infections,
    Counted::On,
    Counted::Picked,
    Counted::Tests,
    Counted::Diagnoses,
    Counted::Doses,
    Counted::Under,
    Counted::Waiting,
];

implements!(Counter: Auto + Clone + Debug + PartialEq + Eq);
fields!(Counter, name: String, counted: Counted, owner: usize);

implements!(Model: Send + Sync + Unpin + Debug);
const _: fn(&Model) -> Result<()> = Model::check_memory;
const _: fn(&Model) -> String = Model::describe;
const _: fn(&Scenario) -> Result<Arc<Model>> = Model::compile;
const _: fn(&Model) -> &str = Model::title;
const _: fn(&Model) -> u32 = Model::steps;
const _: fn(&Model) -> f64 = Model::dt;
const _: fn(&Model) -> Option<Date> = Model::start_date;
const _: fn(&Model, u32) -> Option<Date> = Model::date_of;
const _: fn(&Model) -> &[Counter] = Model::counters;
const _: fn(&Model) -> bool = Model::stops_when_clear;
const _: fn(&Model) -> u32 = Model::agents;
const _: fn(&Model) -> &[StateInfo] = Model::states;
const _: fn(&Model, &str) -> Result<u8> = Model::state;
const _: fn(&Model) -> &[Parameter] = Model::parameters;

fn model_trait_names(model: &Model) -> impl Iterator<Item = &str> + Clone {
    Model::trait_names(model)
}

const _: fn(&Model, &str) -> bool = Model::trait_is_word;
const _: fn(&Model) -> &[String] = Model::words;

fn model_layer_names(model: &Model) -> impl Iterator<Item = &str> + Clone {
    Model::layer_names(model)
}

fn model_policy_names(model: &Model) -> impl Iterator<Item = &str> + Clone {
    Model::policy_names(model)
}

const _: fn(&Model) -> Option<(u32, u32)> = Model::grid_size;
const _: fn(&Model) -> &[Warning] = Model::warnings;
const _: fn(&Model) -> &[Input] = Model::inputs;
const _: fn(&Model, u32) -> Option<&str> = Model::agent_id;

implements!(StateInfo: Auto + Clone + Debug + PartialEq + Eq);
fields!(StateInfo, name: String, susceptible: bool, infected: bool, infectious: bool, dead: bool);

implements!(Figures: Auto + Clone + Copy + Debug + Default + PartialEq + Serialize + DeserializeOwned);
fields!(Figures, infections: u64, attack_rate: f64, peak: u32, peak_step: u32, deaths: u32);

implements!(Replicate: Auto + Clone + Debug + PartialEq + Serialize + DeserializeOwned);
fields!(
    Replicate,
    number: u64, first_step: u32, counts: Vec<u32>, entries: Vec<u32>, counters: Vec<u32>,
    by_group: Vec<GroupCounts>, figures: Figures, events: Vec<Event>, first_cases: Vec<(u32, u8)>,
    policies_fired: Vec<bool>,
);

fn replicate_counter(replicate: &Replicate, model: &Model, index: usize) -> impl Iterator<Item = u32> {
    Replicate::counter(replicate, model, index)
}

const _: fn(&Replicate, &Model) -> bool = Replicate::is_cut_short;
const _: fn(&Replicate, &Model) -> Vec<f64> = Replicate::totals;

implements!(Disk: Auto + Clone + Copy + Debug + Default + Resolver);
const _: Disk = Disk;

implements!(Input: Auto + Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
fields!(Input, name: String, sha256: String);

fn input_new(name: impl Into<String>, bytes: &[u8]) -> Input {
    Input::new(name, bytes)
}

implements!(Parameter: Auto + Clone + Debug);
fields!(
    Parameter,
    name: String, about: String, kind: ParameterKind, min: Option<f64>, max: Option<f64>, step: Option<f64>,
    default: ParameterValue, value: ParameterValue,
);

implements!(ParameterKind: Auto + Clone + Debug + PartialEq + Eq);
const _: &[ParameterKind] = &[
    ParameterKind::Real,
    ParameterKind::Whole,
    ParameterKind::Boolean,
    ParameterKind::Network,
    ParameterKind::Town,
    ParameterKind::Table,
];
const _: fn(Vec<String>) -> ParameterKind = ParameterKind::Choice;

implements!(ParameterValue: Auto + Clone + Debug + PartialEq + Display);
const _: fn(f64) -> ParameterValue = ParameterValue::Number;
const _: fn(bool) -> ParameterValue = ParameterValue::Boolean;
const _: fn(String) -> ParameterValue = ParameterValue::Text;

implements!(Preset: Auto + Clone + Copy + Debug);
fields!(Preset, name: &'static str, text: &'static str);
const _: &[Preset] = Preset::ALL;
const _: fn(&str) -> Result<Preset> = Preset::named;

const _: fn(&Disk, &Path) -> Result<Vec<u8>> = <Disk as Resolver>::read;
implements!(Arc<dyn Resolver>: Debug + Send + Sync);

implements!(Scenario: Send + Sync + Unpin + Clone + Debug);

fn scenario_set_after<'a>(
    scenario: &'a mut Scenario,
    step: u32,
    name: &str,
    value: impl Display,
) -> Result<&'a mut Scenario> {
    Scenario::set_after(scenario, step, name, value)
}

fn scenario_open(name: impl AsRef<Path>) -> Result<Scenario> {
    Scenario::open(name)
}

fn scenario_from_file(path: impl AsRef<Path>) -> Result<Scenario> {
    Scenario::from_file(path)
}

const _: fn(&str, &str) -> Result<Scenario> = Scenario::from_text;
const _: fn(&Scenario) -> &str = Scenario::title;
const _: fn(&Scenario) -> &str = Scenario::text;
const _: fn(&Scenario) -> &str = Scenario::about;
const _: fn(&Scenario) -> &[Parameter] = Scenario::parameters;

fn scenario_set<'a>(scenario: &'a mut Scenario, name: &str, value: impl Display) -> Result<&'a mut Scenario> {
    Scenario::set(scenario, name, value)
}

const _: fn(&mut Scenario, u32) -> &mut Scenario = Scenario::set_steps;
const _: fn(&mut Scenario, bool) -> &mut Scenario = Scenario::set_stop_when_clear;
const _: fn(&mut Scenario, NonZero<usize>) -> &mut Scenario = Scenario::set_threads;
const _: fn(&mut Scenario, Arc<dyn Resolver>) -> &mut Scenario = Scenario::set_resolver;
const _: fn(&mut Scenario) -> &mut Scenario = Scenario::keep_inputs;

implements!(World: Send + Sync + Unpin + Clone + Debug);
const _: fn(&World, &str) -> Result<Links> = World::links;
const _: fn(&World) -> &Arc<Model> = World::model;
const _: fn(&World) -> u32 = World::agents;
const _: for<'a> fn(&'a World, &str) -> Result<&'a [f64]> = World::trait_values;
const _: fn(&World) -> Option<Vec<u32>> = World::cells;
const _: fn(&World) -> Option<&[u32]> = World::homes;
const _: for<'a> fn(&'a World, &str) -> Result<Option<&'a [u32]>> = World::groups;
const _: for<'a> fn(&'a World, &str, u32) -> Result<&'a [u32]> = World::neighbours;

const _: &str = VERSION;

mod compare {
    use epiflux::compare::{Comparison, Effect, Findings, Pair};
    use epiflux::table::{Column, Value};

    use super::*;

    implements!(Effect: Auto + Clone + Debug + PartialEq + Serialize);
    fields!(
        Effect,
        figure: &'static str, base: f64, alternative: f64, averted: Estimate, share_averted: Estimate,
        better: u64, worse: u64, unpaired_runs: f64, is_fragile: bool,
    );

    implements!(Findings: Send + Sync + Unpin + Clone + Debug);
    const _: fn(&Comparison) -> Findings = Findings::new;
    const _: fn(&mut Findings, &Pair) = Findings::add;
    const _: fn(&Findings) -> u64 = Findings::pairs;
    const _: fn(&Findings) -> Vec<Effect> = Findings::effects;
    const _: fn(&Findings) -> Vec<String> = Findings::warnings;

    implements!(Comparison: Send + Sync + Unpin + Clone + Debug);
    fields!(Comparison, base: Models, alternative: Models);
    const _: fn(Models, Models) -> Comparison = Comparison::new;

    fn comparison_stream(
        comparison: &Comparison,
        ensemble: &Ensemble,
        control: &Control,
        deliver: impl FnMut(Pair) -> Result<()> + Send,
    ) -> Result<()> {
        Comparison::stream(comparison, ensemble, control, deliver)
    }

    implements!(Pair: Auto + Clone + Debug + PartialEq + Serialize + DeserializeOwned);
    fields!(Pair, base: Replicate, alternative: Replicate);
    const _: fn() -> Vec<Column> = Pair::columns;
    const _: fn(&Pair) -> Vec<Value> = Pair::cells;
}

mod epidemiology {
    use epiflux::epidemiology::{Calibration, Case, Cohorts, Findings, Measured, Origin, Period, R0, Tree};

    use super::*;

    implements!(Cohorts: Auto + Clone + Debug);
    const _: fn(&Model) -> Cohorts = Cohorts::new;
    const _: fn(&mut Cohorts, &Tree) = Cohorts::add;
    const _: fn(&Cohorts) -> Findings = Cohorts::findings;

    implements!(Findings: Auto + Clone + Debug + PartialEq);
    fields!(
        Findings,
        periods: Vec<Period>, is_cut_short: bool, first_case_r: Option<Measured>, early_limit: u64,
        offspring: Vec<(u32, u64)>, early_r: Option<Measured>, dispersion: Option<Measured>,
        top_fifth_share: Option<Measured>, generation_interval: Option<Measured>,
        generation_interval_sd: Option<Measured>, growth_rate: Option<Measured>, line_dies_out: Option<Measured>,
        take_off: u64, runs_died_out: Option<Measured>, undecided_runs: u64,
    );
    const _: fn(&Findings) -> Option<Measured> = Findings::doubling_time;
    const _: fn(&Findings) -> Vec<u8> = Findings::periods_csv;

    implements!(Measured: Auto + Clone + Copy + Debug + PartialEq);
    fields!(Measured, value: f64, interval: Option<(f64, f64)>);

    implements!(Period: Auto + Clone + Copy + Debug + PartialEq);
    fields!(Period, step: u32, day: f64, cases: u64, imported: u64, unfinished: u64, r: Option<Measured>);

    implements!(Calibration: Auto + Clone + Debug + PartialEq);
    fields!(Calibration, parameter: String, value: f64, r0: Measured);

    implements!(R0: Auto + Clone + Debug + Default);
    fields!(R0, precision: f64, seed: u64, world_seed: Option<u64>, threads: Option<NonZero<usize>>);
    const _: fn(&R0, &Scenario, &Control) -> Result<Measured> = R0::measure;
    const _: fn(&R0, &Scenario, &str, f64, &Control) -> Result<Calibration> = R0::solve;

    implements!(Case: Auto + Clone + Copy + Debug + PartialEq + Eq);
    fields!(Case, agent: u32, step: u32, origin: Origin, generation: u32, offspring: u32, end_step: Option<u32>);

    implements!(Origin: Auto + Clone + Copy + Debug + PartialEq + Eq);
    const _: &[Origin] = &[Origin::First, Origin::Imported];
    const _: fn(usize, u16) -> Origin = |parent, layer| Origin::Contact { parent, layer };

    implements!(Tree: Auto + Clone + Debug + PartialEq + Eq);
    fields!(Tree, replicate: u64, last_step: u32, cases: Vec<Case>);
    const _: &str = Tree::HEADER;
    const _: fn(&Model, &Replicate) -> Result<Tree> = Tree::of;
    const _: fn(&Tree, &Model) -> Vec<u8> = Tree::csv;
}

mod fit {
    use epiflux::fit::{Draws, Fit, FittedSeries, Marginal, Match, Options, Period, Posterior, TimeUnit};

    use super::*;

    implements!(Draws: Auto + Clone + Debug + PartialEq);
    const _: fn(&str, &[u8], &Scenario) -> Result<(Draws, Vec<Warning>)> = Draws::read;
    const _: fn(&Draws, &mut Scenario, u64, u64) -> Result<()> = Draws::apply;
    const _: fn(&Draws, &Scenario, &Ensemble) -> Result<Models> = Draws::models;
    const _: fn(Draws, &str) -> Draws = Draws::without;
    const _: fn(&Draws) -> &[String] = Draws::names;
    const _: fn(&Draws) -> &[Vec<f64>] = Draws::rows;
    const _: fn(&Draws) -> &[f64] = Draws::weights;
    const _: fn(&Draws, u64, u64) -> &[f64] = Draws::row_of;
    const _: fn(&Draws) -> Vec<u8> = Draws::csv;

    implements!(Match: Auto + Clone + Debug + PartialEq);
    fields!(
        Match,
        output: String, column: String, reporting: Option<String>, delay: Option<String>,
        delay_sd: Option<String>, period: Option<Period>,
    );
    const _: fn(&str, &str) -> Match = Match::new;

    implements!(Options: Auto + Clone + Debug);
    fields!(
        Options,
        matches: Vec<Match>, free: Vec<(String, String)>, start_date: Option<Date>, time_unit: Option<TimeUnit>,
        dated_by_start: bool, particles: usize, simulations: u64, adjust: bool, seed: u64,
        threads: Option<NonZero<usize>>,
    );
    const _: fn(Vec<Match>, Vec<(String, String)>) -> Options = Options::new;

    implements!(Period: Auto + Clone + Copy + Debug + PartialEq);
    const _: Period = Period::SinceLast;
    const _: fn(f64) -> Period = Period::Days;

    implements!(TimeUnit: Auto + Clone + Copy + Debug + PartialEq + Eq);
    const _: &[TimeUnit] = &[TimeUnit::Steps, TimeUnit::Days, TimeUnit::Weeks];

    implements!(FittedSeries: Auto + Clone + Debug + PartialEq);
    fields!(
        FittedSeries,
        column: String, output: String, days: Vec<f64>, observed: Vec<f64>, percentiles: Vec<[f64; 5]>,
    );

    implements!(Marginal: Auto + Clone + Debug + PartialEq);
    fields!(
        Marginal,
        name: String, prior: String, mean: f64, sd: f64, median: f64, interval: (f64, f64),
        prior_interval: (f64, f64), is_whole: bool,
    );

    implements!(Posterior: Auto + Clone + Debug);
    fields!(
        Posterior,
        draws: Draws, marginals: Vec<Marginal>, correlations: Vec<Vec<f64>>, effective_draws: f64,
        is_adjusted: bool, series: Vec<FittedSeries>, simulations: u64, failed_simulations: u64,
        warnings: Vec<Warning>,
    );

    implements!(Fit: Send + Sync + Unpin + Debug);
    const _: fn(&Scenario, &str, &[u8], Options) -> Result<Fit> = Fit::new;
    const _: fn(&Fit, &Control) -> Result<Posterior> = Fit::run;
    const _: fn(&Fit) -> &Arc<Model> = Fit::model;
    const _: fn(&Fit) -> &Options = Fit::options;
    const _: fn(&Fit) -> &Input = Fit::data;
    const _: fn(&Fit) -> Option<Date> = Fit::start_date;
    const _: fn(&Fit) -> &[String] = Fit::notes;
    const _: fn(&Fit) -> &[Warning] = Fit::warnings;
}

mod sweep {
    use epiflux::sweep::{Design, Findings, Index, Layout, Plan, Row, Sensitivity, Sweep, Threshold};
    use epiflux::table::{Column, Value};

    use super::*;

    implements!(Design: Auto + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
    const _: Design = Design::Grid;
    const _: fn(u64) -> Design = Design::LatinHypercube;
    const _: fn(u64) -> Design = Design::Sobol;
    const _: fn(u64) -> Design = Design::Sensitivity;
    const _: fn(Design) -> Option<u64> = Design::samples;

    implements!(Findings: Auto + Clone + Debug);
    const _: fn(&Layout, Option<&str>, Option<f64>) -> Result<Findings> = Findings::new;
    const _: fn(&mut Findings, &Row) -> Result<()> = Findings::add;
    const _: fn(&Findings) -> &Layout = Findings::layout;
    const _: fn(&Findings) -> &str = Findings::focus;
    const _: fn(&Findings) -> u64 = Findings::runs;
    const _: fn(&Findings) -> Option<(u64, &str)> = Findings::failures;
    const _: fn(&Findings) -> Vec<String> = Findings::idle_policies;
    const _: fn(&Findings) -> u64 = Findings::blanks;
    const _: fn(&Findings) -> f64 = Findings::mean;
    const _: fn(&Findings) -> Option<Threshold> = Findings::threshold;
    const _: fn(&Findings) -> Option<Sensitivity> = Findings::sensitivity;

    implements!(Index: Auto + Clone + Copy + Debug + PartialEq + Serialize);
    fields!(Index, alone: Estimate, total: Estimate);

    implements!(Sensitivity: Auto + Clone + Debug + PartialEq);
    fields!(Sensitivity, parameters: Vec<Index>, chance: Index, samples: u64);

    implements!(Threshold: Auto + Clone + Copy + Debug + PartialEq + Serialize);
    fields!(Threshold, level: f64, at: Estimate, rises: bool, is_coarse: bool, passes_again: bool);

    implements!(Layout: Auto + Clone + Debug + PartialEq + Serialize + DeserializeOwned);
    fields!(Layout, design: Design, replicates: u64, seed: u64, same_world: bool, columns: Vec<Column>);
    const _: fn(&Layout) -> u64 = Layout::points;
    const _: fn(&Layout) -> u64 = Layout::runs;
    const _: fn(&Layout) -> &[Column] = Layout::results;

    implements!(Row: Auto + Clone + Debug + PartialEq + Serialize + DeserializeOwned);
    fields!(Row, run: u64, cells: Vec<Value>);
    const _: fn(&Row) -> Option<&str> = Row::failure;

    implements!(Sweep: Send + Sync + Unpin + Debug);
    const _: fn(&Scenario, &Plan) -> Result<Sweep> = Sweep::new;
    const _: fn(&Sweep) -> &Layout = Sweep::layout;

    fn sweep_run(
        sweep: &Sweep,
        runs: Range<u64>,
        control: &Control,
        deliver: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        Sweep::run(sweep, runs, control, deliver)
    }

    const _: fn(&Sweep, u64, &Control) -> Result<Duration> = Sweep::estimate_time;

    implements!(Plan: Auto + Clone + Debug);
    fields!(Plan, design: Design, replicates: u64, seed: u64, same_world: bool, threads: Option<NonZero<usize>>);
    const _: fn(u64) -> Plan = Plan::new;
    const _: for<'a> fn(&'a mut Plan, &str, &str) -> &'a mut Plan = Plan::vary;

    fn plan_vary_over<'a>(
        plan: &'a mut Plan,
        name: &str,
        values: impl IntoIterator<Item = impl Display>,
    ) -> &'a mut Plan {
        Plan::vary_over(plan, name, values)
    }

    const _: for<'a> fn(&'a mut Plan, &str, &str) -> &'a mut Plan = Plan::measure;
}

mod table {
    use epiflux::table::{Column, Kind, Value, csv_header, csv_row};

    use super::*;

    implements!(Value: Auto + Clone + Debug + PartialEq + Serialize + DeserializeOwned + Display);
    const _: Value = Value::Missing;
    const _: fn(i64) -> Value = Value::Whole;
    const _: fn(f64) -> Value = Value::Real;
    const _: fn(bool) -> Value = Value::Boolean;
    const _: fn(String) -> Value = Value::Text;
    const _: fn(&Value) -> Option<f64> = Value::number;

    implements!(Kind: Auto + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
    const _: &[Kind] = &[Kind::Whole, Kind::Real, Kind::Boolean, Kind::Text];

    implements!(Column: Auto + Clone + Debug + PartialEq + Eq + Serialize + DeserializeOwned);
    fields!(Column, name: String, kind: Kind);
    const _: fn(&[Column]) -> Vec<u8> = csv_header;
    const _: fn(&[Value]) -> Vec<u8> = csv_row;
}

mod csv {
    use epiflux::csv::{
        counters, counters_header, counts, counts_header, events, events_header, group_counts, group_counts_header,
        write_network,
    };

    use super::*;

    const _: fn(&Model) -> String = counts_header;
    const _: fn(&Model, &Replicate) -> Vec<u8> = counts;
    const _: fn(&Model, &Grouping) -> String = group_counts_header;
    const _: fn(&Model, &Replicate) -> Vec<u8> = group_counts;
    const _: fn(&Model) -> String = counters_header;
    const _: fn(&Model, &Replicate) -> Vec<u8> = counters;
    const _: fn(&Model) -> String = events_header;
    const _: fn(&Model, &Replicate) -> Vec<u8> = events;

    fn call_write_network(world: &World, out: &mut impl Write) -> io::Result<()> {
        write_network(world, out)
    }
}
