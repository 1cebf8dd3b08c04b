//! Masks, caps, closures, limits on movement, and beds.

use epiflux_core::internal;

use crate::support::*;

#[test]
fn masks_multiply_a_chance_or_a_rate_once_for_each_party() {
    for (strength, risk) in [("chance = 0.8", 0.8 * 0.5 * 0.6), ("rate = 2", 1.0 - (-2.0_f64 * 0.5 * 0.6).exp())] {
        let draft = Draft::star(10_000, 1, strength).policy("masks", "transmission = 0.5, susceptibility = 0.6");
        Estimate::share(draft.counted("infections_star")[0] as usize, 10_000).is(risk, strength).is_not(0.4);
    }
}

#[test]
fn the_same_agents_keep_to_a_standing_policy() {
    for whom in ["share = 0.3", "chance = 0.3"] {
        let draft = Draft::star(5000, 3, "chance = 1").policy("shield", &format!("whom.{whom}, susceptibility = 0"));
        let caught = draft.counted("infections_star");
        Estimate::share(caught[0] as usize, 5000).is(0.7, whom).is_not(0.3);
        assert_eq!(caught[1..], [0, 0]);
    }
}

#[test]
fn under_a_cap_a_case_meets_that_many_on_every_kind_of_layer() {
    for keys in [
        "network = 'watts_strogatz(20, 0)'",
        "kind = 'groups', size = 50",
        "kind = 'well-mixed', meetings = 9",
        "kind = 'well-mixed'",
        "kind = 'walkers', width = 2, height = 2",
        "town = 'generated(places = 30)', outings = [{ name = 'errand', types = ['commercial'] }]",
    ] {
        let draft = Draft::new("S E I", 1).size(300).start("I", "count = 1").transition("S", "E", "caught_from = 'I'");
        let model = draft.layer("net", &format!("{keys}, chance = 0.5")).policy("limit", "cap = 3").compile();
        // A few of the calls in a well-mixed layer are on the same agent.
        Estimate::mean(runs(&model, 400).iter().map(|run| run.figures.infections as f64))
            .allowing(0.01)
            .is(1.5, keys)
            .is_not(2.0);
    }
}

fn town(policy: &str) -> Vec<Vec<[u32; 2]>> {
    let outings = "[{ name = 'work', types = ['workplace'] }, { name = 'shop', types = ['commercial'] }]";
    let draft =
        Draft::si(3).size(2000).file("town.csv", "type,x,y\naccommodation,0,0\nworkplace,50,0\ncommercial,100,0\n");
    let draft = draft.layer("town", &format!("town = 'town.csv', outings = {outings}, chance = 0"));
    let mut simulation = begin(&draft.policy("it", policy).compile());
    simulation.watch_outings();
    let plan = internal::town(simulation.model()).unwrap().plan.clone();
    let day = |_| {
        advance(&mut simulation, 1);
        let x =
            |outing: usize, agent: usize| plan.places[simulation.whereabouts()[outing].places[agent] as usize].at[0];
        let home = plan.places.iter().map(|place| place.at[0] as i64).min().unwrap();
        (0..2000).map(|agent| [0, 1].map(|outing| (x(outing, agent) as i64 - home) as u32)).collect()
    };
    (0..3).map(day).collect()
}

#[test]
fn whoever_finds_a_place_closed_stays_where_it_was() {
    let days = town("start = 2, stop = 3, close = 'workplace'");
    assert_eq!(days, [[50, 100], [0, 100], [50, 100]].map(|metres| vec![metres; 2000]));
}

#[test]
fn an_agent_under_a_limit_on_movement_goes_out_or_stays_in_for_the_whole_day() {
    let days = town("movement = 0.3").concat();
    assert!(days.iter().all(|day| [[0, 0], [50, 100]].contains(day)));
    Estimate::mean(days.iter().map(|day| day[0] > 0)).is(0.3, "days out").is_not(0.7);
}

#[test]
fn walkers_under_a_limit_on_movement_move_with_its_chance() {
    for order in ["synchronous", "shuffled"] {
        let draft = Draft::si(1).size(8000).order(order).start("I", "count = 4000");
        let draft = draft.layer("grid", "kind = 'walkers', width = 30, height = 30, chance = 0");
        let mut simulation = begin(&draft.policy("stay", "whom.state = 'I', movement = 0.25").compile());
        let before = simulation.world().cells().unwrap();
        advance(&mut simulation, 1);
        let after = simulation.world().cells().unwrap();
        let states = simulation.states();
        let moved = |state| {
            Estimate::mean((0..8000).filter(|&agent| states[agent] == state).map(|agent| before[agent] != after[agent]))
        };
        moved(0).is(1.0, "the free");
        moved(1).is(0.25, "the limited").is_not(0.75);
    }
}

fn ward(steps: u32) -> Draft {
    Draft::new("S H R D", steps).line("disease.dead = ['D']").with_trait("age", "uniform(0, 90)")
}

#[test]
fn those_who_find_no_bed_die_more_often() {
    let draft = ward(1).size(10_000).start("H", "share = 1").policy("beds", "whom = { state = 'H', count = 2500 }");
    let draft = draft.transition("H", "D", "chance = 'if(under.beds, 0.1, 0.5)'");
    assert_eq!((draft.counted("beds_under"), draft.counted("beds_waiting")), (vec![2500], vec![7500]));
    share_ending_in(&draft.compile(), "D").is(0.25 * 0.1 + 0.75 * 0.5, "deaths").is_not(0.5);
}

#[test]
fn a_patient_keeps_its_bed_and_a_free_one_goes_to_the_first_in_line() {
    // The young come first to the ward, and the old come first in line. Each leaves after three steps in a bed.
    let draft = ward(8).line("population.people = 'ages.csv'").file("ages.csv", "id,years\n0,10\n1,70\n2,90\n3,80\n");
    let draft = draft.start("H", "ids = [0]").transition("S", "H", "after = 1");
    let draft = draft.transition("H", "R", "when = 'under.beds and days_since.beds == 2'");
    let run = logged(&draft.policy("beds", "whom = { state = 'H', count = 1, first = 'years' }").compile());
    let left = run.events.iter().filter(|event| event.to == 2).map(|event| (event.step, event.agent));
    assert_eq!(left.collect::<Vec<_>>(), [(3, 0), (6, 2)]);
}

#[test]
fn the_most_connected_are_picked_first() {
    let draft = Draft::star(50, 1, "chance = 0").with_trait("picked", "0");
    let picked = draft.policy("hubs", "whom = { count = 1, first = 'degree' }, set.picked = 1").final_values("picked");
    assert_eq!((picked[0], picked.iter().sum()), (1.0, 1.0));
}
