//! What a caller's own rules stand on: edits of links, keyed random numbers, and weights for an outing.

use epiflux::{Control, Error, OutingWeights, Simulation};
use epiflux_core::internal;

use crate::support::*;

const PLACES: &str = "type,x,y\naccommodation,0,0\ncommercial,100,0\ncommercial,0,300\ncommercial,-900,0\n";

fn ill(simulation: &Simulation) -> Vec<usize> {
    (0..).zip(simulation.states()).filter(|&(_, &state)| state == 1).map(|(agent, _)| agent).collect()
}

#[test]
fn a_case_transmits_over_the_links_as_they_are_edited_in_any_order() {
    for order in ORDERS {
        let draft =
            Draft::si(60).order(order).start("I", "ids = [0]").links("ties", "0,1\n1,2\n3,4\n5,\n", "chance = 1");
        let mut simulation = begin(&draft.compile());
        let mut untouched = simulation.clone();
        assert_eq!(simulation.remove_links("ties", &[[1, 0], [0, 1], [0, 5]]).unwrap(), 1);
        advance(&mut simulation, 20);
        assert_eq!(ill(&simulation), [0]);
        assert_eq!(simulation.add_links("ties", &[[3, 0], [0, 3], [4, 3], [0, 5]], None).unwrap(), 2);
        assert_eq!(simulation.world().links("ties").unwrap().pairs, [[0, 3], [0, 5], [1, 2], [3, 4]]);
        advance(&mut simulation, 40);
        advance(&mut untouched, 60);
        assert_eq!((ill(&simulation), ill(&untouched)), (vec![0, 3, 4, 5], vec![0, 1, 2]), "{order}");
    }
}

#[test]
fn links_that_are_removed_and_put_back_leave_the_very_same_run() {
    for preset in ["sir", "network-sir", "small-world-sir", "lattice-sirs"] {
        let model = open(preset, "steps=40");
        let mut edited = begin(&model);
        let layer = model.layer_names().next().unwrap();
        advance(&mut edited, 5);
        let mut untouched = edited.clone();
        let pairs = edited.world().links(layer).unwrap().pairs;
        assert_eq!(edited.remove_links(layer, &pairs).unwrap(), pairs.len());
        assert_eq!(edited.add_links(layer, &pairs, None).unwrap(), pairs.len());
        assert_eq!(edited.run(&Control::default()).unwrap(), untouched.run(&Control::default()).unwrap(), "{preset}");
    }
}

#[test]
fn a_weight_or_a_degree_beyond_any_before_has_its_full_effect() {
    let rows: String = (1..=50).map(|agent| format!("0,{agent},0\n")).collect();
    let draft =
        Draft::si(2).start("I", "ids = [0]").links("ties", &format!("from,to,weight\n{rows}"), "chance = 'weight'");
    let mut simulation = begin(&draft.compile());
    advance(&mut simulation, 1);
    assert_eq!(simulation.add_links("ties", &[[0, 7], [0, 9], [7, 0]], Some(&[0.0, 1.0, 1.0])).unwrap(), 0);
    advance(&mut simulation, 1);
    assert_eq!(ill(&simulation), [0, 7, 9]);

    let draft = Draft::si(2).start("I", "ids = [0]").links("ties", "0,1\n2,\n", "chance = 'source.degree >= 2'");
    let mut simulation = begin(&draft.compile());
    advance(&mut simulation, 1);
    simulation.add_links("ties", &[[0, 2]], None).unwrap();
    advance(&mut simulation, 1);
    assert_eq!(ill(&simulation), [0, 1, 2]);
}

#[test]
fn an_edit_of_links_that_is_wrong_or_would_be_lost_is_refused() {
    let draft = Draft::si(5).links("ties", "from,to,weight\n0,1,2\n1,2,2\n", "chance = 1");
    let draft = draft.layer("crowd", "kind = 'well-mixed', meetings = 1, chance = 1");
    let draft = draft.layer("class", "kind = 'groups', size = 3, chance = 1");
    let draft = draft.layer("daily", "network = 'erdos_renyi(0.5)', redraw_every = 1, chance = 1");
    let mut simulation = begin(
        &draft
            .file("log.txt", "20 0 1\n40 1 2\n")
            .layer("log", "network = \"recorded('log.txt')\", chance = 1")
            .compile(),
    );
    advance(&mut simulation, 1);
    let before = simulation.world().links("ties").unwrap();
    for (layer, pair, weights, gist) in [
        ("ties", [0, 3], Some(&[1.0][..]), "there is no agent 3"),
        ("ties", [2, 2], Some(&[1.0]), "itself"),
        ("ties", [0, 2], None, "need `weights`"),
        ("ties", [0, 2], Some(&[1.0, 1.0]), "2 `weights` for 1"),
        ("ties", [0, 2], Some(&[f64::NAN]), "must be 0 or more"),
        ("crowd", [0, 2], None, "has no links"),
        ("class", [0, 2], None, "all of its group"),
        ("daily", [0, 2], None, "drawn anew"),
        ("log", [0, 2], Some(&[1.0]), "replays"),
    ] {
        assert_says(simulation.add_links(layer, &[pair], weights).unwrap_err(), gist);
    }
    assert_eq!(simulation.world().links("ties").unwrap(), before);
}

