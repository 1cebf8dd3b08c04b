//! Imported cases, variants and superspreading.

use super::*;

#[test]
fn imported_cases_come_at_their_mean_and_count_as_infections() {
    let draft = Draft::sir(1000, "after = 1").size(5000).layer("net", "kind = 'well-mixed', chance = 0");
    let model = draft.policy("imports", "whom = { state = 'S', count = 'poisson(2)' }, become = 'I'").compile();
    let run = &runs(&model, 1)[0];
    let daily = &counter(&model, run, "imports_picked")[1..];
    Estimate::mean(daily.iter().copied()).is(2.0, "imports").is_not(1.5);
    Estimate::mean(daily.iter().map(|&count| count == 0)).is((-2.0_f64).exp(), "days with none").is_not(0.0);
    assert_eq!(run.figures.infections, u64::from(daily.iter().sum::<u32>()));
    assert!(counter(&model, run, "infections_net").iter().all(|&count| count == 0));
}

fn variants(steps: u32) -> Draft {
    let caught = "caught_from = 'I', infectiousness = 'variant', set.variant = 'source.variant'";
    Draft::new("S E I R", steps).with_trait("variant", "table(1: 1, 2: 1)").transition("S", "E", caught)
}

#[test]
fn a_variant_passes_from_the_infector_on_every_kind_of_contact() {
    for (case, draft) in
        variants(6).start("I", "count = 20").transition("E", "I", "after = 1").on_every_kind_of_contact()
    {
        let mut simulation = start(&draft);
        simulation.log_events();
        let mut unlogged = start(&draft);
        let found = infections(&simulation.run(&Default::default()).unwrap());
        let variant = simulation.world().trait_values("variant").unwrap();
        assert!(!found.is_empty(), "{case}");
        assert!(
            found.iter().all(|&(_, source, target)| variant[source as usize] == variant[target as usize]),
            "{case}"
        );
        advance(&mut unlogged, 6);
        assert_eq!(unlogged.world().trait_values("variant").unwrap(), variant, "{case}");
    }
}

#[test]
fn immunity_to_one_variant_guards_in_part_against_another() {
    let again = "caught_from = 'I', susceptibility = 'if(source.variant == variant, 0, 0.4)'";
    let star: String = (1..10_000).map(|leaf| format!("0,{leaf}\n")).collect();
    let draft = variants(1).transition("R", "E", again).start("I", "ids = [0]").start("R", "count = 9999");
    let mut simulation = start(&draft.links("net", &star, "chance = 0.5"));
    advance(&mut simulation, 1);
    let variant = simulation.world().trait_values("variant").unwrap();
    let states = simulation.states();
    let risk = |same| {
        Estimate::mean(
            (1..10_000).filter(|&agent| (variant[agent] == variant[0]) == same).map(|agent| states[agent] == 1),
        )
    };
    risk(true).is(0.0, "the same variant");
    risk(false).is(0.2, "the other variant").is_not(0.5);
}

#[test]
fn superspreading_gives_a_negative_binomial_number_of_infections() {
    let draft = Draft::new("S E I", 1)
        .size(500)
        .start("I", "count = 1")
        .with_trait("shedding", "gamma(shape = 0.5, scale = 2)");
    let draft = draft.transition("S", "E", "caught_from = 'I', infectiousness = 'shedding'");
    let model = draft.layer("net", "kind = 'well-mixed', meetings = 'poisson(40)', chance = 0.025").compile();
    Estimate::mean(runs(&model, 2000).iter().map(|run| run.figures.infections == 0))
        .is(3.0_f64.powf(-0.5), "cases who infect nobody")
        .is_not((-1.0_f64).exp());
}
