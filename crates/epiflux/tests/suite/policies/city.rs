//! `city-covid` with all its policies on.

use std::num::NonZero;

use epiflux::{Cause, Ensemble, Grouping};
use epiflux_core::internal::Vectors;

use crate::support::*;

const POLICIES: &str = "test_prob=0.3; trace_prob=0.5; doses_per_day=100; lockdown_start=8; lockdown_days=5; \
                        limit_beds=true; hospital_beds=0.5; immunity_days=20";

#[test]
fn threads_and_vectors_change_no_bit() {
    // Small runs share the threads, and a large one splits its steps among them.
    for (size, replicates) in [
        ("num_agents=1500; initial_infected=100; steps=30", 3),
        ("num_agents=40000; initial_infected=25000; steps=9", 1),
    ] {
        let model = open("city-covid", &format!("{POLICIES}; {size}"));
        let records = |threads, vectors| {
            let mut ensemble = Ensemble::new(replicates);
            ensemble.threads = NonZero::new(threads);
            ensemble.events = true;
            epiflux_experiment::set_vectors(&mut ensemble, vectors);
            ensemble.run(&model).unwrap()
        };
        let plain = records(1, Vectors::available().into_iter().next().unwrap());
        assert_eq!(plain[0].policies_fired[..5], [true; 5]);
        for threads in [1, 2, 7] {
            assert!(records(threads, Vectors::default()) == plain, "{threads} threads, {size}");
        }
    }
}

#[test]
fn counters_and_counts_by_group_add_up() {
    let model = open("city-covid", &format!("{POLICIES}; num_agents=3000; initial_infected=200; steps=40"));
    let mut ensemble = Ensemble::new(1);
    ensemble.events = true;
    ensemble.by = Some(Grouping::parse(&model, "age:18,65").unwrap());
    let run = ensemble.run(&model).unwrap().remove(0);
    let states = model.states().len();
    for (index, layer) in (0..).zip(model.layer_names()) {
        let mut logged = vec![0; 41];
        let is_here = |cause| matches!(cause, Cause::Contact { layer, .. } if layer == index);
        run.events.iter().filter(|event| is_here(event.cause)).for_each(|event| logged[event.step as usize] += 1);
        assert_eq!(counter(&model, &run, &format!("infections_{layer}")), logged);
        assert!(logged.iter().any(|&count| count > 0));
    }
    let of = |name| counter(&model, &run, name);
    assert_eq!(of("testing_diagnoses")[1..], of("testing_tests")[..40]);
    assert_eq!(of("vaccination_doses")[1..21], [100; 20]);
    assert_eq!(of("lockdown_on")[7..14], [0, 1, 1, 1, 1, 1, 0]);
    let ill = curve(&model, &run, "H");
    let in_bed = of("hospital_under");
    let waiting = of("hospital_waiting");
    assert!((1..=40).all(|step| in_bed[step] + waiting[step] == ill[step - 1] && in_bed[step] <= 1));
    assert!(waiting.iter().any(|&count| count > 0));

    for (step, groups) in run.by_group.chunks(3).enumerate() {
        assert!(groups.iter().map(|group| &group.group).eq(["under 18", "18 to under 65", "65 and over"]));
        for state in 0..states {
            assert_eq!(groups.iter().map(|group| group.counts[state]).sum::<u32>(), run.counts[step * states + state]);
            assert_eq!(
                groups.iter().map(|group| group.entries[state]).sum::<u32>(),
                run.entries[step * states + state]
            );
        }
    }
    let simulation = begin(&model);
    let exposed = model.state("E").unwrap();
    let ages = simulation.world().trait_values("age").unwrap();
    let children = run.events.iter().filter(|event| event.to == exposed && ages[event.agent as usize] < 18.0).count();
    let counted: u32 = run.by_group.iter().step_by(3).map(|group| group.entries[usize::from(exposed)]).sum();
    assert_eq!((run.by_group.len(), counted as usize), (3 * 41, children));
}
