//! A generated population gives back what it was given.

use std::collections::BTreeMap;

use super::*;

const AGES: &str = "age,people\n0-17,2200\n18-39,2900\n40-64,3100\n65-83,1500\n84+,300\n";
const SIZES: [f64; 6] = [0.29, 0.35, 0.16, 0.13, 0.05, 0.02];

fn town(agents: u32, steps: u32) -> Draft {
    let sizes: Vec<String> = (1..).zip(SIZES).map(|(size, share)| format!("{size} = {share}")).collect();
    let tables = format!("tables = {{ ages = 'ages.csv', sizes = {{ {} }} }}", sizes.join(", "));
    let draft = Draft::si(steps).size(agents).line(&tables).file("ages.csv", AGES);
    let draft = draft.with_trait("age", "draw(ages, up_to = 99)");
    draft.layer("net", "kind = 'households', size = 'draw(sizes)', age = 'age', chance = 0.1")
}

/// The ages in each group of a layer, from the eldest down.
fn members(world: &World, layer: &str) -> Vec<Vec<f64>> {
    let mut groups: BTreeMap<u32, Vec<f64>> = BTreeMap::new();
    for (&group, &age) in world.groups(layer).unwrap().unwrap().iter().zip(world.trait_values("age").unwrap()) {
        groups.entry(group).or_default().push(age);
    }
    groups.remove(&u32::MAX);
    groups.values_mut().for_each(|ages| ages.sort_by(|one, other| other.total_cmp(one)));
    groups.into_values().collect()
}

#[test]
fn ages_and_household_sizes_come_back() {
    let simulation = start(&town(30_000, 1));
    let ages = simulation.world().trait_values("age").unwrap();
    let homes = members(simulation.world(), "net");
    for (band, share) in
        [(0.0..18.0, 0.22), (18.0..40.0, 0.29), (65.0..84.0, 0.15), (84.0..100.0, 0.03), (17.0..18.0, 0.22 / 18.0)]
    {
        Estimate::mean(ages.iter().map(|age| band.contains(age))).is(share, "ages").is_not(1.3 * share);
    }
    assert_eq!(ages.iter().copied().fold(0.0, f64::max), 99.0);
    for (size, share) in (1..).zip(SIZES) {
        Estimate::mean(homes.iter().map(|home| home.len() == size)).is(share, "sizes").is_not(1.4 * share);
    }
    let links: usize = homes.iter().map(|home| home.len() * (home.len() - 1) / 2).sum();
    assert_eq!((homes.concat().len(), pairs(simulation.world()).len()), (30_000, links));
}

#[test]
fn children_live_with_a_parent_and_couples_are_near_in_age() {
    let homes = members(start(&town(20_000, 1)).world(), "net");
    let mut families = 0;
    let mut couples = Vec::new();
    for home in &homes {
        let (adults, children) = home.split_at(home.partition_point(|&age| age >= 18.0));
        if let Some(eldest) = children.first() {
            assert!(adults.iter().any(|adult| (16.0..=45.0).contains(&(adult - eldest))), "{home:?}");
            assert!(eldest - children[children.len() - 1] <= 10.0, "{home:?}");
            families += 1;
        } else if let [one, other] = adults {
            couples.push(one - other);
        }
    }
    assert!(families > 1000 && couples.len() > 1000);
    assert!(Estimate::mean(couples.iter().map(|&gap| gap <= 5.0)).value > 0.95);
}

#[test]
fn classes_hold_those_who_qualify_and_one_age_each() {
    let keys = "kind = 'groups', who = 'age >= 6 and age < 10', by = 'age', size = 25, chance = 0.1";
    let simulation = start(&town(10_000, 1).layer("school", keys));
    let ages = simulation.world().trait_values("age").unwrap();
    let classes = members(simulation.world(), "school");
    assert_eq!(classes.concat().len(), ages.iter().filter(|age| (6.0..10.0).contains(*age)).count());
    assert!(classes.iter().all(|class| class[0] == class[class.len() - 1] && class.len() <= 25));
    assert!(classes.iter().filter(|class| class.len() < 25).count() <= 4);
}

#[test]
fn words_are_drawn_by_their_shares_and_look_values_up() {
    let draft = Draft::new("S", 1)
        .size(10_000)
        .line("tables = { health = { well = 70, frail = 30 }, risk = { frail = 5, well = 1 } }");
    let simulation = start(&draft.with_trait("status", "draw(health)").with_trait("odds", "risk(status)"));
    Estimate::mean(simulation.world().trait_values("odds").unwrap().iter().copied()).is(2.2, "risk").is_not(3.8);
}

#[test]
fn a_table_of_people_joins_a_network_by_id_whatever_the_order_of_its_rows() {
    let draft = Draft::si(1).line("population.people = 'people.csv'").links("net", "cy,ann\nann,bo\n", "chance = 1");
    let simulation = start(&draft.file("people.csv", "age,id\n30,cy\n40,al\n10,ann\n20,bo\n"));
    let model = simulation.model();
    let world = simulation.world();
    assert_eq!([0, 1, 2, 3].map(|agent| model.agent_id(agent).unwrap()), ["al", "ann", "bo", "cy"]);
    assert_eq!(world.trait_values("age").unwrap(), [40.0, 10.0, 20.0, 30.0]);
    assert_eq!(pairs(world), [[1, 2], [1, 3]]);
}

#[test]
fn people_with_an_empty_cell_are_in_no_group() {
    let draft = Draft::si(1)
        .line("population.people = 'people.csv'")
        .layer("net", "kind = 'groups', by = 'school', chance = 1");
    let simulation = start(&draft.file("people.csv", "id,school\n0,north\n1,\n2,north\n3,NA\n4,south\n5,\n"));
    assert_eq!(pairs(simulation.world()), [[0, 2]]);
}

#[test]
fn the_living_age_and_the_dead_do_not() {
    let draft = Draft::new("S D", 4).size(2).line("dt = 365.25\ndisease.dead = ['D']\npopulation.ageing = 'age'");
    let mut simulation = start(&draft.with_trait("age", "30").start("D", "ids = [1]"));
    advance(&mut simulation, 4);
    assert_eq!(simulation.world().trait_values("age").unwrap(), [34.0, 30.0]);
}

#[test]
fn newborns_start_at_age_0_with_traits_of_their_own_in_the_household_of_a_parent() {
    let keys = "population.ageing = 'age'\npopulation.births = 'if(age >= 18 and age < 40, 0.1, 0)'\npopulation.newborn.native = 1";
    let draft = town(10_000, 2).line(keys).with_trait("native", "0").with_trait("young", "age < 1");
    let mut simulation = start(&draft.policy("at_birth", "start = 2, whom.after = 'S', vaccinate.efficacy = 1"));
    advance(&mut simulation, 1);
    let born = simulation.world().agents() as usize - 10_000;
    Estimate::new(born as f64, 0.1 * (10_000.0_f64 * 0.29 * 0.71).sqrt()).is(290.0, "births").is_not(1000.0);
    for (name, value) in [("age", 0.0), ("native", 1.0), ("young", 1.0)] {
        assert_eq!(simulation.world().trait_values(name).unwrap()[10_000..], vec![value; born], "{name}");
    }
    advance(&mut simulation, 1);
    assert_eq!(simulation.counters().last(), Some(born as u32));
    let world = simulation.world();
    let ages = simulation.world().trait_values("age").unwrap();
    for baby in 10_000..10_000 + born as u32 {
        assert!(
            world.neighbours("net", baby).unwrap().iter().any(|&other| (20.0..39.0).contains(&ages[other as usize]))
        );
    }
}
