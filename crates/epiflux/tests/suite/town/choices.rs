//! Each agent picks among the places in range in proportion to their weights.

use std::collections::BTreeMap;

use epiflux_core::internal;

use super::*;

/// Many distances are exactly 500 m.
const PLACES: &str = "type,x,y
accommodation,0,0
accommodation,300,0
accommodation,0,400
accommodation,300,400
accommodation,1500,100
commercial,600,0
commercial,600,400
commercial,-300,0
commercial,0,-500
commercial,900,800
commercial,620,30
workplace,100,100
";
const TOWNS: [&str; 2] = ["town.csv", "map('town.csv', zones = 7)"];
/// The types of each outing. No agent has more energy than there are outings, so its energy can be counted.
const OUTINGS: [&[&str]; 3] = [&["accommodation"], &["accommodation", "commercial"], &["commercial"]];
const ENERGY: &str = "uniform_whole(0, 3)";

/// All that a choice here depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Chooser {
    step: u32,
    outing: usize,
    from: u32,
    energy: u32,
    band: u32,
    is_ill: bool,
}

/// How often each kind of chooser went to each place.
struct Moves {
    model: std::sync::Arc<Model>,
    counts: BTreeMap<Chooser, Vec<f64>>,
}

impl Moves {
    /// Two days. The parameter `reach` is 500 on the first and 800 on the second, if `keys` read it.
    fn record(town: &str, energy: &str, keys: &str) -> Self {
        let outing = |(index, types)| format!("{{ name = 'trip{index}', types = {types:?}, {keys} }}");
        let outings = OUTINGS.iter().enumerate().map(outing).collect::<Vec<_>>().join(", ");
        let draft = Draft::si(2).size(60_000).start("I", "share = 0.5").line("parameters.reach = 500");
        let draft = draft.with_trait("band", "uniform_whole(0, 2)").file("town.csv", PLACES);
        let layer = format!("town = \"{town}\", energy = '{energy}', chance = 0, outings = [{outings}]");
        let mut simulation = watched(&draft.layer("town", &layer));
        let mut moves = Self { model: simulation.model().clone(), counts: BTreeMap::new() };
        while simulation.step().unwrap() {
            moves.add_day(&simulation);
            if keys.contains("reach") {
                simulation.set_parameter("reach", 800).unwrap();
            }
        }
        moves
    }

    fn add_day(&mut self, simulation: &Simulation) {
        let day = simulation.whereabouts();
        let bands = simulation.world().trait_values("band").unwrap();
        let step = simulation.current_step();
        let places = internal::town(&self.model).unwrap().plan.places.len();
        for (agent, &home) in simulation.world().homes().unwrap().iter().enumerate() {
            let mut from = home;
            for (outing, seen) in day.iter().enumerate() {
                let energy = day[outing..].iter().filter(|later| later.in_group[agent]).count() as u32;
                let band = bands[agent] as u32;
                let is_ill = seen.states[agent] == 1;
                let to = seen.places[agent];
                let chooser = Chooser { step, outing, from, energy, band, is_ill };
                self.counts.entry(chooser).or_insert_with(|| vec![0.0; places])[to as usize] += 1.0;
                from = to;
            }
        }
    }

    fn metres(&self, from: u32, to: u32) -> f64 {
        let town = internal::town(&self.model).unwrap();
        let ends = [from as usize, to as usize];
        let [[x, y], [to_x, to_y]] = ends.map(|place| town.plan.places[place].at);
        let [row, column] = ends.map(|place| town.distances.zone_of[place] as usize);
        if town.distances.zones == town.plan.places.len() {
            (to_x - x).hypot(to_y - y)
        } else {
            town.distances.metres[row * town.distances.zones + column].into()
        }
    }

    /// Pearson's chi-squared less its mean. It is infinite if anyone went where `weight` does not let it.
    fn misfit(&self, weight: impl Fn(Chooser, f64) -> f64) -> Estimate {
        let mut excess = 0.0;
        let mut variance = 0.0;
        for (&chooser, counts) in &self.counts {
            let weight_of = |to: u32| {
                let is_open = to != chooser.from && OUTINGS[chooser.outing].contains(&type_of(&self.model, to));
                if is_open && chooser.energy > 0 { weight(chooser, self.metres(chooser.from, to)) } else { 0.0 }
            };
            let mut weights: Vec<f64> = (0..counts.len() as u32).map(weight_of).collect();
            weights[chooser.from as usize] = weights.iter().all(|&weight| weight == 0.0).into();
            let total = weights.iter().sum::<f64>();
            let agents = counts.iter().sum::<f64>();
            let mut cells = 0.0;
            let mut rarity = 0.0;
            for (&count, &weight) in counts.iter().zip(&weights).filter(|&(count, weight)| count + weight > 0.0) {
                let expected = agents * weight / total;
                excess += (count - expected).powi(2) / expected;
                cells += 1.0;
                rarity += if weight > 0.0 { total / weight } else { 0.0 };
            }
            // The exact moments for a multinomial, which hold for thin cells too.
            excess -= cells - 1.0;
            variance += 2.0 * (cells - 1.0) + (rarity - cells * cells - 2.0 * cells + 2.0) / agents;
        }
        Estimate::new(excess, variance.sqrt())
    }
}

