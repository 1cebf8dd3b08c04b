//! Whom tracing finds, and when.

use std::collections::BTreeSet;

use crate::support::*;

impl Draft {
    /// Those in I become known in this step. Each who is traced notes the step in its trait `found`.
    fn traced_in(self, step: u32, whom: &str) -> Self {
        let known = format!("start = {step}, stop = {}, whom.state = 'I', test = {{}}", step + 1);
        let tracing = format!("whom = {{ contacts_of = 'known', {whom} }}, set.found = 'step'");
        self.with_trait("found", "0").policy("known", &known).policy("tracing", &tracing)
    }

    fn found(&self) -> Vec<u32> {
        (0..).zip(self.final_values("found")).filter(|&(_, step)| step > 0.0).map(|(agent, _)| agent).collect()
    }
}

fn carriers(steps: u32) -> Draft {
    Draft::new("S E I", steps).transition("S", "E", "caught_from = 'I'")
}

#[test]
fn on_every_kind_of_layer_it_finds_those_whom_the_cases_met_and_all_whom_they_infected() {
    for (case, draft) in carriers(3).start("I", "count = 10").traced_in(3, "days_back = 3").on_every_kind_of_contact() {
        let mut simulation = begin(&draft.compile());
        simulation.remember_contacts(3);
        advance(&mut simulation, 3);
        let in_state =
            |state| (0..AGENTS).zip(simulation.states()).filter(move |(_, its)| **its == state).map(|(agent, _)| agent);
        let met = in_state(2).flat_map(|agent| simulation.contacts_of(agent, "net").unwrap());
        let met: BTreeSet<u32> = met.map(|contact| contact.agent).collect();
        let found = draft.found();
        assert!(found.iter().eq(&met) && found.len() < 300, "{case}");
        assert!(in_state(1).count() > 0 && in_state(1).all(|agent| met.contains(&agent)), "{case}");
    }
}

#[test]
fn each_ring_goes_one_link_further_and_leaves_the_case_out() {
    let path = carriers(1).links("path", "0,1\n1,2\n2,3\n3,4\n4,5\n5,6\n", "chance = 0").start("I", "ids = [2]");
    let found = |rings| path.clone().traced_in(1, &format!("rings = {rings}")).found();
    assert_eq!([1, 2, 3].map(found), [vec![1, 3], vec![0, 1, 3, 4], vec![0, 1, 3, 4, 5]]);
}

#[test]
fn each_layer_has_its_chance_once_for_a_contact_and_each_contact_its_delay() {
    let others: String = (5001..=10_000).map(|leaf| format!("0,{leaf}\n")).collect();
    let draft = Draft::star(5000, 6, "chance = 0").links("work", &others, "chance = 0");
    let found = draft.clone().traced_in(3, "traced = { star = 0.8, rest = 0.3 }, delay = 1.25").final_values("found");
    Estimate::mean(found[1..=5000].iter().map(|&step| step > 0.0)).is(0.8, "found in the star").is_not(0.992);
    Estimate::mean(found[5001..].iter().map(|&step| step > 0.0)).is(0.3, "found at work").is_not(0.657);
    Estimate::mean(found.into_iter().filter(|&step| step > 0.0)).is(4.25, "the step of finding").is_not(4.0);
    assert!(draft.traced_in(3, "traced.star = 1").found().into_iter().eq(1..=5000));
}

#[test]
fn it_looks_back_over_the_links_of_its_days() {
    let draft = carriers(4).file("days.csv", "time,source,target\n0,0,1\n1,0,2\n2,3,0\n3,0,4\n3,1,5\n");
    let draft = draft.layer("net", "network = \"recorded('days.csv', seconds = 86400)\", chance = '0 * weight'");
    let draft = draft.start("I", "ids = [0]");
    let found = |days| draft.clone().traced_in(4, &format!("days_back = {days}")).found();
    assert_eq!([1, 3, 9].map(found), [vec![4], vec![2, 3, 4], vec![1, 2, 3, 4]]);
    assert_eq!(
        draft.policy("shut", "start = 3, stop = 4, close = 'net'").traced_in(4, "days_back = 3").found(),
        [2, 4]
    );
}

#[test]
fn it_finds_a_household_a_cell_and_a_place_whole() {
    let town = "town = 'generated(places = 100)', outings = [{ name = 'errand', types = ['commercial'] }]";
    for keys in ["kind = 'households', size = 5", "kind = 'walkers', width = 5, height = 5", town] {
        let draft = carriers(1).size(300).start("I", "ids = [7]").traced_in(1, "days_back = 1");
        let draft = draft.layer("net", &format!("{keys}, recalled = 300, chance = 0"));
        let mut simulation = begin(&draft.compile());
        let before = simulation.world().cells().or(simulation.world().groups("net").unwrap().map(<[u32]>::to_vec));
        simulation.watch_outings();
        advance(&mut simulation, 1);
        let groups = before.unwrap_or_else(|| simulation.whereabouts()[0].places.clone());
        let mates: Vec<u32> = (0..300).filter(|&other| other != 7 && groups[other as usize] == groups[7]).collect();
        assert!(!mates.is_empty() && draft.found() == mates, "{keys}");
    }
}

#[test]
fn in_a_crowd_it_finds_as_many_as_are_recalled_or_as_a_cap_allows() {
    for kind in ["kind = 'well-mixed'", "kind = 'groups', size = 100"] {
        for (cap, mean) in [(1000, 6.0), (2, 2.0)] {
            let draft = carriers(1).size(200).start("I", "count = 1").policy("cap", &format!("cap = {cap}"));
            let model = draft
                .layer("all", &format!("{kind}, recalled = 6, chance = 0"))
                .traced_in(1, "days_back = 1")
                .compile();
            Estimate::mean(runs(&model, 300).iter().map(|run| counter(&model, run, "tracing_picked")[1]))
                .is(mean, "found in a crowd")
                .is_not(4.0);
        }
    }
}

#[test]
fn meetings_from_before_a_case_was_infectious_are_found_though_the_links_have_changed() {
    let draft = carriers(3).size(500).start("E", "ids = [0]").transition("E", "I", "after = 3");
    let draft = draft.layer("net", "network = 'given_degrees(4)', redraw_every = 1, meetings = 4, chance = 0");
    let draft = draft.traced_in(3, "days_back = 3");
    let mut simulation = begin(&draft.compile());
    let mut met = BTreeSet::<u32>::new();
    while simulation.step().unwrap() {
        met.extend(simulation.world().neighbours("net", 0).unwrap());
    }
    assert!(met.len() > 8 && draft.found().iter().eq(&met));
}
