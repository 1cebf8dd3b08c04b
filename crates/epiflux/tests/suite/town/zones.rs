//! Distances through zones give the outbreak that exact distances give.

use epiflux_core::internal;

use crate::support::*;

/// The mean attack rate and peak day. The ranges are short, since longer ones would hide any error in the distances.
fn outbreak(options: &str, is_exact: bool) -> [Estimate; 2] {
    let settings = "initial_infected=25; beta=0.16; steps=150; visit_range=300; work_range=400; errand_range=300";
    let model = open("town-workday", &format!("town=generated(places = 3000{options}); {settings}"));
    assert_eq!(
        internal::town(&model).unwrap().distances.zones == internal::town(&model).unwrap().plan.places.len(),
        is_exact
    );
    let runs = runs(&model, 60);
    let attack_rate = Estimate::mean(runs.iter().map(|run| run.figures.attack_rate));
    [attack_rate, Estimate::mean(runs.iter().map(|run| run.figures.peak_step))]
}

#[test]
fn the_attack_rate_and_peak_day_through_zones_are_those_of_the_exact_town() {
    let [exact, zoned, coarse] =
        [outbreak(", zones = 3000", true), outbreak("", false), outbreak(", zones = 30", false)];
    for (index, figure) in ["attack rate", "peak day"].into_iter().enumerate() {
        let [exact, zoned, coarse] = [exact[index], zoned[index], coarse[index]];
        println!("{figure}: exact {exact:.4?}, through zones {zoned:.4?}, through 30 zones {coarse:.4?}");
        let less_exact = |other: Estimate| Estimate::new(other.value - exact.value, other.error.hypot(exact.error));
        less_exact(zoned).is(0.0, &format!("{figure}, through zones less exact"));
        less_exact(coarse).is_not(0.0);
    }
}