type Weight = fn(Chooser, f64) -> f64;

#[track_caller]
fn check(energy: &str, keys: &str, right: Weight, wrong: Weight) {
    for town in TOWNS {
        let moves = Moves::record(town, energy, keys);
        moves.misfit(right).is(0.0, &format!("excess chi-squared, {town}, {keys}"));
        assert!(!moves.misfit(wrong).fits(0.0), "{town}, {keys}: a wrong weight fits too");
    }
}

fn within(range: f64, metres: f64) -> f64 {
    (metres <= range).into()
}

fn reach(chooser: Chooser) -> f64 {
    if chooser.step == 1 { 500.0 } else { 800.0 }
}

#[test]
fn with_no_weight_every_other_place_of_the_types_is_as_likely() {
    check(ENERGY, "who = true", |_, _| 1.0, |_, metres| metres.powf(0.1));
}

#[test]
fn a_range_is_inclusive_and_measured_from_where_the_agent_is_and_with_no_place_in_it_the_agent_stays() {
    let moves = Moves::record(TOWNS[0], ENERGY, "range = 500");
    assert!(!moves.misfit(|_, metres| within(499.9, metres)).fits(0.0));
    check(ENERGY, "range = 500", |_, metres| within(500.0, metres), |_, metres| within(700.0, metres));
}

#[test]
fn a_weight_can_read_the_distance() {
    let keys = "range = 1200, weight = 'exp(-distance / 400)'";
    check(ENERGY, keys, |_, d| within(1200.0, d) * (-d / 400.0).exp(), |_, d| within(1200.0, d) * (-d / 450.0).exp());
}

#[test]
fn a_weight_reads_the_energy_before_the_outing_and_the_state() {
    fn weight(energy: u32, is_ill: bool, metres: f64) -> f64 {
        (-metres * if is_ill { 2.0 } else { 1.0 } / (500.0 * f64::from(energy))).exp()
    }
    // The engine keeps a table for each energy where it knows the greatest, and weighs place by place otherwise.
    for energy in [ENERGY, "1 + band"] {
        let keys = "weight = \"exp(-distance * if(state == 'I', 2, 1) / (500 * energy))\"";
        check(energy, keys, |who, d| weight(who.energy, who.is_ill, d), |who, d| weight(who.energy + 1, who.is_ill, d));
    }
}

#[test]
fn a_weight_can_read_a_trait() {
    let keys = "range = 1000, weight = 'exp(-band * distance / 600)'";
    let right: Weight = |who, d| within(1000.0, d) * (-f64::from(who.band) * d / 600.0).exp();
    check(ENERGY, keys, right, |who, d| within(1000.0, d) * (-f64::from(who.band) * d / 700.0).exp());
}

#[test]
fn an_agent_to_whom_no_place_has_any_weight_stays() {
    check(ENERGY, "weight = 'band / distance'", |who, d| f64::from(who.band) / d, |_, d| 1.0 / d);
}

#[test]
fn a_weight_needs_no_upper_bound() {
    let keys = "range = 1000, weight = '1 + distance / (300 * abs(band - 0.5))'";
    let right: Weight = |who, d| within(1000.0, d) * (1.0 + d / (300.0 * (f64::from(who.band) - 0.5).abs()));
    check(ENERGY, keys, right, |_, d| within(1000.0, d) * (1.0 + d / 150.0));
}

#[test]
fn weights_and_ranges_follow_the_step_and_a_changed_parameter() {
    check(ENERGY, "weight = 'distance^(1 - step)'", |who, d| d.powi(1 - who.step as i32), |_, _| 1.0);
    check(ENERGY, "weight = 'exp(-distance / reach)'", |who, d| (-d / reach(who)).exp(), |_, d| (-d / 500.0).exp());
    check(ENERGY, "range = 'reach'", |who, d| within(reach(who), d), |_, d| within(500.0, d));
}

#[test]
fn a_fixed_place_is_chosen_once_and_from_home() {
    let places = "type,x,y\naccommodation,0,0\ncommercial,400,0\nworkplace,100,0\nworkplace,300,0\nworkplace,600,0\n";
    let outings = "outings = [{ name = 'errand', types = ['commercial'] }, \
                   { name = 'work', types = ['workplace'], fixed = true, range = 300, weight = '1 / distance' }]";
    let draft = Draft::si(3).size(20_000).line("population.births = 0.5");
    let mut simulation = watched(&draft.town(places, &format!("chance = 0, {outings}")));
    let mut workplaces = Vec::new();
    while simulation.step().unwrap() {
        let today = &simulation.whereabouts()[1].places;
        assert!(today.starts_with(&workplaces));
        workplaces.clone_from(today);
    }
    let places = &internal::town(simulation.model()).unwrap().plan.places;
    let x_of = |place: u32| places[place as usize].at[0];
    let home = x_of(simulation.world().homes().unwrap()[0]);
    let share_at = |metres| Estimate::mean(workplaces.iter().map(|&place| x_of(place) - home == metres));
    share_at(100.0).is(0.75, "at the nearer fixed workplace").is_not(0.73);
    share_at(300.0).is(0.25, "at the farther one");
}