#[test]
fn own_random_numbers_are_uniform_and_independent_along_each_part_of_their_key() {
    let model = open("sir", "num_agents=20");
    let draws = |seed, replicate, name, occasion, first: u64| -> Vec<f64> {
        (first..first + 50_000).map(Simulation::new(&model, seed, replicate).unwrap().random(name, occasion)).collect()
    };
    let ours = draws(1, 0, "a", 0, 0);
    Estimate::mean(ours.iter().map(|&draw| draw < 0.1)).is(0.1, "below a tenth").is_not(0.11);
    for other in [(2, 0, "a", 0, 0), (1, 1, "a", 0, 0), (1, 0, "b", 0, 0), (1, 0, "a", 1, 0), (1, 0, "a", 0, 1)] {
        let theirs = draws(other.0, other.1, other.2, other.3, other.4);
        Estimate::mean(ours.iter().zip(theirs).map(|(one, other)| one * other)).is(0.25, "product").is_not(1.0 / 3.0);
    }
    let mut later = begin(&open("seirh", "num_agents=200"));
    advance(&mut later, 3);
    assert_eq!(later.random("a", 0)(7), ours[7]);
}

fn shopping(keys: &str) -> Simulation {
    let outings =
        format!("[{{ name = 'one', types = ['commercial'], {keys} }}, {{ name = 'two', types = ['commercial'] }}]");
    let draft = Draft::si(2).size(20_000).start("I", "count = 1").file("town.csv", PLACES);
    let mut simulation =
        begin(&draft.layer("town", &format!("town = 'town.csv', chance = 0, outings = {outings}")).compile());
    simulation.watch_outings();
    simulation
}

fn weigh(simulation: &mut Simulation, outing: &str, weight: fn(f64) -> f64) -> Result<(), Error> {
    let each = |distances: &[f64]| Ok::<_, Error>(distances.iter().copied().map(weight).collect());
    simulation.weigh_outing(&OutingWeights::new(simulation.model(), outing, each)?)
}

/// `offset` is from the one home.
fn share_at(simulation: &Simulation, outing: usize, offset: [f64; 2]) -> Estimate {
    let places = &internal::town(simulation.model()).unwrap().plan.places;
    let home = places[simulation.world().homes().unwrap()[0] as usize].at;
    let at = [home[0] + offset[0], home[1] + offset[1]];
    Estimate::mean(simulation.whereabouts()[outing].places.iter().map(|&place| places[place as usize].at == at))
}

#[test]
fn given_weights_replace_the_formula_within_the_range() {
    for keys in ["range = 500", "range = 500, weight = 'distance^3'", "range = 500, fixed = true"] {
        let mut simulation = shopping(keys);
        weigh(&mut simulation, "one", |metres| 1.0 / metres).unwrap();
        advance(&mut simulation, 1);
        share_at(&simulation, 0, [100.0, 0.0]).is(0.75, "at the nearer shop").is_not(0.5).is_not(9.0 / 13.0);
    }
}

#[test]
fn given_weights_start_where_the_agent_is_and_leave_that_place_out() {
    let mut simulation = shopping("range = 100");
    advance(&mut simulation, 1);
    let mut untouched = simulation.clone();
    weigh(&mut simulation, "two", |metres| 1e305 * metres).unwrap();
    [&mut simulation, &mut untouched].into_iter().for_each(|run| advance(run, 1));
    let near = 100.0_f64.hypot(300.0);
    share_at(&simulation, 1, [0.0, 300.0]).is(near / (near + 1000.0), "at the nearer other shop").is_not(0.5);
    share_at(&untouched, 1, [0.0, 300.0]).is(0.5, "with no weights");
}

#[test]
fn weights_that_are_wrong_or_come_too_late_are_refused() {
    let mut simulation = shopping("fixed = true");
    assert_says(weigh(&mut simulation, "one", |metres| 200.0 - metres).unwrap_err(), "`one` gave -");
    assert_says(weigh(&mut simulation, "once", f64::sqrt).unwrap_err(), "did you mean `one`?");
    let weights = OutingWeights::new(simulation.model(), "one", |metres| Ok::<_, Error>(metres.to_vec())).unwrap();
    assert_says(shopping("fixed = true").weigh_outing(&weights).unwrap_err(), "another model");
    advance(&mut simulation, 1);
    assert_says(simulation.weigh_outing(&weights).unwrap_err(), "already chosen");
}

#[test]
fn a_record_kept_step_by_step_is_that_of_a_whole_run() {
    let model = open("city-covid", "num_agents=500; test_prob=0.2");
    let mut simulation = begin(&model);
    simulation.log_events();
    let mut record = simulation.begin_record().unwrap();
    while simulation.step_on_record(&mut record).unwrap() {}
    assert_eq!(record, logged(&model));
}
